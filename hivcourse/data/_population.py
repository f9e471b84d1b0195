"""The decay of viral load in a whole trial, as a nonlinear mixed-effects model."""

import itertools
import reprlib
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from hivcourse.data import _fitting, _shape
from hivcourse.data._fitting import NAMES, DecayFit
from hivcourse.data._laplace import factor, logarithms
from hivcourse.data._linearised import LinearisedTrial
from hivcourse.data._series import MAX_POINTS, ViralLoad, checked, pool
from hivcourse.data._trial_search import Maximum, maximise
from hivlib import _checks
from hivlib._checks import Array
from hivlib._progress import reporter

_LEAST_PATIENTS = 3
_FEW_PATIENTS = 10  # with fewer, a spread is hardly known and the intervals are too narrow
_WILD = 1.5  # with this spread, the rates of the middle two thirds of patients differ twentyfold
_COLLAPSED = 0.02  # a spread this small is the search's approach to zero
_UNFIXED = 10  # a last day is no cure if it leaves a rate uncertain by this factor either way
_HALFWAY = 30  # steps, for the progress line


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


def _curve(logs: Array, sigma: float) -> DecayFit:
    A, delta, B, gamma = np.exp(logs).tolist()
    return DecayFit(A, delta, B, gamma, tuple(map(_fitting.half_life, (delta, gamma))), sigma)


def _reach(found: Maximum, linear: LinearisedTrial, confidence: float) -> Array:
    """Return the half-width of the interval of each typical logarithm."""
    if not found.two_phases:  # either phase could then be the one that is seen
        return np.full(len(NAMES), np.inf)
    patients = linear.effective_patients().clip(2, len(found.trial.firsts))
    return stdtrit(patients - 1, (1 + confidence) / 2) * np.sqrt(found.covariance.diagonal()[:4])


def _bend(used: dict[str, ViralLoad], on_step: Callable[[], None]) -> str:
    """Word a failed test of the shape. Fit ever shorter trials, to name a last day that passes."""
    fault = "The patients' loads bend together in a way that the curve cannot follow"
    times = pool(used.values()).t
    for cut in _shape.cuts(times)[::-1]:
        last_day = float(f"{cut:g}")  # as the reader will type it
        try:
            found = maximise(list(_patients(used, last_day).values()), on_step)
        except ValueError:  # too few loads are left
            break
        linear = LinearisedTrial(found.trial, found.point)
        if not found.two_phases:  # and a still shorter trial would not show two either
            break
        fixed = _reach(found, linear, 0.95)[1::2].max() < np.log(_UNFIXED)
        if found.converged and fixed and not _shape.bends(linear):
            return (
                f"{fault}, as when they level off or rise, so the rates are biased. "
                f"Give last_day={last_day:g}, up to which no such bend is found."
            )
    return f"{fault}, so the rates are biased. No earlier last_day cured it. Look at a plot."


def _wrong_shape(
    used: dict[str, ViralLoad], linear: LinearisedTrial, on_step: Callable[[], None]
) -> Iterator[str]:
    if _shape.bends(linear):
        yield _bend(used, on_step)
    if _shape.starts_late(linear):
        yield (
            "The loads start to fall late, which the curve cannot follow, so delta is too low. "
            "Leave out the loads taken before the fall begins."
        )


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
    followed = sum(len(one.t) > len(NAMES) for one in used.values())
    collapsed = [name for name in NAMES[1::2] if fit.spread[name] < _COLLAPSED]
    if collapsed and followed < _FEW_PATIENTS <= len(used):
        yield (
            f"The spread of {' and '.join(collapsed)} came out as 0, but too few patients "
            f"({followed}) have five loads or more to show that all are alike. The intervals may "
            "be too narrow."
        )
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
    It needs no guess, and a patient may have any number of points. If the patients' loads
    bend together away from the curve, a warning names a `last_day` that comes before the bend.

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
    with reporter(progress, verb="Fitting") as report:
        steps = itertools.count()

        def on_step() -> None:
            step = next(steps)
            report(step / (step + _HALFWAY), f"step {step}")

        on_step()
        found = maximise(list(used.values()), on_step)
        best, units = found.point, found.units
        _, effects = found.trial.likeliest(best)
        linear = LinearisedTrial(found.trial, best)
        shape = list(_wrong_shape(used, linear, on_step)) if found.converged else []
        report(1.0, "done")

    mean, sigma = best[:4] + units, float(np.exp(best[-1]) / np.log(10))
    reach = _reach(found, linear, confidence)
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
        converged=found.converged,
    )
    misfits = _fitting.misfits(fit, pool(used.values()))
    if messages := (*shape, *_doubts(fit, series, used), *misfits):
        warnings.warn(" ".join(messages), stacklevel=2)
    return replace(fit, warnings=messages)
