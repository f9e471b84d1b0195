"""A treatment of any kind, for any number of controls, as stretches without a jump."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from hivcourse.workbench._equations import Equations
from hivlib import Schedule
from hivlib._checks import Array
from hivlib._solving.pieces import split_at_jumps

Dose = Callable[[float], Sequence[float]]

_ROUNDING = 1e-12  # by this fraction, a run may outlast its treatment


class Stretch(NamedTuple):
    """It ends where the next one starts."""

    start: float
    dose: Dose
    corners: Array = np.empty(0)  # days on which the integrator must land
    longest_step: float = np.inf


def stretches(model: Equations, treatment: Any, t_final: float, resolution: float) -> list[Stretch]:
    if getattr(treatment, "_treatment", None) is not None:  # a run keeps the jumps of its own
        treatment = treatment._treatment
    if isinstance(treatment, Schedule):
        starts = sorted({0.0, *(day for day in treatment.starts if day <= t_final)})
        return [Stretch(day, _constant(model, _from_pair(model, treatment(day)))) for day in starts]
    if hasattr(treatment, "t"):
        return [_through_points(model, treatment, t_final)]
    if callable(treatment):
        return _split_function(model, treatment, t_final, resolution)
    return [Stretch(0.0, _constant(model, treatment))]


def _constant(model: Equations, treatment: Any) -> Dose:
    doses = model.doses(treatment)
    return lambda day: doses


def _from_pair(model: Equations, pair: Sequence[float]) -> Sequence[float]:
    """A Schedule always has u1 and u2. A model with one control takes u1."""
    return pair[:1] if len(model.controls) == 1 and not pair[1] else pair


def _through_points(model: Equations, result: Any, t_final: float) -> Stretch:
    t = np.asarray(result.t)
    rows = result.controls if hasattr(result, "controls") else [result.u1, result.u2]
    if len(rows) != len(model.controls):
        raise ValueError(f"treatment has {len(rows)} controls, but the model has {model.controls}.")
    if t[0] > 0 or t_final > t[-1] * (1 + _ROUNDING):
        raise ValueError(
            f"treatment covers days {t[0]:g} to {t[-1]:g}, but days 0 to {t_final:g} are asked "
            "for. Shorten the run, or give a function of t that says what happens on the rest."
        )
    return Stretch(0.0, lambda day: [np.interp(day, t, row) for row in rows], corners=t)


def _split_function(
    model: Equations, function: Callable[[float], Any], t_final: float, resolution: float
) -> list[Stretch]:
    """Let hivlib find the jumps of each control in turn, and start a stretch at every one."""

    def pieces_of(i: int) -> list[Any]:
        def alone(day: float) -> tuple[float, float]:
            return model.doses(function(day))[i], 0.0

        return split_at_jumps(alone, t_final, resolution)[0]

    def stretch(start: float) -> Stretch:
        doses = [own[bisect_right(own, start, key=lambda p: p.start) - 1].dose for own in pieces]
        return Stretch(
            start,
            lambda day: [(dose(day) if callable(dose) else dose)[0] for dose in doses],
            longest_step=resolution,
        )

    first = _constant(model, function(0.0))
    pieces = [pieces_of(i) for i in range(len(model.controls)) if t_final]
    starts = sorted({piece.start for own in pieces for piece in own})
    return [stretch(start) for start in starts] or [Stretch(0.0, first)]
