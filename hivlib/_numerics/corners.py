"""Problems with abs, minimum or maximum, each of which is |a| for some a.

Newton's method needs second derivatives, so at first every corner is rounded. Where a larger |a|
can only lower J, as in a cost of fuel, the optimum is apt to sit on the corner. Such a corner is
lifted: |a| becomes 2e - a, for a new control with e ≥ 0 and e ≥ a, which is exact and smooth. The
other corners are sharpened until the rounding no longer shows in J.
"""

from types import SimpleNamespace
from typing import Any

import numpy as np

from hivlib._checks import Array
from hivlib._numerics.climb import Climb, Optimiser
from hivlib._numerics.search import rank, search
from hivlib._numerics.settings import Multistart, Smoothing
from hivlib._numerics.starts import guessed_start, usual_starts
from hivlib._numerics.system import System, tabulate
from hivlib._numerics.trajectory import Trajectory


def _insides(trajectory: Trajectory) -> Array:
    points = trajectory.clock, trajectory.states, trajectory.controls
    return tabulate(trajectory.system.corners, *points)[0]


def _lifted_controls(here: Trajectory, units: Array) -> Array:
    """Return the given controls, and then the new control of each corner that has a unit."""
    given = here.controls[: len(here.system.problem.bounds)]
    lifted = units != 0
    return np.vstack([given, (_insides(here)[lifted] / units[lifted, None]).clip(min=0)])


def _units(here: Trajectory, ranges: Array) -> Array:
    """Return a unit for each corner to be lifted, with the sign that leaves e mostly at zero."""
    units = ranges * here.system.liftable
    lifted = here.system.with_corners(lifted=units)
    added = lifted.path.numel() - here.system.path.numel()
    prices = np.pad(here.path_multipliers, [(0, added), (0, 0)])
    point = here.clock, here.states, _lifted_controls(here, units), here.adjoints, prices
    slopes = np.zeros((len(units), len(here.clock)))  # of H in each |a|
    slopes[units > 0] = tabulate(lifted.hamiltonian, *point)[1][len(here.controls) :]
    costly = -slopes.min(axis=1) < Smoothing.zero_slope * slopes.max(axis=1)
    mostly_positive = here.integrals(_insides(here)).sum(axis=1) > 0
    return np.where(mostly_positive, -ranges, ranges) * costly


def search_round_corners(system: System, optimiser: Optimiser, guess: Any) -> list[Climb]:
    """Search with every corner rounded, and follow the best control to the exact problem."""
    starts = usual_starts(system) + ([] if guess is None else guessed_start(system, guess))
    if not starts:
        return []
    ranges = np.ptp(np.hstack([_insides(start) for start in starts]), axis=1)
    ranges[ranges == 0] = 1
    rounded = system.with_corners(Smoothing.radii[0] * ranges)
    climbs = search(rounded, optimiser, guess, Multistart.stepping_stone)
    if climbs:
        here = climbs[0].trajectory
        # The starts may range far wider than any good control does.
        ranges = np.clip(np.ptp(_insides(here), axis=1), Smoothing.radii[0] * ranges, ranges)
        units = _units(here, ranges)
        for radius in Smoothing.radii[1:]:
            here = climbs[0].trajectory
            start = SimpleNamespace(t=here.t, controls=_lifted_controls(here, units))
            sharper = system.with_corners(radius * ranges, units)
            climbs = search(sharper, optimiser, start, Multistart.stepping_stone) or climbs
            if units.all() or abs(climbs[0].trajectory.J - here.J) < Smoothing.settled * here.size:
                break
        if not climbs[0].confirmed:
            climbs += search(sharper, optimiser, climbs[0].trajectory)
    return sorted(climbs + [Climb(optimiser, start) for start in starts], key=rank)
