"""No false J, and no solvable problem refused."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import odeint

from hivlib import Parameters, derivatives, score
from hivlib._numerics.settings import Multistart
from hivlib._solving import coordinates
from hivlib.control import ConvergenceWarning
from tests.library.control.catalogue import FREE, best, draws, patient, problem
from tests.library.control.hard_cases import HARD, parking
from tests.peers import cvodes_J

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
LEFT_TO_THE_BENCHMARK = ("Adams, 400 days", "threshold dose")


def quietly(case, **options):
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return best(case, **options)


def assert_true(case, result):
    """Follow the returned points as a user would: J is right, and the constraints hold."""

    def control(t):
        return np.array([np.interp(t, result.t, row) for row in result.controls])

    def slope(s, t):
        return [*case.dynamics(t, s[:-1], control(t)), case.reward(t, s[:-1], control(t))]

    assert (np.diff(result.t) > 0).all()
    options = {"tcrit": result.t[1:], "rtol": 1e-10, "atol": 1e-13, "mxstep": 50_000}
    *states, earned = odeint(slope, [*case.initial, 0], result.t, **options).T
    states = np.transpose(states)
    terminal = case.terminal_reward(states[-1]) if case.terminal_reward else 0
    assert result.J == pytest.approx(earned[-1] + terminal, rel=1e-6)
    if case.constraints:
        assert np.max([case.constraints(t, s, control(t)) for t, s in zip(result.t, states)]) < 1e-2


@pytest.fixture
def hurried(monkeypatch):
    """Stop every climb early, in the middle of a run of IPOPT."""
    monkeypatch.setattr(Multistart, "leader", Multistart.leader._replace(rounds=3, iterations=7))


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in HARD if name not in LEFT_TO_THE_BENCHMARK])
def test_a_hard_case_is_solved(name):
    result = quietly(HARD[name].problem)
    assert HARD[name].is_met_by(result)
    assert_true(HARD[name].problem, result)


@pytest.mark.parametrize(("start", "times"), [((1, 2), (0, 10)), ((-3, -1), (0, 500))])
def test_a_free_time_may_start_from_zero(start, times):
    distance, speed = np.abs(start)
    result = best(parking(start, times))
    assert result.converged
    assert result.t[-1] == pytest.approx(speed + 2 * (distance + speed**2 / 2) ** 0.5, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "feasible", "J"),
    [("capped epidemic", 0.76, -76), ("least drug under a ceiling", (0.9, 0.5), -56)],
)
def test_a_feasible_guess_is_never_lost(hurried, name, feasible, J):
    result = quietly(HARD[name].problem, guess=feasible)
    assert result.J > J - 1e-6
    assert_true(HARD[name].problem, result)


def test_a_guess_that_cannot_be_integrated_does_not_condemn_the_model():
    case = problem(lambda t, s, u: u * s**2, lambda t, s, u: -((u[0] - 0.1) ** 2), [1], 2, [(0, 1)])
    assert best(case, guess=1).J == pytest.approx(0, abs=1e-7)


def cleared_at_rate_six(days, **objective):
    """Under a full dose V = exp(-6t). A dose just short of that holds V up, and is far worse."""

    def reward(t, s, u):
        return -np.log10(s[0]) - 5 * u[0] ** 2

    case = problem(lambda t, s, u: 6 * (1 - u - s), reward, [1], days, [(0, 1)])
    return replace(case, **objective)


@pytest.mark.parametrize(
    ("objective", "J"),
    [
        ({}, 3 * 60**2 / np.log(10) - 5 * 60),
        ({"reward": lambda t, s, u: -5 * u[0], "terminal_reward": lambda s: -np.log(s[0])}, 60),
    ],
)
def test_a_full_dose_is_not_lost_when_J_takes_the_logarithm_of_a_trace(hurried, objective, J):
    assert quietly(cleared_at_rate_six(60, **objective)).J > J * (1 - 1e-6)


@pytest.mark.slow
def test_a_better_control_that_underflows_is_not_dropped_in_silence():
    with pytest.warns(ConvergenceWarning, match="seemed better|Two integrations of it differ"):
        assert not best(cleared_at_rate_six(200)).converged


def test_conway_and_perelsons_model_is_solved_from_its_set_point():
    def dynamics(t, s, u):
        T, L, I, V, E = s
        infection = (1 - u[0]) * 1.5e-8 * T * V
        return (
            1e4 - 0.01 * T - infection,
            1e-6 * infection - 0.0005 * L,
            (1 - 1e-6) * infection + 0.001 * L - I - 0.42 * E * I,
            2000 * I - 23 * V,
            1 + I * E / (0.1 + I) - 2 * I * E / (5 + I) - 2 * E,
        )

    set_point = [874320.0165, 2.513599670, 1102.052477, 95830.65020, 0.3343298887]
    case = problem(dynamics, lambda t, s, u: -s[3] / 1e5 - u[0] ** 2, set_point, 100, [(0, 0.9)])
    result = best(case)
    assert result.converged
    assert result.J == pytest.approx(-3.354, abs=5e-4)  # the sweep finds the same


@pytest.mark.parametrize(
    "dynamics",
    [lambda t, s, u: [s(t - 1)], lambda t, s, u: [u[0] - s[0](t - 1)], lambda t, s, u: u(t - 2)],
)
def test_a_delay_is_named_with_its_cure(dynamics):
    with pytest.raises(TypeError, match="delays.*linear chain"):
        best(problem(dynamics, lambda t, s, u: 0, [1], 5, FREE))


def assert_true_treatment(case, result):
    params, initial, t_final, goal = case
    for run in (result, *result.others):
        assert (np.diff(run.t) > 0).all()
        assert run.J == score(params, initial, t_final=t_final, treatment=run, objective=goal)
        assert run.J == pytest.approx(cvodes_J(params, initial, run), rel=1e-5, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("case", draws(10, seed=7).values())
def test_every_result_has_a_true_J_whether_or_not_it_is_confirmed(hurried, case):
    assert_true_treatment(case, quietly(case))


@pytest.mark.slow
def test_a_patient_who_folds_the_moving_mesh_gets_a_true_J():
    rates = {"lam": 8.14795, "d": 0.00934582, "beta": 0.000457282, "a": 0.212823, "p": 0.0169069}
    case = patient(params=rates | {"N": 364.106, "mu": 2.98791, "c": 0.00582949, "h": 1.11623})
    assert_true_treatment(case, quietly(case))


def test_a_search_in_wrong_coordinates_is_caught_by_the_last_check(monkeypatch):
    def mistaken(params, state, treatment):
        return derivatives(Parameters(N=1900), state, treatment)

    monkeypatch.setattr(coordinates, "derivatives", mistaken)
    case = patient(20)
    with pytest.warns(ConvergenceWarning, match="Two integrations of it differ"):
        result = best(case)
    assert not result.converged
    assert_true_treatment(case, result)
