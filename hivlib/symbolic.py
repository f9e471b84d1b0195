"""The model in SymPy symbols, for derivations.

Examples
--------
>>> from hivlib import symbolic
>>> symbolic.equations()[3]
c*x*y*z - h*z
>>> symbolic.jacobian()[3, 3]
c*x*y - h
"""

from types import SimpleNamespace
from typing import Any

import sympy

from hivlib import _checks
from hivlib.model import Parameters, State, derivatives

__all__ = ["equations", "jacobian", "params", "state", "treatment", "values"]

#: The twelve rates as positive symbols. ``params.lam`` is named "lamda", which SymPy prints as λ.
params = SimpleNamespace(
    **{
        name: sympy.Symbol("lamda" if name == "lam" else name, positive=True)
        for name in vars(Parameters())
    }
)

#: The five populations as real symbols.
state = State(*sympy.symbols(State._fields, real=True))

#: The efficacies (u1, u2) as real symbols.
treatment = sympy.symbols("u1 u2", real=True)


def equations(*, treated: bool = False) -> sympy.Matrix:
    """Return the five right-hand sides as a column, with u1 and u2 in them if `treated`."""
    try:
        rates = derivatives(params, state, treatment if treated else (0, 0))
        return sympy.Matrix(5, 1, list(rates))
    except (TypeError, ValueError) as error:
        raise NotImplementedError(
            "hivlib cannot use `derivatives` as it has been edited. It must return five rates, by "
            "arithmetic and powers alone: write math.e ** s for exp(s), and use no if, min or max. "
            "For any other model, use hivlib.control.Problem."
        ) from error


def jacobian(*, treated: bool = False) -> sympy.Matrix:
    """Return the 5 by 5 matrix of derivatives of `equations` with respect to the state."""
    return equations(treated=treated).jacobian(list(state))


def values(numbers: Parameters) -> dict[Any, sympy.Rational]:
    """Return a substitution of exact fractions for the symbols, reading 0.1 as 1/10.

    Examples
    --------
    >>> (params.lam / params.mu).subs(values(Parameters()))
    5/12
    """
    given = vars(_checks.instance("params", numbers, Parameters))
    return {symbol: sympy.Rational(repr(given[name])) for name, symbol in vars(params).items()}
