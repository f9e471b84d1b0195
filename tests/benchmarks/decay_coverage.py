"""How often the 95 % intervals of fit_decay hold the truth, on simulated series.

Run as: python -m tests.benchmarks.decay_coverage [series per design]
The peer is the usual script: curve_fit on log10 v, started at the truth, with censored points
set to half the limit and intervals of 1.96 standard errors on the logarithms of the parameters.
"""

import sys
import time
import warnings

import numpy as np
from scipy.optimize import curve_fit

from hivcourse.data import fit_decay

TRUTH = {"A": 1e5, "delta": 0.49, "B": 2e3, "gamma": 0.039}
DESIGNS = {  # days, noise in log10, detection limit
    "8 visits": ([0, 2, 7, 10, 14, 28, 56, 84], 0.2, 100),
    "16 visits": ([0, 1, 2, 3, 5, 7, 10, 14, 21, 28, 42, 56, 70, 84, 112, 140], 0.15, 100),
}


def curve(t, *logs):
    A, delta, B, gamma = np.exp(logs)
    return np.log10(A * np.exp(-delta * t) + B * np.exp(-gamma * t))


def ours(t, v, censored):
    return list(fit_decay(t, v, censored=censored).intervals.values())


def usual(t, v, censored):
    start = np.log(list(TRUTH.values()))
    logs, covariance = curve_fit(curve, t, np.log10(v / (1 + censored)), start, maxfev=10_000)
    spread = 1.96 * np.sqrt(np.diag(covariance))
    return np.exp([logs - spread, logs + spread]).T


def main(count):
    warnings.simplefilter("ignore")
    truth = np.array(list(TRUTH.values()))
    print(f"{'design':10} {'method':10}", *(f"{name:>6}" for name in TRUTH), " CPU ms")
    for design, (days, noise, limit) in DESIGNS.items():
        t = np.array(days, dtype=float)
        errors = np.random.default_rng(0).normal(0, noise, (count, len(t)))
        loads = 10 ** (curve(t, *np.log(truth)) + errors)
        for name, method in (("fit_decay", ours), ("curve_fit", usual)):
            start = time.process_time()
            ends = np.array([method(t, v.clip(min=limit), v < limit) for v in loads])
            each = 1e3 * (time.process_time() - start) / count
            held = ((ends[..., 0] <= truth) & (truth <= ends[..., 1])).mean(axis=0)
            print(f"{design:10} {name:10}", *(f"{share:6.1%}" for share in held), f"{each:7.0f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
