"""Simulated trials, for the tests and the benchmarks of fit_population."""

import numpy as np

from hivcourse.data import ViralLoad

TYPICAL = {"A": 1e5, "delta": 0.49, "B": 2e3, "gamma": 0.039}
SPREAD = {"A": 1.0, "delta": 0.25, "B": 1.2, "gamma": 0.4}
CORRELATION = 0.7  # of ln A with ln B
SIGMA = 0.15
VISITS = (0, 2, 7, 10, 14, 21, 28, 56, 84)


def simulate_trial(seed, patients=46, limit=100, visits=VISITS, missed=0.15, sigma=SIGMA):
    """Return each patient's measurements, and an array of their true parameters."""
    rng = np.random.default_rng(seed)
    correlations = np.eye(4)
    correlations[0, 2] = correlations[2, 0] = CORRELATION
    effects = rng.normal(size=(patients, 4)) @ np.linalg.cholesky(correlations).T
    truths = np.array([*TYPICAL.values()]) * np.exp(effects * [*SPREAD.values()])
    trial = {}
    for i, (A, delta, B, gamma) in enumerate(truths):
        t = np.array([day for day in visits if day == 0 or rng.random() > missed], dtype=float)
        v = (A * np.exp(-delta * t) + B * np.exp(-gamma * t)) * 10 ** rng.normal(0, sigma, len(t))
        trial[f"P{i + 1}"] = ViralLoad(t, v.clip(min=limit), v < limit)
    return trial, truths


def sparse_trial(seed):
    """Return 3 patients with nine visits, and 17 with one to three of them."""
    trial, _ = simulate_trial(seed, patients=20, missed=0)
    rng = np.random.default_rng([seed, 1])
    for name, series in list(trial.items())[3:]:
        kept = np.sort(rng.choice(len(VISITS), rng.integers(1, 4), replace=False))
        trial[name] = ViralLoad(series.t[kept], series.v[kept], series.censored[kept])
    return trial


def turning_trial(seed, day=56, rate=0.04, patients=14, limit=20, jitter=0):
    """Return a trial whose loads leave the curve on `day`, and then grow at `rate`.

    By default they triple by day 84. Each visit after day 7 is up to `jitter` days early or late.
    """
    _, truths = simulate_trial(seed, patients)
    rng, trial = np.random.default_rng([seed, 2]), {}
    for i, (A, delta, B, gamma) in enumerate(truths):
        t = VISITS + np.greater(VISITS, 7) * rng.uniform(-jitter, jitter, len(VISITS))
        falling = np.minimum(t, day)
        v = A * np.exp(-delta * falling) + B * np.exp(-gamma * falling)
        v *= np.exp(rate * (t - falling)) * 10 ** rng.normal(0, SIGMA, len(t))
        trial[f"P{i + 1}"] = ViralLoad(t, v.clip(min=limit), v < limit)
    return trial
