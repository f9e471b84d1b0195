"""Simulation of the model, with or without treatment."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hivlib import _checks
from hivlib._checks import Array
from hivlib._solving.integrator import integrate
from hivlib._solving.pieces import checked_treatment, split_at_jumps
from hivlib.model import Parameters, State
from hivlib.treatments import RESOLUTION

__all__ = ["Run", "simulate"]

_INTERVALS = 500  # between reported days, at least: enough for a smooth curve


@dataclass(frozen=True, eq=False, repr=False)
class Run:
    """The course of an infection: arrays with one entry for each day in `t`.

    Attributes
    ----------
    t : the days
    x, y, v, z, w : the populations
    u1, u2 : the efficacies of the two drugs
    """

    t: Array
    x: Array
    y: Array
    v: Array
    z: Array
    w: Array
    u1: Array
    u2: Array
    # Kept so that this run, given as a treatment, repeats jumps that its points would blur.
    _treatment: Any = field(default=None, init=False)

    @property
    def states(self) -> Array:
        """The five populations as the rows of one array."""
        return np.array([self.x, self.y, self.v, self.z, self.w])

    @property
    def final(self) -> State:
        """The state on the last day, ready to start another run."""
        return State(*self.states[:, -1].tolist())

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: days {self.t[0]:g} to {self.t[-1]:g}>"


def _reporting_days(t_final: Any, times: Any) -> Array:
    if (t_final is None) == (times is None):
        raise TypeError("Give either t_final, as in t_final=100, or times, as in times=[1, 10].")
    if times is None:
        t_final = _checks.horizon("t_final", t_final)
        return np.linspace(0, t_final, max(_INTERVALS, int(np.ceil(t_final))) + 1)
    days = _checks.days("times", times)
    if days[-1]:
        _checks.horizon("times[-1]", days[-1])
    return days


def simulate(
    params: Parameters,
    initial: State,
    *,
    t_final: float | None = None,
    times: ArrayLike | None = None,
    treatment: Any = (0, 0),
    resolution: float = RESOLUTION,
) -> Run:
    """Solve the five equations from day 0.

    Parameters
    ----------
    params : the rates
    initial : the populations on day 0, as a State or any five numbers
    t_final : the last day, at most 400,000. The run has 501 evenly spaced points, or one a day
        if that is more.
    times : in place of `t_final`, the increasing days to report on, at most 2,000,000
    treatment : constant efficacies ``(u1, u2)``; a `Schedule`; a function of the day that
        returns ``(u1, u2)``; or an earlier run, whose treatment is then given again
    resolution : days between samples of a treatment function. A dose at least this long is
        found and its jumps are located; a shorter one may be missed. A Schedule is always exact.

    Returns
    -------
    Run
        Never negative. A population too small for a float is reported as 0, but is still
        followed and can return.

    Raises
    ------
    RuntimeError
        If the integration fails, as when a population grows without bound.

    Examples
    --------
    >>> run = simulate(Parameters(), State(), times=[5, 25, 500])
    >>> run.v.round(1).tolist()
    [174.5, 378.6, 120.0]
    """
    params = _checks.instance("params", params, Parameters)
    initial = _checks.state("initial", initial, State)
    days = _reporting_days(t_final, times)
    treatment = checked_treatment(treatment)
    pieces, dose = split_at_jumps(treatment, days[-1], _checks.positive("resolution", resolution))
    if isinstance(treatment, tuple):
        u1, u2 = (np.full(len(days), u) for u in dose(0))
    else:
        u1, u2 = np.array([dose(day) for day in days.tolist()]).T
    x, y, v, z, w = integrate(params, initial, days, pieces)[0]
    run = Run(days, x, y, v, z, w, u1, u2)
    object.__setattr__(run, "_treatment", treatment)
    u1.flags.writeable = u2.flags.writeable = False  # an edit would not reach the kept treatment
    return run
