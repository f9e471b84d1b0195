import numpy as np
import sympy

lam, d, beta, kappa, delta, p, c, n, tau = sympy.symbols("lam d beta kappa delta p c n tau")


def converted(for_supply, for_meetings):
    return [1e4 * for_supply, 1.5e-8 * for_meetings, 0.42 * for_meetings, 2000]


def years(rates):
    return np.log(100 / 4.57) / np.array(rates) / 365


def window(beta):
    I = np.geomspace(1e-2, 1e4, 10_000)
    T = 1e4 / (0.01 + beta * 2000 / 23 * I)
    m = (beta * T * 2000 / 23 - 1) * (2 - I / (0.1 + I) + 2 * I / (5 + I))
    return np.array([m[I < 5].min(), m[I > 5].max()])


MISTAKES = {
    ("per-microlitre", "wrong-way"): lambda: converted(1000, 1 / 1000),
    ("per-microlitre", "supply-alone"): lambda: converted(1 / 1000, 1),
    ("years-of-therapy", "no-division"): lambda: years([0.001 + 0.004, 0.002 + 0.004]),
    ("years-of-therapy", "waking-alone"): lambda: years([0.001, 0.002]),
    ("cell-to-cell", "virions-alone"): lambda: beta * lam / d * p / c / delta,
    ("cell-to-cell", "for-one-day"): lambda: beta * lam / d * p / c + kappa * lam / d,
    ("moving-window", "in-proportion"): lambda: 1.1 * window(1.5e-8),
    ("moving-window", "threshold"): lambda: [window(1.65e-8)[0], (0.0165 * 2000 / 23 - 1) / 0.5],
    ("unseen-cells", "response-forgotten"): lambda: [1, 1 / 10, 1],
    ("unseen-cells", "wrong-way"): lambda: [1, 10, 10],
    ("surviving-stages", "one-stage"): lambda: (n / tau) / (n / tau + d),
    ("surviving-stages", "fixed-delay"): lambda: sympy.exp(-d * tau),
}
