"""What a given control really does, found by integration: the judge of every optimiser."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from hivlib._checks import Array
from hivlib._numerics import integration
from hivlib._numerics.integration import BOOLE, PARTS, by_interval, interpolate, lines, quartics
from hivlib._numerics.monitor import checkpoint
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.problem import Problem
from hivlib._numerics.settings import Convergence, Scaling, Tolerance
from hivlib._numerics.system import System, tabulate
from hivlib._numerics.tracing import entries

_BETWEEN = np.linspace(0, 1, 17)  # where in each interval the constraints are checked


class Multipliers(NamedTuple):
    """The prices of the constraints: μ at each mesh point, ν, and μ's point mass at the end."""

    path: Array
    end: Array
    last: Array


class Trajectory:
    """The solution under the control that joins `nodes` on `mesh` by straight lines."""

    def __init__(
        self,
        system: System,
        mesh: Array,
        nodes: Array,
        tolerance: float = Tolerance.accurate,
        multipliers: Multipliers | None = None,
    ) -> None:
        checkpoint()
        self.system = system
        self.mesh = mesh
        self.nodes = np.clip(nodes, system.low, system.high)
        self.tolerance = tolerance
        along, at_end = np.zeros((system.path.numel(), len(mesh))), np.zeros(system.end.numel())
        self.multipliers = multipliers or Multipliers(along, at_end, along[:, -1])
        self.steps = np.diff(mesh)
        self.duration = float(mesh[-1])
        self.clock = integration.samples(mesh)
        self.controls = np.clip(self.control(self.clock), system.low, system.high)

        solution = integration.integrate(
            integration.forward_equation(system),
            np.append(system.initial, 0),
            self.clock,
            lines(mesh, self.nodes),
            rtol=tolerance,
            atol=tolerance * system.tolerance_units,
        )
        self.states, self.running_reward = solution[:-1], solution[-1]
        terminal, end = tabulate(system.ending, self.states[:, -1:])
        self.terminal, self.end = terminal.item(), end[:, 0]
        self.J = float(self.running_reward[-1] + self.terminal)
        if not np.isfinite(self.J):
            raise IntegrationError("J is not finite.")

    def accurate(self) -> "Trajectory":
        """Return this trajectory, integrated again if it was integrated roughly."""
        if self.tolerance <= Tolerance.accurate:
            return self
        return Trajectory(self.system, self.mesh, self.nodes, Tolerance.accurate, self.multipliers)

    def control(self, clock: Array) -> Array:
        """Return the controls at any times."""
        return interpolate(clock, self.mesh, self.nodes)

    def integrals(self, values: Array, weight: Any = 1) -> Array:
        """Integrate samples over each interval, times a weight given on its five points."""
        return by_interval(values) @ (BOOLE * weight) * self.steps

    @property
    def t(self) -> Array:
        """The sample times on the problem's own clock."""
        system = self.system
        last = np.clip(system.origin + self.duration, *system.ends)
        return np.append(system.origin + self.clock[:-1], last)

    # Yardsticks, against which every error is measured.

    @cached_property
    def size(self) -> float:
        """J without the cancelling of gains and losses."""
        gross = abs(np.diff(self.running_reward)).sum() + abs(self.terminal)
        nodes = self.mesh, self.states[:, ::PARTS], self.nodes
        changes = tabulate(self.system.reward_changes, *nodes)
        costs = np.nan_to_num(np.vstack(changes), posinf=0)[:, 1:] @ self.steps
        floors = costs * [Scaling.control_curvature, Scaling.state_curvature, Scaling.control_slope]
        return float(max(gross, *floors, Tolerance.rounding * self.system.unit))

    @cached_property
    def widths(self) -> Array:
        """A typical change in each control, as a column."""
        allowed = self.system.high - self.system.low
        used = abs(self.nodes).max(axis=1, keepdims=True)
        informative = (allowed > 0) & (allowed < Scaling.widest_range)
        return np.where(informative, allowed, np.maximum(used, 1.0))

    @cached_property
    def peaks(self) -> Array:
        """The largest size of each state, as a column."""
        largest = abs(self.states).max(axis=1, keepdims=True)
        return np.where(self.system.relative & (largest > 0), largest, 1.0)

    @cached_property
    def scales(self) -> Array:
        """A typical size for each state at each sample.

        It is the state's peak, except in a trough from which a population will return. There its
        adjoint is large, and the scale is the change that would be worth the whole of J.
        Constraints may hang on its early growth too, before their multipliers can show it.
        """
        scales = np.broadcast_to(self.peaks, self.states.shape)
        one_signed = abs(np.sign(self.states[:, 1:]).mean(axis=1, keepdims=True)) == 1
        if not (self.system.relative and one_signed.any()):
            return scales
        constrained = bool(self.system.names) & (self.states[:, :1] != 0)
        most = np.where(constrained, Scaling.least_state, 1) * self.peaks
        own = np.fmax(abs(self.states), np.fmin(self.size / abs(self.adjoints), most))
        return np.where(one_signed, own, scales)

    @cached_property
    def constraint_scales(self) -> tuple[Array, Array]:
        """A typical change in each constraint: those along the way, and those at the end."""
        system = self.system
        if not system.relative:
            return np.ones(system.path.numel()), np.ones(system.end.numel())
        moves = np.repeat(np.vstack([self.peaks, self.widths]), len(self.clock), axis=1)
        path, end = tabulate(system.spreads, self.clock, self.states, self.controls, moves)
        path = np.nan_to_num(np.median(path, axis=1), posinf=0)
        end = np.nan_to_num(end[:, -1], posinf=0)
        return np.where(path > 0, path, 1), np.where(end > 0, end, 1)

    # Constraints and adjoints.

    @cached_property
    def path(self) -> Array:
        """The constraints along the way, at each sample."""
        return tabulate(self.system.model, self.clock, self.states, self.controls)[2]

    @cached_property
    def path_multipliers(self) -> Array:
        """Their multipliers, μ, at each sample."""
        return interpolate(self.clock, self.mesh, self.multipliers.path)

    @cached_property
    def overshoots(self) -> Array:
        """The most by which each constraint is broken in each interval, between samples too."""
        worst = integration.between_samples(self.path, _BETWEEN).max(axis=2)
        worst[:, integration.is_jump(self.mesh)] = 0
        return np.nan_to_num(worst, nan=np.inf).clip(min=0) / self.constraint_scales[0][:, None]

    @cached_property
    def violations(self) -> Array:
        """The most by which each constraint is broken, in the order of the system's names."""
        if not self.system.names:
            return np.zeros(0)
        end = np.where(self.system.is_equality, abs(self.end), self.end.clip(min=0))
        end = np.nan_to_num(end, nan=np.inf) / self.constraint_scales[1]
        return np.append(self.overshoots.max(axis=1), end)

    @property
    def violation(self) -> float:
        return float(self.violations.max(initial=0))

    @property
    def feasible(self) -> bool:
        return self.violation <= Convergence.feasibility

    def merit(self) -> tuple[float, float]:
        """Return a key that sorts the feasible first, and among them the highest J."""
        return max(self.violation, Convergence.feasibility), -self.J

    @cached_property
    def adjoints(self) -> Array:
        """The adjoints at each sample, or NaN if they overflow."""
        system, negligible = self.system, Tolerance.adjoint_negligible * self.size / self.peaks
        return self._adjoints(system, self.states[:, -1], system.adjoint_rates, negligible[:, 0])

    def adjoints_of(self, problem: Problem, convert: Callable[..., Any]) -> Array:
        """Return the adjoints of the same problem in other coordinates, `convert(states)`."""
        other = System(problem)

        def rates(t: Any, s: Any, *others: Any) -> Any:
            return other.adjoint_rates(t, ca.vertcat(*convert(entries(s))), *others)

        return self._adjoints(other, convert(self.states[:, -1]), rates, Tolerance.adjoint_absolute)

    def _adjoints(self, system: System, last: Array, rates: Any, negligible: Any) -> Array:
        """Solve λ' = rates(t, s, u, λ, μ) backwards along this trajectory."""
        final = system.final_adjoints(self.duration, last, self.nodes[:, -1], *self.multipliers[1:])
        # A quartic through a steep fall can dip below zero, and so past a pole of the model.
        lowest = by_interval(self.states).min(axis=2).T
        floors = np.where((lowest >= 0) & self.system.relative, lowest / 2, -np.inf)
        coefficients = quartics(self.states).transpose(1, 2, 0).reshape(len(self.steps), -1)
        straight = lines(self.mesh, np.vstack([self.nodes, self.multipliers.path]))
        tolerance = min(Tolerance.adjoint_factor * self.tolerance, Tolerance.adjoint_loosest)
        try:
            return integration.integrate(
                integration.backward_equation(self.system, rates),
                final.full().ravel(),
                -self.clock[::-1],
                np.hstack([straight, coefficients, floors])[::-1],
                rtol=tolerance,
                atol=tolerance * negligible,
            )[:, ::-1]
        except IntegrationError:
            return np.full_like(self.states, np.nan)

    def hamiltonian(self, controls: Array) -> list[Array]:
        """Return H at every sample, with its first and second derivatives in each control."""
        arguments = self.clock, self.states, controls, self.adjoints, self.path_multipliers
        return tabulate(self.system.hamiltonian, *arguments)


def to_nodes(left: Array, right: Array) -> Array:
    """Add up at each mesh point what the intervals give to their left and right ends."""
    return np.pad(left, [(0, 0), (0, 1)]) + np.pad(right, [(0, 0), (1, 0)])


class Effort(NamedTuple):
    """What is asked of an optimiser."""

    gain: float  # the part of J that it may expect to gain: 1 if nothing is known
    iterations: int
    moving_mesh: bool = False  # whether it may move the mesh
    cautious: bool = False  # whether to sweep if it can, and to hold a free final time


class Proposal(NamedTuple):
    """An optimiser's answer, with the J that it claims: NaN if it failed."""

    mesh: Array
    nodes: Array
    J: float
    iterations: int
    multipliers: Multipliers | None = None
