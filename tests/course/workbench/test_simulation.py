import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scipy.stats import poisson

import hivlib
from hivcourse.workbench import Model
from hivlib import Parameters, Schedule, State, plots
from hivlib.control import solve
from tests.course.workbench.models import BASIC, CONWAY, INFLUENZA, basic, build, influenza

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

BOOK = Model(hivlib.derivatives, Parameters(), State(), ("u1", "u2"))
TANK = build(lambda k, s, u: [u[0] - k.a * s[0]], "a=1", "x=0", ("u",))


@pytest.mark.parametrize(
    "treatment",
    [
        (0.4, 0.1),
        Schedule([0, 30, 60], u1=[1, 0, 0.8], u2=0.1),
        lambda t: (0.5 + 0.4 * np.sin(t), float(t > 33.3)),
        hivlib.paper_algorithm(Parameters(), State(), t_final=80, step=0.1),
    ],
)
def test_the_books_model_runs_and_scores_as_in_hivlib(treatment):
    ours = BOOK.simulate(t_final=80, treatment=treatment)
    theirs = hivlib.simulate(Parameters(), State(), t_final=80, treatment=treatment)
    assert ours.states == pytest.approx(theirs.states, rel=1e-4, abs=0)
    assert ours["u1"] == pytest.approx(theirs.u1)
    J = BOOK.score(hivlib.Objective.paper().reward, t_final=80, treatment=ours)
    assert J == pytest.approx(hivlib.score(Parameters(), State(), t_final=80, treatment=treatment))


def test_influenza_is_followed_from_zero_down_to_1e_minus_40():
    k = type("Rates", (), dict(INFLUENZA.params))
    early = solve_ivp(
        lambda t, s: influenza(k, s, ()), (0, 0.1), [4e8, 0, 0, 0.075], rtol=1e-12, atol=1e-20
    )
    logs = solve_ivp(
        lambda t, s: influenza(k, np.exp(s), ()) / np.exp(s),
        (0.1, 30),
        np.log(early.y[:, -1]),
        method="LSODA",
        rtol=1e-12,
        atol=1e-12,
    )
    final = INFLUENZA.simulate(times=[30]).states[:, 0]
    assert final == pytest.approx(np.exp(logs.y[:, -1]), rel=1e-6, abs=0)
    assert final[-1] < 1e-40


def test_a_chain_of_empty_stages_fills_as_poissons_law_says():
    start = {f"x{i}": float(i == 0) for i in range(20)}
    chain = Model(lambda k, s, u: -np.diff([0, *s]), {}, start)
    run = chain.simulate(times=[0.1, 100])
    assert run.states == pytest.approx(poisson.pmf(np.c_[:20], run.t), rel=1e-6, abs=0)


@pytest.mark.parametrize(
    "dose", [Schedule([5], u1=1), lambda t: float(t >= 5), lambda t: [min(1, max(0, t - 5.03))]]
)
def test_a_treatment_may_begin_to_feed_an_empty_state(dose):
    exact = quad(lambda t: np.ravel(dose(t))[0] * np.exp(t - 7), 5, 7, points=[5.03, 6.03])[0]
    assert TANK.simulate(times=[7], treatment=dose)["x"][0] == pytest.approx(exact, rel=1e-6)


def test_a_corner_in_the_equations_may_begin_to_feed_an_empty_state():
    spill = build(lambda k, s, u: [1, np.maximum(s.x - 5, 0)], "", "x=0 y=0")
    assert spill.simulate(times=[7]).final["y"] == pytest.approx(2)


def test_a_state_that_is_too_small_to_follow_brings_a_warning():
    with pytest.warns(RuntimeWarning, match="x fell below"):
        TANK.replace(x=1).simulate(t_final=1000)


@pytest.mark.slow
def test_a_best_treatment_can_be_run_scored_and_drawn():
    def reward(s, u):
        return -s.V / 1e5 - 10 * u[0] ** 2

    patient = BASIC.replace(**BASIC.equilibria()[1].state)
    best = solve(patient.problem(reward, t_final=20, bounds=[(0, 0.9)]), guess=0.5)
    assert patient.score(reward, t_final=20, treatment=best) == pytest.approx(best.J, rel=1e-5)
    assert all(patient.score(reward, t_final=20, treatment=u) < best.J for u in (0, 0.3, 0.6))
    axes = patient.plot(best, label="best")
    assert np.array_equal(axes[-1].lines[0].get_ydata(), best.controls[0])
    assert len(plots.controls(best).lines) == 1


def test_only_a_state_that_spans_decades_gets_a_logarithmic_axis():
    axes = BASIC.plot(BASIC.simulate(t_final=100))
    assert {ax.get_ylabel(): ax.get_yscale() for ax in axes} == {
        "T": "linear",
        "I": "log",
        "V": "log",
        "eps": "linear",
    }


def test_sliders_start_at_the_models_values_and_redraw_its_run(monkeypatch):
    import matplotlib.pyplot as plt

    monkeypatch.setattr(plt, "show", lambda: None)
    panel = CONWAY.interact("beta", "eps", "L", t_final=10, names="V")
    kinds = [type(slider).__name__ for slider in panel.children[:3]]
    assert kinds == ["FloatLogSlider", "FloatSlider", "FloatLogSlider"]
    assert [slider.value for slider in panel.children[:3]] == [1.5e-8, 0, 1]
    panel.f(beta=3e-8, eps=0.5, L=2)  # the drug undoes the doubling of beta
    drawn = plt.gcf().axes[0].lines[-1].get_ydata()
    assert drawn == pytest.approx(CONWAY.replace(L=2).simulate(t_final=10)["V"])


@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (lambda: Model(basic, BASIC.params, {"T": 1, "V": 1, "I": 0}, "eps"), "same order"),
        (lambda: Model(basic, BASIC.params, {"T": 1, "I": 0}, "eps"), "expected 3, got 2"),
        (lambda: Model(basic, BASIC.params, BASIC.initial), r"controls u = \(\)"),
        (lambda: Model(basic, {"Beta": 1}, BASIC.initial, "eps"), "Did you mean 'Beta'"),
        (lambda: Model(hivlib.derivatives, Parameters(), State(), ("u2", "u1")), "same order"),
        (lambda: build(lambda k, s, u: [1, 2], "", "x=1"), "returns 2 rates of change"),
        (lambda: build(lambda k, s, u: None, "", "x=1"), "must return a list"),
        (lambda: build(lambda k, s, u: [1 / s.x], "", "x=0"), "dx/dt = inf"),
        (lambda: build(lambda k, s, u: [0], "lambda=1", "x=0"), "lam for lambda"),
        (lambda: build(lambda k, s, u: [0], "x=1", "x=0"), "used twice"),
        (lambda: BASIC.replace(bet=1), "Did you mean 'beta'"),
        (lambda: BASIC.replace(V=-1), "V = -1 is negative"),
        (lambda: BASIC.simulate(t_final=1, treatment=(90,)), "eps = 90 is outside"),
        (lambda: BASIC.simulate(t_final=1, treatment=(0, 0.5)), "2 efficacies"),
        (lambda: BASIC.simulate(t_final=2, treatment=Schedule([1], u2=0.5)), "2 efficacies"),
        (lambda: BASIC.simulate(t_final=1)["v"], "Choose from: T, I, V, eps"),
        (lambda: build(lambda k, s, u: [-1], "", "x=1").simulate(times=[5]), "x is negative by"),
        (lambda: build(lambda k, s, u: [s.x**2], "", "x=1").simulate(times=[5]), "without bound"),
        (lambda: build(lambda k, s, u: [max(s.x, 1)], "", "x=1").equilibria(), "np.maximum"),
        (lambda: INFLUENZA.problem(lambda s, u: 0, t_final=1), "no control"),
        (lambda: BASIC.interact("gamma"), "Unknown rate, state or control"),
    ],
)
def test_a_slip_is_named(slip, message):
    with pytest.raises((AttributeError, RuntimeError, TypeError, ValueError), match=message):
        slip()
