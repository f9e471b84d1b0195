"""The best treatment, against independent solutions and a second integrator."""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.optimize import minimize

from hivlib import (
    Objective,
    Parameters,
    Schedule,
    State,
    derivatives,
    optimal_treatment,
    score,
    simulate,
)
from hivlib._numerics.settings import Multistart
from hivlib.control import ConvergenceWarning

pytestmark = pytest.mark.filterwarnings("error")
VIRAL_LOAD = Objective(x=1, v=-1)


class Case(NamedTuple):
    params: Parameters
    initial: State
    t_final: float
    objective: Objective
    untreated: float
    best: float
    others: list
    u1: list  # at these fractions of the horizon
    u2: list


FRACTIONS = np.array([0.1, 0.25, 0.5, 0.75, 0.9])
# Computed independently of hivlib: Radau collocation from ten starts, refined to over 600
# intervals, with the control integrated again at a tolerance of 1e-12.
CASES = {
    "paper": Case(
        Parameters(),
        State(),
        100,
        Objective(x=1, z=1, w=1),
        8604.3965,
        8604.3965,
        [],
        [0.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 0.0],
    ),
    "paper_200_days": Case(
        Parameters(),
        State(),
        200,
        Objective(x=1, z=1, w=1),
        20660.1713,
        20660.1713,
        [],
        [0.0, 0.0, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 0.0],
    ),
    "viral_load": Case(
        Parameters(),
        State(),
        100,
        Objective(x=1, v=-1),
        -18142.737,
        -4557.1535,
        [],
        [0.8396, 0.655, 0.5193, 0.3965, 0.2528],
        [0.0252, 0.0258, 0.0268, 0.0262, 0.0233],
    ),
    "healthy_cells_cheap_drugs": Case(
        Parameters(),
        State(),
        100,
        Objective(x=1, A1=5, A2=50),
        672.3289,
        863.5028,
        [],
        [0.7753, 0.6381, 0.5097, 0.3808, 0.2283],
        [0.018, 0.0237, 0.0256, 0.0241, 0.0176],
    ),
    "two_optima_treatment_wins": Case(
        Parameters(),
        State(),
        100,
        Objective(x=1, v=-1, z=1, w=1),
        -10210.6694,
        -4527.3495,
        [-9686.12],
        [0.8392, 0.6553, 0.5195, 0.3966, 0.2529],
        [0.0252, 0.0258, 0.0268, 0.0262, 0.0233],
    ),
    "two_optima_immunity_wins": Case(
        Parameters(),
        State(),
        100,
        Objective(x=1, v=-0.5, z=1, w=1),
        -803.1364,
        -683.3722,
        [-3698.6],
        [0.0, 0.1271, 0.0, 0.0, 0.0],
        [0.0, 0.0, 0.0, 0.0, 0.0],
    ),
    "paper_objective_1000_cells": Case(
        Parameters(lam=10, d=0.01, p=1, N=50, q=0.12, c=0.0051, h=2),
        State(x=1000, y=0.001, v=0.1, z=1, w=1),
        60,
        Objective(x=1, z=1, w=1),
        59924.7599,
        59944.9335,
        [],
        [0.0292, 0.0229, 0.026, 0.0264, 0.0041],
        [0.0, 0.0, 0.0, 0.0, 0.0],
    ),
}


@cache
def solved(name, method="auto"):
    params, initial, t_final, goal = CASES[name][:4]
    return optimal_treatment(
        params, initial, t_final=t_final, objective=goal, method=method, progress=False
    )


def best_for(initial=None, params=None, t_final=100, objective=VIRAL_LOAD, **options):
    options = {"t_final": t_final, "objective": objective, "progress": False, **options}
    return optimal_treatment(params or Parameters(), initial or State(), **options)


def plain_J(run, params, initial, goal):
    """Integrate the run's control as a reader would, without logarithms."""

    def slope(s, t):
        u = np.interp(t, run.t, run.u1), np.interp(t, run.t, run.u2)
        return [*derivatives(params, s[:5], u), goal.reward(s[:5], u)]

    atol = [1e-30] * 5 + [1e-9]
    return odeint(
        slope, [*initial, 0], run.t, tcrit=run.t[1:], rtol=1e-9, atol=atol, h0=1e-12, mxstep=50_000
    )[-1, -1]


@pytest.mark.parametrize(
    ("name", "method"),
    [
        *((name, "auto") for name in CASES),
        ("viral_load", "sweep"),
        ("paper_objective_1000_cells", "sweep"),
    ],
)
def test_the_reference_optimum_is_reached(name, method):
    case, best = CASES[name], solved(name, method)
    assert best.converged and best.residual < 1e-6
    assert best.J == pytest.approx(case.best, rel=1e-6)
    assert [other.J for other in best.others] == pytest.approx(case.others, abs=0.01)
    for got, want in ((best.u1, case.u1), (best.u2, case.u2)):
        assert np.interp(FRACTIONS * case.t_final, best.t, got) == pytest.approx(want, abs=0.002)
        assert 0 <= got.min() <= got.max() <= 1


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_score_matches_the_reference_without_treatment(case):
    J = score(case.params, case.initial, t_final=case.t_final, objective=case.objective)
    assert J == pytest.approx(case.untreated, rel=1e-7, abs=1e-4)


def test_J_and_the_populations_belong_to_the_returned_control():
    best = solved("two_optima_treatment_wins")
    for run in (best, *best.others):
        assert run.J == pytest.approx(
            plain_J(run, Parameters(), State(), Objective.paper(v=-1)), rel=1e-7
        )
    again = simulate(Parameters(), State(), times=best.t, treatment=best)
    assert again.states == pytest.approx(best.states, rel=1e-6)


@pytest.mark.parametrize("i", range(5))
def test_an_adjoint_is_minus_the_gain_from_its_population(i):
    best, nudge = solved("viral_load"), 1e-3 * np.eye(5)[i]
    up, down = (
        score(
            Parameters(), State() + sign * nudge, t_final=100, treatment=best, objective=VIRAL_LOAD
        )
        for sign in (1, -1)
    )
    assert best.adjoints[i, 0] == pytest.approx(-(up - down) / 2e-3, rel=1e-3)


def test_the_controls_obey_the_papers_formulas():
    best, k = solved("viral_load"), Parameters()
    l1, l2, l3, _, _ = best.adjoints
    assert best.u1 == pytest.approx(
        np.clip(k.beta * (l2 - l1) * best.x * best.v / 250, 0, 1), abs=0.01
    )
    assert best.u2 == pytest.approx(np.clip(l3 * k.a * k.N * best.y / 2500, 0, 1), abs=0.01)
    assert not best.adjoints[:, -1].any()


@pytest.mark.parametrize(
    ("guess", "J"),
    [
        ((0, 0), -9686.12),
        (Schedule([0, 50], u1=[0.8, 0.4]), -4527.35),
        (lambda t: (0.9 - t / 150, 0), -4527.35),
    ],
)
def test_a_guess_is_the_only_start(guess, J):
    run = best_for(objective=Objective.paper(v=-1), guess=guess)
    assert run.J == pytest.approx(J, abs=0.01) and run.others == ()


@pytest.mark.slow
def test_both_optima_are_found_where_they_are_nearly_equal():
    goal = Objective.paper(v=-0.685)
    treating = solved("two_optima_treatment_wins")
    branches = [best_for(objective=goal, guess=run).J for run in (treating, *treating.others)]
    assert branches[0] == pytest.approx(branches[1], rel=2e-3)
    best = best_for(objective=goal)
    assert [best.J, best.others[0].J] == pytest.approx(sorted(branches, reverse=True), rel=1e-6)


def test_nearly_free_drugs_do_as_well_as_blocking_everything():
    goal = VIRAL_LOAD.replace(A1=1e-4, A2=1e-4)
    best = best_for(objective=goal)
    blocked = score(Parameters(), State(), t_final=100, treatment=(1, 1), objective=goal)
    assert best.converged and blocked < best.J < blocked + 1e-4 * 100  # at most the drugs' cost


@pytest.mark.slow
@pytest.mark.parametrize(
    ("initial", "params", "t_final"),
    [
        (State(), Parameters(), 365),
        (State(y=0), Parameters(), 30),
        (State(x=0, v=0, z=0, w=0), Parameters(), 50),
        (State(), Parameters(lam=5, d=0.05, beta=0.001, N=300, p=0.1, c=0.5, h=1), 50),
    ],
)
def test_no_nearby_treatment_beats_the_optimum(initial, params, t_final):
    best = best_for(initial, params, t_final)
    assert best.converged and np.isfinite(best.adjoints).all() and best.states.min() >= 0
    assert best.J == pytest.approx(plain_J(best, params, initial, VIRAL_LOAD), rel=1e-6)
    for change in (-0.01, 0.01):
        nearby = replace(best, u1=np.clip(best.u1 + change * np.sin(best.t / t_final * 5), 0, 1))
        assert (
            score(params, initial, t_final=t_final, treatment=nearby, objective=VIRAL_LOAD) < best.J
        )


@pytest.mark.slow
def test_an_exposure_is_met_by_a_perfect_dose_of_just_the_right_length():
    # With no infected cell yet, u1 = 1 clears virus at the rate mu, but the least leak undoes it.
    exposed, task = State(10, 0, 1, 0, 0), {"t_final": 365, "objective": VIRAL_LOAD}

    def loss(plan):
        days, dose = abs(plan)
        return -score(Parameters(), exposed, treatment=Schedule([0, days], [1, dose]), **task)

    two_steps = minimize(loss, [22, 0.07], method="Nelder-Mead", options={"xatol": 0.01})
    best = best_for(exposed, **task)
    assert best.converged and best.J > -two_steps.fun
    assert best.J == pytest.approx(plain_J(best, Parameters(), exposed, VIRAL_LOAD), rel=1e-5)
    assert best.t[np.argmax(best.u1 < 1)] == pytest.approx(two_steps.x[0], abs=1)


@pytest.mark.parametrize("params", [Parameters(), Parameters(beta=0.5)])
def test_an_uninfected_patient_gets_no_drug(params):
    best = best_for(State(10, 0, 0, 0, 0), params)
    assert best.converged and best.J == pytest.approx(1000)
    assert max(best.u1.max(), best.u2.max()) < 1e-6
    # One more healthy cell lives for 1/d days, though a virion's adjoint may overflow.
    assert best.adjoints[0, 0] == pytest.approx(-10, rel=1e-3)


def test_an_objective_that_only_counts_costs_is_met_by_no_drug():
    best = best_for(objective=Objective())
    assert best.converged and abs(best.J) < 1e-9


def test_a_search_cut_short_says_so_and_still_reports_a_true_J(monkeypatch):
    monkeypatch.setattr(Multistart, "leader", Multistart.leader._replace(rounds=1))
    with pytest.warns(ConvergenceWarning, match="not a confirmed optimum"):
        run = best_for(guess=(0.5, 0))
    assert not run.converged and run.residual > 1e-6
    assert run.J == pytest.approx(plain_J(run, Parameters(), State(), VIRAL_LOAD), rel=1e-7)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"t_final": -1}, "t_final = -1 is not positive"),
        ({"t_final": float("nan")}, "t_final = nan"),
        ({"t_final": "100"}, "t_final = '100'"),
        ({"t_final": 1e6}, "limit of 10,000"),
        ({"method": "colocation"}, "Did you mean 'collocation'.*sweep"),
        ({"objective": {"x": 1}}, "objective must be an Objective"),
        ({"guess": (80, 0)}, "guess = 80 is outside"),
        ({"guess": lambda t: (t, 0)}, "guess = .* is outside"),
        ({"guess": 0.5}, "It must give 2"),
        ({"guess": "high"}, "guess"),
        ({"progress": "yes"}, "progress must be"),
        ({"initial": State(v=-1)}, "initial v = -1 is negative"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        best_for(**options)
