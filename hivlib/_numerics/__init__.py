"""Integration and optimal control for any model. Nothing here knows of HIV.

The rest of the project uses only these names. CasADi is loaded when a problem is first solved.
"""

from hivlib._numerics.ode import IntegrationError, lsoda
from hivlib._numerics.problem import ConvergenceWarning, Problem, Solution
from hivlib._numerics.solver import run, solve

__all__ = ["ConvergenceWarning", "IntegrationError", "Problem", "Solution", "lsoda", "run", "solve"]
