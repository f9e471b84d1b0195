"""The likelihood of a trial, with each patient's own parameters integrated out.

A patient's logarithms of (A, delta, B, gamma) are mean + L u, where the effects u are four
independent standard normal numbers. A point holds the mean, the diagonal of L, the entry of L that
ties B to A, and the logarithm of the noise. A spread of zero is thus an ordinary point.

Laplace's approximation finds each patient's likeliest u, and takes the integrand to be a normal
density around it. Arrays have a first axis of points, so that a gradient takes one pass.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp, softmax

from hivcourse.data._likelihood import point_costs
from hivcourse.data._series import ViralLoad, sides
from hivlib._checks import Array

_STEP = 1e-4  # of central differences: their error is its square, and rounding is divided by it
_SETTLED = 1e-7  # a Newton step this short leaves an error of about its square
_NODES = 3  # of the quadrature, for each effect: the fewest that can see a lopsided integrand
_NEWTON_STEPS = 50
_HALVINGS = 20
_ROUNDING = 1e-9  # a rise in the cost that is no reason to shorten a step
_FASTEST = 50  # a cap on the logarithm of a rate, against overflow in a wild trial step


class Expansion(NamedTuple):
    """Each patient's cost as a function of the effects, to second order."""

    cost: Array
    gradient: Array
    hessian: Array
    information: Array  # the Hessian without the curve's own bending, which is always positive
    tangent: Array  # for each load, the derivatives of ln v by the four logarithms
    pull: Array  # for each load, the derivative of its cost by ln v
    weight: Array  # for each load, the second derivative


def factor(points: Array) -> Array:
    """Return L for each point."""
    L = points[..., 4:8, None] * np.eye(4)
    L[..., 2, 0] = points[..., 8]
    return L


def logarithms(points: Array, effects: Array) -> Array:
    """Return each patient's logarithms of A, delta, B and gamma."""
    return points[..., None, :4] + effects @ factor(points).swapaxes(-1, -2)


def gradient(costs: Callable[[Array], Array], point: Array) -> Array:
    steps = _STEP * np.eye(len(point))
    ahead, behind = np.split(costs(point + np.concatenate([steps, -steps])), 2)
    return (ahead - behind) / (2 * _STEP)


def _outer(rows: Array) -> Array:
    return rows[..., :, None] * rows[..., None, :]


class Trial:
    def __init__(self, patients: list[ViralLoad], span: float, centre: float) -> None:
        """Count time in units of `span`, and the logarithm of a load from `centre`."""
        self.t = np.concatenate([series.t for series in patients]) / span
        self.y = np.log(np.concatenate([series.v for series in patients])) - centre
        self.side = np.concatenate([sides(series) for series in patients])
        counts = [len(series.t) for series in patients]
        self.owner = np.repeat(np.arange(len(patients)), counts)
        self.firsts = np.cumsum([0, *counts[:-1]])
        # The effects at the best point so far, from which every search for effects starts.
        self.effects, self.least = np.zeros((len(patients), 4)), np.inf

    def _by_patient(self, values: Array) -> Array:
        return np.add.reduceat(values, self.firsts, axis=1)

    def expand(self, points: Array, effects: Array) -> Expansion:
        logs, noise = logarithms(points, effects)[:, self.owner], np.exp(points[:, -1:])
        falls = np.exp(logs[..., 1::2].clip(max=_FASTEST)) * self.t[:, None]
        phases = logs[..., 0::2] - falls
        curve = np.logaddexp(phases[..., 0], phases[..., 1])
        cost, slope, curvature = point_costs((self.y - curve) / noise, self.side)
        cost += (self.side == 0) * np.log(noise)

        # The curve's first and second derivatives by the four logarithms.
        shares = np.exp(phases - curve[..., None])
        own = np.ones_like(logs)  # of each phase's logarithm, by its own two parameters
        own[..., 1::2] = -falls
        first = shares.repeat(2, axis=-1) * own
        second = shares.prod(axis=-1)[..., None, None] * _outer(own * [1, 1, -1, -1])
        second[..., [1, 3], [1, 3]] += first[..., 1::2]

        pull, weight, L = -slope / noise, curvature / noise**2, factor(points)[:, None]
        information = self._by_patient(weight[..., None, None] * _outer(first))
        bending = self._by_patient(pull[..., None, None] * second)
        return Expansion(
            cost=self._by_patient(cost) + (effects**2).sum(axis=-1) / 2,
            gradient=self._by_patient(pull[..., None] * first) @ L[:, 0] + effects,
            hessian=L.swapaxes(-1, -2) @ (information + bending) @ L + np.eye(4),
            information=L.swapaxes(-1, -2) @ information @ L + np.eye(4),
            tangent=first,
            pull=pull,
            weight=weight,
        )

    def integrate(self, points: Array, start: Array) -> tuple[Array, Array]:
        """Return minus the log-likelihood of each point, and the patients' likeliest effects."""
        effects = np.tile(start, (len(points), 1, 1))
        here = self.expand(points, effects)
        for _ in range(_NEWTON_STEPS):
            convex = np.linalg.det(here.hessian)[..., None, None] > 0
            matrix = np.where(convex, here.hessian, here.information)
            step = -np.linalg.solve(matrix, here.gradient[..., None])[..., 0]
            step[(step * here.gradient).sum(axis=-1) > 0] *= -1  # never uphill
            for _ in range(_HALVINGS):
                there = self.expand(points, effects + step)
                if not (worse := ~(there.cost <= here.cost + _ROUNDING)).any():
                    break
                step[worse] /= 2
            effects, here = effects + step, there
            if abs(step).max() < _SETTLED:
                break
        widths = np.linalg.slogdet(here.information)[1] / 2
        return (here.cost + widths).sum(axis=1), effects

    def likeliest(self, point: Array) -> tuple[float, Array]:
        """Integrate at one point, and try again for patients whose phases have changed places.

        Exchanging the phases leaves a curve as it is, so Newton's method can settle on either.
        """
        (cost,), (effects,) = self.integrate(point[None], self.effects)
        logs = logarithms(point, effects)
        crossed = (logs[:, 1] > logs[:, 3]) != (point[1] > point[3])
        if not crossed.any():
            return cost, effects
        exchanged = (logs[:, [2, 3, 0, 1]] - point[:4]) @ np.linalg.pinv(factor(point)).T
        start = np.where(crossed[:, None], exchanged, effects)
        (other_cost,), (other_effects,) = self.integrate(point[None], start)
        return (other_cost, other_effects) if other_cost < cost else (cost, effects)

    def cost(self, point: Array) -> tuple[float, Array]:
        """Return minus the log-likelihood, up to a constant, and its gradient."""
        cost, effects = self.likeliest(point)
        if cost < self.least:
            self.effects, self.least = effects, cost
        return cost, gradient(lambda points: self.integrate(points, effects)[0], point)

    def _nodes(self, points: Array) -> Iterator[tuple[Array, Expansion]]:
        """Yield the nodes of a Gauss-Hermite rule around each patient's likeliest effects.

        Each is the logarithm of its term in the patient's integral, and the expansion there.
        """
        _, effects = self.integrate(points, self.effects)
        information = self.expand(points, effects).information
        roots = np.linalg.cholesky(np.linalg.inv(information))
        widths = np.linalg.slogdet(information)[1] / 2
        nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
        log_weights = np.log(weights / weights.sum()) + nodes**2 / 2
        for index in map(list, np.ndindex(*[_NODES] * 4)):
            there = self.expand(points, effects + roots @ nodes[index])
            yield log_weights[index].sum() - widths - there.cost, there

    def finer_costs(self, points: Array) -> Array:
        """Return the costs by quadrature."""
        terms = [term for term, _ in self._nodes(points)]
        return -logsumexp(terms, axis=0).sum(axis=1)

    def scores(self, point: Array, shapes: Array) -> Array:
        """Return the slopes of the log-likelihood, by the four means and by the size of each shape.

        A shape is a column of amounts to add to ln v, one for each load. By Fisher's identity a
        slope is a mean over the effects. Its value at the likeliest effects alone would be biased.
        """
        terms, slopes = [], []
        for term, there in self._nodes(point[None]):
            columns = np.column_stack([there.tangent[0], shapes])
            terms.append(term[0])
            slopes.append(self._by_patient(-there.pull[..., None] * columns)[0])
        return np.einsum("np,nps->s", softmax(terms, axis=0), slopes)
