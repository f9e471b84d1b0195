"""From a problem to a result: what is refused, which method runs, and the verdict."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from hivlib._numerics.collocation import collocate
from hivlib._numerics.corners import exactly, search_round_corners
from hivlib._numerics.mesh import switches
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.problem import ConvergenceWarning, Solution
from hivlib._numerics.prophylaxis import search_with_prophylaxis
from hivlib._numerics.settings import Convergence, Tolerance
from hivlib._numerics.sweep import sweep
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Trajectory
from hivlib._progress import reporter


def _refuse_the_impossible(system: System, method: str) -> None:
    beyond_the_sweep = {
        "constraints, limits or fixed final states": bool(system.names),
        "a free final time": system.shortest < system.longest,
        "abs, np.minimum or np.maximum": system.has_corners,
    }
    for feature, present in beyond_the_sweep.items():
        if present and method == "sweep":
            raise ValueError(f"method='sweep' cannot handle {feature}. Use method='collocation'.")
    if (last := switches(system).max(initial=0)) >= system.shortest:
        raise ValueError(
            f"The model jumps at t = {system.origin + last:g}, within the range of the free final "
            "time. Solve once with the final time before that jump, and once with it after."
        )
    at_first = system.model(0, system.initial, 0)[2].full().ravel()
    for name, value, has_control in zip(system.names, at_first, system.has_control):
        if value > Tolerance.rounding and not has_control:
            raise ValueError(
                f"The initial state already breaks {name}, and no control can mend that. "
                "Ease it, or start from another state."
            )


def as_solution(trajectory: Trajectory, converged: bool, residual: float) -> Solution:
    """Return the result of a general problem, from its control and the model as it was given."""
    try:
        exact = exactly(trajectory, Tolerance.tightest)
    except IntegrationError:
        exact = exactly(trajectory)
    prices = trajectory.multipliers.end[~trajectory.system.is_equality]
    return Solution(
        J=exact.J,
        t=exact.t,
        states=exact.states,
        controls=exact.controls,
        adjoints=trajectory.adjoints,
        final_multipliers=tuple(prices.tolist()),
        converged=converged and exact.violation < Convergence.cross_check,
        residual=residual,
    )


def _refuse_the_infeasible(trajectory: Trajectory) -> None:
    names = np.compress(trajectory.violations > Convergence.feasibility, trajectory.system.names)
    if len(names):
        raise ValueError(
            f"No control was found that meets {' and '.join(names)}. There may be none: ease "
            "it, or allow more time or stronger controls. If you know one, give it as the guess."
        )


def best_result(
    system: System,
    method: str,
    guess: Any,
    progress: Any,
    finish: Callable[..., Any] = as_solution,
    cleared: int | None = None,
    stacklevel: int = 3,
) -> Any:
    """Search, and return what `finish` makes of the best trajectory and the verdict on it."""
    _refuse_the_impossible(system, method)
    optimiser = sweep if method == "sweep" else collocate
    results = []
    with reporter(progress) as report, np.errstate(all="ignore"):
        if cleared is None:
            climbs = search_round_corners(system, optimiser, guess, report)
        else:
            climbs = search_with_prophylaxis(system, optimiser, guess, report, cleared)
        for climb in climbs:
            try:
                here = climb.trajectory.accurate()
                _refuse_the_infeasible(here)
                result = finish(here, converged=climb.confirmed, residual=climb.residual)
            except IntegrationError:
                continue
            agrees = abs(result.J - here.J) < Convergence.cross_check * here.size
            results.append(replace(result, converged=result.converged and bool(agrees)))
        report(1.0, "done")
    if not results:
        raise RuntimeError(
            "No solution was found: a state, an adjoint or the reward blows up or is not a "
            "number. Check the equations, tighten the bounds, or give another guess."
        )
    best, *others = results
    if not best.converged:
        warnings.warn(
            "The best control found is not a confirmed optimum: it did not settle as the mesh was "
            f"refined (residual {best.residual:.1g}). Its J is true, but a better control may be "
            "near, or J may be unbounded. Try it as the guess, or try another method, tighter "
            "bounds or a shorter horizon.",
            ConvergenceWarning,
            stacklevel=stacklevel,
        )
    return replace(best, others=tuple(other for other in others if other.converged))
