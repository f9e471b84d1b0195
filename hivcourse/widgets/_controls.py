"""An explorer's controls: traits that check their values and describe themselves to the script."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from traitlets import TraitType

from hivlib import _checks
from hivlib.model import MEANINGS, TABLE_1_RANGES, UNITS, Parameters, State

SYMBOLS = {"lam": "λ", "beta": "β", "mu": "μ", "alpha": "α", "u1": "u₁", "u2": "u₂"}
DRUGS = {"u1": "efficacy against infection", "u2": "efficacy against new virus"}
_ROUNDING = 1e-9  # a value this near a step is on it


class Control(TraitType):
    """A synchronised trait. Its `spec` is all that js/controls.js needs to build it."""

    def __init__(self, default: Any, **spec: Any) -> None:
        super().__init__(default)
        self.spec = {"type": type(self).__name__.lower(), "default": default, **spec}
        self.tag(sync=True)


class Slider(Control):
    """A number within `limits`, or 0 if `zero`.

    The slider covers `span`, logarithmically unless it has a `step`, and moves to take in any
    other value that is typed or set.
    """

    def validate(self, obj: Any, value: Any) -> float:
        name, (low, high) = str(self.name), self.spec["limits"]
        value = (_checks.efficacy if name in DRUGS else _checks.number)(name, value)
        if not (low <= value <= high or (value == 0 and self.spec.get("zero"))):
            raise ValueError(
                f"{name} = {value:g} is outside the explorer's range. "
                f"Choose a value from {low:g} to {high:g}."
            )
        if self.spec.get("discrete"):
            step = self.spec["step"]
            if abs(value - (nearest := round(round(value / step) * step, 9))) > _ROUNDING:
                raise ValueError(f"{name} = {value:g} was not solved. Use a multiple of {step:g}.")
            return nearest
        return value


class Doses(Control):
    """One efficacy for each of `days`."""

    def validate(self, obj: Any, value: Any) -> tuple[float, ...]:
        name, days = str(self.name), self.spec["days"]
        doses = _checks.numbers(name, [value] * len(days) if np.isscalar(value) else value)
        if len(doses) != len(days):
            raise ValueError(f"{name} has {len(doses)} entries. Give one for each day of {days}.")
        return tuple(_checks.efficacy(name, dose) for dose in doses)


class Menu(Control):
    """One of the keys of `options`."""

    def validate(self, obj: Any, value: Any) -> str:
        if not isinstance(value, str) or value not in self.spec["options"]:
            raise ValueError(_checks.unknown(f"choice of {self.name}", value, self.spec["options"]))
        return value


class Tick(Control):
    """On or off."""

    def validate(self, obj: Any, value: Any) -> bool:
        if not isinstance(value, bool | np.bool_):
            raise TypeError(f"{self.name} must be True or False, not a {type(value).__name__}.")
        return bool(value)


def rate(name: str, *, wide: bool = False, reach: float = 10) -> Slider:
    """A factor of `reach` either side of the paper's value; if `wide`, Table 1's range as well."""
    value = getattr(Parameters(), name)
    ends = [value / reach, value * reach, *(TABLE_1_RANGES.get(name, ()) if wide else ())]
    span = [float(f"{end:.6g}") for end in (min(ends), max(ends))]
    words = {"symbol": SYMBOLS.get(name, name), "label": MEANINGS[name], "unit": UNITS[name]}
    return Slider(value, span=span, limits=[1e-9, 1e6], **words)


def start(name: str) -> Slider:
    words = {"symbol": f"{name}(0)", "label": MEANINGS[name], "unit": UNITS[name]}
    return Slider(getattr(State(), name), span=[1e-3, 1e3], limits=[1e-9, 1e7], zero=True, **words)


def efficacy(name: str) -> Slider:
    words = {"symbol": SYMBOLS[name], "label": DRUGS[name], "unit": "fraction"}
    return Slider(0.0, span=[0, 1], limits=[0, 1], step=0.01, **words)


def horizon(default: float, **scale: Any) -> Slider:
    return Slider(default, symbol="", label="length of the run", unit="days", **scale)


def menu(label: str, names: Sequence[str], default: str) -> Menu:
    """A choice among populations, rates or drugs."""
    meanings = {**MEANINGS, **DRUGS}
    options = {name: f"{SYMBOLS.get(name, name)}, {meanings[name]}" for name in names}
    return Menu(default, label=label, options=options)
