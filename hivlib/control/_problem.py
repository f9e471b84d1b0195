"""A general problem of optimal control, and its solution."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from hivlib import _checks
from hivlib._checks import Array

_METHODS = ("auto", "collocation", "sweep")
_MAX_STATES, _MAX_CONTROLS = 100, 50


class ConvergenceWarning(RuntimeWarning):
    """A solver returned a control that it could not show to be a local optimum."""


def _limits(name: str, pair: Any, open_ended: bool = False) -> tuple[float, float]:
    """Check a pair (low, high). If `open_ended`, None or infinity stands for no bound."""
    try:
        low, high = [] if isinstance(pair, str | set | dict) else pair
    except (TypeError, ValueError):
        example = "bounds=[(0, 1), (None, 5)] for two controls" if open_ended else "(0, 10)"
        raise TypeError(f"{name} must be a pair (low, high), as in {example}.") from None
    low, high = (
        end if open_ended and value in (None, end) else _checks.number(name, value)
        for value, end in ((low, -math.inf), (high, math.inf))
    )
    if low > high or (low == high and not open_ended):
        raise ValueError(f"{name} = ({low:g}, {high:g}) must increase. Put the smaller first.")
    return low, high


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Choose controls u(t) to maximise the integral of `reward`, plus `terminal_reward`.

    The three functions are called on symbols, and differentiated exactly. They may use
    arithmetic and NumPy's smooth functions (``np.exp``, ``np.log``, ``np.sqrt``, ``np.sin``,
    ``np.tanh`` and so on), but not the `math` module, ``if``, ``min`` or ``max``.

    Parameters
    ----------
    dynamics : a function of ``(t, s, u)`` that returns the rate of change of each state
    reward : a function of ``(t, s, u)`` that returns one number. To minimise a cost, negate it.
    terminal_reward : a function of the final state ``s``, if there is such a reward
    initial : the states at the first time, at most 100
    t_span : the first and last times
    bounds : a pair ``(low, high)`` for each control, at most 50; None stands for no bound

    Examples
    --------
    >>> problem = Problem(
    ...     dynamics=lambda t, s, u: [s[0] + u[0]],
    ...     reward=lambda t, s, u: -u[0] ** 2,
    ...     terminal_reward=lambda s: s[0],
    ...     initial=[0],
    ...     t_span=(0, 4),
    ...     bounds=[(None, 5)],
    ... )
    >>> round(solve(problem).J, 3)
    192.93
    """

    dynamics: Callable[..., Any]
    reward: Callable[..., Any]
    initial: Sequence[float]
    t_span: tuple[float, float]
    bounds: Sequence[tuple[float | None, float | None]]
    terminal_reward: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        for name in (
            "dynamics",
            "reward",
            *["terminal_reward"] * (self.terminal_reward is not None),
        ):
            if not callable(getattr(self, name)):
                arguments = "s" if name == "terminal_reward" else "t, s, u"
                raise TypeError(f"{name} must be a function, as in lambda {arguments}: ...")
        if not isinstance(self.bounds, list | tuple | np.ndarray):
            raise TypeError("bounds must list a pair for each control, as in bounds=[(0, None)].")
        if not 0 < len(self.bounds) <= _MAX_CONTROLS:
            raise ValueError(
                f"bounds has {len(self.bounds)} pairs, and the limit is 1 to {_MAX_CONTROLS}. "
                "Give one for each control: (None, None) if it is unbounded."
            )
        checked = {
            "initial": tuple(_checks.numbers("initial", self.initial, _MAX_STATES).tolist()),
            "t_span": _limits("t_span", self.t_span),
            "bounds": tuple(_limits(f"bounds[{i}]", b, True) for i, b in enumerate(self.bounds)),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The best control found, which is the straight line through its points.

    Attributes
    ----------
    J : the objective, from integrating the model again under that control
    t : the times, closer together where the solution changes quickly
    states, controls, adjoints : a row for each variable. Adjoints have the paper's sign.
    converged : whether the control passed the checks for a local optimum
    residual : how far it is from Pontryagin's condition: the integral of H(u) - min H, as a
        fraction of the size of J. It is zero for an exact solution.
    others : the other local optima found, as solutions, best first
    """

    J: float
    t: Array
    states: Array
    controls: Array
    adjoints: Array
    converged: bool
    residual: float
    others: tuple["Solution", ...] = ()

    def __repr__(self) -> str:
        return f"<Solution: J = {self.J:.6g}, converged = {self.converged}>"


def _checked_method(method: Any) -> str:
    if not isinstance(method, str) or method not in _METHODS:
        raise ValueError(_checks.unknown("method", method, _METHODS))
    return method


def solve(
    problem: Problem, *, method: str = "auto", guess: Any = None, progress: Any = True
) -> Solution:
    """Search for the control that maximises J, and return the best one found.

    Parameters
    ----------
    problem : the model, its objective and the bounds on its controls
    method : "collocation" (Radau, solved by IPOPT), "sweep" (forward-backward, accelerated), or
        "auto", which explores with the sweep and finishes with collocation
    guess : one start in place of the usual several: a number for each control, a function of t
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
    RuntimeError
        If the model cannot be integrated from any start.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, not a {type(problem).__name__}.")
    method = _checked_method(method)
    from hivlib.control._search import search
    from hivlib.control._system import Failure, Path, System

    system = System(problem)

    def finish(path: Any, **verdict: Any) -> Solution:
        again = path
        with suppress(Failure):  # some models cannot be followed at so tight a tolerance
            again = Path(system, path.mesh, path.nodes, 1e-12)
        return Solution(again.J, path.t, again.states, path.controls, path.adjoints, **verdict)

    return search(system, method, guess, progress, finish)
