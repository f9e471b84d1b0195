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
    fraction = np.sqrt(system.shortest / system.longest)
    return system.longest * max(fraction, Multistart.least_duration)


def _refined(system: System, mesh: Array, controls: Iterable[Control]) -> list[Trajectory]:
    """Return the trajectories of those controls under which the model can be integrated."""
    trajectories, error = [], Refinement.first_state_error
    for control in controls:
        with suppress(IntegrationError):
            trajectories.append(refined_trajectory(system, mesh, control, error, Tolerance.rough))
    return trajectories


def _through(system: System, shapes: Iterable[Array], duration: float) -> list[Trajectory]:
    """As `_refined`, for controls that are given at even times."""
    knots = partial(np.linspace, 0, duration)
    controls = (partial(interpolate, mesh=knots(nodes.shape[1]), nodes=nodes) for nodes in shapes)
    return _refined(system, first_mesh(system, duration), controls)


def _within_bounds(system: System, fractions: Any) -> Array:
    """Return controls at these fractions of their ranges. An unbounded range is of order one."""
    low = np.where(np.isfinite(system.low), system.low, np.minimum(system.high - 1, -1))
    high = np.where(np.isfinite(system.high), system.high, np.maximum(low + 1, 1))
    return low + (high - low) * fractions


def _best(system: System, shapes: Iterable[Array], count: int = 1) -> list[Trajectory]:
    return sorted(_through(system, shapes, _duration(system)), key=Trajectory.merit)[:count]


def _each_alone(system: System, shaped: Array) -> list[Array]:
    """Return the shape of each control in turn, with the others idle."""
    return [np.where(one[:, None], shaped, system.idle) for one in np.eye(len(shaped), dtype=bool)]


def usual_starts(system: System) -> list[Trajectory]:
    """Return four trajectories: idle, the two shapes, and the best of one control flat out."""
    shapes = [system.idle, *(_within_bounds(system, shape) for shape in Multistart.shapes)]
    starts = _through(system, shapes, _duration(system))
    starts += _best(system, _each_alone(system, _within_bounds(system, 1)))
    # A model with a logarithm, say, may make sense only for controls of another size.
    sizes = (sign * 10.0**power for sign in (1, -1) for power in Multistart.powers_of_ten)
    return starts or _best(system, (system.idle + size for size in sizes))


def further_starts(system: System) -> list[Trajectory]:
    """Return more trajectories, for when the first were not enough."""
    if system.free_time:
        durations = np.maximum(system.longest * np.array(Multistart.durations), system.shortest)
        middle = [_within_bounds(system, 1 / 2)]
        return [start for time in np.unique(durations) for start in _through(system, middle, time)]
    together = [_within_bounds(system, shape) for shape in Multistart.more_shapes]
    alone = [one for shaped in together if len(shaped) > 1 for one in _each_alone(system, shaped)]
    return _best(system, together + alone, Multistart.more_starts)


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

        return _refined(system, first_mesh(system, _duration(system)), [control])
    _checks.guess(guess.controls[:, 0], [(-np.inf, np.inf)] * len(bounds))
    clock = guess.t - system.origin
    earlier = partial(interpolate, mesh=clock, nodes=guess.controls)
    duration = np.clip(clock[-1], system.shortest, system.longest)
    if not is_answer(guess):
        return _refined(system, first_mesh(system, duration), [earlier])
    points = clock[::PARTS]
    mesh = with_switches(system, np.r_[0, points[(points > 0) & (points < duration)], duration])
    return _refined(system, mesh, [earlier])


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
