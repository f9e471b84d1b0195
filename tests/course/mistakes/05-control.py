"""Wrong answers to chapter 5, each reached the way a student would reach it."""

import numpy as np
import sympy
from scipy.integrate import quad
from scipy.optimize import brentq

from hivlib import Parameters, derivatives, symbolic

x, y, v, z, w = symbolic.state
t, n = sympy.symbols("t n", positive=True)


def vertices(l1, l2, l3):
    k = Parameters()
    return [(l2 - l1) * k.beta * 8 * 100 / 250, l3 * k.a * k.N * 0.5 / 2500]


def coupled_extremal(free_end, sign):
    state = sympy.cosh(free_end - t) / sympy.cosh(free_end)
    return [state, -sign * state.diff(t), state.diff(t) - state / 2]


def bilinear_gradient(running_cost):
    rates = symbolic.equations(treated=True)
    rates[4] = rates[4].subs(x, 1)
    H = running_cost + rates.dot(sympy.symbols("lambda1:6"))
    return sympy.Matrix([H.diff(population) for population in symbolic.state])


def gradient_of_H(k, state, prices, treatment):
    def H(s):
        return np.dot(prices, derivatives(k, s, treatment)) - s[0] - s[3] - s[4]

    return np.array([(H(state + e) - H(state - e)) / 2 for e in np.eye(5)])


def colleague(k, state, prices, treatment, infection_sign=1):
    (x, y, v, z, w), (l1, l2, l3, l4, l5), (u1, u2) = state, prices, treatment
    infect = infection_sign * (l1 - l2) * (1 - u1) * k.beta
    return [
        1 + k.d * l1 + infect * v - l4 * k.c * y * z - l5 * k.g * v * w,
        l2 * (k.a + k.p * z) - l3 * (1 - u2) * k.a * k.N - l4 * k.c * x * z,
        l3 * (k.mu - k.q * w) + infect * x - l5 * k.g * x * w,
        1 + k.h * l4 + l2 * k.p * y - l4 * k.c * x * y,
        1 + k.alpha * l5 + l3 * k.q * v - l5 * k.g * x * v,
    ]


def zigzag(pieces):
    return pieces * sympy.integrate(t**2, (t, 0, 1 / pieces))


SWITCH = brentq(lambda tau: tau * np.sin(2 - tau) - np.cos(2 - tau), 0, 2)
INTEGRAL = (
    quad(lambda t: 1 - t**2, 0, SWITCH)[0]
    + quad(lambda t: np.sin(2 - t) ** 2 - np.cos(2 - t) ** 2, SWITCH, 2)[0]
    / np.sin(2 - SWITCH) ** 2
)

MISTAKES = {
    ("doses-from-prices", "not-clipped"): lambda: vertices(-50, 450, -0.5),
    ("doses-from-prices", "adjoint-sign"): lambda: np.clip(vertices(50, -450, 0.5), 0, 1),
    ("doses-from-prices", "healthy-cell-sign"): lambda: np.clip(vertices(50, 450, -0.5), 0, 1),
    ("coupled-extremal", "adjoint-sign"): lambda: coupled_extremal(free_end=1, sign=-1),
    ("coupled-extremal", "wrong-end"): lambda: coupled_extremal(free_end=0, sign=1),
    ("bilinear-adjoints", "adjoint-sign"): lambda: -bilinear_gradient(x - v),
    ("bilinear-adjoints", "lost-minus"): lambda: bilinear_gradient(v - x),
    ("bilinear-adjoints", "old-reward"): lambda: -bilinear_gradient(-x - z - w),
    ("adjoint-sign-error", "unchanged"): lambda: colleague,
    ("adjoint-sign-error", "adjoint-sign"): lambda: gradient_of_H,
    ("adjoint-sign-error", "infection-flipped"): lambda: lambda *point: colleague(*point, -1),
    ("chattering", "half-the-pieces"): lambda: zigzag(n) - 1,
    ("chattering", "state-only"): lambda: zigzag(2 * n),
    ("other-extremals", "lost-half"): lambda: [SWITCH, INTEGRAL],
    ("other-extremals", "time-left"): lambda: [2 - SWITCH, INTEGRAL / 2],
}
