"""A patient, an objective and limits, put to the general solver as one problem."""

import math
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import trapezoid

from hivlib._checks import Array
from hivlib._numerics import Problem
from hivlib._solving.coordinates import INFECTION, Coordinates
from hivlib._solving.integrator import integrate
from hivlib._solving.pieces import split_at_jumps
from hivlib.model import Parameters, State, derivatives
from hivlib.treatments import RESOLUTION

_KNEE = 1e-3  # of a level: a population is compared with it by logarithms down to here


class _Level(NamedTuple):
    """A ceiling (sign 1) or a floor (sign -1) on one population."""

    name: str
    row: int
    level: float
    sign: int

    def excess(self, populations: Any) -> Any:
        """Return the logarithm of the factor by which it is broken; arcsinh is safe at zero."""
        ratio = populations[self.row] / self.level
        return self.sign * (np.arcsinh(ratio / _KNEE) - math.asinh(1 / _KNEE))


def _levels(limits: Any, ceilings: str, floors: str) -> list[_Level]:
    return [
        _Level(f"{kind}={{{name!r}: {level:g}}}", State._fields.index(name), level, sign)
        for kind, sign in ((ceilings, 1), (floors, -1))
        for name, level in getattr(limits, kind).items()
        if level > 0  # a floor of zero always holds
    ]


class TreatmentProblem:
    """The five populations are its states, with one more for the part used of each budget."""

    def __init__(
        self, params: Parameters, initial: State, t_final: float, goal: Any, limits: Any, run: Any
    ) -> None:
        self.params, self.initial, self.goal, self.limits = params, initial, goal, limits
        self.run = run  # the class OptimalRun
        self.budgets = {drug: days for drug, days in enumerate(limits.budget) if days}
        daily = self.daily = _levels(limits, "at_most", "at_least")
        final = self.final = _levels(limits, "final_at_most", "final_at_least")
        names = [level.name for level in daily + final]
        names += [f"the budget of {days:g} days for u{i + 1}" for i, days in self.budgets.items()]
        most = [0 if days == 0 else top for top, days in zip(limits.efficacy, limits.budget)]

        def spending(u: Any) -> list[Any]:
            return [u[drug] / days for drug, days in self.budgets.items()]

        def at_the_end(s: Any) -> list[Any]:
            return [level.excess(s) for level in final] + [used - 1 for used in s[5:]]

        natural = self.natural = Problem(
            dynamics=lambda t, s, u: [*derivatives(params, s[:5], u), *spending(u)],
            reward=lambda t, s, u: goal.reward(s, u),
            initial=[*initial, *[0] * len(self.budgets)],
            t_span=(0, t_final),
            bounds=[(0, top) for top in most],
            constraints=lambda t, s, u: [level.excess(s) for level in daily],
            final_constraints=at_the_end,
        )
        chart = self.coordinates = Coordinates(params, initial, t_final)
        self.recast = replace(
            natural,
            dynamics=lambda t, s, u: [*chart.rates(s, u), *spending(u)],
            reward=lambda t, s, u: goal.reward(chart.populations(s), u),
            initial=[*chart.initial, *natural.initial[5:]],
            constraints=lambda t, s, u: [level.excess(chart.populations(s)) for level in daily],
            final_constraints=lambda s: at_the_end(chart.populations(s)),
        )
        exposed = initial.y == 0 < initial.v and most[0] == 1
        box = chart.box(len(natural.initial))
        self.hints = {"box": box, "names": names, "cleared": INFECTION if exposed else None}

    @staticmethod
    def as_guess(guess: Any) -> Any:
        """Give an earlier run the `controls` that the solver looks for."""
        if all(hasattr(guess, name) for name in ("t", "u1", "u2")):
            return SimpleNamespace(**vars(guess), controls=np.array([guess.u1, guess.u2]))
        return guess

    def check(self, trajectory: Any, **verdict: Any) -> tuple[Any, Array]:
        """Follow a treatment as `score` does, and return the run and its excess over each limit."""
        t, u = trajectory.t, trajectory.controls
        pieces, _ = split_at_jumps(SimpleNamespace(t=t, u1=u[0], u2=u[1]), t[-1], RESOLUTION)
        states, J = integrate(self.params, self.initial, t, pieces, self.goal.reward)
        excess = [level.excess(states).max() for level in self.daily]
        excess += [level.excess(states[:, -1]) for level in self.final]
        excess += [trapezoid(u[drug], t) / days - 1 for drug, days in self.budgets.items()]
        verdict["budget_multipliers"] = self.budget_multipliers(trajectory)
        run = self.run(t, *states, *u, J=J, adjoints=self.adjoints(trajectory), **verdict)
        return run, np.array(excess)

    def adjoints(self, trajectory: Any) -> Array:
        """Return the adjoints of the five populations themselves."""
        chart = self.coordinates
        adjoints = chart.chain_rule(trajectory.states, trajectory.adjoints, trajectory.size)
        if np.isfinite(adjoints).all():
            return adjoints
        natural = trajectory.adjoints_of(self.natural, chart.populations)[:5]
        return natural if np.isfinite(natural).all() else adjoints

    def budget_multipliers(self, trajectory: Any) -> tuple[float, float]:
        """Return the gain in J for each day added to each budget."""
        prices = [0.0, 0.0]
        of_budgets = trajectory.multipliers.end[::-1]  # they are the last constraints
        for (drug, days), multiplier in zip(reversed(self.budgets.items()), of_budgets):
            prices[drug] = max(0.0, float(multiplier / days))
        for drug, (days, top) in enumerate(zip(self.limits.budget, self.limits.efficacy)):
            if days == 0 and top > 0:  # the first dose would be given when it does most good
                slope_of_H = trajectory.hamiltonian(trajectory.controls)[1][drug]
                prices[drug] = max(0.0, float(-slope_of_H.min()))
        return prices[0], prices[1]
