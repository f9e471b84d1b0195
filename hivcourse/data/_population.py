"""The decay of viral load in a whole trial, as a nonlinear mixed-effects model."""

import itertools
import reprlib
import warnings
from collections.abc import Callable, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.special import chdtri, stdtrit

from hivcourse.data import _fitting
from hivcourse.data._fitting import NAMES, DecayFit
from hivcourse.data._laplace import Trial, factor, gradient, logarithms
from hivcourse.data._likelihood import LEAST_NOISE, Likelihood, optima
from hivcourse.data._series import MAX_POINTS, ViralLoad, checked
from hivlib import _checks
from hivlib._checks import Array
from hivlib._progress import Report, reporter

_LEAST_PATIENTS = 3
_FEW_PATIENTS = 10  # with fewer, a spread is hardly known and the intervals are too narrow
_WILD = 1.5  # with this spread, the rates of the middle two thirds of patients differ twentyfold
_MAX_STEPS = 200
_HALFWAY = 10  # steps, for the progress line
_FLAT = 0.01  # the search has converged if Newton's step would lower the cost by less
_NUDGE = 1e-3  # of the differences of the gradient that give the Hessian
_NO_CURVATURE = 1e-8  # stands for a curvature that is zero, or negative from rounding
# A box wide enough for any trial, in units in which time runs to 1 and the loads are centred.
_LOW = np.array([-25, -7, -25, -7, -8, -3, -8, -3, -8, np.log(LEAST_NOISE)])
_HIGH = np.array([25, 12, 25, 12, 8, 3, 8, 3, 8, 3])
_SLOW = [2, 3, 6, 7, 8]  # the entries of a point that belong to the slow phase
_NO_SLOW_PHASE = [-25, 12, 0, 0, 0]


@dataclass(frozen=True)
class PopulationFit(DecayFit):
    """The curve of a trial's typical patient, and how the patients vary around it.

    Attributes
    ----------
    A, delta, B, gamma, half_lives : those of the typical patient, who has the median of each
    sigma : the standard deviation of the errors in log10 v
    intervals : (low, high) for the typical "A", "delta", "B" and "gamma". All run from 0 to
        infinity if one phase fits the trial as well as two.
    spread : the standard deviation between patients of the natural logarithm of each of the four.
        It is 0 if noise explains all the differences; every patient then gets the typical value.
    correlation : that of ln A with ln B, between patients
    patients : a `DecayFit`, with no intervals, for each patient: the likeliest curve, given that
        patient's loads and the rest of the trial
    converged : whether the search ended at a maximum of the likelihood
    warnings : the messages that the fit gave, if any
    """

    spread: dict[str, float] = field(default_factory=dict)
    correlation: float = 0.0
    patients: dict[str, DecayFit] = field(default_factory=dict, repr=False)
    converged: bool = True


def _patients(series: Mapping[str, ViralLoad], last_day: float) -> dict[str, ViralLoad]:
    """Return the checked measurements from day 0 to `last_day`, of each patient who has any."""
    if not isinstance(series, Mapping) or not all(
        isinstance(s, ViralLoad) for s in series.values()
    ):
        raise TypeError("series must be a dict of ViralLoad by patient, as from read_viral_load.")
    if (count := sum(np.size(one.t) for one in series.values())) > MAX_POINTS:
        raise ValueError(f"The trial has {count:,} points. The limit is {MAX_POINTS:,}.")
    patients = {}
    for name, given in series.items():
        try:
            one = checked(given.t, given.v, given.censored, given.above)
        except (TypeError, ValueError) as error:
            raise type(error)(f"For patient {name!r}: {error}") from None
        if (kept := (one.t >= 0) & (one.t <= last_day)).any():
            patients[name] = ViralLoad(*(column[kept] for column in vars(one).values()))
    if len(patients) < _LEAST_PATIENTS:
        raise ValueError(
            f"A population needs {_LEAST_PATIENTS} patients or more with loads from day 0 to "
            f"last_day, not {len(patients)}. Read the file with patient=, or use fit_decay."
        )
    return patients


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


def _search(trial: Trial, start: Array, box: Bounds, on_step: Callable[[int], None]) -> Array:
    steps = itertools.count(1)
    return minimize(
        trial.cost,
        start.clip(box.lb, box.ub),
        jac=True,
        method="L-BFGS-B",
        bounds=box,
        callback=lambda _: on_step(next(steps)),
        options={"maxiter": _MAX_STEPS, "maxcor": 30, "ftol": 1e-11, "gtol": 1e-4},
    ).x


def _second_phase(trial: Trial, best: Array, start: Array) -> bool:
    """Say whether a slower phase passes the likelihood-ratio test against one phase alone."""
    low, high = _LOW.copy(), _HIGH.copy()
    low[_SLOW] = high[_SLOW] = _NO_SLOW_PHASE
    rival = copy(trial)  # which keeps its own record of the best point
    rival.least = np.inf
    _search(rival, start, Bounds(low, high), lambda _: None)
    return bool(best[3] < best[1] and 2 * (rival.least - trial.least) > chdtri(len(_SLOW), 0.05))


def _covariance(trial: Trial, best: Array, report: Report) -> tuple[Array, bool]:
    """Return the inverse of the cost's Hessian, and whether `best` is the cost's minimum."""
    _, slope = trial.cost(best)
    rows = []
    for i, nudge in enumerate(_NUDGE * np.eye(len(best))):
        report(0.8 + 0.2 * i / len(best), "intervals")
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


def _curve(logs: Array, sigma: float) -> DecayFit:
    A, delta, B, gamma = np.exp(logs).tolist()
    return DecayFit(A, delta, B, gamma, tuple(map(_fitting.half_life, (delta, gamma))), sigma)


def _doubts(
    fit: PopulationFit, series: Mapping[str, ViralLoad], used: dict[str, ViralLoad]
) -> Iterator[str]:
    if not fit.converged:
        yield "The search did not converge, so the estimates are not to be trusted."
    if all(np.isinf(high) for _, high in fit.intervals.values()):
        yield "The data do not show two phases, so the curves may fit but their rates mean little."
    if early := sum(np.sum(np.asarray(one.t) < 0) for one in series.values()):
        yield f"The curve starts on day 0, so {early} earlier load(s) were not used."
    if absent := [name for name in series if name not in used]:
        yield f"These patients have no load from day 0 to last_day: {reprlib.repr(absent)}."
    if len(used) < _FEW_PATIENTS:
        yield f"With only {len(used)} patients the spreads and the intervals are rough."
    if rebounded := [name for name, one in used.items() if _fitting.rebounds(one)]:
        yield (
            f"The load rebounds in {len(rebounded)} patient(s), {reprlib.repr(rebounded)}, which "
            "the curve cannot follow. Give an earlier last_day."
        )
    if wild := [name for name in NAMES[1::2] if fit.spread[name] > _WILD]:
        yield (
            f"The patients differ too widely in {' and '.join(wild)} for a typical value to mean "
            "much. The study may be too short, or some loads may level off."
        )
    yield from _fitting.loose_rates(fit.intervals)


def fit_population(
    series: Mapping[str, ViralLoad],
    *,
    last_day: float | None = None,
    confidence: float = 0.95,
    progress: bool | Callable[[float, str], None] | None = True,
) -> PopulationFit:
    """Fit A exp(-delta t) + B exp(-gamma t) to all the patients of a trial at once.

    The logarithms of each patient's four parameters are taken to be normal, with ln A and ln B
    correlated. Their means and spreads are found by maximum likelihood, with censoring.
    It needs no guess, and a patient may have any number of points.

    Parameters
    ----------
    series : a `ViralLoad` for each patient, as from `read_viral_load`, with times counted from the
        start of therapy; at most 10,000 points in all
    last_day : the last time to use, so as to stop before the loads level off or rebound
    confidence : the level of the intervals
    progress : whether a long fit shows a line of progress, or a function of (fraction, message)

    Examples
    --------
    >>> import numpy as np
    >>> from hivcourse.data import ViralLoad
    >>> rng, t, trial = np.random.default_rng(0), np.array([0, 2, 7, 14, 28, 56]), {}
    >>> for name in "ABCDEFGHIJKL":  # simulated, around delta = 0.5
    ...     A, delta, B, gamma = [1e5, 0.5, 2e3, 0.04] * rng.lognormal(0, 0.3, 4)
    ...     v = (A * np.exp(-delta * t) + B * np.exp(-gamma * t)) * rng.lognormal(0, 0.2, 6)
    ...     trial[name] = ViralLoad(t, v.clip(min=100), censored=v < 100)
    >>> fit = fit_population(trial, progress=False)
    >>> round(fit.delta, 1), len(fit.patients)
    (0.5, 12)
    """
    used = _patients(series, np.inf if last_day is None else _checks.positive("last_day", last_day))
    _fitting.check_confidence(_checks.number("confidence", confidence))
    pooled = checked(*map(np.concatenate, zip(*(vars(one).values() for one in used.values()))))
    with reporter(progress, verb="Fitting") as report:

        def on_step(step: int) -> None:
            report(0.8 * step / (step + _HALFWAY), f"step {step}")

        on_step(0)
        start, span, centre = _start(pooled)
        trial = Trial(list(used.values()), span, centre)
        best = _search(trial, start, Bounds(_LOW, _HIGH), on_step)
        covariance, converged = _covariance(trial, best, report)
        two_phases = _second_phase(trial, best, start)
        if converged and two_phases:
            best = _corrected(trial, best, covariance)
        _, effects = trial.likeliest(best)
        report(1.0, "done")

    units = np.array([centre, -np.log(span)] * 2)
    mean, sigma = best[:4] + units, float(np.exp(best[-1]) / np.log(10))
    reach = stdtrit(len(used) - 1, (1 + confidence) / 2) * np.sqrt(covariance.diagonal()[:4])
    if not two_phases:  # either phase could then be the one that is seen
        reach[:] = np.inf
    with np.errstate(over="ignore"):
        ends = zip(np.exp(mean - reach).tolist(), np.exp(mean + reach).tolist())
    L = factor(best)
    spread = np.linalg.norm(L, axis=1)
    curves = [_curve(logs + units, sigma) for logs in logarithms(best, effects)]
    fit = PopulationFit(
        **vars(replace(_curve(mean, sigma), intervals=dict(zip(NAMES, ends)))),
        spread=dict(zip(NAMES, spread.tolist())),
        correlation=float(L[0] @ L[2] / (spread[0] * spread[2] or 1)),
        patients=dict(zip(used, curves)),
        converged=converged,
    )
    if messages := (*_doubts(fit, series, used), *_fitting.misfits(fit, pooled)):
        warnings.warn(" ".join(messages), stacklevel=2)
    return replace(fit, warnings=messages)
