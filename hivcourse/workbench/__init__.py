"""The course's tools, for a model of your own.

Write the equations once, and give them to `Model`. It simulates them, finds their equilibria and
R0, states a problem of optimal control, and makes sliders.
"""

from hivcourse.workbench._equilibria import Equilibrium
from hivcourse.workbench._model import Model
from hivcourse.workbench._reproduction import ReproductionNumber
from hivcourse.workbench._simulation import Run

__all__ = ["Equilibrium", "Model", "ReproductionNumber", "Run"]
