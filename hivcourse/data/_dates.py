"""A column of dates as numbers of days."""

import re
from datetime import datetime, timedelta
from functools import lru_cache

from hivcourse.data._tables import Cell, Row

ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}

_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?P<date>(?:19|20)\d{6}|\d{1,2}[a-z]{3}\d{2,4}"
    r"|\w{1,9}(?:(?:[-/. ]|[.,] )\w{1,9}?){2})(?:\.0)?"
    r"(?:[t, :]+(?P<clock>\d{1,2}:\d\d.{0,20}))?"
)
# A year of four digits or a month in words shows the order. Other dates depend on the country.
_PLAIN = ("%Y%m%d", "%Y %m %d", "%Y %b %d", "%d %b %Y", "%d %b %y", "%b %d %Y", "%b %d %y")
_LOCAL = {"dmy": ("%d %m %Y", "%d %m %y"), "mdy": ("%m %d %Y", "%m %d %y"), "ymd": ("%y %m %d",)}
_CLOCKS = ("%H:%M", "%H:%M:%S", "%H:%M:%S.%f", "%I:%M%p", "%I:%M:%S%p")
_ZONED_CLOCKS = ("%H:%M%z", "%H:%M:%S%z", "%H:%M:%S.%f%z")


def _parse(text: str, formats: tuple[str, ...]) -> datetime | None:
    for form in formats:
        try:
            return datetime.strptime(text, form)
        except ValueError:
            continue
    return None


@lru_cache(maxsize=16384)
def _since_epoch(cell: Cell, order: str) -> timedelta | None:
    if not (match := _DATE.fullmatch(str(cell).lower())):
        return None
    fields = re.findall(r"\d+|(?<![a-z])[a-z]{3}", match["date"])  # "February" becomes "feb"
    date = _parse(" ".join(fields), _PLAIN + _LOCAL[order])
    hour = (match["clock"] or "0:00").replace(" ", "").replace("utc", "z")
    clock = _parse(hour.upper(), _CLOCKS + _ZONED_CLOCKS)
    if date is None or clock is None:
        return None
    local = datetime.combine(date, clock.time()) - datetime.min
    return local - (clock.utcoffset() or timedelta())


def is_date(cell: Cell) -> bool:
    return any(_since_epoch(cell, order) is not None for order in ORDERS)


def read_dates(rows: list[Row], column: int, order: str | None) -> list[timedelta]:
    """Return each row's date, as the time since a fixed one, in the one order that suits all."""
    orders = [order] if order else list(ORDERS)
    for row in rows:
        tried = " or ".join(map(repr, orders))
        orders = [order for order in orders if _since_epoch(row.at(column), order) is not None]
        if not orders:
            cure = "Write every time in the same way, and check date_order."
            raise row.fault(column, f"which is not a date in the column's order, {tried}. {cure}")
    cells = [row.at(column) for row in rows]
    readings = {o: [_since_epoch(cell, o) or timedelta() for cell in cells] for o in orders}
    # Few people write 21/02/22 with the year first. It counts only if it brings the dates closer.
    spans = {order: max(dates) - min(dates) for order, dates in readings.items()}
    orders = [order for order in orders if order != "ymd" or spans[order] == min(spans.values())]
    for i, row in enumerate(rows):
        if len({readings[order][i] for order in orders}) > 1:
            choices = " or ".join(f"date_order={order!r} ({ORDERS[order]})" for order in orders)
            raise row.fault(
                column, f"in which the day and the month are ambiguous. Give {choices}."
            )
    return readings[orders[0]]
