"""The counts, tables and versions that the manual states are those of the book."""

import json
import re
import tomllib

import pytest

from tools import study_time
from tools.pages import ROOT

README = (ROOT / "README.md").read_text(encoding="utf-8")
GUIDE = (ROOT / "book/appendix/teaching.md").read_text(encoding="utf-8")
BOOK = study_time.chapters()


def cells(row):
    return [cell.strip() for cell in row.strip("|").split("|")]


def test_a_small_chapter_takes_the_time_that_the_rates_give(tmp_path):
    proof = "```{prf:proof}\n:class: dropdown\n" + "word " * 997 + "\n```\n"
    prose = [
        "## Kept\n" + "word " * 600 + "\n$$x = 1$$\n$$y = 2$$\n" + proof,
        "## Skipped\n*Optional.* " + "word " * 499 + "\n### Within it\n" + "word " * 500,
        "## Exercises\n*Easy · by hand*\n*Hard · in code*\n",
    ]
    notebook = [{"cell_type": "markdown", "source": [text]} for text in prose]
    notebook.insert(1, {"cell_type": "code", "source": ["1\n"] * 25, "metadata": {}, "outputs": []})
    path = tmp_path / "chapter.ipynb"
    path.write_text(json.dumps({"cells": notebook}), encoding="utf-8")
    sections = study_time.read_sections(path)
    # 6 minutes of words, 4 of formulas and 5 of code; then 10 of proof and 10 that are optional.
    assert study_time.time_row(3, sections) == "| 3 | 15 | 35 | 1, 0, 1 | 60 |"
    assert study_time.route_row(3, sections) == "| 3 | 3.1 | *Skipped* (3.2) |"


@pytest.mark.parametrize("chapter", BOOK)
def test_the_guide_has_the_times_of_each_chapter(chapter):
    stated = cells(re.search(rf"^\| {chapter} \| \d+ \|.*", GUIDE, re.MULTILINE)[0])
    counted = cells(study_time.time_row(chapter, BOOK[chapter]))
    assert stated[3:] == counted[3:]
    for column in (1, 2):  # one more sentence may tip the rounding
        assert abs(int(stated[column]) - int(counted[column])) <= study_time.ROUNDING


@pytest.mark.parametrize("chapter", study_time.CORE_CHAPTERS)
def test_the_core_route_leaves_out_just_the_optional_sections(chapter):
    assert study_time.route_row(chapter, BOOK[chapter]) in GUIDE.splitlines()


def test_the_readme_counts_the_chapters_and_exercises():
    exercises = sum(sections[-1].prose.count("{exercise}") for sections in BOOK.values())
    assert f" {len(BOOK)} chapters" in README
    assert f" {exercises} exercises" in README


def test_the_citation_and_the_guide_name_the_present_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"\nversion: {project['version']}\n" in (ROOT / "CITATION.cff").read_text("utf-8")
    assert f"hivlib-{project['version']}-py3" in GUIDE
