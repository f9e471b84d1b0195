"""Wrong answers to chapter 9, each reached the way a student would reach it."""

import numpy as np
import sympy

from hivcourse.data import ViralLoad, fit_population
from hivlib import Parameters, Schedule, equilibria, simulate

t, delta, kappa, u2 = sympy.symbols("t delta kappa u2", positive=True)


def virus(production, start):
    """Solve v' = production exp(-delta t) - kappa v with an integrating factor."""
    made = production * (sympy.exp((kappa - delta) * t) - 1) / (kappa - delta)
    return sympy.exp(-kappa * t) * (start + made)


def late_slopes(log):
    strong = Parameters(N=4000, c=0.1)
    runs = [
        simulate(strong, equilibria(strong)["E2"], times=[56, 70], treatment=plan)
        for plan in ((0.8, 0), Schedule([0, 42], u1=[0.8, 1]))
    ]
    return np.array([np.diff(log(run.v))[0] / 14 for run in runs])


def information(base=10):
    days = np.array([0, 2, 7, 10, 14, 28])
    fast, slow = 1e5 * np.exp(-0.49 * days), 2e3 * np.exp(-0.039 * days)
    rows = np.array([fast, -0.49 * days * fast, slow, -0.039 * days * slow])
    rows = rows / (fast + slow) / np.log(base)
    return rows @ rows.T / 0.15**2


def unchanged(*scalings):
    def quantities(lam=1, N=1, c=1, p=1, z=1):
        return np.array([N, lam * N, p, p * z, c * lam**2, c * lam])

    kept = np.all([quantities(**scaling) == 1 for scaling in scalings], axis=0)
    return ["yes" if same else "no" for same in kept]


def chosen_with_censoring_ignored():
    """Draw the chapter's trial, and fit the chosen patients with each limit taken as a load."""
    rng, chosen = np.random.default_rng(2), {}
    schedule = np.array([0, 2, 7, 10, 14, 21, 28, 56, 84])
    for name in range(24):
        A, fast, B, slow = [1e5, 0.49, 2e3, 0.039] * np.exp(rng.normal(0, [0.7, 0.25, 0.7, 0.4]))
        days = schedule[(schedule == 0) | (rng.random(9) < 0.75)]
        loads = A * np.exp(-fast * days) + B * np.exp(-slow * days)
        loads *= 10 ** rng.normal(0, 0.15, len(days))
        if loads.min() < 100:
            chosen[name] = ViralLoad(days, loads.clip(min=100), np.zeros(len(days), dtype=bool))
    return [len(chosen), fit_population(chosen, progress=False).gamma]


def shrunk(weight):
    return 1.2**weight * 0.49 ** (1 - weight)


ERRORS = np.array([0.1, 0.5])
WEIGHTS = 0.25**2 / (0.25**2 + ERRORS**2)
CELLS, CTLS = {"lam": 2, "N": 1 / 2, "c": 1 / 4}, {"z": 2, "p": 1 / 2}
RATE = np.log(100_000 / 4_000) / 7

MISTAKES = {
    ("shrinkage", "weights-exchanged"): lambda: shrunk(1 - WEIGHTS),
    ("shrinkage", "no-squares"): lambda: shrunk(0.25 / (0.25 + ERRORS)),
    ("shrinkage", "no-logarithms"): lambda: 1.2 * WEIGHTS + 0.49 * (1 - WEIGHTS),
    ("chosen-patients", "censoring-ignored"): chosen_with_censoring_ignored,
    ("two-visits", "base-ten"): lambda: np.log(2) / (np.log10(100_000 / 4_000) / 7),
    ("two-visits", "lifetime"): lambda: 1 / RATE,
    ("two-visits", "rate"): lambda: RATE,
    ("both-drugs-decay", "scaled-everything"): lambda: (1 - u2) * virus(kappa, 1),
    ("both-drugs-decay", "no-initial-virus"): lambda: virus((1 - u2) * kappa, 0),
    ("intensification", "base-ten"): lambda: -late_slopes(np.log10),
    ("intensification", "sign"): lambda: late_slopes(np.log),
    ("suppression-day", "fast-phase-only"): lambda: (
        lambda A, delta, B, gamma, limit: np.log(A / limit) / delta
    ),
    ("suppression-day", "slow-phase-only"): lambda: (
        lambda A, delta, B, gamma, limit: np.log(B / limit) / gamma
    ),
    ("visit-design", "variances"): lambda: np.diag(np.linalg.inv(information()))[1::2],
    ("visit-design", "others-known"): lambda: np.diag(information())[1::2] ** -0.5,
    ("visit-design", "natural-logarithm"): lambda: (
        np.diag(np.linalg.inv(information(np.e)))[1::2] ** 0.5
    ),
    ("what-survives-scaling", "first-scaling-only"): lambda: unchanged(CELLS),
    ("what-survives-scaling", "c-divided-once"): lambda: unchanged(CELLS | {"c": 1 / 2}, CTLS),
}
