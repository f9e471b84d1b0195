"""The likelihood of a sum of exponentials: its best point, and its profiles.

A point holds, for each phase, the logarithm of its size at the first time and asinh of its rate,
and last the logarithm of the noise. Time runs from 0 to 1 and loads are centred, so units do not
matter; asinh is like a logarithm for fast rates but lets a slow one reach zero.
"""

from collections.abc import Iterator
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize
from scipy.special import erfcx, log_ndtr

from hivcourse.data._series import ViralLoad, sides
from hivlib._checks import Array

_NEGLIGIBLE = 25.0  # a phase this many e-folds below the data has no effect on them
LEAST_NOISE = 1e-3  # without a floor, a curve through every point has infinite likelihood
_ROUNDING = 1e-9  # a rate this small is zero
_TIE = 1e-6  # costs or coordinates this close are the same
_STRAY = 1e-4  # how far a held coordinate may end from its level


def point_costs(errors: Array, side: NDArray[np.int_]) -> tuple[Array, Array, Array]:
    """Return minus the log-likelihood of each scaled error, and its first two derivatives.

    A measured point (side 0) has the normal density, without its constant factor. A censored one
    has the probability of falling on its side of the limit.
    """
    cost, slope, curvature = errors**2 / 2, errors.copy(), np.ones_like(errors)
    hidden = side != 0
    margin = side[hidden] * errors[..., hidden]
    mills = np.sqrt(2 / np.pi) / erfcx(-margin / np.sqrt(2))  # the density over the probability
    cost[..., hidden] = -log_ndtr(margin)
    slope[..., hidden] = -side[hidden] * mills
    curvature[..., hidden] = (mills * (mills + margin)).clip(0, 1)
    return cost, slope, curvature


class Likelihood:
    def __init__(self, series: ViralLoad, phases: int) -> None:
        t, v, self.side, self.phases = series.t, series.v, sides(series), phases
        self.measured = self.side == 0
        if not self.measured.any() or not np.ptp(t):
            raise ValueError("A fit needs two different times, and a load that is not censored.")
        self.span, self.centre = t[-1] - t[0], np.log(v[self.measured]).mean()
        self.first = t[0] / self.span
        self.t, self.y = (t - t[0]) / self.span, np.log(v) - self.centre
        fastest = np.arcsinh((np.ptp(self.y) + _NEGLIGIBLE) / self.t[self.t > 0][0])
        phase = [(self.y.min() - _NEGLIGIBLE, self.y.max() + _NEGLIGIBLE), (0, fastest)]
        self.low, self.high = np.array([*phase * phases, (np.log(LEAST_NOISE), 7)]).T

    def _terms(self, point: Array) -> Array:
        """Return the logarithm of each phase (a row) at each time."""
        return point[0:-1:2, None] - np.sinh(point[1:-1:2, None]) * self.t

    def cost(self, point: Array) -> tuple[float, Array]:
        """Return minus the log-likelihood, up to a constant, and its gradient."""
        terms, noise = self._terms(point), np.exp(point[-1])
        curve = np.logaddexp.reduce(terms)
        errors = (self.y - curve) / noise
        costs, pull, _ = point_costs(errors, self.side)
        shares = np.exp(terms - curve) * pull / noise
        gradient = np.empty(len(point))
        gradient[0:-1:2] = -shares.sum(axis=1)
        gradient[1:-1:2] = shares @ self.t * np.cosh(point[1:-1:2])
        count = np.count_nonzero(self.measured)
        gradient[-1] = count - pull @ errors
        return count * point[-1] + costs.sum(), gradient

    def coordinate(self, point: Array, i: int) -> float:
        """Return entry `i` of a point, with a size carried back to time zero."""
        return point[i] + (0 if i % 2 else self.first * np.sinh(point[i + 1]))

    def value(self, coordinate: float, i: int) -> float:
        """Return a coordinate in the units of the data."""
        if i % 2:
            return float(np.sinh(coordinate) / self.span) if coordinate > _ROUNDING else 0.0
        with np.errstate(over="ignore"):
            return float(np.exp(coordinate + self.centre))

    def descend(self, start: Array, hold: tuple[int, float] | None = None) -> tuple[float, Array]:
        """Return the least cost near `start`, and its point; `hold` fixes one coordinate."""
        # The bounds are given as inequalities, since SLSQP warns when it rounds past a bound.
        unit = np.eye(len(start))
        order = [unit[1] - unit[3]] if self.phases > 1 else []  # the first phase is the faster
        rows = np.array([*unit, *-unit, *order])
        floor = np.array([*self.low, *-self.high, *[0] * len(order)])
        constraints: list[Any] = [
            {"type": "ineq", "fun": lambda p: rows @ p - floor, "jac": lambda p: rows}
        ]
        point = start.copy()
        if hold:
            i, level = hold
            point[i] += level - self.coordinate(point, i)

            def slope(p: Array) -> Array:
                row = np.zeros(len(p))
                row[i], row[i + 1] = 1, 0 if i % 2 else self.first * np.cosh(p[i + 1])
                return row

            constraints.append(
                {"type": "eq", "fun": lambda p: self.coordinate(p, i) - level, "jac": slope}
            )
        point = point.clip(self.low, self.high)
        # Start with noise enough to explain the misfit, or the first steps are wild.
        misfit = self.y - np.logaddexp.reduce(self._terms(point))
        misfit[self.side * misfit > 0] = 0
        point[-1] = np.log(max(np.sqrt(misfit @ misfit / np.sum(self.measured)), 0.05))

        def scaled(p: Array) -> tuple[float, Array]:
            cost, gradient = self.cost(p.clip(self.low, self.high))
            return cost / scale, gradient / scale

        scale = 10.0 * len(self.t)
        options = {"ftol": (1e-5 if hold else 1e-12) / scale, "maxiter": 300}
        result = minimize(
            scaled, point, jac=True, method="SLSQP", options=options, constraints=constraints
        )
        found = result.x.clip(self.low, self.high)
        stray = hold is not None and abs(self.coordinate(found, i) - level) > _STRAY
        disordered = self.phases > 1 and found[1] < found[3] - _TIE
        return (np.inf if stray or disordered else self.cost(found)[0]), found

    def starts(self) -> Iterator[Array]:
        """Draw one line through the early points and one through the late, for several splits."""
        # Censored points after the first say little about a slope.
        end = max(np.flatnonzero(self.measured)[-1] + 2, np.argmax(self.t > 0) + 1)
        t, y = self.t[:end], (self.y - 0.7 * self.side)[:end]

        def line(part: slice) -> list[float]:
            time, load = t[part] - t[part].mean(), y[part]
            rate = max(-(time @ load) / (time @ time or 1), 0.1)
            return [load.mean() + rate * t[part].mean(), np.arcsinh(rate)]

        whole = line(slice(None))
        if self.phases == 1:
            yield np.array([*whole, 0])
            return
        for split in np.unique(np.geomspace(1, max(len(t) - 2, 1), 6).round().astype(int)):
            early, late = line(slice(split + 1)), line(slice(split, None))
            yield np.array([early[0], max(early[1], late[1] + 0.5), *late, 0])
        yield np.array([*whole, y[-1], 0, 0])  # one phase and a floor
        yield np.array([y[0], whole[1] + 2, *whole, 0])  # one phase and a brief start

    def _follow(self, point: Array, i: int, side: int, ceiling: float) -> tuple[float, Array]:
        """Push coordinate `i` to one side until the cost must pass `ceiling`, if it ever does."""
        near, step = self.coordinate(point, i), 0.2
        # Past this limit a phase is too small, too large or too fast for the data to see a change.
        limit = self.high[i] if side > 0 else self.low[i]
        if not i % 2:
            limit += self.coordinate(point, i) - point[i] - 5 * side

        @cache
        def excess(level: float) -> float:
            nonlocal point
            cost, found = self.descend(point, (i, level))
            if cost <= ceiling:
                point = found
            return min(cost - ceiling, 100)

        while side * (limit - near) > _TIE:
            far = near + side * min(step, abs(limit - near))
            if excess(far) > 0:
                return (brentq(excess, near, far, xtol=1e-3) if excess(near) <= 0 else near), point
            near, step = far, 2 * step
        return side * np.inf, point

    def interval(self, inside: list[Array], i: int, ceiling: float) -> tuple[float, float]:
        """Return the range of quantity `i` over all points whose cost is at most `ceiling`.

        `inside` lists some such points, and gains those at which a rate is extreme.
        """
        ends = []
        for side in (-1, 1):
            point: Array | None = max(inside, key=lambda p: side * self.coordinate(p, i))
            while point is not None:
                end, reached = self._follow(point, i, side, ceiling)
                # Another valley of the cost may reach further than the one that was followed.
                seeds = [*self.starts(), *inside] if np.isfinite(end) else []
                tries = (self.descend(seed, (i, end + 0.02 * side)) for seed in seeds)
                point = next((found for cost, found in tries if cost <= ceiling), None)
            ends.append(self.value(end, i))
            if i % 2:
                inside.append(reached)
        return ends[0], ends[1]


def optima(one: Likelihood, two: Likelihood) -> dict[int, list[tuple[float, Array]]]:
    """Return the cost and the point of each local optimum, best first, for one phase and two."""
    single, (size, rate, noise) = one.descend(next(one.starts()))
    # One phase is a case of two, in which the other is too small to see, and slower or faster.
    alone = [size, rate, two.low[2], 0, noise], [two.low[0], two.high[1], size, rate, noise]
    found = [(single - _TIE, np.array(point)) for point in alone]  # these win a tie
    found += [two.descend(start) for start in two.starts()]
    return {1: [(single, np.array([size, rate, noise]))], 2: sorted(found, key=lambda f: f[0])}
