"""The Jacobian, its eigenvalues and the Hurwitz determinants."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hivlib import _checks
from hivlib._checks import Array
from hivlib._solving.edits import until_edited
from hivlib.model import Parameters, State

__all__ = ["eigenvalues", "hurwitz_determinants", "jacobian"]


@until_edited
def _compiled_jacobian() -> Callable[..., Any]:
    import sympy

    from hivlib import symbolic

    arguments = [*vars(symbolic.params).values(), *symbolic.state]
    return sympy.lambdify(arguments, symbolic.jacobian().tolist(), "math")


def jacobian(params: Parameters, state: State) -> Array:
    """Return the 5 by 5 Jacobian of the untreated model at any state.

    Examples
    --------
    >>> float(jacobian(Parameters(), State())[2, 1])  # a * N
    400.0
    """
    rates = vars(_checks.instance("params", params, Parameters)).values()
    state = _checks.state("state", state, State)
    return np.array(_compiled_jacobian()(*rates, *state), dtype=float)


def eigenvalues(params: Parameters, state: State) -> NDArray[np.complex128]:
    """Return the eigenvalues of the Jacobian at any state, the largest real part first.

    Examples
    --------
    >>> from hivlib import equilibria
    >>> params = Parameters()
    >>> eigenvalues(params, equilibria(params)["E4"]).real.round(3).tolist()
    [-0.016, -0.026, -0.026, -0.078, -3.14]
    """
    return np.sort_complex(np.linalg.eigvals(jacobian(params, state)))[::-1].astype(complex)


def hurwitz_determinants(coefficients: Sequence[Any]) -> list[Any]:
    """Return the n Hurwitz determinants of a polynomial of degree n.

    If the leading coefficient is positive, all roots have negative real part exactly when all
    the determinants are positive.

    Parameters
    ----------
    coefficients : highest power first. Floats give floats; integers, fractions and SymPy
        expressions give exact, expanded SymPy results.

    Examples
    --------
    >>> hurwitz_determinants([1, 6, 11, 6])  # the roots are -1, -2 and -3
    [6, 60, 360]
    """
    import sympy
    from sympy.polys.matrices import DomainMatrix  # quicker than Matrix on polynomials

    inexact = any(isinstance(c, float | np.floating | str) for c in coefficients)
    given = list(_checks.numbers("coefficients", coefficients) if inexact else coefficients)
    degree = len(given) - 1
    if degree < 1 or given[0] == 0:
        raise ValueError("coefficients needs two or more entries, the first of them not zero.")
    # Plain symbols keep the determinants small; the coefficients go in afterwards.
    a = sympy.symbols(f"a:{degree + 1}", cls=sympy.Dummy)
    entries = dict(enumerate(a))
    matrix = sympy.Matrix(degree, degree, lambda i, j: entries.get(int(2 * j - i + 1), 0))
    exact = {s: sympy.Rational(c) if inexact else sympy.sympify(c) for s, c in zip(a, given)}
    general = [DomainMatrix.from_Matrix(matrix[:k, :k]) for k in range(1, degree + 1)]
    minors = [corner.domain.to_sympy(corner.det()).xreplace(exact) for corner in general]
    return [float(minor) if inexact else sympy.expand(minor) for minor in minors]
