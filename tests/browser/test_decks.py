"""The decks in a lecture room: from disk, with a clicker and a speaker's window."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.browser.decks import SCREEN, place, ready, turn_to
from tests.browser.explorers import MEASURE, SHELL
from tests.tools.lectures import write_lecture
from tools.slides import decks
from tools.slides.labels import Labels
from tools.slides.printing import lay_out

LECTURE = """
## First
:::{notes}
Say that $$x = 1$$
:::

{.optional}
## Aside

## Try it
```{explorer} threshold
```

## After

{.optional}
## Second aside

## Last
"""


@pytest.fixture(scope="module")
def labels(site):
    return Labels(site)


@pytest.fixture(scope="module")
def deck(labels, tmp_path_factory):
    return write_lecture(LECTURE, labels, tmp_path_factory.mktemp("lecture room"))


@pytest.fixture
def touched(open_page, deck):
    """The deck at its explorer, one of whose sliders has the keyboard."""
    page = ready(open_page(deck, **SCREEN))
    turn_to(page.locator("section.explorer"))
    page.frame_locator("iframe").locator("input[type=range]").first.click()
    return page


def title(page):
    return page.locator(".present h2")


def test_unzipped_far_from_the_site_every_explorer_runs_and_fits(site, open_page, tmp_path):
    with zipfile.ZipFile(site / "slides.zip") as archive:
        archive.extractall(tmp_path)
    page, faults = open_page(tmp_path / "slides/index.html", **SCREEN), []
    addresses = page.locator("li a").evaluate_all("(links) => links.map((link) => link.href)")
    assert len(addresses) == len(list(site.glob("book/[0-9]*.html")))
    for address in addresses:
        page.goto(f"{address}?core")
        assert ready(page).locator("section.explorer").count(), address
        for slide in page.locator("section.explorer").all():
            turn_to(slide)
            explorer = slide.locator("iframe").element_handle().content_frame()
            explorer.wait_for_function(f"document.querySelector('.hiv-live') && {SHELL}.draws")
            faults += [f"{address}: {fault}" for fault in explorer.evaluate(MEASURE)["faults"]]
    assert not faults, "\n".join(faults)


def test_each_chapter_and_its_deck_link_to_each_other_and_two_pages_list_all(site):
    names = [decks.file_name(chapter) for chapter in decks.chapters()]
    for name in names:
        assert f'href="../slides/{name}"' in (site / "book" / name).read_text("utf-8")
        assert f'href="../book/{name}"' in (site / "slides" / name).read_text("utf-8")
    for page in ("teaching", "downloads"):
        html = (site / f"book/appendix/{page}.html").read_text("utf-8")
        assert re.findall(r'href="../../slides/([^"]+)"', html) == names


def test_what_would_be_cut_off_or_unreadable_in_print_is_named(labels, open_page, tmp_path):
    wide = " + ".join(f"a_{{{n}}}" for n in range(40))
    long = "\n\n".join(["A line."] * 20)
    squeezed = "```{bring} fig-three-acts\n```\n" + "\n\n".join(["A line."] * 6)
    source = f"## Fine\nShort.\n## Wide\n$${wide}$$\n## Long\n{long}\n## Full\n{squeezed}\n"
    deck = write_lecture(source + "## Slip\n$\\frac{1}$", labels, tmp_path)
    assert lay_out(open_page("about:blank", **SCREEN), deck) == [
        "slide 3 (Wide) overflows",
        "slide 4 (Long) overflows",
        "slide 5 (Full) has no room for its picture",
        "slide 6 (Slip) shows TeX",
        "slide 6 (Slip) has a faulty formula",
    ]


def test_the_clicker_moves_the_deck_and_not_the_slider(touched):
    slider = touched.frame_locator("iframe").locator("input[type=range]").first
    value = slider.input_value()
    touched.keyboard.press("PageDown")
    expect(title(touched)).to_have_text("After")
    touched.keyboard.press("PageUp")
    expect(title(touched)).to_have_text("Try it")
    assert slider.input_value() == value


@pytest.mark.parametrize(
    ("key", "effect"),
    [("b", "Reveal.isPaused()"), ("f", "document.fullscreenElement?.matches('body, html')")],
)
def test_b_blanks_and_f_fills_the_screen_after_an_explorer_is_touched(touched, key, effect):
    assert not touched.evaluate(effect)
    touched.keyboard.press(key)
    touched.wait_for_function(effect)


def test_s_opens_the_notes_after_an_explorer_is_touched(touched):
    with touched.expect_popup() as opened:
        touched.keyboard.press("s")
    expect(opened.value.locator("#current-slide iframe")).to_be_attached()


def test_an_explorer_leaves_full_screen_when_the_deck_moves_on(touched):
    touched.frame_locator("iframe").get_by_role("button", name="Full screen").click()
    touched.wait_for_function("document.fullscreenElement?.matches('iframe')")
    touched.keyboard.press("PageDown")
    touched.wait_for_function("!document.fullscreenElement")
    expect(title(touched)).to_have_text("After")


def test_the_speakers_window_follows_the_room_onto_the_core_route_and_off_it(open_page, deck):
    page = ready(open_page(deck, **SCREEN))
    with page.expect_popup() as opened:
        page.keyboard.press("s")
    speaker = opened.value
    now, following = (speaker.frame_locator(f"#{s}-slide iframe") for s in ("current", "upcoming"))
    expect(now.locator("section.slide")).to_have_count(7)

    page.get_by_role("button", name="Leave out the optional slides").click()
    assert "?core" in page.url and place(page) == (1, 5)
    expect(following.locator("section.slide")).to_have_count(5)
    expect(now.locator("section.slide")).to_have_count(5)
    page.keyboard.press("Space")
    expect(title(now)).to_have_text("First")
    expect(title(following)).to_have_text("Try it")
    expect(speaker.locator(".speaker-controls-notes math[display=block]")).to_be_visible()

    page.keyboard.press("Home")
    page.get_by_role("button", name="Show all the slides").click()
    assert "core" not in page.url and place(page) == (1, 7)
    expect(following.locator("section.slide")).to_have_count(7)
    page.keyboard.press("Space")
    expect(title(following)).to_have_text("Aside")


def test_an_address_with_core_opens_on_the_core_route(open_page, deck):
    page = ready(open_page(f"{deck.as_uri()}?core#/2", **SCREEN))
    assert place(page) == (3, 5)
    expect(title(page)).to_have_text("Try it")
