"""An explorer under a mouse and under a finger: it changes what was meant, and nothing else."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.explorers import (
    PHONE,
    PROJECTOR,
    SHELL,
    TWO_FRAMES,
    computed,
    drag,
    press,
    values_of,
)

UPWARDS = [
    (0, 0),
    (1, -6),
    (2, -20),
    (3, -40),
]  # px: a finger never goes quite straight
SIDEWAYS = [(0, 0), (20, 1), (40, 2)]


def place_in(locator, across=0.5, down=0.5):
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


@pytest.fixture
def on_a_phone(show):
    """Return a page that can scroll, and a function that moves a finger along a path on it."""

    def on_a_phone(kind):
        page = show(kind, viewport=PHONE, has_touch=True, is_mobile=True)
        page.add_style_tag(content="body { padding-bottom: 100vh } .hiv-side { max-height: none }")
        page.evaluate(TWO_FRAMES)
        screen = page.context.new_cdp_session(page)

        def send(event, *points):
            screen.send("Input.dispatchTouchEvent", {"type": event, "touchPoints": points})
            page.evaluate(TWO_FRAMES)

        def touch(start, path):
            for n, (across, down) in enumerate(path):
                point = {"x": start[0] + across, "y": start[1] + down}
                send("touchMove" if n else "touchStart", point)
            send("touchEnd")
            return values_of(page)

        return page, touch

    return on_a_phone


def tap(page, place):
    """Tap, and wait until a value changes."""
    before = page.evaluate_handle(f"JSON.stringify({SHELL}.values)")
    page.touchscreen.tap(*place)
    page.wait_for_function(f"(before) => JSON.stringify({SHELL}.values) !== before", arg=before)
    return values_of(page)


@pytest.mark.parametrize(
    ("kind", "across"),
    [("drug", 0.9), ("drug", 0.4), ("euler", 0.2), ("treatment", 0.8)],
    ids=["track", "thumb", "logarithmic", "dose"],
)
def test_a_scroll_that_starts_on_a_slider_leaves_it_alone(on_a_phone, kind, across):
    page, touch = on_a_phone(kind)
    slider = page.get_by_role("slider").first
    slider.evaluate("(slider) => slider.scrollIntoView({ block: 'center' })")
    start, position, top = values_of(page), slider.input_value(), page.evaluate("scrollY")
    assert touch(place_in(slider, across), UPWARDS) == start
    assert slider.input_value() == position
    page.wait_for_function(f"scrollY > {top}")
    slider.press("End")
    assert values_of(page) != start  # the keys still work


def test_a_tap_or_a_sideways_drag_moves_a_slider_to_the_finger(on_a_phone):
    page, touch = on_a_phone("drug")
    slider = page.get_by_role("slider")
    assert tap(page, place_in(slider, 0.5))["u1"] == pytest.approx(0.5, abs=0.011)
    x, y = place_in(slider, 0.995)
    assert touch((x - 40, y), SIDEWAYS)["u1"] == 1


def test_on_a_chart_a_swipe_scrolls_and_a_tap_or_a_sideways_drag_edits(on_a_phone):
    page, touch = on_a_phone("stability")
    chart, start = page.locator(".hiv-draggable"), values_of(page)
    tapped = tap(page, place_in(chart, 0.3, 0.7))
    dragged = touch(place_in(chart, 0.7, 0.7), SIDEWAYS)
    assert start["g"] != tapped["g"] and dragged["N"] > tapped["N"]
    assert touch(place_in(chart, 0.3, 0.5), UPWARDS) == dragged
    page.wait_for_function("scrollY > 0")


@pytest.mark.parametrize(
    ("kind", "point", "name"),
    [
        ("treatment", "circle.hiv-u2 >> nth=3", "u2"),
        ("budget", "circle.hiv-u1 >> nth=4", "u1"),
        ("stability", ".hiv-handle", "g"),
        ("orbit", ".hiv-ring", "Y0"),
    ],
)
def test_a_finger_drags_a_point_upwards_and_the_page_holds_still(on_a_phone, kind, point, name):
    page, touch = on_a_phone(kind)
    start, (x, y) = values_of(page), place_in(page.locator(point))
    moved = touch((x + 5, y - 5), UPWARDS)  # a finger is never exact
    assert moved[name] > start[name] and page.evaluate("scrollY") == 0
    assert place_in(page.locator(point))[1] == pytest.approx(y - 40, abs=2)
    if isinstance(start[name], list):
        assert sum(a != b for a, b in zip(start[name], moved[name])) == 1


def test_a_finger_drags_the_dashed_line_upwards(on_a_phone):
    page, touch = on_a_phone("decay")
    line = page.locator(".hiv-plot .hiv-z.hiv-dashed")
    assert touch(place_in(line), UPWARDS[:3])["gamma"] < 0.01
    assert page.evaluate("scrollY") == 0


def test_a_mouse_drags_a_point_from_anywhere_on_its_chart(show):
    page = show("stability")
    drag(page, 0, (0.6, 0.5), (0.8, 0.1))
    assert computed(page, {}, "result.regime") == "E3"
    page = show("treatment")
    drag(page, 1, (0.52, 0.5), (0.52, 0))
    assert (values_of(page)["u1"], values_of(page)["u2"]) == ([0] * 7, [0, 0, 0, 1, 0, 0, 0])


def in_full_screen(page):
    press(page, "Full screen")
    page.get_by_role("button", name="Leave full screen").wait_for()
    page.evaluate(TWO_FRAMES)
    page.evaluate(TWO_FRAMES)
    return page


def test_in_full_screen_a_point_still_follows_the_mouse(show):
    page = in_full_screen(show("stability", viewport={"width": 1920, "height": 1080}))
    place = place_in(page.locator(".hiv-draggable"), 0.8, 0.2)
    page.mouse.click(*place)
    computed(page, {}, "0")
    assert place_in(page.locator(".hiv-handle")) == pytest.approx(place, abs=3)


@pytest.mark.parametrize("button", ["Copy link", "Copy as Python"])
def test_copying_moves_nothing_and_its_box_can_be_closed(show, button):
    page = show("budget", viewport=PROJECTOR, permissions=["clipboard-read", "clipboard-write"])
    in_full_screen(page)
    point, copied = page.locator("circle.hiv-u1").nth(4), page.get_by_label("Copied text")
    x, y = place_in(point)
    press(page, button)
    expect(page.get_by_role("alert")).to_have_text("Copied.")
    assert page.evaluate("navigator.clipboard.readText()") == copied.input_value()
    page.evaluate(TWO_FRAMES)
    assert place_in(point) == (x, y)
    press(page, "Close")
    expect(copied).to_be_hidden()
    expect(page.get_by_role("button", name=button)).to_be_focused()
    press(page, button)
    copied.wait_for()
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 1, y)
    page.evaluate(TWO_FRAMES)
    page.mouse.move(x + 2, y)
    assert values_of(page)["u1"] == [0.3] * 10


def test_text_that_the_browser_will_not_copy_is_selected_and_escape_closes_it(show):
    page = show("drug", viewport=PHONE)
    page.evaluate("() => { navigator.clipboard.writeText = () => Promise.reject() }")
    press(page, "Copy as Python")
    copied = page.get_by_label("Copied text")
    expect(copied).to_be_focused()
    assert copied.evaluate("(box) => box.selectionEnd - box.selectionStart === box.value.length")
    for theme in ("light", "dark"):
        page.evaluate("(theme) => { document.documentElement.dataset.theme = theme }", theme)
        assert Axe().run(page, ".hiv-message", {"preload": False}).response["violations"] == []
    page.keyboard.press("Escape")
    expect(copied).to_be_hidden()


def test_pinning_a_run_moves_no_button(show):
    page = show("infection")
    reset = page.get_by_role("button", name="Reset")
    place = place_in(reset)
    press(page, "Pin this run")
    page.get_by_role("button", name="Unpin").wait_for()
    assert place_in(reset) == place


@pytest.mark.parametrize("full_screen", [False, True])
def test_an_error_appears_on_screen(show, full_screen):
    page = show("infection", viewport=PROJECTOR)
    page.add_style_tag(content="body { width: 700px; padding-top: 200px }")
    if full_screen:
        press(page, "Full screen")
    page.get_by_text("More rates").click()
    box = page.get_by_role("textbox", name="virions per infected cell")
    box.fill("many")
    box.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("was not used")
    expect(page.get_by_role("alert")).to_be_in_viewport(ratio=1)
