"""The search: one round from each start, and then the climbs that lead to different optima."""

from contextlib import suppress
from typing import Any

import numpy as np

from hivlib._numerics import starts
from hivlib._numerics.climb import Climb, Optimiser
from hivlib._numerics.monitor import checkpoint
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.settings import Budget, Convergence, Multistart, Progress, Tolerance
from hivlib._numerics.sweep import sweep
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Effort, Trajectory


def _same_basin(here: Trajectory, peak: Trajectory) -> bool:
    """Say whether a control is like a peak's, or a little below it with no valley halfway."""
    below = (peak.J - here.J) / peak.size
    beats_it = below < -Convergence.agreement and here.feasible
    more_feasible = not peak.feasible and peak.violation > here.violation
    if beats_it or more_feasible:
        return False
    stretch = peak.duration / here.duration
    apart = abs(peak.control(stretch * here.clock) - here.controls) / peak.widths
    if here.integrals(apart).sum(axis=1).max() < Multistart.same_control * here.duration:
        return True
    if abs(below) > Multistart.basin_depth:
        return False
    nodes = (here.control(peak.mesh / stretch) + peak.nodes) / 2
    with suppress(IntegrationError):
        halfway = Trajectory(peak.system, peak.mesh, nodes, Tolerance.medium)
        return min(here.J, peak.J) - Convergence.agreement * peak.size < halfway.J
    return False


def _first_rounds(optimiser: Optimiser, points: list[Trajectory], effort: Effort) -> list[Climb]:
    climbs = [Climb(optimiser, start) for start in points]
    for i, (climb, start) in enumerate(zip(climbs, points)):
        checkpoint(Progress.first_rounds * i / len(points), f"start {i + 1} of {len(points)}")
        cautious = effort.cautious and start.system.bounds_alone
        climb.optimise(start, effort, sweep if cautious else optimiser)
        if effort.cautious and start.system.free_time:
            climb.disagreement = np.inf  # nothing is known until the time is released
        stationary = effort.gain == 1 and climb.change < Tolerance.rough
        if stationary and (nearby := starts.perturbed(start)) is not start:
            climb.optimise(nearby, effort, optimiser)
    return climbs


def _may_overtake(climb: Climb, leader: Climb) -> bool:
    if rank(climb) < rank(leader):
        return True
    if climb.failed:
        return False
    here, ahead = climb.trajectory, leader.trajectory
    predicted_gain = min(Multistart.gain_factor * climb.gain, Multistart.max_predicted_gain)
    return not ahead.feasible or ahead.J < here.J + predicted_gain * here.size


def _finish(climb: Climb, ended: list[Climb], most: Budget) -> bool:
    """Climb as far as is worth while. Return False if its optimum turns out to be a known one."""
    while not any(_same_basin(climb.trajectory, other.trajectory) for other in ended):
        budget = most if all(_may_overtake(climb, other) for other in ended) else Multistart.rival
        if climb.confirmed or climb.has_spent(budget):
            return True
        try:
            climb.refine(budget)
        except IntegrationError:
            return True
    return False


def _priority(climb: Climb) -> tuple[float, float]:
    return max(climb.trajectory.violation, Multistart.nearly_feasible), -climb.trajectory.J


def rank(climb: Climb) -> tuple[float, float]:
    """Put first the controls that meet the constraints, and among them the best."""
    violation, loss = climb.trajectory.merit()
    return violation, loss + (0 if climb.confirmed else Multistart.distinct * climb.trajectory.size)


def _finish_all(climbs: list[Climb], most: Budget) -> list[Climb]:
    """Return the climbs that ended apart, and in reserve the best control that each met."""
    ended: list[Climb] = []
    for i, climb in enumerate(sorted(climbs, key=_priority)):
        checkpoint(1 - (1 - Progress.first_rounds) * (1 - i / len(climbs)), "refining the mesh")
        if _finish(climb, ended, most):
            ended.append(climb)
    return ended + [Climb(climb.optimiser, climb.incumbent) for climb in climbs]


def search(system: System, optimiser: Optimiser, guess: Any, most: Any = None) -> list[Climb]:
    """Return the climbs, the best first. `most` is a `Budget` in place of the usual one."""
    most = most or Multistart.leader
    first = starts.usual_starts(system) if guess is None else starts.guessed_start(system, guess)
    gain = Multistart.warm_start_gain if starts.is_answer(guess) else 1
    climbs = _first_rounds(optimiser, first, Effort(gain, most.iterations))
    cautiously = Effort(1, most.iterations, cautious=True)
    mostly_failed = sum(climb.failed for climb in climbs) > len(climbs) / 2
    if mostly_failed and guess is None and system.bounds_alone:
        climbs += _first_rounds(optimiser, starts.further_starts(system), cautiously)
    found = _finish_all(climbs, most)
    if not any(climb.trajectory.feasible for climb in found):
        climbs = _first_rounds(optimiser, starts.further_starts(system), cautiously)
        found += _finish_all(climbs, most)
    while found and (best := min(found, key=rank)).trajectory.tolerance > Tolerance.accurate:
        try:  # a rough integration may flatter it
            best.move_to(best.trajectory.accurate())
        except IntegrationError:
            found.remove(best)
    return sorted(found, key=rank)
