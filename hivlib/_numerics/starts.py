"""Where the search begins: a few unlike controls, or the user's guess."""

from collections.abc import Iterable
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from hivlib import _checks
from hivlib._checks import Array
from hivlib._numerics.integration import PARTS, interpolate
from hivlib._numerics.mesh import Control, first_mesh, refined_trajectory, with_switches
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.settings import Multistart, Refinement, Tolerance
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Trajectory


def _duration(system: System) -> float:
    """Return a first guess at a free horizon: the geometric mean of its ends, which may be far."""
    return system.longest * np.sqrt(system.shortest / system.longest)


def _integrated(system: System, controls: Iterable[Control]) -> list[Trajectory]:
    """Return the trajectories of those controls under which the model can be integrated."""
    mesh = first_mesh(system, _duration(system))
    trajectories = []
    for control in controls:
        with suppress(IntegrationError):
            trajectories.append(
                refined_trajectory(
                    system, mesh, control, Refinement.first_state_error, Tolerance.rough
                )
            )
    return trajectories


def _best(starts: list[Trajectory]) -> list[Trajectory]:
    return sorted(starts, key=lambda start: start.J)[-1:]


def usual_starts(system: System) -> list[Trajectory]:
    """Return four trajectories: idle, the two shapes, and the best of one control flat out."""

    def joining(nodes: Array) -> Control:
        knots = np.linspace(0, _duration(system), nodes.shape[1])
        return partial(interpolate, mesh=knots, nodes=nodes)

    low = np.where(np.isfinite(system.low), system.low, np.minimum(system.high - 1, -1))
    high = np.where(np.isfinite(system.high), system.high, np.maximum(low + 1, 1))
    idle = np.clip(0, system.low, system.high)
    shaped = [low + (high - low) * shape for shape in Multistart.shapes]
    alone = [np.where(np.arange(len(low))[:, None] == i, high, idle) for i in range(len(low))]
    starts = _integrated(system, map(joining, [idle, *shaped]))
    starts += _best(_integrated(system, map(joining, alone)))
    if starts:
        return starts
    # A model with a logarithm, say, may make sense only for controls of another size.
    constants = [
        idle + sign * 10.0**power for sign in (1, -1) for power in Multistart.powers_of_ten
    ]
    return _best(_integrated(system, map(joining, constants)))


def is_answer(guess: Any) -> bool:
    """Say whether a guess is an earlier solution, whose mesh is worth keeping."""
    solved = isinstance(guess, Trajectory) or hasattr(guess, "converged")
    return solved and len(guess.t) <= PARTS * Refinement.reusable_intervals


def guessed_start(system: System, guess: Any) -> list[Trajectory]:
    """Check a guess of any kind, and return its trajectory, if it has one."""
    bounds = list(zip(system.low[:, 0], system.high[:, 0]))
    if not hasattr(guess, "controls"):
        function = guess if callable(guess) else lambda t: guess

        def control(clock: Array) -> Array:
            times = (system.origin + clock).tolist()
            return np.transpose([_checks.guess(function(t), bounds) for t in times])

        return _integrated(system, [control])
    _checks.guess(guess.controls[:, 0], [(-np.inf, np.inf)] * len(bounds))
    clock = guess.t - system.origin
    earlier = partial(interpolate, mesh=clock, nodes=guess.controls)
    if not is_answer(guess):
        return _integrated(system, [earlier])
    duration = np.clip(clock[-1], system.shortest, system.longest)
    points = clock[::PARTS]
    mesh = with_switches(system, np.r_[0, points[(points > 0) & (points < duration)], duration])
    with suppress(IntegrationError):
        return [
            refined_trajectory(system, mesh, earlier, Refinement.first_state_error, Tolerance.rough)
        ]
    return []


def perturbed(extremal: Trajectory) -> Trajectory:
    """Return the best of an extremal and a few smooth changes to it.

    No method moves from where the gradient is zero, be it a hilltop, a saddle or a valley.
    """
    system, mesh, best = extremal.system, extremal.mesh, extremal
    waves = np.cos(np.outer(range(Multistart.perturbation_modes), np.pi * mesh / extremal.duration))
    for control, wave in product(np.diag(extremal.widths[:, 0]), [*waves, *-waves]):
        with suppress(IntegrationError):
            nodes = extremal.nodes + Multistart.perturbation * np.outer(control, wave)
            trial = Trajectory(system, mesh, nodes, extremal.tolerance)
            if trial.J > best.J + extremal.tolerance * extremal.size:
                best = trial
    return best
