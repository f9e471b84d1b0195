"""The way in to the solver, which loads CasADi only when it is called."""

from typing import Any

import numpy as np

from hivlib import _checks
from hivlib._numerics.monitor import monitored
from hivlib._numerics.problem import Problem, Solution

_METHODS = ("auto", "collocation", "sweep")


def solve(
    problem: Problem, *, method: str = "auto", guess: Any = None, progress: Any = True
) -> Solution:
    """Search for the control that maximises J, and return the best one found.

    Parameters
    ----------
    problem : the model, its objective, and the bounds and constraints on it
    method : "collocation" (Radau, solved by IPOPT), which is what "auto" chooses; or "sweep"
        (forward-backward, accelerated), a second opinion for smooth problems with bounds alone
    guess : one start in place of the usual four: a number for each control, a function of t
        that returns them, or an earlier result
    progress : True shows a passing line during a long solve, and False does not. A function is
        called with the fraction done and a message.

    Returns
    -------
    Solution
        If no local optimum could be confirmed, `converged` is False and a `ConvergenceWarning`
        says why.

    Raises
    ------
    ValueError
        If the initial state breaks a constraint, or no control is found that meets one.
    RuntimeError
        If the model cannot be integrated under any control that is tried.
    """
    return run(_checks.instance("problem", problem, Problem), method, guess, progress)


def run(
    problem: Problem, method: str, guess: Any, progress: Any, check: Any = None, **hints: Any
) -> Any:
    """As `solve`, for a model that has been put in other coordinates.

    `check(trajectory, converged=, residual=)` integrates a control again, in the model as it was
    given, and returns the result and its excess over each constraint. `System` lists the hints.
    """
    method = _checks.choice("method", method, _METHODS)
    from hivlib._numerics.system import System
    from hivlib._numerics.verdict import as_solution, best_result

    with monitored(progress), np.errstate(all="ignore"):
        return best_result(System(problem, **hints), method, guess, check or as_solution)
