"""Series of viral load from a file."""

import os
import re
import reprlib
import unicodedata
import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hivlib import _checks
from hivlib._checks import Array
from hivlib.data import _cells
from hivlib.data._layout import Layout, find
from hivlib.data._tables import Row, read_tables

_LARGEST_LOG = 15  # no blood holds 1e15 copies/ml
_SPLIT = re.compile(r"\d{1,3},\d{3}")
_PERSON = re.compile(r"(?i)patient|subject|participant|person|^(pat|p|subj)?[ _.]?id$|^name$")


@dataclass(frozen=True, eq=False)
class ViralLoad:
    """One patient's measurements, in order of time.

    Attributes
    ----------
    t : the times
    v : the loads, never logarithms. A censored point holds its detection limit.
    censored : True where all that is known is that the load was below `v`
    """

    t: Array
    v: Array
    censored: NDArray[np.bool_]


def _complete(row: Row, time: int, load: int) -> bool:
    gap = _cells.missing(row.at(time)) or _cells.missing(row.at(load))
    if gap and _cells.numeric(row.at(time)) and not _cells.readings(row.at(time)):
        _cells.number(row, time, set())  # refuses it: a row with another separator, perhaps
    return not gap


def _possible_marks(layout: Layout, decimal: str | None) -> list[set[str]]:
    """Return the decimal marks that the times may have, and those that the loads may have."""
    if decimal:
        return [{decimal}, {decimal}]
    shown = [_cells.first_mark(layout.rows, column) for column in layout.columns[:2]]
    # 1.200 is taken at its word where all else speaks for a point; 1,200 never is.
    point = set.union(*shown, {"."} if layout.table.separator == "," else set()) == {"."}
    commas = [any("," in str(row.at(c)) for row in layout.rows) for c in layout.columns[:2]]
    return [own or ({"."} if point and not c else {".", ","}) for own, c in zip(shown, commas)]


def _load(
    row: Row, column: int, marks: set[str], log10: bool, limit: float | None
) -> tuple[float, bool]:
    text = str(row.at(column))
    if _cells.UNDETECTABLE.fullmatch(text):
        if limit is None:
            raise _cells.fault(row, column, "which needs the assay's limit: give detection_limit.")
        return limit, True
    if log10:  # 4,362 cannot be a logarithm in the thousands
        found = _cells.readings(row.at(column))
        marks = {mark for mark in marks & found.keys() if found[mark] <= _LARGEST_LOG} or marks
    value = _cells.number(row, column, marks)
    if log10 and abs(value) > _LARGEST_LOG:
        raise _cells.fault(row, column, "which cannot be a log10. Use log10=False, or mend it.")
    value, below = 10**value if log10 else value, bool(_cells.BELOW.match(text))
    if limit is not None and not below and 0 <= value < limit:
        return limit, True
    if value <= 0:
        cure = "If 0 means undetectable, give detection_limit; for logarithms, log10=True."
        raise _cells.fault(row, column, f"but a load must be positive. {cure}")
    return value, below


def _series(
    layout: Layout, stem: str, log10: bool, limit: float | None, decimal: str | None
) -> dict[str, ViralLoad]:
    time, load, *patient = layout.columns
    time_marks, load_marks = _possible_marks(layout, decimal)
    points = defaultdict(list)
    for row in layout.rows:
        if _cells.BELOW.match(str(row.at(time))):
            raise _cells.fault(row, time, "but a time cannot be a limit. Give the day.")
        day = _cells.number(row, time, time_marks)
        name = str(row.at(patient[0])) if patient else stem
        if patient and re.fullmatch(r"|totals?|sum|mean|average|median", name, re.I):
            raise _cells.fault(row, patient[0], "which names no patient. Fill it in, or delete it.")
        points[name].append((day, *_load(row, load, load_marks, log10, limit)))
    if not points:
        raise ValueError("no row has both a time and a load. Check the columns that were chosen.")
    return {
        name: ViralLoad(*map(np.array, zip(*sorted(series, key=lambda point: point[0]))))
        for name, series in points.items()
    }


def _doubts(
    layout: Layout, result: dict[str, ViralLoad], log10: bool, limit: float | None
) -> Iterator[str]:
    """Word whatever was read as asked but may not be what was meant."""
    _, load, *patient = layout.columns
    cure = "If there are several patients, name their column with patient=."
    if not patient and any(len(set(series.t)) < len(series.t) for series in result.values()):
        yield f"some times repeat. {cure}"
    elif not patient and layout.header:
        for column, name in enumerate(layout.header.cells):
            varies = column not in layout.columns and len({r.at(column) for r in layout.rows}) > 1
            if varies and _PERSON.search(str(name)):
                yield f"the column {reprlib.repr(name)} was not used. {cure}"
    beside = [row for row in layout.rows if _cells.numeric(row.at(load + 1))]
    sparse = layout.table.separator == "," and 0 < 2 * len(beside) < len(layout.rows)
    if sparse and all(_SPLIT.fullmatch(f"{r.at(load)},{r.at(load + 1)}") for r in beside):
        yield f"a load such as 1,200 may have been split in two, first in row {beside[0].number}."
    spellings = defaultdict(list)
    for name in result:
        plain = unicodedata.normalize("NFKC", name).casefold()
        spellings[re.sub(r"\s|^\W+|\W$|\.0$", "", plain)].append(name)
    if alike := [names for names in spellings.values() if names[1:]]:
        yield f"names that look alike are kept apart: {reprlib.repr(alike)}. Spell each one way."
    if patient and layout.table.guessed_encoding and not "".join(result).isascii():
        yield "it is not UTF-8, so names were read as Windows-1252. If wrongly, give encoding=."
    headed_log = layout.header and re.search(r"(?i)(?<![a-z])log", str(layout.header.at(load)))
    small = (min(_cells.readings(row.at(load)).values(), default=0) < 10 for row in layout.rows)
    if not log10 and (headed_log or (len(layout.rows) > 2 and all(small))):
        yield "the loads look like logarithms. If they are log10, give log10=True."
    if log10 and limit is not None and limit < 5:
        yield f"detection_limit = {limit:g} was taken as a load, not as its logarithm."


def read_viral_load(
    path: str | os.PathLike[str],
    time: str | int = "day",
    load: str | int = "load",
    patient: str | int | None = None,
    log10: bool = False,
    detection_limit: float | None = None,
    *,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> dict[str, ViralLoad]:
    """Read a table with one measurement a row, from a text file or an xlsx workbook.

    The separator, the encoding and the start of the table are found from the file. A row with
    no time or no load is left out, with a warning that names it.

    Parameters
    ----------
    path : the file, of at most 5 MB
    time, load, patient : each a header, in any letter case, or a position counted from 0.
        Without `patient`, a column headed "patient" is used if there is one.
    log10 : whether the file holds log10 of the load
    detection_limit : the assay's limit, as a load even with `log10`. It is needed for
        "undetectable", and censors plain numbers below it. A cell such as "<50" has its own.
    decimal : "." or ",", for a file whose numbers, such as 1,200, do not show their decimal mark
    sheet : the name of a sheet, if several have these columns
    encoding : for text that is neither Unicode nor Windows-1252, such as "cp1251"

    Returns
    -------
    dict
        A `ViralLoad` for each patient, by the name as written, or else by the file's stem.

    Raises
    ------
    ValueError
        If the file is ambiguous or a value unreadable. It names the row and the cause.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "clinic.csv")
    ...     _ = path.write_text("Day;Load\\n0;52000\\n3,5;9100\\n56;<50\\n")
    ...     series = read_viral_load(path)["clinic"]
    >>> series.t.tolist(), series.v.tolist(), series.censored.tolist()
    ([0.0, 3.5, 56.0], [52000.0, 9100.0, 50.0], [False, False, True])
    """
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's name, not a {type(path).__name__}.")
    wanted = {"time": time, "load": load} | ({} if patient is None else {"patient": patient})
    for name, column in wanted.items():
        position = isinstance(column, int | np.integer) and not isinstance(column, bool)
        if not (int(column) >= 0 if position else isinstance(column, str) and column.strip()):
            raise ValueError(f"{name} = {column!r} is no column. Give a header, or 0, 1, 2, ...")
    if log10 not in (True, False):
        raise TypeError(f"log10 = {log10!r} must be True or False.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal = {decimal!r} is not a decimal mark. Use '.' or ','.")
    if (limit := detection_limit) is not None:
        limit = _checks.positive("detection_limit", limit)
    path = Path(path).expanduser()
    try:
        found = find(read_tables(path, encoding), list(wanted.values()), sheet)
        columns = found.columns[:2]
        layout = found._replace(rows=[row for row in found.rows if _complete(row, *columns)])
        result = _series(layout, path.stem, log10, limit, decimal)
    except ValueError as error:
        raise ValueError(f"In {path.name}: {error}") from None
    # Where no name marks the header, any row that fills both columns could have been data.
    suspect = _cells.numeric if isinstance(time, str) else bool
    above = {row.number for row in found.above if all(suspect(row.at(c)) for c in columns)}
    gaps = {row.number for row in found.rows} - {row.number for row in layout.rows}
    messages = [
        f"left out {len(rows)} row(s) {why}: row {', '.join(map(str, sorted(rows)[:50]))}"
        + (" and later ones." if len(rows) > 50 else ".")
        for rows, why in ((above, "above the header"), (gaps, "with no time or no load"))
        if rows
    ]
    for message in (*messages, *_doubts(layout, result, log10, limit)):
        warnings.warn(f"In {path.name}: {message}", stacklevel=2)
    return result
