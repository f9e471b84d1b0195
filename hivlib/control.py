"""Optimal control: what a treatment is worth, what it may not do, and which one is best.

Every problem here maximises J. Adjoints have the sign of the paper, which minimises -J: an
adjoint is minus the gain in J from one more unit of its state. `Problem` and `solve` do for a
model of your own what `optimal_treatment` does for ours.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from hivlib import _checks
from hivlib._checks import Array
from hivlib._numerics import ConvergenceWarning, Problem, Solution, run, solve
from hivlib._solving.edits import require_published
from hivlib._solving.integrator import integrate
from hivlib._solving.pieces import split_at_jumps
from hivlib._solving.treatment_problem import TreatmentProblem
from hivlib.model import Parameters, State, derivatives
from hivlib.simulation import Run
from hivlib.treatments import RESOLUTION

__all__ = [
    "ConvergenceWarning",
    "Limits",
    "Objective",
    "OptimalRun",
    "Problem",
    "ScoredRun",
    "Solution",
    "optimal_treatment",
    "paper_algorithm",
    "score",
    "solve",
]

_MAX_STEPS = 1_000_000  # of the paper's algorithm, which then takes some seconds
_MAX_DAYS = 10_000  # of an optimal treatment; more would outgrow the solver's mesh
_COLUMNS = (*State._fields, "u1", "u2")


@dataclass(frozen=True, kw_only=True)
class Objective:
    """The reward for each day: a weighted sum of the populations, less the cost of the drugs.

    J is its integral, and is to be maximised.

    Parameters
    ----------
    x, y, v, z, w : the weight of each population; a negative weight is a penalty
    A1, A2, B1, B2 : costs, none negative. A day of treatment costs
        ``(A1 * u1**2 + A2 * u2**2) / 2 + B1 * u1 + B2 * u2``.

    Examples
    --------
    >>> Objective(x=1, v=-1).reward(State(x=10, v=4), (0.5, 0))
    -25.25
    """

    x: float = 0.0
    y: float = 0.0
    v: float = 0.0
    z: float = 0.0
    w: float = 0.0
    A1: float = 250.0
    A2: float = 2500.0
    B1: float = 0.0
    B2: float = 0.0

    def __new__(cls, *args: Any, **values: Any) -> Self:
        _checks.keywords(cls, args, values, kind="weight or cost", example="x=1, v=-1")
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            check = _checks.number if name in State._fields else _checks.nonnegative
            object.__setattr__(self, name, check(name, value))

    @classmethod
    def paper(cls, **changes: float) -> Self:
        """Return the paper's objective, which rewards x + z + w, with any changes given."""
        return cls(**{"x": 1, "z": 1, "w": 1, **changes})

    def replace(self, **changes: float) -> Self:
        """Return a copy with some weights or costs changed."""
        return type(self)(**{**vars(self), **changes})

    def reward(self, state: Any, treatment: Any = (0, 0)) -> Any:
        """Return the integrand of J, for floats, arrays or symbols."""
        u1, u2 = treatment
        x, y, v, z, w, *_ = state
        benefit = self.x * x + self.y * y + self.v * v + self.z * z + self.w * w
        return benefit - (self.A1 * u1**2 + self.A2 * u2**2) / 2 - self.B1 * u1 - self.B2 * u2


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What a treatment cannot do, or must achieve.

    Parameters
    ----------
    efficacy : the most that each drug can do
    budget : the most that the integral of each efficacy may be, in days; None sets no limit
    at_most, at_least : levels that populations must keep to on every day
    final_at_most, final_at_least : levels that they must meet on the last day

    Examples
    --------
    >>> Limits(budget=(20, None), at_most={"v": 50}).efficacy
    (1.0, 1.0)
    """

    efficacy: tuple[float, float] = (1.0, 1.0)
    budget: tuple[float | None, float | None] = (None, None)
    at_most: Mapping[str, float] = field(default_factory=dict)
    at_least: Mapping[str, float] = field(default_factory=dict)
    final_at_most: Mapping[str, float] = field(default_factory=dict)
    final_at_least: Mapping[str, float] = field(default_factory=dict)

    def __new__(cls, *args: Any, **values: Any) -> Self:
        _checks.keywords(cls, args, values, kind="limit", example="at_most={'v': 50}")
        return super().__new__(cls)

    def __post_init__(self) -> None:
        object.__setattr__(self, "efficacy", _checks.efficacies(self.efficacy, "efficacy"))
        budget = _checks.some_of("budget", self.budget, 2, "drug", _checks.nonnegative)
        object.__setattr__(self, "budget", budget)
        for name in ("at_most", "at_least", "final_at_most", "final_at_least"):
            # A population that is present never falls to zero, so no ceiling can be zero.
            check = _checks.positive if name.endswith("most") else _checks.nonnegative
            levels = _checks.levels(name, getattr(self, name), State._fields, check)
            object.__setattr__(self, name, levels)


@dataclass(frozen=True, eq=False, repr=False)
class ScoredRun(Run):
    """A `Run` whose treatment, the straight line through its points, was chosen by an algorithm.

    Attributes
    ----------
    J : the objective, from integrating the model accurately under that treatment
    adjoints : λ1 to λ5 in the paper's sign, a row each, on the days `t`
    """

    J: float
    adjoints: Array


@dataclass(frozen=True, eq=False, repr=False)
class OptimalRun(ScoredRun):
    """A `Run` under the best treatment found, with its `J` and `adjoints`.

    Attributes
    ----------
    converged : whether the treatment passed the checks for a local optimum
    residual : how far it is from Pontryagin's condition: the integral of H(u) - min H, as a
        fraction of the size of J. It is zero for an exact solution.
    others : the other local optima found, as runs like this one, best first
    budget_multipliers : for each drug, the gain in J for each day added to its budget. It is zero
        if there is no budget, or if the budget is not used up.

    Notes
    -----
    If an adjoint is too large for a float, those of absent or negligible populations are NaN.
    """

    converged: bool
    residual: float
    others: tuple["OptimalRun", ...] = ()
    budget_multipliers: tuple[float, float] = (0.0, 0.0)

    def __repr__(self) -> str:
        return f"<OptimalRun: J = {self.J:.6g}, converged = {self.converged}>"


def _checked(params: Any, initial: Any, objective: Any) -> tuple[Parameters, State, Objective]:
    objective = Objective.paper() if objective is None else objective
    return (
        _checks.instance("params", params, Parameters),
        _checks.state("initial", initial, State),
        _checks.instance("objective", objective, Objective),
    )


def score(
    params: Parameters,
    initial: State,
    *,
    t_final: float,
    treatment: Any = (0, 0),
    objective: Objective | None = None,
    resolution: float = RESOLUTION,
) -> float:
    """Return J, the integral of the objective from day 0 to `t_final` under a treatment.

    Parameters
    ----------
    params, initial, t_final, treatment, resolution : as for `simulate`
    objective : what to integrate; by default, the paper's objective

    Examples
    --------
    >>> round(score(Parameters(), State(), t_final=100), 2)
    8604.4
    """
    params, initial, goal = _checked(params, initial, objective)
    last_day = np.array([_checks.horizon("t_final", t_final)])
    pieces, _ = split_at_jumps(treatment, last_day[0], _checks.positive("resolution", resolution))
    return integrate(params, initial, last_day, pieces, goal.reward)[1]


def _best_efficacy(benefit: float, A: float, B: float) -> float:
    """Return the u in [0, 1] that makes benefit × u - (A u²/2 + B u) greatest."""
    if A == 0:
        return float(benefit > B)
    return min(1.0, max(0.0, (benefit - B) / A))


def paper_algorithm(
    params: Parameters,
    initial: State,
    *,
    t_final: float,
    objective: Objective | None = None,
    step: float = 0.01,
) -> ScoredRun:
    """Run the paper's Algorithm 1, with its undefined delay m read as zero.

    It makes one pass, and pairs the state on day t with the adjoint on day ``t_final - t``, so
    its treatment is not optimal: `optimal_treatment` solves the problem.

    Parameters
    ----------
    params, initial, t_final : as for `simulate`
    objective : by default the paper's. Other weights take the place of its printed ones.
    step : Euler's step in days, shortened if need be to divide `t_final`; at most a million steps

    Returns
    -------
    ScoredRun
        The algorithm's own Euler values, and the true J of its treatment.

    Raises
    ------
    ValueError
        If a population goes negative or a value overflows at this step.

    Examples
    --------
    >>> run = paper_algorithm(Parameters(), State(), t_final=100)
    >>> round(run.J, 1), round(float(run.u1[-1]), 3)
    (3584.4, 0.49)
    """
    k, initial, goal = _checked(params, initial, objective)
    t_final = _checks.horizon("t_final", t_final)
    require_published("the adjoints of Algorithm 1", treated=True)
    n = _checks.steps(step, t_final, _MAX_STEPS)
    dt, state = t_final / n, list(initial)
    u1 = u2 = l1 = l2 = l3 = l4 = l5 = 0.0
    rows = np.zeros((n + 1, 12))
    rows[0, :5] = state
    for i in range(1, n + 1):
        rates = derivatives(k, state, (u1, u2))
        x, y, v, z, w = state = [s + dt * rate for s, rate in zip(state, rates)]
        b, burst = (1 - u1) * k.beta, (1 - u2) * k.a * k.N
        d1 = goal.x + l1 * (k.d + b * v) - l2 * b * v - l4 * k.c * y * z - l5 * k.g * v * w
        d2 = goal.y + l2 * (k.a + k.p * z) - l3 * burst - l4 * k.c * x * z
        d3 = goal.v + (l1 - l2) * b * x + l3 * (k.mu + k.q * w) - l5 * k.g * x * w
        d4 = goal.z + l2 * k.p * y + l4 * (k.h - k.c * x * y)
        d5 = goal.w + l3 * k.q * v + l5 * (k.alpha - k.g * x * v)
        l1, l2, l3, l4, l5 = l1 - dt * d1, l2 - dt * d2, l3 - dt * d3, l4 - dt * d4, l5 - dt * d5
        u1 = _best_efficacy((l2 - l1) * k.beta * x * v, goal.A1, goal.B1)
        u2 = _best_efficacy(l3 * k.a * k.N * y, goal.A2, goal.B2)
        rows[i] = row = x, y, v, z, w, u1, u2, l1, l2, l3, l4, l5
        if min(state) < 0 or not math.isfinite(sum(row)):
            lowest = State._fields[state.index(min(state))]
            fault = f"makes {lowest} negative" if min(state) < 0 else "overflows"
            raise ValueError(
                f"With step = {step:g}, Algorithm 1 {fault} on day {i * dt:g}. "
                f"Try a smaller step, such as {step / 10:g}, or use optimal_treatment."
            )
    t, columns = np.linspace(0, t_final, n + 1), dict(zip(_COLUMNS, rows.T.copy()))
    J = score(k, initial, t_final=t_final, treatment=Run(t, **columns), objective=goal)
    return ScoredRun(t, **columns, J=J, adjoints=rows[::-1, 7:].T.copy())


def optimal_treatment(
    params: Parameters,
    initial: State,
    *,
    t_final: float,
    objective: Objective | None = None,
    limits: Limits | None = None,
    method: str = "auto",
    guess: Any = None,
    progress: Any = True,
) -> OptimalRun:
    """Search for the treatment that maximises J within the limits, and return the best one found.

    Parameters
    ----------
    params, initial : as for `simulate`
    t_final : the last day, at most 10,000
    objective : what to maximise; by default, the paper's objective
    limits : what the treatment cannot do, or must achieve; by default, there are none
    method, progress : as for `hivlib.control.solve`
    guess : one start in place of the usual four: a pair ``(u1, u2)``, a `Schedule`, a function
        of the day, or an earlier run. The answer for a similar patient is much the quickest.

    Returns
    -------
    OptimalRun
        Its treatment is the straight line through its points, which are unevenly spaced. Its
        populations and J come from integrating the model again under that treatment. If no local
        optimum could be confirmed, `converged` is False and a `ConvergenceWarning` says why.

    Raises
    ------
    ValueError
        If the initial state breaks a limit, or no treatment is found that meets one.

    Examples
    --------
    >>> goal = Objective(x=1, v=-1)
    >>> best = optimal_treatment(Parameters(), State(), t_final=100, objective=goal)
    >>> round(best.J, 2), best.converged
    (-4557.15, True)
    """
    params, initial, goal = _checked(params, initial, objective)
    t_final = _checks.horizon("t_final", t_final, _MAX_DAYS)
    limits = _checks.instance("limits", Limits() if limits is None else limits, Limits)
    patient = TreatmentProblem(params, initial, t_final, goal, limits, OptimalRun)
    guess = patient.as_guess(guess)
    return run(patient.recast, method, guess, progress, patient.check, **patient.hints)
