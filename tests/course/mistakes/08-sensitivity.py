"""Wrong answers to chapter 8, each reached the way a student would reach it."""

from functools import cache
from types import SimpleNamespace

import numpy as np
from scipy.stats import qmc

from hivlib import Objective, Parameters, State, eigenvalues, equilibria, score
from hivlib.model import TABLE_1_RANGES
from hivlib.steady_states import equilibrium_formulas, threshold_formulas

PARAMS = Parameters()
R0 = threshold_formulas(PARAMS).R0
DOSES = np.linspace(0.5, 1, 6)


def draw(ranges, size, seed):
    """The chapter's log-uniform Latin hypercube, whose rows follow the order of `ranges`."""
    rows = qmc.LatinHypercube(d=12, rng=seed).random(size).T
    return {n: low * (high / low) ** row for (n, (low, high)), row in zip(ranges.items(), rows)}


def share_cleared(factor):
    rates = SimpleNamespace(**{**vars(PARAMS), **draw(TABLE_1_RANGES, 4000, seed=1)})
    return np.mean(factor * threshold_formulas(rates).R0 < 1)


def powers_of_speed(speed, oscillation):
    def outputs(params):
        roots = eigenvalues(params, equilibria(params)["E4"])
        return np.array(
            [threshold_formulas(params).R0, roots[0].real, oscillation(roots.imag.max())]
        )

    changed = PARAMS.replace(**{n: speed * v for n, v in vars(PARAMS).items() if n != "N"})
    return np.log2(outputs(changed) / outputs(PARAMS))


@cache
def cohort_scores():
    drawn = draw({n: (v / 1.5, v * 1.5) for n, v in vars(PARAMS).items()}, 300, seed=2)
    cohort = [Parameters(**{n: row[i] for n, row in drawn.items()}) for i in range(100)]
    options = {"t_final": 100, "objective": Objective(x=1, v=-1)}
    return [[score(one, State(), treatment=(u, 0), **options) for one in cohort] for u in DOSES]


def best_doses(*summaries):
    return [DOSES[summary(cohort_scores(), axis=1).argmax()] for summary in summaries]


@cache
def repeated_counts():
    """The chapter's output in 1,000 samples of 100 patients: Latin, and then independent."""
    ranges = {**TABLE_1_RANGES, "q": (0.001, 1.2), "g": (1.3e-5, 1.3e-3), "alpha": (0.012, 1.2)}
    low, high = np.array([*ranges.values()]).T
    rng = np.random.default_rng(0)
    latin = [qmc.LatinHypercube(d=12, rng=rng).random(100) for _ in range(1000)]
    rates = low * (high / low) ** np.array([latin, rng.random((1000, 100, 12))])
    E = equilibrium_formulas(SimpleNamespace(**dict(zip(ranges, np.moveaxis(rates, -1, 0)))))
    return np.log10(np.minimum(E["Ef"].x, np.max([E[n].x for n in ("E1", "E2", "E3")], axis=0)))


def shares(spread):
    spreads = np.array([spread(*TABLE_1_RANGES[n]) for n in ("N", "beta", "lam", "d", "mu")])
    return spreads[:2] / spreads.sum()


MISTAKES = {
    ("efficacy-elasticity", "derivative"): lambda: 1 / (R0 * PARAMS.beta),
    ("efficacy-elasticity", "not-divided"): lambda: PARAMS.beta / (R0 * PARAMS.beta),
    ("efficacy-elasticity", "numerator-only"): lambda: R0 / (R0 - 1),
    ("elasticity-sums", "frequency"): lambda: powers_of_speed(2, lambda omega: omega),
    ("elasticity-sums", "slower"): lambda: powers_of_speed(1 / 2, lambda omega: 2 * np.pi / omega),
    ("share-cleared", "one-drug"): lambda: share_cleared(1 - 0.9),
    ("share-cleared", "efficacy-as-factor"): lambda: share_cleared(0.9 * 0.9),
    ("cohort-dose", "median"): lambda: best_doses(np.median, np.min),
    ("cohort-dose", "luckiest"): lambda: best_doses(np.mean, np.max),
    ("latin-variance", "deviations"): lambda: np.divide(*repeated_counts().mean(2).std(1)),
    ("latin-variance", "within-sample"): lambda: np.divide(*repeated_counts().var((1, 2))),
    ("sobol-reproduction", "not-squared"): lambda: shares(lambda low, high: np.log(high / low)),
    ("sobol-reproduction", "raw-widths"): lambda: shares(lambda low, high: (high - low) ** 2),
}
