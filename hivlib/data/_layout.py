"""Where in a file the measurements are: the sheet or separator, the header and the columns."""

import re
import reprlib
from itertools import pairwise
from typing import Any, NamedTuple

from hivlib import _checks
from hivlib.data import _cells
from hivlib.data._tables import Row, Table

_TOP = 200  # the rows that are searched for the start of the table


class Layout(NamedTuple):
    table: Table
    above: list[Row]  # titles
    header: Row | None
    rows: list[Row]
    columns: list[int]  # of time, load and, if there is one, patient


def _key(name: object) -> str:
    return " ".join(str(name).lstrip("#").casefold().split())


def _measured(row: Row, columns: list[int]) -> bool:
    time, load = row.at(columns[0]), row.at(columns[1])
    readable = _cells.readings(load) or _cells.UNDETECTABLE.fullmatch(str(load))
    return bool(readable and _cells.readings(time))


def _locate(table: Table, wanted: list[Any]) -> Layout | None:
    rows = table.rows
    if names := {_key(name) for name in wanted if isinstance(name, str)}:
        for i, row in enumerate(rows[:_TOP]):
            if names <= set(keys := [_key(cell) for cell in row.cells]):
                columns = [keys.index(_key(w)) if isinstance(w, str) else w for w in wanted]
                return Layout(table, rows[:i], row, rows[i + 1 :], columns)
        return None
    start = next((i for i, row in enumerate(rows[:_TOP]) if _measured(row, wanted)), None)
    if start is None:
        return None
    # A first row with a faulty or empty cell is still data, and must not pass for a header.
    while start and any(_cells.numeric(rows[start - 1].at(column)) for column in wanted[:2]):
        start -= 1
    headed = start > 0 and all(rows[start - 1].at(column) for column in wanted[:2])
    header = rows[start - 1] if headed else None
    return Layout(table, rows[: start - headed], header, rows[start:], list(wanted))


def _not_found(tables: list[Table], wanted: list[Any]) -> ValueError:
    if not (first := [row for table in tables for row in table.rows[:1]]):
        return ValueError("it is empty. Check that it was saved.")
    pairs = (pair for table in tables for pair in pairwise(table.rows[:_TOP]))
    head = next((a for a, b in pairs if sum(map(_cells.numeric, b.cells)) > 1), first[0])
    return ValueError(
        f"found no measurements in the columns {wanted}. Row {head.number} holds "
        f"{[str(cell)[:40] for cell in head.cells[:30]]}. Give each header as it is written or, "
        "with no header, positions counting from 0, as in time=0, load=1. A time is not a date."
    )


def _check_rows(layout: Layout) -> None:
    """Refuse text whose cells may have slipped out of their columns."""
    separator, columns = layout.table.separator, layout.columns
    measured = [row for row in layout.rows if _measured(row, columns)]
    narrowest = min((len(row.cells) for row in measured), default=0)
    width = len(layout.header.cells) if layout.header else narrowest

    def halves(row: Row, pattern: str) -> bool:
        """Say whether the load and the next cell could be one number, split in two."""
        return bool(re.fullmatch(pattern, f"{row.at(columns[1])},{row.at(columns[1] + 1)}"))

    all_split = not layout.header and all(halves(row, r"\d{1,3},\d{3}") for row in measured)
    for row in layout.rows:
        cells = [str(cell) for cell in row.cells]
        for column, cell in enumerate(cells):
            inner = [Row(0, list(line.split(separator))) for line in cell.split("\n")[1:]]
            if any(_cells.numeric(r.at(columns[0])) and r.at(columns[1]) for r in inner):
                raise _cells.fault(row, column, "whose quote swallows the next rows. Remove it.")
        spills = any(cells[width:]) and (layout.header is not None or separator == ",")
        slipped = separator == " " and len(cells) != width
        split = separator in ", " and (
            (len(cells) > narrowest and halves(row, r"\D{0,2}\d+,\d[\d.]*"))
            or (columns[1] + 1 not in columns and (all_split or halves(row, r"\d{1,3},0\d\d")))
        )
        if _cells.numeric(row.at(columns[0])) and (spills or slipped or split):
            raise ValueError(
                f"row {row.number} is ambiguous: it has {len(cells)} cells, {reprlib.repr(cells)}. "
                "A separator inside a value, as in 1,200, splits it in two: remove it or quote the "
                "value. If none is split, give each column a header, and fill out any short row."
            )


def find(tables: list[Table], wanted: list[Any], sheet: str | None) -> Layout:
    """Return the one reading of the file in which the wanted columns hold measurements."""
    if sheet is not None:
        titles = [table.sheet for table in tables if table.sheet] or ["None, in a text file"]
        if not (tables := [table for table in tables if _key(table.sheet) == _key(sheet)]):
            raise ValueError(_checks.unknown("sheet", sheet, titles))
    found = [layout for table in tables if (layout := _locate(table, wanted))]
    if not found:
        raise _not_found(tables, wanted)
    if len(found) > 1 and found[0].table.sheet:
        titles = [layout.table.sheet for layout in found]
        raise ValueError(f"the sheets {titles} all have these columns. Choose one with sheet=.")
    layout = max(found, key=lambda one: sum(_measured(r, one.columns) for r in one.rows[:_TOP]))
    keys = [_key(cell) for cell in layout.header.cells] if layout.header else []
    if len(wanted) == 2 and "patient" in keys and keys.index("patient") not in layout.columns:
        wanted = [*wanted, "patient"]
        layout.columns.append(keys.index("patient"))
    for name in wanted:
        if isinstance(name, str) and keys.count(_key(name)) > 1:
            raise ValueError(f"several columns are headed {name!r}. Rename all but one.")
    if len(set(layout.columns)) < len(layout.columns):
        raise ValueError(f"time, load and patient need a column each, not {layout.columns}.")
    if layout.table.separator:
        _check_rows(layout)
    return layout
