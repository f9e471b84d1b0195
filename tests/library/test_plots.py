import matplotlib.pyplot as plt
import numpy as np
import pytest

from hivlib import Parameters, State, plots, simulate
from hivlib.control import Solution

pytestmark = pytest.mark.filterwarnings("error")

RUN = simulate(Parameters(), State(), t_final=20, treatment=(0.4, 0.1))


def test_each_panel_shows_its_population_in_its_colour_with_units():
    for name, ax in zip("xyvzw", plots.populations(RUN), strict=True):
        assert np.array_equal(ax.lines[0].get_ydata(), getattr(RUN, name))
        assert ax.lines[0].get_color() == plots.COLOURS[name]
        assert "/µl)" in ax.get_ylabel()
        assert (ax.get_yscale() == "log") == (name == "v")


@pytest.mark.parametrize("names", ["v", "xv", "xyvzw"])
def test_two_runs_share_panels_and_one_legend(names):
    axes = plots.populations(RUN, names=names, label="one")
    plots.populations(RUN, axes, names=names, label="two", linestyle="--")
    (legend,) = axes[0].figure.legends
    assert [text.get_text() for text in legend.get_texts()] == ["one", "two"]


def test_no_virus_at_all_is_drawn_on_a_linear_axis():
    healthy = simulate(Parameters(), State(y=0, v=0), t_final=5)
    assert plots.population(healthy, "v").get_yscale() == "linear"


def test_controls_and_eigenvalues_are_drawn_on_the_given_axes():
    left, right = plt.subplots(1, 2)[1]
    assert [line.get_ydata()[0] for line in plots.controls(RUN, left).lines] == [0.4, 0.1]
    assert plots.spectrum([-1 + 2j], right).lines[-1].get_xydata().tolist() == [[-1, 2]]


def test_an_unknown_population_is_named():
    with pytest.raises(ValueError, match="x, y, v, z, w"):
        plots.population(RUN, "virus")


@pytest.mark.parametrize("count", [1, 3])
def test_a_solutions_controls_are_drawn_whatever_their_number_and_size(count):
    t = np.linspace(0, 1, 5)
    rows = np.outer(np.arange(1, count + 1), -7 * t)
    solution = Solution(J=0, t=t, states=t, controls=rows, adjoints=t, converged=True, residual=0)
    ax = plots.controls(solution)
    assert np.array_equal([line.get_ydata() for line in ax.lines], rows)
    assert ax.get_ylim()[0] < rows.min()
