"""The search: one round from each start, and then the climbs that lead to different hills.

Differences in J are fractions of its size.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from hivlib._numerics.climb import Climb, Optimiser
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.settings import Convergence, Multistart, Tolerance
from hivlib._numerics.starts import guessed_start, is_answer, perturbed, usual_starts
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Effort, Trajectory
from hivlib._progress import Report


def _same_basin(here: Trajectory, peak: Trajectory) -> bool:
    """Say whether a control is a little below a peak, with no valley halfway."""
    below = (peak.J - here.J) / peak.size
    beats_it = below < -Convergence.agreement and here.violation <= Convergence.feasibility
    more_feasible = peak.violation > max(here.violation, Convergence.feasibility)
    if beats_it or more_feasible or abs(below) > Multistart.basin_depth:
        return False
    stretch = peak.duration / here.duration
    apart = abs(peak.control(stretch * here.clock) - here.controls) / peak.widths
    if here.integrals(apart).sum(axis=1).max() < Multistart.same_control * here.duration:
        return True
    nodes = (here.control(peak.mesh / stretch) + peak.nodes) / 2
    with suppress(IntegrationError):
        halfway = Trajectory(peak.system, peak.mesh, nodes, Tolerance.medium)
        return min(here.J, peak.J) - Convergence.agreement * peak.size < halfway.J
    return False


def _first_round(optimiser: Optimiser, start: Trajectory, gain: float) -> Climb:
    climb, effort = Climb(optimiser, start), Effort(gain, Multistart.leader.iterations)
    climb.optimise(start, effort)
    stationary = gain == 1 and climb.change < Tolerance.rough
    if stationary and (perturbed_start := perturbed(start)) is not start:
        climb.optimise(perturbed_start, effort)
    return climb


def _may_overtake(climb: Climb, leader: Climb) -> bool:
    if rank(climb) < rank(leader):
        return True
    if np.isinf(climb.disagreement):  # the optimiser failed
        return False
    here, ahead = climb.trajectory, leader.trajectory
    predicted_gain = min(Multistart.gain_factor * climb.gain, Multistart.max_predicted_gain)
    return (
        ahead.violation > Convergence.feasibility or ahead.J < here.J + predicted_gain * here.size
    )


def _finish(climb: Climb, ended: list[Climb]) -> bool:
    """Climb as far as is worth while. Return False if the hill turns out to be a known one."""
    while not any(_same_basin(climb.trajectory, other.trajectory) for other in ended):
        contending = all(_may_overtake(climb, other) for other in ended)
        budget = Multistart.leader if contending else Multistart.rival
        spent = climb.rounds, len(climb.trajectory.steps), climb.failures, climb.work
        if climb.confirmed or any(used >= allowed for used, allowed in zip(spent, budget)):
            return True
        try:
            climb.refine(budget.iterations)
        except IntegrationError:
            return True
    return False


def _priority(climb: Climb) -> tuple[float, float]:
    return max(climb.trajectory.violation, Multistart.nearly_feasible), -climb.trajectory.J


def rank(climb: Climb) -> tuple[float, float]:
    """Put first the controls that meet the constraints, and among them the best."""
    here = climb.trajectory
    margin = 0 if climb.confirmed else Multistart.distinct * here.size
    return max(here.violation, Convergence.feasibility), margin - here.J


def search(system: System, optimiser: Optimiser, guess: Any, report: Report) -> list[Climb]:
    """Return the best climb, and then those that reached other local optima."""
    starts = usual_starts(system) if guess is None else guessed_start(system, guess)
    climbs = []
    for i, start in enumerate(starts):
        report(Multistart.first_rounds * i / len(starts), f"start {i + 1} of {len(starts)}")
        climbs.append(
            _first_round(optimiser, start, Multistart.warm_start_gain if is_answer(guess) else 1)
        )
    ended: list[Climb] = []
    for i, climb in enumerate(sorted(climbs, key=_priority)):
        report(
            Multistart.first_rounds + (1 - Multistart.first_rounds) * i / len(starts),
            "refining the mesh",
        )
        if _finish(climb, ended):
            ended.append(climb)
    ended.sort(key=rank)
    return ended[:1] + [climb for climb in ended[1:] if climb.confirmed]
