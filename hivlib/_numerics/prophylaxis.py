"""A problem in which the first control, held at exactly its upper bound, clears a population.

A perfect dose before any cell is infected is one: the virus then clears at its own quick rate. The
least leak undoes that, and IPOPT never reaches a bound. So we find the best length of a full dose,
hold it until shortly before then, and search for the rest of the control as usual. The state
`System.cleared` is the logarithm of that population.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from hivlib._checks import Array
from hivlib._numerics.climb import Climb, Optimiser
from hivlib._numerics.integration import PARTS
from hivlib._numerics.mesh import first_mesh, refined_trajectory
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.search import rank, search
from hivlib._numerics.settings import FullDose, Multistart, Refinement, Tolerance
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Trajectory


def _course(system: System, days: float, tolerance: float = Tolerance.rough) -> Trajectory:
    """Return the trajectory under a full dose for so many days, and the least controls after."""
    corners = days * np.array([1, 1 + FullDose.ramp])

    def control(clock: Array) -> Array:
        controls = np.repeat(system.low, len(clock), axis=1)
        controls[0] = np.interp(clock, corners, [system.high[0, 0], system.low[0, 0]])
        return controls

    mesh = np.union1d(first_mesh(system, system.longest), corners)
    return refined_trajectory(system, mesh, control, Refinement.first_state_error, tolerance)


def _days_to_hold(system: System) -> float:
    def loss(days: float) -> float:
        return -_course(system, days).J

    lengths = system.longest * np.geomspace(*FullDose.lengths)
    i = np.clip(np.argmin([loss(days) for days in lengths]), 1, len(lengths) - 2)
    best = minimize_scalar(loss, bounds=lengths[[i - 1, i + 1]], options={"xatol": lengths[0]}).x
    course = _course(system, best)
    fall = -course.states[system.cleared, course.clock <= best]
    return float(np.interp(fall[-1] - FullDose.left_open, fall, course.clock[: len(fall)]))


def _after_a_perfect_dose(system: System, days: float, optimiser: Optimiser) -> list[Climb]:
    course = _course(system, days, Tolerance.accurate)
    held = int(np.searchsorted(course.mesh, days))
    initial = course.states[:, PARTS * held].tolist()
    rest = replace(system.problem, initial=initial, t_span=(days, system.longest))
    climbs = search(System(rest, system.box.T, system.names), optimiser, None)
    for climb in climbs:
        tail = climb.trajectory
        mesh = np.append(course.mesh[:held], days + tail.mesh)
        nodes = np.hstack([course.nodes[:, : held + 1], tail.nodes[:, 1:]])
        prices = np.pad(tail.multipliers.path, [(0, 0), (held, 0)])
        multipliers = tail.multipliers._replace(path=prices)
        climb.move_to(Trajectory(system, mesh, nodes, tail.tolerance, multipliers))
    return climbs


def search_with_prophylaxis(system: System, optimiser: Optimiser, guess: Any) -> list[Climb]:
    """Search as usual, and then among the controls that begin with a perfect dose."""
    climbs = search(system, optimiser, guess)
    guessed_well = guess is not None and any(climb.confirmed for climb in climbs)
    with suppress(IntegrationError):
        if not guessed_well and (days := _days_to_hold(system)):
            climbs += _after_a_perfect_dose(system, days, optimiser)
    distinct: list[Climb] = []
    for climb in sorted(climbs, key=rank):
        J, margin = climb.trajectory.J, Multistart.distinct * climb.trajectory.size
        if all(abs(J - other.trajectory.J) > margin for other in distinct):
            distinct.append(climb)
    return distinct
