"""Problems with abs, minimum or maximum, each of which is |a| for some a.

Newton's method needs second derivatives, so at first every corner is rounded. Where a larger |a|
can only lower J, as in a cost of fuel, the optimum is apt to sit on the corner. Such a corner is
lifted: |a| becomes 2e - a, for a new control with e ≥ 0 and e ≥ a, which is exact and smooth. The
other corners are sharpened until the rounding no longer shows in J.
"""

from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np

from hivlib._checks import Array
from hivlib._numerics.climb import Climb, Optimiser
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.search import search
from hivlib._numerics.settings import Smoothing, Tolerance
from hivlib._numerics.starts import usual_starts
from hivlib._numerics.system import System, tabulate
from hivlib._numerics.trajectory import Trajectory
from hivlib._progress import Report


def exactly(trajectory: Trajectory, tolerance: float = Tolerance.accurate) -> Trajectory:
    """Follow the same control through the model as it was given."""
    system = trajectory.system.with_corners()
    return Trajectory(system, trajectory.mesh, trajectory.nodes[: len(system.low)], tolerance)


def _insides(trajectory: Trajectory) -> Array:
    points = trajectory.clock, trajectory.states, trajectory.controls
    return tabulate(trajectory.system.corners, *points)[0]


def _lifted_controls(here: Trajectory, units: Array) -> Array:
    """Return the given controls, and then the new control of each corner that has a unit."""
    given = here.controls[: len(here.system.problem.bounds)]
    lifted = units != 0
    return np.vstack([given, (_insides(here)[lifted] / units[lifted, None]).clip(min=0)])


def _costly(here: Trajectory, ranges: Array) -> Array:
    """Say of each corner whether a larger |a| would raise H, at any time when it mattered."""
    units = ranges * here.system.liftable
    lifted = here.system.with_corners(lifted=units)
    prices = np.pad(
        here.path_multipliers, [(0, lifted.path.numel() - len(here.path_multipliers)), (0, 0)]
    )
    point = here.clock, here.states, _lifted_controls(here, units), here.adjoints, prices
    slopes = np.zeros((len(units), len(here.clock)))
    slopes[units > 0] = tabulate(lifted.hamiltonian, *point)[1][len(here.controls) :]
    return -slopes.min(axis=1) < Smoothing.zero_slope * slopes.max(axis=1)


def _units(here: Trajectory, ranges: Array) -> Array:
    """Return a unit for each corner to be lifted, with the sign that leaves e mostly at zero."""
    mostly_positive = here.integrals(_insides(here)).sum(axis=1) > 0
    return np.where(mostly_positive, -ranges, ranges) * _costly(here, ranges)


def search_round_corners(
    system: System, optimiser: Optimiser, guess: Any, report: Report
) -> list[Climb]:
    """Search with every corner rounded, and follow the best control to the exact problem."""
    if not system.has_corners:
        return search(system, optimiser, guess, report)
    seen = [_insides(start) for start in usual_starts(system)]
    if not seen:
        return []
    ranges = np.ptp(np.hstack(seen), axis=1)
    ranges[ranges == 0] = 1
    climbs = search(system.with_corners(Smoothing.radii[0] * ranges), optimiser, guess, report)
    if not climbs:
        return []
    with suppress(IntegrationError):  # the verdict says what the last control found is worth
        units = _units(climbs[0].trajectory, ranges)
        for part in Smoothing.radii[1:]:
            here = climbs[0].trajectory
            start = SimpleNamespace(t=here.t, controls=_lifted_controls(here, units))
            sharper = search(system.with_corners(part * ranges, units), optimiser, start, _quiet)
            climbs = sharper or climbs
            if units.all() or abs(climbs[0].trajectory.J - here.J) < Smoothing.settled * here.size:
                break
    return climbs


def _quiet(fraction: float, message: str) -> None:
    """Report nothing."""
