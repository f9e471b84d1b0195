"""A numerical search for equilibria, where elimination cannot be used.

At rest, what flows into each state equals what flows out. The logarithm of their ratio is nearly
linear in the logarithms of the states, so Newton's method solves that form from far away. It is
run from many starts, for each set of states that can be present without feeding the others.
"""

import itertools
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
import scipy.linalg
import sympy

from hivcourse.workbench._time_limit import SECONDS
from hivlib._checks import Array

Flows = Callable[[Array], tuple[Array, Array]]  # from states, a column each, to inflow and outflow

_STARTS = 300
_LOWEST, _HIGHEST = np.log(1e-6), np.log(1e10)  # a rare cell, and a body's virions
_ITERATIONS = 60
_LONGEST_STEP = 3.0  # in a logarithm; a saturated term is flat, and would send Newton far away
_NUDGE = 1e-6  # in a logarithm, for central differences
_BALANCED = 1e-12  # the most by which the logarithms of inflow and outflow may differ at rest
_SAME = 1e-7  # points whose states all agree to this fraction are one equilibrium
_SINGULAR = 1e-8  # a direction in which the balance changes more slowly is along a line


def search(
    slopes: Sequence[Any], states: Sequence[Any], start: Sequence[float]
) -> list[tuple[list[float], tuple[int, ...]]]:
    """Return the solutions found, each with the positions of its free states."""
    flows, deadline = _flows(slopes, states), time.thread_time() + SECONDS
    random = np.random.default_rng(0).uniform(_LOWEST, _HIGHEST, (len(states), _STARTS))
    starts = np.column_stack([[value or 1.0 for value in start], np.exp(random)])
    found = []
    with np.errstate(all="ignore"):
        for present in _faces(flows, starts):
            found += _solutions(flows, starts, present, deadline)
            if time.thread_time() > deadline:
                break
    lines = [(point, free) for point, free in found if free]
    return [
        (point.tolist(), free)
        for point, free in found
        if not any(_is_edge(point, free, *other) for other in lines)
    ]


def is_among(point: Any, others: Sequence[Any]) -> bool:
    return bool(others and np.isclose(others, point, rtol=_SAME, atol=0).all(axis=1).any())


def _is_edge(point: Array, free: tuple[int, ...], other: Array, along: tuple[int, ...]) -> bool:
    fixed = np.delete([point, other], along, axis=1)
    return len(free) < len(along) and np.allclose(fixed[0], fixed[1], atol=0)


def _terms(formula: Any) -> list[Any]:
    """Multiply out the brackets, but leave whole one such as 1 - exp(-V), which would cancel."""
    if formula.is_Add:
        return [term for part in formula.args for term in _terms(part)]
    if formula.is_Mul:
        factors = [[part] if part.has(sympy.Function) else _terms(part) for part in formula.args]
        return [sympy.Mul(*choice) for choice in itertools.product(*factors)]
    return [formula]


def _may_change_sign(term: Any) -> bool:
    return not (term.is_nonnegative or term.is_nonpositive)


def _flows(slopes: Sequence[Any], states: Sequence[Any]) -> Flows:
    terms = [sympy.Add.make_args(sympy.Add(*_terms(slope)).evalf()) for slope in slopes]
    # SymPy 1.12 cannot take the Min of a number and an array, but it can choose between them.
    choices = [term.rewrite(sympy.Piecewise) for row in terms for term in row]
    function = sympy.lambdify(states, choices, dummify=True)
    firsts = np.cumsum([0, *map(len, terms)])[:-1]
    # A term such as x log(K/x) vanishes with no other to balance it. Adding the state to both of
    # its flows keeps their ratio finite, and moves no equilibrium.
    positive = {state: sympy.Dummy(positive=True) for state in states}
    padded = np.array([[any(_may_change_sign(t.xreplace(positive)) for t in row)] for row in terms])

    def flows(points: Array) -> tuple[Array, Array]:
        values = np.array(np.broadcast_arrays(points[0], *function(*points))[1:])
        inflow, outflow = np.maximum(values, 0), np.maximum(-values, 0)
        padding = padded * points
        return np.add.reduceat(inflow, firsts) + padding, np.add.reduceat(outflow, firsts) + padding

    return flows


def _faces(flows: Flows, starts: Array) -> Iterator[Any]:
    """Yield the sets of states that feed no others, the largest first, as arrays of booleans."""

    def with_those_fed(present: Any) -> tuple[bool, ...]:
        for _ in present:
            inflow, outflow = flows(starts * present[:, None])
            present = present | (inflow > outflow).all(axis=1)
        return tuple(present)

    singles = np.eye(len(starts), dtype=bool)
    yield (everything := singles.any(axis=0))
    faces = [with_those_fed(~everything)]
    for face in faces:  # the list grows as we go
        if not all(face):
            yield np.array(face)
        larger = dict.fromkeys(with_those_fed(single | face) for single in singles)
        faces += [other for other in larger if other not in faces]


def _solutions(
    flows: Flows, starts: Array, present: Any, deadline: float
) -> list[tuple[Array, tuple[int, ...]]]:
    """Return the solutions at which just these states are present, with one point for a line."""

    def imbalance(points: Array) -> Array:
        inflow, outflow = flows(points)
        return np.where(inflow == outflow, 0, np.log(inflow / outflow)).T

    def jacobians(points: Array) -> Array:
        nudges = np.exp(_NUDGE * np.eye(len(points)))[:, :, None]
        differences = [imbalance(points * nudge) - imbalance(points / nudge) for nudge in nudges]
        return np.stack(differences, axis=-1) / (2 * _NUDGE)

    points = starts * present[:, None]
    solved: list[tuple[Array, Array]] = []
    for _ in range(_ITERATIONS):
        errors, slopes = imbalance(points), jacobians(points)
        usable = np.isfinite(slopes).all(axis=(1, 2))
        balanced = usable & (abs(errors).max(axis=1) < _BALANCED)
        for point, slope in zip(points.T[balanced], slopes[balanced]):
            if not is_among(point, [known for known, _ in solved]):
                solved.append((point, slope))
        going = usable & ~balanced
        if not going.any() or time.thread_time() > deadline:
            break
        steps = (np.linalg.pinv(slopes[going], _SINGULAR) @ errors[going, :, None])[:, :, 0].T
        shortening = np.maximum(1, abs(steps).max(axis=0) / _LONGEST_STEP)
        points = points[:, going] * np.exp(-steps / shortening)
    found = [(point, _free(slope, present)) for point, slope in solved]
    lines = [(point, free) for point, free in found if free]
    return [(point, free) for point, free in found if not free] + lines[:1]


def _free(jacobian: Array, present: Any) -> tuple[int, ...]:
    """Return the states that the equations leave undetermined."""
    if not present.any():
        return ()
    triangle, order = scipy.linalg.qr(jacobian[:, present], mode="r", pivoting=True)
    rank = np.count_nonzero(abs(triangle.diagonal()) > _SINGULAR)
    return tuple(np.flatnonzero(present)[order[rank:]].tolist())
