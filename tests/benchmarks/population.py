"""fit_population beside R's nlme, and how often its intervals hold the truth.

Run as: python -m tests.benchmarks.population [trials per design]
nlme knows nothing of censoring, so the trials that it is given have none. It starts from the truth.
The peer for coverage is the two-stage method: fit each patient alone, then take Student's interval
for the mean of the logarithms.
"""

import shutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
from scipy import stats

from hivcourse.data import fit_decay, fit_population, to_frame
from tests.course.data.trials import SIGMA, SPREAD, TYPICAL, simulate_trial, sparse_trial

DESIGNS = {
    "46 patients, limit 100": lambda seed: simulate_trial(seed)[0],
    "20 patients, limit 400": lambda seed: simulate_trial(seed, patients=20, limit=400)[0],
    "3 patients of nine visits, 17 of one to three": sparse_trial,
}


def ours(trial):
    """Return the numbers that nlme.R prints."""
    start = time.process_time()
    fit = fit_population(trial, progress=False)
    seconds = time.process_time() - start
    ends = np.log([*fit.intervals.values()])
    errors = np.ptp(ends, axis=1) / (2 * stats.t.ppf(0.975, len(trial) - 1))
    return np.array([*ends.mean(axis=1), *errors, *fit.spread.values(), fit.sigma, seconds])


def nlme(trial):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "trial.csv")
        to_frame(trial).to_csv(path)
        command = ["Rscript", Path(__file__).with_name("nlme.R"), path, *map(str, TYPICAL.values())]
        run = subprocess.run(command, capture_output=True, text=True)
    return np.array(run.stdout.split() or [np.nan] * 14, dtype=float)


def beside_nlme(count=10):
    trials = [simulate_trial(seed, limit=0)[0] for seed in range(count)]
    found = np.array([[ours(trial), nlme(trial)] for trial in trials])
    fitted = np.isfinite(found[:, 1, 0])
    print(f"46 patients, no censoring: means over the {fitted.sum()} of {count} that nlme fitted")
    if not fitted.any():
        sys.exit("nlme fitted nothing. Is the R package installed?")
    found = found[fitted]
    found[..., :4] = np.exp(found[..., :4])
    names = [*TYPICAL, *(f"{kind} ln {name}" for kind in ("s.e.", "spread") for name in TYPICAL)]
    truths = [*TYPICAL.values(), *[np.nan] * 4, *SPREAD.values(), SIGMA, np.nan]
    print(f"{'':18}{'truth':>10}{'hivlib':>10}{'nlme':>10}{'largest gap':>13}")
    for name, truth, (own, peer) in zip([*names, "sigma", "CPU seconds"], truths, found.T):
        gap = np.max(abs(own / peer - 1))
        print(f"{name:18}{truth:10.3g}{own.mean():10.3g}{peer.mean():10.3g}{gap:13.1%}")


def two_stage(trial):
    enough = [s for s in trial.values() if np.sum(~s.censored) > len(TYPICAL)]
    fits = [fit_decay(s.t, s.v, censored=s.censored, confidence=None) for s in enough]
    logs = np.log([[f.A, f.delta, f.B, f.gamma] for f in fits if f.gamma > 0])
    return np.transpose(stats.t.interval(0.95, len(logs) - 1, logs.mean(axis=0), stats.sem(logs)))


def report(method, intervals):
    ends, truth = np.array(intervals), np.log([*TYPICAL.values()])
    held = ((ends[..., 0] <= truth) & (truth <= ends[..., 1])).mean(axis=0)
    closed = np.isfinite(ends).all(axis=(1, 2))
    bias = np.expm1(ends[closed].mean(axis=(0, 2)) - truth)
    cells = (f"{n} {h:4.0%} ({b:+4.0%})" for n, h, b in zip(TYPICAL, held, bias))
    print(f"  {method:10}", *cells, sep="  ", flush=True)


def coverage(count):
    print(f"\nOf {count} trials, the share whose 95 % interval holds the truth (and the mean bias)")
    for design, simulate in DESIGNS.items():
        trials = [simulate(seed) for seed in range(count)]
        censored = np.concatenate([s.censored for trial in trials for s in trial.values()])
        print(f"{design}, {censored.mean():.0%} censored")
        fits = [fit_population(trial, progress=False) for trial in trials]
        report("together", [np.log([*fit.intervals.values()]) for fit in fits])
        if simulate is not sparse_trial:  # whose patients can hardly be fitted alone
            report("each alone", [two_stage(trial) for trial in trials])
        openings = (" ".join(text.split()[:5]) for fit in fits for text in fit.warnings)
        print(f"  {sum(bool(fit.warnings) for fit in fits)} warned:", dict(Counter(openings)))


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if shutil.which("Rscript"):
        beside_nlme()
    else:
        print("Not compared with nlme: install R and nlme (Debian's r-cran-nlme).")
    coverage(int(sys.argv[1]) if sys.argv[1:] else 20)
