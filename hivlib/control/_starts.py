"""Where the search begins: a few unlike controls, or the user's guess."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from hivlib import _checks
from hivlib._checks import Array
from hivlib.control._system import Failure, Path, System, line

Control = Callable[[Array], Array]  # from times since the start to a row for each control

# Shapes in time, as fractions of a control's range at the knots. The best of each family is used.
_KNOTS = np.array([0, 1, 2, 6, 10, 12]) / 12
_FAMILIES: dict[str, list[list[float]]] = {
    "light": [[0.1] * 6, [0.4, 0.4, 0.3, 0.3, 0.2, 0], [0.6, 0.6, 0.5, 0.4, 0.3, 0]],
    "heavy": [[1, 0.8, 0.7, 0.5, 0.3, 0], [1, 1, 0.9, 0.8, 0.7, 0], [1, 1, 1, 1, 1, 0.9], [1] * 6],
    "timed": [[1, 1, 0, 0, 0, 0], [1, 1, 1, 1, 0, 0], [0, 0, 1, 0.7, 0.5, 0], [0, 0, 0, 0, 1, 1]],
}


def starts(system: System) -> list[Control]:
    """Return the idle control and the best of each family, the most promising first."""
    low = np.where(np.isfinite(system.low), system.low, np.minimum(system.high - 1, -1))
    high = np.where(np.isfinite(system.high), system.high, np.maximum(low + 1, 1))
    knots, idle = _KNOTS * system.duration, np.clip(0 * _KNOTS, system.low, system.high)
    # Each control acts alone, and then all act together.
    teams = np.unique(np.vstack([np.eye(len(low)), np.ones(len(low))]), axis=0)[:, :, None]
    families = [
        [np.where(team, low + (high - low) * shape, idle) for shape in shapes for team in teams]
        for shapes in _FAMILIES.values()
    ]

    def best_of(family: list[Array]) -> list[Path]:
        paths = []
        for nodes in family:
            with suppress(Failure):
                paths.append(Path(system, knots, nodes, 1e-4))
        return sorted(paths, key=lambda path: -path.J)[:1]

    chosen = [path for family in [[idle], *families] for path in best_of(family)]
    # A model with a logarithm, say, may make sense only for controls of another size.
    constants = [idle + sign * 10.0**power for sign in (1, -1) for power in range(-9, 10)]
    chosen = sorted(chosen or best_of(constants), key=lambda path: -path.J)
    return [partial(line, mesh=knots, nodes=path.nodes) for path in chosen]


def off_saddle(path: Path) -> Path:
    """If a start is an extremal already, look for a better control close by.

    No method moves from where the gradient is zero, be it a hilltop, a saddle or a valley.
    """
    best, waves = path, np.cos(np.outer([0, 1, 2], np.pi * path.mesh / path.system.duration))
    with suppress(Failure):
        if path.residual < 1e-6:
            for control, wave in product(np.diag(path.widths[:, 0]), [*waves, *-waves]):
                nodes = path.nodes + 0.05 * np.outer(control, wave)
                trial = Path(path.system, path.mesh, nodes, path.tolerance)
                best = trial if trial.J > best.J + path.tolerance * path.size else best
    return best


def guessed(system: System, guess: Any) -> Control:
    """Check a guess of any kind, and return it as a function of an array of times."""
    bounds = list(zip(system.low[:, 0], system.high[:, 0]))

    def checked(values: Any) -> Array:
        values = _checks.numbers("guess", [values] if np.isscalar(values) else values)
        if len(values) != len(bounds):
            raise ValueError(f"guess gives {len(values)} controls. It must give {len(bounds)}.")
        for value, (low, high) in zip(values, bounds):
            if not low <= value <= high:
                raise ValueError(
                    f"guess = {value:g} is outside [{low:g}, {high:g}]. Keep it within the bounds."
                )
        return values

    if hasattr(guess, "controls") or (hasattr(guess, "t") and hasattr(guess, "u1")):
        rows = guess.controls if hasattr(guess, "controls") else np.array([guess.u1, guess.u2])
        if len(rows) != len(bounds):
            checked(rows[:, 0])
        return partial(line, mesh=guess.t - system.origin, nodes=rows)
    function = guess if callable(guess) else lambda t: guess
    return lambda t: np.array([checked(function(s)) for s in (system.origin + t).tolist()]).T
