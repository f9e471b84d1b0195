"""The PDF holds the whole book, with contents, bookmarks and links that are true."""

import re
import unicodedata

import pypdfium2
import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from tests.commands.checkout import MAKE, run
from tools import build, chromium, printed
from tools.pages import ROOT, pages, read_article
from tools.pdf import __main__ as command
from tools.pdf import book as pdf
from tools.slides import decks


def squeezed(text):
    """Drop spaces and ligatures, which a PDF does not keep as they were typed."""
    return re.sub(r"\s", "", unicodedata.normalize("NFKC", text))


@pytest.fixture(scope="module")
def output(browser):
    """The folder that `make pdf` prints to. `make test-all` has run that already."""
    if not printed.are_current(build.OUTPUT, build.sources_digest()):
        run(*MAKE, "pdf", cwd=ROOT)
    return build.OUTPUT


def test_the_pdf_holds_the_whole_book_with_true_contents_and_links(site, output):
    path = output / printed.FILES["instructor"]
    book = PdfReader(path)
    articles = [read_article(site, page.name) for page in pages()]
    with pypdfium2.PdfDocument(path) as sheets:  # far quicker than pypdf at this
        texts = [squeezed(sheet.get_textpage().get_text_bounded()) for sheet in sheets]
        pictures = [pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]
        drawn = sum(len(list(sheet.get_objects(pictures))) for sheet in sheets)
    whole = "".join(texts)

    assert book.metadata.title == "HIV Dynamics and Optimal Control"
    assert texts[0].startswith(squeezed(book.metadata.title))
    for number, text in enumerate(texts[1:], start=2):
        assert str(number) in text, f"page {number} has no number"

    # Each bookmark opens the page that has its heading, and the contents give that page's number.
    chapters = [mark for mark in book.outline if not isinstance(mark, list)]
    assert [mark.title for mark in chapters] == [article.h1.text for article in articles]
    contents = "".join(texts[1 : book.get_destination_page_number(chapters[0])])
    sections = [mark for marks in book.outline if isinstance(marks, list) for mark in marks]
    headings = [heading for article in articles for heading in article.select("section > h2")]
    assert len(sections) == len(headings)
    plain = [mark for mark, heading in zip(sections, headings) if not heading.select(".math")]
    for mark in chapters + plain:
        index = book.get_destination_page_number(mark)
        assert squeezed(mark.title) in texts[index]
        assert f"{squeezed(mark.title)}{index + 1}" in contents

    solutions = [fold for article in articles for fold in article.select("details.solution")]
    assert len(solutions) >= 45
    for solution in solutions:
        passage = max(solution.select("p"), key=lambda p: len(p.text))
        words = max(passage.find_all(string=True, recursive=False), key=len)
        assert squeezed(words)[:20] in whole or squeezed(words)[-20:] in whole, (
            solution.summary.text
        )

    assert not re.findall(r"\\frac|\\begin|\\lambda_|\\\(", whole)
    assert "cxyz−hz" in whole  # the fourth equation, with a typeset minus sign

    # A picture for every figure and for every explorer.
    assert drawn >= sum(len(article.select("img:not([src*=svg])")) for article in articles)
    assert sum(len(article.select("img.hiv-picture")) for article in articles) >= 7

    links = [note.get_object() for page in book.pages for note in page.get("/Annots", [])]
    inward = {link["/Dest"] for link in links if "/Dest" in link}
    assert len(inward) > len(sections)
    assert inward <= set(book.named_destinations)
    outward = [link["/A"]["/URI"] for link in links if "/Dest" not in link]
    assert all(address.startswith(("https://", "http://")) for address in outward)


def test_what_would_print_wrongly_is_refused(browser, site, tmp_path, monkeypatch):
    formula = "+".join(["x"] * 200)
    faulty = (
        rf'<article id="a"><div class="math">\[{formula}\]</div><p>\(\frac{{1}}\)</p>'
        '<p><a href="#nowhere">link</a><img src="lost.png"></p></article>'
    )
    static, here = (site / "_static").as_uri(), pdf.HERE.as_uri()
    blanks = dict.fromkeys(["title", "author", "copyright", "running_heads", "contents"], "")
    blanks["edition_note"] = ""
    document = pdf.DOCUMENT.format(static=static, here=here, articles=faulty, **blanks)
    monkeypatch.setattr(pdf, "document", lambda site, edition: document)
    with pytest.raises(RuntimeError, match="(?s)too wide.*faulty formula.*missing pic.*dead link"):
        pdf.print_book(browser, site, tmp_path / "book.pdf")
    assert not (tmp_path / "book.pdf").exists()


def test_without_chromium_the_error_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(chromium, "INSTALLED", ())
    with pytest.raises(chromium.ChromiumNotFound, match="Install Chromium or Google Chrome"):
        command.main()


def letters(text):
    return re.sub("[^a-z]", "", unicodedata.normalize("NFKC", text).lower())


def test_the_site_offers_a_pdf_with_every_solution_and_one_with_none(site, output):
    texts = []
    page = site / printed.DOWNLOADS
    for link in BeautifulSoup(page.read_text("utf-8"), "html.parser").select(".pdf-offer a"):
        with pypdfium2.PdfDocument(page.parent / link["href"]) as sheets:
            texts.append(letters("".join(s.get_textpage().get_text_bounded() for s in sheets)))
    whole, students = texts

    def passages(boxes):
        """The start of the longest run of plain words in each."""
        runs = [
            [t for p in box.select("p") for t in p.find_all(string=True, recursive=False)]
            for box in boxes
        ]
        return [letters(max(words, key=len))[:40] for words in runs]

    articles = [read_article(site, page.name) for page in pages()]
    solutions = passages(box for article in articles for box in article.select("details.solution"))
    exercises = passages(box for article in articles for box in article.select(".exercise"))
    assert "solutiontoexercise" in whole and "solutiontoexercise" not in students
    assert [passage for passage in solutions if passage in students] == []
    # A running head cuts the few passages that cross from one page to the next.
    assert sum(passage in whole for passage in solutions) > 0.9 * len(solutions)
    assert sum(passage in students for passage in exercises) > 0.9 * len(exercises)


@pytest.mark.parametrize("chapter", decks.chapters(), ids=lambda page: page.notebook.stem)
def test_a_deck_is_printed_a_slide_a_page_with_the_explorer_as_a_picture(chapter, site, output):
    html = (site / "slides" / decks.file_name(chapter)).read_text("utf-8")
    slides = BeautifulSoup(html, "html.parser").select(".slide")
    with pypdfium2.PdfDocument(output / "slides-pdf" / f"{chapter.notebook.stem}.pdf") as sheets:
        assert len(sheets) == len(slides)
        for sheet, slide in zip(sheets, slides):
            words = slide.select_one("h1, h2").find_all(string=True, recursive=False)
            assert letters(max(words, key=len)) in letters(sheet.get_textpage().get_text_bounded())
            if slide.select(".body img"):
                assert list(sheet.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
