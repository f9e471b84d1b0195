"""A second integrator and the book's measure of error, for tests and benchmarks.

The equations are typed again here on purpose, so that they do not come from the code under test.
"""

import numpy as np
from scipy.integrate import solve_ivp

from hivlib import Parameters
from hivlib.model import TABLE_1_RANGES


def error(got, want):
    """The largest of |got - want| / (want + 1e-6 of that population's peak); a row a population."""
    want = np.asarray(want, dtype=float)
    return np.max(abs(got - want) / (want + 1e-6 * want.max(axis=1, keepdims=True) + 1e-300))


def table_1_draw(rng):
    return Parameters(**{k: np.exp(rng.uniform(*np.log(r))) for k, r in TABLE_1_RANGES.items()})


def plain(k, initial, times, treatment=lambda t: (0, 0), **options):
    """DOP853 on the populations themselves: for mild cases, zeros among them."""

    def slope(t, state):
        x, y, v, z, w = state
        u1, u2 = treatment(t)
        return [
            k.lam - k.d * x - (1 - u1) * k.beta * x * v,
            (1 - u1) * k.beta * x * v - k.a * y - k.p * y * z,
            (1 - u2) * k.a * k.N * y - k.mu * v - k.q * v * w,
            (k.c * x * y - k.h) * z,
            (k.g * x * v - k.alpha) * w,
        ]

    options = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-20, "first_step": 1e-6, **options}
    return solve_ivp(slope, (0, times[-1]), list(initial), t_eval=times, **options).y


def cvodes(times):
    """SUNDIALS' CVODES in logarithms, untreated: returns a function of rates and start."""
    import casadi

    logs, rates = casadi.SX.sym("logs", 5), casadi.SX.sym("rates", 12)
    X, Y, V, Z, W = casadi.vertsplit(logs)
    lam, d, beta, a, p, N, mu, q, c, h, g, alpha = casadi.vertsplit(rates)
    exp = casadi.exp
    slope = casadi.vertcat(
        lam * exp(-X) - d - beta * exp(V),
        beta * exp(X + V - Y) - a - p * exp(Z),
        a * N * exp(Y - V) - mu - q * exp(W),
        c * exp(X + Y) - h,
        g * exp(X + V) - alpha,
    )
    options = {"abstol": 1e-12, "reltol": 1e-14, "max_num_steps": 10**7}
    solver = casadi.integrator(
        "peer", "cvodes", {"x": logs, "p": rates, "ode": slope}, 0, times, options
    )
    return lambda k, start: np.exp(solver(x0=np.log(start), p=list(vars(k).values()))["xf"].full())


def cvodes_J(k, initial, run):
    """CVODES again, under a run's straight lines: the integral of x - v less the usual costs."""
    import casadi

    logs, line, fraction = casadi.SX.sym("logs", 5), casadi.SX.sym("line", 5), casadi.SX.sym("f")
    X, Y, V, Z, W = casadi.vertsplit(logs)
    u1, u2 = casadi.vertsplit(line[1:3] + fraction * (line[3:] - line[1:3]))
    exp = casadi.exp
    slope = casadi.vertcat(
        k.lam * exp(-X) - k.d - (1 - u1) * k.beta * exp(V),
        (1 - u1) * k.beta * exp(X + V - Y) - k.a - k.p * exp(Z),
        (1 - u2) * k.a * k.N * exp(Y - V) - k.mu - k.q * exp(W),
        k.c * exp(X + Y) - k.h,
        k.g * exp(X + V) - k.alpha,
    )
    reward = exp(X) - exp(V) - 125 * u1**2 - 1250 * u2**2
    model = {"t": fraction, "x": logs, "p": line, "ode": line[0] * slope, "quad": line[0] * reward}
    options = {"abstol": 1e-12, "reltol": 1e-13, "max_num_steps": 10**6, "quad_err_con": True}
    across = casadi.integrator("peer", "cvodes", model, 0, 1, options)
    state, J, u = np.log(initial), 0, np.transpose([run.u1, run.u2])
    for step, before, after in zip(np.diff(run.t), u, u[1:]):
        reached = across(x0=state, p=[step, *before, *after])
        state, J = reached["xf"], J + float(reached["qf"])
    return J
