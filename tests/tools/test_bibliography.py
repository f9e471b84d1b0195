"""The bibliography and the book's citations agree."""

import re
from pathlib import Path

import nbformat
from pybtex.database import parse_file

BOOK = Path(__file__).parents[2] / "book"


def prose():
    for path in BOOK.rglob("*.md"):
        yield path.read_text(encoding="utf-8")
    for path in BOOK.rglob("*.ipynb"):
        if ".ipynb_checkpoints" not in path.parts:
            cells = nbformat.read(path, as_version=4).cells
            yield from (cell.source for cell in cells if cell.cell_type == "markdown")


def cited():
    roles = re.findall(r"\{cite[:a-z]*\}`(.*?)`", "\n".join(prose()), flags=re.DOTALL)
    lists = (re.sub(r"\{.*?\}", "", role) for role in roles)  # braces hold notes, as in {p. 3}
    return {key.strip() for keys in lists for key in keys.split(",")}


def listed():
    return set(parse_file(BOOK / "references.bib").entries)


def test_every_entry_is_cited():
    assert listed() - cited() == set()


def test_every_citation_has_an_entry():
    assert cited() - listed() == set()
