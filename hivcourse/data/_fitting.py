"""The decay of viral load under therapy, as one or two exponentials."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from hivcourse.data._likelihood import Likelihood, optima
from hivcourse.data._series import ViralLoad, checked, sides
from hivlib import _checks
from hivlib._checks import Array

NAMES = ("A", "delta", "B", "gamma")

_WIDE = 10  # an interval whose ends differ by this factor does not fix a rate
_REBOUND = 10  # a rise by this factor is more than the noise of an assay
_LEVEL = 0.9  # a curve that keeps this share of its height shows no decay
_NOISY = 0.5  # in log10: about three times the noise of an assay
_LOG_LIKE = (0.5, 10)  # the range of log10 of a load


@dataclass(frozen=True)
class DecayFit:
    """The curve A exp(-delta t) + B exp(-gamma t). Call it with times to get its loads.

    Attributes
    ----------
    A, delta : the size at time 0 and the rate of the fast phase
    B, gamma : those of the slow phase; both are 0 if one phase is asked for, or fits best
    half_lives : ln 2 over each phase's rate, the fast one first
    sigma : the standard deviation of the errors in log10 v, by maximum likelihood
    intervals : (low, high) for "A", "delta", "B" and "gamma", by profile likelihood. An end that
        the data do not fix is 0 or infinity.
    warnings : the messages that the fit gave, if any
    """

    A: float
    delta: float
    B: float
    gamma: float
    half_lives: tuple[float, ...]
    sigma: float
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()

    @property
    def half_life_intervals(self) -> tuple[tuple[float, float], ...]:
        """(low, high) for each of `half_lives`."""
        rates = [self.intervals[name] for name in NAMES[1::2] if name in self.intervals]
        return tuple((half_life(high), half_life(low)) for low, high in rates)

    def __call__(self, t: ArrayLike) -> Array:
        t = np.asarray(t, dtype=float)
        return self.A * np.exp(-self.delta * t) + self.B * np.exp(-self.gamma * t)


def half_life(rate: float) -> float:
    return float(np.log(2) / rate) if rate else np.inf


def check_confidence(confidence: float | None) -> None:
    if confidence is not None and not 0 < _checks.number("confidence", confidence) < 1:
        raise ValueError(f"confidence = {confidence} is not between 0 and 1. For 95 %, use 0.95.")


def _allowance(measured: int, phases: int, confidence: float) -> float:
    """Return the rise in cost that bounds an interval: Student's t, were the curve linear."""
    spare = measured - 2 * phases
    if spare < 1:
        return np.inf
    return measured / 2 * np.log1p(stdtrit(spare, (1 + confidence) / 2) ** 2 / spare)


def _range(low: float, high: float) -> str:
    if np.isinf(high):
        return f"at least {low:.2g}" if low else "unknown"
    return f"between {low:.2g} and {high:.2g}" if low else f"at most {high:.2g}"


def loose_rates(intervals: dict[str, tuple[float, float]]) -> Iterator[str]:
    """Name the rates that the data do not fix, and say what they do show."""
    rates = {name: intervals[name] for name in NAMES[1::2] if name in intervals}
    loose = [name for name, (low, high) in rates.items() if not 0 < high < _WIDE * low]
    # A slow phase may well be level. It is enough to know that it is slower than the fast one.
    if "gamma" in loose and rates["gamma"][1] < rates["delta"][0]:
        loose.remove("gamma")
    if loose:
        shown = ", and ".join(f"{name} is {_range(*ends)}" for name, ends in rates.items())
        yield f"The data do not fix {' or '.join(loose)}: {shown}."


def rebounds(series: ViralLoad) -> bool:
    return bool(series.v[-1] > _REBOUND * series.v.min() and not series.censored[-1])


def misfits(fit: DecayFit, series: ViralLoad) -> Iterator[str]:
    """Word the signs that the curve does not suit these measurements."""
    t, v = series.t, series.v
    if fit(t[-1]) > _LEVEL * fit(t[0]):
        yield "The fitted load hardly falls, so these data show no decay."
    if fit.sigma > _NOISY:
        yield f"The curve misses the points by {fit.sigma:.2f} log10 on average. Look at a plot."
    if v.min() > _LOG_LIKE[0] and v.max() < _LOG_LIKE[1]:
        yield "Every load is below 10. If these are logarithms, fit 10**v."
    if t[0] < 0:
        yield "Some times are negative, but the curve describes only the days after therapy starts."


def _estimate(likelihood: Likelihood, best: Array) -> DecayFit:
    values = [likelihood.value(likelihood.coordinate(best, i), i) for i in range(len(best) - 1)]
    if np.isinf(values).any():
        raise ValueError(
            f"Carried back from t = {likelihood.first * likelihood.span:g} to 0, the curve "
            "overflows. Count t from the start of therapy, or from the first measurement."
        )
    if likelihood.phases > 1 and np.isclose(best[2], likelihood.low[2]):
        values[2:] = 0.0, 0.0
    A, delta, B, gamma = [*values, 0.0, 0.0][:4]
    sigma = float(np.exp(best[-1]) / np.log(10))
    return DecayFit(A, delta, B, gamma, tuple(map(half_life, values[1::2])), sigma)


def _intervals(
    likelihood: Likelihood, found: list[tuple[float, Array]], ceiling: float
) -> dict[str, tuple[float, float]]:
    # Starts that met at one optimum count once.
    distinct = {tuple(point.round(1)): point for cost, point in found[::-1] if cost <= ceiling}
    inside, count = list(distinct.values()), 2 * likelihood.phases
    order = [*range(1, count, 2), *range(0, count, 2)]  # the rates' extremes lead to the sizes'
    ends = {i: likelihood.interval(inside, i, ceiling) for i in order}
    return {NAMES[i]: ends[i] for i in range(count)}


def fit_decay(
    t: ArrayLike,
    v: ArrayLike,
    phases: int = 2,
    censored: ArrayLike | None = None,
    *,
    above: ArrayLike | None = None,
    confidence: float | None = 0.95,
) -> DecayFit:
    """Fit A exp(-delta t) + B exp(-gamma t), with delta >= gamma >= 0. It needs no guess.

    The fit is by least squares on log10 v. A censored point enters the likelihood as the
    probability of falling beyond its limit. A warning says when the data cannot support the fit.
    For several patients with few points each, use `fit_population`.

    Parameters
    ----------
    t : the times since therapy began, in any unit and order, at most 10,000
    v : the loads, not their logarithms; for a censored point, its detection limit
    phases : 2, or 1 for A exp(-delta t) alone
    censored : True for each point that is known only to be below its `v`
    above : True for each point that is known only to be above its `v`
    confidence : the level of the intervals. None skips them, and the warning of a wide one,
        which is several times quicker in a bootstrap.

    Examples
    --------
    >>> t = [0, 2, 4, 7, 10, 14, 21, 28, 42, 84]
    >>> v = [98000, 41000, 14500, 4700, 1900, 1250, 840, 660, 370, 100]
    >>> fit = fit_decay(t, v, censored=[day == 84 for day in t])
    >>> round(fit.delta, 2), round(fit.gamma, 2)
    (0.5, 0.04)
    >>> [round(end, 2) for end in fit.intervals["delta"]]
    [0.47, 0.53]
    """
    series = checked(t, v, censored, above)
    if np.ndim(phases) or phases not in (1, 2):
        raise ValueError(f"phases = {phases!r} is not offered. Use 1 or 2.")
    check_confidence(confidence)
    likelihoods = {n: Likelihood(series, n) for n in (1, 2)}
    found = optima(likelihoods[1], likelihoods[2])
    phases, times = int(phases), series.t[sides(series) == 0]
    least, best = found[phases][0]
    fit = _estimate(likelihoods[phases], best)

    names, ceiling = NAMES[: 2 * phases], least + _allowance(len(times), phases, confidence or 0.95)
    enough = len(times) > len(names) and len(set(times)) >= len(names)
    ends = {} if confidence is None else dict.fromkeys(names, (0.0, np.inf))
    if ends and enough:
        ends = _intervals(likelihoods[phases], found[phases], ceiling)

    messages, (single_cost, single) = [], found[1][0]
    if not enough:
        messages.append(
            f"Too few measurements: {phases} phase(s) need at least {len(names) + 1} uncensored "
            f"loads, at {len(names)} different times. The estimates mean little."
        )
    if phases > 1 and single_cost <= ceiling:
        messages.append(
            "The data do not show a second phase: they fix only the average rate of decay, "
            f"{likelihoods[1].value(single[1], 1):.2g}, which may be far below delta."
        )
    messages += loose_rates(ends)
    if messages:
        messages.append("With a whole trial, fit_population lets the other patients fill the gap.")
    if phases == 1 and single_cost > found[2][0][0] + _allowance(len(times), 2, 0.999):
        messages.append("Two phases fit far better than one. Use phases=2, or fewer days.")
    if rebounds(series):
        messages.append(
            "The load ends over ten times its lowest value. Fit only the days before it rebounds."
        )
    messages += misfits(fit, series)
    if messages:
        warnings.warn(" ".join(messages), stacklevel=2)
    return replace(fit, intervals=ends, warnings=tuple(messages))
