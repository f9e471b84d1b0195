"""Treatment within limits, and with linear costs, against independent solutions."""

from functools import cache, partial

import numpy as np
import pytest

from hivlib import Limits, Parameters, State, simulate
from tests.library.control.catalogue import best, patient

pytestmark = pytest.mark.filterwarnings("error")
slowly = partial(pytest.param, marks=pytest.mark.slow)

# Computed independently of hivlib, by collocation from ten starts, integrated again at 1e-10.
CASES = {
    "efficacy": (Limits(efficacy=(0.4, 0.3)), -8841.0521),
    "budget": (Limits(budget=(20, 5)), -14020.6136),
    "ceiling": (Limits(at_most={"v": 50}), -5791.7482),
    "target": (Limits(final_at_most={"v": 0.05}), -6382.5418),
}
FREE_J = -4557.1535


@cache
def solved(name):
    return best(patient(), limits=CASES[name][0])


def assert_kept(run, limits):
    """Follow the treatment with another integrator, on days that are not the solver's."""
    again = simulate(Parameters(), State(), times=np.linspace(0, 100, 20_001), treatment=run)
    slack = 1 + 1e-4
    for u, most, days in zip((run.u1, run.u2), limits.efficacy, limits.budget):
        assert 0 <= u.min() <= u.max() <= most
        assert days is None or np.diff(run.t) @ (u[1:] + u[:-1]) / 2 <= days * slack
    assert all(getattr(again, s).max() < top * slack for s, top in limits.at_most.items())
    assert all(getattr(again, s).min() > low / slack for s, low in limits.at_least.items())
    assert all(getattr(again, s)[-1] < top * slack for s, top in limits.final_at_most.items())
    assert all(getattr(again, s)[-1] > low / slack for s, low in limits.final_at_least.items())


@pytest.mark.parametrize("name", CASES)
def test_the_reference_optimum_is_reached_within_its_limits(name):
    (limits, J), run = CASES[name], solved(name)
    assert run.converged
    assert run.J == pytest.approx(J, rel=2e-6)
    assert run.residual < 1e-5
    assert_kept(run, limits)


@pytest.mark.slow
@pytest.mark.parametrize(
    "limits",
    [
        Limits(final_at_least={"x": 9.9}),
        Limits(at_least={"z": 0.01}),
        Limits(budget=(0, 5)),
        Limits(efficacy=(0.9, 0.8), budget=(70, None), at_most={"v": 80}, final_at_most={"v": 10}),
    ],
)
def test_other_limits_are_kept_and_cost_something(limits):
    run = best(patient(), limits=limits)
    assert run.converged and run.J < FREE_J - 1
    assert_kept(run, limits)


def test_limits_that_do_not_bind_change_nothing():
    run = best(patient(), limits=Limits(budget=(90, 90), at_most={"v": 1e4}, at_least={"x": 1}))
    assert run.J == pytest.approx(FREE_J, rel=1e-6)
    assert run.budget_multipliers == pytest.approx((0, 0), abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("drug", [0, 1])
def test_a_multiplier_is_the_gain_from_a_larger_budget(drug):
    run, step = solved("budget"), 0.05 * np.eye(2)[drug]
    more, less = (
        best(patient(), limits=Limits(budget=tuple([20, 5] + change)), guess=run).J
        for change in (step, -step)
    )
    assert run.budget_multipliers[drug] == pytest.approx((more - less) / 0.1, rel=0.01)


@pytest.mark.slow
def test_an_adjoint_under_a_ceiling_is_minus_the_gain_from_its_population():
    run, limits = solved("ceiling"), CASES["ceiling"][0]
    more, less = (
        best(patient(initial=State(y=y)), limits=limits, guess=run).J for y in (1.01, 0.99)
    )
    assert -run.adjoints[1, 0] == pytest.approx((more - less) / 0.02, rel=0.01)


@pytest.mark.slow
def test_a_linear_cost_gives_one_pulse():
    # The best known, from optimising the switching times: u1 = 1 from day 0.3 to day 50.5.
    run = best(patient(x=1, v=-1, A1=0, A2=0, B1=125, B2=1250))
    assert run.converged
    assert run.J == pytest.approx(-6506.7238, rel=1e-6)
    assert run.t[np.flatnonzero(np.diff(run.u1 > 0.5))] == pytest.approx([0.3, 50.5], abs=0.1)
    assert run.u2.max() < 1e-4


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"at_most": {"v": 0.5}}, r"initial state already breaks at_most=\{'v': 0.5\}"),
        ({"at_least": {"x": 6}}, r"initial state already breaks at_least=\{'x': 6\}"),
        slowly({"final_at_least": {"x": 11}}, r"No control was found that meets final_at_least"),
        slowly({"efficacy": (0.4, 0.3), "at_most": {"v": 50}}, r"meets at_most=\{'v': 50\}"),
        ({"efficacy": (1.2, 1)}, "Efficacy is a fraction"),
        ({"efficacy": 0.5}, "efficacy"),
        ({"budget": (-1, None)}, "budget"),
        ({"budget": 20}, "budget"),
        ({"at_most": {"virus": 50}}, "virus"),
        ({"at_most": {"v": 0}}, "at_most"),
        ({"final_at_most": {"v": float("nan")}}, "final_at_most"),
        ({"at_most": 50}, "at_most"),
        ({"ceiling": {"v": 50}}, "ceiling"),
    ],
)
def test_a_limit_that_is_impossible_or_malformed_is_named(limits, message):
    with pytest.raises((TypeError, ValueError), match=message):
        best(patient(), limits=Limits(**limits))


@pytest.mark.slow
def test_the_sweep_takes_a_ceiling_on_efficacy_but_no_other_limit():
    limits, J = CASES["efficacy"]
    assert best(patient(), limits=limits, method="sweep").J == pytest.approx(J, rel=1e-5)
    with pytest.raises(ValueError, match="method='sweep' cannot handle"):
        best(patient(), limits=CASES["budget"][0], method="sweep")
