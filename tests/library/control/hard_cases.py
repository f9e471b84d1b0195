"""Problems that are hard for a solver, each with the best J known, which was found without hivlib.

The model of Adams, Banks, Kwon and Tran (2004) is published. The others are made up.
"""

from typing import NamedTuple

import numpy as np

from hivlib import Parameters, State, derivatives
from hivlib.control import Problem
from tests.library.control.catalogue import cart, problem


class Case(NamedTuple):
    problem: Problem
    J: float
    shortfall: float | None = None  # allowed, as a part of J; None if it must be confirmed too

    def is_met_by(self, result):
        near = result.J >= self.J - (self.shortfall or 1e-4) * abs(self.J)
        return near and (result.converged or self.shortfall is not None)


def parking(start, times):
    return problem(cart, lambda t, s, u: -1, start, times, [(-1, 1)], final=[0, 0])


def epidemic(t, s, u):
    susceptible, infectious = s
    infection = (1 - u[0]) * 0.4 * susceptible * infectious
    return [-infection, infection - 0.1 * infectious]


def immunotherapy(t, s, u):
    effectors, tumour, cytokine = s
    return [
        1e-4 * tumour - 0.03 * effectors + 0.13 * effectors * cytokine / (2e7 + cytokine),
        0.2 * tumour * (1 - tumour / 1e9) - effectors * tumour / (1e5 + tumour),
        4 * effectors * tumour / (2e3 + tumour) - 9 * cytokine + 1e8 * u[0],
    ]


def least_drug(days, limit):
    return problem(
        lambda t, s, u: derivatives(Parameters(), s, u),
        lambda t, s, u: -u[0] - u[1],
        State(),
        days,
        [(0, 0.9)] * 2,
        constraints=lambda t, s, u: [limit(State(*s))],
    )


def chemotherapy(t, s, u):
    shrinkage, drug, _ = s
    return [-1e-3 * shrinkage + 8e-3 * np.maximum(drug - 10, 0), u[0] - 0.25 * drug, drug]


def toxicity_and_milestones(t, s, u):
    shrinkage, drug, exposure = s
    due = [np.where(t >= day, level, 0) for day, level in ((20, 5.2), (40, 5.9), (60, 6.6))]
    return [drug - 48, exposure - 2000, *(level - shrinkage for level in due)]


def adams(t, s, u):
    T1, T2, I1, I2, V, E = s
    first, second = (1 - u[0]) * 8e-7 * V * T1, (1 - 0.34 * u[0]) * 1e-4 * V * T2
    infected = I1 + I2
    return [
        1e4 - 0.01 * T1 - first,
        31.98 - 0.01 * T2 - second,
        first - 0.7 * I1 - 1e-5 * E * I1,
        second - 0.7 * I2 - 1e-5 * E * I2,
        (1 - u[1]) * 70 * infected - 13 * V - first - second,
        1
        + 0.3 * infected / (infected + 100) * E
        - 0.25 * infected / (infected + 500) * E
        - 0.1 * E,
    ]


HARD = {
    "least time, moving away fast": Case(parking([1, 2], (0.1, 10)), -2 - 2 * 3**0.5),
    "capped epidemic": Case(
        problem(
            epidemic,
            lambda t, s, u: -u[0],
            [0.999, 0.001],
            100,
            [(0, 0.8)],
            constraints=lambda t, s, u: [s[1] - 0.05],
        ),
        -55.4344434,
    ),
    "least drug under a ceiling": Case(least_drug(40, lambda s: s.v - 100), -13.5342998),
    "no drug needed": Case(least_drug(100, lambda s: 4.5 - s.x), 0),
    "tumour dies": Case(
        problem(immunotherapy, lambda t, s, u: -s[1] - 1e8 * u[0], [1, 1, 1], 360, [(0, 1)]),
        -1.06047792e11,
    ),
    "threshold dose": Case(
        problem(
            chemotherapy,
            lambda t, s, u: 0,
            [4.5, 0, 0],
            80,
            [(0, 100)],
            lambda s: s[0],
            constraints=toxicity_and_milestones,
        ),
        15.9954993,
        shortfall=0.01,
    ),
    "Adams, 400 days": Case(
        problem(
            adams,
            lambda t, s, u: 1e3 * s[5] - 0.1 * s[4] - 2e4 * (u[0] ** 2 + u[1] ** 2),
            [1e6, 3198, 1e-4, 1e-4, 1, 10],
            400,
            [(0, 0.7), (0, 0.3)],
        ),
        4.16636708e10,
        shortfall=0.2,  # it has very many local optima
    ),
}
