"""The search: one round from each start, and then the climbs that lead to different hills.

Differences in J are fractions of its size.
"""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from hivlib._numerics.climb import AGREEMENT, FEASIBLE, Climb, Optimiser
from hivlib._numerics.mesh import MAX_INTERVALS
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.starts import QUICK, guessed_start, is_answer, off_saddle, usual_starts
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import FAIR, Effort, Trajectory
from hivlib._progress import Report


class Patience(NamedTuple):
    """A climb ends unconfirmed at so many rounds, intervals or failures, or so much work."""

    rounds: int
    intervals: int
    failures: int
    work: int
    iterations: int  # in one round; a start that needs more has left the mesh made for it


FOR_THE_BEST = Patience(
    rounds=12, intervals=MAX_INTERVALS // 2, failures=4, work=150_000, iterations=150
)
# A lower hill is only of interest, and is climbed only if that is easy.
_FOR_A_RIVAL = Patience(rounds=5, intervals=150, failures=1, work=10_000, iterations=25)

_HOPE = 2  # a climb may gain this many times what its latest round suggests
_WILDEST_HOPE = 0.03  # but no more than this, once it has reached a top on a coarse mesh
_NEIGHBOURLY = 1e-5  # what there is to gain from the answer to a similar problem
_SHOULDER = 1e-2  # a control this far below a peak may still be on its hill
_ALIKE = 5e-3  # controls that differ by this part of their range, on average, are one control
_NEARLY_FEASIBLE = 0.05  # a coarse mesh breaks a constraint by up to this, and a finer one mends it
_CLEARLY_BETTER = 1e-5  # by this much an unconfirmed control must beat a confirmed one
_FIRST_ROUNDS = 0.4  # their part of the work, for the progress line


def _same_hill(here: Trajectory, peak: Trajectory) -> bool:
    """Say whether a control is a little below a peak, with no valley halfway."""
    below = (peak.J - here.J) / peak.size
    beats_it = below < -AGREEMENT and here.violation <= FEASIBLE
    more_feasible = peak.violation > max(here.violation, FEASIBLE)
    if beats_it or more_feasible or abs(below) > _SHOULDER:
        return False
    stretch = peak.duration / here.duration
    apart = abs(peak.control(stretch * here.clock) - here.controls) / peak.widths
    if here.integrals(apart).sum(axis=1).max() < _ALIKE * here.duration:
        return True
    nodes = (here.control(peak.mesh / stretch) + peak.nodes) / 2
    with suppress(IntegrationError):
        halfway = Trajectory(peak.system, peak.mesh, nodes, FAIR)
        return min(here.J, peak.J) - AGREEMENT * peak.size < halfway.J
    return False


def _first_round(optimiser: Optimiser, start: Trajectory, gain: float) -> Climb:
    climb, effort = Climb(optimiser, start), Effort(gain, FOR_THE_BEST.iterations)
    climb.optimise(start, effort)
    stationary = gain == 1 and climb.change < QUICK
    if stationary and (nudged := off_saddle(start)) is not start:
        climb.optimise(nudged, effort)
    return climb


def _may_overtake(climb: Climb, leader: Climb) -> bool:
    if rank(climb) < rank(leader):
        return True
    if np.isinf(climb.disagreement):  # the optimiser failed
        return False
    here, ahead = climb.trajectory, leader.trajectory
    hope = min(_HOPE * climb.gain, _WILDEST_HOPE)
    return ahead.violation > FEASIBLE or ahead.J < here.J + hope * here.size


def _finish(climb: Climb, ended: list[Climb]) -> bool:
    """Climb as far as is worth while. Return False if the hill turns out to be a known one."""
    while not any(_same_hill(climb.trajectory, other.trajectory) for other in ended):
        hopeful = all(_may_overtake(climb, other) for other in ended)
        patience = FOR_THE_BEST if hopeful else _FOR_A_RIVAL
        spent = climb.rounds, len(climb.trajectory.steps), climb.failures, climb.work
        if climb.confirmed or any(used >= allowed for used, allowed in zip(spent, patience)):
            return True
        try:
            climb.refine(patience.iterations)
        except IntegrationError:
            return True
    return False


def _promise(climb: Climb) -> tuple[float, float]:
    return max(climb.trajectory.violation, _NEARLY_FEASIBLE), -climb.trajectory.J


def rank(climb: Climb) -> tuple[float, float]:
    """Put first the controls that meet the constraints, and among them the best."""
    here = climb.trajectory
    handicap = 0 if climb.confirmed else _CLEARLY_BETTER * here.size
    return max(here.violation, FEASIBLE), handicap - here.J


def search(system: System, optimiser: Optimiser, guess: Any, report: Report) -> list[Climb]:
    """Return the best climb, and then those that reached other local optima."""
    starts = usual_starts(system) if guess is None else guessed_start(system, guess)
    climbs = []
    for i, start in enumerate(starts):
        report(_FIRST_ROUNDS * i / len(starts), f"start {i + 1} of {len(starts)}")
        climbs.append(_first_round(optimiser, start, _NEIGHBOURLY if is_answer(guess) else 1))
    ended: list[Climb] = []
    for i, climb in enumerate(sorted(climbs, key=_promise)):
        report(_FIRST_ROUNDS + (1 - _FIRST_ROUNDS) * i / len(starts), "refining the mesh")
        if _finish(climb, ended):
            ended.append(climb)
    ended.sort(key=rank)
    return ended[:1] + [climb for climb in ended[1:] if climb.confirmed]
