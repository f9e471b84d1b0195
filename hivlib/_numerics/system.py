"""A problem as CasADi functions: its equations, its constraints, and their derivatives."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import ArrayLike

from hivlib._checks import Array
from hivlib._numerics.problem import Problem
from hivlib._numerics.settings import Scaling, Tolerance
from hivlib._numerics.tracing import TIME, Corner, conditions, entries, trace


def tabulate(function: Any, *columns: Array) -> list[Array]:
    """Evaluate a CasADi function on each column of its arguments."""
    count = columns[0].shape[-1]
    # CasADi reads and writes these arrays in place, which is ten times quicker than a call.
    buffer, call = function.map(count).buffer()
    inputs = [np.ascontiguousarray(column.T, dtype=float) for column in columns]
    outputs = [np.empty((count, function.nnz_out(i))) for i in range(function.n_out())]
    for i, array in enumerate(inputs):
        buffer.set_arg(i, array.reshape(-1).data)
    for i, array in enumerate(outputs):
        buffer.set_res(i, array.reshape(-1).data)
    call()
    return [output.T for output in outputs]


def function_of(inputs: list[Any], *outputs: Any) -> Any:
    """Return a CasADi function whose outputs hold their zeros too."""
    return ca.Function("f", inputs, [ca.densify(output) for output in outputs])


def _counted(name: str, vector: Any, count: int, wanted: str) -> Any:
    if (given := vector.numel()) != count:
        raise ValueError(f"{name} returns {given} values. It must return {count}: {wanted}.")
    return vector


class System:
    """The symbolic form of a problem. Its clock starts at zero.

    With constraints g ≤ 0 along the way and e ≤ 0 or e = 0 at the end, and their multipliers
    μ(t) and ν, the Hamiltonian is H = -reward + λ·rates + μ·g. The adjoints obey λ' = -∂H/∂s, and
    end at the gradient of ν·e - terminal reward.

    Parameters
    ----------
    problem : what to solve
    box : limits that the true states never reach, to keep collocation from false solutions. It
        also says that states and constraints are of order one, or logarithms. With no box they
        may be of any size, and errors are measured against themselves.
    names : what to call the constraints in a message: those along the way, then those at the end
    cleared : a state that a full first dose clears, as prophylaxis.py describes
    rounding : how far to round each corner, such as that of abs
    lifted : for each corner, zero or a unit. With a unit, max(a / unit, 0) becomes a new control.
    """

    def __init__(
        self,
        problem: Problem,
        box: ArrayLike | None = None,
        names: Sequence[str] = (),
        cleared: int | None = None,
        rounding: ArrayLike = 0.0,
        lifted: ArrayLike = 0.0,
    ) -> None:
        self.problem, self.cleared = problem, cleared
        self._given = box, names, cleared
        self.initial = np.array(problem.initial)
        self.low: Array = np.array(problem.bounds)[:, :1]
        self.high: Array = np.array(problem.bounds)[:, 1:]
        self.origin, last = problem.t_span
        self.ends = np.broadcast_to(last, 2)  # the earliest and the latest final time
        shortest, self.longest = self.ends - self.origin
        self.shortest = shortest or Scaling.least_time * self.longest
        self.free_time = bool(self.shortest < self.longest)
        self.relative = box is None
        self.box = np.transpose([(-np.inf, np.inf)] if box is None else box)

        self.t = ca.SX.sym(TIME)
        self.s = ca.SX.sym("s", len(self.initial))
        self.u = ca.SX.sym("u", len(self.low))
        corners, self.liftable, parts = self._traced()
        self.has_corners = bool(corners)
        parts = self._formed(corners, parts, rounding, lifted)
        self.rates, self.reward, self.terminal, self.path, end, insides = parts

        self.idle = np.clip(0, self.low, self.high)
        point = [self.t, self.s, self.u]
        self.model = function_of(point, self.rates, self.reward, self.path)
        self.corners = function_of(point, insides)
        self.timed = ca.depends_on(ca.vertcat(*parts), self.t)
        self.conditions = function_of([self.t], conditions(ca.vertcat(*parts)))

        # If J has a pole at zero, as with log V, a state below the floor counts as on it.
        at_zero = function_of(point, self.reward + self.terminal)(0, 0, Scaling.probe_shift)
        self.floor = Tolerance.least_number if self.relative and not at_zero.is_regular() else 0
        self.floored = ca.if_else(ca.fabs(self.s) < self.floor, self.floor, self.s)

        fixed = {i: value for i, value in enumerate(problem.final or ()) if value is not None}
        self.end = ca.vertcat(end, *(self.s[i] - value for i, value in fixed.items()))
        self.is_equality = np.arange(self.end.numel()) >= end.numel()
        terminal = ca.substitute(self.terminal, self.s, self.floored)
        self.ending = function_of([self.s], terminal, self.end)
        self.names = list(names) or [
            *(f"constraints[{i}]" for i in range(self.path.numel())),
            *(f"final_constraints[{i}]" for i in range(end.numel())),
            *(f"final[{i}] = {value:g}" for i, value in fixed.items()),
        ]
        self.bounds_alone = not (self.names or self.free_time)
        self.has_control = np.array([ca.depends_on(g, self.u) for g in self.path.nonzeros()], bool)

    def with_corners(self, rounding: ArrayLike = 0.0, lifted: ArrayLike = 0.0) -> "System":
        """Return the same system, with its corners in another form."""
        return System(self.problem, *self._given, rounding, lifted)

    def _traced(self) -> tuple[list[Corner], Any, list[Any]]:
        """Return the corners, which of them may be lifted, and the five parts of the problem."""
        problem = self.problem
        now = ca.fmin(ca.fmax(self.origin + self.t, self.origin), self.ends[1])  # despite rounding
        t, s, u = entries(now)[0], entries(self.s), entries(self.u)
        corners: list[Corner] = []
        rates = trace("dynamics", problem.dynamics, corners, t, s, u)
        reward = trace("reward", problem.reward, corners, t, s, u)
        running = len(corners)
        terminal = trace("terminal_reward", problem.terminal_reward or (lambda s: 0), corners, s)
        parts = [
            _counted("dynamics", rates, len(self.initial), "one for each entry of initial"),
            _counted("reward", reward, 1, "a single number"),
            _counted("terminal_reward", terminal, 1, "a single number"),
            trace("constraints", problem.constraints, corners, t, s, u),
            trace("final_constraints", problem.final_constraints, corners, s),
        ]
        return corners, np.arange(len(corners)) < running, parts

    def _formed(
        self, corners: list[Corner], parts: list[Any], rounding: ArrayLike, lifted: ArrayLike
    ) -> list[Any]:
        """Return the parts with each corner rounded or lifted, and then what is inside each."""
        rates, reward, terminal, path, end = parts
        radii, units, _ = np.broadcast_arrays(rounding, lifted, self.liftable)
        forms = []
        for (_, a), radius, unit in zip(corners, radii, units):
            if unit:
                e = ca.SX.sym("lifted")
                forms.append(2 * abs(unit) * e - np.sign(unit) * a)
                path = ca.vertcat(path, a / unit - e)
                self.u = ca.vertcat(self.u, e)
                self.low = np.vstack([self.low, 0])
                self.high = np.vstack([self.high, np.inf])
            else:
                forms.append(ca.hypot(a, radius) if radius else ca.fabs(a))
        insides = ca.vertcat(ca.SX(0, 1), *(corner.inside for corner in corners))
        parts = [rates, reward, terminal, path, end, insides]
        for corner, form in zip(corners[::-1], forms[::-1]):  # the later may hold the earlier
            parts = ca.substitute(parts, [corner.symbol], [form])
        return parts

    @cached_property
    def _H(self) -> tuple[list[Any], Any]:
        adjoints = ca.SX.sym("adjoints", self.s.numel())
        multipliers = ca.SX.sym("multipliers", self.path.numel())
        H = -self.reward + ca.dot(adjoints, self.rates) + ca.dot(multipliers, self.path)
        return [self.t, self.s, self.u, adjoints, multipliers], H

    @cached_property
    def hamiltonian(self) -> Any:
        """H, with its first and second derivatives in each control, at (t, s, u, λ, μ)."""
        arguments, H = self._H
        curvature, slope = ca.hessian(H, self.u)
        return function_of(arguments, H, slope, ca.diag(curvature))

    @cached_property
    def adjoint_rates(self) -> Any:
        """λ' at (t, s, u, λ, μ)."""
        arguments, H = self._H
        return function_of(arguments, -ca.gradient(H, self.s))

    @cached_property
    def final_adjoints(self) -> Any:
        """λ at the last time, from (t, s, u, ν, the point mass of μ at that time)."""
        end, last = ca.SX.sym("end", self.end.numel()), ca.SX.sym("last", self.path.numel())
        lagrangian = ca.dot(end, self.end) + ca.dot(last, self.path) - self.terminal
        return function_of([self.t, self.s, self.u, end, last], ca.gradient(lagrangian, self.s))

    @cached_property
    def reward_changes(self) -> Any:
        """What large errors would cost: by curvature in the controls and states, and by slope."""
        changes = [
            ca.dot(ca.fabs(ca.diag(ca.hessian(self.reward, part)[0])), part**2)
            for part in (self.u, self.s)
        ]
        ranges = np.where(self.high - self.low < Scaling.widest_range, self.high - self.low, 0)
        slopes = ca.substitute(ca.gradient(self.reward, self.u), self.u, ca.SX(self.idle))
        return function_of([self.t, self.s, self.u], *changes, ca.fabs(slopes).T @ ranges)

    @cached_property
    def spreads(self) -> Any:
        """How far each constraint moves when the states and controls move by given amounts."""
        variables = ca.vertcat(self.s, self.u)
        moves = ca.SX.sym("moves", variables.numel())
        slopes = [ca.jacobian(part, variables) for part in (self.path, self.end)]
        return function_of([self.t, self.s, self.u, moves], *(ca.fabs(a) @ moves for a in slopes))

    def probe(self, clock: Array) -> list[Array]:
        """Return the rates, rewards and constraints in time, at two arbitrary points."""
        results = []
        for shift in (0, Scaling.probe_shift):
            state = self.initial + shift * np.where(self.initial, self.initial, 1)
            control = np.clip(shift, self.low, self.high)
            columns = (np.repeat(c.reshape(-1, 1), len(clock), axis=1) for c in (state, control))
            results.append(tabulate(self.model, clock, *columns))
        return [np.nan_to_num(np.vstack(rows), posinf=0, neginf=0) for rows in zip(*results)]

    @cached_property
    def unit(self) -> float:
        """The unit for absolute tolerances on J: 1, unless a probe earns less."""
        rewards = self.probe(np.linspace(0, self.longest))[1]
        terminal = np.nan_to_num(float(self.ending(self.initial)[0]))
        earnings = abs(rewards).max(axis=1) * self.longest + abs(terminal)
        return float(earnings[earnings > 0].min(initial=1))

    @cached_property
    def tolerance_units(self) -> Array:
        """The unit of the integrator's absolute tolerance, for each state and then for J."""
        depths = self.floor or Tolerance.trough_depth * abs(self.initial)
        units = np.where(self.initial, depths, Tolerance.from_zero)
        return np.append(units if self.relative else np.ones_like(units), self.unit)
