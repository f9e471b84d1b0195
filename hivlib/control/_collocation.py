"""Direct collocation: states and controls on a mesh are the unknowns of one large optimisation."""

from functools import lru_cache
from typing import Any

import casadi as ca
import numpy as np

from hivlib._checks import Array
from hivlib.control._system import Path, System

_RADAU = np.array(ca.collocation_points(3, "radau"))
_SLOPES, _, _WEIGHTS = ca.collocation_coeff(_RADAU.tolist())
_WORTH = 1e3  # the size to which J is scaled
_IPOPT = {
    "print_level": 0,
    "sb": "yes",
    "tol": 1e-8,
    "bound_relax_factor": 0,  # a model may make no sense just outside its bounds
    "bound_mult_init_method": "mu-based",
    "constr_mult_init_max": 1e10,
    "nlp_scaling_method": "none",
    "mumps_pivot_order": 0,
    "min_refinement_steps": 0,
}


@lru_cache(maxsize=1)
def _interval(system: System) -> tuple[Any, Any, Any]:
    """Return the cost and the defects of one interval, their Jacobian and the Hessian.

    Its unknowns, all scaled, are the state and control at the start, the states at two inner
    Radau points, and the state and control at the end, which the next interval shares.
    """
    n, m = len(system.initial), len(system.low)
    unknowns, data = ca.SX.sym("w", 4 * n + 2 * m), ca.SX.sym("data", 4 + n + m)
    s0, u0, s1, s2, s3, u3 = ca.vertsplit(unknowns, np.cumsum([0, n, m, n, n, n, m]).tolist())
    t, step, last, worth = ca.vertsplit(data[:4])
    scales, widths = data[4 : 4 + n], data[4 + n :]
    slopes, defects = ca.horzcat(s0, s1, s2, s3) @ _SLOPES, []
    gain = ca.if_else(last, system.terminal(scales * s3)[0], 0)
    for j, (c, s) in enumerate(zip(_RADAU.tolist(), (s1, s2, s3))):
        rates, reward = system.model(t + c * step, scales * s, widths * ((1 - c) * u0 + c * u3))
        defects.append(slopes[:, j] - step * rates / scales)
        gain += step * _WEIGHTS[j] * reward
    cost, defect = -worth * gain, ca.vertcat(*defects)
    sigma, multipliers = ca.SX.sym("sigma"), ca.SX.sym("multipliers", 3 * n)
    hessian = ca.triu(ca.hessian(sigma * cost + ca.dot(multipliers, defect), unknowns)[0])
    return (
        ca.Function("values", [unknowns, data], [cost, defect], {"cse": True}),
        ca.Function("jacobian", [unknowns, data], [defect, ca.jacobian(defect, unknowns)]),
        ca.Function("hessian", [unknowns, data, sigma, multipliers], [hessian]),
    )


def _programme(system: System, count: int, near: bool) -> Any:
    """Assemble IPOPT's problem from `count` intervals. Derivatives are taken of one alone."""
    values, jacobian, hessian = _interval(system)
    size, stride = values.nnz_in(0), values.nnz_in(0) - len(system.initial) - len(system.low)
    index = (np.arange(size) + stride * np.arange(count)[:, None]).ravel().tolist()
    w, data = ca.MX.sym("w", index[-1] + 1), ca.MX.sym("data", values.nnz_in(1) * count)
    sigma, multipliers = ca.MX.sym("sigma"), ca.MX.sym("multipliers", values.nnz_out(1) * count)
    pick = ca.DM(ca.Sparsity.triplet(len(index), w.numel(), list(range(len(index))), index), 1.0)
    local = ca.reshape(w[index], -1, count), ca.reshape(data, -1, count)

    def diagonal(blocks: Any, one: Any) -> Any:
        return ca.sparsity_cast(blocks, ca.diagcat(*[one] * count))

    cost, defects = values.map(count)(*local)
    again, first = jacobian.map(count)(*local)
    second = hessian.map(count)(*local, sigma, ca.reshape(multipliers, -1, count))
    first = diagonal(first, jacobian.sparsity_out(1)) @ pick
    second = pick.T @ diagonal(second, hessian.sparsity_out(0)) @ pick
    # A small barrier keeps a good start where it is.
    barrier, push = (1e-6, 1e-5) if near else (1e-2, 1e-3)
    limit = int(np.clip(15_000 / count, 40, 200))  # iterations; a fine mesh has a good start
    settings = {"mu_init": barrier, "bound_push": push, "bound_frac": push, "max_iter": limit}
    options = {
        "jac_g": ca.Function("jac_g", [w, data], [ca.vec(again), first]),
        "hess_lag": ca.Function("hess_lag", [w, data, sigma, multipliers], [second]),
        "ipopt": _IPOPT | settings,
        "print_time": False,
        "show_eval_warnings": False,
        "calc_lam_p": False,
        "no_nlp_grad": True,
    }
    programme = {"x": w, "p": data, "f": ca.sum2(cost), "g": ca.vec(defects)}
    return ca.nlpsol("collocation", "ipopt", programme, options)


def collocate(path: Path, near: bool) -> tuple[Array, Array, float]:
    """Optimise on the mesh of `path`, starting from it; `near` says that it is almost optimal.

    Return the mesh, the control's nodes, and the J that IPOPT claims for them (NaN if it failed).
    """
    system, count, scales, widths = path.system, len(path.steps), path.scales, path.widths
    n, m = len(scales), len(widths)

    def pack(first: Array, stages: Any, nodes: Any) -> Array:
        stages = np.broadcast_to(stages / scales, (count, 3, n)).reshape(count, -1)
        nodes = np.broadcast_to(nodes / widths, (m, count + 1)).T
        return np.concatenate([first / scales, nodes[0], np.hstack([stages, nodes[1:]]).ravel()])

    stages = (path.powers @ np.vander(_RADAU, 5, increasing=True).T).transpose(1, 2, 0)
    data = np.tile([0, 0, 0, _WORTH / path.size, *scales, *widths[:, 0]], (count, 1))
    data[:, 0], data[:, 1], data[-1, 2] = path.mesh[:-1], path.steps, 1
    solver = _programme(system, count, near)
    found = solver(
        x0=pack(system.initial, stages, path.nodes),
        lbx=pack(system.initial, system.box[0], system.low),
        ubx=pack(system.initial, system.box[1], system.high),
        p=data.ravel(),
        lbg=0,
        ubg=0,
    )
    stats = solver.stats()
    finished = stats["success"] or stats["return_status"] == "Search_Direction_Becomes_Too_Small"
    unknowns = np.append(np.zeros(2 * n), found["x"].full()).reshape(count + 1, -1)
    claimed = -float(found["f"]) * path.size / _WORTH
    return path.mesh, unknowns[:, -m:].T * widths, claimed if finished else np.nan
