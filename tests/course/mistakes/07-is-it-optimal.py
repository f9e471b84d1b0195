"""Wrong answers to chapter 7, each reached the way a student would reach it."""

from functools import cache

import numpy as np
from scipy.optimize import minimize

from hivlib import Objective, Parameters, Schedule, State, optimal_treatment, score

MU = Parameters().mu
M = 4 * 10**2 / (np.pi**2 * 2)
GOAL = {"t_final": 100, "objective": Objective(x=1, v=-1)}
SWAP, SCORE_AT_SWAP = 0.685, -4051  # as the chapter prints them


def with_worst_factor(theta):
    return [theta, max(abs(1 - theta * (1 + M)), 1 - theta)]


@cache
def best():
    return optimal_treatment(Parameters(), State(), guess=(0.6, 0), progress=False, **GOAL)


def cut_off():
    def treatment(t):
        return min(0.5, np.interp(t, best().t, best().u1)), np.interp(t, best().t, best().u2)

    return score(Parameters(), State(), treatment=treatment, **GOAL)


def changed_on(day):
    def loss(u):
        return -score(Parameters(), State(), treatment=Schedule([0, day], u[:2], u[2:]), **GOAL)

    return -minimize(loss, [0.7, 0.4, 0.03, 0.03], bounds=[(0, 1)] * 4, options={"eps": 1e-5}).fun


MISTAKES = {
    ("midpoint-factor", "euler"): lambda: [1 - MU * 2, 1 / MU],
    ("midpoint-factor", "no-half"): lambda: [(1 - MU * 2) / (1 + MU * 2), 1 / MU],
    ("best-damping", "limit"): lambda: with_worst_factor(2 / (1 + M)),
    ("best-damping", "first-mode"): lambda: with_worst_factor(1 / (1 + M)),
    ("one-change", "ratio-of-scores"): lambda: [40, best().J / changed_on(40)],
    ("capped-efficacy", "cut-off"): cut_off,
    ("capped-efficacy", "no-ceiling"): lambda: best().J,
    ("no-middle-way", "mean-for-exposure"): lambda: SCORE_AT_SWAP + SWAP * 100,
    ("no-middle-way", "sign"): lambda: SCORE_AT_SWAP - SWAP * 100 * 100,
}
