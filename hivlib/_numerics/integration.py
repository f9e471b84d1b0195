"""Integration across a mesh: the states forwards, and the adjoints backwards.

Each interval of a mesh is sampled at five even points, which fix a quartic and Boole's rule.
A "clock" is all those sample times, in order.
"""

from bisect import bisect_right
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import casadi as ca
import numpy as np

from hivlib._checks import Array
from hivlib._numerics.ode import IntegrationError, lsoda
from hivlib._numerics.settings import Refinement, Tolerance
from hivlib._numerics.system import System, function_of

PARTS = 4  # of an interval, between its samples
POINTS = np.linspace(0, 1, PARTS + 1)
BOOLE = np.array([7, 32, 12, 32, 7]) / 90
_TO_POWERS = np.linalg.inv(np.vander(POINTS, increasing=True))


def samples(mesh: Array) -> Array:
    """Return the clock of a mesh."""
    return np.append(mesh[:-1, None] + np.diff(mesh)[:, None] * POINTS[:-1], mesh[-1])


def is_jump(mesh: Array) -> Array:
    """Say of each interval whether it is one of the brief ones that hold a jump in the model."""
    return np.diff(mesh) < 2 * Refinement.jump * (mesh[-1] - mesh[0])


def by_interval(values: Array) -> Array:
    """Regroup samples along the last axis into the five of each interval."""
    firsts = np.arange(0, values.shape[-1] - 1, PARTS)
    return values[..., firsts[:, None] + np.arange(PARTS + 1)]


def quartics(values: Array) -> Array:
    """Return the coefficients, lowest power first, of the quartic on each interval."""
    return by_interval(values) @ _TO_POWERS.T


def between_samples(values: Array, fractions: Array) -> Array:
    """Evaluate those quartics at the same fractions of every interval."""
    return quartics(values) @ np.vander(fractions, PARTS + 1, increasing=True).T


def interpolate(t: Array, mesh: Array, nodes: Array) -> Array:
    """Evaluate the straight line through each row of `nodes`."""
    return np.array([np.interp(t, mesh, row) for row in nodes]).reshape(len(nodes), len(t))


def lines(mesh: Array, nodes: Array) -> Array:
    """Return a row for each interval: its start, its length, and the nodes at its two ends."""
    return np.vstack([mesh[:-1], np.diff(mesh), nodes[:, :-1], nodes[:, 1:]]).T


def _on_a_line(t: Any, count: int) -> tuple[Any, Any, Any]:
    """Return symbols for a row of `lines`, how far through it t is, and the values there."""
    start, length = ca.SX.sym("start"), ca.SX.sym("length")
    left, right = ca.SX.sym("left", count), ca.SX.sym("right", count)
    fraction = ca.fmin(1, ca.fmax(0, (t - start) / length))
    return ca.vertcat(start, length, left, right), fraction, left + fraction * (right - left)


@lru_cache(maxsize=1)
def forward_equation(system: System) -> Any:
    """Return the rates of the states and of J, under a row of `lines` for the controls."""
    t, s = system.t, system.s
    row, _, u = _on_a_line(t, system.u.numel())
    rates, reward = system.model(t, s, u)[0], system.model(t, system.floored, u)[1]
    return function_of([t, ca.vertcat(s, ca.SX.sym("J")), row], ca.vertcat(rates, reward))


@lru_cache(maxsize=2)
def backward_equation(system: System, adjoint_rates: Callable[..., Any]) -> Any:
    """Return the adjoints' rates in reversed time, along a stored solution.

    Its row is that of `lines` for the controls and the multipliers, then the states' quartics,
    and the floors above which they are kept.
    """
    n, m = system.s.numel(), system.u.numel()
    reversed_time, adjoints = ca.SX.sym("reversed"), ca.SX.sym("adjoints", n)
    row, fraction, values = _on_a_line(-reversed_time, m + system.path.numel())
    u, multipliers = ca.vertsplit(values, [0, m, values.numel()])
    coefficients = ca.SX.sym("quartics", n, PARTS + 1)
    floors = ca.SX.sym("floors", n)
    s = ca.fmax(floors, coefficients @ ca.vertcat(*(fraction**k for k in range(PARTS + 1))))
    rates = adjoint_rates(-reversed_time, s, u, adjoints, multipliers)
    return function_of([reversed_time, adjoints, ca.veccat(row, coefficients, floors)], -rates)


def integrate(equation: Any, start: Array, clock: Array, table: Array, **tolerances: Any) -> Array:
    """Solve s' = equation(t, s, row), with one row of `table` for each interval of the mesh.

    No step crosses a mesh point, where the control has a kink, and each jump is a fresh start.
    """
    jumps = np.flatnonzero(is_jump(clock[::PARTS]))
    # At negative times LSODA can return the end of a step in place of a time within it.
    origin = float(clock[0])
    result = np.tile(start, (len(clock), 1))
    for before, last in pairwise([-1, *jumps, len(table)]):
        first = before + 1
        if first < last:
            times = clock[PARTS * first : PARTS * last + 1] - origin
            slope = _slope(equation, origin, times, table[first:last])
            options = {"tcrit": times[PARTS::PARTS], "mxstep": Tolerance.evaluations, **tolerances}
            piece, _ = lsoda(slope, result[PARTS * first], times, **options)
            result[PARTS * first : PARTS * last + 1] = piece
            result[PARTS * last :] = piece[-1]
    if abs(result).max() > Tolerance.overflow:
        raise IntegrationError("The solution overflows.")
    return result.T


def _slope(equation: Any, origin: float, clock: Array, table: Array) -> Callable[..., Array]:
    """Return the equation as LSODA wants it. CasADi works in place on four arrays."""
    buffer, call = equation.buffer()
    now, row = np.zeros(1), table[0].copy()
    state, rates = np.zeros((2, equation.nnz_out(0)))
    for i, array in enumerate((now, state, row)):
        buffer.set_arg(i, array.data)
    buffer.set_res(0, rates.data)
    inner_points = clock[PARTS:-1:PARTS].tolist()
    current = 0
    allowance = Tolerance.evaluations + Tolerance.evaluations_per_interval * len(table)

    def slope(s: Array, t: float, _keep_alive: Any = buffer) -> Array:
        nonlocal current, allowance
        allowance -= 1
        if allowance < 0:
            raise IntegrationError("The solution takes too many steps.")
        interval = bisect_right(inner_points, t)
        if interval != current:
            current = interval
            row[:] = table[interval]
        now[0] = origin + t
        state[:] = s
        call()
        return rates

    return slope
