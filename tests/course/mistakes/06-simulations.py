"""Wrong answers to chapter 6, each reached the way a student would reach it."""

from functools import cache

import numpy as np
import sympy

from hivlib import (
    Objective,
    Parameters,
    State,
    derivatives,
    optimal_treatment,
    reproduction_numbers,
    score,
    symbolic,
)

R0 = reproduction_numbers(Parameters()).R0
U1, U2 = 0.4865, 0.0257
VIRAL = Objective(x=1, v=-1)
a, b, A, t, tf = sympy.symbols("a b A t tf", positive=True)


@cache
def best():
    return optimal_treatment(Parameters(), State(), t_final=100, objective=VIRAL)


def scalar_dose(rate, zero_at):
    M = sympy.Function("M")
    return b / A * sympy.dsolve(M(t).diff(t) - rate(M(t)), ics={M(zero_at): 0}).rhs


def hamiltonian(reward_sign, adjoint_sign, drugs=1):
    run = best()
    doses = run.u1, run.u2
    reward = run.x - run.v - drugs * (VIRAL.A1 * run.u1**2 + VIRAL.A2 * run.u2**2) / 2
    priced = (run.adjoints * derivatives(Parameters(), run.states, doses)).sum(axis=0)
    return np.interp(50, run.t, reward_sign * reward + adjoint_sign * priced)


@cache
def scores(gap):
    run = best()

    def with_gap(start):
        def treatment(day):
            taken = not start <= day < start + gap
            return [taken * np.interp(day, run.t, dose) for dose in (run.u1, run.u2)]

        return score(Parameters(), State(), t_final=100, treatment=treatment, objective=VIRAL)

    return np.array([with_gap(start) for start in (5, 45, 90)])


def cost_ratio(treated):
    k, s, (u1, u2) = symbolic.params, symbolic.state, symbolic.treatment
    l1, l2, l3 = sympy.symbols("lambda1:4")
    rates = symbolic.equations(treated=treated).subs(s.w, 0)
    priced = l1 * rates[0] + l2 * rates[1] + l3 * rates[2]
    (level,) = sympy.solve([rates[2], priced.diff(s.v)], [s.y, l3], dict=True)
    A1, A2 = (l2 - l1) * k.beta * s.x * s.v / u1, l3 * k.a * k.N * s.y / u2
    return sympy.cancel((A2 / A1).subs(level))


def last_slope(slope_of_lambda1):
    k, s = symbolic.params, symbolic.state
    return (0 - slope_of_lambda1) * k.beta * s.x * s.v / sympy.Symbol("A1")


MISTAKES = {
    ("suppressed-or-cleared", "added"): lambda: (1 - U1 - U2) * R0,
    ("suppressed-or-cleared", "one-drug"): lambda: (1 - U1) * R0,
    ("suppressed-or-cleared", "complement"): lambda: U1 * U2 * R0,
    ("one-pass-scalar", "optimal"): lambda: scalar_dose(lambda M: a * M - 1, tf),
    ("one-pass-scalar", "adjoint-sign"): lambda: scalar_dose(lambda M: a * M - 1, 0),
    ("constant-hamiltonian", "adjoint-sign"): lambda: hamiltonian(1, -1),
    ("constant-hamiltonian", "reward-for-cost"): lambda: hamiltonian(1, 1),
    ("constant-hamiltonian", "free-drugs"): lambda: hamiltonian(-1, 1, drugs=0),
    ("missed-doses", "scores"): lambda: scores(5),
    ("missed-doses", "reversed"): lambda: scores(5) - best().J,
    ("missed-doses", "never-resumed"): lambda: best().J - scores(100),
    ("sharing-the-work", "untreated"): lambda: cost_ratio(treated=False),
    ("sharing-the-work", "upside-down"): lambda: 1 / cost_ratio(treated=True),
    ("last-hours", "adjoint-sign"): lambda: last_slope(+1),
}
