"""The student's edition, and the offer of the PDFs. tests/commands prints both editions."""

import pytest
from bs4 import BeautifulSoup

from tools import printed
from tools.pdf.book import remove_solutions


def test_a_link_into_a_removed_solution_keeps_its_words():
    html = """<article><a href="#s">a</a> <a href="#eq">b</a> <a href="#kept">c</a></article>
    <article><details class="solution" id="s"><p id="eq">42</p></details>
    <details class="proof" id="kept">d</details></article>"""
    book = BeautifulSoup(html, "html.parser")
    remove_solutions(book.select("article"))
    assert book.text.split() == ["a", "b", "c", "d"]
    assert [link["href"] for link in book.select("a")] == ["#kept"]


@pytest.mark.parametrize(
    ("stamp", "made", "offered"), [("now", 2, 2), ("earlier", 2, 0), ("now", 1, 0)]
)
def test_the_pdfs_are_offered_only_if_printed_from_these_sources(tmp_path, stamp, made, offered):
    site = tmp_path / "html"
    page = site / printed.DOWNLOADS
    page.parent.mkdir(parents=True)
    (site / "downloads").mkdir()
    page.write_text(f"<div>{printed.PLACE.format(printed.NOT_PRINTED)}<p>rest</p></div>")
    (tmp_path / printed.STAMP).write_text(stamp)
    for name in list(printed.FILES.values())[:made]:
        (tmp_path / name).write_text(name)
    for _ in range(2):
        printed.offer(site, tmp_path, "now")
    shown = BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser")
    targets = [(page.parent / link["href"]).read_text() for link in shown.select("a[download]")]
    assert targets == list(printed.FILES.values())[:offered]
    assert ("not printed" in shown.text) == (not offered)
    assert shown.text.endswith("rest")
