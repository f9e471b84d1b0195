"""Whether the curve's shape suits a trial: tests of lack of fit across its patients."""

import numpy as np
from scipy.special import ndtri

from hivcourse.data._linearised import LinearisedTrial
from hivlib._checks import Array

_PARTS = 10  # the loads are cut into tenths, which in a trial of ten visits gives every visit
# The shares of sound trials that may fail each test. They are small, so that a warning is heeded.
_FALSE_BENDS, _FALSE_SHOULDERS = 0.005, 0.001


def cuts(times: Array) -> Array:
    """Return the times at which a bend is looked for, or the trial is cut short, in order."""
    found = np.unique(np.quantile(times, np.arange(_PARTS) / _PARTS, method="lower"))
    return found[found < times.max()]


def bends(fitted: LinearisedTrial) -> bool:
    """Say whether the slope of ln v changes at some time, in a way that the curve cannot follow."""
    times = fitted.trial.t
    hinges = (times[:, None] - cuts(times)).clip(min=0)
    threshold = -ndtri(_FALSE_BENDS / (2 * _PARTS))  # Bonferroni's, for a change either way
    return bool((abs(fitted.score_tests(hinges)) > threshold).any())


def starts_late(fitted: LinearisedTrial) -> bool:
    """Say whether the first loads lie below the curve of the rest, as they do before a shoulder."""
    times = fitted.trial.t
    (score,) = fitted.score_tests((times > times.min())[:, None])
    return bool(score > -ndtri(_FALSE_SHOULDERS))
