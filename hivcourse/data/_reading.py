"""Series of viral load from a file: bytes to cells, to columns, to values, to series."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from hivcourse.data._doubts import doubts
from hivcourse.data._layout import find, observations, select
from hivcourse.data._request import Request
from hivcourse.data._series import ViralLoad
from hivcourse.data._tables import frame_table, read_tables
from hivcourse.data._values import Point, grouped, read_points, read_units, translate
from hivlib import _checks


def _series(points: list[Point]) -> ViralLoad:
    _, _, times, loads, sides = zip(*sorted(points, key=lambda point: point.time))
    if isinstance(times[0], timedelta):
        times = tuple((date - times[0]) / timedelta(days=1) for date in times)
    side = np.array(sides, dtype=object)
    return ViralLoad(np.array(times), np.array(loads), side == "below", side == "above")


def read_viral_load(
    path: str | os.PathLike[str] | Any,
    time: str | int = "day",
    load: str | int | Sequence[str | int] = "load",
    patient: str | int | None = None,
    log10: bool = False,
    detection_limit: float | None = None,
    *,
    censored: str | int | None = None,
    above: str | int | None = None,
    where: Mapping[str | int, Any] | None = None,
    words: Mapping[Any, Any] | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> dict[str, ViralLoad]:
    """Read viral loads from a text file, an xlsx workbook or a pandas DataFrame.

    The separator, the encoding and the start of the table are found from the file. A warning
    names any row with no time or no load, and any unused column that may change the meaning.
    Rows that a column MDV or EVID marks as doses or other events are not measurements.

    Parameters
    ----------
    path : the file, of at most 5 MB, or a DataFrame
    time, load, patient : each a header, in any letter case, or a position counted from 0.
        Without `patient`, a column headed "patient" is used if there is one. Dates become days
        from each patient's first measurement. A list for `load` names a column for each patient.
    log10 : whether the file holds log10 of the load
    detection_limit : the assay's limit, as a load even with `log10`. It is needed for
        "undetectable", and censors plain numbers below it, or at it to the digits written.
        A cell such as "<50" has its own.
    censored : a column of flags (1/0, true/false, yes/no) or signs (<, =, >, blank).
        The load of a marked row is its limit.
    above : a column of flags for loads above the assay's range
    where : the value, or list of values, that a row must have, as in {"sample": "plasma"}
    words : what your own codes stand for, as in {"ND": "<50", -99: "NA", "baseline": 0}
    date_order : "dmy", "mdy" or "ymd", for dates such as 01/02/2021 that do not show it
    decimal : "." or ",", for a file whose numbers, such as 1,200, do not show their decimal mark
    sheet : the name of a sheet, if several have these columns
    encoding : for text that is neither Unicode nor Windows-1252, such as "cp1251"

    Returns
    -------
    dict
        A `ViralLoad` for each patient, by the name as written. A series with no name takes the
        file's stem or, from a DataFrame, the header of its loads.

    Raises
    ------
    ValueError
        If the file is ambiguous or a value unreadable. It names the row, the cause and the cure.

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
    # Whoever has a DataFrame has imported pandas, so it need not be imported here.
    is_frame = isinstance(path, getattr(sys.modules.get("pandas"), "DataFrame", ()))
    if not is_frame and not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be a file's name or a DataFrame, not a {type(path).__name__}.")
    if detection_limit is not None:
        detection_limit = _checks.positive("detection_limit", detection_limit)
    flags = {"censored": censored, "above": above}
    loads: Any = load
    wide = np.iterable(load) and not isinstance(load, str | bytes)
    request = Request(
        time=time,
        loads=list(loads) if wide else [loads],
        wide=wide,
        patient=patient,
        flags={name: column for name, column in flags.items() if column is not None},
        where={} if where is None else where,
        words={} if words is None else words,
        log10=log10,
        limit=detection_limit,
        decimal=decimal,
        date_order=date_order,
    )
    file = None if is_frame else Path(path).expanduser()
    source = file.name if file else "the DataFrame, whose header counts as row 1"
    try:
        tables = read_tables(file, encoding) if file else [frame_table(path)]
        layout = translate(select(find(tables, request, sheet)))
        points = read_points(layout, observations(layout), file.stem if file else "")
        units = read_units(layout, points)
    except ValueError as error:
        raise ValueError(f"In {source}: {error}") from None
    for message in doubts(layout, points, units):
        warnings.warn(f"In {source}: {message}", stacklevel=2)
    patients = grouped(points, lambda point: point.patient)
    return {name: _series(own) for name, own in patients.items()}
