"""What a cell says: a number, a limit, "undetectable" or nothing."""

import math
import re
import reprlib

from hivlib.data._tables import Cell, Row

BELOW = re.compile(r"(<=?|≤|＜)\s*")
UNDETECTABLE = re.compile(
    r"undetect(able|ed)|(target )?(not|non)[ -]?detect(able|ed)|tnd|bdl|blq|<\s*ll?o[dq]", re.I
)
_MISSING = {"", "na", "n/a", "#n/a", "nan"}
_UNIT = re.compile(r"(?<=\d)\s?(copies|cp|c)/ml$", re.I)
# For each decimal mark: a number that has it, and one whose thousands are grouped as well.
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+[{mark}]?|\d*[{mark}]\d+)(?:[eE][+-]?\d+)?"
        rf"|[1-9]\d?\d?([{other}\s'’])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d+)?)"
    )
    for mark, other in (".,", ",.")
}


def missing(cell: Cell) -> bool:
    return str(cell).casefold() in _MISSING


def numeric(cell: Cell) -> bool:
    """Say whether the cell was meant as a measurement, even one that cannot be read."""
    return bool(re.match(r"[<>≤≥＜=~+−\-.,\s]*\d", str(cell)) or UNDETECTABLE.fullmatch(str(cell)))


def readings(cell: Cell) -> dict[str, float]:
    """Return the cell's value under each decimal mark that makes sense of it."""
    if not isinstance(cell, str):
        return {".": cell, ",": cell}
    text = _UNIT.sub("", cell[below.end() :] if (below := BELOW.match(cell)) else cell)
    text = text.replace("−", "-")
    found = {
        mark: float(text.replace(match[1] or " ", "").replace(",", "."))
        for mark, pattern in _NUMBERS.items()
        if len(text) < 100 and (match := pattern.fullmatch(text))
    }
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def fault(row: Row, column: int, cause: str) -> ValueError:
    shown = reprlib.repr(row.at(column))
    return ValueError(f"row {row.number} has {shown} in column {column} (from 0), {cause}")


def first_mark(rows: list[Row], column: int) -> set[str]:
    """Return the decimal mark of the first number in the column that gives one away, if any."""
    return next((set(found) for row in rows if len(found := readings(row.at(column))) == 1), set())


def number(row: Row, column: int, possible: set[str]) -> float:
    """Return the cell's one value under the decimal marks that are possible."""
    found = readings(row.at(column))
    values = sorted({found[mark] for mark in found.keys() & possible})
    if len(values) == 1:
        return float(values[0])
    if values:
        cure = "Name the decimal mark, with decimal='.' or decimal=','."
        raise fault(row, column, f"which is ambiguous: {values[0]:g} or {values[1]:g}? {cure}")
    if found:
        raise fault(row, column, "which does not fit the decimal mark in use. Keep to one mark.")
    rule = "A time is a number, not a date; a load is a number, '<50' or 'undetectable'."
    raise fault(row, column, f"which is unreadable. {rule} Correct the cell, or delete the row.")
