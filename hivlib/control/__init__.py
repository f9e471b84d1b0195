"""Optimal control: of the HIV model, and of any smooth model of your own.

Every problem here maximises J. Adjoints have the sign of the paper, which minimises -J: an
adjoint is minus the gain in J from one more unit of its state.
"""

from hivlib.control._objective import Objective, score
from hivlib.control._paper import ScoredRun, paper_algorithm
from hivlib.control._problem import ConvergenceWarning, Problem, Solution, solve
from hivlib.control._treatment import OptimalRun, optimal_treatment

__all__ = [
    "ConvergenceWarning",
    "Objective",
    "OptimalRun",
    "Problem",
    "ScoredRun",
    "Solution",
    "optimal_treatment",
    "paper_algorithm",
    "score",
    "solve",
]
