import dataclasses
import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.special import expit

from hivlib import Parameters, Schedule, State, equilibria, simulate
from hivlib._solving import sampling
from tests import peers

pytestmark = pytest.mark.filterwarnings("error")

PAPER = Parameters()
HOLIDAY = Schedule(starts=[0, 30, 60], u1=[0.8, 0, 0.8], u2=[0.1, 0, 0.1])


def chained(start, stretches):
    """The final state after constant doses, each integrated on its own by the second integrator."""
    for length, dose in stretches:
        start = peers.plain(PAPER, start, [length], lambda t, dose=dose: dose, atol=1e-40)[:, -1]
    return pytest.approx(start, rel=1e-6, abs=0)


@pytest.mark.parametrize("treatment", [HOLIDAY, lambda t: HOLIDAY(t)])
def test_jumps_are_crossed_exactly(treatment):
    run = simulate(PAPER, State(), times=[30, 59, 90], treatment=treatment)
    assert run.final == chained(State(), [(30, (0.8, 0.1)), (30, (0, 0)), (30, (0.8, 0.1))])
    assert run.u1.tolist() == [0, 0, 0.8]


@pytest.mark.parametrize(("day", "length"), [(200, 1), (123.456, 1), (300.03, 0.11)])
def test_a_short_dose_in_a_calm_year_is_not_stepped_over(day, length):
    calm = equilibria(PAPER)["E4"]
    run = simulate(
        PAPER,
        calm,
        times=[day + length + 5, 365],
        treatment=lambda t: (1, 1) if day <= t < day + length else (0, 0),
    )
    assert run.states[:, 0] == chained(calm, [(length, (1, 1)), (5, (0, 0))])


def test_a_finer_resolution_finds_a_shorter_dose():
    def pulse(t):
        return (0, 1) if 1.02 <= t < 1.03 else (0, 0)

    run = simulate(PAPER, State(), t_final=2, treatment=pulse, resolution=0.005)
    assert run.final == chained(State(), [(1.02, (0, 0)), (0.01, (0, 1)), (0.97, (0, 0))])


@pytest.mark.parametrize(
    "dose",
    [
        lambda t: (0.5 + 0.5 * math.cos(t), 0.5 + 0.5 * math.sin(t)),
        lambda t: (expit(5 * (30 - t)),) * 2,
        lambda t: (np.clip(31 - t, 0, 1),) * 2,
        lambda t: (math.exp(-(t % 1)), 0),
    ],
    ids=["waves", "smooth stop", "ramp from one", "daily pills"],
)
@pytest.mark.parametrize("start", [State(), State(y=0), State(v=0)])
def test_varying_doses_agree_with_a_second_integrator(dose, start):
    times = [10, 29, 35, 40]
    want = peers.plain(PAPER, start, times, dose, max_step=0.2, rtol=1e-10, atol=1e-14)
    got = simulate(PAPER, start, times=times, treatment=dose).states
    assert got == pytest.approx(want, rel=1e-5, abs=1e-7)


@pytest.mark.parametrize("as_function", [False, True])
def test_virus_returns_after_years_of_perfect_therapy(as_function):
    stop = Schedule([0, 4000], [1, 0], [1, 0])  # y falls to exp(-800), below the smallest float
    treatment = (lambda t: stop(t)) if as_function else stop
    run = simulate(PAPER, State(z=0, w=0), times=[4000, 10_000], treatment=treatment, resolution=5)
    assert run.v[0] == 0
    assert run.final == pytest.approx(equilibria(PAPER)["E1"])


def test_a_perfect_drug_given_as_a_function_lets_no_infection_through():
    run = simulate(PAPER, State(y=0), t_final=50, treatment=lambda t: (1, t / 50))
    assert not run.y.any()


def test_there_is_no_drug_before_the_first_start():
    run = simulate(PAPER, State(), t_final=20, treatment=Schedule([10], u1=0.7))
    assert run.final == chained(State(), [(10, (0, 0)), (10, (0.7, 0))])


def test_an_earlier_run_repeats_its_treatment():
    sparse = simulate(PAPER, State(), times=[45, 90], treatment=HOLIDAY)
    assert simulate(PAPER, State(), times=[45, 90], treatment=sparse).final == sparse.final


def test_an_edited_run_gives_the_edited_treatment():
    run = simulate(PAPER, State(), t_final=20)
    edited = dataclasses.replace(run, u1=run.u1 + 0.5)
    again = simulate(PAPER, State(), t_final=20, treatment=edited)
    assert again.final == chained(State(), [(20, (0.5, 0))])
    with pytest.raises(ValueError, match="read-only"):
        run.u1[:] = 0.5


def test_a_run_known_by_its_points_is_the_line_through_them():
    line = SimpleNamespace(t=[0, 5, 5.0001, 12, 20], u1=[1, 1, 0, 0.9, 0], u2=[0, 1, 1, 0, 0])

    def dose(t):
        return np.interp(t, line.t, line.u1), np.interp(t, line.t, line.u2)

    run = simulate(PAPER, State(), times=[3, 12, 20], treatment=line)
    assert peers.error(run.states, peers.plain(PAPER, State(), run.t, dose)) < 1e-6
    run = simulate(PAPER, State(y=0), times=[12, 20], treatment=line)
    assert peers.error(run.states, peers.plain(PAPER, State(y=0), run.t, dose, atol=1e-16)) < 1e-5
    with pytest.raises(ValueError, match="covers days 0 to 20"):
        simulate(PAPER, State(), t_final=21, treatment=line)


@pytest.mark.parametrize(
    ("treatment", "message"),
    [
        ((80, 0), r"u1 = 80 is outside \[0, 1\].*for 80 %, use 0.8"),
        ((0, -0.1), "u2 = -0.1 is outside"),
        ((0, math.nan), "u2 = nan"),
        (0.5, "not a pair"),
        ("on", "not a pair"),
        (lambda t: (1.5 if t > 3 else 0, 0), "day 3.1: u1 = 1.5 is outside"),
        (lambda t: 0.5, "not a pair"),
    ],
)
def test_a_bad_treatment_is_named(treatment, message):
    with pytest.raises((TypeError, ValueError), match=message):
        simulate(PAPER, State(), t_final=10, treatment=treatment)


def test_too_many_samples_are_refused_before_the_first():
    with pytest.raises(ValueError, match="5,000,000 samples"):
        simulate(PAPER, State(), t_final=1000, treatment=lambda t: 1 / 0, resolution=1e-6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([0, 60, 30], 0, 0), "starts must increase"),
        (([0, 1], [0.5], 0), "u1 has 1 entries but starts has 2"),
        (([0, 1], 0, [0, 50]), "u2 = 50 is outside"),
        ((["0"], 0, 0), r"starts\[0\] = '0'"),
    ],
)
def test_a_bad_schedule_is_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Schedule(*arguments)


def test_points_of_unequal_number_are_named():
    with pytest.raises(ValueError, match="3 days, but 2 values of u1"):
        simulate(
            PAPER, State(), t_final=2, treatment=SimpleNamespace(t=[0, 1, 2], u1=[0, 1], u2=[0] * 3)
        )


def level_by_simulate(t):
    return simulate(PAPER, State(z=0), times=[t], treatment=(1, 1)).y[0]


def level_by_odeint(t):
    return odeint(lambda level, _: -0.2 * level, 1, [0, t])[-1, 0]


@pytest.mark.parametrize("level", [level_by_simulate, level_by_odeint])
def test_a_treatment_may_itself_integrate(level):
    # Both levels are exp(-0.2 t), but for their own integrator's error.
    run = simulate(PAPER, State(), times=[1, 3], treatment=lambda t: (0.9 * level(t), 0))
    want = peers.plain(PAPER, State(), run.t, lambda t: (0.9 * math.exp(-0.2 * t), 0))
    assert peers.error(run.states, want) < 1e-6


def test_a_function_with_many_corners_is_followed_closely():
    t = np.linspace(0, 30, 48)
    u1, u2 = np.random.default_rng(1).random((2, len(t)))

    def dose(day):
        return np.interp(day, t, u1), np.interp(day, t, u2)

    by_points = simulate(PAPER, State(), t_final=30, treatment=SimpleNamespace(t=t, u1=u1, u2=u2))
    assert (
        peers.error(simulate(PAPER, State(), t_final=30, treatment=dose).states, by_points.states)
        < 1e-7
    )


def test_a_function_that_is_too_rough_is_refused(monkeypatch):
    monkeypatch.setattr(sampling, "MAX_POLYNOMIALS", 20)
    with pytest.raises(ValueError, match="too rough between days 0 and 10"):
        simulate(PAPER, State(), t_final=10, treatment=lambda t: (abs(math.sin(t)) / 2, 0))
