"""The search for the greatest likelihood of a trial, and the curvature there."""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import chdtri

from hivcourse.data._laplace import Trial, gradient
from hivcourse.data._likelihood import LEAST_NOISE, Likelihood, optima
from hivcourse.data._series import ViralLoad, pool
from hivlib._checks import Array

_MAX_STEPS = 200
_FLAT = 0.01  # the search has converged if Newton's step would lower the cost by less
_NUDGE = 1e-3  # of the differences of the gradient that give the Hessian
_NO_CURVATURE = 1e-8  # stands for a curvature that is zero, or negative from rounding
# A box wide enough for any trial, in units in which time runs to 1 and the loads are centred.
_LOW = np.array([-25, -7, -25, -7, -8, -3, -8, -3, -8, np.log(LEAST_NOISE)])
_HIGH = np.array([25, 12, 25, 12, 8, 3, 8, 3, 8, 3])
_SLOW = [2, 3, 6, 7, 8]  # the entries of a point that belong to the slow phase
_NO_SLOW_PHASE = [-25, 12, 0, 0, 0]


class Maximum(NamedTuple):
    trial: Trial
    point: Array
    covariance: Array
    units: Array  # added to the four logarithms, they give those in the units of the data
    converged: bool
    two_phases: bool


def _start(pooled: ViralLoad) -> tuple[Array, float, float]:
    """Start from one curve through all the points. Return it, with the units of time and load."""
    two = Likelihood(pooled, 2)
    _, (fast, delta, slow, gamma, noise) = optima(Likelihood(pooled, 1), two)[2][0]
    # A phase that is absent or level would give the search no slope to follow.
    gamma = max(np.sinh(gamma), 0.5)
    delta = np.clip(np.sinh(delta), 2 * gamma, max(2 * gamma, 3 / two.t[two.t > 0][0]))
    fast, slow = max(fast, slow - 1), max(slow, fast - 7)
    mean = [fast + delta * two.first, np.log(delta), slow + gamma * two.first, np.log(gamma)]
    spreads = np.exp(noise) * np.array([0.6, 0.2, 0.4, 0.2, 0.4])  # shares of the pooled misfit
    return np.clip([*mean, *spreads, noise - 1], _LOW, _HIGH), two.span, two.centre


def _search(trial: Trial, start: Array, box: Bounds, on_step: Callable[[], None]) -> Array:
    return minimize(
        trial.cost,
        start.clip(box.lb, box.ub),
        jac=True,
        method="L-BFGS-B",
        bounds=box,
        callback=lambda _: on_step(),
        options={"maxiter": _MAX_STEPS, "maxcor": 30, "ftol": 1e-11, "gtol": 1e-4},
    ).x


def _second_phase(trial: Trial, best: Array, start: Array, on_step: Callable[[], None]) -> bool:
    """Say whether a slower phase passes the likelihood-ratio test against one phase alone."""
    low, high = _LOW.copy(), _HIGH.copy()
    low[_SLOW] = high[_SLOW] = _NO_SLOW_PHASE
    rival = copy(trial)  # which keeps its own record of the best point
    rival.least = np.inf
    _search(rival, start, Bounds(low, high), on_step)
    return bool(best[3] < best[1] and 2 * (rival.least - trial.least) > chdtri(len(_SLOW), 0.05))


def _covariance(trial: Trial, best: Array, on_step: Callable[[], None]) -> tuple[Array, bool]:
    """Return the inverse of the cost's Hessian, and whether `best` is the cost's minimum."""
    _, slope = trial.cost(best)
    rows = []
    for nudge in _NUDGE * np.eye(len(best)):
        on_step()
        rows.append((trial.cost(best + nudge)[1] - trial.cost(best - nudge)[1]) / (2 * _NUDGE))
    curvatures, axes = np.linalg.eigh((np.array(rows) + np.array(rows).T) / 2)
    covariance = axes / curvatures.clip(min=_NO_CURVATURE) @ axes.T
    slope[(best == _LOW) | (best == _HIGH)] = 0
    gain = (slope @ axes) ** 2 / (2 * abs(curvatures).clip(min=_FLAT))
    return covariance, bool(gain.sum() < _FLAT)


def _corrected(trial: Trial, best: Array, covariance: Array) -> Array:
    """Remove most of the bias of Laplace's approximation, by one Newton step on a finer cost."""
    step = covariance @ gradient(trial.finer_costs, best)
    candidates = (best - np.outer([0, 0.5, 1], step)).clip(_LOW, _HIGH)
    return candidates[trial.finer_costs(candidates).argmin()]


def maximise(patients: list[ViralLoad], on_step: Callable[[], None]) -> Maximum:
    start, span, centre = _start(pool(patients))
    trial = Trial(patients, span, centre)
    best = _search(trial, start, Bounds(_LOW, _HIGH), on_step)
    covariance, converged = _covariance(trial, best, on_step)
    two_phases = _second_phase(trial, best, start, on_step)
    if converged and two_phases:
        best = _corrected(trial, best, covariance)
    units = np.array([centre, -np.log(span)] * 2)
    return Maximum(trial, best, covariance, units, converged, two_phases)
