"""The site in Firefox and WebKitGTK: no script error, and the numbers that Chromium gives.

WebKitGTK has Safari's engine, but it is not Safari, and here it is worked with a mouse.
"""

import io
import json
from urllib.parse import quote

import numpy as np
import pytest
from PIL import Image
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

from hivcourse.exercises._bank import bank
from tests.browser.explorers import SHELL, settings_at_random
from tests.browser.other_browsers import firefox, serving, webkit
from tools.explorers import KINDS

PATIENCE = 180  # seconds; a busy machine must not fail a test that is not about speed
SENTENCE = "document.querySelector('.hiv-outcome')?.textContent"


@pytest.fixture(scope="module")
def port(site):
    with serving(site) as port:
        yield port


@pytest.fixture(scope="module", params=[firefox, webkit], ids=["firefox", "webkit"])
def driver(request, port, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("home"), port) as driver:
        driver.set_window_size(1280, 900)
        driver.set_script_timeout(PATIENCE)
        yield driver


@pytest.fixture
def visit(driver, port):
    """Open a page of the site. The test fails if any page that it opens has a script error."""
    faults = []

    def leave():
        faults.extend(driver.execute_script("return window.faults?.splice(0) ?? []"))

    def visit(address):
        leave()
        driver.get(f"http://127.0.0.1:{port}/{address}")
        assert driver.execute_script("return Array.isArray(window.faults)")

    yield visit
    leave()
    assert faults == []


def until(driver, expression):
    wait = WebDriverWait(driver, PATIENCE, poll_frequency=0.05)
    return wait.until(lambda _: driver.execute_script(f"return {expression}"), expression)


@pytest.fixture(scope="module")
def in_chromium(browser, site):
    """For each explorer, a link to some settings, and the sentence that Chromium shows there."""
    page, sentences = browser.new_page(), {}
    for kind in KINDS:
        (values,) = settings_at_random(kind, 1)
        link = f"book/explorers/{kind}.html?{kind}={quote(json.dumps(values))}"
        page.goto(f"{site.as_uri()}/{link}")
        sentences[link] = page.wait_for_function(SENTENCE, timeout=1000 * PATIENCE).json_value()
    page.close()
    return sentences


def test_every_explorer_gives_the_numbers_that_it_gives_in_chromium(driver, visit, in_chromium):
    for link, sentence in in_chromium.items():
        visit(link)
        assert until(driver, SENTENCE) == sentence, link


def test_the_front_pages_slider_is_plain_to_see_and_keeps_its_ring_after_a_drag(driver, visit):
    visit("book/index.html")
    assert "persists" in until(driver, SENTENCE)
    until(driver, f"{SHELL}.charts[0].w > 0.8 * {SHELL}.charts[0].box.clientWidth")  # it fills it
    slider = driver.find_element(By.CSS_SELECTOR, ".hiv-live input[type=range]")
    picture = Image.open(io.BytesIO(slider.screenshot_as_png)).convert("L")
    # The thumb is at 0.4, and this point is within it but above the track.
    assert picture.getpixel((0.4 * picture.width, 0.3 * picture.height)) < 128

    ActionChains(driver).drag_and_drop_by_offset(slider, slider.size["width"] // 4, 0).perform()
    until(driver, f"{SENTENCE}.includes('dies out')")
    dragged = driver.execute_script(f"return {SHELL}.values.u1")
    ActionChains(driver).send_keys(Keys.ARROW_RIGHT).perform()
    until(driver, f"{SHELL}.values.u1 > {dragged}")
    assert slider.value_of_css_property("outline-style") == "solid"


def test_a_chapter_is_typeset_and_its_answer_box_tells_right_from_wrong(driver, visit):
    visit("book/03-equilibria.html")
    driver.execute_script("return MathJax.startup.promise.then(() => {})")
    assert until(driver, "document.querySelector('mjx-container')?.offsetWidth")
    assert not driver.find_elements(By.CSS_SELECTOR, "mjx-merror")
    forms = driver.find_elements(By.CSS_SELECTOR, "form.hiv-answer")
    exercises = {form: bank()[form.get_attribute("data-check")] for form in forms}
    form, exercise = next(pair for pair in exercises.items() if pair[1].kind == "numbers")
    driver.execute_script("window.form = arguments[0]", form)
    for factor, right in ((7, False), (1, True)):
        answers = [str(factor * value) for value in np.ravel(exercise.answer)]
        driver.execute_script(
            """const [texts] = arguments;
            form.querySelectorAll('input').forEach((field, i) => { field.value = texts[i] });
            delete form.dataset.verdict;
            form.requestSubmit();""",
            answers,
        )
        assert (until(driver, "form.dataset.verdict") == "right") == right


def test_a_deck_turns_its_slides_and_its_explorer_runs_served_and_from_disk(driver, visit, site):
    deck = "slides/03-equilibria.html"
    for load in (visit, lambda address: driver.get((site / address).as_uri())):
        load(deck)
        until(driver, "window.Reveal?.isReady()")
        ActionChains(driver).send_keys(Keys.PAGE_DOWN).perform()
        until(driver, "Reveal.getProgress() > 0")
        frame = driver.find_element(By.CSS_SELECTOR, ".slides iframe")
        show = "const { h, v } = Reveal.getIndices(arguments[0].closest('section'));"
        driver.execute_script(f"{show} Reveal.slide(h, v)", frame)
        driver.switch_to.frame(frame)
        assert "2.083" in until(driver, SENTENCE)
        driver.switch_to.default_content()
        assert driver.execute_script("return window.faults ?? []") == []


def test_from_disk_a_reload_keeps_a_set_up(driver, site):
    driver.get((site / "book/explorers/sweep.html").as_uri())
    driver.find_element(By.XPATH, "//button[text()='Timid']").click()
    until(driver, "location.search")
    driver.refresh()
    assert until(driver, f"{SHELL}?.values.theta") == 0.05
