"""Every nonnegative solution of equations that are ratios of polynomials, by exact elimination.

Each state is either zero or positive, and each choice of the zeros is solved by itself. There a
factor whose terms all have one sign cannot vanish, and is dropped. Resultants then remove one
unknown after another, and the roots are put back in the reverse order. A resultant keeps every
solution but may add false ones, so each root is tried in all the equations that it came from.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import sympy
from sympy import QQ

from hivcourse.workbench._equations import fraction

Point = dict[int, Any]  # from a state's position to its value, a fraction

_DIGITS = 80  # to which roots are found
_CANCELLED = QQ(1, 10**30)  # a sum this small beside its terms is zero, even at a double root
_SAMPLES = [QQ(10) ** power for power in (0, 1, -1, 2, -2, 4, -4, 6, -6, 9, -9)]  # of a free state
_MAX_SAMPLES = 200  # of a family with several free states


class Undecided(Exception):
    """Elimination cannot give the whole list. The message says why."""


class _Family(NamedTuple):
    """One solution, or some points from a line or surface of them."""

    points: list[Point]
    free: tuple[int, ...]
    relations: tuple[Any, ...]  # polynomials that vanish on it


def eliminate(
    slopes: Sequence[Any], states: Sequence[Any], start: Sequence[float]
) -> list[tuple[list[float], tuple[int, ...]]]:
    """Return each solution, with the positions of any free states. Those are tried at `start`."""
    field = sympy.field(states, QQ)[0]
    try:
        ratios = [field(_with_fractions(slope)) for slope in slopes]
    except (ValueError, sympy.CoercionFailed):
        raise Undecided("the equations are not ratios of polynomials") from None
    preferred = [QQ.convert(fraction(value)) for value in start]
    found = []
    for zeros, equations in _faces([ratio.numer for ratio in ratios], len(states)):
        denominators = [_at_zero(ratio.denom, zeros) for ratio in ratios]
        if not all(denominators):
            continue
        unknowns = [i for i in range(len(states)) if i not in zeros]
        for family in _solve(equations, unknowns, preferred):
            points = [dict.fromkeys(zeros, QQ(0)) | point for point in family.points]
            points = [p for p in points if not any(_vanishes(d, p) for d in denominators)]
            relations = (*family.relations, *(field.ring.gens[i] for i in zeros))
            if points:
                found.append(_Family(points, family.free, relations))
    lines = [family for family in found if family.free]
    return [
        ([float(family.points[0][i]) for i in range(len(states))], family.free)
        for family in found
        if not any(_is_edge(family, other) for other in lines)
    ]


def _with_fractions(formula: Any) -> Any:
    """Round each irrational constant, such as a chance of survival exp(-m tau), to a fraction."""
    return formula.replace(lambda part: part.is_number and not part.is_Rational, fraction)


def _is_edge(family: _Family, other: _Family) -> bool:
    """Whether a family is only a part of a larger one, as the end of a line is."""
    return len(family.free) < len(other.free) and all(
        _vanishes(relation, point) for relation in other.relations for point in family.points
    )


def _at_zero(polynomial: Any, zeros: Sequence[int]) -> Any:
    kept = {powers: c for powers, c in polynomial.items() if not any(powers[i] for i in zeros)}
    return polynomial.ring(kept)


def _one_sign(polynomial: Any) -> bool:
    return len({coefficient > 0 for coefficient in polynomial.values()}) == 1


def _faces(
    equations: list[Any], count: int, zeros: tuple[int, ...] = (), decided: int = 0
) -> Iterator[tuple[tuple[int, ...], list[Any]]]:
    """Yield each set of states that might be the zeros, and the equations without them."""
    for equation in equations:
        has_positive_term = any(not any(powers[decided:]) for powers in equation)
        if has_positive_term and _one_sign(equation):
            return
    if decided == count:
        yield zeros, equations
        return
    without = [_at_zero(equation, [decided]) for equation in equations]
    yield from _faces(without, count, (*zeros, decided), decided + 1)
    yield from _faces(equations, count, zeros, decided + 1)


def _solve(equations: list[Any], unknowns: list[int], preferred: list[Any]) -> Iterator[_Family]:
    """Yield the positive solutions. A product vanishes where one of its factors does."""
    choices = [
        [factor.monic() for factor, _ in equation.factor_list()[1] if not _one_sign(factor)]
        for equation in equations
        if equation
    ]
    for choice in itertools.product(*choices):
        factors = list(dict.fromkeys(choice))
        if not unknowns:
            yield _Family([{}], (), ())
            continue
        x, pivot = _pivot(factors, unknowns, preferred)
        with_x = [factor for factor in factors if factor.degree(x) > 0]
        reduced = [factor for factor in factors if factor not in with_x]
        reduced += [_resultant(pivot, factor, x) for factor in with_x if factor != pivot]
        for family in _solve(reduced, [i for i in unknowns if i != x], preferred):
            yield from _extend(family, x, with_x, preferred[x])


def _pivot(factors: list[Any], unknowns: list[int], preferred: list[Any]) -> tuple[int, Any]:
    """Choose the unknown to remove, and the equation to do it with, so that the rest stay small."""

    def cost(pair: tuple[int, Any]) -> tuple[Any, ...]:
        x, factor = pair
        constant = _at_zero(factor, [x])
        may_vanish_for_all_x = not (_one_sign(constant) or _one_sign(factor - constant))
        return factor.degree(x), may_vanish_for_all_x, len(factor), preferred[x]

    pairs = [(x, factor) for factor in factors for x in unknowns if factor.degree(x) > 0]
    return min(pairs, key=cost, default=(unknowns[0], None))


def _resultant(first: Any, second: Any, x: int) -> Any:
    """Return a polynomial without x that vanishes wherever these two have a common root."""
    ring = first.ring
    others = [symbol for symbol in ring.symbols if symbol != ring.symbols[x]]
    x_first = ring.clone(symbols=(ring.symbols[x], *others))
    result = first.set_ring(x_first).resultant(second.set_ring(x_first))
    return result.set_ring(ring) if others else ring(result)


def _extend(family: _Family, x: int, equations: list[Any], preferred: Any) -> Iterator[_Family]:
    """Yield the solutions that add a value of x to those of the other unknowns."""
    relations = (*family.relations, *equations)
    in_x = [[c for e in equations if any(c := _in_x(e, x, point))] for point in family.points]
    if not any(in_x):
        values = dict.fromkeys([preferred, *((preferred or 1) * factor for factor in _SAMPLES)])
        points = [point | {x: value} for point in family.points for value in values]
        yield _Family(points[:_MAX_SAMPLES], (*family.free, x), relations)
        return
    extended = []
    for point, polynomials in zip(family.points, in_x):
        roots = _positive_roots(min(polynomials, key=len)) if polynomials else []
        trials = [point | {x: root} for root in roots]
        extended.append([p for p in trials if all(_vanishes(e, p) for e in equations)])
    if family.free and not any(extended):
        raise Undecided("a line of solutions may be nonnegative somewhere that was not tried")
    for branch in itertools.zip_longest(*extended):
        yield _Family([point for point in branch if point], family.free, relations)


def _sum(terms: Sequence[tuple[tuple[int, ...], Any]], point: Point) -> Any:
    values = [c * math.prod(v ** powers[i] for i, v in point.items()) for powers, c in terms]
    total = sum(values, QQ(0))
    return total if abs(total) > _CANCELLED * sum(map(abs, values)) else QQ(0)


def _vanishes(polynomial: Any, point: Point) -> bool:
    return not _sum(polynomial.terms(), point)


def _in_x(polynomial: Any, x: int, point: Point) -> list[Any]:
    """Return the coefficients in x, highest first, with the other unknowns at `point`."""
    return [
        _sum([term for term in polynomial.terms() if term[0][x] == power], point)
        for power in range(polynomial.degree(x), -1, -1)
    ]


def _positive_roots(coefficients: list[Any]) -> list[Any]:
    """Return the roots, and the turning points too: rounding can lift a double root off zero."""
    polynomial = sympy.Poly(coefficients, sympy.Dummy(), domain=QQ)
    if polynomial.degree() == 1:
        roots = [-polynomial.nth(0) / polynomial.nth(1)]
    else:
        width = sympy.Rational(1, 10**_DIGITS)
        roots = [
            low
            for candidate in (polynomial, polynomial.diff())
            for (low, _), _ in candidate.intervals(inf=0, eps=width, fast=True)
        ]
    return [QQ.convert(sympy.Rational(root.evalf(_DIGITS))) for root in roots if root > 0]
