"""A figure's summary changes when the figure is wrong, and not with the machine that drew it."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

from tools import figures

BOOK = Path(__file__).parents[2] / "book"
NOTEBOOKS = sorted([*BOOK.glob("*.ipynb"), *BOOK.glob("appendix/*.ipynb")])
T = np.linspace(1, 10, 200)
Y = 2 + np.sin(T)
GRID = np.outer(Y[::10], T[::10])


def summary(draw):
    figure, ax = plt.subplots()
    draw(ax)
    return figures.summarise(figure)


def differ(one, other, **options):
    return bool(figures.differences(summary(one), summary(other), **options))


@pytest.mark.parametrize(
    "draw",
    [
        lambda ax, k: ax.plot(T, k * Y),
        lambda ax, k: ax.plot(k * T, Y),
        lambda ax, k: ax.plot([3], [k], "o"),
        lambda ax, k: ax.plot(T, 1000 + k * Y),
        lambda ax, k: ax.plot(np.cos(T), k * np.sin(T)),
        lambda ax, k: ax.plot(T, np.where(T < 5, np.nan, k * Y)),
        lambda ax, k: ax.semilogy(T, k * 10 ** (-20 * (T - 1))),
        lambda ax, k: ax.loglog(T, k * Y),
        lambda ax, k: (ax.loglog(T, Y), ax.axhline(2 * k)),
        lambda ax, k: ax.axvspan(2, 4 * k),
        lambda ax, k: ax.scatter(T, k * Y),
        lambda ax, k: ax.scatter(T, Y, c=k * Y),
        lambda ax, k: ax.barh(["a", "b", "c"], [1, 2 * k, 3]),
        lambda ax, k: ax.stairs(k * Y),
        lambda ax, k: ax.fill_between(T, 0, k * Y),
        lambda ax, k: ax.errorbar(T[::40], Y[::40], yerr=k),
        lambda ax, k: ax.figure.colorbar(ax.pcolormesh(k * GRID)),
        lambda ax, k: ax.imshow(k * GRID),
        lambda ax, k: ax.contour(k * GRID, levels=[10, 1000]),
        lambda ax, k: ax.quiver(GRID, k * GRID.T),
        lambda ax, k: ax.inset_axes((0.5, 0.5, 0.4, 0.4)).plot(T, k * Y),
        lambda ax, k: ax.twinx().plot(T, k * Y),
        lambda ax, k: ax.set_ylim(0, k),
    ],
)
def test_ten_per_cent_is_a_difference_and_a_hundredth_of_that_is_not(draw):
    right = summary(lambda ax: draw(ax, 1))
    assert figures.differences(right, summary(lambda ax: draw(ax, 1.1)))
    assert not figures.differences(right, summary(lambda ax: draw(ax, 1.001)))


@pytest.mark.parametrize(
    "change",
    [
        lambda ax: ax.set_ylabel("virus"),
        lambda ax: ax.set_yscale("log"),
        lambda ax: ax.set_title("treated", loc="left"),
        lambda ax: ax.legend(["treated"]),
        lambda ax: ax.annotate("peak", (2, 3)),
        lambda ax: ax.set_xticks([1, 10], ["first", "last"]),
        lambda ax: ax.lines[0].set_ydata(Y[::-1]),
        lambda ax: ax.lines[0].set_color("red"),
        lambda ax: ax.lines[0].remove(),
        lambda ax: ax.plot([], []),
    ],
)
def test_other_words_or_other_series_are_a_difference(change):
    assert differ(lambda ax: ax.plot(T, Y), lambda ax: (ax.plot(T, Y), change(ax)))


@pytest.mark.parametrize("method", ["plot", "semilogy", "fill_between"])
def test_the_mesh_makes_no_difference(method):
    def on(t):
        return lambda ax: getattr(ax, method)(t, 2 + np.sin(t))

    assert not differ(on(T), on(np.geomspace(1, 10, 77)))


def test_a_switch_that_moves_a_little_makes_no_difference():
    def switch(day):
        return lambda ax: ax.plot([0, day, day, 100], [1, 1, 0, 0])

    assert not differ(switch(49.999), switch(50.001))
    assert differ(switch(50), switch(52))


def test_a_value_on_a_rounding_edge_makes_no_difference():
    def level(value):
        return lambda ax: (ax.axhline(value), ax.set_ylim(1000, 1000.1))

    assert not differ(level(1000.05 - 1e-9), level(1000.05 + 1e-9))


def test_noise_makes_no_difference_up_to_the_size_stated():
    def error(seed, noise):
        floor = noise * np.random.default_rng(seed).random(T.size)
        return lambda ax: ax.semilogy(T, 100.0**-T + floor)

    assert not differ(error(0, 1e-12), error(1, 1e-11))
    assert differ(error(0, 1e-7), error(1, 1e-6))
    assert not differ(error(0, 1e-7), error(1, 1e-6), noise=1e-5)


def ten_per_cent_off(text):
    row = figures.Row(*json.loads(text))
    if row.words.startswith("line") and row.words.endswith(", y"):
        row = row._replace(values=[1.1 * value for value in row.values])
    return figures.written(row)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_figure_of_lines_in_the_book_would_fail_if_they_were_ten_per_cent_off(path):
    # A summary is a set of means, so it scales with the lines. test_nbval_can_fail.py redraws some.
    for cell in nbformat.read(path, as_version=4).cells:
        for output in cell.get("outputs", []):
            if not output.get("data", {}).get("text/plain", "").startswith("<Figure"):
                continue
            stored = figures.rows_in([output])
            assert stored, f"A figure has no summary. Run make refresh.\n{cell.source}"
            wrong = [ten_per_cent_off(row) for row in stored]
            if wrong != stored:
                assert figures.differences(stored, wrong, figures.noise_in(cell)), cell.source
