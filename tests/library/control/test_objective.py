"""The objective, the score of a treatment, and the paper's algorithm."""

import subprocess
import sys

import numpy as np
import pytest

from hivlib import Objective, Parameters, Schedule, State, paper_algorithm, score


def test_the_score_of_a_healthy_patient_has_a_closed_form():
    doses = Schedule(starts=[10, 11], u1=[0.8, 0], u2=[0.1, 0])
    J = score(Parameters(), State(5, 0, 0, 0, 0), t_final=365, treatment=doses)
    assert J == pytest.approx(3650 - 50 - 125 * 0.8**2 - 1250 * 0.1**2, rel=1e-8)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"B1": -1}, "B1 = -1 is negative"),
        ({"A2": -1}, "A2 = -1 is negative"),
        ({"v": float("nan")}, "v = nan"),
        ({"x": "1"}, "x = '1'"),
        ({"a1": 5}, "Choose from: x, y, v, z, w, A1, A2"),
    ],
)
def test_a_bad_objective_is_named(values, message):
    for make in (Objective, Objective.paper, Objective().replace):
        with pytest.raises((TypeError, ValueError), match=message):
            make(**values)


def test_algorithm_1_gives_the_values_of_an_independent_transcription():
    run, longer = (paper_algorithm(Parameters(), State(), t_final=days) for days in (100, 200))
    assert (run.J, longer.J) == pytest.approx((3584.4, 1501.8), abs=0.05)
    assert run.t[np.argmax(run.u1 > 0.01)] == pytest.approx(60.14)
    assert run.final == pytest.approx((9.72024, 0.11921, 19.28452, 0.14805, 0.89156), abs=1e-5)
    assert (run.u1[-1], run.u2[-1]) == pytest.approx((0.49014, 0.02552), abs=1e-5)
    # Its control ignores the horizon, which an optimal one cannot do.
    assert longer.u1[: len(run.t)] == pytest.approx(run.u1)
    assert run.adjoints[:, -2:].T == pytest.approx(np.array([[-0.01, 0, 0, -0.01, -0.01], [0] * 5]))


def test_algorithm_1_takes_other_weights_and_ends_on_the_last_day():
    goal = Objective(x=1, y=2, v=3, z=4, w=5)
    run = paper_algorithm(Parameters(), State(), t_final=1, objective=goal, step=0.3)
    assert run.t.tolist() == [0, 0.25, 0.5, 0.75, 1]
    assert run.adjoints[:, -2] == pytest.approx(-0.25 * np.arange(1, 6))


@pytest.mark.parametrize(
    ("step", "message"),
    [(2, "negative on day.*smaller step"), (0, "not positive"), (1e-9, "limit"), (500, "limit")],
)
def test_algorithm_1_refuses_a_step_that_it_cannot_take(step, message):
    with pytest.raises(ValueError, match=message):
        paper_algorithm(Parameters(), State(), t_final=100, step=step)


def test_algorithm_1_reports_an_overflow():
    with pytest.raises(ValueError, match="overflows.*smaller step"):
        paper_algorithm(
            Parameters(mu=500), State(10, 0, 0, 0, 0), t_final=100, objective=Objective(v=1)
        )


def test_importing_loads_nothing_heavy_until_it_is_used():
    script = (
        "import sys, hivlib, hivlib.control\n"
        "assert not {'casadi', 'sympy', 'matplotlib', 'ipywidgets'} & set(sys.modules)\n"
        "assert hivlib.symbolic.state and not hasattr(hivlib, 'plot')"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
