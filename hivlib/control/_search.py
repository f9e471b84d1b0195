"""The search: several starts, a mesh refined for each, and a verdict on what they reach."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from hivlib import _checks
from hivlib._checks import Array
from hivlib.control._collocation import collocate
from hivlib.control._problem import ConvergenceWarning
from hivlib.control._progress import reporter
from hivlib.control._sweep import sweep
from hivlib.control._system import Failure, Path, System, line

_FIRST_INTERVALS, _MAX_INTERVALS, _MAX_ROUNDS = 24, 4000, 10
_TARGET = 1e-8  # the residual that refinement aims at
_Control = Callable[[Array], Array]


class _Outcome(NamedTuple):
    path: Path
    trouble: str = ""  # why this is not a confirmed local optimum


def _starts(system: System) -> list[_Control]:
    low, high = system.low, system.high
    low = np.where(np.isfinite(low), low, np.minimum(high - 1, -1.0))
    high = np.where(np.isfinite(high), high, np.maximum(low + 1, 1.0))
    shapes = [(0, 0), (0.7, 0.1), (0.9, 0.9)]
    return [
        lambda t, ends=ends: low + (high - low) * np.interp(t, [0, system.duration], ends)
        for ends in shapes
    ]


def _guessed(system: System, guess: Any) -> _Control:
    """Turn any kind of guess into a function of an array of times."""

    def checked(values: Any) -> Array:
        values = _checks.numbers("guess", [values] if np.isscalar(values) else values)
        if len(values) != len(system.low):
            raise ValueError(
                f"guess gives {len(values)} values, but there are {len(system.low)} controls. "
                "Give one for each."
            )
        for value, (low,), (high,) in zip(values, system.low, system.high):
            if not low <= value <= high:
                raise ValueError(f"guess = {value:g} is outside its bounds, [{low:g}, {high:g}].")
        return values

    if hasattr(guess, "t"):
        rows = guess.controls if hasattr(guess, "controls") else np.array([guess.u1, guess.u2])
        checked(np.clip(rows[:, 0], system.low[:, 0], system.high[:, 0]))
        return lambda t: line(system.origin + t, guess.t, rows)
    function = guess if callable(guess) else lambda t: guess
    return lambda t: np.array([checked(function(system.origin + s)) for s in t.tolist()]).T


def _split(path: Path, parts: Array) -> Array:
    """Return the mesh with each interval cut into about `parts` equal pieces, at most four."""
    parts = np.clip(np.ceil(np.nan_to_num(parts)), 1, 4)
    parts[path.steps < 1e-10 * path.system.duration] = 1
    edges = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(edges[-1] + 1), edges, path.mesh)


def _resolved(system: System, mesh: Array, control: _Control, roughness: float, tol: float) -> Path:
    """Follow a control, and refine the mesh until cubics fit the states."""
    while True:
        path = Path(system, mesh, control(mesh), tol)
        excess = path.roughness() / roughness
        mesh = _split(path, np.where(excess > 1, 1.2 * excess**0.25, 1))
        if not len(path.mesh) < len(mesh) <= _MAX_INTERVALS:
            return path


def _same(one: Path, other: Path) -> bool:
    """Say whether two controls are, to all appearances, the same local optimum."""
    apart = abs(line(one.clock, other.mesh, other.nodes) - one.controls) / one.widths
    distance = one.integrals(apart).sum(axis=1).max() / one.system.duration
    gap = abs(one.J - other.J) / one.size
    return bool(gap < 1e-6 or (gap < 3e-3 and distance < 5e-3))


def _climb(
    system: System, optimisers: Any, control: _Control, known: list[_Outcome], tick: Any
) -> _Outcome | None:
    """Optimise and refine in turn. Return None on arriving at an optimum already known."""
    mesh, roughness = np.linspace(0, system.duration, _FIRST_INTERVALS + 1), 3e-3
    path = best = _resolved(system, mesh, control, roughness, 1e-7)
    near, failures, previous = False, 0, -np.inf
    for _ in range(_MAX_ROUNDS):
        optimise = optimisers[near]
        nodes, claimed = optimise(path, near, tick)
        try:
            found = Path(system, path.mesh, nodes, 1e-10 if near else 1e-7)
            error = np.inf if claimed is None else abs(claimed - found.J) / found.size
            if error < 1e-3 and any(_same(found, k.path) for k in known if not k.trouble):
                return None
            gaps = found.pontryagin[1] / found.size
        except Failure:
            found, error = path, np.inf
        best = found if found.J > best.J else best
        if error == np.inf:
            if (failures := failures + 1) == 2:
                return _Outcome(best, "the optimiser failed")
            found, roughness, gaps = best, roughness / 10, np.zeros(len(best.steps))
        elif near and error < 1e-6:
            stalled = abs(found.J - previous) < 1e-7 * found.size
            if found.residual < 3 * _TARGET or (stalled and found.residual < 1e-4):
                return _Outcome(found)
        elif near:
            roughness /= 4
        near, previous = error < np.inf, found.J
        if near:
            roughness = min(roughness, 1e-4)
        # An interval's gap falls as the fifth power of its length; share the target evenly.
        roots = gaps**0.2
        mesh = _split(found, roots * (roots.sum() / _TARGET) ** 0.25)
        if len(mesh) > _MAX_INTERVALS:
            break
        control = lambda t, p=found: line(t, p.mesh, p.nodes)  # noqa: E731
        path = _resolved(
            system, mesh, control, roughness, 1e-7 if optimisers[1] is collocate else 1e-10
        )
    return _Outcome(best, "refining the mesh did not settle it")


def _tidied(path: Path) -> Path:
    """Put on its bound a control that belongs there: an interior-point method stops just short."""
    wanted = path.pontryagin[0][:, ::4]
    bound = (wanted == path.system.low) | (wanted == path.system.high)
    nodes = np.where(bound & (abs(wanted - path.nodes) < 1e-3 * path.widths), wanted, path.nodes)
    with suppress(Failure):
        if (nodes != path.nodes).any():
            tidy = Path(path.system, path.mesh, nodes)
            return tidy if tidy.J > path.J - 1e-8 * path.size else path
    return path


def search(system: System, method: str, guess: Any, progress: Any, finish: Any) -> Any:
    """Return the best result, made by `finish` from a path and the verdict on it."""
    starts = _starts(system) if guess is None else [_guessed(system, guess)]
    optimisers = {
        "auto": [(sweep, collocate), (sweep, sweep)],
        "collocation": [(collocate, collocate)],
        "sweep": [(sweep, sweep)],
    }[method]
    outcomes: list[_Outcome] = []
    with reporter(progress) as report, np.errstate(all="ignore"):
        for i, control in enumerate(starts):

            def tick(i: int = i) -> None:
                report(i / len(starts), f"start {i + 1} of {len(starts)}")

            for optimise in optimisers:
                with suppress(Failure):
                    if (outcome := _climb(system, optimise, control, outcomes, tick)) is None:
                        break
                    outcomes.append(outcome)
                    if not outcome.trouble:
                        break
        if not outcomes:
            raise RuntimeError(
                "The model could not be integrated from any start: a state or the reward blows "
                "up, or is not a number. Check the equations, tighten the bounds, or give a guess."
            )
        outcomes.sort(key=lambda o: o.path.J - 1e-6 * o.path.size * bool(o.trouble), reverse=True)
        (best, trouble), *rest = outcomes
        paths = [_tidied(path) for path in (best, *(o.path for o in rest if not o.trouble))]
        others = tuple(finish(p, converged=True, residual=p.residual) for p in paths[1:])
        result = finish(paths[0], converged=not trouble, residual=paths[0].residual, others=others)
        report(1.0, "done")
    if trouble:
        message = f"The best control found is not a confirmed optimum: {trouble}."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    return result
