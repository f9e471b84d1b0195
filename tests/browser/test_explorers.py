"""The explorers in Chromium, each alone on a page, from file:// with no network."""

import json
from pathlib import Path

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from scipy.optimize import linear_sum_assignment

import hivlib
from hivcourse import widgets
from hivlib import Parameters, State, simulate
from hivlib.model import TABLE_1_RANGES
from tests.browser.explorers import SHELL, TWO_FRAMES, computed, press, values_of
from tests.peers import error
from tools.explorers import KINDS

REFERENCE = json.loads((Path(__file__).parents[1] / "reference/trajectories.json").read_text())


def settings(params, initial):
    return {**params, **{f"{name}0": value for name, value in initial.items()}}


def error_against_python(page, explorer):
    run = computed(page, explorer._values(), "result.run")
    assert run["complete"]
    days, rows = np.unique(run["t"], return_index=True)
    python = simulate(
        explorer.parameters, explorer.initial, times=days, treatment=explorer.treatment
    )
    return error(np.array(run["states"])[:, rows], python.states)


def test_the_integrator_matches_the_reference_trajectories(show):
    page = show("infection")
    for case in REFERENCE:
        values, last = settings(case["parameters"], case["initial"]), "(s) => s.at(-1)"
        got = [
            computed(page, {**values, "t_final": day}, f"result.run.states.map({last})")
            for day in case["times"]
        ]
        assert error(np.transpose(got), [case[s] for s in "xyvzw"]) < 1e-3, case["name"]


def test_the_infection_matches_python_on_presets_corners_and_draws_from_table_1(show):
    page, explorer = show("infection"), widgets.InfectionExplorer()
    cases = [explorer._preset(name) for name in explorer._presets]
    cases += [{f"{name}0": 0} for name in "xyvzw"] + [{"y0": 0, "v0": 0}, {"x0": 0, "y0": 0}]
    cases += [{"u1": 1}, {"u2": 1}, {"u1": 0.4, "u2": 0.1}, {"u2": 1, "v0": 0}]
    draws = np.random.default_rng(4).uniform(*np.log(list(TABLE_1_RANGES.values())).T, (15, 9))
    cases += [dict(zip(TABLE_1_RANGES, np.exp(draw))) for draw in draws]
    for case in cases:
        explorer.reset()
        explorer._assign(case)
        assert error_against_python(page, explorer) < 1e-3, case


def test_a_run_that_would_take_too_long_stops_and_says_so(show):
    page = show("infection")
    cycle = vars(widgets.StabilityExplorer(preset="cycle").parameters)
    assert not computed(page, {**cycle, "t_final": 5000}, "result.run.complete")
    assert "too fast to follow here past day" in page.inner_text(".hiv-outcome")


def test_eulers_method_fails_where_it_does_in_python(show):
    page = show("euler")
    for name, fails in {"accurate": False, "zigzag": False, "late": True, "negative": True}.items():
        values = widgets.EulerExplorer._preset(name)
        path, state = computed(page, values, "result.path"), np.array(State())
        for _ in path["t"][1:]:
            assert state.min() >= 0
            state = state + values["step"] * np.array(hivlib.derivatives(Parameters(), state))
        assert np.array(path["states"])[:, -1].tolist() == state.tolist()  # to the last bit
        assert (state.min() < 0) == fails == ("impossible" in page.inner_text(".hiv-outcome"))


def presets_and_draws(kind):
    cases = [KINDS[kind](preset=name).parameters for name in KINDS[kind]._presets]
    factors = 10 ** np.random.default_rng(5).uniform(-0.7, 0.7, (30, 12))
    paper = vars(Parameters())
    return cases + [Parameters(**dict(zip(paper, row * [*paper.values()]))) for row in factors]


def test_thresholds_equilibria_and_regimes_match_python(show):
    page = show("threshold")
    for i, params in enumerate(presets_and_draws("threshold")):
        dose = {"u1": 0.2, "u2": 0.1} if i % 2 else {"u1": 0, "u2": 0}
        got = computed(page, {**vars(params), **dose}, "{...result, diagram: 0}")
        params = params.treated(**dose)
        assert got["numbers"] == pytest.approx(hivlib.reproduction_numbers(params), rel=1e-9)
        assert got["regime"] == hivlib.regime(params)
        assert got["found"] == {k: pytest.approx(s) for k, s in hivlib.equilibria(params).items()}


def test_the_bifurcation_diagram_changes_regime_where_the_thresholds_cross_1(show):
    stretches = computed(show("threshold"), {}, "result.diagram.stretches")
    assert [band["name"] for band in stretches] == ["Ef", "E1", "E2", "E4"]
    for band, threshold in zip(stretches[1:], ["R0", "R_ctl", "R1"]):
        numbers = hivlib.reproduction_numbers(Parameters(N=band["xs"][0]))
        assert getattr(numbers, threshold) == pytest.approx(1, abs=1e-5)


def test_eigenvalues_match_python(show):
    page = show("stability")
    for params in presets_and_draws("stability"):
        got = np.array(computed(page, vars(params), "result.eigenvalues")) @ [1, 1j]
        want = hivlib.eigenvalues(params, hivlib.equilibria(params)[hivlib.regime(params)])
        errors = abs(got[:, None] / want - 1)
        assert errors[linear_sum_assignment(errors)].max() < 1e-5, params


def test_the_map_marks_as_unstable_just_what_python_finds_unstable(show):
    page, explorer = show("stability"), widgets.StabilityExplorer(preset="cycle")
    result = computed(page, explorer._values(), "{...result, run: 0}")
    assert {"E4", "unstable"} < set(result["regions"])
    across, up = result["across"], result["up"]
    for name, region in result["regions"].items():
        for strip in (strip for strip in region["strips"][::3] if strip["width"] > 0.02):
            N = across["low"] * (across["high"] / across["low"]) ** strip["x"]
            g = up["low"] * (up["high"] / up["low"]) ** strip["y"]
            params = explorer.parameters.replace(N=N, g=g)
            found = hivlib.regime(params)
            growth = max(hivlib.eigenvalues(params, hivlib.equilibria(params)[found]).real)
            assert name == ("unstable" if growth > 0 else found)


def test_a_hand_made_treatment_scores_as_in_python(show):
    page, explorer = show("treatment"), widgets.TreatmentExplorer()
    cases = [explorer._preset(name) for name in explorer._presets]
    cases += [{"u1": [1, 0, 1, 0, 1, 0, 1], "u2": [0, 1, 1, 1, 0, 1, 0]}]
    cases += [{"u1": [0.3, 0.9, 0.6, 0.5, 0.4, 0.2, 0], "u2": [0.03] * 7, "goal": "paper"}]
    for case in cases:
        explorer._assign(case)
        assert computed(page, explorer._values(), "result.J") == pytest.approx(explorer.J, rel=1e-5)


def test_many_moves_within_a_frame_are_drawn_once(show):
    draws, last = show("infection").evaluate(
        f"""async () => {{
          const shell = {SHELL}, frame = () => new Promise(requestAnimationFrame);
          await frame(); await frame();
          const before = shell.draws, slider = document.querySelector('[data-name=u1]');
          for (let i = 1; i <= 50; i++) {{
            slider.value = i / 100;
            slider.dispatchEvent(new Event('input'));
          }}
          await frame();
          return [shell.draws - before, shell.computed.u1];
        }}"""
    )
    assert (draws, last) == (1, 0.5)


def test_the_keyboard_moves_a_slider_and_the_outcome_is_announced(show):
    page = show("infection")
    slider = page.get_by_role("slider", name="virions per infected cell")
    slider.press("ArrowRight")
    assert 2000 < values_of(page)["N"] < 2100
    slider.press("Home")
    assert slider.get_attribute("aria-valuetext") == "6.25 virions/cell"
    page.get_by_role("status").filter(has_text="no infection").wait_for(state="attached")


def test_a_typed_value_is_used_exactly_or_refused_as_text(show):
    page = show("threshold")
    box = page.get_by_role("textbox", name="virions per infected cell")
    box.fill("4,000")
    box.press("Enter")
    assert values_of(page)["N"] == 4000
    for typed in ("960", "<b>-5</b>"):
        box.fill(typed)
        box.press("Enter")
        assert (values_of(page)["N"], box.input_value()) == (960, "960")
    assert '"<b>-5</b>" was not used' in page.get_by_role("alert").inner_text()
    assert computed(page, {}, "result.regime") == "Ef"  # R0 is exactly 1


def test_with_scripts_off_a_picture_stands_in(open_page, own_page):
    page = open_page(own_page("stability"), java_script_enabled=False)
    assert page.locator(".hiv-explorer img").bounding_box()["height"] > 100
    assert page.locator("input").count() == 0
    assert page.get_by_text("Run this cell").is_visible()


def test_the_front_pages_drug_clears_the_infection_just_when_python_says_so(show):
    page = show("drug")
    for u1 in (0, 0.4, 0.51, 0.52, 0.53, 1):
        params, got = Parameters().treated(u1=u1), computed(page, {"u1": u1}, "{...result, run: 0}")
        name = hivlib.regime(params)
        assert got["cleared"] == (name == "Ef") == (u1 >= 0.52)
        assert got["load"] == pytest.approx(hivlib.equilibria(params)[name].v)


def test_under_a_drag_an_axis_holds_or_says_that_it_grew(show):
    def after(action):
        action()
        page.evaluate(TWO_FRAMES)
        return page.evaluate(f"{SHELL}.charts[2].y.high"), "rescaled" in virus.text_content()

    page = show("infection")
    virus, slider = page.locator(".hiv-plot").nth(2), page.locator("[data-name=N]")
    assert after(lambda: None) == (400, False)
    assert after(lambda: slider.press("Home")) == (400, False)
    grown, marked = after(lambda: slider.press("End"))
    assert grown > 400 and marked and virus.locator(".hiv-extension").count() == 1
    assert after(lambda: slider.press("Home"))[0] == grown
    assert after(lambda: press(page, "Fit axes"))[0] < 400


def test_the_chosen_regime_is_legible_in_the_dark_whichever_it_is(show):
    page = show("threshold")
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    for name in KINDS["threshold"]._presets:
        computed(page, KINDS["threshold"]._preset(name), "0")
        options = {"preload": False, "runOnly": ["color-contrast"]}
        found = Axe().run(page, ".hiv-present", options).response
        assert found["passes"] and not found["violations"], name


def test_on_a_phone_a_shade_says_that_there_are_more_controls(show):
    def shade(page):
        page.evaluate(TWO_FRAMES)
        return page.locator(".hiv-side").evaluate("(side) => getComputedStyle(side).boxShadow")

    phone = {"width": 390, "height": 800}
    assert "-14px" in shade(show("infection", viewport=phone))
    assert shade(show("drug", viewport=phone)) == "none"


def test_a_pass_within_rounding_of_a_whole_number_is_that_pass(show):
    page = show("sweep", '?sweep={"passes":3.0000000001}')
    expect(page.locator(".hiv-outcome")).to_contain_text("Pass 3:")
    box = page.get_by_role("textbox", name="pass: exact value")
    box.fill("2.0000000001")
    box.press("Enter")
    expect(page.locator(".hiv-outcome")).to_contain_text("Pass 2:")
    assert values_of(page)["passes"] == 2


def test_a_failure_to_compute_leaves_no_stale_verdict(show, open_page):
    page = show("sweep")
    with page.context.expect_event("weberror"):
        page.evaluate(f"{SHELL}.set({{passes: 99}})")  # which no control would pass on
    expect(page.locator(".hiv-outcome")).to_contain_text("could not be computed")
    press(page, "Reset")
    expect(page.locator(".hiv-outcome")).to_contain_text("converges")
    open_page.faults[:] = [fault for fault in open_page.faults if "uncaught" not in fault]
