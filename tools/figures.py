"""A text form of each figure, by which nbval can tell a wrong figure from the stored one.

nbval ignores pictures, whose bytes depend on the machine. So `tools.refresh` and
`tools.pytest_plugin` load this file into a notebook's kernel, and each figure shown then carries a
summary in its output's metadata, where no reader sees it. A summary is a list of rows: the figure's
words, which must match exactly, and the average course of all that it draws, which must match
within a tolerance. Averages do not depend on an optimiser's mesh, and a tolerance has no rounding
edge.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

KEY = "drawn"  # in an output's metadata
#: Run in a kernel, this loads the present file, and leaves no name behind.
LOAD = f"__import__('runpy').run_path({__file__!r})['attach_summaries'](get_ipython())"

STRETCHES = 8  # a curve is cut into this many, and each is averaged
SAMPLES = 512  # in a stretch, so that a jump which moves past a sample shifts it by 0.2 %
DIGITS = 5
TOLERANCE = 0.02  # of a value, or of a linear axis if that is shorter: a fifth of the 10 % to catch
PIXEL = 0.002  # of a linear axis: a smaller difference cannot be seen
NOISE = 1e-9  # smaller differences are an integrator's error; a cell's `figure_noise` overrides it


class Row(NamedTuple):
    words: str
    values: Sequence[float] = ()
    span: float | None = None  # the length of the values' axis, if it is linear


def averages(values: Any, position: Any = None) -> Any:
    """Return the mean of the line through `values` on each of its stretches."""
    position = np.arange(len(values)) if position is None else position
    return sampled(values, position).mean(axis=1)


def sampled(values: Any, position: Any) -> Any:
    """Return evenly spaced values of the line through `values`, a row for each stretch."""
    places = np.linspace(position[0], position[-1], STRETCHES * SAMPLES)
    return np.interp(places, position, values).reshape(STRETCHES, SAMPLES)


def span_of(axis: Any) -> float | None:
    return None if axis.get_scale() == "log" else float(np.ptp(axis.get_view_interval()))


def curve(words: str, points: Any, ax: Any, *, scaled: bool = True) -> Iterator[Row]:
    """Sum up the line through some points, which is straight on the axes' scales if `scaled`."""
    from matplotlib.transforms import IdentityTransform

    scale = ax.transScale if scaled else IdentityTransform()
    drawn = scale.transform(np.ma.filled(points, np.nan).reshape(-1, 2))
    drawn = drawn[np.isfinite(drawn).all(axis=1)]
    if not len(drawn):
        yield Row(f"{words}, empty")
        return
    position = drawn[:, 0]
    if position[0] == position[-1] or (np.diff(position) < 0).any():
        # It is not the graph of a function, so go by the distance along it.
        size = np.ptp(scale.transform(ax.viewLim.get_points()), axis=0)
        steps = np.diff(drawn, axis=0, prepend=drawn[:1]) / size
        position = np.hypot(*steps.T).cumsum()
    samples = np.column_stack([sampled(values, position).ravel() for values in drawn.T])
    # Averaged as plain values, so that a floor of noise on a logarithmic axis counts for nothing.
    x, y = scale.inverted().transform(samples).reshape(STRETCHES, SAMPLES, 2).mean(axis=1).T
    yield Row(f"{words}, x", x, span_of(ax.xaxis))
    yield Row(f"{words}, y", y, span_of(ax.yaxis))


def field(words: str, values: Any) -> Iterator[Row]:
    """Sum up the values that colours or arrows show, along each of their dimensions."""
    values = np.ma.filled(np.ma.masked_invalid(values).astype(float), 0)
    for dimension, length in enumerate(values.shape if values.size else ()):
        means = np.moveaxis(values, dimension, 0).reshape(length, -1).mean(axis=1)
        yield Row(f"{words}, dimension {dimension}", averages(means), float(np.ptp(values)))


def lettering(ax: Any) -> Iterator[Row]:
    from matplotlib.category import StrCategoryLocator
    from matplotlib.ticker import FixedLocator

    titles = [ax.get_title(side) for side in ("left", "center", "right")]
    yield Row(" ".join(["axes", *filter(None, titles)]))
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        yield Row(f"{name} axis, {axis.get_scale()}: {axis.get_label_text()}")
        if not getattr(ax, f"get_autoscale{name}_on")():
            yield Row(f"{name} limits", axis.get_view_interval(), span_of(axis))
        if isinstance(axis.get_major_locator(), FixedLocator | StrCategoryLocator):
            yield Row(f"{name} ticks: {[label.get_text() for label in axis.get_ticklabels()]}")
    for text in ax.texts:
        yield Row(f"text: {text.get_text()}")


def lines(ax: Any) -> Iterator[Row]:
    from matplotlib.colors import to_hex

    for line in ax.lines:
        words = f"line {to_hex(line.get_color())} {line.get_linestyle()}"
        yield from curve(words, line.get_xydata(), ax, scaled=line.get_transform() is ax.transData)


def shapes(ax: Any) -> Iterator[Row]:
    """Sum up bars, bands and boxes as one outline. An arrow's shape depends on the fonts."""
    from matplotlib.patches import FancyArrowPatch

    outlines = [
        patch.get_patch_transform().transform(patch.get_path().vertices)
        for patch in ax.patches
        if not isinstance(patch, FancyArrowPatch)
    ]
    if outlines:
        yield from curve("shapes", np.concatenate(outlines), ax, scaled=False)


def collections(ax: Any) -> Iterator[Row]:
    """Sum up scattered points, filled areas, contours, arrows and maps."""
    from matplotlib.collections import PathCollection, QuadMesh
    from matplotlib.quiver import Quiver

    for artist in ax.collections:
        if isinstance(artist, QuadMesh):
            points = np.asarray(artist.get_coordinates())[[0, -1], [0, -1]]  # two corners
        elif isinstance(artist, PathCollection | Quiver):
            points = np.ma.asarray(artist.get_offsets())
        else:
            points = np.vstack([np.empty((0, 2)), *(path.vertices for path in artist.get_paths())])
        yield from curve("collection", points, ax, scaled=False)
        if isinstance(artist, Quiver):
            yield from field("arrows across", artist.U)
            yield from field("arrows up", artist.V)
    for artist in [*ax.collections, *ax.images]:
        if artist.get_array() is not None:
            yield from field("colours", artist.get_array())


def summarise(figure: Any) -> list[str]:
    """Return a figure's rows, each as one line of JSON."""
    from matplotlib.axes import Axes
    from matplotlib.legend import Legend

    rows = [Row(f"text: {text.get_text()}") for text in figure.texts]
    for ax in figure.findobj(Axes):
        rows += [*lettering(ax), *lines(ax), *shapes(ax), *collections(ax)]
    for legend in figure.findobj(Legend):
        rows.append(Row(f"legend: {[text.get_text() for text in legend.get_texts()]}"))
    return [written(row) for row in rows]


def written(row: Row) -> str:
    def rounded(value: float) -> float:
        return float(f"{value:.{DIGITS}g}")

    numbers = [[rounded(value) for value in row.values], row.span and rounded(row.span)]
    return json.dumps([row.words, *numbers] if len(row.values) else [row.words], ensure_ascii=False)


def attach_summaries(shell: Any) -> None:
    """Make an IPython shell add a summary to the metadata of each figure that it shows."""
    shell.display_formatter.mimebundle_formatter.for_type_by_name(
        "matplotlib.figure", "Figure", lambda figure: ({}, {KEY: summarise(figure)})
    )


def agree(stored: Row, new: Row, noise: float) -> bool:
    if stored.words != new.words or len(stored.values) != len(new.values):
        return False
    size = np.abs(stored.values)
    allowed = TOLERANCE * size
    if stored.span is not None:
        allowed = np.minimum(allowed, TOLERANCE * stored.span) + PIXEL * stored.span
    last_digit = size * 10.0 ** (1 - DIGITS)
    return bool((abs(np.subtract(new.values, stored.values)) <= allowed + last_digit + noise).all())


def differences(stored: Iterable[str], new: Iterable[str], noise: float = NOISE) -> list[str]:
    """Describe each row in which two summaries disagree."""
    return [
        f"stored: {before}\n   now: {after}"
        for before, after in zip_longest(stored, new, fillvalue=written(Row("nothing")))
        if not agree(Row(*json.loads(before)), Row(*json.loads(after)), noise)
    ]


def rows_in(outputs: Iterable[Any]) -> list[str]:
    """Return the summaries of all the figures among a cell's outputs."""
    return [row for output in outputs for row in output.get("metadata", {}).get(KEY, [])]


def noise_in(cell: Any) -> float:
    return cell.metadata.get("figure_noise", NOISE)
