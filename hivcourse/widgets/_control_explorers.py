"""The explorers of optimal treatment. Python solves the problems; the browser shows them."""

from dataclasses import asdict
from functools import cache
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hivcourse.widgets import _pictures
from hivcourse.widgets._controls import DRUGS, SYMBOLS, Doses, Menu, Slider, Tick
from hivcourse.widgets._explorer import Explorer
from hivlib._solving.edits import until_edited
from hivlib.control import Objective, optimal_treatment, paper_algorithm, score
from hivlib.model import Parameters, State

_DOSE_DAYS = [0, 10, 25, 50, 75, 90, 100]
_T_FINAL = _DOSE_DAYS[-1]
_CURVE_DAYS = [0, 0.25, 0.5, *range(1, _T_FINAL + 1)]
_GOALS = {"viral_load": Objective(x=1, v=-1), "paper": Objective.paper()}
_PENALTIES = [k / 10 for k in range(13)]


def _best(objective: Objective, guess: Any = None) -> Any:
    options = {"objective": objective, "guess": guess, "progress": False}
    return optimal_treatment(Parameters(), State(), t_final=_T_FINAL, **options)


def _curves(run: Any) -> dict[str, Any]:
    """A solution as the script draws it, rounded to keep the page light."""

    def sampled(values: Any) -> list[float]:
        rounded = np.interp(_CURVE_DAYS, run.t, values).round(4)
        return [float(f"{value:.3g}") or 0 for value in rounded]

    rows = {"u1": run.u1, "u2": run.u2, "v": run.v, "immunity": run.z + run.w}
    return {"J": run.J, **{name: sampled(row) for name, row in rows.items()}}


@until_edited
def _rivals() -> dict[str, Any]:
    """For each objective, what a hand-made treatment is up against."""
    problem: dict[str, Any] = {"params": Parameters(), "initial": State(), "t_final": _T_FINAL}
    return {
        name: {
            "objective": asdict(goal),
            "untreated": score(**problem, objective=goal),
            "algorithm": paper_algorithm(**problem, objective=goal).J,
            "best": _curves(_best(goal)),
        }
        for name, goal in _GOALS.items()
    }


@cache
def _branches() -> dict[str, list[dict[str, Any] | None]]:
    """Follow each local optimum through k, starting every solve from the one before."""
    immunity: list[Any] = []
    treat: list[Any] = []
    for k in _PENALTIES:
        immunity.append(_best(Objective.paper(v=-k), immunity[-1] if immunity else (0, 0)))
    for k, other in zip(_PENALTIES[::-1], immunity[::-1]):
        run = _best(Objective.paper(v=-k), treat[0] if treat else (0.6, 0))
        if np.isclose(run.J, other.J, rtol=1e-4):  # this branch has ended: it slid to the other
            break
        treat.insert(0, run)
    missing = [None] * (len(immunity) - len(treat))
    return {"immunity": [*map(_curves, immunity)], "treat": [*missing, *map(_curves, treat)]}


class TreatmentExplorer(Explorer):
    """Beat the optimiser: shape both drugs by hand, and see J beside its rivals.

    The patient is the paper's, for 100 days. The traits are ``u1`` and ``u2`` (efficacies on
    days 0, 10, 25, 50, 75, 90 and 100, joined by straight lines), ``goal`` ("viral_load" or
    "paper") and ``reveal``. The presets are "none", "constant", "full" and "early". The first
    one made takes a few seconds, to solve both problems.

    Examples
    --------
    >>> round(TreatmentExplorer(goal="paper").J, 1)
    8604.4
    """

    _kind, _title = "treatment", "Beat the optimiser"
    _needs = "equations"
    _question = "Can you shape a treatment by hand that scores as well as the best one found?"
    _alt = (
        "A hand-made treatment is drawn beside bars that compare its score J with those of no "
        "treatment, the paper's algorithm and the best treatment found."
    )
    _groups = {"": "goal reveal u1 u2"}
    _presets = {
        "none": ("No drug", {}),
        "constant": ("Constant dose", {"u1": [0.6] * 7}),
        "full": ("Both drugs in full", {"u1": [1] * 7, "u2": [1] * 7}),
        "early": ("Hit early, then stop", {"u1": [0.9, 0.9, 0.9, 0, 0, 0, 0]}),
    }
    u1, u2 = (Doses((0.0,) * 7, days=_DOSE_DAYS, symbol=SYMBOLS[u], label=DRUGS[u]) for u in DRUGS)
    goal = Menu(
        "viral_load",
        label="Objective",
        options={"viral_load": "x − v − costs", "paper": "x + z + w − costs (the paper's)"},
    )
    reveal = Tick(False, label="Show the best found")

    @property
    def treatment(self) -> Any:
        """The present treatment as a function of the day, ready for `hivlib.simulate`."""
        doses = self.u1, self.u2
        return lambda t: tuple(float(np.interp(t, _DOSE_DAYS, u)) for u in doses)

    @property
    def objective(self) -> Objective:
        """The objective that ``goal`` names."""
        return _GOALS[self.goal]

    @property
    def J(self) -> float:
        """The score of the present treatment, computed by Python."""
        options = {"treatment": self.treatment, "objective": self.objective}
        return score(self.parameters, self.initial, t_final=_T_FINAL, **options)

    def _solve(self) -> dict[str, Any]:
        return {"days": _CURVE_DAYS, **_rivals()}

    def _draw(self, figure: Figure) -> None:
        _pictures.treatment(figure, self, _DOSE_DAYS, self._solutions[self.goal])


class ObjectiveExplorer(Explorer):
    """Move the penalty k on virus, and watch the best treatment jump between two optima.

    J is the integral of x + z + w - k v - costs, for the paper's patient over 100 days. The
    traits are ``k`` (0 to 1.2, in steps of 0.1) and ``runner_up``. The presets are "paper",
    "immunity" and "treat". The first one made takes some seconds, to solve every problem.

    Examples
    --------
    >>> ObjectiveExplorer(k=1).objective.v
    -1.0
    """

    _kind, _title = "objective", "The objective"
    _question = "How much must virus count against you before it pays to treat hard?"
    _alt = (
        "The scores of two local optima, letting immunity work and treating hard, cross as the "
        "penalty on virus grows. Beside them are the two treatments at the present penalty."
    )
    _groups = {"": "k runner_up"}
    _presets = {
        "paper": ("The paper's objective", {"k": 0}),
        "immunity": ("Mild penalty", {"k": 0.5}),
        "treat": ("Full penalty", {"k": 1}),
    }
    k = Slider(
        0.5,
        symbol="k",
        label="penalty on virus",
        unit="cells/virion",
        span=[0, _PENALTIES[-1]],
        limits=[0, _PENALTIES[-1]],
        step=_PENALTIES[1],
        discrete=True,
    )
    runner_up = Tick(True, label="Show the other optimum")

    @property
    def objective(self) -> Objective:
        """The objective with the present penalty."""
        return Objective.paper(v=0 - self.k)

    @property
    def treatment(self) -> Any:
        """The best treatment found at the present penalty, solved afresh by Python."""
        return _best(self.objective)

    def _solve(self) -> dict[str, Any]:
        return {"days": _CURVE_DAYS, "penalties": _PENALTIES, **_branches()}

    def _draw(self, figure: Figure) -> None:
        _pictures.objective(figure, self.k, self._solutions)
