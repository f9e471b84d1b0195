"""A treatment of any kind, split into pieces that an integrator can cross safely."""

import math
from array import array
from bisect import bisect_right
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hivlib import _checks
from hivlib._checks import Array
from hivlib._solving import sampling
from hivlib._solving.sampling import Pair
from hivlib.treatments import MAX_JUMPS, Schedule

Dose = Callable[[float], Pair]

_MAX_SAMPLES = 5_000_000  # of a function; they take about a minute to cross
_NOISY = 1 - 1e-5  # above this efficacy, 1 - u has fewer correct digits than the integrator needs
_STEEP = 1000  # a day; an efficacy that changes faster is as good as a jump
_ROUNDING = 1e-12  # by this fraction, a run may outlast its treatment


class Piece(NamedTuple):
    """A stretch of time with no jump in the treatment; it ends where the next one starts."""

    start: float
    dose: Pair | Dose
    corners: Array | None = None  # days on which the integrator must land
    longest_step: float = 20.0  # days; a straight climb from a trough invites too long a step
    perfect: tuple[bool, ...] = (False, False)  # which efficacies stay at exactly 1
    noisy: bool = False  # an efficacy is so near 1 that 1 - u has few correct digits


def checked_treatment(treatment: Any) -> Any:
    """Return a checked pair, a Schedule, a function, or a run that is known only by its points."""
    if getattr(treatment, "_treatment", None) is not None:
        return treatment._treatment
    if callable(treatment) or _has_points(treatment):
        return treatment
    return _checks.efficacies((0, 0) if treatment is None else treatment)


def split_at_jumps(treatment: Any, t_final: float, resolution: float) -> tuple[list[Piece], Dose]:
    """Return the pieces of any kind of treatment, and the treatment as a function of the day."""
    source = checked_treatment(treatment)
    if isinstance(source, Schedule):
        starts = sorted({0.0, *(day for day in source.starts if day < t_final)})
        return [Piece(day, source(day)) for day in starts], source
    if _has_points(source):
        t, u = _checked_points(source, t_final)
        line = _line_through(t, u)
        return _split_samples(t, u, Piece(0.0, line, corners=t), t_final), line
    if callable(source):
        dose = _checked_function(source)
        return _split_function(dose, t_final, resolution), dose
    return [Piece(0.0, source)], lambda day: source


def _has_points(treatment: Any) -> bool:
    return all(hasattr(treatment, name) for name in ("t", "u1", "u2"))


def _checked_points(run: Any, t_final: float) -> tuple[Array, Array]:
    """Return the days of an earlier run, and its efficacies as two rows."""
    t = _checks.days("treatment.t", run.t)
    u1 = _checks.numbers("treatment.u1", run.u1)
    u2 = _checks.numbers("treatment.u2", run.u2)
    if not len(t) == len(u1) == len(u2):
        raise ValueError(
            f"treatment has {len(t)} days, but {len(u1)} values of u1 and {len(u2)} of u2. "
            "Give both efficacies for each day."
        )
    _checks.efficacies((u1.min(), u2.min()))
    _checks.efficacies((u1.max(), u2.max()))
    if t[0] > 0 or t_final > t[-1] * (1 + _ROUNDING):
        raise ValueError(
            f"treatment covers days {t[0]:g} to {t[-1]:g}, but days 0 to {t_final:g} are asked "
            "for. Shorten the run, or give a function of t that says what happens on the rest."
        )
    return t, np.array([u1, u2])


def _line_through(t: Array, u: Array) -> Dose:
    """As np.interp, which is several times slower on one number."""
    days, first, second = t.data, u[0].data, u[1].data  # these yield plain floats

    def line(day: float) -> Pair:
        i = bisect_right(days, day)
        if i == len(days):
            return first[-1], second[-1]
        fraction = (day - days[i - 1]) / (days[i] - days[i - 1])
        u1 = first[i - 1] + fraction * (first[i] - first[i - 1])
        u2 = second[i - 1] + fraction * (second[i] - second[i - 1])
        return u1, u2

    return line


def _checked_function(function: Callable[[float], Any]) -> Dose:
    def dose(day: float) -> Pair:
        pair = function(day)
        try:
            return _checks.efficacies(pair, "treatment(t)")
        except (TypeError, ValueError) as error:
            raise type(error)(f"From treatment, on day {day:g}: {error}") from None

    return dose


def _split_samples(t: Array, u: Array, template: Piece, t_final: float) -> list[Piece]:
    """Start a copy of `template` wherever the intervals between samples change in kind."""
    before, after = u[:, :-1], u[:, 1:]
    perfect = (before == 1) & (after == 1)
    noisy = ((np.maximum(before, after) > _NOISY) & ~perfect).any(axis=0)
    steep = abs(after - before).max(axis=0) > _STEEP * np.diff(t)
    changes = np.diff([*perfect, noisy]).any(axis=0) | steep[:-1] | steep[1:]
    firsts = np.flatnonzero(np.append(True, changes) & (t[:-1] < t_final))
    return [
        template._replace(start=float(t[i]), perfect=tuple(perfect[:, i]), noisy=bool(noisy[i]))
        for i in firsts
    ]


def _split_function(dose: Dose, t_final: float, resolution: float) -> list[Piece]:
    """Split a user's function at its jumps, and put polynomials in its place between them."""
    t, u = _samples(dose, t_final, resolution)
    pieces = _split_samples(t, u, Piece(0.0, dose, longest_step=resolution), t_final)
    ends = [piece.start for piece in pieces[1:]] + [t_final]
    return [
        piece._replace(dose=_stand_in(dose, piece.start, end, resolution))
        for piece, end in zip(pieces, ends)
        if end > piece.start
    ]


def _stand_in(dose: Dose, start: float, end: float, resolution: float) -> Pair | Dose:
    last = math.nextafter(end, 0)  # the next piece owns the day of the jump
    return dose(start) if last == start else sampling.polynomials(dose, start, last, resolution)


def _samples(dose: Dose, t_final: float, resolution: float) -> tuple[Array, Array]:
    """Return days and two rows of efficacies: on an even grid, and on both sides of each jump."""
    if t_final / resolution > _MAX_SAMPLES:
        raise ValueError(
            f"A treatment function is sampled every {resolution:g} days, and the limit is "
            f"{_MAX_SAMPLES:,} samples. Raise resolution, shorten the run or use a Schedule."
        )
    grid = np.linspace(0, t_final, int(np.ceil(t_final / resolution)) + 1)
    left, before = 0.0, dose(0.0)
    samples = array("d", (left, *before))
    jumps = 0
    for right in map(float, grid[1:]):
        after = dose(right)
        while (day := sampling.find_jump(dose, left, right, before, after)) is not None:
            left, before = day, dose(day)
            samples.extend((day, *dose(math.nextafter(day, 0))))
            samples.extend((day, *before))
            jumps += 1
            if jumps > MAX_JUMPS:
                raise ValueError(f"treatment jumps more than the limit of {MAX_JUMPS:,} times.")
        left, before = right, after
        samples.extend((right, *after))
    table = np.reshape(samples, (-1, 3)).T
    return table[0], table[1:]
