"""The rebound explorer, against the workbench."""

import pytest

from tests.browser.explorers import computed, drag, run_copied_python, values_of


@pytest.mark.parametrize(("L", "m"), [(4.5, 0.42), (4.7, 0.42), (1000, 0.8), (0.1, 0.3)])
def test_the_load_is_the_workbenchs(show, L, m):
    page = show("rebound")
    loads = computed(page, {"L": L, "m": m}, "result.V")
    run = run_copied_python(page)["run"]
    assert [loads[0], loads[-1]] == pytest.approx(run["V"][[0, -1]], rel=1e-3)


def test_the_boundary_is_where_the_chapter_finds_it(show):
    boundary = computed(show("rebound"), {}, "result.boundary")
    assert boundary == sorted(boundary)
    assert [boundary[5], boundary[10]] == pytest.approx([4.57, 147], rel=0.03)


def test_a_drag_on_the_map_moves_both_sliders_across_the_boundary(show):
    page = show("rebound")
    assert page.inner_text(".hiv-outcome").startswith("Control")
    drag(page, 0, (0.5, 0.5), (0.25, 0.15))
    assert values_of(page)["L"] > 100 and values_of(page)["m"] < 0.42
    assert page.inner_text(".hiv-outcome").startswith("Rebound")
