"""Warnings of whatever was read as asked, but may not be what was meant."""

import re
import reprlib
import unicodedata
from collections.abc import Iterable, Iterator
from datetime import timedelta
from itertools import pairwise
from statistics import median, median_low

from hivcourse.data._cells import LOAD_UNITS, meaning, numeric, plain, role, scan
from hivcourse.data._dates import is_date
from hivcourse.data._layout import Layout, joins, observations
from hivcourse.data._tables import Cell, Row
from hivcourse.data._values import Point, grouped

_LISTED = 50  # rows that a warning names
_LOG_LIKE = 10  # a log10 of a load is below this; few loads are
_FEW = 2  # so few rows show no pattern
_LOG_LIMIT = 5  # a detection limit below this is more likely a logarithm
_FLOOR_LIKE = 3  # the lowest of noisy loads seldom comes up so many times by chance
_LEAP = 3  # a rise by this factor is more than the noise of an assay usually gives
_DATE_LIKE = 20_000  # 55 years: no study's first day, but a spreadsheet's count of days since 1900


def _listing(rows: list[Row], why: str, cure: str) -> Iterator[str]:
    if rows:
        numbers = ", ".join(str(row.number) for row in rows[:_LISTED])
        more = " and later ones" if len(rows) > _LISTED else ""
        yield f"left out {len(rows)} row(s) {why}: row {numbers}{more}. {cure}"


def _left_out(layout: Layout, points: list[Point]) -> Iterator[str]:
    # Where no name marks the header, any row that fills both columns could have been data.
    suspect = numeric if isinstance(layout.request.time, str) else bool
    columns = layout.time, layout.loads[0]
    titles = [row for row in layout.titles if all(suspect(row.at(c)) for c in columns)]
    yield from _listing(titles, "above the header", "Move any measurement below it.")
    used, observed = {point.row.number for point in points}, observations(layout)
    gaps = [row for row in observed if row.number not in used]
    cure = "If an empty load means undetectable, give words={'': 'undetectable'}."
    if isinstance(points[0].time, timedelta):
        cure += " Day 0 is the date of each patient's first load that remains."
    yield from _listing(gaps, "with no time or no load", cure)
    kept = {row.number for row in observed}
    flags = layout.flags.values()
    events = [row for row in layout.rows if row.number not in kept]
    censored = [row for row in events if any(meaning(row.at(c)) == "yes" for c in flags)]
    cure = "To keep them, name MDV and choose the rows yourself, as in where={'MDV': [0, 1]}."
    yield from _listing(censored, "flagged as censored but marked as no measurement", cure)
    if layout.request.wide:
        names = {str(layout.name(column)) for column in layout.loads}
        if empty := sorted(names - {point.patient for point in points}):
            yield f"the columns {reprlib.repr(empty)} hold no load. Check load=."


def _may_censor(cell: Cell, is_flag: bool, point: Point, limit: float | None) -> bool:
    """Say whether a cell of an unused column tells of a limit that its row was not given."""
    entry = scan(cell)
    if not is_flag:  # it may still hold a bare sign, or a word such as "TND"
        return entry.readable and not entry.values and not point.side
    if entry.values and meaning(cell) is None:  # a column of limits
        limits = [float(value) for value in entry.values.values()]
        return (point.load if point.side else limit) not in limits
    says_measured = meaning(cell) in ("no", "missing") or entry.meanings == {"filler"}
    return not says_measured and not point.side


def _marks_lowest(points: list[Point], column: int) -> bool:
    """Say whether the column has one code for the lowest load, and another for all the rest."""
    floor = min(point.load for point in points)
    lowest = [plain(point.row.at(column)) for point in points if point.load == floor]
    rest = {plain(point.row.at(column)) for point in points if point.load > floor}
    codes = rest.union(lowest)
    # A code that is used once may be any remark, unless it is plainly a flag.
    is_flag = len(lowest) > 1 or set(map(meaning, codes)) == {"yes", "no"}
    return is_flag and len(set(lowest)) == len(rest) == 1 < len(codes) and len(points) > _FEW


def _unused_censoring(layout: Layout, points: list[Point]) -> Iterator[str]:
    limit, lowest = layout.request.limit, min(points, key=lambda point: point.load)
    for column in layout.unused():
        name, is_flag = layout.name(column), role(layout.header.at(column)) == "censoring"
        suspects = [p.row for p in points if _may_censor(p.row.at(column), is_flag, p, limit)]
        if not lowest.side and _marks_lowest(points, column):
            suspects.append(lowest.row)
        if suspects:
            row = suspects[0]
            yield (
                f"the column {name!r} was not used, but may mark censored loads: row {row.number} "
                f"has {reprlib.repr(row.at(column))}. For flags or signs give censored={name!r} "
                "(or above=, for an upper limit); for a limit, detection_limit, with where= if it "
                "varies."
            )


def _breaks(groups: Iterable[list[Point]]) -> tuple[int, int]:
    """Count two signs that series are mixed: a row no later than the last, and a leap in load."""
    restarts = leaps = 0
    for series in groups:
        restarts += sum(b.time <= a.time for a, b in pairwise(series))
        in_time = sorted(series, key=lambda point: point.time)
        leaps += sum(b.load > _LEAP * a.load for a, b in pairwise(in_time))
    return restarts, leaps


def _divides(points: list[Point], column: int) -> bool:
    """Say whether splitting the patients by this column mends most breaks of either kind."""
    parts = grouped(points, lambda point: (point.patient, plain(point.row.at(column)))).values()
    if median_low(map(len, parts)) == 1:  # single points have no breaks, but are no series
        return False
    patients = grouped(points, lambda point: point.patient).values()
    return any(after < before / 2 for after, before in zip(_breaks(parts), _breaks(patients)))


def _unused_groups(layout: Layout, points: list[Point]) -> Iterator[str]:
    """Name each column that may divide the rows into patients, kinds of sample or units."""
    for column in layout.unused():
        name, kind = layout.name(column), role(layout.header.at(column))
        values = list(dict.fromkeys(plain(point.row.at(column)) for point in points))
        if len(values) == 1:
            continue
        found = f"the column {name!r} was not used, and holds {reprlib.repr(values)}."
        labels = len(values) == len(points) > _FEW  # a label for each tube divides nothing
        samples = (kind == "sample" and not labels) or "specimen" in map(meaning, values)
        words = set().union(*(scan(value).meanings for value in values))
        units = len(words & LOAD_UNITS) > 1 or (kind == "unit" and "unknown" in words)
        if kind == "patient" and layout.patient is None:
            yield f"{found} If these are several patients, give patient={name!r}."
        elif samples or units:
            yield f"{found} If these must not be mixed, choose with where={{{name!r}: ...}}."
        elif _divides(points, column):
            yield f"{found} Each seems to have its own series. Name it in patient= or in where=."
    if layout.patient is None and len({(p.patient, p.time) for p in points}) < len(points):
        yield "some times repeat. If there are several patients, name their column with patient=."


def _folded(name: str) -> str:
    """Return a name without its case, its spaces and any stray mark at either end."""
    return re.sub(r"\s|^\W+|\W$|\.0$", "", unicodedata.normalize("NFKC", name).casefold())


def _names(layout: Layout, points: list[Point]) -> Iterator[str]:
    names = dict.fromkeys(point.patient for point in points)
    if alike := [group for group in grouped(names, _folded).values() if len(group) > 1]:
        yield f"names that look alike are kept apart: {reprlib.repr(alike)}. Spell each one way."
    guessed = layout.table.guessed_encoding and layout.patient is not None
    if guessed and not "".join(names).isascii():
        yield "it is not UTF-8, so names were read as Windows-1252. If wrongly, give encoding=."


def _date_like(time: float | timedelta) -> bool:
    """Say whether a number could be a spreadsheet's date, or a day and a month, as 22.02 could."""
    return isinstance(time, float) and (time > _DATE_LIKE or is_date(f"{time:.2f}.2000"))


def _numbers(layout: Layout, points: list[Point]) -> Iterator[str]:
    request, load, rows = layout.request, layout.loads[-1], [point.row for point in points]
    beside = [row for row in rows if numeric(row.at(load + 1))]
    sparse = layout.table.separator == "," and 0 < len(beside) < len(rows) / 2
    if sparse and all(joins(row, load, r"\d{1,3},\d{3}") for row in beside):
        yield f"a load such as 1,200 may have been split in two, first in row {beside[0].number}."
    headed_log = re.search(r"(?i)(?<![a-z])(log|lg|ln)", str(layout.header.at(load)))
    written = [min(values.values()) for row in rows if (values := scan(row.at(load)).values)]
    small = len(rows) > _FEW and written and max(written) < _LOG_LIKE
    if not request.log10 and (headed_log or small):
        yield "the loads look like logarithms. If they are log10, give log10=True."
    if request.log10 and request.limit is not None and request.limit < _LOG_LIMIT:
        yield f"detection_limit = {request.limit:g} was taken as a load, not as its logarithm."
    if all(_date_like(point.time) for point in points):
        yield "the times look like dates saved as numbers. If so, write them as in 2021-02-22."


def _limits(layout: Layout, points: list[Point]) -> Iterator[str]:
    request = layout.request
    below = [point.load for point in points if point.side == "below"]
    measured = [point.load for point in points if point.side is None]
    floor = min(measured, default=0)
    unaware = request.limit is None and not below
    if unaware and measured.count(floor) >= _FLOOR_LIKE:
        yield f"the lowest load, {floor:g}, recurs. If it stands for a limit, give detection_limit."
    if "censored" in request.flags and below and measured and median(below) > max(measured):
        yield (
            f"the column {request.flags['censored']!r} censors the highest loads. If it marks "
            "those that were detected, say so in words=, with '=' for the mark of a measured load "
            "and '<' for that of a load below the limit."
        )


def doubts(layout: Layout, points: list[Point], units: tuple[str, str]) -> Iterator[str]:
    """Word every doubt. `units` are those that the rows give to the times and the loads."""
    for source in (_left_out, _unused_censoring, _unused_groups, _names, _numbers, _limits):
        yield from source(layout, points)
    for unit in units:
        if unit not in ("", "days", "copies/ml", "log", "log copies/ml"):
            yield f"the unit is given as {unit}. The values were kept in it, not converted."
