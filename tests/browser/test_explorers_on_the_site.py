"""The explorers on the site: the front page, the gallery, their own pages and their chapters."""

import json
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.browser.explorers import PHONE, SHELL, press, values_of
from tools.explorers import KINDS, stored_forms
from tools.pages import ROOT, notebook_pages, read_article

LAPTOP = {"width": 1280, "height": 720}
CHAPTERS = {
    form.kind: page.name
    for page in reversed(notebook_pages())
    for form in stored_forms(page.notebook)
}
# Made by "Copy link" in version 1.0.0, with every control moved.
RELEASED_LINKS = json.loads((ROOT / "tests/reference/links-version-1.json").read_text())


@pytest.fixture
def open_chapter(site, open_page):
    """Open an explorer's chapter. Typesetting would take most of the time, so it is left out."""

    def open_chapter(kind, query="", **options):
        page = open_page("about:blank", **options)
        page.route("**/mathjax/**", lambda route: route.fulfill(body=""))
        page.goto(f"{site.as_uri()}/{CHAPTERS[kind]}.html?{query}")
        return page

    return open_chapter


def test_every_explorer_of_hivlib_has_a_chapter_and_the_released_ones_keep_theirs():
    assert set(KINDS) - set(CHAPTERS) == {"drug"}
    numbered = {page.name for page in notebook_pages() if page.notebook.name[0].isdigit()}
    assert set(CHAPTERS.values()) == numbered
    for kind, link in RELEASED_LINKS.items():
        assert urlsplit(link).path == f"{CHAPTERS[kind]}.html"


@pytest.mark.parametrize("chapter", sorted(set(CHAPTERS.values())))
def test_a_prediction_comes_before_each_explorer_in_its_section(site, chapter):
    article = read_article(site, chapter)
    for explorer in article.select(".hiv-explorer"):
        title = explorer.find_previous(class_="admonition-title", string=re.compile("^Predict"))
        assert title and title.find_parent("section") is explorer.find_parent("section")
        assert article.find(id=f"predict-{explorer['data-kind']}")  # where the signpost leads


@pytest.mark.parametrize("kind", CHAPTERS)
def test_in_its_chapter_it_is_linked_from_the_first_screen_and_opens_old_links(
    site, open_chapter, kind
):
    query = urlsplit(RELEASED_LINKS.get(kind, "")).query
    page = open_chapter(kind, query, viewport=PHONE, reduced_motion="reduce")
    root = page.locator(f"#explorer-{kind}")
    if kind in RELEASED_LINKS:
        sent = json.loads(parse_qs(query)[kind][0])
        newer = json.loads(json.dumps(KINDS[kind]._defaults()))  # controls added since
        assert root.evaluate("(root) => root.explorer.values") == newer | sent
    source = root.locator(".hiv-script").get_attribute("src")
    assert (site / "book" / source).read_text(encoding="utf-8") == KINDS[kind]._script("page")

    link = page.locator(f".signpost a[href='#explorer-{kind}']")
    expect(link).to_be_in_viewport(ratio=1)
    link.press("Enter")
    expect(root).to_be_in_viewport()
    assert root.evaluate("(root) => root.scrollWidth <= root.clientWidth")
    assert root.locator(".hiv-live").is_visible() and root.locator("img").is_hidden()
    page.set_viewport_size(LAPTOP)
    link.press("Enter")
    expect(root).to_be_in_viewport(ratio=1)
    page.emulate_media(media="print")
    assert root.locator(".hiv-live").is_hidden() and root.locator("img").is_visible()
    root.locator("img").scroll_into_view_if_needed()
    expect(root.locator("img")).not_to_have_js_property("naturalWidth", 0)


@pytest.mark.parametrize("screen", [LAPTOP, PHONE], ids=["laptop", "phone"])
def test_the_front_page_opens_on_one_slider_that_clears_the_infection(site, open_page, screen):
    page = open_page(site / "book/index.html", viewport=screen)
    expect(page.locator(".hiv-outcome")).to_contain_text("persists")
    expect(page.locator(".hiv-live")).to_be_in_viewport(ratio=1)
    page.get_by_role("slider").press("End")
    expect(page.locator(".hiv-outcome")).to_contain_text("dies out")


def test_a_released_link_still_shows_its_explorer_once_the_formulas_are_typeset(site, open_page):
    page = open_page(f"{site.as_uri()}/{RELEASED_LINKS['euler']}", viewport=LAPTOP)
    page.evaluate("MathJax.startup.promise.then(() => document.fonts.ready).then(() => {})")
    expect(page.locator("#explorer-euler")).to_be_in_viewport(ratio=1)


def test_printing_fetches_the_still_picture_that_reading_did_not_need(open_chapter):
    page = open_chapter("euler")
    picture = page.locator("#explorer-euler img")
    assert picture.evaluate("(image) => image.naturalWidth") == 0
    page.pdf(page_ranges="1")
    assert picture.evaluate("(image) => image.naturalWidth") > 0


def test_the_gallery_has_a_picture_a_question_and_a_link_for_each(site):
    gallery = read_article(site, "book/explorers")
    assert len(gallery.select(".gallery > li")) == len(KINDS)
    for kind, explorer in KINDS.items():
        link = gallery.select_one(f"a[href='explorers/{kind}.html']")
        assert link.text.strip() == explorer._question and link.text.strip().endswith("?")
        assert (site / "book" / link.img["src"]).read_bytes().startswith(b"\x89PNG")


def test_each_own_page_leads_back_to_its_chapter(site):
    for kind in KINDS:
        html = (site / f"book/explorers/{kind}.html").read_text(encoding="utf-8")
        home = BeautifulSoup(html, "html.parser").select_one(".hiv-home")["href"]
        chapter = site / f"{CHAPTERS.get(kind, 'book/index')}.html"
        assert (site / "book/explorers" / home).samefile(chapter)


def test_an_own_page_fills_the_screen_passes_axe_and_works_in_a_frame(site, open_page, tmp_path):
    page = open_page(site / "book/explorers/threshold.html", viewport=LAPTOP)
    expect(page.locator(".hiv-live")).to_have_css("font-size", "20px")  # laid out for a projector
    assert page.evaluate("document.documentElement.scrollHeight") == LAPTOP["height"]
    for theme in ("dark", "light"):
        page.emulate_media(color_scheme=theme)
        expect(page.locator("html")).to_have_attribute("data-theme", theme)
        assert Axe().run(page, options={"preload": False}).response["violations"] == []
    press(page, "CTLs only")
    press(page, "Copy link")
    page.get_by_label("Copied text").wait_for()
    link, values = page.get_by_label("Copied text").input_value(), values_of(page)
    course = tmp_path / "course.html"
    course.write_text(f'<iframe src="{link}" title="Explorer" width="100%" height="700"></iframe>')
    page.goto(course.as_uri())
    assert page.frames[1].evaluate(f"{SHELL}.values") == values


def test_a_still_picture_asks_for_scripts_on_the_site_and_for_a_run_in_a_notebook(site):
    for page in notebook_pages():
        for form in stored_forms(page.notebook):
            assert "Run this cell" in form.note
    note = read_article(site, CHAPTERS["euler"]).select_one(".hiv-still").text
    assert "JavaScript" in note and "cell" not in note


@pytest.mark.parametrize("kind", ["treatment", "objective"])
def test_the_solutions_stored_in_a_chapter_are_those_that_python_finds_now(site, kind):
    def scores(text):
        return [float(J) for J in re.findall(r'"(?:J|untreated|algorithm)": ?([-\d.]+)', text)]

    html = (site / f"{CHAPTERS[kind]}.html").read_text(encoding="utf-8")
    stored = re.search('class="hiv-solutions">([^<]*)', html)[1]
    fresh = scores(json.dumps(KINDS[kind]()._solutions))
    assert fresh and scores(stored) == pytest.approx(fresh, rel=1e-4)
