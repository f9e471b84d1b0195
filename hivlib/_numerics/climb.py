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
from hivlib._numerics.starts import COARSE, QUICK
from hivlib._numerics.trajectory import ACCURATE, FAIR, Effort, Proposal, Trajectory

Optimiser = Callable[[Trajectory, Effort], Proposal]

# A control is confirmed when the optimiser's J agrees with the integrator's, every constraint
# holds, and little is left to gain.
AGREEMENT = 1e-6
FEASIBLE = 1e-6
# A finer mesh costs more, so it must promise more: these two are for a mesh of a hundred intervals,
# and grow as the square of its size, up to the third.
_SMALL_RESIDUAL = 3e-8
_SETTLED = 5e-7  # a change in J, which is the test where the residual overstates what is left
_MOST_ALLOWED = 5e-6
_CHEAP = 0.15  # a smaller mesh is cheap to refine, and is held to this part of them
_FAIR_RESIDUAL = 1e-4  # above this, a J that does not change means an optimiser that is stuck

_SAFETY = 5  # a mesh is made for a residual this many times smaller than would do
_BOLDEST = 1e-3  # one round aims at no less than this part of the present residual
_NEAR = 1e-2  # with less than this to gain, a round may be the last, and is integrated accurately
_ASTRAY = 1e-3  # an optimiser that is this wrong about J has exploited its mesh
_ROUGH = AGREEMENT / 10  # if the two values of J differ by more, the states need a finer mesh,
_TIGHTEN = 8  # on which cubics fit this many times better
_LEEWAY = 4  # the new mesh is cut again only where it misses that aim by this factor
# An elastic mesh costs more, so it is kept for a control that has far to go, or is slow to settle.
_MOVING = 1e-4
_USUAL_ROUNDS = 3
_AT_BOUND = 1e-4  # of a control's range; IPOPT may stop this short of a bound, and never reaches it


def _followed(start: Trajectory, proposal: Proposal, tolerance: float) -> Trajectory:
    """Integrate a proposed control, put on the bounds that it nearly meets if that does no harm."""
    system, nodes = start.system, proposal.nodes
    for bound in (system.low, system.high):
        nodes = np.where(abs(nodes - bound) < _AT_BOUND * start.widths, bound, nodes)
    if tolerance == ACCURATE and (nodes != proposal.nodes).any():
        with suppress(IntegrationError):
            tidy = Trajectory(system, proposal.mesh, nodes, tolerance, proposal.multipliers)
            if tidy.violation <= FEASIBLE and abs(proposal.J - tidy.J) < _ROUGH * tidy.size:
                return tidy
    return Trajectory(system, proposal.mesh, proposal.nodes, tolerance, proposal.multipliers)


class Climb:
    """The state of a climb after its latest round."""

    def __init__(self, optimiser: Optimiser, start: Trajectory) -> None:
        self.optimiser = optimiser
        self.trajectory = start
        self.roughness = COARSE
        self.trap: Trajectory | None = None  # a control that was good only on the mesh
        self.rounds = 0
        self.failures = 0
        self.work = 0  # intervals times iterations
        self.disagreement = np.inf  # between the optimiser's J and the integrator's
        self.change = np.inf  # in J, over the latest round

    def optimise(self, start: Trajectory, effort: Effort) -> None:
        """Run the optimiser once, and move to what its control really gives."""
        stop_if_interrupted()
        self.trap = None
        try:
            proposal = self.optimiser(start, effort)
            self.work += len(start.steps) * proposal.iterations
            found = _followed(start, proposal, ACCURATE if effort.gain < _NEAR else QUICK)
            claimed = proposal.J
            lost_ground = start.J - found.J > _ASTRAY * start.size
            if lost_ground and start.violation <= FEASIBLE:
                self.trap = found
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
        if self.disagreement > _ROUGH or here.violation > FEASIBLE:
            self.roughness /= _TIGHTEN
        parts = meshes.parts_for_states(here, self.roughness)
        if self.trap:
            parts = np.fmax(parts, meshes.parts_for_states(self.trap, self.roughness))
        if self.disagreement < _ASTRAY:
            aim = max(self._allowed(_SMALL_RESIDUAL) / _SAFETY, _BOLDEST * self.residual)
            parts = np.fmax(parts, meshes.parts_for_control(self.gaps, aim))
            parts = np.fmax(parts, meshes.parts_for_constraints(here, FEASIBLE))
        mesh = meshes.split(here.mesh, parts)
        start = meshes.resolved(here.system, mesh, here.control, _LEEWAY * self.roughness, FAIR)
        on_the_move = self.gain > _MOVING or self.rounds >= _USUAL_ROUNDS
        self.optimise(start, Effort(self.gain, iterations, elastic=on_the_move and self.gain < 1))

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
        factor = hundreds**2 if hundreds > 1 else _CHEAP
        return min(for_a_hundred * factor, _MOST_ALLOWED)

    @property
    def confirmed(self) -> bool:
        here = self.trajectory
        if here.tolerance > ACCURATE or here.violation > FEASIBLE:
            return False
        agreed = self.disagreement < AGREEMENT
        if self.residual < self._allowed(_SMALL_RESIDUAL):
            return agreed or not here.system.names  # the multipliers are only the optimiser's word
        settled = self.rounds > 1 and self.change < self._allowed(_SETTLED)
        return agreed and settled and self.residual < _FAIR_RESIDUAL
