"""The forward-backward sweep, damped by a line search and accelerated by L-BFGS-B.

A sweep solves the states forwards and the adjoints backwards, which gives ∂H/∂u, the slope of -J.
The nodes are scaled by the curvature of H, so that a plain gradient step is the classical update,
to the minimiser of H. The line search shortens a step that would lower J, and the memory of
earlier sweeps supplies the curvature that H alone lacks.
"""

import numpy as np
from scipy.optimize import Bounds, minimize

from hivlib._checks import Array
from hivlib._numerics.integration import POINTS
from hivlib._numerics.ode import IntegrationError
from hivlib._numerics.settings import Descent
from hivlib._numerics.trajectory import Effort, Proposal, Trajectory, to_nodes


def _against_hats(trajectory: Trajectory, values: Array) -> Array:
    """Integrate samples against the hat function of each node."""
    return to_nodes(trajectory.integrals(values, 1 - POINTS), trajectory.integrals(values, POINTS))


def _scales(start: Trajectory) -> Array:
    """Return a scale for each node that makes a plain gradient step the classical update."""
    system, widths = start.system, start.widths
    _, slope, curvature = start.hamiltonian(start.controls)
    # Where H is nearly linear in a control, keep the first step within that control's range.
    held = start.controls == np.where(slope > 0, system.low, system.high)
    total_slope = abs(start.integrals(slope * ~held)).sum(axis=1, keepdims=True)
    least = (total_slope + Descent.min_slope * start.size / widths) / (widths * start.duration)
    stiffness = _against_hats(start, np.fmax(np.nan_to_num(curvature, posinf=0), least))
    aim = np.clip(start.nodes - _against_hats(start, slope) / stiffness, system.low, system.high)
    damping = np.fmax(1, abs((aim - start.nodes) / widths).max() / Descent.first_step)
    return np.sqrt(damping * stiffness / start.size)


def sweep(start: Trajectory, effort: Effort) -> Proposal:
    """Optimise on the mesh of `start`, beginning from it."""
    system, scales, best = start.system, _scales(start), start
    if not np.isfinite(scales).all():
        raise IntegrationError("The adjoints are not finite.")

    def loss(scaled: Array) -> tuple[float, Array]:
        nonlocal best
        nodes = scaled.reshape(scales.shape) / scales
        try:
            trial = Trajectory(system, start.mesh, nodes, start.tolerance)
            gradient = _against_hats(trial, trial.hamiltonian(trial.controls)[1]) / scales
            if not np.isfinite(gradient).all():
                raise IntegrationError("The gradient is not finite.")
        except IntegrationError:  # a loss worse than any so far makes the line search step back
            return 1.0, np.zeros_like(scaled)
        best = max(best, trial, key=lambda trajectory: trajectory.J)
        # J may grow by orders of magnitude, so a large gain counts by its logarithm.
        gain = (trial.J - start.J) / start.size
        return -np.arcsinh(gain), gradient.ravel() / start.size / np.hypot(1, gain)

    options = Descent.lbfgs | {"ftol": Descent.min_gain * effort.gain, "maxfun": effort.iterations}
    outcome = minimize(
        loss,
        (start.nodes * scales).ravel(),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds((system.low * scales).ravel(), (system.high * scales).ravel()),
        options=options,
    )
    return Proposal(best.mesh, best.nodes, best.J, outcome.nfev)
