"""The forward-backward sweep, damped by a line search and accelerated by L-BFGS-B."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import Bounds, minimize

from hivlib._checks import Array
from hivlib.control._system import POINTS, Failure, Path, line

_FIRST_STEP = 0.1  # as a fraction of a control's range


def _to_nodes(left: Array, right: Array) -> Array:
    """Add up what the intervals on each side give to a node."""
    return np.pad(left, [(0, 0), (0, 1)]) + np.pad(right, [(0, 0), (1, 0)])


def _against_hats(path: Path, values: Array, factor: Array | float = 1) -> Array:
    """Integrate samples, times a factor for each interval, against the hat of each node."""
    return _to_nodes(*(factor * path.integrals(values, hat) for hat in (1 - POINTS, POINTS)))


def _scales(path: Path, frozen: Array) -> Array:
    """Return a scale for each node that makes a plain gradient step the classical update."""
    system, (_, slope, curvature) = path.system, path.hamiltonian(path.controls)
    # Where H is nearly linear in a control, keep the first step within that control's range.
    pull = abs(path.integrals(slope * ~path.held)).sum(axis=1, keepdims=True)
    least = (pull + 1e-6 * path.size / path.widths) / path.widths / system.duration
    stiffness = _against_hats(path, np.fmax(np.nan_to_num(curvature, posinf=0), least))
    step = np.where(frozen, 0, _against_hats(path, slope) / stiffness)
    aim = np.clip(path.nodes - step, system.low, system.high)
    # A bold first step could leap to another hill, and so defeat the purpose of several starts.
    damping = np.fmax(1, abs((aim - path.nodes) / path.widths).max() / _FIRST_STEP)
    return np.sqrt(damping * stiffness / path.size)


def _ascend(path: Path, near: bool, watch: Callable[[Path], None], arcs: Array) -> Path:
    """Run L-BFGS-B. On the intervals `arcs` a control keeps its value, but their ends may slide."""
    system, best, frozen = path.system, path, _to_nodes(arcs, arcs)
    scale = _scales(path, frozen)
    ends = path.mesh[[0, *np.flatnonzero(np.diff(arcs).any(axis=0)) + 1, -1]]
    room = 0.45 * np.minimum(np.diff(ends)[:-1], np.diff(ends)[1:])
    unit = np.sqrt(room * system.duration)
    shifts = unit[:, None] * line(path.mesh, ends, np.eye(len(ends)))[1:-1]  # of nodes, by each end

    def cost(scaled: Array) -> tuple[float, Array]:
        nonlocal best
        watch(best)
        nodes, slides = np.split(scaled, [scale.size])
        nodes = np.where(frozen, path.nodes, nodes.reshape(scale.shape) / scale)
        try:
            trial = Path(system, path.mesh + slides @ shifts, nodes, path.tolerance)
            slope, rise = trial.hamiltonian(trial.controls)[1], np.diff(trial.nodes) / trial.steps
            gradient = np.append(
                np.where(frozen, 0, _against_hats(trial, slope) / scale),
                shifts @ _against_hats(trial, slope, -rise).sum(axis=0),
            )
            if not np.isfinite(gradient).all():
                raise Failure
        except Failure:  # make the line search step back
            return (path.J - best.J) / path.size + 1, np.zeros_like(scaled)
        best = trial if trial.J > best.J else best
        return (path.J - trial.J) / path.size, gradient / path.size

    low, high = system.low * scale, system.high * scale
    bounds = Bounds(np.append(low, -room / unit), np.append(high, room / unit))
    options = {"maxfun": 100 if near else 40, "maxcor": 30, "maxls": 10, "gtol": 1e-7}
    options["ftol"] = 1e-10 if near else 1e-6
    start = np.append(path.nodes * scale, 0 * room)
    minimize(cost, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return best


def sweep(path: Path, near: bool, watch: Callable[[Path], None]) -> tuple[Array, Array, float]:
    """Improve the control of `path`; return its mesh, its nodes and their J.

    A sweep solves the states forwards and the adjoints backwards, which gives dH/du. The nodes are
    scaled by the curvature of H, so that a plain gradient step is the classical update, to the
    minimiser of H. The line search shortens a step that would lower J, and the memory of earlier
    sweeps supplies the curvature that H alone lacks.
    """
    system = path.system
    best = _ascend(path, near, watch, np.zeros_like(path.nodes[:, 1:], dtype=bool))
    # A full dose can stand at a cliff: the least leak undoes it. Then vary only how long it lasts.
    full = (best.nodes != 0) & ((best.nodes == system.low) | (best.nodes == system.high))
    arcs = full[:, 1:] & (np.diff(best.nodes) == 0)
    if np.diff(arcs).any() and (best.at_cliff or best.J - path.J < 0.1 * best.gaps.sum()):
        best = _ascend(best, near, watch, arcs)
    return best.mesh, best.nodes, best.J
