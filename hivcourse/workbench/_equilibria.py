"""The nonnegative equilibria of a model, and their stability."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy

from hivcourse.workbench._elimination import Undecided, eliminate
from hivcourse.workbench._equations import symbols
from hivcourse.workbench._search import is_among, search
from hivcourse.workbench._time_limit import OutOfTime, time_limit

_ROUNDING = 1e-12  # a real part below this fraction of the largest eigenvalue has no known sign


@dataclass(frozen=True, eq=False, repr=False)
class Equilibrium:
    """A state at which nothing changes.

    Attributes
    ----------
    state : the value of each state, by name
    eigenvalues : those of the Jacobian, with the largest real part first
    stable : whether every eigenvalue has a negative real part
    free : for a line or surface of equilibria, the states that can be chosen freely along it.
        `state` is then one of its points, and `stable` is False, since an eigenvalue is zero.
    """

    state: dict[str, float]
    eigenvalues: Any
    stable: bool
    free: tuple[str, ...] = ()

    def __repr__(self) -> str:
        values = ", ".join(f"{name} = {value:.4g}" for name, value in self.state.items())
        if self.free:
            shape = "line" if len(self.free) == 1 else "surface"
            return f"<a {shape} of equilibria, with {' and '.join(self.free)} free, at {values}>"
        if self.stable:
            return f"<stable: {values}>"
        return f"<{'unstable' if growth(self.eigenvalues) > 0 else 'borderline'}: {values}>"


def growth(eigenvalues: Any) -> float:
    """Return the largest real part, or zero if rounding hides its sign."""
    largest = float(eigenvalues.real.max())
    return 0.0 if abs(largest) <= _ROUNDING * abs(eigenvalues).max() else largest


def find_equilibria(slopes: Any, start: Mapping[str, float]) -> tuple[list[Equilibrium], str]:
    """Return the equilibria of formulas in the states alone, and why any may be missing."""
    names = list(start)
    system = list(slopes), symbols(names), list(start.values())
    try:
        with time_limit():
            solutions, doubt = eliminate(*system), ""
    except (Undecided, OutOfTime) as reason:
        solutions, doubt = search(*system), str(reason) or "exact algebra would take too long"

    jacobian = sympy.lambdify(symbols(names), slopes.jacobian(symbols(names)).evalf(), dummify=True)
    found: list[Equilibrium] = []
    for point, free in solutions:
        if is_among(point, [list(e.state.values()) for e in found]):
            continue
        state = dict(zip(names, point))
        with np.errstate(all="ignore"):
            eigenvalues = _eigenvalues(jacobian(*np.array(point)))
        stable = not free and growth(eigenvalues) < 0
        found.append(Equilibrium(state, eigenvalues, stable, tuple(names[i] for i in sorted(free))))
    return sorted(found, key=_place), doubt


def _eigenvalues(jacobian: Any) -> Any:
    if not np.isfinite(jacobian).all():  # as for a square root at zero
        return np.full(len(jacobian), np.nan, dtype=complex)
    return np.sort_complex(np.linalg.eigvals(jacobian))[::-1]


def _place(equilibrium: Equilibrium) -> tuple[float, ...]:
    """Those with the fewest populations come first, and then those with most of the first."""
    values = np.array(list(equilibrium.state.values()))
    return int(np.count_nonzero(values)), *-values
