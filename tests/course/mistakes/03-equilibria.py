"""Wrong answers to chapter 3, each reached the way a student would reach it."""

import operator

import numpy as np
import sympy

from hivlib import Parameters, regime, reproduction_numbers, symbolic
from hivlib.steady_states import equilibrium_formulas, threshold_formulas

R = reproduction_numbers(Parameters())
k = symbolic.params
REPORTS = [
    (4, 3, 2, 0.5, 4),
    (4, 0, 3, 4, 0.75),
    (4, -2, 2, 1.6, 2),
    (4, -8, -2, 2, -1),
    (6, -2, 2, 2, 1),
]


def read_reports(possible, persists=operator.gt):
    def read(R0, R_ctl, R_w, R1, R2):
        rows = {
            "Ef": R0 <= 1,
            "E1": R0 > 1 >= max(R_ctl, R_w),
            "E2": R_ctl > 1 and not persists(R1, 1),
            "E3": R_w > 1 and not persists(R2, 1),
            "E4": persists(min(R1, R2), 1),
        }
        return max(rows, key=rows.get)

    return [read(*report) if possible(report) else "impossible" for report in REPORTS]


def obeys_the_lemma(report):
    return np.isclose(report[2], report[3] * report[4])


def bilinear_with_undepleted_cells():
    x, y, v = k.lam / k.d, k.h / k.c, k.alpha / k.g
    return [x, y, v, (k.beta * x * v / y - k.a) / k.p, (k.a * k.N * y / v - k.mu) / k.q]


def eclipse(death, virions_are_new=False):
    sigma = sympy.Symbol("sigma", positive=True)
    new, rest = sympy.zeros(3), sympy.diag(death + sigma, k.a, k.mu)
    new[0, 2], rest[1, 0] = k.beta * k.lam / k.d, -sigma
    if virions_are_new:
        new[2, 1] = k.a * k.N
    else:
        rest[2, 1] = -k.a * k.N
    return max((new * rest.inv()).eigenvals(), key=lambda root: root.subs(ones(root)))


def ones(expression):
    return dict.fromkeys(expression.free_symbols, 1)


def yields_where_ctl_threshold_is(level):
    others = {rate: value for rate, value in symbolic.values(Parameters()).items() if rate != k.N}
    quadratic = sympy.Poly(threshold_formulas(k).R_ctl.subs(others) - level, k.N)
    return [float(root) for root in quadratic.real_roots()]


def yields_in_regime_e2():
    found = [N for N in range(1, 8000) if regime(Parameters(N=N)) == "E2"]
    return [found[0], found[-1]]


MISTAKES = {
    ("critical-efficacy", "percentage"): lambda: 100 * (1 - 1 / R.R0),
    ("critical-efficacy", "complement"): lambda: 1 / R.R0,
    ("five-reports", "unchecked"): lambda: read_reports(lambda report: True),
    ("five-reports", "negative"): lambda: read_reports(lambda report: min(report) >= 0),
    ("five-reports", "border"): lambda: read_reports(obeys_the_lemma, operator.ge),
    ("bilinear-equilibria", "trilinear"): lambda: equilibrium_formulas(k)["E4"],
    ("bilinear-equilibria", "undepleted"): bilinear_with_undepleted_cells,
    ("eclipse-phase", "no-deaths"): lambda: eclipse(death=0),
    ("eclipse-phase", "virions-as-infections"): lambda: eclipse(k.d, virions_are_new=True),
    ("masked-drug", "percentage"): lambda: 100 * (1 - 1 / R.R1),
    ("masked-drug", "complement"): lambda: 1 / R.R1,
    ("masked-drug", "wrong-threshold"): lambda: 1 - 1 / R.R_w,
    ("ctl-window", "reversed"): lambda: yields_where_ctl_threshold_is(1)[::-1],
    ("ctl-window", "regime"): yields_in_regime_e2,
    ("ctl-window", "positive-x"): lambda: yields_where_ctl_threshold_is(0),
}
