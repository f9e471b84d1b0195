"""The pictures that stand in for widgets in print and where scripts are off."""

import base64
import io
from collections.abc import Callable
from typing import Any

import matplotlib
import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from PIL import Image

from hivlib import plots
from hivlib.model import Parameters, State, derivatives
from hivlib.simulation import Run, simulate
from hivlib.stability import eigenvalues
from hivlib.steady_states import equilibria, regime, reproduction_numbers

_NAMES = {name: f"$E_{name[1]}$" for name in plots.REGIME_COLOURS}
_ABSURD = 1e50  # Euler's method is stopped here, well before it overflows


def with_palette(picture: Image.Image, colours: int) -> Image.Image:
    """Return a picture with fewer colours, which takes off most of its weight as a PNG."""
    # This method keeps white exactly, and spends the palette on rare colours too.
    return picture.convert("RGB").quantize(colours, Image.Quantize.MAXCOVERAGE)


def png(draw: Callable[[Figure], None]) -> str:
    """Return a drawing as a PNG in base 64, small enough for a notebook to store."""
    full, small = io.BytesIO(), io.BytesIO()
    with matplotlib.rc_context({"legend.labelcolor": "black"}):
        plots.use_style()
        draw(figure := Figure())
        figure.savefig(full, format="png", dpi=140)
    with_palette(Image.open(full), 128).save(small, "png")
    return base64.b64encode(small.getvalue()).decode()


def words(figure: Figure, text: str) -> None:
    figure.set_figheight(1)
    figure.text(0.5, 0.5, text, ha="center", va="center", wrap=True)


def _run(explorer: Any) -> Run:
    e = explorer
    return simulate(e.parameters, e.initial, t_final=e.t_final, treatment=e.treatment)


def _axis(explorer: Any, name: str, points: int) -> Any:
    """Values along a slider, which move to take in the present one as they do on the page."""
    (low, high), value = explorer._controls()[name].spec["span"], getattr(explorer, name)
    if not low <= value <= high:
        low, high = value / 10, value * 10
    return (np.geomspace if low else np.linspace)(low, high, points)


def infection(figure: Figure, explorer: Any) -> None:
    figure.set_figheight(5.2)
    axes = [figure.add_subplot(3, 2, i + 1) for i in range(5)]
    plots.populations(_run(explorer), axes, log=explorer.logarithmic)


def euler(figure: Figure, explorer: Any) -> None:
    params, step, name = explorer.parameters, explorer.step, explorer.population
    path = [np.array(explorer.initial)]
    steps = int(round(explorer.t_final / step, 9))
    while len(path) <= steps and 0 <= min(path[-1]) <= max(path[-1]) < _ABSURD:
        path.append(path[-1] + step * np.array(derivatives(params, path[-1])))
    ax = plots.population(_run(explorer), name, figure.subplots(), log=False, label="true solution")
    values, label = np.array(path)[:, "xyvzw".index(name)], rf"Euler, $\Delta t$ = {step:g}"
    ax.plot(step * np.arange(len(path)), values, ".-", color="#222222", linewidth=1, label=label)
    ax.axhline(0, color="#777777", linewidth=1)
    ax.legend()


def threshold(figure: Figure, explorer: Any) -> None:
    name, shown, grid = explorer.vary, explorer.population, _axis(explorer, explorer.vary, 300)

    def patient(value: float) -> Any:
        values = {**vars(explorer.parameters), "u1": explorer.u1, "u2": explorer.u2, name: value}
        doses = values.pop("u1"), values.pop("u2")
        return explorer.parameters.replace(**values).treated(*doses)

    left, right = figure.subplots(1, 2, width_ratios=[1, 2])
    numbers = reproduction_numbers(patient(getattr(explorer, name)))
    bars = left.barh(["$R_0$", "$R^{CTL}$", "$R^W$", "$R_1$", "$R_2$"], numbers, color="#A9B8CC")
    left.bar_label(bars, fmt="%.2f", padding=2)
    left.axvline(1, color="#222222", linewidth=1)
    left.set(xlabel="threshold", ylim=(4.6, -0.6), xmargin=0.4)
    found = [(equilibria(params), regime(params)) for params in map(patient, grid)]
    for key, label in _NAMES.items():
        branch = np.array([getattr(points.get(key), shown, np.nan) for points, _ in found])
        rules = np.array([winner == key for _, winner in found])
        right.plot(grid, branch, ":", color="#777777", linewidth=1.2)
        right.plot(grid, np.where(rules, branch, np.nan), color=plots.COLOURS[shown], linewidth=3)
        if rules.any():
            ends, middle = grid[rules][[0, -1]], np.median(grid[rules])
            right.axvspan(*ends, color=plots.REGIME_COLOURS[key], linewidth=0, zorder=0)
            right.text(middle, 1.02, label, ha="center", transform=right.get_xaxis_transform())
    right.axvline(getattr(explorer, name), color="#222222", linewidth=1)
    top = max(getattr(points[winner], shown) for points, winner in found) or 1
    across = plots.axis_label(name) if grid[0] else f"efficacy $u_{name[1]}$"
    right.set(xscale="log" if grid[0] else "linear", xlabel=across, ylabel=plots.axis_label(shown))
    right.set(xlim=grid[[0, -1]], ylim=(-0.05 * top, 1.6 * top))
    right.xaxis.set_minor_formatter("")
    right.grid(False)
    if grid[0] and grid[-1] < 20 * grid[0]:
        right.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        right.xaxis.set_major_formatter("{x:g}")


def stability(figure: Figure, explorer: Any) -> None:
    params, across, up = explorer.parameters, explorer.across, explorer.up
    xs, ys = _axis(explorer, across, 120), _axis(explorer, up, 120)
    found = np.array([[regime(params.replace(**{across: x, up: y})) for x in xs] for y in ys])
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    for key, colour in plots.REGIME_COLOURS.items():
        if (inside := found == key).any():
            left.pcolormesh(xs, ys, np.where(inside, 1, np.nan), cmap=ListedColormap([colour]))
            row, column = np.median(np.nonzero(inside), axis=1).astype(int)
            left.text(xs[column], ys[row], _NAMES[key], ha="center", va="center")
    left.plot(getattr(params, across), getattr(params, up), "o", color="#222222")
    left.set(xscale="log", yscale="log", xlabel=plots.axis_label(across))
    left.set_ylabel(plots.axis_label(up).replace(" (", "\n("))
    plots.spectrum(eigenvalues(params, equilibria(params)[regime(params)]), right)
    right.set_xscale("symlog", linthresh=0.1)
    right.margins(0.15)


def treatment(figure: Figure, explorer: Any, days: list[int], rivals: dict[str, Any]) -> None:
    figure.set_figheight(3)
    left, right = figure.subplots(1, 2)
    for name, marker in (("u1", "o-"), ("u2", ".-")):
        doses, colour = getattr(explorer, name), plots.COLOURS[name]
        left.plot(days, doses, marker, color=colour, label=f"your $u_{name[1]}$")
    left.set(xlabel="time (days)", ylabel="efficacy", ylim=(-0.05, 1.05))
    left.legend()
    names = ["yours", "no treatment", "paper's algorithm", "best found"]
    scores = [explorer.J, rivals["untreated"], rivals["algorithm"], rivals["best"]["J"]]
    bars = right.barh([f"{n}\n{J:.1f}" for n, J in zip(names, scores)], scores, color="#A9B8CC")
    bars[0].set_color(plots.COLOURS["u1"])
    right.set(xlabel="score $J$ (higher is better)", ylim=(3.6, -0.6))
    right.locator_params(axis="x", nbins=2)


def objective(figure: Figure, k: float, solutions: dict[str, Any]) -> None:
    left, right = figure.subplots(1, 2)
    penalties = solutions["penalties"]
    for name, label, colour in (
        ("immunity", "let immunity work", "z"),
        ("treat", "treat hard", "u1"),
    ):
        branch, look = solutions[name], {"color": plots.COLOURS[colour]}
        left.plot(penalties, [run["J"] if run else np.nan for run in branch], label=label, **look)
        if run := branch[penalties.index(k)]:
            right.plot(solutions["days"], run["u1"], **look)
    left.axvline(k, color="#777777", linewidth=1)
    left.set(xlabel="penalty on virus $k$", ylabel="score $J$")
    right.set(xlabel="time (days)", ylabel=f"efficacy $u_1$ at $k$ = {k:g}", ylim=(-0.03, 1.03))
    figure.legend(loc="outside upper center", ncols=2)


def solution(figure: Figure, params: Parameters, best: Run) -> None:
    figure.set_figheight(3)
    left, right = figure.subplots(1, 2)
    plots.controls(best, left)
    untreated = simulate(params, State(), t_final=best.t[-1])
    plots.population(untreated, "v", right, label="untreated", linestyle="--")
    plots.population(best, "v", right, label="treated")
