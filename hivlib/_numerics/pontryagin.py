"""How far a control is from minimising the Hamiltonian, as an optimal control must."""

from functools import lru_cache

import numpy as np

from hivlib._checks import Array
from hivlib._numerics.settings import Descent, Tolerance
from hivlib._numerics.trajectory import Trajectory


class _Minimiser:
    """The lowest H found so far at every sample, with the controls and derivatives there."""

    def __init__(self, trajectory: Trajectory) -> None:
        self.trajectory = trajectory
        self.controls = trajectory.controls
        self.H, self.slope, self.curvature = trajectory.hamiltonian(self.controls)

    def attempt(self, i: int, step: Array) -> Array:
        """Move one control wherever that lowers H; return where it raised H instead."""
        system = self.trajectory.system
        controls = self.controls.copy()
        controls[i] = np.clip(controls[i] + step, system.low[i], system.high[i])
        H, slope, curvature = self.trajectory.hamiltonian(controls)
        raised = ~(H <= self.H + Tolerance.rounding * abs(self.H))
        lowered = H < self.H
        self.controls = np.where(lowered, controls, self.controls)
        self.H = np.where(lowered, H, self.H)
        self.slope = np.where(lowered, slope, self.slope)
        self.curvature = np.where(lowered, curvature, self.curvature)
        return raised[0]

    def newton(self, i: int, width: Array) -> None:
        """Take one step of Newton's method in one control, with backtracking."""
        slope, curvature = self.slope[i], self.curvature[i]
        step = -np.where(curvature > 0, slope / curvature, np.sign(slope) * width)
        for _ in range(Descent.backtracks):
            raised = self.attempt(i, step)
            if not raised.any():
                return
            step = np.where(raised, np.clip(step, -width, width) / Descent.backtrack_factor, 0)


@lru_cache(maxsize=8)
def gaps(trajectory: Trajectory) -> Array:
    """Return the integral of H - min H over each interval, as a fraction of the size of J.

    Their sum, the residual, estimates what a better control nearby would gain.
    """
    descent = _Minimiser(trajectory)
    actual = descent.H
    # A constraint's price should be paid only where it binds. So should that of a lifted corner.
    given = len(trajectory.system.problem.bounds)
    slack = abs(trajectory.path_multipliers * trajectory.path).sum(axis=0)
    slack += abs(descent.slope * descent.controls)[given:].sum(axis=0)
    widths = trajectory.widths[:given]
    for i, width in enumerate(widths):
        parabola = descent.curvature[i].min() > 0 and not np.ptp(descent.curvature[i])
        if not parabola:  # H may have several minima, so look at both ends of the range too
            descent.attempt(i, -width)
            descent.attempt(i, width)
    for _ in range(Descent.newton_steps):
        before = descent.H
        for i, width in enumerate(widths):
            descent.newton(i, width)
        if (before - descent.H).sum() <= Descent.gap_accuracy * (actual - descent.H).sum():
            break
    gap = trajectory.integrals((actual - descent.H)[0] + slack) / trajectory.size
    return np.where(np.isnan(gap), np.inf, gap)
