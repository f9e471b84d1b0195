"""The last check, which shares only LSODA with the search.

It takes the returned points as a user would, and calls the problem's own functions on numbers.
"""

from itertools import pairwise
from typing import Any

import numpy as np

from hivlib._checks import Array
from hivlib._numerics.monitor import checkpoint
from hivlib._numerics.ode import IntegrationError, lsoda
from hivlib._numerics.problem import Problem
from hivlib._numerics.settings import Refinement, Tolerance


def _numbers(*values: Any) -> Array:
    return np.concatenate([np.ravel(value) for value in values], dtype=np.float64)


def replay(problem: Problem, t: Array, controls: Array, tolerance: float, units: Array) -> Array:
    """Return the states and the integral of the reward, a row each, on the times `t`.

    The absolute tolerance of each row is `tolerance` times its unit.
    """
    if not (np.diff(t) > 0).all():
        raise IntegrationError("The times do not increase.")

    def slope(s: Array, elapsed: float, start: float) -> Array:
        checkpoint()
        now = np.float64(min(start + elapsed, t[-1]))
        point = now, s[:-1].copy(), np.array([np.interp(now, t, row) for row in controls])
        return _numbers(problem.dynamics(*point), problem.reward(*point))

    options: Any = {"rtol": tolerance, "atol": tolerance * units, "mxstep": Tolerance.evaluations}
    rows = [np.append(problem.initial, 0)]
    brief = np.flatnonzero(np.diff(t) < Refinement.jump * (t[-1] - t[0]))
    for first, last in pairwise(np.unique([0, *brief, *brief + 1, len(t) - 1])):
        clock = t[first : last + 1] - t[first]
        if first in brief:  # it may hold a jump, and is too short for the size of a step to matter
            rows.append(rows[-1] + clock[1] * slope(rows[-1], clock[1] / 2, t[first]))
        else:
            path, _ = lsoda(slope, rows[-1], clock, tcrit=clock[1:], args=(t[first],), **options)
            rows.extend(path[1:])
    return np.transpose(rows)


def outcome(problem: Problem, t: Array, rows: Array, controls: Array) -> tuple[float, Array, Array]:
    """Return J, and the excess over each constraint: those along the way, and those at the end."""
    last = rows[:-1, -1]
    terminal = problem.terminal_reward(last) if problem.terminal_reward else 0
    points = zip(t, rows[:-1].T, controls.T)
    path: Any = [_numbers(problem.constraints(*p)) for p in points] if problem.constraints else [[]]
    end = problem.final_constraints(last) if problem.final_constraints else []
    missed = [abs(s - aim) for s, aim in zip(last, problem.final or ()) if aim is not None]
    if not np.isfinite(terminal).all():
        raise IntegrationError("J is not finite.")
    return float(rows[-1, -1] + np.sum(terminal)), np.max(path, axis=0), _numbers(end, missed)
