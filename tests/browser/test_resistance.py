"""The resistance explorer, against Python, closed forms and what Chapter 12 says of it."""

import numpy as np
import pytest

from hivcourse.widgets import ResistanceExplorer
from hivlib import Parameters, equilibria, simulate
from tests.browser.explorers import computed, press, run_copied_python, values_of

DEFAULTS = ResistanceExplorer._defaults()
HARDEST = [
    {"holiday": 100.5, "taken": [0.5, 1, 0, 1] * 7},
    {"beta": 0.001, "pill": 64, "half_life": 0.25, "rho": 2, "holiday": 300},
    {"beta": 0.001, "pill": 64, "half_life": 8, "rho": 100, "holiday": 200},
    {"beta": 0.0005, "pill": 1, "half_life": 0.25, "rho": 100, "taken": [0] * 28},
]


def test_the_loads_are_those_of_the_copied_python_at_the_ends_of_the_sliders(show):
    page = show("resistance")
    for values in HARDEST:
        found = computed(page, DEFAULTS | values, "[result.wild, result.mutant]")
        copied = run_copied_python(page)
        assert np.array(found) == pytest.approx(
            np.array([copied["wild"], copied["mutant"]]), rel=0.01
        )


def test_the_window_and_the_trough_have_their_closed_forms(show):
    values = {"beta": 0.00048, "rho": 5, "pill": 3, "half_life": 2, "taken": [1] * 28}
    result = computed(show("resistance"), values)
    assert result["edges"] == pytest.approx([0.5 / (0.9 * 5 - 1), 5 * (0.9 * 4 - 1)])
    assert min(result["levels"]) == pytest.approx(3 / (2**0.5 - 1))


def test_a_block_of_misses_is_worse_than_the_same_number_spread_out(show):
    page = show("resistance")
    assert "stays below 12" in computed(page, {}, "shell.sentence.textContent")
    press(page, "Every pill")
    for day in range(8):
        press(page, f"Pill of day {day}")
    assert values_of(page)["taken"] == [0] * 8 + [1] * 20
    assert sum(DEFAULTS["taken"]) == 20
    sentence = computed(page, {}, "shell.sentence.textContent")
    assert "rebounds" in sentence and "mostly mutant" in sentence
    assert page.locator(".hiv-calendar [aria-pressed=false]").count() == 8
    page.get_by_label("Pill of day 0").press("Space")
    assert values_of(page)["taken"][0] == 1


@pytest.mark.parametrize(
    ("preset", "strain"), [("alternate", "mutant"), ("holiday", "wild type"), ("faster", "mutant")]
)
def test_each_preset_that_rebounds_names_its_strain(show, preset, strain):
    values = ResistanceExplorer._preset(preset)
    sentence = computed(show("resistance"), values, "shell.sentence.textContent")
    assert "rebounds" in sentence and f"mostly {strain}" in sentence


def test_the_faster_viruss_window_is_cleared_by_a_pill_above_62(show):
    page, faster = show("resistance"), ResistanceExplorer._preset("faster")
    for pill, clear in ((61, False), (63, True)):
        result = computed(page, faster | {"pill": pill})
        assert (min(result["levels"]) > result["edges"][1]) == clear


def test_with_no_pills_the_wild_type_returns_to_the_set_point_of_one_strain():
    wild, mutant = ResistanceExplorer(taken=[0] * 28).loads
    assert wild[-1] + mutant[-1] == pytest.approx(equilibria(Parameters())["E4"].v, rel=0.01)


def test_the_treatment_is_the_efficacy_of_the_level():
    explorer = ResistanceExplorer(preset="holiday")
    run = simulate(Parameters(), explorer.initial, times=[0, 29, 30], treatment=explorer.treatment)
    assert run.u1 == pytest.approx([16 / 17, 4 / 5, 2 / 3])


@pytest.mark.parametrize("taken", [[1] * 27, [2] * 28, [-1] * 28])
def test_a_bad_calendar_is_refused(taken):
    with pytest.raises(ValueError, match="28 numbers from 0 to 1"):
        ResistanceExplorer(taken=taken)
