"""The phase plane explorer answers a click, and its Python gives what it shows."""

import pytest

from hivcourse.widgets import OrbitExplorer
from tests.browser.explorers import TWO_FRAMES, computed, drag, run_copied_python, values_of


def test_a_click_starts_the_orbit_there_and_the_other_chart_moves_the_time(show):
    page = show("orbit")
    page.evaluate(TWO_FRAMES)
    drag(page, 1, (0.3, 0.5), (0.6, 0.5))
    assert 10 < values_of(page)["tau"] < 20
    box = page.locator(".hiv-draggable").first.bounding_box()
    drag(page, 0, (0.3, 0.3), (0.3, 0.3))
    page.evaluate(TWO_FRAMES)
    ring = page.locator(".hiv-ring").bounding_box()
    for place, size in (("x", "width"), ("y", "height")):
        assert ring[place] + ring[size] / 2 == pytest.approx(box[place] + 0.3 * box[size], abs=2)
    assert values_of(page)["tau"] == 0


@pytest.mark.parametrize("preset", ["cleared", "lag"])
def test_the_copied_python_ends_where_the_orbits_do(show, preset):
    page = show("orbit")
    result = computed(page, OrbitExplorer._preset(preset))
    names = run_copied_python(page)
    plane, lagged = result["plane"], result.get("lagged")
    assert names["orbit"].y[:, -1] == pytest.approx([plane["X"][-1], plane["Y"][-1]], rel=1e-5)
    if preset == "lag":
        assert names["lagged"].x[-1] == pytest.approx(lagged["X"][-1], rel=1e-5)
