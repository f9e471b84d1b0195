"""General problems, against closed forms and published answers."""

import math

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from scipy.optimize import brentq

from hivlib import _progress
from hivlib._numerics.system import System
from hivlib.control import ConvergenceWarning, Problem, solve

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::FutureWarning")
each_method = pytest.mark.parametrize("method", ["collocation", "sweep"])


def problem(**changes):
    """Steer s' = u from 1, at the cost of s² + u², unless changed."""
    parts = {
        "dynamics": lambda t, s, u: [u[0]],
        "reward": lambda t, s, u: -(s[0] ** 2) - u[0] ** 2,
        "initial": [1],
        "t_span": (0, 1),
        "bounds": [(None, None)],
    }
    return Problem(**parts | changes)


def solved(method="auto", guess=None, **changes):
    result = solve(problem(**changes), method=method, guess=guess, progress=False)
    assert result.converged
    return result


@each_method
def test_hagers_problem(method, capfd):
    result = solved(
        method,
        dynamics=lambda t, s, u: [s[0] / 2 + u[0]],
        reward=lambda t, s, u: -(1.25 * s[0] ** 2 + s[0] * u[0] + u[0] ** 2) / 2,
    )
    x, left = np.cosh(1 - result.t) / np.cosh(1), 1 - result.t
    assert result.J == pytest.approx(-np.tanh(1) / 2, rel=1e-7)
    assert result.states[0] == pytest.approx(x, abs=1e-4)
    assert result.controls[0] == pytest.approx(-(np.tanh(left) + 0.5) * x, abs=1e-3)
    assert result.adjoints[0] == pytest.approx(np.tanh(left) * x, abs=1e-4)
    assert result.others == () and capfd.readouterr() == ("", "")


@each_method
def test_lenhart_and_workmans_problem(method):
    result = solved(
        method,
        dynamics=lambda t, s, u: [s[0] + u[0]],
        reward=lambda t, s, u: -(u[0] ** 2),
        terminal_reward=lambda s: s[0],
        initial=[0],
        t_span=(0, 4),
        bounds=[(None, 5)],
    )
    assert result.J == pytest.approx(192.9303775, rel=1e-7)
    assert result.controls[0] == pytest.approx(np.minimum(5, np.exp(4 - result.t) / 2), abs=0.01)
    assert result.adjoints[0] == pytest.approx(-np.exp(4 - result.t), rel=1e-5)


@each_method
def test_joshis_problem(method):
    def dynamics(t, s, u):
        T, V = s
        return [
            2 - 1.5 * V / (14 + V) - 0.002 * T - 0.00025 * V * T + u[0] * T,
            30 * (1 - u[1]) * V / (1 + V) - 0.007 * V * T,
        ]

    result = solved(
        method,
        dynamics=dynamics,
        reward=lambda t, s, u: s[0] - 250000 * u[0] ** 2 - 75 * u[1] ** 2,
        initial=[400, 3],
        t_span=(0, 50),
        bounds=[(0, 0.02), (0, 0.9)],
    )
    assert result.J == pytest.approx(29514.4477, rel=1e-7)


@each_method
def test_explicit_time_a_late_start_and_every_kind_of_bound(method):
    result = solved(
        method,
        dynamics=lambda t, s, u: [np.sum((u - np.sin(t)) ** 2)],
        reward=lambda t, s, u: 0,
        terminal_reward=lambda s: -s[0],
        t_span=(2000, 2006),
        bounds=[(None, None), (0, np.inf), (None, 0.5), (-0.5, 0.5), (0.2, 0.2)],
    )
    low, high = np.array([[-1, 0, -1, -0.5, 0.2], [1, 1, 0.5, 0.5, 0.2]])[:, :, None]
    assert (result.t[0], result.t[-1]) == (2000, 2006)
    assert result.controls == pytest.approx(np.clip(np.sin(result.t), low, high), abs=0.005)


@each_method
def test_a_bang_bang_control(method):
    # Reinvest everything until one unit of time is left, and then consume: J = e².
    result = solved(
        method,
        dynamics=lambda t, s, u: u * s,
        reward=lambda t, s, u: (1 - u[0]) * s[0],
        t_span=(0, 3),
        bounds=[(0, 1)],
    )
    assert result.J == pytest.approx(np.e**2, rel=1e-6)
    assert np.interp([1.98, 2.02], result.t, result.controls[0]) == pytest.approx([1, 0], abs=1e-3)


def test_a_singular_arc():
    result = solved(reward=lambda t, s, u: -(s[0] ** 2), t_span=(0, 2), bounds=[(-1, 1)])
    assert result.J == pytest.approx(-1 / 3, rel=1e-5)


def test_two_equally_good_optima_are_both_listed():
    result = solved(
        reward=lambda t, s, u: -(u[0] ** 2),
        terminal_reward=lambda s: 3 * s[0] ** 2,
        initial=[0],
        bounds=[(-1, 1)],
    )
    ends = sorted(r.states[0, -1] for r in (result, *result.others) if r.J == pytest.approx(2))
    assert ends == pytest.approx([-1, 1])


@each_method
@pytest.mark.parametrize("guess", [None, 0])
def test_an_extremal_that_is_no_optimum_is_neither_returned_nor_listed(method, guess):
    # Chapter 5: u = 0 has J = 0, and the two optima have J = tau³/6, where tau = cot(2 - tau).
    tau = brentq(lambda tau: tau * math.tan(2 - tau) - 1, 1, 1.9)
    saddle = {"reward": lambda t, s, u: (s[0] ** 2 - u[0] ** 2) / 2, "initial": [0]}
    result = solved(method, guess, **saddle, t_span=(0, 2), bounds=[(-1, 1)])
    assert all(one.J == pytest.approx(tau**3 / 6, rel=1e-6) for one in (result, *result.others))


def test_a_perfect_fit_with_J_of_zero_converges():
    result = solved(reward=lambda t, s, u: -((u[0] - np.exp(-t)) ** 2))
    assert result.controls[0] == pytest.approx(np.exp(-result.t), abs=1e-3)


def test_numpys_functions_and_matrices_may_be_used():
    # Eat a cake of size 1, valuing what is left at 2 a unit: 1 / (2 sqrt(u)) = 2.
    result = solved(
        dynamics=lambda t, s, u: -np.eye(1) @ u + 0 * np.exp(s),
        reward=lambda t, s, u: np.sqrt(u[0]),
        terminal_reward=lambda s: 2 * np.log(np.exp(s[0])),
        bounds=[(0, None)],
    )
    assert result.J == pytest.approx(2.125, rel=1e-7)


B = np.array([[0.1, 0.9], [0, 0.2]])


@pytest.mark.parametrize(
    "function",
    [
        lambda t, s, u: np.sum((1 - u[0]) * B * s, axis=1) - s,
        lambda t, s, u: [np.sum(((1 - u[0]) * B)[i] * s) for i in range(2)],
        lambda t, s, u: [np.exp(-t) * s @ s, sum(t * s) + (s - t) @ (s - t)],
        lambda t, s, u: [*(u[0] * s / np.float64(3) + 2**s - np.arctan(s[::-1]) ** np.log2(s))],
        lambda t, s, u: (B + t).T @ np.sqrt(s) * (t > 0.25) - np.outer(s, s).mean(axis=0),
        lambda t, s, u: np.array([np.linalg.norm(s), 1]) / np.float32(2) + np.array(2.0) * u[0],
    ],
)
def test_a_model_means_on_symbols_what_it_means_on_numbers(function):
    point = 0.3, np.array([1.5, 4.0]), np.array([0.7])
    traced = System(problem(dynamics=function, initial=[1, 1])).model(*point)[0]
    assert traced.full().ravel() == pytest.approx(function(*point))


@each_method
@pytest.mark.parametrize("day", [70, 301.7])
def test_one_day_in_a_year_of_calm_is_not_stepped_over(method, day):
    # The best u is the pulse itself, and J is half the integral of its square.
    result = solved(
        method,
        dynamics=lambda t, s, u: [u[0] * np.exp(-(((t - day) / 0.4) ** 2))],
        reward=lambda t, s, u: -(u[0] ** 2) / 2,
        terminal_reward=lambda s: s[0],
        initial=[0],
        t_span=(0, 365),
    )
    assert result.J == pytest.approx(0.2 * math.sqrt(math.pi / 2), rel=1e-5)


@each_method
def test_the_size_of_the_reward_does_not_matter(method):
    result = solved(method, reward=lambda t, s, u: -1e-40 * (s[0] ** 2 + u[0] ** 2))
    assert 1e40 * result.J == pytest.approx(-np.tanh(1), rel=1e-6)
    assert 1e24 * solved(method, initial=[1e-12]).J == pytest.approx(-np.tanh(1), rel=1e-6)


def test_a_model_that_no_usual_start_suits():
    # Eat a cake in 20 days, with one more day's share left over.
    result = solved(
        dynamics=lambda t, s, u: [-u[0]],
        reward=lambda t, s, u: np.log(u[0]),
        terminal_reward=lambda s: np.log(s[0]),
        t_span=(0, 20),
        bounds=[(0, None)],
    )
    assert result.J == pytest.approx(-21 * math.log(21), rel=1e-7)


def test_the_clock_stays_within_the_span():
    result = solved(
        dynamics=lambda t, s, u: [np.sqrt(0.9 - t) * u[0]],
        reward=lambda t, s, u: -(u[0] ** 2) / 2,
        terminal_reward=lambda s: s[0] - 1,
        t_span=(0.3, 0.9),
    )
    assert result.J == pytest.approx(0.09, rel=1e-5)


def test_a_state_can_follow_a_target_perfectly():
    tracking = {"reward": lambda t, s, u: -((s[0] - np.sin(t)) ** 2), "initial": [0]}
    result = solved(**tracking, t_span=(0, 3), bounds=[(-2, 2)])
    assert result.states[0] == pytest.approx(np.sin(result.t), abs=1e-4)


@pytest.mark.slow
def test_a_population_is_followed_through_a_deep_trough():
    result = solved(
        dynamics=lambda t, s, u: [(160 * (t - 1) + u[0]) * s[0]],
        reward=lambda t, s, u: -(u[0] ** 2),
        terminal_reward=lambda s: np.log(s[0]),
        t_span=(0, 2),
    )
    assert result.states.min() < 1e-30 and result.J == pytest.approx(0.5, rel=1e-5)


@pytest.mark.parametrize("guess", [0.3, [0.3], lambda t: -t, "earlier"])
def test_every_kind_of_guess(guess):
    result = solved(guess=solved() if guess == "earlier" else guess)
    assert result.J == pytest.approx(-np.tanh(1), rel=1e-7)


@pytest.mark.slow
@each_method
@pytest.mark.parametrize(
    "changes",
    [
        {"reward": lambda t, s, u: s[0]},
        {"reward": lambda t, s, u: u[0] ** 2},
        {
            "dynamics": lambda t, s, u: [u[0] * s[0] ** 2],
            "reward": lambda t, s, u: s[0],
            "bounds": [(0, 2)],
        },
    ],
)
def test_an_unbounded_problem_is_not_called_solved(changes, method):
    with pytest.warns(ConvergenceWarning, match="may be unbounded"):
        assert not solve(problem(**changes), method=method, guess=0, progress=False).converged


@pytest.mark.slow
def test_a_model_that_always_blows_up_raises():
    with pytest.raises(RuntimeError, match="blows up"):
        solve(problem(dynamics=lambda t, s, u: [5 * s[0] ** 2 + u[0]], bounds=[(0, 1)]))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"dynamics": lambda t, s, u: [math.exp(s[0])]}, "dynamics.*np.exp"),
        ({"reward": lambda t, s, u: u[0] * math.sin(t)}, "reward.*np.sin"),
        ({"terminal_reward": lambda s: float(s[0])}, "terminal_reward.*no float"),
        ({"dynamics": lambda t, s, u: [u[0] if t < 0.5 else 0]}, "In place of if"),
        ({"reward": lambda t, s, u: max(s[0], 0)}, "min or max"),
        ({"reward": lambda t, s, u: u[0] if math.sin(t) > 0 else 0}, "plain number"),
        ({"reward": lambda t, s, u: np.nan * u[0]}, "holds a NaN"),
        ({"reward": lambda t, s, u: np.where(s[0] > 0, 1, u[0])}, "may depend on t, but not"),
        ({"reward": lambda t, s, u: None}, "reward"),
        ({"dynamics": lambda t, s, u: [u[0], 1]}, "returns 2 values.*must return 1"),
        ({"dynamics": lambda t, s, u: [u[1]]}, "one for each pair in bounds"),
        ({"dynamics": lambda s, u: [u[0]]}, r"\(t, s, u\)"),
        ({"dynamics": [1]}, "dynamics must be a function"),
        ({"bounds": (0, 1)}, r"bounds\[0\] must be a pair"),
        ({"bounds": [(1, 0)]}, "must increase"),
        ({"bounds": [(0, float("nan"))]}, r"bounds\[0\] = nan"),
        ({"bounds": []}, "one for each control"),
        ({"t_span": (1, 1)}, "t_span.*must increase"),
        ({"t_span": 5}, "t_span must be a pair"),
        ({"initial": ["1"]}, r"initial\[0\]"),
        ({"initial": [0] * 101}, "limit is 1 to 100"),
    ],
)
def test_a_bad_problem_is_named(changes, message):
    with pytest.raises((TypeError, ValueError), match=f"(?s){message}"):
        solve(problem(**changes))


def test_a_progress_function_sees_a_rising_fraction():
    seen = []
    solve(problem(), progress=lambda fraction, message: seen.append(fraction))
    assert seen == sorted(seen) and len(set(seen)) > 3 and (seen[0], seen[-1]) == (0, 1)


def test_a_long_solve_shows_a_line_in_a_terminal_and_then_wipes_it(monkeypatch, capfd):
    monkeypatch.setattr(_progress, "PATIENCE", 0)
    solve(problem())
    out, err = capfd.readouterr()
    assert out == "" and "Solving" in err and "\n" not in err and not err.split("\r")[-2].strip()


@pytest.mark.slow
def test_a_long_solve_leaves_nothing_in_a_notebook():
    source = (
        "from hivlib import _progress\n_progress.PATIENCE = 0\n"
        "with _progress.reporter(True) as report:\n    report(0.5, 'working')"
    )
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source)])
    NotebookClient(notebook, kernel_name="python3").execute()
    assert [output.data for output in notebook.cells[0].outputs] == [{}]
