"""The chapters read as a textbook: their checks are out of sight, and their imports are folded."""

import json
import re
from pathlib import Path

import pytest

BOOK = Path(__file__).parents[2] / "book"
NOTEBOOKS = sorted([*BOOK.glob("*.ipynb"), *BOOK.glob("appendix/*.ipynb")])
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(path):
    """Each code cell's source and tags."""
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [
        ("".join(cell["source"]), cell["metadata"].get("tags", []))
        for cell in cells
        if cell["cell_type"] == "code"
    ]


@every_notebook
def test_a_reader_sees_at_most_five_assertions(path):
    shown = "\n".join(source for source, tags in code_cells(path) if "remove-cell" not in tags)
    assert len(re.findall(r"(?m)^\s*assert\b", shown)) <= 5


@every_notebook
def test_the_imports_are_folded_and_name_hivcourse_openly(path):
    (_, tags), *_ = code_cells(path)
    assert "hide-input" in tags
    assert not re.search(r"hivlib\.(widgets|exercises|data|sbml)", path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("number", ["01", "03", "04", "05", "06", "13"])
def test_a_chapter_has_an_ipywidgets_cell_for_nbval_to_move(number):
    (path,) = BOOK.glob(f"{number}-*.ipynb")
    assert any("widget" in tags and "interact" in source for source, tags in code_cells(path))
