"""The decay of viral load under therapy, as one or two exponentials."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import stdtrit

from hivlib import _checks
from hivlib._checks import Array
from hivlib.data._likelihood import Likelihood

_MAX_POINTS = 10_000
_NAMES = ("A", "delta", "B", "gamma")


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
        rates = [self.intervals[name] for name in _NAMES[1::2] if name in self.intervals]
        return tuple((_half_life(high), _half_life(low)) for low, high in rates)

    def __call__(self, t: ArrayLike) -> Array:
        t = np.asarray(t, dtype=float)
        return self.A * np.exp(-self.delta * t) + self.B * np.exp(-self.gamma * t)


def _half_life(rate: float) -> float:
    return float(np.log(2) / rate) if rate else np.inf


def _checked(
    t: ArrayLike, v: ArrayLike, censored: ArrayLike | None
) -> tuple[Array, Array, NDArray[np.bool_]]:
    t, v = _checks.numbers("t", t, _MAX_POINTS), _checks.numbers("v", v, _MAX_POINTS)
    flags = np.zeros(len(t)) if censored is None else _checks.numbers("censored", censored)
    for name, values in (("v", v), ("censored", flags)):
        if len(values) != len(t):
            raise ValueError(f"{name} has {len(values)} entries but t has {len(t)}. Match them.")
    if not np.isin(flags, (0, 1)).all():
        raise ValueError("censored must be True or False for each point, not a list of positions.")
    if v[i := v.argmin()] <= 0:
        raise ValueError(
            f"v[{i}] = {v[i]:g} is not positive. Give loads, not logarithms; for an undetectable "
            "load, give the detection limit and mark it in censored."
        )
    if flags.all() or not np.ptp(t):
        raise ValueError("A fit needs two different times, and a load that is not censored.")
    order = np.argsort(t, kind="stable")
    return t[order], v[order], flags[order] == 1


def _optima(one: Likelihood, two: Likelihood) -> dict[int, list[tuple[float, Array]]]:
    """Return the cost and the point of each local optimum, best first, for one phase and two."""
    single, (size, rate, noise) = one.descend(next(one.starts()))
    # One phase is a case of two, in which the other is too small to see, and slower or faster.
    alone = [size, rate, two.low[2], 0, noise], [two.low[0], two.high[1], size, rate, noise]
    found = [(single - 1e-6, np.array(point)) for point in alone]  # these win a tie
    found += [two.descend(start) for start in two.starts()]
    return {1: [(single, np.array([size, rate, noise]))], 2: sorted(found, key=lambda f: f[0])}


def _allowance(measured: int, phases: int, confidence: float) -> float:
    """Return the rise in cost that bounds an interval: Student's t, were the curve linear."""
    spare = measured - 2 * phases
    if spare < 1:
        return np.inf
    return measured / 2 * np.log1p(stdtrit(spare, (1 + confidence) / 2) ** 2 / spare)


def _doubts(fit: DecayFit, t: Array, v: Array, censored: NDArray[np.bool_]) -> Iterator[str]:
    for name in _NAMES[1::2]:
        low, high = fit.intervals.get(name, (1, 1))
        if not 0 < high < 10 * low:
            yield f"The data do not fix {name}: it may be anywhere from {low:.3g} to {high:.3g}."
    if fit(t[-1]) > 0.9 * fit(t[0]):
        yield "The fitted load hardly falls, so these data show no decay."
    if v[-1] > 10 * v.min() and not censored[-1]:
        yield "The load ends over ten times its lowest value. Fit only the days before it rebounds."
    if fit.sigma > 0.5:
        yield f"The curve misses the points by {fit.sigma:.2f} log10 on average. Look at a plot."
    if v.min() > 0.5 and v.max() < 10:
        yield "Every load is below 10. If these are logarithms, fit 10**v."
    if t[0] < 0:
        yield "Some times are negative, but the curve describes only the days after therapy starts."


def fit_decay(
    t: ArrayLike,
    v: ArrayLike,
    phases: int = 2,
    censored: ArrayLike | None = None,
    *,
    confidence: float | None = 0.95,
) -> DecayFit:
    """Fit A exp(-delta t) + B exp(-gamma t), with delta >= gamma >= 0. It needs no guess.

    The fit is by least squares on log10 v. A censored point enters the likelihood as the
    probability of falling below its limit. A warning says when the data cannot support the fit.

    Parameters
    ----------
    t : the times since therapy began, in any unit and order, at most 10,000
    v : the loads, not their logarithms; for a censored point, its detection limit
    phases : 2, or 1 for A exp(-delta t) alone
    censored : True for each point that is known only to be below its `v`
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
    t, v, censored = _checked(t, v, censored)
    if np.ndim(phases) or phases not in (1, 2):
        raise ValueError(f"phases = {phases!r} is not offered. Use 1 or 2.")
    if confidence is not None and not 0 < _checks.number("confidence", confidence) < 1:
        raise ValueError(f"confidence = {confidence} is not between 0 and 1. For 95 %, use 0.95.")
    phases, measured = int(phases), int(np.sum(~censored))
    likelihoods = {n: Likelihood(t, v, censored, n) for n in (1, 2)}
    optima = _optima(likelihoods[1], likelihoods[2])
    single = optima[1][0][0]
    likelihood, (least, best) = likelihoods[phases], optima[phases][0]

    names = _NAMES[: 2 * phases]
    values = [likelihood.value(likelihood.coordinate(best, i), i) for i in range(len(names))]
    if np.isinf(values).any():
        raise ValueError(
            f"Carried back from t = {t[0]:g} to 0, the curve overflows. Count t from the start of "
            "therapy, or from the first measurement."
        )
    if phases == 2 and best[2] == likelihood.low[2]:
        values[2:] = 0.0, 0.0
    A, delta, B, gamma = [*values, 0.0, 0.0][:4]
    sigma = float(np.exp(best[-1]) / np.log(10))

    messages = []
    enough = measured > len(names) and len(set(t[~censored])) >= len(names)
    if not enough:
        messages.append(
            f"Too few measurements: {phases} phase(s) need at least {len(names) + 1} uncensored "
            f"loads, at {len(names)} different times. The estimates mean little."
        )
    ceiling = least + _allowance(measured, phases, confidence or 0.95)
    if phases == 2 and single <= ceiling:
        messages.append("The data do not show a second phase: one fits as well. Use phases=1.")
    ends = {} if confidence is None else dict.fromkeys(names, (0.0, np.inf))
    if ends and enough:
        # Starts that met at one optimum count once.
        distinct = {tuple(p.round(1)): p for cost, p in optima[phases][::-1] if cost <= ceiling}
        inside = list(distinct.values())
        for i in (1, 3, 0, 2) if phases == 2 else (1, 0):  # the rates' extremes lead to the sizes'
            ends[names[i]] = likelihood.interval(inside, i, ceiling)
    if phases == 1 and single > optima[2][0][0] + _allowance(measured, 2, 0.999):
        messages.append("Two phases fit far better than one. Use phases=2, or fewer days.")
    fit = DecayFit(A, delta, B, gamma, tuple(map(_half_life, values[1::2])), sigma, ends)
    fit = replace(fit, warnings=(*messages, *_doubts(fit, t, v, censored)))
    if fit.warnings:
        warnings.warn(" ".join(fit.warnings), stacklevel=2)
    return fit
