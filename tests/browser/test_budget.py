"""The budget explorer agrees with Python."""

import pytest

from hivcourse.widgets import BudgetExplorer
from tests.browser.explorers import computed, drag, values_of

UNEVEN = [0.9, 0, 0.4, 1, 0.1, 0.7, 0, 1, 0.2, 0.5]  # 48 days of drug


def test_the_browser_scores_as_python_does(show):
    page = show("budget")
    for doses in ([0] * 10, [0.1] * 10, [1] * 3 + [0] * 7, UNEVEN):
        J = computed(page, {"u1": doses}, "result.yours.J")
        assert J == pytest.approx(BudgetExplorer(u1=doses).J, abs=0.5)


def test_a_drag_sets_the_dose_of_the_period_under_it(show):
    page = show("budget")
    drag(page, 0, (0.95, 0.5), (0.99, 0.01))
    assert values_of(page)["u1"] == [0.3] * 9 + [1]
