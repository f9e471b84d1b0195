"""Wrong answers to chapter 12, each reached the way a student would reach it."""

import numpy as np
import sympy

from hivlib import Parameters, reproduction_numbers

R0 = reproduction_numbers(Parameters()).R0
m, s, rho, C = sympy.symbols("m s rho C")
FOUNDERS = 1e8 * (3e-5 / 0.1) ** np.array([2, 3])


def trough(pill, interval):
    return pill / (2**interval - 1)


def winners(cost, least):
    def winner(C):
        mutant = (1 - cost) * R0 / (1 + C / 3)
        numbers = {"wild type": R0 / (1 + C), "mutant": mutant, "neither": least}
        return max(numbers, key=numbers.get)

    return [winner(C) for C in (0.5, 1, 2)]


def halvings(F):
    return np.log2((0.9 * R0 - 1) * (0.9 * F - 1) / 0.1)


def mutants_per_wild_type():
    ratio, odds = (1 - s) * (1 + C) / (1 + C / rho), sympy.Symbol("odds")
    return sympy.solve(m + ratio * odds - (1 - m) * odds, odds)[0]


MISTAKES = {
    ("split-pill", "peak"): lambda: trough(4, 0.5) + 4,
    ("split-pill", "whole-pill"): lambda: trough(8, 0.5),
    ("split-pill", "once-a-day"): lambda: trough(4, 1),
    ("who-wins", "fitter"): lambda: winners(cost=0.3, least=0),
    ("who-wins", "no-cost"): lambda: winners(cost=0, least=1),
    ("window-crossing", "same-resistance"): lambda: [halvings(10) / n for n in (1, 2)],
    ("window-crossing", "slow-decay"): lambda: [halvings(10**n) for n in (1, 2)],
    ("share-below-window", "untreated"): lambda: m / s,
    ("share-below-window", "odds"): mutants_per_wild_type,
    ("fortnights", "from-first-pill"): lambda: 60 + np.array([213, 125]),
    ("third-drug", "every-line"): lambda: 1 - np.exp(-FOUNDERS),
    ("third-drug", "extinction"): lambda: 1 - np.exp(-FOUNDERS / 1.5),
}
