"""Widgets for class.

The explorers compute in the browser, so they work in Jupyter and on the static site alike.
`SolverPanel` solves in Python, and needs a running notebook.
"""

from hivcourse.widgets._budget import BudgetExplorer
from hivcourse.widgets._cohort import CohortExplorer
from hivcourse.widgets._control_explorers import ObjectiveExplorer, TreatmentExplorer
from hivcourse.widgets._decay import DecayExplorer
from hivcourse.widgets._explorer import Explorer
from hivcourse.widgets._model_explorers import (
    EulerExplorer,
    InfectionExplorer,
    StabilityExplorer,
    ThresholdExplorer,
)
from hivcourse.widgets._orbit import OrbitExplorer
from hivcourse.widgets._panel import SolverPanel
from hivcourse.widgets._rebound import ReboundExplorer
from hivcourse.widgets._resistance import ResistanceExplorer
from hivcourse.widgets._sweep import SweepExplorer

__all__ = [
    "BudgetExplorer",
    "CohortExplorer",
    "DecayExplorer",
    "EulerExplorer",
    "Explorer",
    "InfectionExplorer",
    "ObjectiveExplorer",
    "OrbitExplorer",
    "ReboundExplorer",
    "ResistanceExplorer",
    "SolverPanel",
    "StabilityExplorer",
    "SweepExplorer",
    "ThresholdExplorer",
    "TreatmentExplorer",
]
