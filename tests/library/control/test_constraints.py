"""General problems with constraints, a free final time or corners, against known answers."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import odeint

from tests.library.control.catalogue import FREE, best, cart, problem, sir

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::FutureWarning")
UNIT = [(-1, 1)]


def steer(t, s, u):
    return u


def bryson_denham(wall):
    def effort(t, s, u):
        return -(u[0] ** 2) / 2

    return problem(cart, effort, [0, 1], 1, FREE, final=[0, -1], constraints=wall)


def rocket(t, s, u):
    height, speed, mass = s
    drag = 310 * speed**2 * np.exp(-500 * (height - 1))
    return [speed, (u[0] - drag) / mass - 1 / height**2, -2 * u[0]]


def bead(t, s, u):
    return [s[2] * np.sin(u[0]), -s[2] * np.cos(u[0]), np.cos(u[0])]


# Each with its J: a closed form, or a published value.
KNOWN = {
    "Bryson and Denham, along the wall": (bryson_denham(lambda t, s, u: [s[0] - 1 / 9]), -4),
    "Bryson and Denham, touching it": (bryson_denham(lambda t, s, u: [s[0] - 0.2]), -2.24),
    "a wall on both sides": (bryson_denham(lambda t, s, u: [abs(s[0]) - 1 / 9]), -4),
    "least time": (problem(cart, lambda t, s, u: -1, [1, 0], (0.1, 10), UNIT, final=[0, 0]), -2),
    "least time, moving away": (
        problem(cart, lambda t, s, u: -1, [1, 1], (0.1, 100), UNIT, final=[0, 0]),
        -1 - 6**0.5,
    ),
    "time against effort": (
        problem(steer, lambda t, s, u: -1 - u[0] ** 2, [0], (0.1, 10), FREE, final=[2]),
        -4,
    ),
    "the cycloid": (
        problem(bead, lambda t, s, u: -1, [0, 2, 0], (1, 9), [(0, 3)], final=[np.pi, 0, None]),
        -np.pi,
    ),
    "Goddard's rocket": (
        problem(
            rocket,
            lambda t, s, u: 0,
            [1, 0, 1],
            (0.05, 0.5),
            [(0, 3.5)],
            lambda s: s[0],
            final=[None, None, 0.6],
        ),
        1.01283,
    ),
    "a cap on cases": (
        problem(
            sir,
            lambda t, s, u: -u[0],
            [0.99, 0.01],
            100,
            [(0, 0.5)],
            constraints=lambda t, s, u: [s[1] - 0.1],
        ),
        -2.338064,
    ),
    "a wall that moves": (
        problem(
            lambda t, s, u: [s[1], u[0] - s[1]],
            lambda t, s, u: -(s @ s) - 0.005 * u[0] ** 2,
            [0, -1],
            1,
            FREE,
            constraints=lambda t, s, u: [s[1] - 8 * (t - 0.5) ** 2 + 0.5],
        ),
        -0.16982,
    ),
    "a control held below the state": (
        problem(steer, lambda t, s, u: s[0], [1], 1, FREE, constraints=lambda t, s, u: u - s),
        np.e - 1,
    ),
    "least fuel": (
        problem(cart, lambda t, s, u: -abs(u[0]), [1, 0], 3, UNIT, final=[0, 0]),
        5**0.5 - 3,
    ),
    "resting on a corner": (problem(steer, lambda t, s, u: -abs(s[0]), [1], 2, UNIT), -0.5),
    "fleeing a corner": (
        problem(steer, lambda t, s, u: abs(s[0]) - u[0] ** 2, [0.1], 1, UNIT),
        0.1 + 1 / 12,
    ),
    "a corner at the end": (
        problem(steer, lambda t, s, u: -(u[0] ** 2), [1], 1, FREE, lambda s: -3 * abs(s[0])),
        -1,
    ),
    "a control that saturates": (
        problem(lambda t, s, u: np.minimum(u, 1), lambda t, s, u: -(u @ u), [0], 1, FREE, sum),
        0.25,
    ),
    "a control that is saturated": (
        problem(
            lambda t, s, u: 4 * np.clip(u, None, 1), lambda t, s, u: -(u @ u), [0], 1, FREE, sum
        ),
        3,
    ),
    "a fine above a level": (
        problem(steer, lambda t, s, u: s[0] - 2 * np.maximum(s[0] - 1, 0), [0], 3, UNIT),
        2.5,
    ),
    "a target that jumps": (
        problem(steer, lambda t, s, u: -((u[0] - np.where(t < 0.3, 2, 0)) ** 2), [0], 1, UNIT),
        -0.3,
    ),
}


@cache
def solved(name):
    return best(KNOWN[name][0])


@pytest.mark.parametrize("name", KNOWN)
def test_the_known_J_is_reached_by_a_control_that_keeps_the_constraints(name):
    (case, J), result = KNOWN[name], solved(name)
    assert result.converged
    assert result.J == pytest.approx(J, rel=1e-5)

    def control(t):
        return np.array([np.interp(t, result.t, row) for row in result.controls])

    times = np.union1d(result.t, np.linspace(0, result.t[-1], 701)[:-1] + 1e-4)
    states = odeint(
        lambda s, t: case.dynamics(t, s, control(t)),
        case.initial,
        times,
        tcrit=result.t[1:],
        rtol=1e-10,
        atol=1e-12,
    )
    assert states[-1] == pytest.approx(result.states[:, -1], abs=1e-6)
    for reached, wanted in zip(states[-1], case.final or ()):
        assert wanted is None or reached == pytest.approx(wanted, abs=1e-5)
    if case.constraints:
        assert np.max([case.constraints(t, s, control(t)) for t, s in zip(times, states)]) < 1e-5


def test_the_adjoints_take_a_wall_into_account():
    # u = -λ2 is -6(1 - 3t) before the wall, zero along it, and the mirror image after.
    result = solved("Bryson and Denham, along the wall")
    speed_adjoint = 6 * (abs(3 * result.t - 1.5) - 0.5).clip(min=0)
    assert result.adjoints[1] == pytest.approx(speed_adjoint, abs=0.03)
    assert result.adjoints[0, [0, -1]] == pytest.approx([18, -18], rel=1e-2)
    assert result.residual < 1e-6


@pytest.mark.parametrize(("least", "price"), [(3, 6), (-1, 0)])
def test_a_final_constraint_has_a_price_if_it_binds(least, price):
    far_enough = {"final_constraints": lambda s: [least - s[0]]}
    result = best(problem(steer, lambda t, s, u: -(u[0] ** 2), [0], 1, FREE, **far_enough))
    assert result.J == pytest.approx(-(max(least, 0) ** 2), abs=1e-5)
    assert result.final_multipliers == pytest.approx([price], abs=1e-3)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"final": [0, 0]}, r"No control was found that meets final\[0\] = 0"),
        ({"constraints": lambda t, s, u: [s[1] - 5, s[0] - 0.5]}, r"already.*constraints\[1\]"),
        ({"final_constraints": lambda s: [s[0]]}, r"meets final_constraints\[0\]"),
        ({"final": [0]}, "final"),
        ({"constraints": [0]}, "constraints must be a function"),
        ({"t_final": (2, 1)}, "t_span"),
    ],
)
def test_what_cannot_be_met_is_named(changes, message):
    task = {"initial": [1, 0], "t_final": 1, "bounds": UNIT} | changes
    with pytest.raises((TypeError, ValueError), match=message):
        best(problem(cart, lambda t, s, u: -(u[0] ** 2), **task))


@pytest.mark.parametrize("name", ["least time", "a cap on cases", "resting on a corner"])
def test_the_sweep_refuses_what_it_cannot_do(name):
    with pytest.raises(ValueError, match="method='sweep' cannot handle"):
        best(KNOWN[name][0], method="sweep")
