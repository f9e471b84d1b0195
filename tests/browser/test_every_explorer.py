"""What every explorer must do. A new one is tested here as soon as hivcourse.widgets imports it."""

import re

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.browser.explorers import (
    COLUMN,
    MEASURE,
    PROJECTOR,
    SHELL,
    TWO_FRAMES,
    computed,
    presets_of,
    press,
    settings_at_random,
    values_of,
)
from tools.explorers import KINDS

BELOW_HEADER = 670  # px: the height that the theme's bar leaves

# Push every slider to each end, and report those that leave the charts alone or break them.
PUSH_SLIDERS = f"""() => {{
  const shell = {SHELL}, faults = [];
  const sliders = document.querySelectorAll('.hiv-explorer input[type=range]');
  const plots = [...shell.figures.querySelectorAll('.hiv-plot')];
  for (const slider of sliders) {{
    const pictures = ['min', 'max'].map((end) => {{
      shell.jump(shell.host.start);
      slider.value = slider[end];
      slider.dispatchEvent(new Event('input', {{bubbles: true}}));
      shell.draw();
      const html = shell.figures.innerHTML + shell.sentence.innerHTML;
      const fault = /NaN|Infinity|undefined|too fast/.exec(html);
      if (fault) faults.push(`${{slider.dataset.name}} at ${{end}}: ${{fault}}`);
      return plots.map((plot) => plot.innerHTML).join();
    }});
    if (pictures[0] === pictures[1]) faults.push(`${{slider.dataset.name}} changes nothing`);
  }}
  return sliders.length ? faults : ['no sliders'];
}}"""

# The place and size of all that can be dragged, within the frame.
PLACES = """() => {
  const frame = document.querySelector('.hiv-live').getBoundingClientRect();
  return [...document.querySelectorAll('.hiv-plot, input[type=range]')]
    .filter((part) => part.checkVisibility())
    .map((part) => part.getBoundingClientRect())
    .map((box) => [box.x - frame.x, box.y - frame.y, box.width, box.height].map(Math.round));
}"""
CUT_OFF = "(boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((b) => b.value)"


def at_each_preset(page, kind):
    """Measure the explorer as it opens, and at each preset."""
    page.evaluate(TWO_FRAMES)
    for values in [{}, *presets_of(kind)]:
        computed(page, values, "0")
        page.evaluate(TWO_FRAMES)
        yield page.evaluate(MEASURE)


@pytest.mark.parametrize("kind", KINDS)
def test_it_fits_720p_in_a_column_and_in_full_screen_with_large_type(show, kind):
    page = show(kind, viewport=PROJECTOR)
    page.add_style_tag(content=f"body {{ width: {COLUMN}px }}")
    for seen in at_each_preset(page, kind):
        assert seen["faults"] == [] and seen["height"] <= BELOW_HEADER, "in a column"
    press(page, "Full screen")
    page.get_by_role("button", name="Leave full screen").wait_for()
    for seen in at_each_preset(page, kind):
        assert seen["faults"] == [] and seen["height"] <= PROJECTOR["height"], "in full screen"
        assert seen["least"] >= 20


@pytest.mark.parametrize("kind", KINDS)
def test_no_change_of_values_or_message_moves_a_chart_or_a_slider(show, kind):
    page = show(kind, viewport=PROJECTOR)
    for width in ("374px", f"{COLUMN}px", "full screen"):
        if width == "full screen":
            press(page, "Full screen")
            page.get_by_role("button", name="Leave full screen").wait_for()
        else:
            page.add_style_tag(content=f"body {{ width: {width} }}")
        computed(page, KINDS[kind]._defaults(), "0")
        places = page.evaluate(PLACES)
        for values in settings_at_random(kind, 5):
            # A menu may choose another chart, with a longer heading.
            computed(page, {k: v for k, v in values.items() if not isinstance(v, str)}, "0")
            assert page.evaluate(PLACES) == places, (width, values)
        page.evaluate(f"{SHELL}.notice.show('Copied.', 'some code')")
        assert page.evaluate(PLACES) == places, width


@pytest.mark.parametrize("kind", KINDS)
def test_a_box_shows_the_whole_of_its_number_and_a_reload_keeps_it(show, kind):
    page = show(kind, viewport=PROJECTOR)
    page.add_style_tag(content=f"body {{ width: {COLUMN}px }}")
    boxes = page.locator(".hiv-slider input[type=text]:visible")
    assert boxes.evaluate_all(CUT_OFF) == []
    (values,) = settings_at_random(kind, 1)
    for name, control in KINDS[kind]._controls().items():
        if "span" in control.spec and not control.spec.get("discrete"):
            low, high = control.spec["span"]
            values[name] = float(f"{low + (high - low) / 7:.10g}")
        elif "days" in control.spec:
            values[name][0] = 0.1234567
    computed(page, values, "0")
    assert boxes.evaluate_all(CUT_OFF) == []
    page.wait_for_url(re.compile(rf"\?{kind}="))
    page.reload()
    assert values_of(page) == values


@pytest.mark.parametrize("kind", KINDS)
def test_every_slider_matters_and_no_mixture_of_extremes_breaks_the_picture(show, kind):
    page, random = show(kind), np.random.default_rng(6)
    assert page.evaluate(PUSH_SLIDERS) == []
    specs = {name: control.spec for name, control in KINDS[kind]._controls().items()}
    for ends in ["span"] * 12 + ["limits"] * 6:
        values = {
            name: random.choice([*spec[ends]] + [0] * ("zero" in spec)).item()
            if ends in spec
            else random.choice([*spec["options"]]).item()
            for name, spec in specs.items()
            if ends in spec or "options" in spec
        }
        html = computed(page, values, "shell.figures.innerHTML + shell.sentence.innerHTML")
        assert not re.search("NaN|Infinity|undefined", html), values


@pytest.mark.parametrize("kind", KINDS)
def test_on_a_phone_it_fits_passes_axe_in_both_themes_and_works_by_keyboard(show, kind):
    page = show(kind, viewport={"width": 390, "height": 800})
    page.evaluate("document.querySelectorAll('details').forEach((d) => { d.open = true })")
    page.evaluate(TWO_FRAMES)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    options = {"preload": False, "resultTypes": ["violations"]}  # file:// forbids axe's preloading
    for theme, only in (("light", {}), ("dark", {"runOnly": ["color-contrast"]})):
        page.evaluate("(theme) => { document.documentElement.dataset.theme = theme }", theme)
        found = Axe().run(page, ".hiv-explorer", options | only).response["violations"]
        assert [(v["id"], v["nodes"][0]["html"]) for v in found] == []
    # Tab reaches every control, and a key moves a slider.
    controls = page.locator(".hiv-live :is(button, input, select, summary):visible")
    controls.evaluate_all("(all) => all.forEach((c) => { c.onfocus = () => { c.seen = true } })")
    for _ in range(controls.count() + 1):  # the box that holds them may scroll, and take a turn
        page.keyboard.press("Tab")
    assert (
        controls.evaluate_all("(all) => all.filter((c) => !c.seen).map((c) => c.outerHTML)") == []
    )
    before = page.evaluate(f"{SHELL}.values")
    slider = page.get_by_role("slider").first
    slider.press("End" if slider.input_value() != slider.get_attribute("max") else "Home")
    assert page.evaluate(f"{SHELL}.values") != before
