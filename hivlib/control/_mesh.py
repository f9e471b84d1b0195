"""Refinement of the mesh. Intervals are only ever split, so a control carries over unchanged."""

import numpy as np

from hivlib._checks import Array
from hivlib.control._starts import Control
from hivlib.control._system import Path, System, by_interval, line

MAX_INTERVALS = 3000
_FIRST_INTERVALS, _HALVINGS = 24, 6


def _split(path: Path, parts: Array) -> Array:
    """Return the mesh with each interval cut into about `parts` equal pieces, at most four."""
    parts = np.clip(np.ceil(np.nan_to_num(parts)), 1, 4)
    parts[path.steps < 1e-10 * path.system.duration] = 1
    edges = np.append(0, np.cumsum(parts))
    return np.interp(np.arange(edges[-1] + 1), edges, path.mesh)


def first_mesh(system: System) -> Array:
    """Return equal intervals, halved wherever their samples would miss a brief event in time."""
    mesh = np.linspace(0, system.duration, _FIRST_INTERVALS + 1)
    if system.timed:
        fine = np.linspace(0, system.duration, 4 * _FIRST_INTERVALS * 2**_HALVINGS + 1)
        values = np.vstack(system.probe(fine))
        allowed = 1e-2 * np.ptp(values, axis=1) + 1e-12 * abs(values).max(axis=1)
        for _ in range(_HALVINGS):
            clock = np.interp(np.arange(4 * len(mesh) - 3) / 4, np.arange(len(mesh)), mesh)
            seen = line(fine, clock, line(clock, fine, values))
            missed = (abs(seen - values) > allowed[:, None]).any(axis=0)
            ends = np.unique(np.searchsorted(mesh, fine[missed]))
            mesh = np.union1d(mesh, (mesh[ends - 1] + mesh[ends]) / 2)
    return mesh


def for_control(path: Path, target: float) -> Array:
    """Return a mesh on which the residual should fall to `target`."""
    # An interval's part of the residual falls as the fifth power of its length, and the fewest
    # intervals are needed when the parts are equal.
    roots = (path.gaps / path.size) ** 0.2
    return _split(path, roots * (roots.sum() / target) ** 0.25 - 0.1)


def resolved(system: System, mesh: Array, control: Control, rough: float, tolerance: float) -> Path:
    """Follow a control, on a mesh refined until cubics fit the states to within `rough`."""
    while True:
        path = Path(system, mesh, control(mesh), tolerance)
        excess = path.roughness() / rough
        wanted = np.clip(control(path.clock), system.low, system.high)
        missed = by_interval(abs(wanted - path.controls) / path.widths).max(axis=(0, 2)) > 0.05
        missed &= path.steps > system.duration / 300  # a jump in a guess is never matched
        mesh = _split(path, np.where(excess > 1, 1.2 * excess**0.25, 1 + missed))
        if not len(path.mesh) < len(mesh) <= MAX_INTERVALS:
            return path
