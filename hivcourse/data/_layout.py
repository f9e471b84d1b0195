"""Cells to columns: the sheet or separator, the header, and the rows that are measurements."""

import re
import reprlib
import unicodedata
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from hivcourse.data._cells import LOAD_UNITS, TIME_UNITS, meaning, numeric, plain, role, scan
from hivcourse.data._dates import is_date
from hivcourse.data._request import Column, Request
from hivcourse.data._tables import Cell, Row, Table
from hivlib import _checks

_TOP = 200  # the rows that are searched for the start of the table
_NO_ROW = Row(0, [])


@dataclass(frozen=True)
class Layout:
    request: Request
    table: Table
    titles: list[Row]
    header: Row  # with no cells if the table has none; likewise the row of units
    units: Row
    rows: list[Row]

    def position(self, column: Column) -> int:
        if not isinstance(column, str):
            return column
        if _keys(self.header).count(_key(column)) > 1:
            raise ValueError(f"several columns are headed {column!r}. Give a position instead.")
        return _keys(self.header).index(_key(column))

    def name(self, position: int) -> Column:
        """Return what to call a column in an argument: its header, or else its position."""
        return str(self.header.at(position)) or position

    @property
    def time(self) -> int:
        return self.position(self.request.time)

    @property
    def loads(self) -> list[int]:
        return [self.position(column) for column in self.request.loads]

    @property
    def patient(self) -> int | None:
        return None if self.request.patient is None else self.position(self.request.patient)

    @property
    def flags(self) -> dict[str, int]:
        return {name: self.position(column) for name, column in self.request.flags.items()}

    @property
    def taken(self) -> list[int]:
        """The columns from which the measurements are read."""
        return [self.position(column) for name, column in self.request.columns if name != "where"]

    def unused(self, wanted_role: str | None = None) -> list[int]:
        """Return the columns that no argument names, or those of them that have this role."""
        named = {self.position(column) for _, column in self.request.columns}
        width = max((len(row.cells) for row in (self.header, *self.rows[:_TOP])), default=0)
        columns = [column for column in range(width) if column not in named]
        return [c for c in columns if wanted_role in (None, role(self.header.at(c)))]


def _key(name: object) -> str:
    return plain(str(name).lstrip("#"))


def _keys(row: Row) -> list[str]:
    return [_key(cell) for cell in row.cells]


def _measured(rows: list[Row], time: int, loads: list[int]) -> list[Row]:
    timed = [row for row in rows if scan(row.at(time)).values or is_date(row.at(time))]
    return [row for row in timed if any(scan(row.at(load)).readable for load in loads)]


def _holds_units(row: Row, columns: list[int]) -> bool:
    cells = [row.at(column) for column in columns]
    meanings = set().union(*(scan(cell).meanings for cell in cells))
    known = meanings & {*LOAD_UNITS, *TIME_UNITS, "log"}
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]", str(cell)) for cell in cells)
    return bool(known or bracketed) and not any(map(numeric, cells)) and not is_date(cells[0])


def _by_names(table: Table, request: Request) -> Layout | None:
    """Find the header that has every name that was asked for."""
    names = {_key(column) for _, column in request.columns if isinstance(column, str)}
    rows = table.rows
    for i, row in enumerate(rows[: 1 if table.headed else _TOP]):
        if names <= set(_keys(row)):
            layout = Layout(request, table, rows[:i], row, _NO_ROW, rows[i + 1 :])
            if layout.rows and _holds_units(layout.rows[0], [layout.time, *layout.loads]):
                return replace(layout, units=layout.rows[0], rows=layout.rows[1:])
            return layout
    return None


def _by_positions(table: Table, request: Request) -> Layout | None:
    """Find the first measurement, and take what stands over it for units and a header."""
    columns = [int(column) for column in (request.time, *request.loads)]
    if not (measured := _measured(table.rows[:_TOP], columns[0], columns[1:])):
        return None
    titles = table.rows[: table.rows.index(measured[0])]
    # A first row with a faulty or empty cell is still data, and must not pass for a header.
    while titles and any(numeric(titles[-1].at(column)) for column in columns[:2]):
        titles.pop()
    rows = table.rows[len(titles) :]
    filled = [row for row in titles[-2:] if all(row.at(column) for column in columns)]
    has_units = len(titles) > 1 and titles[-2] in filled and _holds_units(titles[-1], columns)
    units = titles.pop() if has_units else _NO_ROW
    header = titles.pop() if titles and titles[-1] in filled else _NO_ROW
    return Layout(request, table, titles, header, units, rows)


def _not_found(tables: list[Table], wanted: list[Column]) -> ValueError:
    if not (first := [row for table in tables for row in table.rows[:1]]):
        return ValueError("it is empty. Check that it was saved.")
    pairs = (pair for table in tables for pair in pairwise(table.rows[:_TOP]))
    head = next((a for a, b in pairs if sum(map(numeric, b.cells)) > 1), first[0])
    return ValueError(
        f"found no measurements in the columns {wanted}. Row {head.number} holds "
        f"{[str(cell)[:40] for cell in head.cells[:30]]}. Give each header as it is written or, "
        "with no header, positions counting from 0, as in time=0, load=1."
    )


def _refuse_open_quotes(layout: Layout) -> None:
    time, load = layout.time, layout.loads[0]
    for row in layout.rows:
        for column, cell in enumerate(row.cells):
            for line in str(cell).split("\n")[1:]:
                inner = Row(0, list(line.split(layout.table.separator)))
                if numeric(inner.at(time)) and inner.at(load):
                    raise row.fault(column, "whose quote swallows the next rows. Close the quote.")


def joins(row: Row, column: int, pattern: str) -> bool:
    """Say whether a cell and the next could be one number of this pattern, split at a comma."""
    return bool(re.fullmatch(pattern, f"{row.at(column)},{row.at(column + 1)}"))


def _refuse_slipped_rows(layout: Layout) -> None:
    """Refuse text whose cells may have slipped out of their columns."""
    separator, time, load = layout.table.separator, layout.time, layout.loads[-1]
    headed = bool(layout.header.cells)
    measured = _measured(layout.rows, time, layout.loads)
    narrowest = min((len(row.cells) for row in measured), default=0)
    width = len(layout.header.cells) or narrowest
    may_split = separator in ", " and load + 1 != layout.flags.get("censored")
    next_is_unused = load + 1 not in layout.taken
    all_split = not headed and all(joins(row, load, r"\d{1,3},\d{3}") for row in measured)
    for row in layout.rows:
        spills = any(row.cells[width:]) and (headed or separator == ",")
        misaligned = separator == " " and len(row.cells) != width
        lengthened = len(row.cells) > narrowest and joins(row, load, r"\D{0,2}\d+,\d[\d.]*")
        grouped = next_is_unused and (all_split or joins(row, load, r"\d{1,3},0\d\d"))
        split = may_split and (lengthened or grouped)
        if (spills or misaligned or split) and numeric(row.at(time)):
            raise ValueError(
                f"row {row.number} is ambiguous: it has {len(row.cells)} cells, "
                f"{reprlib.repr(row.cells)}. A separator inside a value, as in 1,200, splits it in "
                "two: quote the value. If none is split, give each column a header, and fill out "
                "any short row."
            )


def find(tables: list[Table], request: Request, sheet: str | None) -> Layout:
    """Return the one reading of the file in which the wanted columns hold measurements."""
    if sheet is not None:
        titles = [table.sheet for table in tables if table.sheet] or ["None, in a text file"]
        if not (tables := [table for table in tables if _key(table.sheet) == _key(sheet)]):
            raise ValueError(_checks.unknown("sheet", sheet, titles))
    wanted = [column for _, column in request.columns]
    named = any(isinstance(column, str) for column in wanted)
    tries = ((_by_names if named or t.headed else _by_positions)(t, request) for t in tables)
    if not (found := [layout for layout in tries if layout]):
        raise _not_found(tables, wanted)
    if len(found) > 1 and found[0].table.sheet:
        titles = [layout.table.sheet for layout in found]
        raise ValueError(f"the sheets {titles} all have these columns. Choose one with sheet=.")
    layout = max(found, key=lambda one: len(_measured(one.rows[:_TOP], one.time, one.loads)))
    taken = layout.taken
    if len(set(taken)) < len(taken):
        raise ValueError(f"time, load, patient and any flags need a column each, not {taken}.")
    free = [key for column, key in enumerate(_keys(layout.header)) if column not in taken]
    if "patient" in free and request.patient is None and not request.wide:
        layout = replace(layout, request=replace(request, patient="patient"))
    if layout.table.separator:
        _refuse_open_quotes(layout)
        _refuse_slipped_rows(layout)
    return layout


def _equals(cell: Cell, value: Any) -> bool:
    written, wanted = (unicodedata.normalize("NFKC", plain(x)).rstrip(".") for x in (cell, value))
    return written == wanted or value in map(float, scan(cell).values.values())


def select(layout: Layout) -> Layout:
    """Keep the rows that `where` asks for."""
    if not (rows := layout.rows):
        raise ValueError("it has a header but no row under it. Check that it was saved whole.")
    for name, wanted in layout.request.where.items():
        column = layout.position(name)
        several = isinstance(wanted, Collection) and not isinstance(wanted, str)
        values = list(wanted) if several else [wanted]
        held = list(dict.fromkeys(row.at(column) for row in rows))
        rows = [row for row in rows if any(_equals(row.at(column), value) for value in values)]
        if not rows:
            shown = f"{reprlib.repr(wanted)} in the column {name!r}"
            raise ValueError(f"no row has {shown}. Give where= one of {reprlib.repr(held)}.")
    return replace(layout, rows=rows)


def observations(layout: Layout) -> list[Row]:
    """Return the rows but for doses and other events, which MDV or EVID marks."""
    events = layout.unused("event")
    unmarked = {"no", "missing"}
    return [row for row in layout.rows if {meaning(row.at(c)) for c in events} <= unmarked]
