"""A chapter leads to the source that it uses, and shows nothing that is meant only for tests."""

import re

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from tools.pages import notebook_pages

CHAPTERS = [page for page in notebook_pages() if "appendix" not in page.name]


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda page: page.notebook.stem)
def test_a_chapter_links_to_the_functions_that_it_calls_and_to_no_others(site, chapter):
    soup = BeautifulSoup((site / f"{chapter.name}.html").read_text(encoding="utf-8"), "html.parser")
    (sources,) = soup.select("details.sources")
    linked = {link.text for link in sources.select("a[href*='#']")}
    code = "\n".join(cell.text for cell in soup.select(".cell_input"))
    assert "check" in linked
    for name in ("simulate", "equilibria", "optimal_treatment", "fit_decay", "use_style"):
        called = re.search(rf"(?<![\w.])(plots\.)?{name}\(", code)  # and not as a method
        assert (name in linked) == bool(called), name


def test_from_disk_and_with_scripts_off_a_link_opens_the_definition(site, open_page):
    page = open_page(site / "book/03-equilibria.html", java_script_enabled=False)
    page.locator("details.sources summary").press("Enter")
    page.locator("details.sources").get_by_role("link", name="regime", exact=True).press("Enter")
    expect(page.locator("#regime")).to_be_in_viewport()
    expect(page.locator("#regime")).to_contain_text("def regime(")


def test_no_page_or_handout_holds_the_summary_of_a_figure(site):
    # The PDF is printed from these pages.
    row = "x axis, linear: "
    assert row in CHAPTERS[0].notebook.read_text(encoding="utf-8")
    for path in site.rglob("*.*"):
        if path.suffix in {".html", ".ipynb", ".js"}:
            assert row not in path.read_text(encoding="utf-8"), path
