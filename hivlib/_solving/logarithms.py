"""The model in logarithms, derived here for `simulate` and for the explorers' JavaScript.

For polynomial equations, d(log s)/dt = f(s)/s is a sum of terms k exp(e), where e is a sum of
logarithms. The exponential is left whole: x v / y can be ordinary when v and y underflow.
An edit may add a factor to a term, such as 1 / (1 + v).
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import sympy

from hivlib import symbolic
from hivlib._solving.edits import until_edited
from hivlib.model import State

CEILING = 200  # on an exponent, so that a wild trial step cannot overflow

#: The logarithms of the five populations, as symbols.
LOGS = State(*(sympy.Symbol(f"log_{name}", real=True) for name in State._fields))


class Term(NamedTuple):
    """One term of a slope: coefficient * factor * exp(exponent)."""

    coefficient: Any  # in the rates and the efficacies
    factor: Any  # in the populations
    exponent: Any  # in the logarithms
    powers: tuple[Any, ...]  # of each population, in the term of the equation itself


def terms(population: int, present: Iterable[int] = range(5)) -> list[Term]:
    """Return the terms of the slope of one logarithm, if all but those `present` are zero."""
    absent = {symbolic.state[i]: 0 for i in set(range(5)).difference(present)}
    equation = symbolic.equations(treated=True)[population].subs(absent)
    coefficients: dict[Any, Any] = defaultdict(int)
    for term in sympy.Add.make_args(sympy.expand(equation)):
        coefficient, rest = term.as_independent(*symbolic.state, as_Add=False)
        coefficients[rest] += coefficient
    result = []
    for rest, coefficient in coefficients.items():
        found = (sympy.S(rest.as_powers_dict().get(s, 0)) for s in symbolic.state)
        powers = tuple(power if power.is_number else 0 for power in found)
        factor = rest / sympy.prod(s**power for s, power in zip(symbolic.state, powers))
        exponent = sum(power * log for power, log in zip(powers, LOGS)) - LOGS[population]
        result.append(Term(sympy.factor(coefficient), factor, exponent, powers))
    return sorted(result, key=lambda term: term.powers, reverse=True)


def slopes() -> sympy.Matrix:
    """Return the slopes of all five logarithms, as a column."""
    sums = [sum(k * factor * sympy.exp(e) for k, factor, e, _ in terms(i)) for i in range(5)]
    return sympy.Matrix(sums).subs(list(zip(symbolic.state, map(sympy.exp, LOGS))))


@until_edited
def inflows() -> list[tuple[int, Callable[..., float], dict[int, float]]]:
    """Return each term that can feed a population at zero: which, how fast, and from what."""
    arguments, result = [*vars(symbolic.params).values(), *symbolic.treatment], []
    for i in range(5):
        for coefficient, _, _, powers in terms(i):
            if not powers[i]:
                sources = {j: float(power) for j, power in enumerate(powers) if power}
                result.append((i, sympy.lambdify(arguments, coefficient, "math"), sources))
    return result


# LSODA spends its time in `slope`, so that is written out as plain arithmetic on floats, with all
# that depends only on the rates computed beforehand.
# Its own names begin with an underscore, so that no new parameter can clash with them.
_TEMPLATE = """
def system({rates}, u1, u2, _reward):
    {constants}
    def _slope(_s, _t):
        {unknowns}, = _s.tolist()
        return {slopes},
    return _slope
"""


@until_edited
def compiled(present: tuple[int, ...], scored: bool) -> Callable[..., Callable[..., Any]]:
    """Fill in the template for the populations present, and for J too if `scored`."""
    state = [_exp(log) if i in present else "0" for i, log in enumerate(LOGS)]
    in_logs = dict(zip(symbolic.state, map(sympy.Symbol, state)))
    constants: list[str] = []
    sums = []
    for i in present:
        summands = []
        for coefficient, factor, exponent, _ in terms(i, present):
            parts = [f"_k{len(constants)}"]
            constants.append(f"{parts[0]} = {sympy.pycode(coefficient)}")
            if factor != 1:
                parts.append(f"({sympy.pycode(factor.xreplace(in_logs))})")
            if exponent != 0:
                parts.append(_exp(exponent))
            summands.append(" * ".join(parts))
        sums.append(" + ".join(summands))
    unknowns = [str(LOGS[i]) for i in present]
    if scored:
        sums.append(f"_reward(({', '.join(state)}), (u1, u2))")
        unknowns.append("_J")
    source = _TEMPLATE.format(
        rates=", ".join(map(str, vars(symbolic.params).values())),
        constants="; ".join(constants),
        unknowns=", ".join(unknowns),
        slopes=", ".join(sums),
    )
    namespace: dict[str, Any] = {"_exp": math.exp, "math": math}
    exec(source, namespace)
    return namespace["system"]


def _exp(exponent: object) -> str:
    """Write exp(min(exponent, ceiling)), without the cost of calling min."""
    return f"_exp(_e if (_e := {exponent}) < {CEILING} else {CEILING})"
