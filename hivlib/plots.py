"""The book's figures. Each function takes results and optional Axes, and returns what it drew on.

Examples
--------
>>> from hivlib import Parameters, State, plots, simulate
>>> run = simulate(Parameters(), State(), t_final=100)
>>> plots.population(run, "v").get_yscale()
'log'
"""

from collections.abc import Sequence
from types import MappingProxyType
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from hivlib import _checks
from hivlib.control import Solution
from hivlib.model import MEANINGS, UNITS, State
from hivlib.simulation import Run

__all__ = [
    "COLOURS",
    "REGIME_COLOURS",
    "axis_label",
    "controls",
    "population",
    "populations",
    "spectrum",
    "use_style",
]

#: One colour for each population and drug. The first five are from Okabe and Ito's palette.
COLOURS = MappingProxyType(
    {
        "x": "#0072B2",
        "y": "#E69F00",
        "v": "#D55E00",
        "z": "#009E73",
        "w": "#CC79A7",
        "u1": "#332288",
        "u2": "#7A6A2F",
    }
)

#: Pale fills for the five regimes, light enough to carry dark labels.
REGIME_COLOURS = MappingProxyType(
    {"Ef": "#CFE3F3", "E1": "#F8D3B8", "E2": "#A9DCC8", "E3": "#E3B3CF", "E4": "#F7F0B5"}
)

_NAMES = {"x": "healthy cells", "y": "infected cells", "v": "virus", "z": "CTLs", "w": "antibodies"}


def use_style() -> None:
    """Give all later Matplotlib figures the book's look."""
    plt.rcParams.update(
        {
            "figure.figsize": (6.4, 3.6),
            "figure.dpi": 110,
            "figure.constrained_layout.use": True,
            "figure.facecolor": "white",  # opaque, so that it reads in a dark theme too
            "font.size": 11,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.grid": True,
            "axes.axisbelow": True,
            "axes.prop_cycle": plt.cycler(color=["#222222", "#332288", "#882255", "#777777"]),
            "grid.color": "#E6E6E6",
            "lines.linewidth": 2,
            "legend.frameon": False,
            "legend.fontsize": 10,
        }
    )


def axis_label(name: str) -> str:
    """Return the label, with its unit, for a population or a parameter.

    Examples
    --------
    >>> axis_label("z")
    'CTLs $z$ (cells/µl)'
    """
    if name not in MEANINGS:
        raise ValueError(_checks.unknown("name", name, MEANINGS))
    greek = {"lam": r"\lambda", "beta": r"\beta", "mu": r"\mu", "alpha": r"\alpha"}
    return f"{_NAMES.get(name, MEANINGS[name])} ${greek.get(name, name)}$ ({UNITS[name]})"


def population(
    run: Run, name: str, ax: Axes | None = None, *, log: bool | None = None, **style: Any
) -> Axes:
    """Draw one population against time, in its own colour.

    The axis is logarithmic for virus unless `log` says otherwise. Other keywords, such as
    ``label`` and ``linestyle``, go to Matplotlib; a label adds a legend.
    """
    if name not in State._fields:
        raise ValueError(_checks.unknown("population", name, State._fields))
    ax = ax or plt.subplots()[1]
    values = getattr(run, name)
    ax.plot(run.t, values, **{"color": COLOURS[name], **style})
    if (name == "v" if log is None else log) and np.any(values > 0):
        ax.set_yscale("log")
    ax.set(xlabel="time (days)", ylabel=axis_label(name))
    if "label" in style:
        ax.legend()
    return ax


def populations(
    run: Run, axes: Sequence[Axes] | None = None, *, names: str = "xyvzw", **style: Any
) -> list[Axes]:
    """Draw several populations, a panel each; pass the result back in to add another run.

    Labelled runs share one legend. `names` chooses the panels, as in ``"xv"``.
    """
    if axes is None:
        columns = min(2, len(names))
        rows = -(-len(names) // columns)
        grid = plt.subplots(rows, columns, figsize=(6.4, 0.8 + 1.7 * rows), squeeze=False)[1]
        axes = list(grid.flat[: len(names)])
        for spare in grid.flat[len(names) :]:
            spare.remove()
    if len(axes) != len(names):
        raise ValueError(f"names = {names!r} needs {len(names)} axes, but got {len(axes)}.")
    for name, ax in zip(names, axes):
        population(run, name, ax, **style).set_ylabel(axis_label(name).replace(" (", "\n("))
        if legend := ax.get_legend():
            legend.remove()
    if "label" in style:
        figure = axes[0].figure
        figure.legends.clear()
        place: dict[str, Any] = {"loc": "outside upper center", "ncols": 3}
        if len(names) == len(State._fields):  # five panels leave a corner free
            place = {"loc": "center", "bbox_to_anchor": (0.78, 0.19)}
        for handle in figure.legend(*axes[0].get_legend_handles_labels(), **place).get_lines():
            if handle.get_color() == COLOURS[names[0]]:
                handle.set_color("#444444")  # the legend speaks for every panel
    return list(axes)


def controls(run: Run | Solution, ax: Axes | None = None, *, label: str = "", **style: Any) -> Axes:
    """Draw a run's efficacies, or a `Solution`'s controls; `label` tells one from another's."""
    ax = ax or plt.subplots()[1]
    if hasattr(run, "controls"):
        rows, roles = list(run.controls), [""] * len(run.controls)
        ax.set(xlabel="time", ylabel="control")
    else:
        rows, roles = [run.u1, run.u2], ["blocks infection", "blocks virions"]
        ax.set(xlabel="time (days)", ylabel="efficacy", ylim=(-0.03, 1.03))
    for number, (row, role) in enumerate(zip(rows, roles), start=1):
        look: dict[str, Any] = {
            "color": COLOURS.get(f"u{number}"),
            "linewidth": 2.4 if number == 1 else 1.4,
        }
        look |= style
        name = f"$u_{number}$"
        ax.plot(run.t, row, label=f"{name}, {label or role}".removesuffix(", "), **look)
    ax.legend()
    return ax


def spectrum(eigenvalues: ArrayLike, ax: Axes | None = None, **style: Any) -> Axes:
    """Draw eigenvalues in the complex plane, with the imaginary axis marked."""
    ax = ax or plt.subplots()[1]
    values = np.asarray(eigenvalues, dtype=complex)
    ax.axvline(0, color="#777777", linewidth=1)
    ax.plot(values.real, values.imag, **{"marker": "o", "linestyle": "none", **style})
    ax.set(xlabel="real part (1/day)", ylabel="imaginary part (1/day)")
    return ax
