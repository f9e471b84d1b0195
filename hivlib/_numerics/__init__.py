"""Integration and optimal control for any model. Nothing here knows of HIV.

The rest of the project uses only the names below. `System` and `best_result` are the two halves
of `solve`, for a model that is solved in coordinates of its own. They load CasADi when first used.
"""

import importlib
from typing import Any

from hivlib._numerics.interrupts import interruptible
from hivlib._numerics.ode import IntegrationError, lsoda
from hivlib._numerics.problem import METHODS, ConvergenceWarning, Problem, Solution
from hivlib._numerics.solver import solve

__all__ = [
    "METHODS",
    "ConvergenceWarning",
    "IntegrationError",
    "Problem",
    "Solution",
    "System",
    "best_result",
    "interruptible",
    "lsoda",
    "solve",
]

_LOADED_ON_USE = {"System": "system", "best_result": "verdict"}


def __getattr__(name: str) -> Any:
    if name in _LOADED_ON_USE:
        return getattr(importlib.import_module(f"{__name__}.{_LOADED_ON_USE[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
