"""The mesh. Intervals are split, never joined, so a control carries over unchanged."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from hivlib._checks import Array
from hivlib._numerics.integration import by_interval, interpolate, quartics, samples
from hivlib._numerics.settings import Refinement, Tolerance
from hivlib._numerics.system import System, tabulate
from hivlib._numerics.trajectory import Trajectory

Control = Callable[[Array], Array]  # from times since the start to a row for each control


_GRID = 4 * Refinement.first_intervals * 2**Refinement.event_halvings

_CHEBYSHEV = 2.0**-7  # how far x⁴ is from the nearest cubic on [0, 1]


@lru_cache(maxsize=1)
def switches(system: System) -> Array:
    """Return the times at which a condition in the model, such as t < 5, changes."""
    if not system.conditions.nnz_out(0):
        return np.zeros(0)
    grid = np.linspace(0, system.longest, _GRID + 1)
    [values] = tabulate(system.conditions, grid)
    conditions, cells = np.nonzero(np.diff(values))
    left, right = grid[cells], grid[cells + 1]
    for _ in range(Refinement.bisections if len(cells) else 0):
        middle = (left + right) / 2
        [there] = tabulate(system.conditions, middle)
        before = there[conditions, np.arange(len(cells))] == values[conditions, cells]
        left, right = np.where(before, middle, left), np.where(before, right, middle)
    times = np.sort(right)
    room = Refinement.shortest * system.longest
    return times[(np.diff(times, prepend=0) > room) & (times < system.longest - room)]


def with_switches(system: System, mesh: Array) -> Array:
    """Put a pair of points closely about each switch, so that a control can jump there."""
    times, duration = switches(system), mesh[-1]
    distance = abs(mesh[:, None] - times).min(axis=1, initial=np.inf)
    half = Refinement.jump * duration / 2
    clear = mesh[distance > Refinement.shortest * duration / 2]
    return np.unique([*clear, *times - half, *times + half])


def first_mesh(system: System, duration: float) -> Array:
    """Return equal intervals, halved wherever their samples would miss a brief event in time."""
    mesh = with_switches(system, np.linspace(0, duration, Refinement.first_intervals + 1))
    if not system.timed:
        return mesh
    grid = np.linspace(0, duration, _GRID + 1)
    values = np.vstack(system.probe(grid))
    noise = Tolerance.rounding * abs(values).max(axis=1)
    allowed = Refinement.event_error * np.ptp(values, axis=1) + noise
    for _ in range(Refinement.event_halvings):
        clock = samples(mesh)
        seen = interpolate(grid, clock, np.vstack(system.probe(clock)))
        missed = (abs(seen - values) > allowed[:, None]).any(axis=0)
        mesh = split(mesh, np.where(np.histogram(grid[missed], mesh)[0], 2.0, 1.0))
    return mesh


def split(mesh: Array, parts: Array) -> Array:
    """Return the mesh with each interval cut into about so many equal parts."""
    parts = np.clip(np.ceil(np.nan_to_num(parts)), 1, Refinement.max_parts)
    parts[np.diff(mesh) < Refinement.shortest * mesh[-1]] = 1
    edges = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(edges[-1] + 1), edges, mesh)


def parts_for_states(trajectory: Trajectory, allowed: float) -> Array:
    """Say how to cut each interval so that cubics follow the states and J to within `allowed`."""
    scales = by_interval(trajectory.scales).max(axis=2)
    in_states = abs(quartics(trajectory.states)[:, :, -1]) / scales
    in_J = abs(quartics(trajectory.running_reward)[:, -1]) / trajectory.size
    excess = _CHEBYSHEV * np.maximum(in_states.max(axis=0), in_J) / allowed
    return np.where(excess > 1, Refinement.margin * excess ** (1 / 4), 1)


def parts_for_control(gaps: Array, residual: float) -> Array:
    """Say how to cut each interval so that the sum of the gaps falls to `residual`."""
    # A gap falls as the fifth power of its interval's length. The fewest intervals are needed
    # when all the gaps are equal.
    roots = gaps ** (1 / 5)
    return roots * (roots.sum() / residual) ** (1 / 4) / Refinement.margin


def refined_trajectory(
    system: System, mesh: Array, control: Control, state_error: float, tolerance: float
) -> Trajectory:
    """Follow a control, on a mesh refined until cubics fit the states to within `roughness`."""
    while True:
        trajectory = Trajectory(system, mesh, control(mesh), tolerance)
        wanted = np.clip(control(trajectory.clock), system.low, system.high)
        error = by_interval(abs(wanted - trajectory.controls) / trajectory.widths).max(axis=(0, 2))
        long = trajectory.steps > Refinement.guess_detail * mesh[-1]
        missed = (error > Refinement.guess_error) & long
        finer = split(mesh, np.maximum(parts_for_states(trajectory, state_error), 1 + missed))
        if not len(mesh) < len(finer) <= Refinement.max_intervals:
            return trajectory
        mesh = finer
