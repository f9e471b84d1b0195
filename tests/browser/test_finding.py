"""Finding things on the site: the search, the glossary, and getting about on a phone."""

import json
import re
from urllib.parse import urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tests.browser.test_accessibility import serious_faults

PHONE = {"viewport": {"width": 390, "height": 664}, "reduced_motion": "reduce"}
GLOSSARY = "book/appendix/notation.html"
SHORT_CHAPTER = "book/02-well-posedness.html"


def search(site, open_page, query, **options):
    page = open_page(f"{site.as_uri()}/search.html?q={query}", **options)
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    return page


@pytest.mark.parametrize(
    ("query", "chapter"),
    [
        ("Gronwall", "02-well-posedness"),
        ("IC₅₀", "12-resistance"),
        ("routh-hurwitz criteri", "04-stability"),
        ("R_0 thresholds", "03-equilibria"),
        ("read_viral_load", "appendix/hivlib"),
    ],
)
def test_a_word_is_found_however_it_is_typed(site, open_page, query, chapter):
    page = search(site, open_page, query)
    expect(page.locator(f"#search-results li:has(a[href*='{chapter}']) mark").first).to_be_visible()


def test_a_query_stays_text_and_the_results_pass_axe(site, open_page):
    page = search(site, open_page, "<img src=x> zzzz")
    expect(page.locator("#search-results")).to_contain_text("No section")
    page = search(site, open_page, "adjoint")
    expect(page.locator("#search-results a").first).to_have_attribute("href", re.compile("#term-"))
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_function(f"document.documentElement.dataset.theme === '{theme}'")
        assert serious_faults(page, "#search-results li:nth-child(-n+3)") == []


def test_every_passage_that_can_be_found_has_an_address_and_no_tex(site):
    scripts = list((site / "_static/search").rglob("*.js"))
    assert len(scripts) > 20
    for script in scripts:
        record = json.loads(script.read_text("utf-8").partition("(")[2].rpartition(")")[0])
        ids = set(re.findall(r' id="([^"]+)"', (site / record["address"]).read_text("utf-8")))
        for passage in (passage for section in record["sections"] for passage in section):
            assert passage["id"] in ids, passage
            if passage.get("kind") != "code":
                assert not re.search(r"\\[a-zA-Z(\[]|[_^]\{|\$", passage["text"]), passage


def test_a_result_opens_at_its_match_even_inside_a_fold(site, open_page):
    solution = BeautifulSoup((site / SHORT_CHAPTER).read_text("utf-8"), "html.parser").select(
        "details.solution p:has(.math)"
    )[-1]
    words = re.findall(
        r"\b[A-Za-z]{4,}\b", " ".join(solution.find_all(string=True, recursive=False))
    )
    page = search(site, open_page, "+".join(words), **PHONE)
    page.locator(f"#search-results a[href$='#{solution['id']}']").click()
    page.wait_for_url(re.compile(SHORT_CHAPTER))
    page.evaluate("MathJax.startup.promise")
    expect(page.locator(f"#{solution['id']} mark").first).to_be_in_viewport()
    assert "\\(" not in page.locator(f"#{solution['id']}").inner_text()


def test_each_term_has_an_anchor_a_letter_and_a_link_to_a_passage(site):
    article = BeautifulSoup((site / GLOSSARY).read_text("utf-8"), "html.parser").article
    terms = article.select("dl.glossary > dt[id]")
    assert len(terms) > 140
    initials = [term.text[0].upper() for term in terms]
    assert initials == sorted(initials)
    letters = {link.text: link["href"] for link in article.select(".alphabet a")}
    assert letters == {letter: f"#{terms[initials.index(letter)]['id']}" for letter in initials}
    links = {term["id"]: term.find_next_sibling("dd").select("a")[-1]["href"] for term in terms}
    assert all(urlsplit(link).path and urlsplit(link).fragment for link in links.values())
    address = urlsplit(links["term-Stiff"])
    chapter = (site / GLOSSARY).parent / address.path
    passage = BeautifulSoup(chapter.read_text("utf-8"), "html.parser").find(id=address.fragment)
    assert "stiff" in [bold.text.lower() for bold in passage.select("strong")]


def test_the_first_screen_offers_chapter_1(site, open_page):
    page = open_page(site / "book/index.html", **PHONE)
    link = page.get_by_role("link", name="Start with Chapter 1")
    expect(link).to_be_in_viewport(ratio=1)
    expect(link).to_have_attribute("href", re.compile("^01-model"))


def test_on_a_phone_nothing_stays_over_the_text(site, open_page):
    page = open_page(site / GLOSSARY, **PHONE)
    page.locator(".secondary-toggle").click()
    page.locator("dialog[open]").get_by_role("link", name="Glossary").click()
    expect(page.locator("dialog[open]")).to_have_count(0)
    expect(page.locator("#glossary > h2")).to_be_in_viewport()

    page.mouse.wheel(0, -200)
    expect(page.locator("#pst-back-to-top")).to_be_visible()
    button, bar = (
        page.locator(s).bounding_box() for s in ("#pst-back-to-top", ".bd-header-article")
    )
    assert button["y"] + button["height"] <= bar["y"] + bar["height"]


def test_a_printed_sentence_wraps_and_a_table_keeps_its_columns(site, open_page, tmp_path):
    sentence = "With the first drug alone, the virus is below the limit on 12 of the 100 days."
    table = ["day healthy infected antibodies lymphocytes virions neutralised", ""]
    table[1] = " ".join("1".rjust(len(name)) for name in table[0].split())
    path = tmp_path / "printout.html"
    path.write_text(
        f'<link rel="stylesheet" href="{site.as_uri()}/_static/book.css">'
        f'<script src="{site.as_uri()}/_static/book.js"></script>'
        '<article class="bd-article"><div class="cell_output"><div class="output stream">'
        f"<pre>{sentence}\n{table[0]}\n{table[1]}\n</pre></div></div></article>"
    )
    page = open_page(path, viewport={"width": 320, "height": 600})
    prose, header, row = (line.bounding_box() for line in page.locator("pre > span").all())
    assert prose["width"] < 320 < header["width"] == row["width"]
    assert prose["height"] > 1.5 * header["height"]
    assert page.locator("pre").text_content().splitlines() == [sentence, *table]
