"""One climb: optimise, integrate again, refine the mesh, and repeat until J settles.

Errors in J are fractions of its size, and errors in a constraint are fractions of its scale.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from hivlib._checks import Array
from hivlib._numerics import mesh as meshes
from hivlib._numerics.interrupts import stop_if_interrupted
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.pontryagin import gaps
from hivlib._numerics.settings import Convergence, Refinement, Tolerance
from hivlib._numerics.trajectory import Effort, Proposal, Trajectory

Optimiser = Callable[[Trajectory, Effort], Proposal]


def _integrated(start: Trajectory, proposal: Proposal, tolerance: float) -> Trajectory:
    """Integrate a proposed control, put on the bounds that it nearly meets if that does no harm."""
    system, nodes = start.system, proposal.nodes
    for bound in (system.low, system.high):
        nodes = np.where(abs(nodes - bound) < Convergence.active_bound * start.widths, bound, nodes)
    if tolerance == Tolerance.accurate and (nodes != proposal.nodes).any():
        with suppress(IntegrationError):
            tidy = Trajectory(system, proposal.mesh, nodes, tolerance, proposal.multipliers)
            if (
                tidy.violation <= Convergence.feasibility
                and abs(proposal.J - tidy.J) < Refinement.tighten_above * tidy.size
            ):
                return tidy
    return Trajectory(system, proposal.mesh, proposal.nodes, tolerance, proposal.multipliers)


class Climb:
    """The state of a climb after its latest round."""

    def __init__(self, optimiser: Optimiser, start: Trajectory) -> None:
        self.optimiser = optimiser
        self.trajectory = start
        self.state_error = Refinement.first_state_error
        self.rejected: Trajectory | None = None  # a control that was good only on the mesh
        self.rounds = 0
        self.failures = 0
        self.work = 0  # intervals times iterations
        self.disagreement = np.inf  # between the optimiser's J and the integrator's
        self.change = np.inf  # in J, over the latest round

    def optimise(self, start: Trajectory, effort: Effort) -> None:
        """Run the optimiser once, and move to what its control really gives."""
        stop_if_interrupted()
        self.rejected = None
        try:
            proposal = self.optimiser(start, effort)
            self.work += len(start.steps) * proposal.iterations
            found = _integrated(
                start,
                proposal,
                Tolerance.accurate
                if effort.gain < Tolerance.accurate_below_gain
                else Tolerance.rough,
            )
            claimed = proposal.J
            lost_ground = start.J - found.J > Convergence.divergence * start.size
            if lost_ground and start.violation <= Convergence.feasibility:
                self.rejected = found
                found, claimed = start.accurate(), np.nan
        except IntegrationError:
            found, claimed = start, np.nan
        failed = bool(np.isnan(claimed))
        self.rounds += 1
        self.failures += failed
        self.disagreement = np.inf if failed else abs(claimed - found.J) / found.size
        self.change = abs(found.J - self.trajectory.J) / found.size
        self.move_to(found)

    def move_to(self, trajectory: Trajectory) -> None:
        self.trajectory = trajectory
        vars(self).pop("gaps", None)  # they belong to the old trajectory

    def refine(self, iterations: int) -> None:
        """Go one round on a finer mesh."""
        here = self.trajectory
        if self.disagreement > Refinement.tighten_above or here.violation > Convergence.feasibility:
            self.state_error /= Refinement.tighten_by
        parts = meshes.parts_for_states(here, self.state_error)
        if self.rejected:
            parts = np.fmax(parts, meshes.parts_for_states(self.rejected, self.state_error))
        if self.disagreement < Convergence.divergence:
            aim = max(
                self._allowed(Convergence.residual) / Refinement.safety,
                Refinement.max_reduction * self.residual,
            )
            parts = np.fmax(parts, meshes.parts_for_control(self.gaps, aim))
            parts = np.fmax(parts, meshes.parts_for_constraints(here, Convergence.feasibility))
        mesh = meshes.split(here.mesh, parts)
        start = meshes.refined_trajectory(
            here.system, mesh, here.control, Refinement.leeway * self.state_error, Tolerance.medium
        )
        moving = (
            self.gain > Refinement.move_above_gain or self.rounds >= Refinement.move_after_rounds
        )
        self.optimise(start, Effort(self.gain, iterations, moving_mesh=moving and self.gain < 1))

    @cached_property
    def gaps(self) -> Array:
        try:
            return gaps(self.trajectory)
        except IntegrationError:
            return np.full_like(self.trajectory.steps, np.inf)

    @property
    def residual(self) -> float:
        return float(self.gaps.sum())

    @property
    def gain(self) -> float:
        """An estimate of how far J still has to move, up to the whole of it."""
        errors = self.disagreement, self.trajectory.violation
        return min(1, max(*errors, min(self.change, self.residual)))

    def _allowed(self, for_a_hundred: float) -> float:
        hundreds = len(self.trajectory.steps) / 100
        factor = hundreds**2 if hundreds > 1 else Convergence.small_mesh
        return min(for_a_hundred * factor, Convergence.loosest)

    @property
    def confirmed(self) -> bool:
        here = self.trajectory
        if here.tolerance > Tolerance.accurate or here.violation > Convergence.feasibility:
            return False
        agreed = self.disagreement < Convergence.agreement
        if self.residual < self._allowed(Convergence.residual):
            return agreed or not here.system.names  # the multipliers are only the optimiser's word
        settled = self.rounds > 1 and self.change < self._allowed(Convergence.change)
        return agreed and settled and self.residual < Convergence.stall_residual
