"""A general problem of optimal control, and its solution."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from hivlib import _checks
from hivlib._checks import Array

# Past these sizes the derivatives of one interval alone take minutes to build.
MAX_STATES = 100
MAX_CONTROLS = 50


class ConvergenceWarning(RuntimeWarning):
    """A solver returned a control that it could not show to be a local optimum."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Choose controls u(t) to maximise the integral of `reward`, plus `terminal_reward`.

    The functions are called on symbols, and differentiated exactly. They may use arithmetic,
    NumPy's smooth functions (``np.exp``, ``np.log``, ``np.sqrt``, ``np.sin`` and so on), ``abs``,
    ``np.minimum``, ``np.maximum``, and ``np.where`` with a condition on the time. They may not
    use the `math` module, ``if``, or Python's own ``min`` and ``max``, and they have no delays.

    Parameters
    ----------
    dynamics : a function of ``(t, s, u)`` that returns the rate of change of each state
    reward : a function of ``(t, s, u)`` that returns one number. To minimise a cost, negate it.
    terminal_reward : a function of the final state ``s``, if there is such a reward
    initial : the states at the first time, at most 100
    t_span : the first and last times. In ``(0, (1, 10))`` the last is free, between 1 and 10.
        Its range may begin at the first time.
    bounds : a pair ``(low, high)`` for each control, at most 50; None stands for no bound
    constraints : a function of ``(t, s, u)`` that returns numbers, each to stay at or below zero
    final : the value at which each state must end; None leaves a state free
    final_constraints : a function of the final state that returns numbers, each at most zero

    Examples
    --------
    Bring a cart to rest at the origin in the least time:

    >>> from hivlib.control import solve
    >>> problem = Problem(
    ...     dynamics=lambda t, s, u: [s[1], u[0]],
    ...     reward=lambda t, s, u: -1,
    ...     initial=[1, 0],
    ...     final=[0, 0],
    ...     t_span=(0, (0.1, 10)),
    ...     bounds=[(-1, 1)],
    ... )
    >>> round(float(solve(problem).t[-1]), 4)
    2.0
    """

    dynamics: Callable[..., Any]
    reward: Callable[..., Any]
    initial: Sequence[float]
    t_span: tuple[float, float | tuple[float, float]]
    bounds: Sequence[tuple[float | None, float | None]]
    terminal_reward: Callable[..., Any] | None = None
    constraints: Callable[..., Any] | None = None
    final: Sequence[float | None] | None = None
    final_constraints: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        _checks.function("dynamics", self.dynamics, "t, s, u")
        _checks.function("reward", self.reward, "t, s, u")
        optional = {"constraints": "t, s, u", "terminal_reward": "s", "final_constraints": "s"}
        for name, arguments in optional.items():
            if getattr(self, name) is not None:
                _checks.function(name, getattr(self, name), arguments)
        initial = tuple(_checks.numbers("initial", self.initial, MAX_STATES).tolist())
        object.__setattr__(self, "initial", initial)
        object.__setattr__(self, "t_span", _checks.time_span(self.t_span))
        object.__setattr__(self, "bounds", _checks.bounds(self.bounds, MAX_CONTROLS))
        if self.final is not None:
            final = _checks.some_of("final", self.final, len(initial), "state", _checks.number)
            object.__setattr__(self, "final", final)


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The best control found, which is the straight line through its points.

    Attributes
    ----------
    J : the objective, from integrating the model again under that control
    t : the times, closer together where the solution changes quickly
    states, controls, adjoints : a row for each variable. Adjoints have the paper's sign, and take
        the multipliers of the constraints into account.
    converged : whether the control passed the checks for a local optimum
    residual : how far it is from Pontryagin's condition: the integral of H(u) - min H, as a
        fraction of the size of J. It is zero for an exact solution.
    others : the other local optima found, as solutions, best first
    final_multipliers : for each of `final_constraints`, the gain in J for each unit by which it
        is eased. It is zero for a constraint that does not bind.
    """

    J: float
    t: Array
    states: Array
    controls: Array
    adjoints: Array
    converged: bool
    residual: float
    others: tuple["Solution", ...] = ()
    final_multipliers: tuple[float, ...] = ()

    def __repr__(self) -> str:
        return f"<Solution: J = {self.J:.6g}, converged = {self.converged}>"
