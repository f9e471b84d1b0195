"""SciPy's LSODA, with its failures as a return value and one of its faults worked around."""

import warnings
from typing import Any

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from hivlib._checks import Array


def lsoda(slope: Any, start: Any, clock: Array, *, rtol: Any, atol: Any, **options: Any) -> Any:
    """Return what `odeint` does and its number of steps; or None and 0, if it fails."""
    # Now and then LSODA steps just past a time in tcrit, and then calls its input illegal. That
    # takes a coincidence of step lengths, which any other tolerance removes.
    for factor in (1, 0.7, 0.4):
        tolerances = {"rtol": factor * np.asarray(rtol), "atol": factor * np.asarray(atol)}
        with warnings.catch_warnings(action="ignore", category=ODEintWarning):
            path, report = odeint(slope, start, clock, full_output=True, **tolerances, **options)
        if not report["message"].startswith("Illegal input"):
            break
    if "successful" in report["message"] and np.isfinite(path).all():
        return path, int(report["nst"][-1])
    return None, 0
