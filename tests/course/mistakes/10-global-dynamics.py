"""Wrong answers to chapter 10, each reached the way a student would reach it."""

import numpy as np
import sympy
from scipy.optimize import brentq

from hivlib import Parameters, reproduction_numbers

P = Parameters()
R0, delta, kappa, s, u = sympy.symbols("R0 delta kappa s u")


def strengths(k):
    return [
        reproduction_numbers(k).R0,
        k.c * k.lam**2 / (k.a * k.d * k.h),
        k.g * k.lam / (k.alpha * k.beta),
    ]


UNTREATED_R0, K_Z, K_W = strengths(P)
X1, Y1 = 1 / UNTREATED_R0, 1 - 1 / UNTREATED_R0


def spiral_limit(trace, factor=4):
    determinant = delta * (R0 - 1)
    return sympy.solve(sympy.cancel((trace**2 - factor * determinant) / delta), delta)[0]


def tilted_fall():
    L = s**2 + kappa * s * u + u**2
    return sympy.expand(-L.diff(s) * u - L.diff(u) * (-s - u))


def discriminant_without_its_four():
    first, cross, last = sympy.Poly(tilted_fall(), s, u).coeffs()
    return float(max(sympy.solve(cross**2 - first * last, kappa)))


def volterra(value, target):
    return value - target - target * np.log(value / target)


def ceiling(weight, at):
    def height(X, Y):
        return weight * volterra(X, X1) + volterra(Y, Y1)

    return brentq(lambda Y: height(at, Y) - height(1, 0.01), Y1, 100)


def efficacies(*largest_R0):
    return [1 - value / UNTREATED_R0 for value in largest_R0]


CTLS_INVADE = np.roots([1, -K_Z, K_Z]).min()

MISTAKES = {
    ("treated-groups", "second-drug"): lambda: strengths(P.treated(u2=0.4)),
    ("treated-groups", "efficacy-as-factor"): lambda: strengths(P.replace(beta=0.4 * P.beta)),
    ("spiral-or-node", "no-four"): lambda: spiral_limit(-delta * R0, factor=1),
    ("spiral-or-node", "short-trace"): lambda: spiral_limit(-delta),
    ("tilted-energy", "squares-only"): lambda: float(sympy.solve(tilted_fall().coeff(u, 2))[0]),
    ("tilted-energy", "no-four"): discriminant_without_its_four,
    ("level-ceiling", "no-weight"): lambda: ceiling(weight=1, at=X1),
    ("level-ceiling", "above-the-start"): lambda: ceiling(weight=P.a / P.d, at=1),
    ("proved-range", "antibodies-first"): lambda: efficacies(K_W / (K_W - 1), 1 + 1 / K_W),
    ("proved-range", "weaker-condition"): lambda: efficacies(CTLS_INVADE, 1 + 1 / K_W),
    ("antibodies-fade", "mean-cells"): lambda: sympy.solve(1 / s - R0, s)[0],
    ("antibodies-fade", "mean-virus"): lambda: R0 * (1 - 1 / R0),
}
