"""The library behind the textbook *HIV Dynamics and Optimal Control*.

It implements the model of Allali, Harroudi and Torres (2022). It teaches modelling, and is not
medical advice.
"""

from hivlib.model import Parameters, State, derivatives
from hivlib.simulation import Run, simulate
from hivlib.stability import eigenvalues, hurwitz_determinants, jacobian
from hivlib.steady_states import equilibria, regime, reproduction_numbers
from hivlib.treatments import Schedule

__all__ = [
    "Parameters",
    "Run",
    "Schedule",
    "State",
    "derivatives",
    "eigenvalues",
    "equilibria",
    "hurwitz_determinants",
    "jacobian",
    "regime",
    "reproduction_numbers",
    "simulate",
]
