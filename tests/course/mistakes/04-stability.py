"""Wrong answers to chapter 4, each reached the way a student would reach it."""

import numpy as np
import sympy
from scipy.optimize import brentq

from hivlib import Parameters, eigenvalues, equilibria, hurwitz_determinants, regime

P = Parameters()
WILD = Parameters(lam=10, d=10, beta=20, a=0.1, p=1, N=1, mu=0.5, q=1, c=1, h=10, g=10, alpha=2)
r, a, mu, R0, b5 = sympy.symbols("r a mu R0 b5")


def spectrum(params):
    return eigenvalues(params, equilibria(params)["E4"])


def days(turn=2 * np.pi, lasting=0):
    values = spectrum(P)
    return [turn / values.imag.max(), np.log(100) / -values[lasting].real]


def branches():
    """Name A to D, by their order from the top at c = 0.03."""
    found = equilibria(P)
    from_top = sorted(found, key=lambda name: -found[name].y)
    return [from_top[place] for place in (0, 3, 1, 2)]


def swap_responses(names):
    return [{"E2": "E3", "E3": "E2"}.get(name, name) for name in names]


def onset(first=lambda b1, b2: b1, second=lambda b2: 2 * np.pi / np.sqrt(b2)):
    _, b1, b2, _ = np.poly([0, -0.5, -0.2])
    return [first(b1, b2), second(b2)]


def r0_from(root):
    return sympy.solve((root + a) * (root + mu) - a * mu * R0, R0)[0]


def last_coefficient_where_zero(condition):
    return float(max(sympy.solve(condition(5, 10, 10, 5, b5), b5)))


def printed_inequality(A, B, C, D, E):
    return A * B * C * D - A * B**2 * E - A**2 * D**2


def hopf_with_frequency():
    g = brentq(lambda g: spectrum(WILD.replace(g=g))[0].real, 10, 20)
    return [g, spectrum(WILD.replace(g=g))[0].imag]


def decay_coefficient(virions_count):
    N = P.d * P.mu / (P.lam * P.beta)
    load = P.mu / (P.a * N) + (1 / N if virions_count else 0)
    return P.beta**2 * P.lam / P.d**2 / load


def search(*cases):
    def unstable(bilinear_rows):
        d, B, a, Z, mu, W, h, alpha = 10 ** np.random.default_rng(0).uniform(-2, 2, (8, 3000))
        o = 0 * d
        matrix = np.array(
            [
                [-d - B, o, -B, o, o],
                [a + Z, -a - Z, a + Z, -Z, o],
                [o, mu + W, -mu - W, o, -W],
                [h, h, o, o, o],
                [alpha, o, alpha, o, o],
            ]
        )
        matrix[bilinear_rows, 0] = 0
        return np.linalg.eigvals(matrix.transpose(2, 0, 1)).real.max() > 1e-8

    return [unstable(rows) for rows in cases]


MISTAKES = {
    ("reading-eigenvalues", "no-two-pi"): lambda: days(turn=1),
    ("reading-eigenvalues", "complex-pair"): lambda: days(lasting=1),
    ("reading-eigenvalues", "fastest"): lambda: days(lasting=-1),
    ("reading-branches", "thick-branch"): lambda: [*branches(), regime(P.replace(c=0.02))],
    ("reading-branches", "names-swapped"): lambda: swap_responses([*branches(), "E2"]),
    ("reading-branches", "stays"): lambda: [*branches(), branches()[0]],
    ("maturing-ctls", "frequency"): lambda: onset(second=np.sqrt),
    ("maturing-ctls", "no-root"): lambda: onset(second=lambda b2: 2 * np.pi / b2),
    ("maturing-ctls", "constant-term"): lambda: onset(first=lambda b1, b2: b1 * b2),
    ("growth-rate", "one-stage"): lambda: sympy.limit(r0_from(r), mu, sympy.oo),
    ("growth-rate", "sign"): lambda: r0_from(-r),
    ("five-stage-feedback", "constant-term"): lambda: last_coefficient_where_zero(
        lambda *b: hurwitz_determinants([1, *b])[3]
    ),
    ("five-stage-feedback", "printed-test"): lambda: (
        last_coefficient_where_zero(printed_inequality) - 1
    ),
    ("hopf-point", "frequency"): hopf_with_frequency,
    ("hopf-point", "stale-period"): lambda: [
        hopf_with_frequency()[0],
        2 * np.pi / spectrum(WILD)[0].imag,
    ],
    ("slow-clearance", "reciprocal"): lambda: decay_coefficient(virions_count=True),
    ("slow-clearance", "cells-only"): lambda: 1 / decay_coefficient(virions_count=False),
    ("which-term", "rows-swapped"): lambda: search([3], [4], [3, 4]),
    ("which-term", "unchanged"): lambda: search([], [], []),
}
