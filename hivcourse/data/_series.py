"""One patient's measurements, and the checks that both fits make of them."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hivlib import _checks
from hivlib._checks import Array

Flags = NDArray[np.bool_]

MAX_POINTS = 10_000


@dataclass(frozen=True, eq=False)
class ViralLoad:
    """One patient's measurements, in order of time.

    Attributes
    ----------
    t : the times
    v : the loads, never logarithms. A censored point holds its limit.
    censored : True where all that is known is that the load was below `v`
    above : True where all that is known is that it was above `v`; nowhere, by default
    """

    t: Array
    v: Array
    censored: Flags
    above: Flags = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if self.above is None:
            object.__setattr__(self, "above", np.zeros(np.shape(self.t), dtype=bool))


def checked(
    t: ArrayLike, v: ArrayLike, censored: ArrayLike | None, above: ArrayLike | None
) -> ViralLoad:
    """Return measurements that can be fitted, as new arrays in order of time."""
    t = _checks.numbers("t", t, MAX_POINTS)
    columns = []
    for name, given in (("v", v), ("censored", censored), ("above", above)):
        unmarked = given is None and name != "v"
        values = np.zeros(len(t)) if unmarked else _checks.numbers(name, given, MAX_POINTS)
        if len(values) != len(t):
            raise ValueError(f"{name} has {len(values)} entries but t has {len(t)}. Match them.")
        if name != "v" and not np.isin(values, (0, 1)).all():
            raise ValueError(f"{name} must be True or False for each point, not positions.")
        columns.append(values)
    v, censored, above = columns
    if v[i := v.argmin()] <= 0:
        raise ValueError(
            f"v[{i}] = {v[i]:g} is not positive. Give loads, not logarithms; for an undetectable "
            "load, give the detection limit and mark it in censored."
        )
    if (both := np.flatnonzero(censored * above)).size:
        raise ValueError(f"v[{both[0]}] is marked in censored, which means below, and in above.")
    order = np.argsort(t, kind="stable")
    return ViralLoad(t[order], v[order], censored[order] == 1, above[order] == 1)


def pool(patients: Iterable[ViralLoad]) -> ViralLoad:
    """Return the measurements of all these patients as one series."""
    return checked(*map(np.concatenate, zip(*(vars(one).values() for one in patients))))


def sides(series: ViralLoad) -> NDArray[np.int_]:
    """Return 1 for each load below its limit, -1 for each above, and 0 for each measured."""
    return series.censored.astype(int) - series.above
