"""After an edit of `derivatives`, each function is right for the edited model or says it cannot be.

The right answers come from solve_ivp and finite differences, on the edited function itself.
"""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import hivlib
from hivlib import Limits, Objective, Parameters, State, derivatives, steady_states, symbolic
from tests.editing import CTLS, EDITS, edit

pytestmark = pytest.mark.filterwarnings("error")
GOAL = Objective(x=1, v=-1)
each_edit = pytest.mark.parametrize("name", EDITS)


def truth(initial, days, dose):
    """Return the five populations and J on the last day."""

    def slope(t, s):
        return [*derivatives(Parameters(), s[:5], dose(t)), GOAL.reward(s[:5], dose(t))]

    return solve_ivp(slope, (0, days), [*initial, 0], "LSODA", rtol=1e-10, atol=1e-14).y[:, -1]


@each_edit
@pytest.mark.parametrize("initial", [State(), State(y=0, z=0, w=0)])
def test_simulate_and_score_follow_an_edit(monkeypatch, name, initial):
    edit(monkeypatch, *EDITS[name])

    def dose(t):
        return 0.3, t / 100

    *states, J = truth(initial, 20, dose)
    task = {"t_final": 20, "treatment": SimpleNamespace(t=[0, 20], u1=[0.3, 0.3], u2=[0, 0.2])}
    assert hivlib.simulate(Parameters(), initial, **task).final == pytest.approx(states, rel=1e-6)
    assert hivlib.score(Parameters(), initial, objective=GOAL, **task) == pytest.approx(J, rel=1e-6)


@each_edit
def test_the_jacobian_follows_an_edit(monkeypatch, name):
    edit(monkeypatch, *EDITS[name])
    point, steps = np.array([5, 1.5, 40, 2, 3]), 1e-5 * np.eye(5)
    up, down = (np.array(derivatives(Parameters(), point[:, None] + h)) for h in (steps, -steps))
    assert hivlib.jacobian(Parameters(), point) == pytest.approx((up - down) / 2e-5, abs=1e-6)


@pytest.mark.parametrize(
    "name", ["crowding", *(pytest.param(name, marks=pytest.mark.slow) for name in [*EDITS][1:])]
)
def test_the_optimal_treatment_follows_an_edit(monkeypatch, name):
    edit(monkeypatch, *EDITS[name])
    best = hivlib.optimal_treatment(Parameters(), State(), t_final=40, objective=GOAL)

    def J(change):
        u1 = np.clip(best.u1 + change, 0, 1)
        return truth(State(), 40, lambda t: [np.interp(t, best.t, u) for u in (u1, best.u2)])[-1]

    assert best.converged and best.J == pytest.approx(J(0), rel=1e-6)
    assert max(J(-0.01), J(0.01)) < best.J


BY_HAND = [
    hivlib.equilibria,
    hivlib.regime,
    hivlib.reproduction_numbers,
    steady_states.equilibrium_formulas,
    steady_states.threshold_formulas,
]


@pytest.mark.parametrize("name", list(EDITS)[:-1])
def test_formulas_worked_out_by_hand_refuse_an_edit(monkeypatch, name):
    edit(monkeypatch, *EDITS[name])
    for function in BY_HAND:
        with pytest.raises(NotImplementedError, match="has been edited.*Problem"):
            function(Parameters())


def test_a_new_effect_of_a_drug_leaves_the_untreated_formulas_alone(monkeypatch):
    edit(monkeypatch, *EDITS["a drug that makes antibodies"])
    assert hivlib.regime(Parameters()) == "E4"
    with pytest.raises(NotImplementedError, match="no longer just scale beta and N.*Problem"):
        Parameters().treated(u2=0.5)
    with pytest.raises(NotImplementedError, match="Algorithm 1.*Problem"):
        hivlib.paper_algorithm(Parameters(), State(), t_final=1)
    with pytest.raises(NotImplementedError, match="starts at zero.*Problem"):
        hivlib.optimal_treatment(Parameters(), State(w=0), t_final=1)


def test_the_same_equations_written_another_way_are_no_edit(monkeypatch):
    edit(monkeypatch, CTLS, "(k.c * x * y - k.h) * z")
    assert hivlib.regime(Parameters()) == "E4"


@pytest.mark.parametrize(
    "new",
    [f"np.exp(-v) * {CTLS}", f"max({CTLS}, 0)", f"{CTLS} if y > 1 else 0", f"{CTLS}, -y"],
)
def test_an_edit_that_cannot_be_followed_is_refused_by_all(monkeypatch, new):
    edit(monkeypatch, CTLS, new)
    k, start = Parameters(), State()
    for attempt in (
        lambda: hivlib.simulate(k, start, t_final=1),
        lambda: hivlib.optimal_treatment(k, start, t_final=1, limits=Limits(budget=(1, 1))),
        lambda: hivlib.eigenvalues(k, start),
        lambda: hivlib.equilibria(k),
        symbolic.equations,
    ):
        with pytest.raises(NotImplementedError, match="has been edited.*Problem"):
            attempt()


@pytest.mark.parametrize("z", [0, 2])
def test_a_population_driven_below_zero_is_an_error(monkeypatch, z):
    edit(monkeypatch, CTLS, f"{CTLS} - 1")
    with pytest.raises(RuntimeError, match="reach zero.*Problem"):
        hivlib.simulate(Parameters(), State(z=z), t_final=20)
