"""One climb: optimise, integrate again, refine the mesh, and repeat until J settles."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from hivlib._numerics import mesh as meshes
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.pontryagin import gaps
from hivlib._numerics.settings import Budget, Convergence, Multistart, Refinement, Tolerance
from hivlib._numerics.sweep import sweep
from hivlib._numerics.trajectory import Effort, Proposal, Trajectory

Optimiser = Callable[[Trajectory, Effort], Proposal]


def _integrated(start: Trajectory, proposal: Proposal, effort: Effort) -> Trajectory:
    """Integrate a proposed control, put on the bounds that it nearly meets if that does no harm."""
    system, nodes = start.system, proposal.nodes
    for bound in (system.low, system.high):
        nodes = np.where(abs(nodes - bound) < Convergence.active_bound * start.widths, bound, nodes)
    may_be_last = effort.gain < Tolerance.accurate_below_gain
    tolerance = Tolerance.accurate if may_be_last else Tolerance.rough
    if may_be_last and (nodes != proposal.nodes).any():
        with suppress(IntegrationError):
            tidy = Trajectory(system, proposal.mesh, nodes, tolerance, proposal.multipliers)
            gained = (tidy.J - proposal.J) / tidy.size
            if tidy.feasible and -Refinement.tighten_above < gained < Convergence.agreement:
                return tidy
    return Trajectory(system, proposal.mesh, proposal.nodes, tolerance, proposal.multipliers)


class Climb:
    """The state of a climb after its latest round."""

    def __init__(self, optimiser: Optimiser, start: Trajectory) -> None:
        self.optimiser = optimiser
        self.trajectory = start
        self.incumbent = start  # the best so far: feasible if any was, and then highest in J
        self.state_error = Refinement.first_state_error
        self.rejected: Trajectory | None = None  # a control that was good only on the mesh
        self.rounds = 0
        self.failures = 0
        self.rejections = 0
        self.refined = False  # whether the latest mesh was refined for the control's sake
        self.work = 0  # intervals times iterations
        self.disagreement = np.inf  # between the optimiser's J and the integrator's
        self.change = np.inf  # in J, over the latest round

    def optimise(self, start: Trajectory, effort: Effort, optimiser: Optimiser) -> None:
        """Run an optimiser once, and move to what its control really gives."""
        self.rejected = None
        try:
            proposal = optimiser(start, effort)
            self.work += len(start.steps) * proposal.iterations
            found, claimed = _integrated(start, proposal, effort), proposal.J
            lost_ground = start.J - found.J > Convergence.divergence * start.size
            went_astray = np.isnan(claimed) and not found.feasible
            if start.feasible and (lost_ground or went_astray):
                self.rejected = found
                self.rejections += 1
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
        self.incumbent = min(trajectory, self.incumbent, key=Trajectory.merit)

    def has_spent(self, budget: Budget) -> bool:
        spent = self.rounds, len(self.trajectory.steps), self.failures, self.work
        return any(used >= allowed for used, allowed in zip(spent, budget))

    def refine(self, budget: Budget) -> None:
        """Go one round on a finer mesh."""
        here = self.trajectory
        # The sweep is slower, but its states are true at every step, so it cannot go astray.
        stuck = self.failed or self.rejections >= Multistart.rejections
        rescue = stuck and here.system.bounds_alone
        optimiser = sweep if rescue else self.optimiser
        if not rescue and (self.disagreement > Refinement.tighten_above or not here.feasible):
            self.state_error /= Refinement.tighten_by
        parts = meshes.parts_for_states(here, self.state_error)
        if self.rejected and not rescue:
            parts = np.fmax(parts, meshes.parts_for_states(self.rejected, self.state_error))
        self.refined = self.disagreement < Convergence.divergence
        if self.refined:
            enough = self._allowed(Convergence.residual) / Refinement.safety
            aim = max(enough, Refinement.max_reduction * self.residual)
            parts = np.fmax(parts, meshes.parts_for_control(gaps(here), aim))
            # A constraint holds on a cubic, which errs by the fourth power of its length.
            overshoots = here.overshoots.max(axis=0, initial=0) / Convergence.feasibility
            parts = np.fmax(parts, overshoots ** (1 / 4))
        mesh, error = meshes.split(here.mesh, parts), Refinement.leeway * self.state_error
        far = rescue and self.gain > Tolerance.accurate_below_gain
        tolerance = Tolerance.rough if far else Tolerance.medium
        start = meshes.refined_trajectory(here.system, mesh, here.control, error, tolerance)
        iterations = min(budget.iterations, budget.work // len(start.steps))
        slow = self.rounds >= Refinement.move_after_rounds
        moving = (slow or self.gain > Refinement.move_above_gain) and self.gain < 1
        self.optimise(start, Effort(self.gain, iterations, moving and not self.failed), optimiser)

    @property
    def failed(self) -> bool:
        return bool(np.isinf(self.disagreement))

    @property
    def residual(self) -> float:
        return float(gaps(self.trajectory).sum())

    @property
    def gain(self) -> float:
        """An estimate of how far J still has to move, up to the whole of it."""
        if self.failed and self.trajectory.system.bounds_alone:
            return min(1, self.residual)
        errors = self.disagreement, self.trajectory.violation
        return min(1, max(*errors, min(self.change, self.residual)))

    def _allowed(self, for_a_hundred: float) -> float:
        hundreds = len(self.trajectory.steps) / 100
        factor = hundreds**2 if hundreds > 1 else Convergence.small_mesh
        return min(for_a_hundred * factor, Convergence.loosest)

    @property
    def confirmed(self) -> bool:
        here = self.trajectory
        if not self.rounds or here.tolerance > Tolerance.accurate or not here.feasible:
            return False
        agreed = self.disagreement < Convergence.agreement
        if self.residual < self._allowed(Convergence.residual):
            # Multipliers and a free time are only the optimiser's word.
            return agreed or here.system.bounds_alone
        settled = self.refined and self.change < self._allowed(Convergence.change)
        return agreed and settled and self.residual < Convergence.stall_residual
