"""A lecture brings in what could drift, and has the shape that the teaching guide promises."""

import json
import re

import pytest
from bs4 import BeautifulSoup

from tests.tools.lectures import write_lecture
from tools import build
from tools.pages import notebook_pages
from tools.slides import decks, lecture
from tools.slides.labels import Labels, computed_numbers

CHAPTERS = [page for page in notebook_pages() if "appendix" not in page.name]


@pytest.fixture(scope="module")
def labels(site):
    return Labels(site)


def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda page: page.notebook.stem)
def test_a_lecture_fits_fifty_minutes_with_its_questions_explorer_and_notes(chapter, labels):
    source = decks.source_of(chapter).read_text("utf-8")
    cover, *slides = lecture.read(source, labels, computed_numbers(chapter.notebook))
    core = [slide for slide in slides if "optional" not in slide.classes]
    assert 20 <= len([cover, *core]) <= 28 and len(core) < len(slides)
    questions = [slide for slide in core if "question" in slide.classes]
    assert len(questions) in (2, 3)
    assert not [slide.title for slide in slides if not slide.notes]
    own = labels.articles[chapter].select_one(".hiv-explorer")["data-kind"]
    assert own == next(slide.explorer for slide in core if slide.explorer)
    assert not [slide.title for slide in slides if "<pre>" in slide.body]
    brought = re.findall(r"\{bring\} (\S+)", source)
    assert any(label.startswith("eq-") for label in brought)


def test_figures_equations_statements_and_numbers_are_the_books_own(labels, tmp_path):
    brought = "".join(
        f"## A point\n```{{bring}} {label}\n```\n"
        for label in ("fig-three-acts", "eq-r0", "prop-clearance", "eq-model")
    )
    notes = ":::{notes}\n{numref}`fig-three-acts`, {ref}`ch-stability`, {eq}`eq-model`\n:::"
    path = write_lecture(brought + notes, labels, tmp_path)
    _, figure, equation, statement, model = parsed(path).select(".body")
    picture = labels.site / "book" / labels.find("fig-three-acts").img["src"]
    assert (path.parent / figure.img["src"]).read_bytes() == picture.read_bytes()
    assert r"\frac{\lambda N \beta}{d \mu}" in equation.text
    assert "Proposition 3.1" in statement.text and "exponentially" in statement.text
    number = model.select_one(".eqno").text
    assert number.startswith("(1.")
    assert parsed(path).select(".notes")[-1].text.strip() == f"Figure 3.1, Chapter 4, {number}"


def test_a_glued_number_goes_into_words_and_into_formulas(labels, tmp_path):
    stored = {"application/papermill.record/text/plain": "'-2.08'"}
    output = {"data": stored, "metadata": {"scrapbook": {"name": "J"}}}
    (tmp_path / "a.ipynb").write_text(json.dumps({"cells": [{"outputs": [output]}]}))
    numbers = computed_numbers(tmp_path / "a.ipynb")
    _, slide = lecture.read(r"## It is {{J}}" + "\n" + r"$\frac{{{J}}}{2}$", labels, numbers)
    assert slide.title == "It is −2.08" and r"\frac{−2.08}{2}" in slide.body


@pytest.mark.parametrize(
    ("slip", "cause"),
    [
        ("## A\n```{bring} fig-nowhere\n```", "no.* label 'fig-nowhere'"),
        ("## A\n```{bring} ch-model\n```", "not a figure"),
        ("## A\n:::{notes}\n{ref}`ex-nowhere`\n:::", "label 'ex-nowhere'"),
        ("## A\n{{nothing}}", "no number called 'nothing'"),
        ("## A\n```{explorer} nothing\n```", "no explorer 'nothing'"),
        ("## A\nWords.\n```{explorer} threshold\n```", "whole of the slide"),
        ("{.optinal}\n## A", "no class 'optinal'"),
        ("## A\n:::{note}\nWords.\n:::", "no directive 'note'"),
        ("## A\n![A picture](lost.png)", "no picture 'lost.png'"),
        ("Words.\n## A", "before the first"),
    ],
)
def test_a_slip_is_named_and_leaves_the_old_deck_whole(slip, cause, labels, tmp_path):
    (tmp_path / "slides").mkdir()
    (tmp_path / "slides/index.html").write_text("old")
    with pytest.raises(build.BuildError, match=f"(?i)03-equilibria.md: .*{cause}"):
        write_lecture(slip, labels, tmp_path)
    assert (tmp_path / "slides/index.html").read_text() == "old"


def test_a_lecturers_name_course_and_words_stay_text(labels, tmp_path):
    course = 'lecturer: "<b>Dr O\'Name</b>"\ncourse: "Maths & <i>"'
    deck = parsed(write_lecture("## A <script>\n<b>B</b>", labels, tmp_path, course))
    assert [p.text for p in deck.select(".cover .body p")][1:] == [
        "Maths & <i>",
        "<b>Dr O'Name</b>",
    ]
    assert deck.h2.text == "A <script>" and not deck.select("main :is(b, i, script)")


def test_a_change_to_a_lecture_does_not_put_the_sites_pages_out_of_date(tmp_path, monkeypatch):
    monkeypatch.setattr(build, "ROOT", tmp_path)
    monkeypatch.setattr(build, "LECTURES", tmp_path / "book/slides")
    build.LECTURES.mkdir(parents=True)
    before = build.sources_digest()
    (build.LECTURES / "01.md").write_text("## A")
    assert build.sources_digest() == before
    (tmp_path / "book/index.md").write_text("# A")
    assert build.sources_digest() != before
