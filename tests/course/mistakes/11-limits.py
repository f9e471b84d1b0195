"""Wrong answers to chapter 11, each reached the way a student would reach it."""

import numpy as np
import sympy

from hivlib import Objective, Parameters, Schedule, State, score

K = Parameters()
a, b, r, B, G, u = sympy.symbols("a b r B G u", positive=True)


def best_concentration():
    c = sympy.Symbol("c")
    roots = sympy.solve((B * c - G * c / (1 + c)).diff(c), c)
    return max(roots, key=lambda root: root.subs({B: 1, G: 4}))


def arc_at(level):
    return [level, 1 - a / b + r / (b * level)]


def gains_from_day_0():
    task = {"t_final": 100, "objective": Objective(x=1, v=-1, A1=0, A2=0)}
    pulses = [Schedule([0, length], [1, 0], [0, 0]) for length in (20, 30, 40)]
    return np.diff([score(K, State(), treatment=pulse, **task) for pulse in pulses]) / 10


MISTAKES = {
    ("earliest-recovery", "no-deaths"): lambda: (9 - State().x) / K.lam,
    ("earliest-recovery", "from-zero"): lambda: -np.log(1 - 9 * K.d / K.lam) / K.d,
    ("concentration-cost", "break-even"): lambda: sympy.solve(B / (1 - u) - G, u)[0],
    ("concentration-cost", "concentration"): best_concentration,
    ("squared-harm", "old-adjoint"): lambda: arc_at(sympy.sqrt(B * r / b)),
    ("no-price", "at-once"): gains_from_day_0,
}
