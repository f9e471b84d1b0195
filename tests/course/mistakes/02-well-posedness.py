"""Wrong answers to chapter 2, each reached the way a student would reach it."""

import numpy as np
import sympy
from scipy.integrate import quad

from hivlib import Parameters, State, derivatives, simulate

PARAMS = Parameters()
STATE = np.array([5, 2, 1000, 2, 50])
SLOPES = np.array(derivatives(PARAMS, STATE))
lam, d, beta, M, x, y, v, z, p, rho = sympy.symbols("lam d beta M x y v z p rho", positive=True)
NEW_LOSSES = [sympy.Integer(10), beta * x * v, p * z, rho * y]


def verdicts(looks_safe):
    return ["yes" if looks_safe(loss) else "no" for loss in NEW_LOSSES]


def antibody_slope(logarithm, first_day):
    run = simulate(PARAMS.replace(q=0), State(), times=[first_day, 1000])
    return logarithm(run.w[1] / run.w[0]) / (1000 - first_day)


def gains_and_losses(k, state):
    x, y, v, z, w = state
    losses = np.array([k.d + k.beta * v, k.a + k.p * z, k.mu + k.q * w, k.h, k.alpha])
    return derivatives(k, state) + losses * state, losses


def euler_step(params, state, step):
    return state + step * np.array(derivatives(params, state))


def step_with_whole_loss(params, state, step):
    gains, losses = gains_and_losses(params, state)
    return (state + step * gains) / (1 + step * losses * state)


MISTAKES = {
    ("safe-terms", "any-minus"): lambda: verdicts(lambda loss: not loss.is_positive),
    ("safe-terms", "any-population"): lambda: verdicts(
        lambda loss: loss.subs({y: 0, v: 0, z: 0}) == 0
    ),
    ("blow-up", "no-death"): lambda: quad(lambda z: 1 / (0.15 * z**2), 2, np.inf)[0],
    ("blow-up", "base-ten"): lambda: np.log10(0.3 / (0.3 - 0.2)) / 0.2,
    ("healthy-floor", "no-infection"): lambda: sympy.solve(lam - d * x, x)[0],
    ("healthy-floor", "no-death"): lambda: sympy.solve(lam - beta * M * x, x)[0],
    ("useless-antibodies", "base-ten"): lambda: antibody_slope(np.log10, 800),
    ("useless-antibodies", "whole-run"): lambda: antibody_slope(np.log, 0),
    ("longest-step", "no-gain"): lambda: 1 / gains_and_losses(PARAMS, STATE)[1].max(),
    ("longest-step", "last-to-fail"): lambda: (STATE / -SLOPES).max(),
    ("positive-scheme", "euler"): lambda: euler_step,
    ("positive-scheme", "clipped"): lambda: lambda *given: np.maximum(euler_step(*given), 0),
    ("positive-scheme", "whole-loss"): lambda: step_with_whole_loss,
}
