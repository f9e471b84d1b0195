"""Write marks.csv, so that Excel opens it rightly."""

import csv
import io
import itertools
from pathlib import Path
from typing import NamedTuple

from tools.marks.inbox import Inbox

FORMULA_SIGNS = ("=", "+", "-", "@", "\t", "\r")  # a cell that begins with one is run by Excel


class Row(NamedTuple):
    id: str
    name: str
    set: str
    marks: float | None
    out_of: float | None
    status: str


def cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(FORMULA_SIGNS) else value
    return "" if value is None else f"{value:g}"


def write_table(inbox: Inbox, rows: list[Row]) -> Path:
    text = io.StringIO()
    csv.writer(text).writerows([Row._fields, *(map(cell, row) for row in rows)])
    # Without the byte-order mark, Excel reads the file in the machine's own encoding.
    return write_kept(inbox, inbox.course / "marks.csv", text.getvalue().encode("utf-8-sig"))


def write_kept(inbox: Inbox, path: Path, data: bytes) -> Path:
    """Write a file. If the lecturer has typed in the earlier one, keep that under another name."""
    if path.exists() and not inbox.wrote(path):
        names = (path.with_stem(f"{path.stem}-edited-{n}") for n in itertools.count(1))
        kept = path.rename(next(name for name in names if not name.exists()))
        print(f"You had changed {path.name}, so it is kept as {kept.name}.")
    inbox.write(path, data)
    return path
