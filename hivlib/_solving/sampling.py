"""A function of time that can only be called: where it jumps, and polynomials that follow it.

An integrator is given the polynomials in place of the function, which may itself integrate
something, and so must not be called from inside LSODA. All functions here have two components.
"""

from array import array
from bisect import bisect_right
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from hivlib._checks import Array

Pair = tuple[float, float]
Function = Callable[[float], Pair]

# Halving an interval about halves a smooth change, but leaves a jump whole. This allows for two
# halvings, so that a jump on a slope is still followed.
_FADED = 0.3
_LEAST_JUMP = 1e-9  # a smaller one is taken for rounding
_INSTANT = 1e-30  # ends a bisection towards t = 0, where floats hardly run out

_DEGREE = 16
_NODES = chebyshev.chebpts2(_DEGREE + 1)  # from -1 to 1
_TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(_NODES, _DEGREE))
_WIDEST_GAP = np.diff(_NODES).max() / 2  # between nodes, as a fraction of the interval
# The last coefficients bound a polynomial's error, and this bounds its integral. A smooth function
# is matched to rounding; only one with corners or noise comes near it.
_TOLERANCE = 1e-9
_TAIL = 3  # coefficients, since symmetry makes every other one zero
_ROUNDING = 1e-15  # a smaller coefficient is left out, for speed
MAX_POLYNOMIALS = 1_000_000


def find_jump(function: Function, left: float, right: float, low: Pair, high: Pair) -> float | None:
    """Return the first time after a jump between two samples, `low` and `high`, if there is one."""
    least = max(_FADED * _distance(low, high), _LEAST_JUMP)
    while _distance(low, high) >= least:
        middle = (left + right) / 2
        if middle in (left, right) or right < _INSTANT:
            return right
        value = function(middle)
        if _distance(low, value) > _distance(value, high):
            right, high = middle, value
        else:
            left, low = middle, value
    return None


def _distance(one: Pair, other: Pair) -> float:
    return abs(one[0] - other[0]) + abs(one[1] - other[1])


def polynomials(function: Function, start: float, end: float, resolution: float) -> Function:
    """Return a piecewise Chebyshev interpolant of a function with no jump from `start` to `end`.

    Its nodes are at most `resolution` apart, and an interval is halved until it fits.
    """
    count = 1 + int((end - start) * _WIDEST_GAP / resolution)
    waiting = list(pairwise(np.linspace(start, end, count + 1).tolist()))[::-1]
    edges, series = [start], []
    while waiting:
        left, right = waiting.pop()
        coefficients = _interpolate(function, left, right)
        if abs(coefficients[-_TAIL:]).max() * (right - left) > _TOLERANCE:
            middle = (left + right) / 2
            waiting += [(middle, right), (left, middle)]
        else:
            edges.append(right)
            series.append([_highest_first(column) for column in coefficients.T])
        if len(series) > MAX_POLYNOMIALS:
            raise ValueError(
                f"treatment is too rough between days {start:g} and {end:g}: the limit is "
                f"{MAX_POLYNOMIALS:,} smooth stretches. Smooth it, or use a Schedule."
            )

    def interpolant(t: float) -> Pair:
        i = bisect_right(edges, t, 1, len(series)) - 1
        place = 2 * (t - edges[i]) / (edges[i + 1] - edges[i]) - 1
        first, second = series[i]
        return _clenshaw(first, place), _clenshaw(second, place)

    return interpolant


def _interpolate(function: Function, left: float, right: float) -> Array:
    """Return the Chebyshev coefficients on one interval, a column for each component."""
    times = np.minimum(left + (right - left) * (_NODES + 1) / 2, right)
    values = np.array([function(t) for t in times.tolist()])
    coefficients = _TO_COEFFICIENTS @ (values - values[0])  # so that a constant stays exact
    coefficients[0] += values[0]
    return coefficients


def _highest_first(coefficients: Array) -> Sequence[float]:
    degree = np.flatnonzero(abs(coefficients) > _ROUNDING).max(initial=0)
    return array("d", coefficients[degree::-1].tolist())


def _clenshaw(highest_first: Sequence[float], place: float) -> float:
    """As `chebyshev.chebval`, which is several times slower on one number."""
    latest = previous = 0.0
    twice = 2 * place
    for coefficient in highest_first:
        latest, previous = coefficient + twice * latest - previous, latest
    return latest - place * previous
