"""The search: one round from each start, and then the climbs that lead to different optima.

Differences in J are fractions of its size.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from hivlib._numerics import starts
from hivlib._numerics.climb import Climb, Optimiser
from hivlib._numerics.monitor import checkpoint
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.settings import Budget, Convergence, Multistart, Progress, Tolerance
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Effort, Trajectory


def _same_basin(here: Trajectory, peak: Trajectory) -> bool:
    """Say whether a control is a little below a peak, with no valley halfway."""
    below = (peak.J - here.J) / peak.size
    beats_it = below < -Convergence.agreement and here.feasible
    more_feasible = not peak.feasible and peak.violation > here.violation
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


def _first_round(optimiser: Optimiser, start: Trajectory, effort: Effort) -> Climb:
    climb = Climb(optimiser, start)
    climb.optimise(start, effort, optimiser)
    if effort.fixed_time and start.system.free_time:
        climb.disagreement = np.inf  # nothing is known until the time is released
    stationary = effort.gain == 1 and climb.change < Tolerance.rough
    if stationary and (nearby := starts.perturbed(start)) is not start:
        climb.optimise(nearby, effort, optimiser)
    return climb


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


def search(
    system: System, optimiser: Optimiser, guess: Any, most: Budget | None = None
) -> list[Climb]:
    """Return the climbs that ended apart, and any better control on their way, the best first."""
    most, share = most or Multistart.leader, Progress.first_rounds

    def climb_from(points: list[Trajectory], effort: Effort) -> list[Climb]:
        climbs = []
        for i, start in enumerate(points):
            checkpoint(share * i / len(points), f"start {i + 1} of {len(points)}")
            climbs.append(_first_round(optimiser, start, effort))
        ended: list[Climb] = []
        for i, climb in enumerate(sorted(climbs, key=_priority)):
            checkpoint(share + (1 - share) * i / len(points), "refining the mesh")
            if _finish(climb, ended, most):
                ended.append(climb)
        return ended + [Climb(optimiser, climb.incumbent) for climb in climbs]

    first = starts.usual_starts(system) if guess is None else starts.guessed_start(system, guess)
    gain = Multistart.warm_start_gain if starts.is_answer(guess) else 1
    found = climb_from(first, Effort(gain, most.iterations))
    if not any(climb.trajectory.feasible for climb in found):
        # IPOPT can shrink a free time until the constraints are out of reach, so hold it at first.
        effort = Effort(1, most.iterations, fixed_time=True)
        found += climb_from(starts.further_starts(system), effort)
    while found and (best := min(found, key=rank)).trajectory.tolerance > Tolerance.accurate:
        try:  # a rough integration may flatter it
            best.move_to(best.trajectory.accurate())
        except IntegrationError:
            found.remove(best)
    return sorted(found, key=rank)
