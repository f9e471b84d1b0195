"""The forward-backward sweep, damped by a line search and accelerated by L-BFGS-B."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import Bounds, minimize

from hivlib._checks import Array
from hivlib.control._system import POINTS, Failure, Path

_FIRST_STEP = 0.1  # as a fraction of a control's range


def _to_nodes(path: Path, values: Array) -> Array:
    """Integrate samples against the hat function of each node."""
    left, right = path.integrals(values, 1 - POINTS), path.integrals(values, POINTS)
    return np.pad(left, [(0, 0), (0, 1)]) + np.pad(right, [(0, 0), (1, 0)])


def sweep(path: Path, near: bool, watch: Callable[[Path], None]) -> tuple[Array, float]:
    """Improve the control on the mesh of `path`; return its nodes and their J.

    A sweep solves the states forwards and the adjoints backwards, which gives dH/du. The nodes are
    scaled by the curvature of H, so that a plain gradient step is the classical update, to the
    minimiser of H. The line search shortens a step that would lower J, and the memory of earlier
    sweeps supplies the curvature that H alone lacks.
    """
    system, best = path.system, path
    _, slope, curvature = path.hamiltonian(path.controls)
    # Where H is nearly linear in a control, keep the first step within that control's range.
    least = abs(path.integrals(slope)).sum(axis=1, keepdims=True) + 1e-6 * path.size / path.widths
    curvature = np.fmax(np.nan_to_num(curvature, posinf=0), least / path.widths / system.duration)
    stiffness = _to_nodes(path, curvature)
    aim = np.clip(path.nodes - _to_nodes(path, slope) / stiffness, system.low, system.high)
    # A bold first step could leap to another hill, and so defeat the purpose of several starts.
    damping = np.fmax(1, abs((aim - path.nodes) / path.widths).max() / _FIRST_STEP)
    scale = np.sqrt(damping * stiffness / path.size)

    def cost(scaled: Array) -> tuple[float, Array]:
        nonlocal best
        watch(best)
        try:
            trial = Path(system, path.mesh, scaled.reshape(scale.shape) / scale, path.tolerance)
            gradient = _to_nodes(trial, trial.hamiltonian(trial.controls)[1])
            if not np.isfinite(gradient).all():
                raise Failure
        except Failure:  # make the line search step back
            return (path.J - best.J) / path.size + 1, np.zeros_like(scaled)
        best = trial if trial.J > best.J else best
        return (path.J - trial.J) / path.size, (gradient / scale).ravel() / path.size

    bounds = Bounds((system.low * scale).ravel(), (system.high * scale).ravel())
    options = {"maxfun": 100 if near else 40, "maxcor": 30, "maxls": 10, "gtol": 1e-7}
    options["ftol"] = 1e-10 if near else 1e-6
    start = (path.nodes * scale).ravel()
    minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return best.nodes, best.J
