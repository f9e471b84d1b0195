"""The parameters, the state and the five equations."""

import math
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from hivlib import _checks

__all__ = ["MEANINGS", "TABLE_1_RANGES", "UNITS", "Parameters", "State", "derivatives"]

# w is measured on an arbitrary scale, here called "units".
_GLOSSARY = {
    "x": ("healthy CD4+ cells", "cells/µl"),
    "y": ("infected cells", "cells/µl"),
    "v": ("free virus", "virions/µl"),
    "z": ("CTLs", "cells/µl"),
    "w": ("antibodies", "units/µl"),
    "lam": ("supply of healthy cells", "cells/(µl·day)"),
    "d": ("death of healthy cells", "1/day"),
    "beta": ("infection", "µl/(virion·day)"),
    "a": ("death of infected cells", "1/day"),
    "p": ("killing by CTLs", "µl/(cell·day)"),
    "N": ("virions per infected cell", "virions/cell"),
    "mu": ("clearance of virus", "1/day"),
    "q": ("neutralisation by antibodies", "µl/(unit·day)"),
    "c": ("activation of CTLs", "µl²/(cell²·day)"),
    "h": ("death of CTLs", "1/day"),
    "g": ("activation of antibodies", "µl²/(cell·virion·day)"),
    "alpha": ("decay of antibodies", "1/day"),
}

#: What each population and parameter stands for, in a few words.
MEANINGS = MappingProxyType({name: entry[0] for name, entry in _GLOSSARY.items()})

#: The unit of each population and parameter, as the equations require it.
UNITS = MappingProxyType({name: entry[1] for name, entry in _GLOSSARY.items()})

#: The nine ranges in Table 1 of the paper, which gives none for q, g or alpha.
TABLE_1_RANGES = MappingProxyType(
    {
        "lam": (1.0, 10.0),
        "d": (0.007, 0.1),
        "beta": (0.00025, 0.5),
        "a": (0.2, 0.3),
        "p": (4.048e-4, 1.0),
        "N": (6.25, 23599.9),
        "mu": (2.06, 3.81),
        "c": (0.0051, 3.912),
        "h": (0.004, 8.087),
    }
)


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The twelve rates of the model, none negative.

    The defaults are those of Section 5 of the paper. `MEANINGS` and `UNITS` describe each.

    Examples
    --------
    >>> Parameters(N=900).replace(q=0.12).N
    900.0
    """

    lam: float = 1.0
    d: float = 0.1
    beta: float = 0.00025
    a: float = 0.2
    p: float = 0.001
    N: float = 2000.0
    mu: float = 2.4
    q: float = 0.01
    c: float = 0.03
    h: float = 0.2
    g: float = 0.00013
    alpha: float = 0.12

    def __new__(cls, *args: Any, **values: Any) -> Self:
        _checks.keywords(cls, args, values, kind="parameter", example="N=900")
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            object.__setattr__(self, name, _checks.nonnegative(name, value))

    def replace(self, **changes: float) -> Self:
        """Return a copy with some rates changed."""
        return type(self)(**{**vars(self), **changes})

    def treated(self, u1: float = 0, u2: float = 0) -> Self:
        """Return the untreated model that behaves as this one does under constant efficacies.

        Examples
        --------
        >>> Parameters().treated(u2=0.5).N
        1000.0
        """
        u1, u2 = _checks.efficacies((u1, u2))
        untreated = self.replace(beta=(1 - u1) * self.beta, N=(1 - u2) * self.N)
        anywhere = State(1.3, 0.7, 2.9, 1.1, 0.3)
        rates = derivatives(self, anywhere, (u1, u2)), derivatives(untreated, anywhere)
        if not all(map(math.isclose, *rates)):
            raise NotImplementedError(
                "`derivatives` has been edited, and the drugs no longer just scale beta and N. "
                "Give the treatment to simulate, or use hivlib.control.Problem."
            )
        return untreated


class State(NamedTuple):
    """Healthy cells, infected cells, virus, CTLs and antibodies; by default, the paper's start.

    Examples
    --------
    >>> State(z=0)
    State(x=5.0, y=1.0, v=1.0, z=0, w=1.0)
    """

    x: float = 5.0
    y: float = 1.0
    v: float = 1.0
    z: float = 2.0
    w: float = 1.0


def derivatives(params: Any, state: Any, treatment: Any = (0, 0)) -> tuple[Any, ...]:
    """Return the rates of change of x, y, v, z and w: the model itself.

    This is plain arithmetic with no checks, so that it serves floats, arrays, and SymPy or
    CasADi symbols. You may edit it. Simulation, the Jacobian and optimal treatment follow the
    edit, and the formulas that were worked out by hand then refuse to run.

    Parameters
    ----------
    params : Parameters, or any object with the same twelve attributes
    state : five values, (x, y, v, z, w)
    treatment : the efficacies (u1, u2), which block new infection and the making of virus

    Examples
    --------
    >>> derivatives(Parameters(), State(x=10, y=0, v=0, z=0, w=0))
    (0.0, 0.0, 0.0, 0.0, 0.0)
    """
    k = params
    x, y, v, z, w = state
    u1, u2 = treatment
    infection = (1 - u1) * k.beta * x * v
    return (
        k.lam - k.d * x - infection,
        infection - k.a * y - k.p * y * z,
        (1 - u2) * k.a * k.N * y - k.mu * v - k.q * v * w,
        k.c * x * y * z - k.h * z,
        k.g * x * v * w - k.alpha * w,
    )
