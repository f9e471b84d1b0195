"""The answer boxes in the built site. test_answer_judge.py tries their judge more widely."""

import json
import re

import pytest
from bs4 import BeautifulSoup
from playwright.sync_api import expect

from hivcourse.exercises._bank import bank
from hivcourse.exercises._digits import instruction
from tests.answer_variants import as_on_paper, variants, verdicts
from tests.browser.test_accessibility import serious_faults, sideways_scroll
from tools.pages import notebook_pages
from tools.site.answer_cells import checked_name

CHAPTER = "book/03-equilibria.html"
KEY = "hiv-book-progress"
MOST_BYTES = 25_000  # that the boxes may add to a chapter before one is used
SUBMIT_ALL = """async (cases) => {
    document.body.hidden = true; // laying the page out for each verdict is slow
    const said = [];
    for (const [name, texts] of cases) {
        const form = document.querySelector(`form.hiv-answer[data-check="${name}"]`);
        form.querySelectorAll("input, select").forEach((field, i) => (field.value = texts[i]));
        form.requestSubmit();
        while (!form.dataset.verdict) await new Promise((done) => setTimeout(done, 10));
        said.push([form.dataset.verdict, form.querySelector("output").textContent]);
    }
    return said;
}"""


@pytest.fixture(scope="module")
def articles(site):
    texts = [(site / f"{page.name}.html").read_text("utf-8") for page in notebook_pages()]
    found = [re.search(r'<article class="bd-article".*</article>', t, re.DOTALL) for t in texts]
    return [BeautifulSoup(match[0], "html.parser") for match in found]


@pytest.fixture(scope="module")
def bare(site, articles, tmp_path_factory):
    """A page with every exercise's title and box, which loads far faster than the chapters."""
    parts = [f'<meta charset="utf-8"><script src="{site.as_uri()}/_static/answers/boxes.js">']
    parts += [
        "</script>",
        next(filter(None, (a.select_one(".hiv-answer-progress") for a in articles))),
    ]
    for form in (form for article in articles for form in article.select(".hiv-answer")):
        parts += [f'<div id="{form["data-exercise"]}"><p class="admonition-title"></p></div>', form]
    path = tmp_path_factory.mktemp("boxes") / "boxes.html"
    path.write_text("".join(map(str, parts)), encoding="utf-8")
    return path


def answer(page, name, *texts):
    form = page.locator(f'form.hiv-answer[data-check="{name}"]')
    for field, text in zip(form.locator("input").all(), texts, strict=True):
        field.fill(text)
    form.get_by_role("button", name="Check").click()
    expect(form).to_have_attribute("data-verdict", re.compile("."))
    return form


def test_each_exercise_has_its_box_unless_it_asks_for_a_function(articles):
    names = []
    for cell in (cell for article in articles for cell in article.select(".tag_answer")):
        names.append(checked_name(cell.get_text()))
        exercise, box = bank()[names[-1]], cell.find_previous_sibling()
        if exercise.kind == "function":
            assert "needs Python" in cell.find_previous(class_="exercise").find_next_sibling().text
            continue
        assert (box.name, box["data-check"]) == ("form", names[-1])
        assert box["data-exercise"] == box.find_previous_sibling(class_="exercise")["id"]
        assert instruction(exercise) in box.get_text()
        fields = box.select("select" if exercise.kind == "words" else "input[type=text]")
        labels = [box.find("label", {"for": field["id"]}).get_text() for field in fields]
        assert labels == exercise.labels
    assert sorted(names) == sorted(bank())


def test_an_exercise_in_code_says_so_and_links_to_its_notebook(articles):
    linked = 0
    for page, article in zip(notebook_pages(), articles):
        for exercise in article.select(".exercise"):
            assert not re.search(r"\b(give|to) the check\b", " ".join(exercise.text.split()), re.I)
            link = exercise.find_next_sibling().select_one(".hiv-answer-note a")
            assert bool(link) == ("· in code" in exercise.text), exercise["id"]
            if link:
                assert link["href"].endswith(f"downloads/student/{page.notebook.name}")
                linked += 1
    assert linked > 10


def test_the_boxes_add_little_to_a_chapter_until_one_is_used(site, articles, open_page, bare):
    shared = sum(path.stat().st_size for path in site.glob("_static/answers/boxes.*"))
    for article in articles:
        boxes = article.select(".hiv-answer, .hiv-answer-note, .hiv-answer-progress")
        assert shared + len("".join(map(str, boxes)).encode()) <= MOST_BYTES
    page = open_page(bare)
    assert page.evaluate("document.scripts.length") == 1
    page.locator("input").first.focus()
    page.wait_for_function("window.hivJudge")


def test_every_box_says_what_check_says(open_page, bare):
    cases, expected = [], []
    for name in (name for name, exercise in bank().items() if exercise.kind != "function"):
        for variant, verdict in zip(variants(name), verdicts(name)):
            cases.append((name, [as_on_paper(value) for value in variant.values]))
            expected.append(["right" if verdict else "wrong", verdict.message])
    assert open_page(bare).evaluate(SUBMIT_ALL, cases) == expected


def test_what_cannot_be_read_is_pointed_out_and_stays_text(open_page, bare):
    page = open_page(bare)
    form = answer(page, "ctl-window", "1140", "<img>")
    expect(form).to_have_attribute("data-verdict", "unreadable")
    expect(form.locator("output")).to_contain_text("Upper value of N: What is meant by “<”?")
    expect(form.locator("[aria-invalid=true]")).to_have_value("<img>")
    assert page.locator("img").count() == 0
    form.locator("input").last.fill("6060")  # a verdict never outlives the answer that it was for
    assert form.get_attribute("data-verdict") is None
    expect(form.locator("output")).to_be_empty()


def test_a_judge_that_fails_to_load_is_reported_and_tried_again(open_page, bare):
    page = open_page(bare)
    page.route("**/judge.js*", lambda route: route.abort())
    expect(answer(page, "critical-efficacy", "0.52")).to_contain_text("did not load")
    page.unroute("**/judge.js*")
    expect(answer(page, "critical-efficacy", "0.52")).to_have_attribute("data-verdict", "right")
    open_page.faults[:] = [fault for fault in open_page.faults if "judge.js" not in fault]


def test_ticks_are_kept_shared_between_tabs_and_cleared(open_page, bare):
    page = open_page(bare)
    page.evaluate(f"""localStorage["{KEY}"] = '{{"version": 1, "solved": ["elsewhere"]}}'""")
    other = page.context.new_page()
    other.goto(page.url)
    answer(page, "critical-efficacy", "0.52")
    answer(page, "masked-drug", "0.5")
    expect(other.locator("#ex-critical-efficacy .hiv-answer-tick")).to_have_count(1)
    page.reload()
    expect(page.locator(".hiv-answer-tick")).to_have_count(1)
    both = ["elsewhere", "critical-efficacy"]
    for button, left in [("Clear this chapter", both[:1]), ("Undo", both), ("Clear all", [])]:
        page.get_by_role("button", name=button).press("Enter")
        assert json.loads(page.evaluate(f"localStorage['{KEY}']")) == {"version": 1, "solved": left}
        expect(page.locator(".hiv-answer-progress :focus")).to_be_visible()
    expect(page.locator(".hiv-answer-progress")).to_contain_text("Right so far: 0 of")


@pytest.mark.parametrize("width", [320, 1280])
def test_a_double_click_clears_one_chapter_and_moves_no_button(open_page, bare, width):
    page = open_page(bare, viewport={"width": width, "height": 800})
    page.evaluate(storing('{"version": 1, "solved": ["elsewhere", "blow-up"]}'))  # as released
    page.reload()
    expect(page.locator("#ex-blow-up .hiv-answer-tick")).to_have_count(1)
    buttons = page.locator(".hiv-answer-progress button")
    places = [button.bounding_box() for button in buttons.all()]
    buttons.first.dblclick()
    assert json.loads(page.evaluate(f"localStorage['{KEY}']"))["solved"] == ["elsewhere"]
    assert [button.bounding_box() for button in buttons.all()] == places


def test_each_of_several_fields_is_marked_until_one_is_changed(open_page, bare):
    form = answer(open_page(bare), "treated-groups", "1.25", "7.51", "3")
    expect(form.locator(".hiv-answer-mark")).to_have_text(["✓ right", "close", "not yet"])
    expect(form.locator("input").first).to_have_accessible_description(re.compile("right"))
    form.locator("input").first.fill("1")
    expect(form.locator(".hiv-answer-mark")).to_have_text(["", "", ""])


def test_back_finds_the_answers_the_verdicts_and_the_folds_as_they_were(site, open_page):
    page = open_page(site / "book/02-well-posedness.html", reduced_motion="reduce")
    expect(page.locator(".tag_answer").first).to_be_hidden()
    answer(page, "blow-up", "5 ln 3")
    page.get_by_role("button", name="Clear this chapter").click()
    page.locator('[data-check="healthy-floor"] input').fill("lam/(d +")
    page.locator('[data-check="safe-terms"] select').nth(1).select_option("yes")
    page.locator("details.solution > summary").nth(1).click()
    page.goto((site / "search.html").as_uri())
    page.go_back()
    expect(page.locator('[data-check="blow-up"]')).to_have_attribute("data-verdict", "right")
    expect(page.locator('[data-check="healthy-floor"] input')).to_have_value("lam/(d +")
    expect(page.locator('[data-check="safe-terms"] select').nth(1)).to_have_value("yes")
    expect(page.locator("details.solution").nth(1)).to_have_attribute("open", "")
    expect(page.locator("details.solution[open]")).to_have_count(1)
    expect(page.locator(".hiv-answer-tick")).to_have_count(0)  # what was cleared stays cleared


def storing(text):
    return f"localStorage['{KEY}'] = {json.dumps(text)}"


@pytest.mark.parametrize(
    ("fault", "kept"),
    [
        ("Object.defineProperty(window, 'localStorage', { get() { throw Error('No'); } })", False),
        ("Storage.prototype.setItem = () => { throw Error('Full'); }", False),
        (storing('{"version": 2, "solved": ["masked-drug"]}'), False),
        (storing('{"version": 1, "sol'), True),
        ("""sessionStorage['hiv-book-draft:critical-efficacy'] = '{"texts": 3}'""", True),
        (storing('{"version": 1, "solved": "masked-drug"}'), True),
        (storing('{"version": 1, "solved": [null, 3, {}]}'), True),
    ],
)
def test_blocked_damaged_or_later_storage_breaks_nothing(open_page, bare, fault, kept):
    page = open_page("about:blank")
    page.add_init_script(fault)
    page.goto(bare.as_uri())
    expect(answer(page, "critical-efficacy", "0,52")).to_have_attribute("data-verdict", "right")
    expect(page.locator(".hiv-answer-tick")).to_have_count(1)
    expect(page.locator(".hiv-answer-progress")).to_contain_text(
        "are kept" if kept else "cannot be saved"
    )


def test_a_chapter_can_be_worked_on_a_phone_and_by_keyboard_and_passes_axe(site, open_page):
    page = open_page(
        site / CHAPTER, viewport={"width": 390, "height": 800}, reduced_motion="reduce"
    )
    choices = page.locator('[data-check="five-reports"]')
    choices.locator("select").first.focus()
    for word in bank()["five-reports"].answer:
        page.keyboard.type(word)
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(choices).to_have_attribute("data-verdict", "right")
    expect(choices.locator("output")).to_be_in_viewport()
    expect(page.locator("#ex-five-reports").get_by_label("answered rightly")).to_be_visible()
    expect(page.locator(".bd-sidenav .current .hiv-answer-tick")).to_have_text(
        re.compile(r"^1/\d+$")
    )

    formula = answer(page, "eclipse-phase", "λN/(d mu)" + " + sigma" * 30)
    expect(formula).to_have_attribute("data-verdict", "wrong")
    expect(formula.locator(".hiv-answer-reading mjx-assistive-mml mfrac")).to_have_text("λNdμ")
    answer(page, "ctl-window", "1,140", "")
    answer(page, "bilinear-equilibria", "1", "h/c", "1.001 alpha/g", "1", "1")
    assert sideways_scroll(page) == 0

    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_function(f"document.documentElement.dataset.theme === '{theme}'")
        assert serious_faults(page, ".hiv-answer, .hiv-answer-progress, .hiv-answer-tick") == []
        # axe passes over a lone symbol, so the tick is held to its title's colour.
        title = page.locator("#ex-five-reports .admonition-title")
        colour = title.evaluate("(element) => getComputedStyle(element).color")
        expect(title.locator(".hiv-answer-tick")).to_have_css("color", colour)
