"""The model in logarithms, derived here for `simulate` and for the explorers' JavaScript.

Each equation is a polynomial, so d(log s)/dt = f(s)/s is a sum of terms k exp(e), where e is a
sum of logarithms. The exponential is left whole: x v / y can be ordinary when v and y underflow.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import sympy

from hivlib import symbolic
from hivlib.model import State

#: The logarithms of the five populations, as symbols.
LOGS = State(*(sympy.Symbol(f"log_{name}", real=True) for name in State._fields))


class Term(NamedTuple):
    """One term of a slope: coefficient * exp(exponent)."""

    coefficient: Any  # in the rates and the efficacies
    exponent: Any  # in the logarithms


def terms(population: int, present: Iterable[int] = range(5)) -> list[Term]:
    """Return the terms of the slope of one logarithm, if all but those `present` are zero."""
    absent = {symbolic.state[i]: 0 for i in set(range(5)).difference(present)}
    equation = symbolic.equations(treated=True)[population].subs(absent)
    result = []
    for powers, coefficient in sympy.Poly(equation, *symbolic.state).terms():
        exponent = sum(power * log for power, log in zip(powers, LOGS)) - LOGS[population]
        result.append(Term(sympy.factor(coefficient), exponent))
    return result


def slopes() -> sympy.Matrix:
    """Return the slopes of all five logarithms, as a column."""
    return sympy.Matrix([sum(k * sympy.exp(e) for k, e in terms(i)) for i in range(5)])
