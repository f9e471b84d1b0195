"""The resistance explorer, against Python, closed forms and what Chapter 12 says of it."""

import json
import re
from urllib.parse import quote

import numpy as np
import pytest

from hivcourse.widgets import ResistanceExplorer
from hivlib import Parameters, equilibria, simulate
from tests.browser.explorers import alone, computed, press, run_copied_python, values_of

DEFAULTS = ResistanceExplorer._defaults()
HARDEST = [
    {"holiday": 100.5, "taken": [0.5, 1, 0, 1] * 7},
    {"beta": 0.001, "pill": 64, "half_life": 0.25, "rho": 2, "holiday": 300},
    {"beta": 0.001, "pill": 64, "half_life": 8, "rho": 100, "holiday": 200},
    {"beta": 0.0005, "pill": 1, "half_life": 0.25, "rho": 100, "taken": [0] * 28},
    {"history": "steady", "s": 0.01, "holiday": 180},
    {"history": "steady", "beta": 0.001, "pill": 64, "half_life": 8, "s": 0.4, "holiday": 200},
    {"history": "steady", "beta": 0.001, "pill": 64, "half_life": 0.25, "s": 0.01, "rho": 100},
]
STEADY = {"history": "steady"}
SENTENCE = "shell.sentence.textContent"


def test_the_loads_are_those_of_the_copied_python_at_the_ends_of_the_sliders(show):
    page = show("resistance")
    for values in HARDEST:
        found = computed(page, DEFAULTS | values, "[result.wild, result.mutant]")
        copied = run_copied_python(page)
        assert np.array(found) == pytest.approx(
            np.array([copied["wild"], copied["mutant"]]), rel=0.01
        )


def test_the_window_and_the_trough_have_their_closed_forms(show):
    values = {"beta": 0.00048, "rho": 5, "s": 0.2, "pill": 3, "half_life": 2, "taken": [1] * 28}
    result = computed(show("resistance"), values)
    assert result["edges"] == pytest.approx([0.2 * 5 / (0.8 * 5 - 1), 5 * (0.8 * 4 - 1)])
    assert min(result["concentrations"]) == pytest.approx(3 / (2**0.5 - 1))


def test_an_empty_window_is_not_shaded(show):
    page = show("resistance")
    for s, shaded in ((0.1, 1), (0.4, 0)):
        computed(page, {"s": s, "rho": 2})
        assert page.locator(".hiv-plot .hiv-window").count() == shaded


@pytest.mark.parametrize("values", [{}, {"s": 0.02}, {"pill": 3, "half_life": 4}])
def test_a_patient_treated_for_years_stays_where_they_are_with_every_pill(show, values):
    result = computed(show("resistance"), STEADY | values | {"taken": [1] * 28})
    for strain in ("wild", "mutant"):
        assert result[strain][-1] == pytest.approx(result[strain][0], rel=0.01)


def test_a_block_of_misses_is_worse_than_the_same_number_spread_out(show):
    page = show("resistance")
    spread_out = computed(page, STEADY, "result.mutant[360]")
    press(page, "Every pill")
    for day in range(8):
        press(page, f"Pill of day {day}")
    assert values_of(page)["taken"] == [0] * 8 + [1] * 20
    assert sum(DEFAULTS["taken"]) == 20
    assert computed(page, {}, "result.mutant[360]") > 20 * spread_out
    assert page.locator(".hiv-calendar [aria-pressed=false]").count() == 8
    page.get_by_label("Pill of day 0").press("Space")
    assert values_of(page)["taken"][0] == 1


@pytest.mark.parametrize(
    ("preset", "history", "words"),
    [
        ("all", "steady", "stays below 12"),
        ("alternate", "steady", r"rebounds to \d+, mostly mutant"),
        ("holiday", "steady", r"mostly wild type.* then \d\.\d\s% mutant"),
        ("cheap", "steady", r"mostly wild type.* then 8\d\s% mutant"),
        ("faster", "steady", r"never falls below 12.* 100\s% mutant"),
        ("faster", "recent", "never falls below 12"),
    ],
)
def test_each_preset_says_what_the_chapter_says(show, preset, history, words):
    values = ResistanceExplorer._preset(preset) | {"history": history}
    assert re.search(words, computed(show("resistance"), values, SENTENCE))


def test_a_rebound_is_named_exactly_when_the_chart_crosses_the_marker_upwards(show):
    page, rng, seen = show("resistance"), np.random.default_rng(12), set()
    for _ in range(60):
        values = {
            name: float(
                np.exp(rng.uniform(*np.log(ResistanceExplorer._controls()[name].spec["span"])))
            )
            for name in ("beta", "pill", "half_life", "rho", "s")
        }
        values |= {"history": str(rng.choice(["recent", "steady"])), "holiday": rng.uniform(0, 60)}
        wild, mutant, sentence = computed(page, values, f"[result.wild, result.mutant, {SENTENCE}]")
        load = np.add(wild, mutant)
        crosses = bool(np.any((load[:-1] < 12) & (load[1:] >= 12)))
        assert ("rebounds" in sentence) == crosses
        assert ("never falls" in sentence) == (load.min() >= 12)
        assert 1e-6 < load.min() and load.max() < 1e4  # the chart's axis
        seen.add(crosses)
    assert seen == {True, False}


def test_the_faster_viruss_window_is_cleared_by_a_pill_above_62(show):
    page, faster = show("resistance"), ResistanceExplorer._preset("faster")
    for pill, clear in ((61, False), (63, True)):
        result = computed(page, faster | {"pill": pill})
        assert (min(result["concentrations"]) > result["edges"][1]) == clear


@pytest.fixture
def chapter(tmp_path):
    """The address of a page that starts the explorer as Chapter 12 does."""
    path = tmp_path / "chapter.html"
    path.write_text(alone(ResistanceExplorer(**STEADY)), encoding="utf-8")
    return path.as_uri()


# The mutant's loads on days 0 and 360 are those that version 1.0.0 computes.
@pytest.mark.parametrize(
    ("sent", "loads"), [({}, [0.003563, 0.2570]), ({"holiday": 40, "pill": 6}, [0.01364, 133.1])]
)
def test_a_released_link_shows_the_run_that_was_shared(open_page, chapter, sent, loads):
    page = open_page(f"{chapter}?resistance={quote(json.dumps(sent))}")
    mutant = computed(page, {}, "result.mutant")
    assert [mutant[0], mutant[360]] == pytest.approx(loads, rel=0.01)


@pytest.mark.parametrize("changes", [{}, {"holiday": 40}, {"history": "recent"}])
def test_a_new_link_and_a_reload_keep_the_patients_history(open_page, chapter, changes):
    page = open_page(chapter)
    assert values_of(page)["history"] == "steady"
    computed(page, changes)
    made = values_of(page)
    press(page, "Copy link")
    page.get_by_label("Copied text").wait_for()
    assert values_of(open_page(page.get_by_label("Copied text").input_value())) == made
    page.reload()
    assert values_of(page) == made


def test_with_no_pills_the_wild_type_returns_to_the_set_point_of_one_strain():
    wild, mutant = ResistanceExplorer(taken=[0] * 28).loads
    assert wild[-1] + mutant[-1] == pytest.approx(equilibria(Parameters())["E4"].v, rel=0.01)


def test_the_treatment_is_the_efficacy_of_the_concentration():
    explorer = ResistanceExplorer(preset="holiday")
    run = simulate(Parameters(), explorer.initial, times=[0, 29, 30], treatment=explorer.treatment)
    assert run.u1 == pytest.approx([16 / 17, 4 / 5, 2 / 3])


@pytest.mark.parametrize("taken", [[1] * 27, [2] * 28, [-1] * 28])
def test_a_bad_calendar_is_refused(taken):
    with pytest.raises(ValueError, match="28 numbers from 0 to 1"):
        ResistanceExplorer(taken=taken)
