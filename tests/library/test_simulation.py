import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hivlib import Parameters, State, simulate
from hivlib.model import TABLE_1_RANGES
from tests import peers

pytestmark = pytest.mark.filterwarnings("error")

CASES = json.loads((Path(__file__).parents[1] / "reference/trajectories.json").read_text())
PAPER = Parameters()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_trajectories_are_reproduced(case):
    run = simulate(Parameters(**case["parameters"]), State(**case["initial"]), times=case["times"])
    assert peers.error(run.states, [case[name] for name in "xyvzw"]) < 1e-4


@pytest.mark.slow
def test_300_draws_from_table_1_agree_with_a_second_integrator():
    rng, times = np.random.default_rng(2022), np.linspace(5, 500, 100)
    peer, errors = peers.cvodes(times), []
    for start in [State(), State(1000, 1e-3, 1e-3, 1, 1)] * 150:
        params = peers.table_1_draw(rng)
        errors.append(peers.error(simulate(params, start, times=times).states, peer(params, start)))
    print(f"largest error: {max(errors):.1e}")
    assert max(errors) < 1e-4


@pytest.mark.parametrize("treatment", [(0, 0), (1, 0), (0, 1), (1, 1)])
def test_any_populations_may_start_at_zero(treatment):
    times = [0.01, 1, 5, 20]
    for kept in itertools.product([0, 1], repeat=5):
        start = np.multiply(kept, State())
        got = simulate(PAPER, start, times=times, treatment=treatment).states
        want = peers.plain(PAPER, start, times, lambda t: treatment, rtol=1e-9, atol=1e-25)
        assert peers.error(got, want) < 1e-5
        assert np.array_equal(got == 0, want == 0)


def test_with_both_drugs_perfect_and_no_immunity_decay_is_exponential():
    run = simulate(PAPER, State(z=0, w=0), times=[1, 100], treatment=(1, 1))
    assert run.v == pytest.approx(np.exp(-2.4 * run.t), rel=1e-6, abs=0)
    assert run.y == pytest.approx(np.exp(-0.2 * run.t), rel=1e-6, abs=0)
    assert run.x == pytest.approx(10 - 5 * np.exp(-0.1 * run.t), rel=1e-6)


def test_after_100_years_the_paper_patient_is_at_e4():
    final = simulate(PAPER, State(), t_final=36_525).final
    assert final == pytest.approx((7.692308, 0.866667, 120, 66.272189, 48.888889), rel=1e-6)


def test_100_years_of_a_dying_response_end_at_e1():
    params = Parameters(h=8, g=0, N=1500)
    assert simulate(params, State(), t_final=36_525).final == pytest.approx((6.4, 1.8, 225, 0, 0))


@pytest.mark.parametrize("name", vars(PAPER))
def test_any_rate_may_be_zero(name):
    params, times = PAPER.replace(**{name: 0}), [1, 10, 30]
    run = simulate(params, State(), times=times)
    assert peers.error(run.states, peers.plain(params, State(), times)) < 1e-5


def test_unbounded_growth_is_an_error_not_infinity():
    with pytest.raises(RuntimeError, match="without bound"):
        simulate(Parameters(p=0, c=3), State(), t_final=500)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.builds(Parameters, **{name: st.floats(*ends) for name, ends in TABLE_1_RANGES.items()}),
    st.tuples(*[st.floats(0, 1000)] * 5),
    st.tuples(st.floats(0, 1), st.floats(0, 1)),
)
def test_populations_stay_nonnegative_and_cells_stay_bounded(params, start, treatment):
    run = simulate(params, start, t_final=30, treatment=treatment)
    assert (run.states >= 0).all()
    bound = max(start[0] + start[1], params.lam / min(params.a, params.d))
    assert (run.x + run.y <= bound * (1 + 1e-6)).all()


def test_tuples_and_numpy_numbers_are_accepted():
    run = simulate(
        Parameters(N=np.int64(2000)),
        (np.float32(5), 1, 1, 2, 1),
        t_final=np.int32(50),
        treatment=np.zeros(2),
    )
    assert run.final == simulate(PAPER, State(), t_final=50).final


@pytest.mark.parametrize("times", [[0], [0, 1e-9], range(3), np.array([0.0, 7.0])])
def test_day_zero_reports_the_start_exactly(times):
    run = simulate(PAPER, State(y=0), times=times)
    assert tuple(run.states[:, 0]) == State(y=0)
    assert run.t.tolist() == list(times)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({}, "either t_final"),
        ({"t_final": 5, "times": [1]}, "either t_final"),
        ({"t_final": -1}, "t_final = -1 is not positive"),
        ({"t_final": "100"}, "t_final = '100' is not a real number"),
        ({"t_final": math.nan}, "t_final = nan"),
        ({"t_final": 1e9}, "limit of 400,000 days"),
        ({"times": [1, 1e9]}, "limit of 400,000 days"),
        ({"times": [5, 1]}, "times must increase, but 1 follows 5"),
        ({"times": [-1, 1]}, r"times\[0\] = -1"),
        ({"times": []}, "times has 0 entries"),
        ({"times": np.ma.masked_less([1, 2], 2)}, "times has masked entries"),
        ({"times": 5}, "times must be a flat list"),
        ({"times": range(10**10)}, "limit is 1 to 2,000,000"),
        ({"t_final": 5, "initial": State(v=-1)}, "initial v = -1 is negative"),
        ({"t_final": 5, "initial": (1, 2)}, "initial must be five numbers"),
        ({"t_final": 5, "params": {"N": 5}}, "params must be a Parameters"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        simulate(**{"params": PAPER, "initial": State(), **arguments})
