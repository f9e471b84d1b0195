"""The built site is whole, and works from file:// with no network."""

import functools
import importlib
import pkgutil
import re
import sys
import threading
import zipfile
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

import hivcourse
import hivlib
from hivcourse import sbml
from hivlib import Parameters, State
from tests.tools.small_book import build_small_book
from tools.pages import ROOT, notebook_pages, pages

CHAPTER = "book/03-equilibria.html"
DOWNLOADS = "book/appendix/downloads.html"
RAW = re.compile(r"\$|```|\*\*\w.*\*\*")


@pytest.fixture(scope="module")
def documents(site):
    """Every page of the site, parsed, by its path."""
    return {
        path: BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
        for path in site.rglob("*.html")
        if "_static" not in path.relative_to(site).parts
    }


def test_every_link_script_and_picture_leads_somewhere(site, documents):
    ids = {path: {tag["id"] for tag in soup.select("[id]")} for path, soup in documents.items()}
    broken = []
    for path, soup in documents.items():
        for tag in soup.select("[href], [src]"):
            address = urlsplit(tag.get("href", tag.get("src")))
            if address.scheme == "data" or (
                address.scheme in {"http", "https"} and tag.css.match("a, link[rel=canonical]")
            ):
                continue
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            found = not address.scheme and target.is_relative_to(site) and target.is_file()
            if not found or (address.fragment and unquote(address.fragment) not in ids[target]):
                broken.append(f"{path.name}: {address.geturl()}")
    assert not broken


def test_no_id_is_used_twice_in_an_article(documents):
    for path, soup in documents.items():
        ids = [tag["id"] for tag in soup.select("article [id]")]
        assert not {name for name in ids if ids.count(name) > 1}, path.name


def test_every_picture_has_alt_text_and_every_figure_a_numbered_caption(documents):
    images = [image for soup in documents.values() for image in soup.select("article img")]
    assert len(images) > 30
    assert not [image["src"][:80] for image in images if len(image.get("alt", "").split()) < 5]
    for path, soup in documents.items():
        assert not soup.select("article figure:not(:has(.caption-number))"), path.name


def test_chapters_are_numbered_across_the_parts_and_appendices_are_lettered(site, documents):
    titles = [
        documents[site / f"{page.name}.html"].select_one("article h1") for page in pages()[2:]
    ]
    numbers = [title.select_one(".section-number").text.strip(". ") for title in titles]
    assert numbers == [*map(str, range(1, 14)), *"ABCDEFGHIJK"]


def test_nothing_tells_of_the_machine_that_built_the_site(site):
    private = {str(ROOT), ROOT.as_posix(), sys.prefix} - {"/usr", "/usr/local"}
    for path in site.rglob("*.*"):
        if path.suffix in {".html", ".ipynb", ".js", ".css", ".xml"}:
            text = path.read_text(encoding="utf-8")
            # A path starts at a word's edge: a checkout at /book is not told of by "../book".
            assert not [p for p in private for edge in " \"'>(=" if f"{edge}{p}/" in text], path


def test_the_site_suits_a_static_host(site):
    assert (site / ".nojekyll").exists()  # or GitHub Pages hides folders that start with _
    mathjax = (site / "_static" / "mathjax").rglob("*.*")
    assert sum(path.stat().st_size for path in mathjax) < 3e6


def test_the_reference_has_every_public_name(site, documents):
    page = documents[site / "book/appendix/hivlib.html"]
    entries = page.select("dt.sig[id], dt.sig > span[id]")
    described = {tag["id"] for tag in entries if tag.find_next("dd").text.strip()}
    modules = [
        importlib.import_module(f"{package.__name__}.{module.name}")
        for package in (hivlib, hivcourse)
        for module in pkgutil.iter_modules(package.__path__)
        if not module.name.startswith("_")
    ]
    missing = [
        name
        for module in [hivlib, *modules]
        for name in module.__all__
        if not {f"{module.__name__}.{name}", f"hivlib.{name}"} & described
    ]
    assert not missing


def test_the_downloads_page_offers_every_handout_the_wheel_and_the_model(site, documents):
    links = documents[site / DOWNLOADS].select("article a[download]")
    offered = {link["href"].partition("downloads/")[2] for link in links}
    (wheel,) = (name for name in offered if name.endswith(".whl"))
    for edition in ("student", "instructor"):
        notebooks = {f"{edition}/{page.notebook.name}" for page in notebook_pages()}
        assert notebooks | {f"{edition}.zip"} <= offered
        with zipfile.ZipFile(site / "downloads" / f"{edition}.zip") as archive:
            assert set(archive.namelist()) == notebooks | {f"{edition}/", f"{edition}/{wheel}"}
    assert "hiv-model.xml" in offered
    model = (site / "downloads" / "hiv-model.xml").read_text(encoding="utf-8")
    assert model == sbml.to_sbml(Parameters(), State())


def test_a_warning_fails_the_build(tmp_path):
    page = "# Title\n\n{ref}`nowhere`\n\n![](_static/logo.svg)\n"
    result = build_small_book(tmp_path, "index.md", page)
    assert result.returncode == 1
    assert "nowhere" in result.stderr
    assert "no alt text" in result.stderr
    assert "did not build" in result.stderr


def test_no_markup_is_left_raw_in_the_prose(documents):
    for path, soup in documents.items():
        texts = soup.select_one("article").find_all(string=RAW) if soup.article else []
        verbatim = "pre, code, script, style"
        assert not [text for text in texts if not text.parent.css.closest(verbatim)], path.name


def test_the_front_door_and_the_source_listings_load_cleanly(site, open_page):
    page = open_page(site / "index.html")
    page.wait_for_url("**/book/index.html")
    for name in ("index", "hivlib/model"):
        page.goto((site / "_modules" / f"{name}.html").as_uri())
        assert "hivlib.model" in page.inner_text("article")


def test_a_released_listing_of_moved_code_leads_to_the_same_function(site, open_page):
    page = open_page(f"{site.as_uri()}/_modules/hivlib/data/_fitting.html#fit_decay")
    expect(page.locator("#fit_decay")).to_contain_text("def fit_decay(")
    expect(page.locator("#fit_decay")).to_be_in_viewport()


def test_a_released_link_to_a_name_in_the_reference_still_has_its_anchor(site, documents):
    page = documents[site / "book/appendix/hivlib.html"]
    for name in ("data.fit_decay", "exercises.check", "sbml.to_sbml", "widgets.Explorer.reset"):
        assert page.find(id=f"hivlib.{name}") and page.find(id=f"hivcourse.{name}")


@pytest.fixture(params=["file", "http"])
def address(request, site):
    """The site's address: on disk, and in a subfolder of a web server."""
    if request.param == "file":
        yield site.as_uri()
        return
    handler = functools.partial(SimpleHTTPRequestHandler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


def test_search_finds_the_chapter_on_a_topic_and_quotes_it(address, open_page):
    page = open_page(f"{address}/search.html?q=Hurwitz")
    expect(page.locator("#search-results a[href*='04-stability']").first).to_be_visible()
    expect(
        page.locator("#search-results li:has(a[href*='04-stability']) .context").first
    ).to_contain_text("Hurwitz")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")


def test_a_page_leaves_the_index_to_the_search_page_and_leads_there_by_keyboard(site, open_page):
    page = open_page(site / "book/index.html")
    assert page.locator("script[src*=searchindex]").count() == 0
    page.keyboard.press("Control+k")
    page.keyboard.type("Grönwall\n")
    page.locator("#search-results a[href*='02-well-posedness']").first.wait_for()


def test_buttons_and_links_save_the_files_that_they_offer(site, address, open_page):
    def saved(link):
        with page.expect_download() as download:
            link.click()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    page = open_page(f"{address}/{CHAPTER}")
    for number, edition in enumerate(("student", "instructor")):
        page.get_by_role("button", name="Download this page").hover()
        path = site / "downloads" / edition / "03-equilibria.ipynb"
        assert saved(page.locator("a.offer").nth(number)) == (path.name, path.read_bytes())
    page.goto(f"{address}/{DOWNLOADS}")
    for ending in (".xml", ".whl", "student.zip"):
        (path,) = (site / "downloads").glob(f"*{ending}")
        assert saved(page.locator(f"a[href$='{ending}']")) == (path.name, path.read_bytes())


def test_a_solution_is_folded_and_opens_by_keyboard_with_scripts_off(site, open_page):
    page = open_page(site / CHAPTER, java_script_enabled=False)
    solution = page.locator("details.solution").first
    expect(solution.locator("p").first).to_be_hidden()
    solution.get_by_text("Solution to Exercise 3.1").press("Enter")
    expect(solution.locator("p").first).to_be_visible()
    assert page.locator(".tag_answer").count() > 0
    assert page.locator(".tag_answer .cell_output").count() == 0


def test_optional_sections_are_marked_and_a_folded_proof_is_named_once(documents):
    def everywhere(selector):
        return [tag for soup in documents.values() for tag in soup.select(selector)]

    words = [word for word in everywhere("section > p > em") if word.text == "Optional."]
    assert words and all("optional-section" in word.parent.parent["class"] for word in words)
    proofs = everywhere("details.proof")
    assert proofs and {proof.summary.text for proof in proofs} == {"Proof"}
    assert not [proof for proof in proofs if proof.p.text.strip().startswith("Proof")]
