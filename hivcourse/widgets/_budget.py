"""The explorer of Chapter 11: a fixed amount of drug, to be spent over 100 days."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import LinearConstraint, minimize

from hivcourse.widgets._controls import SYMBOLS, Doses, Tick
from hivcourse.widgets._explorer import Explorer
from hivlib import plots
from hivlib._solving.edits import until_edited
from hivlib.control import Objective, score
from hivlib.model import Parameters, State
from hivlib.simulation import simulate
from hivlib.treatments import Schedule

_BUDGET, _PERIOD, _T_FINAL = 30, 10, 100  # days
_DAYS = list(range(0, _T_FINAL, _PERIOD))
_GOAL = Objective(x=1, v=-1, A1=0, A2=0)
_SIZE_OF_J = 1e4  # the minimiser expects values near 1
_NUDGE = 1e-4  # of a dose, for differences that stand clear of the integrator's error


def _schedule(doses: Any) -> Schedule:
    """The doses, all cut by one factor if they exceed the budget."""
    factor = _BUDGET / max(_BUDGET, _PERIOD * sum(doses))
    return Schedule(_DAYS, factor * np.array(doses), np.zeros(len(_DAYS)))


def _score(doses: Any) -> float:
    treatment = _schedule(doses)
    return score(Parameters(), State(), t_final=_T_FINAL, treatment=treatment, objective=_GOAL)


def _pulse(start: int) -> list[float]:
    return [float(start <= day < start + _BUDGET) for day in _DAYS]


@until_edited
def _best() -> list[float]:
    """Climb from the best single pulse, under the same rules as the reader."""
    found = minimize(
        lambda doses: -_score(doses) / _SIZE_OF_J,
        max(map(_pulse, _DAYS), key=_score),
        method="SLSQP",
        bounds=[(0, 1)] * len(_DAYS),
        constraints=LinearConstraint([_PERIOD] * len(_DAYS), _BUDGET, _BUDGET),
        options={"eps": _NUDGE},
    )
    if not found.success:
        raise RuntimeError(f"The search for the best use of the budget failed: {found.message}")
    return [round(float(dose), 2) for dose in found.x]  # as the sliders can be set


class BudgetExplorer(Explorer):
    """Spend 30 days' worth of the first drug over 100 days, against an optimiser.

    J is the integral of x - v for the paper's patient. The traits are ``u1`` (an efficacy for each
    ten days; if they exceed the budget, all are cut by one factor) and ``reveal``. The presets are
    "even", "early" and "late".

    Examples
    --------
    >>> round(BudgetExplorer(preset="early").J)
    -16109
    """

    _kind, _title = "budget", "Spend a budget"
    _needs = "equations"
    _question = "With drug for only 30 days out of 100, when should you spend it?"
    _alt = (
        "A budget of drug is spent in steps of ten days. Beside the doses, the virus that they "
        "leave is compared with the virus under no treatment."
    )
    _groups = {"": "reveal u1"}
    _presets = {
        "even": ("Spread evenly", {}),
        "early": ("Spend at once", {"u1": _pulse(0)}),
        "late": ("Wait 50 days", {"u1": _pulse(50)}),
    }
    u1 = Doses(
        (_BUDGET / _T_FINAL,) * len(_DAYS),
        days=_DAYS,
        symbol=SYMBOLS["u1"],
        label="efficacy, for ten days at a time",
    )
    reveal = Tick(False, label="Show the best found")

    @property
    def treatment(self) -> Schedule:
        """The present doses, cut to the budget, ready for `hivlib.simulate`."""
        return _schedule(self.u1)

    @property
    def J(self) -> float:
        """The score of the present treatment, computed by Python."""
        return _score(self.u1)

    def _solve(self) -> dict[str, Any]:
        return {"budget": _BUDGET, "best": _best()}

    def _draw(self, figure: Figure) -> None:
        figure.set_figheight(3)
        left, right = figure.subplots(1, 2)
        left.stairs(self.treatment.u1, [*_DAYS, _T_FINAL], color=plots.COLOURS["u1"], linewidth=2)
        left.set(xlabel="time (days)", ylabel="efficacy $u_1$", ylim=(0, 1.05))
        for label, doses, style in (("yours", self.treatment, "-"), ("no drug", (0, 0), "--")):
            run = simulate(Parameters(), State(), t_final=_T_FINAL, treatment=doses)
            plots.population(run, "v", right, label=label, linestyle=style)
