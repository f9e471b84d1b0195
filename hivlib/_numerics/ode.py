"""SciPy's LSODA, with its failures as an exception and one of its faults worked around.

LSODA keeps its work in global variables, so one integration cannot run inside another: it hangs
or goes astray. A slope given to it must therefore never call a user's function, which might
itself integrate something. Threads are safe, since SciPy keeps them apart.
"""

import inspect
from collections.abc import Callable
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
import scipy.integrate
from numpy.typing import ArrayLike

from hivlib._checks import Array

# Now and then LSODA steps just past a time in tcrit, and then calls its input illegal. That takes
# a coincidence of step lengths, which any other tolerance removes. These factors give three tries.
_TIGHTENINGS = (1, 0.7, 0.4)


class IntegrationError(RuntimeError):
    """The integrator gave up, or its answer is not finite."""


def _without_warnings(function: Any) -> Callable[..., Any]:
    """Return a copy of a function in which `warnings.warn` does nothing.

    SciPy has no public way to make LSODA fail quietly, and a warnings filter belongs to the whole
    process and all its threads. If SciPy comes to warn by other means, the warning merely shows.
    """
    function = inspect.unwrap(function)
    silence = SimpleNamespace(warn=lambda *args, **kwargs: None)
    namespace = {**function.__globals__, "warnings": silence}
    defaults, closure = function.__defaults__, function.__closure__
    copy = FunctionType(function.__code__, namespace, argdefs=defaults, closure=closure)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


odeint = _without_warnings(scipy.integrate.odeint)  # it warns of failures, which we raise


def lsoda(
    slope: Callable[..., Any],
    start: ArrayLike,
    times: Array,
    *,
    rtol: ArrayLike,
    atol: ArrayLike,
    **options: Any,
) -> tuple[Array, int]:
    """Integrate s' = slope(s, t); return the states, a row for each time, and the steps taken.

    The options are those of `scipy.integrate.odeint`. Each time in `tcrit`, which no step
    crosses, must also be in `times`. An exception in `slope`, or Ctrl-C, passes through.
    """
    for factor in _TIGHTENINGS:
        tolerances = {"rtol": np.multiply(factor, rtol), "atol": np.multiply(factor, atol)}
        states, report = odeint(slope, start, times, full_output=True, **tolerances, **options)
        if not report["message"].startswith("Illegal input"):
            break
    if "successful" not in report["message"]:
        raise IntegrationError(report["message"])
    if not np.isfinite(states).all():
        raise IntegrationError("The solution is not finite.")
    return states, int(report["nst"][-1])
