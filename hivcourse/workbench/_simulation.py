"""Simulation to a relative accuracy, so that a state of 1e-40 is as right as one of 1e6."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hivcourse.workbench._equations import Equations
from hivcourse.workbench._treatments import Stretch, stretches
from hivlib import _checks
from hivlib._checks import Array
from hivlib._numerics import IntegrationError, lsoda

_INTERVALS = 500  # between reported days, at least: enough for a smooth curve
_RELATIVE = 1e-11  # a trough or a long oscillation can magnify a step's error a millionfold
# The first absolute tolerance is in effect none. LSODA cannot meet it where a corner in the
# equations starts to feed an empty state, and the others are then tried.
_ABSOLUTE = (1e-250, 1e-30, 1e-12)
_MARGIN = 1e6  # a state is accurate while it is this many times the absolute tolerance
_SCORE_TOLERANCE = 1e-12  # absolute, since J starts at zero and may pass through it
_FIRST_CHANGE = 1e-6  # of any state, as a fraction, on the first step; LSODA's guess can overflow
_SHORTEST_STEP = 1e-200
_MAX_STEPS = 20_000  # between two days on the grid


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The course of a model. ``run["V"]`` is the state or control of that name, on the days `t`.

    Attributes
    ----------
    t : the days
    states, controls : a row for each, in the model's order
    """

    t: Array
    states: Array
    controls: Array
    _names: tuple[str, ...]
    _treatment: Any  # so that this run, given as a treatment, repeats jumps that its points blur

    def __getitem__(self, name: str) -> Array:
        _checks.choice("state or control", name, self._names)
        return [*self.states, *self.controls][self._names.index(name)]

    @property
    def final(self) -> dict[str, float]:
        """The state on the last day. ``model.replace(**run.final)`` starts from it."""
        return dict(zip(self._names, self.states[:, -1].tolist()))

    def __repr__(self) -> str:
        return f"<Run: days {self.t[0]:g} to {self.t[-1]:g}>"


def even_days(t_final: float) -> Array:
    return np.linspace(0, t_final, max(_INTERVALS, int(np.ceil(t_final))) + 1)


def integrate(
    model: Equations,
    days: Array,
    treatment: Any,
    resolution: float,
    reward: Callable[..., Any] | None = None,
) -> tuple[Run, float]:
    """Return the run on these days, and the integral of any reward."""
    parts = stretches(model, treatment, days[-1], _checks.positive("resolution", resolution))
    starts = [part.start for part in parts]
    grid = np.unique([*days, *even_days(days[-1]), *starts])  # faults between `days` are seen too
    count = len(model.states)
    path = np.zeros((len(grid), count + (reward is not None)))
    path[0, :count] = list(model.initial.values())
    floor = 0.0
    edges = [*np.searchsorted(grid, starts), len(grid) - 1]
    for part, first, last in zip(parts, edges, edges[1:]):
        if last > first:
            inside = slice(first, last + 1)
            path[inside], tolerance = _cross(model, part, path[first], grid[inside], reward)
            floor = max(floor, _MARGIN * tolerance)
    states = _checked(model, grid, path[:, :count].T, floor)[:, np.searchsorted(grid, days)]
    current = np.searchsorted(starts, days, side="right") - 1
    controls = np.array([parts[i].dose(day) for i, day in zip(current, days.tolist())]).T
    treatment = model.doses(None) if treatment is None else treatment
    kept = getattr(treatment, "_treatment", None)
    run = Run(
        days, states, controls, model.states + model.controls, treatment if kept is None else kept
    )
    return run, 0.0 if reward is None else float(path[-1, -1])


def _cross(
    model: Equations, part: Stretch, start: Array, days: Array, reward: Callable[..., Any] | None
) -> tuple[Array, float]:
    """Integrate one stretch. Return a row for each day, and the absolute tolerance that was met."""
    count = len(model.states)

    def slope(unknowns: Array, t: float) -> Any:
        state = np.maximum(unknowns[:count], 0)  # a trial step may dip below zero
        doses = part.dose(part.start + t)
        slopes = model(state, doses)
        return slopes if reward is None else [*slopes, reward(model.named(state), doses)]

    # The clock starts afresh, since a tiny first step would be lost when added to a late day.
    corners = part.corners[(days[0] < part.corners) & (part.corners < days[-1])]
    landings = np.append(corners, days[-1]) - part.start
    clock = np.union1d(days - part.start, landings)
    options = {"tcrit": landings, "hmax": min(part.longest_step, clock[-1]), "mxstep": _MAX_STEPS}
    with np.errstate(all="ignore"):
        for tolerance in _ABSOLUTE:
            atol = np.where(np.arange(len(start)) < count, tolerance, _SCORE_TOLERANCE)
            quickest = np.min((abs(start) + atol) / np.abs(slope(start, 0.0)))
            h0 = np.clip(_FIRST_CHANGE * quickest, _SHORTEST_STEP, _FIRST_CHANGE * clock[1])
            try:
                path, _ = lsoda(slope, start, clock, rtol=_RELATIVE, atol=atol, h0=h0, **options)
            except IntegrationError:
                continue
            return path[np.searchsorted(clock, days - part.start)], tolerance
    raise RuntimeError(
        f"The integration failed between days {days[0]:g} and {days[-1]:g}. A state may be growing "
        "without bound (check the signs), or a term may divide by zero or take its logarithm."
    )


def _checked(model: Equations, days: Array, states: Array, floor: float) -> Array:
    """Refuse a state that goes negative, and warn of one that falls too low to be followed."""
    if (negative := states < -floor).any():
        day, i = np.argwhere(negative.T)[0]
        name = model.states[i]
        raise ValueError(
            f"{name} is negative by day {days[day]:.3g}. Whatever removes {name} must stop when "
            f"{name} is zero, so check each loss and each sign in its equation."
        )
    present = states > floor
    lost = (present[:, :-1] & ~present[:, 1:]).any(axis=1)
    if lost.any():
        warnings.warn(
            f"{', '.join(np.compress(lost, model.states))} fell below {floor:.0e}, which is too "
            "small to follow. Read that as zero, and do not trust any later return.",
            RuntimeWarning,
            stacklevel=4,
        )
    return np.maximum(states, 0)
