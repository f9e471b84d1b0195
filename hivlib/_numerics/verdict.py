"""From a problem to a result: what is refused, which method runs, and the verdict."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from hivlib._checks import Array
from hivlib._numerics.collocation import collocate
from hivlib._numerics.corners import search_round_corners
from hivlib._numerics.mesh import switches
from hivlib._numerics.monitor import checkpoint
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.problem import ConvergenceWarning, Solution
from hivlib._numerics.prophylaxis import search_with_prophylaxis
from hivlib._numerics.replay import outcome, replay
from hivlib._numerics.search import search
from hivlib._numerics.settings import Convergence, Tolerance
from hivlib._numerics.sweep import sweep
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Trajectory


def _refuse_the_impossible(system: System, method: str) -> None:
    beyond_the_sweep = {
        "constraints, limits or fixed final states": bool(system.names),
        "a free final time": system.free_time,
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


def as_solution(here: Trajectory, **verdict: Any) -> tuple[Solution, Array]:
    """Return the result of a general problem, and its excess over each constraint."""
    problem = here.system.problem
    t, distinct = np.unique(here.t, return_index=True)  # a late first time may round two together
    controls = here.controls[: len(problem.bounds), distinct]
    try:
        rows = replay(problem, t, controls, Tolerance.tightest, here.system.tolerance_units)
    except IntegrationError:
        rows = replay(problem, t, controls, Tolerance.accurate, here.system.tolerance_units)
    J, path, end = outcome(problem, t, rows, controls)
    prices = tuple(here.multipliers.end[~here.system.is_equality].tolist())
    adjoints = here.adjoints[:, distinct]
    solution = Solution(J, t, rows[:-1], controls, adjoints, final_multipliers=prices, **verdict)
    path_scales, end_scales = here.constraint_scales
    return solution, np.append(path / path_scales[: len(path)], end / end_scales)


def best_result(system: System, method: str, guess: Any, check: Callable[..., Any]) -> Any:
    """Search, and return the best result that passes the last check."""
    _refuse_the_impossible(system, method)
    strategy: Any = search if system.cleared is None else search_with_prophylaxis
    strategy = search_round_corners if system.has_corners else strategy
    results: list[tuple[Any, bool]] = []
    broken, lost = [], False
    for climb in strategy(system, sweep if method == "sweep" else collocate, guess):
        if results and not climb.confirmed:  # it was only in reserve
            continue
        try:
            here = climb.trajectory.accurate()
            result, excess = check(here, converged=climb.confirmed, residual=climb.residual)
        except IntegrationError:
            lost = lost or not results
            continue
        if not (met := excess < Convergence.cross_check).all():
            broken.append(" and ".join(np.compress(~met, system.names)))
            continue
        agrees = bool(abs(result.J - here.J) < Convergence.cross_check * here.size)
        results.append((replace(result, converged=result.converged and agrees), agrees))
    checkpoint(1.0, "done")
    if broken and not results:
        raise ValueError(
            f"No control was found that meets {broken[0]}. There may be none: ease it, or allow "
            "more time or stronger controls. If you know one, give it as the guess."
        )
    if not results:
        raise RuntimeError(
            "The model could not be integrated under any control that was tried: a state or the "
            "reward blows up, is not a number, or changes too often to follow. Check the "
            "equations, shorten the time, or give a guess under which it can be integrated."
        )
    (best, agrees), *others = results
    if not (converged := best.converged and not lost):
        cause = f"it did not settle as the mesh was refined (residual {best.residual:.1g})"
        cause = "one that seemed better could not be integrated again" if lost else cause
        doubt = "Its J is true" if agrees else "Two integrations of it differ, so J is inexact"
        warnings.warn(
            f"The best control found is not a confirmed optimum: {cause}. {doubt}. A better "
            "control may be near, or J may be unbounded. Try it as the guess, or try another "
            "method, tighter bounds or a shorter horizon.",
            ConvergenceWarning,
            stacklevel=4,  # past `run` and the public function
        )
    return replace(best, converged=converged, others=tuple(r for r, _ in others if r.converged))
