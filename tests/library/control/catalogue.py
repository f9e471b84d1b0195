"""A wide set of problems with bounds alone. `RECORDED` has a J to reach for each."""

import json
from pathlib import Path

import numpy as np

from hivlib import Objective, Parameters, State, optimal_treatment
from hivlib.control import Problem, solve
from hivlib.model import TABLE_1_RANGES

RECORDED = json.loads((Path(__file__).parents[2] / "reference/optima.json").read_text())
FREE = [(None, None)]


def problem(dynamics, reward, initial, t_final, bounds, terminal_reward=None, **constraints):
    return Problem(
        dynamics=dynamics,
        reward=reward,
        terminal_reward=terminal_reward,
        initial=initial,
        t_span=(0, t_final),
        bounds=bounds,
        **constraints,
    )


def cart(t, s, u):
    return [s[1], u[0]]


def van_der_pol(t, s, u):
    return [s[1], (1 - s[0] ** 2) * s[1] - s[0] + u[0]]


def sir(t, s, u):
    infection = 0.5 * (1 - u[0]) * s[0] * s[1]
    return [-infection, infection - 0.25 * s[1]]


def catalyst(t, s, u):
    flow = u[0] * (10 * s[1] - s[0])
    return [flow, -flow - (1 - u[0]) * s[1]]


def stirred_tank(t, s, u):
    reaction = (s[1] + 0.5) * np.exp(25 * s[0] / (s[0] + 2))
    return [-(2 + u[0]) * (s[0] + 0.25) + reaction, 0.5 - s[1] - reaction]


GENERAL = {
    "sis": problem(
        lambda t, s, u: [(0.05 * (100 - s[0]) - 0.51 - u[0]) * s[0]],
        lambda t, s, u: -s[0] - u[0] ** 2,
        [10],
        1,
        [(0, 100)],
    ),
    "fishing, singular": problem(
        lambda t, s, u: [s[0] * (1 - s[1] - 0.4 * u[0]), s[1] * (s[0] - 1 - 0.2 * u[0])],
        lambda t, s, u: -np.sum((s - 1) ** 2),
        [0.5, 0.7],
        12,
        [(0, 1)],
    ),
    "fuller, chattering": problem(cart, lambda t, s, u: -(s[0] ** 2), [1, 0], 4, [(-1, 1)]),
    "cart, singular": problem(cart, lambda t, s, u: -(s @ s), [0, 1], 5, [(-1, 1)]),
    "van der pol": problem(
        van_der_pol, lambda t, s, u: -(s @ s) - u[0] ** 2, [1, 0], 10, [(-0.75, 1)]
    ),
    "van der pol, singular": problem(van_der_pol, lambda t, s, u: -(s @ s), [0, 1], 4, [(-1, 1)]),
    "catalyst, singular": problem(
        catalyst, lambda t, s, u: 0, [1, 0], 1, [(0, 1)], lambda s: 1 - s[0] - s[1]
    ),
    "stirred tank, two optima": problem(
        stirred_tank, lambda t, s, u: -(s @ s) - 0.1 * u[0] ** 2, [0.09, 0.09], 0.78, [(0, 5)]
    ),
    "rayleigh": problem(
        lambda t, s, u: [s[1], -s[0] + s[1] * (1.4 - 0.14 * s[1] ** 2) + 4 * u[0]],
        lambda t, s, u: -(s[0] ** 2) - u[0] ** 2,
        [-5, -5],
        2.5,
        FREE,
    ),
    "hypersensitive": problem(
        lambda t, s, u: [u[0] - s[0] ** 3],
        lambda t, s, u: -(s[0] ** 2) - u[0] ** 2,
        [1.5],
        50,
        FREE,
        lambda s: -10 * (s[0] - 1) ** 2,
    ),
    "unstable": problem(
        lambda t, s, u: s + u, lambda t, s, u: -(s[0] ** 2) - u[0] ** 2, [1], 8, FREE
    ),
    "stiff": problem(
        lambda t, s, u: [1000 * (u[0] - s[0]), s[0] - s[1]],
        lambda t, s, u: -((s[1] - 1) ** 2) - 0.1 * u[0] ** 2,
        [0, 0],
        5,
        FREE,
    ),
    "epidemic": problem(
        sir, lambda t, s, u: -s[1] - 0.1 * u[0] ** 2, [0.99, 0.01], 100, [(0, 0.9)]
    ),
    "epidemic, linear cost": problem(
        sir, lambda t, s, u: -s[1] - 0.05 * u[0], [0.99, 0.01], 100, [(0, 0.4)]
    ),
    "harvest, singular": problem(
        lambda t, s, u: s * (1 - s - u), lambda t, s, u: u[0] * s[0], [0.2], 10, [(0, 1)]
    ),
    "seasonal harvest, singular": problem(
        lambda t, s, u: s * (1 + 0.5 * np.sin(t) - s - u),
        lambda t, s, u: np.exp(-0.05 * t) * u[0] * (s[0] - 0.1),
        [1],
        20,
        [(0, 2)],
    ),
    "spring, bang-bang": problem(
        lambda t, s, u: [s[1], u[0] - s[0]], lambda t, s, u: 0, [0, 0], 20, [(-1, 1)], sum
    ),
    "pendulum": problem(
        lambda t, s, u: [s[1], u[0] - np.sin(s[0])],
        lambda t, s, u: -0.1 * u[0] ** 2 - np.cos(s[0]),
        [0.1, 0],
        8,
        [(-0.8, 0.8)],
    ),
    "tumour": problem(
        lambda t, s, u: [-0.3 * s[0] * np.log(s[0]) - 0.45 * u[0] * s[0]],
        lambda t, s, u: -3 * s[0] ** 2 - u[0] ** 2,
        [0.975],
        20,
        [(0, None)],
    ),
    "saving": problem(
        lambda t, s, u: [u[0] * np.sqrt(s[0]) - 0.1 * s[0]],
        lambda t, s, u: np.exp(-0.05 * t) * np.log((1 - u[0]) * np.sqrt(s[0])),
        [1],
        40,
        [(0, 0.99)],
    ),
    "holiday": problem(
        lambda t, s, u: [s[0] - u[0] * (t > 0.4)],
        lambda t, s, u: -(s[0] ** 2) - u[0] ** 2,
        [1],
        1,
        FREE,
    ),
    "ten tanks": problem(
        lambda t, s, u: np.append(u[0], s[:-1]) - s,
        lambda t, s, u: -((s[-1] - 1) ** 2) - 0.01 * u[0] ** 2,
        [0] * 10,
        25,
        [(0, 3)],
    ),
}


def patient(t_final=100, initial=None, params=None, **goal):
    objective = Objective(**(goal or {"x": 1, "v": -1}))
    return Parameters(**params or {}), initial or State(), t_final, objective


TREATMENTS = {
    "one day": patient(1),
    "a month": patient(30),
    "a year": patient(365),
    "1000 days": patient(1000),
    "cheap drugs": patient(x=1, v=-1, A1=0.25, A2=2.5),
    "dear drugs": patient(x=1, v=-1, A1=25000, A2=250000),
    "equal costs": patient(x=1, v=-1, A2=250),
    "infected cells": patient(y=-100),
    "immunity and virus": patient(x=1, v=-0.685, z=1, w=1),
    "immunity, 200 days": patient(200, x=1, v=-0.5, z=1, w=1),
    "CTLs": patient(z=100),
    "no immunity": patient(initial=State(z=0, w=0)),
    "no virus yet": patient(initial=State(v=0)),
    "no infected cell yet": patient(30, State(y=0)),
    "no healthy cell yet": patient(50, State(x=0)),
    "an exposure": patient(365, State(10, 0, 1, 0, 0)),
    "an exposure, 100 days": patient(100, State(10, 0, 1, 2, 1)),
    "a trace": patient(initial=State(10, 1e-9, 1e-9, 1, 1)),
    "chronic": patient(initial=State(7.7, 1.2, 120, 1, 110)),
    "R0 below one": patient(params={"N": 500}),
    "R0 = 21": patient(initial=State(x=100), params={"lam": 10}),
    "R0 = 125": patient(params={"beta": 0.015}),
    "R0 = 1000": patient(params={"beta": 0.12}),
    "R0 = 4167": patient(params={"beta": 0.5}),
    "strong CTLs": patient(50, params={"lam": 5, "beta": 0.001, "N": 300, "p": 0.1, "c": 0.5}),
    "1000 cells": patient(
        60, State(1000, 0.001, 0.1, 1, 1), {"lam": 10, "d": 0.01, "p": 1, "N": 50, "c": 0.0051}
    ),
}


def draws(count, seed=0):
    """Return patients whose rates are log-uniform in the ranges of the paper's Table 1."""
    low, high = np.log(list(TABLE_1_RANGES.values())).T
    rates = np.exp(np.random.default_rng(seed).uniform(low, high, (count, len(low))))
    return {
        f"draw {i}": patient(params=dict(zip(TABLE_1_RANGES, row))) for i, row in enumerate(rates)
    }


def best(case, **options):
    if isinstance(case, Problem):
        return solve(case, progress=False, **options)
    params, initial, t_final, goal = case
    return optimal_treatment(
        params, initial, t_final=t_final, objective=goal, progress=False, **options
    )
