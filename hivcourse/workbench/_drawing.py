"""A panel for each state or control, and sliders that redraw them."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from hivcourse.workbench._equations import Equations
from hivlib import plots
from hivlib._checks import Array

_WIDE_RANGE = 1e3  # a state whose values differ by more than this factor gets a logarithmic axis
_DEEPEST = 1e-12  # such an axis goes no lower than this fraction of its top
# The field's usual letters take the colours of the book's populations.
_LETTERS = {"T": "x", "S": "x", "I": "y", "V": "v", "E": "z", "L": "w"}
_CONTROL_COLOURS = [plots.COLOURS[name] for name in ("u1", "u2")]


def draw(
    model: Equations, result: Any, axes: Sequence[Axes] | None, names: Sequence[str], **style: Any
) -> list[Axes]:
    shape = [len(getattr(result, rows, ())) for rows in ("states", "controls")]
    if shape != [len(model.states), len(model.controls)]:
        raise TypeError("plot takes a run of this model, or a solution of one of its problems.")
    curves = dict(zip(model.states + model.controls, [*result.states, *result.controls]))
    axes = _panels(len(names)) if axes is None else list(axes)
    if len(axes) != len(names):
        raise ValueError(f"{', '.join(names)} need {len(names)} axes, but got {len(axes)}.")
    for name, ax in zip(names, axes):
        ax.plot(result.t, curves[name], **{"color": _colour(model, name), **style})
        ax.set(xlabel="time (days)", ylabel=name)
        if name in model.states:
            _choose_scale(ax)
    if "label" in style:
        figure = axes[0].figure
        figure.legends.clear()
        legend = figure.legend(
            *axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=3
        )
        for handle in legend.get_lines():
            if handle.get_color() == _colour(model, names[0]):
                handle.set_color("#444444")  # the legend speaks for every panel
    return axes


def _colour(model: Equations, name: str) -> str:
    if name in model.controls:
        return _CONTROL_COLOURS[model.controls.index(name) % len(_CONTROL_COLOURS)]
    return plots.COLOURS.get(_LETTERS.get(name[0], name[0]), "#222222")


def _panels(count: int) -> list[Axes]:
    columns = min(2, count)
    rows = -(-count // columns)
    figure = plt.figure(figsize=(6.4, 1.2 + 1.5 * rows), layout="constrained")
    return [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def _choose_scale(ax: Axes) -> None:
    values: Array = np.concatenate([np.asarray(line.get_ydata()) for line in ax.lines])
    positive = values[values > 0]
    if positive.size and positive.max() > _WIDE_RANGE * positive.min():
        ax.set_yscale("log", nonpositive="mask")
        ax.set_ylim(max(positive.min(), _DEEPEST * positive.max()) / 2, 2 * positive.max())


def sliders(
    model: Equations, values: Mapping[str, float], redraw: Callable[..., None]
) -> ipywidgets.interactive:
    def show(**chosen: float) -> None:
        try:
            redraw(**chosen)
        except (RuntimeError, ValueError) as error:  # a slider can reach values that make no sense
            print(error)
        plt.show()

    return ipywidgets.interactive(show, **{n: _slider(model, n, v) for n, v in values.items()})


def _slider(model: Equations, name: str, value: float) -> Any:
    """A positive number can move tenfold either way, and a state's start a thousandfold."""
    look = {"value": value, "continuous_update": False, "readout_format": ".3g"}
    look["description"] = f"{name}(0)" if name in model.states else name
    if name in model.controls or value == 0:
        return ipywidgets.FloatSlider(min=0, max=1, step=0.01, **look)
    if value < 0:
        return ipywidgets.FloatSlider(min=2 * value, max=-2 * value, step=-value / 50, **look)
    middle, decades = np.log10(value), 3 if name in model.states else 1
    return ipywidgets.FloatLogSlider(min=middle - decades, max=middle + decades, step=0.01, **look)
