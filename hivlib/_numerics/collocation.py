"""Direct collocation: states and controls on a mesh are the unknowns of one large optimisation.

On each interval the control is a straight line and each state is a cubic, which must satisfy its
equation at the three Radau points. The last of them is the interval's end. So the unknowns are

    s, u, shift | s, s, s, u, shift | s, s, s, u, shift | ... | extension

where the extension, if the final time is free, stretches the mesh. Radau's quadrature gives J.
The mesh can move: each point may shift, at a small price, so that a switch or a pulse can
move in time and take its points with it. On a rigid mesh it would crawl from point to point.
A constraint imposed only at points would be broken between them, so it is imposed on the Bernstein
coefficients of its cubic, which bound that cubic. Every interval has the same formulas, so they
are differentiated once, and the derivatives that IPOPT needs are assembled from copies.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import casadi as ca
import numpy as np
from scipy.interpolate import BPoly
from scipy.linalg import solveh_banded

from hivlib._checks import Array
from hivlib._numerics.integration import PARTS, between_samples, by_interval, is_jump
from hivlib._numerics.mesh import switches
from hivlib._numerics.monitor import checkpoint, should_stop
from hivlib._numerics.settings import Ipopt, Refinement, Tolerance
from hivlib._numerics.system import System
from hivlib._numerics.trajectory import Effort, Multipliers, Proposal, Trajectory, to_nodes

_RADAU = np.array(ca.collocation_points(3, "radau"))
_SLOPES, _, _WEIGHTS = ca.collocation_coeff(_RADAU.tolist())
_BERNSTEIN = BPoly(np.eye(4)[:, None], [0, 1])([0, *_RADAU])  # the four cubics at the four points
_TO_BERNSTEIN = np.linalg.inv(_BERNSTEIN).T[:, 1:]  # the first coefficient is the last interval's


_FINISHED = ("Solve_Succeeded", "Solved_To_Acceptable_Level", "Search_Direction_Becomes_Too_Small")
_INTERRUPTED = "NonIpopt_Exception_Thrown"  # CasADi catches Ctrl-C, and reports it as this


class _Formulas(NamedTuple):
    """A part of J and some constraints, as functions of a few unknowns and some data."""

    gain: Any
    constraints: Any
    gradient: Any
    jacobian: Any
    hessian: Any


def _differentiated(unknowns: Any, data: Any, gain: Any, constraints: Any) -> _Formulas:
    def formula(result: Any, *more: Any) -> Any:
        return ca.Function("formula", [unknowns, data, *more], [ca.cse(result)])

    weights = ca.SX.sym("weights", 1 + constraints.numel())
    lagrangian = ca.dot(weights, ca.vertcat(gain, constraints))
    return _Formulas(
        formula(ca.densify(gain)),
        formula(ca.densify(constraints)),
        formula(ca.densify(ca.gradient(gain, unknowns))),
        formula(ca.jacobian(constraints, unknowns)),
        formula(ca.triu(ca.hessian(lagrangian, unknowns)[0]), weights),
    )


def _stretch_penalty(ratio: Any) -> Any:
    """Return the price of changing an interval's length by this ratio. None may vanish."""
    return (ratio - 1) * ca.log(ratio)


@lru_cache(maxsize=2)
def _interval(system: System, moving_mesh: bool) -> _Formulas:
    """Return one interval's reward, and its defects and constraints at each Radau point."""
    first_state, stages = system.s, ca.SX.sym("stages", system.s.numel(), len(_RADAU))
    first_control, last_control = system.u, ca.SX.sym("last", system.u.numel())
    extension = ca.SX.sym("extension", int(system.free_time))
    ends, stretch = ca.SX.sym("ends", 2), ca.SX.sym("stretch", 2)
    shifts, stiffness = ca.SX.sym("shifts", 2), ca.SX.sym("stiffness")
    at_rest = ends + stretch * ca.sum1(extension)
    start, end = ca.vertsplit(at_rest + int(moving_mesh) * shifts)
    step = end - start
    slopes = ca.horzcat(first_state, stages) @ _SLOPES
    gain, defects = -(int(moving_mesh) * stiffness) * _stretch_penalty(step / ca.diff(at_rest)), []
    path = [system.model(start, first_state, first_control)[2]]
    for j, fraction in enumerate(_RADAU.tolist()):
        control = (1 - fraction) * first_control + fraction * last_control
        rates, reward, constraints = system.model(start + fraction * step, stages[:, j], control)
        gain += step * _WEIGHTS[j] * reward
        defects.append(slopes[:, j] - step * rates)
        path.append(constraints)
    bernstein = ca.horzcat(*path) @ ca.sparsify(_TO_BERNSTEIN, Tolerance.rounding)
    rows = ca.vertcat(ca.horzcat(*defects), bernstein)
    first, last = ca.vertcat(first_control, shifts[0]), ca.vertcat(last_control, shifts[1])
    unknowns = ca.veccat(first_state, first, stages, last, extension)
    return _differentiated(unknowns, ca.vertcat(ends, stretch, stiffness), gain, ca.vec(rows))


@lru_cache(maxsize=1)
def _boundary(system: System) -> _Formulas:
    """Return the terminal reward, and the constraints at the first time and the last."""
    at_first = system.model(0, system.initial, system.u)[2]
    unknowns = ca.vertcat(system.u, system.s)
    constraints = ca.vertcat(at_first, system.end)
    return _differentiated(unknowns, ca.SX.sym("nothing"), system.terminal, constraints)


class _Copies(NamedTuple):
    """Formulas, with a row for each copy: its unknowns' places, data and constraints' units."""

    formulas: _Formulas
    places: Array
    data: Array
    row_units: Array


def _assembled(copies: _Copies, unknowns: Any, units: Array, weight: Any) -> list[Any]:
    """Return the multipliers' symbol, then J, its gradient, the constraints, Jacobian and Hessian.

    The unknowns and the constraints are each measured in their units.
    """
    formulas, count = copies.formulas, len(copies.places)
    places = copies.places.ravel().astype(int)
    pick = ca.DM.triplet(range(len(places)), places, units[places], len(places), len(units))
    local = ca.reshape(pick @ unknowns, -1, count), ca.DM(copies.data.T)
    per_unit = ca.DM(1 / copies.row_units.ravel())
    multipliers = ca.MX.sym("multipliers", per_unit.numel())
    rows = ca.reshape(per_unit * multipliers, copies.row_units.shape[1], count)
    weights = ca.vertcat(ca.repmat(weight, 1, count), rows)

    def block_diagonal(formula: Any, *arguments: Any) -> Any:
        pattern = ca.kron(ca.Sparsity.diag(count), formula.sparsity_out(0))
        return ca.sparsity_cast(formula.map(count)(*arguments), pattern)

    return [
        multipliers,
        ca.sum2(formulas.gain.map(count)(*local)),
        pick.T @ ca.vec(formulas.gradient.map(count)(*local)),
        per_unit * ca.vec(formulas.constraints.map(count)(*local)),
        ca.diag(per_unit) @ block_diagonal(formulas.jacobian, *local) @ pick,
        pick.T @ block_diagonal(formulas.hessian, *local, weights) @ pick,
    ]


class _EachIteration(ca.Callback):
    """Lets IPOPT report its progress, and stops it if need be."""

    def __init__(self) -> None:
        super().__init__()
        self.construct("each_iteration", {})

    def get_n_in(self) -> int:
        return int(ca.nlpsol_n_out())

    def get_sparsity_in(self, i: int) -> Any:
        return ca.Sparsity(0, 0)  # it needs nothing of the iterate

    def eval(self, iterate: Any) -> list[bool]:
        return [should_stop()]


_EACH_ITERATION = _EachIteration()


def _ipopt(parts: list[_Copies], units: Array, scale: float, settings: dict[str, Any]) -> Any:
    """Return a solver that minimises -scale × J."""
    x, sigma, nothing = ca.MX.sym("x", len(units)), ca.MX.sym("sigma"), ca.MX.sym("nothing", 0)
    pieces = [_assembled(copies, x, units, -scale * sigma) for copies in parts]
    multipliers, gains, gradients, constraints, jacobians, hessians = zip(*pieces)
    cost, g = -scale * sum(gains), ca.densify(ca.vertcat(*constraints))
    lagrangian_of = [x, nothing, sigma, ca.vertcat(*multipliers)]
    options = {
        "grad_f": ca.Function("grad_f", [x, nothing], [cost, ca.densify(-scale * sum(gradients))]),
        "jac_g": ca.Function("jac_g", [x, nothing], [g, ca.vertcat(*jacobians)]),
        "hess_lag": ca.Function("hess_lag", lagrangian_of, [hessians[0] + hessians[1]]),
        "ipopt": Ipopt.options | settings,
        "iteration_callback": _EACH_ITERATION,
        "print_time": False,
        "show_eval_warnings": False,
        "calc_lam_p": False,
        "no_nlp_grad": True,
    }
    return ca.nlpsol("collocation", "ipopt", {"x": x, "f": cost, "g": g}, options)


class _Layout:
    """Where each unknown stands, on the mesh of a trajectory."""

    def __init__(self, start: Trajectory) -> None:
        system, count = start.system, len(start.steps)
        n, m = len(system.initial), len(system.low) + 1
        stride = len(_RADAU) * n + m
        offsets = stride * np.arange(count + 1)
        self.first = np.arange(n)
        at_points = n + np.arange(m)[:, None] + offsets
        self.nodes, self.shifts = at_points[:-1], at_points[-1]  # by control and mesh point
        within = n * np.arange(len(_RADAU)) + np.arange(n)[:, None, None]
        self.stages = n + m + within + offsets[:-1, None]  # by state, interval and Radau point
        self.extension = self.shifts[-1] + 1 + np.arange(int(system.free_time))
        windows = np.arange(n + m + stride) + offsets[:-1, None]
        self.intervals = np.hstack([windows, np.tile(self.extension, (count, 1))])
        self.boundary = np.append(self.nodes[:, 0], self.stages[:, -1, -1])[None]

    def pack(self, first: Any, stages: Any, nodes: Any, shifts: Any, extension: float) -> Array:
        vector = np.empty(self.intervals.max() + 1)
        vector[self.first] = first
        vector[self.stages] = stages
        vector[self.nodes] = nodes
        vector[self.shifts] = shifts
        vector[self.extension] = extension
        return vector


def _settings(effort: Effort, count: int) -> dict[str, float]:
    """Choose a barrier that costs about as much, over `count` nodes, as there is to gain."""
    barrier = np.clip(Ipopt.objective_scale * effort.gain / count, *Ipopt.barrier)
    return {
        "mu_init": barrier,
        "bound_push": Ipopt.bound_push * barrier,
        "bound_frac": Ipopt.bound_push * barrier,
        "tol": np.clip(Ipopt.barrier_reduction * barrier, *Ipopt.tolerance),
        "max_iter": effort.iterations,
    }


def _densities(mesh: Array, at_stages: Array, at_first: Array, has_control: Any) -> Array:
    """Turn the multipliers of the coefficients into a function of time, μ, at the nodes.

    It is their projection on straight lines. But a constraint on the states alone has spikes in
    μ, about which a projection would ring, so there each node's mass is spread over its own span.
    """
    thirds = np.arange(1, 4) / 3  # where each Bernstein coefficient acts
    masses = to_nodes(at_stages @ (1 - thirds), at_stages @ thirds)
    masses[:, 0] += at_first
    steps = np.diff(mesh)[None]
    spans = to_nodes(steps, steps) / 2
    densities = masses / spans
    if has_control.any() and np.isfinite(masses).all():
        overlaps = np.vstack([np.append(0, steps / 6), 2 * spans / 3])  # of the hat functions
        densities[has_control] = solveh_banded(overlaps, masses[has_control].T).T
    return densities


def collocate(start: Trajectory, effort: Effort) -> Proposal:
    """Optimise on the mesh of `start`, beginning from it."""
    system, mesh, layout = start.system, start.mesh, _Layout(start)
    n, count, along = len(system.initial), len(start.steps), system.path.numel()
    # A free final time moves the mesh, but not the times at which the model jumps.
    stretch = np.interp(mesh, [switches(system).max(initial=0), start.duration], [0, 1])

    scales = by_interval(start.scales)[:, :, np.ceil(PARTS * _RADAU).astype(int)]
    mean_step = start.steps.mean()
    units = layout.pack(start.scales[:, 0], scales, start.widths, mean_step, start.duration)
    path_units, end_units = start.constraint_scales
    along_units = np.tile(path_units, (count, len(_RADAU), 1))
    stage_units = np.dstack([scales.transpose(1, 2, 0), along_units])
    shares = (1 / count + start.steps / start.duration) / 2  # a long interval could err the most
    price = max(Refinement.stiffness_factor * effort.gain, Refinement.min_stiffness)
    stiffness = shares * start.size * price
    times = np.transpose([mesh[:-1], mesh[1:], stretch[:-1], stretch[1:], stiffness])
    pinned = np.r_[True, is_jump(mesh)] | np.r_[is_jump(mesh), True] | (not effort.moving_mesh)
    max_shift = np.where(pinned, 0, np.inf)
    interval, boundary_units = _interval(system, effort.moving_mesh), np.r_[path_units, end_units]
    parts = [
        _Copies(interval, layout.intervals, times, stage_units.reshape(count, -1)),
        _Copies(_boundary(system), layout.boundary, np.zeros((1, 1)), boundary_units[None]),
    ]
    size = start.size if effort.gain < 1 else max(start.size, system.unit)
    scale = Ipopt.objective_scale / size
    solver = _ipopt(parts, units, scale, _settings(effort, start.nodes.size))

    stages = between_samples(start.states, _RADAU)
    floor, ceiling = system.box[:, :, None, None]
    extensions = np.array([system.shortest, system.longest]) - start.duration
    least, most = (0, 0) if effort.cautious else extensions
    lowest = layout.pack(system.initial, floor, system.low, -max_shift, least)
    highest = layout.pack(system.initial, ceiling, system.high, max_shift, most)
    below, above = np.zeros((2, *stage_units.shape))
    below[:, :, n:] = -np.inf
    above[is_jump(mesh), :-1, n:] = np.inf  # no cubic fits a jump
    at_first = np.where(system.has_control, 0, np.inf)  # the first state is not ours to choose
    found = solver(
        x0=layout.pack(system.initial, stages, start.nodes, 0, 0) / units,
        lbx=lowest / units,
        ubx=highest / units,
        lbg=np.r_[below.ravel(), np.full(along, -np.inf), np.where(system.is_equality, 0, -np.inf)],
        ubg=np.r_[above.ravel(), at_first, np.zeros_like(end_units)],
    )
    status, iterations = solver.stats()["return_status"], solver.stats()["iter_count"]
    checkpoint()
    if status == _INTERRUPTED:
        raise KeyboardInterrupt

    unknowns = found["x"].full().ravel() * units
    at_rest = mesh + stretch * unknowns[layout.extension].sum()
    mesh = at_rest + unknowns[layout.shifts]
    # IPOPT ignores the penalty while it restores feasibility, and may then fold the mesh.
    if (np.diff(mesh) < np.minimum(np.diff(at_rest), Refinement.shortest * mesh[-1]) / 2).any():
        mesh, status = at_rest, "tangled"
    penalty = float(ca.dot(stiffness, _stretch_penalty(ca.DM(np.diff(mesh) / np.diff(at_rest)))))
    row_units = np.concatenate([part.row_units.ravel() for part in parts])
    prices = found["lam_g"].full().ravel() / row_units / scale
    inside, first, last = np.split(prices, [stage_units.size, stage_units.size + along])
    inside = inside.reshape(stage_units.shape)[:, :, n:].transpose(2, 0, 1)
    point_mass = inside[:, -1, -1] * ~system.has_control  # it makes the adjoints jump at the end
    inside[:, -1, -1] -= point_mass
    densities = _densities(mesh, inside, first, system.has_control)
    multipliers = Multipliers(densities, last, point_mass)
    claimed = penalty - float(found["f"]) / scale if status in _FINISHED else np.nan
    return Proposal(mesh, unknowns[layout.nodes], claimed, iterations, multipliers)
