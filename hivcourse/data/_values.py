"""Columns to values: each measurement's patient, time, load and censoring."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import product
from typing import Any, NamedTuple, TypeVar

from hivcourse.data._cells import LOAD_UNITS, TIME_UNITS, meaning, numeric, plain, scan
from hivcourse.data._dates import is_date, read_dates
from hivcourse.data._layout import Layout
from hivcourse.data._request import Request
from hivcourse.data._tables import Cell, Row

_LARGEST_LOG = 15  # no blood holds 1e15 copies/ml
_SIDES = {"below", "above"}
_Item = TypeVar("_Item")


class Point(NamedTuple):
    row: Row
    patient: str
    time: Any  # a number or, for a date, a timedelta since a fixed one
    load: float
    side: str | None  # "below" or "above" if the load is only a limit


def grouped(items: Iterable[_Item], key: Callable[[_Item], Hashable]) -> dict[Any, list[_Item]]:
    groups = defaultdict(list)
    for item in items:
        groups[key(item)].append(item)
    return groups


def translate(layout: Layout) -> Layout:
    """Put what the caller's own `words` stand for in the columns of times, loads and flags."""
    words = {plain(word): str(value) for word, value in layout.request.words.items()}
    if not words:
        return layout
    columns = layout.loads + list(layout.flags.values())
    time, rows = layout.time, []
    for row in layout.rows:
        cells = row.cells + [""] * (max(time, *columns) + 1 - len(row.cells))
        # A code for a load, such as 0 or an empty cell, must not change a time.
        worded = not numeric(cells[time]) and meaning(cells[time]) != "missing"
        for column in [time, *columns] if worded else columns:
            cells[column] = words.get(plain(cells[column]), cells[column])
        rows.append(Row(row.number, cells))
    return replace(layout, rows=rows)


def _explain(row: Row, column: int) -> str:
    """Return the argument that explains a cell, with a gap for what only the caller can know."""
    return f"words={{{str(row.at(column))[:40]!r}: ...}}"


def _shown_mark(cells: list[Cell]) -> set[str]:
    """Return the decimal mark of the first number that can be read only one way, if any."""
    readings = (set(scan(cell).values) for cell in cells)
    return next((marks for marks in readings if len(marks) == 1), set())


def _decimal_marks(layout: Layout, cells: list[Cell], other_cells: list[Cell]) -> set[str]:
    """Return the decimal marks that the times may have, given the loads, or the reverse."""
    if layout.request.decimal:
        return {layout.request.decimal}
    if own := _shown_mark(cells):
        return own
    # 1.200 is taken at its word where all else speaks for a point; 1,200 never is.
    elsewhere = _shown_mark(other_cells) | ({"."} if layout.table.separator == "," else set())
    has_comma = any("," in str(cell) for cell in cells if scan(cell).values)
    return {"."} if elsewhere == {"."} and not has_comma else {".", ","}


def _number(row: Row, column: int, marks: set[str]) -> Decimal:
    """Return the cell's one value under the decimal marks that are possible."""
    found = scan(row.at(column)).values
    values = sorted({found[mark] for mark in found.keys() & marks})
    cure = "Name the decimal mark, with decimal='.' or decimal=','."
    if len(values) > 1:
        choice = " or ".join(f"{float(value):g}" for value in values)
        raise row.fault(column, f"which is ambiguous: {choice}? {cure}")
    if not values:
        raise row.fault(column, f"which does not fit the decimal mark in use. {cure}")
    return values[0]


def _time(row: Row, column: int, marks: set[str]) -> float:
    entry = scan(row.at(column))
    if entry.meanings & _SIDES:
        raise row.fault(column, "but a time cannot be a limit. Write the day.")
    if not entry.values or entry.meanings - {*TIME_UNITS, "punctuation"}:
        cure = f"Check time=, give a date its year, or give its day in {_explain(row, column)}."
        raise row.fault(column, f"which is unreadable as a time. {cure}")
    return float(_number(row, column, marks))


def _side(row: Row, column: int, flags: dict[str, int]) -> str | None:
    """Return the side of a limit on which the load's cell or its flags put it, if they do."""
    sides = set(scan(row.at(column)).meanings & _SIDES)
    for name, flag in flags.items():
        word, entry = meaning(row.at(flag)), scan(row.at(flag))
        if word == "yes":
            sides = sides or {"below" if name == "censored" else "above"}
        elif word == "above":
            sides.add("above")
        elif not entry.values and "unknown" not in entry.meanings:
            sides |= entry.meanings & _SIDES
        elif word not in ("no", "missing"):
            cure = (
                f"Say what it means in {_explain(row, flag)}: '=' for a measured load, "
                "'<' for one below a limit, or '>' for one above."
            )
            raise row.fault(flag, f"which is neither a flag (1, 0) nor a sign (<, =, >). {cure}")
    if len(sides) > 1:
        raise row.fault(column, "but its flag says the opposite. Correct one, or check censored=.")
    return sides.pop() if sides else None


def _at_limit(written: Decimal, limit: float) -> bool:
    """Say whether the limit rounds to the number written, taken to have two digits or more."""
    last_digit = min(int(written.as_tuple().exponent), written.adjusted() - 1)
    return math.isclose(written, limit, abs_tol=10.0**last_digit / 2)


def _written(row: Row, column: int, marks: set[str], log10: bool) -> Decimal | None:
    """Return the number in a load's cell, or None if it gives none."""
    entry = scan(row.at(column))
    if meaning(row.at(column)) == "missing":
        return None
    if not entry.readable or entry.meanings & TIME_UNITS:
        cure = (
            f"Say what it means in {_explain(row, column)}: a number, '<' or '>' with the "
            "assay's limit after it, or 'NA' for no result."
        )
        raise row.fault(column, f"which is unreadable. {cure}")
    if not entry.values:
        return None
    if log10:  # 4,362 cannot be a logarithm in the thousands
        marks = {m for m in marks & entry.values.keys() if entry.values[m] <= _LARGEST_LOG} or marks
    written = _number(row, column, marks)
    if log10 and abs(written) > _LARGEST_LOG:
        raise row.fault(
            column, "which cannot be a log10. Use log10=False, or explain it in words=."
        )
    return written


def _load(
    row: Row, column: int, side: str | None, marks: set[str], request: Request
) -> tuple[float, str | None]:
    """Return a load, or the limit that stands for it, and its side of that limit."""
    written, limit = _written(row, column, marks, request.log10), request.limit
    if written is None:
        if side == "above":
            cure = f"Give it after a '>' in {_explain(row, column)}."
            raise row.fault(column, f"which needs the assay's upper limit. {cure}")
        if limit is None:
            raise row.fault(column, "which needs the assay's limit: give detection_limit.")
        return limit, "below"
    value = 10 ** float(written) if request.log10 else float(written)
    has_own_limit = value > 0 and (side == "above" or "below" in scan(row.at(column)).meanings)
    if limit is not None and not has_own_limit:
        at_limit = _at_limit(written, math.log10(limit) if request.log10 else limit)
        if at_limit or value == 0 or (side is None and 0 < value < limit):
            return limit, "below"
    if value <= 0:
        cure = "If 0 means undetectable, give detection_limit; for logarithms, log10=True; "
        raise row.fault(column, f"but a load must be positive. {cure}explain a code in words=.")
    return value, side


def _patient(row: Row, column: int) -> str:
    if row.at(column) == "" or meaning(row.at(column)) == "summary":
        cure = "Fill in the name, or list the patients in where=."
        raise row.fault(column, f"which names no patient. {cure}")
    return str(row.at(column))


def _entries(layout: Layout, rows: list[Row]) -> Iterator[tuple[Row, int, str | None]]:
    """Yield the row, the column and the side of each load that is given and has a time."""
    time, loads, flags = layout.time, layout.loads, layout.flags
    for row in rows:
        when = row.at(time)
        if meaning(when) == "missing":
            continue
        for column in loads:
            side = _side(row, column, flags)
            if side or meaning(row.at(column)) != "missing":
                yield row, column, side
            elif numeric(when) and not scan(when).values and not is_date(when):
                raise row.fault(time, "which is unreadable. Has this row another separator?")


def read_points(layout: Layout, rows: list[Row], stem: str) -> list[Point]:
    """Read the measurements in these rows. A series with no other name is called `stem`."""
    request, time, patient = layout.request, layout.time, layout.patient
    if not (entries := list(_entries(layout, rows))):
        raise ValueError("no row has both a time and a load. Check time= and load=.")
    rows = [row for row, _, _ in entries]
    time_cells = [row.at(time) for row in rows]
    load_cells = [row.at(column) for row, column, _ in entries]
    time_marks = _decimal_marks(layout, time_cells, load_cells)
    load_marks = _decimal_marks(layout, load_cells, time_cells)
    times: Iterable[Any]
    if any(map(is_date, time_cells)):
        times = read_dates(rows, time, request.date_order)
    else:
        times = (_time(row, time, time_marks) for row in rows)
    points = []
    for (row, column, side), when in zip(entries, times):
        name = stem if stem and not request.wide else str(layout.name(column))
        name = name if patient is None else _patient(row, patient)
        points.append(Point(row, name, when, *_load(row, column, side, load_marks, request)))
    return points


def _one_unit(rows: list[Row], columns: list[int], known: set[str]) -> str:
    """Return the unit that these cells state, if any. They must not state two."""
    first = ""
    for row, column in product(rows, columns):
        words = scan(row.at(column)).meanings & known
        unit = " ".join(sorted(words, key=lambda word: (word != "log", word)))
        # "log" alone, as under a header that gives the rest, agrees with any logarithm.
        if not (unit.startswith(first) or first.startswith(unit)):
            cure = "Convert them to one or, if a column gives the unit, choose with where=."
            raise row.fault(column, f"so the units are mixed: {first} and {unit}. {cure}")
        first = max(first, unit, key=len)
    return first


def read_units(layout: Layout, points: list[Point]) -> tuple[str, str]:
    """Return the units that the rows give to the times and to the loads; "" where none do."""
    rows, columns = [layout.units, *(point.row for point in points)], layout.unused("unit")
    of_time = _one_unit(rows, [layout.time, *columns], TIME_UNITS)
    of_load = _one_unit(rows, layout.loads + columns, LOAD_UNITS | {"log"})
    if "log" in of_load and not layout.request.log10:
        raise ValueError(f"the unit of the loads is given as {of_load!r}. Give log10=True.")
    _one_unit([layout.header, *rows], layout.loads + columns, LOAD_UNITS)  # headers must agree too
    return of_time, of_load
