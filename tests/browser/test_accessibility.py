"""Every page loads cleanly, and can be read in both themes, by keyboard, and on a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tools.pages import pages

NAMES = [*(page.name for page in pages()), "search", "_modules/hivlib/model"]
COLOUR_RULES = ["color-contrast", "link-in-text-block"]
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"

# axe's time grows with the number of elements, and most of a chapter's are repeats.
THIN_OUT = """() => {
    // The glyphs of a formula are hidden from screen readers: keep only its size.
    const formulas = [...document.querySelectorAll("mjx-math")];
    formulas.map((formula) => formula.getBoundingClientRect()).forEach(({ width, height }, i) => {
        formulas[i].replaceChildren();
        Object.assign(formulas[i].style, { width: `${width}px`, height: `${height}px` });
    });
    // Text with the same ancestry and style has the same contrast: mark one sample of each.
    const seen = new Set();
    const kind = (e) => `${e.tagName}.${e.getAttribute("class")}`.replace(/cell-\\d+/, "");
    const ancestry = (e) => (e ? ancestry(e.parentElement) + kind(e) : "");
    for (const element of document.querySelectorAll("main *:not(mjx-container *)")) {
        if (![...element.childNodes].some((node) => node.data?.trim())) continue;
        const key = ancestry(element) + element.getAttribute("style");
        if (!seen.has(key)) element.dataset.sample = seen.add(key).size;
        else if (element.matches("pre > span:not(.sentence)"))
            element.replaceWith(...element.childNodes);
    }
    document.body.normalize();
}"""

WIDE_FORMULAS_HAVE_A_CUE = """() => {
    const isWide = (box) => box.scrollWidth > box.clientWidth + 1;
    const cue = (box) => getComputedStyle(box.parentElement, "::after").content;
    const boxes = [...document.querySelectorAll("div.math > mjx-container")];
    const bottom = (element) => element.getBoundingClientRect().bottom;
    const hasRoom = (box) => bottom(box.parentElement) - bottom(box) >= 12; // the cue's size
    return boxes.every((box) => isWide(box) === (cue(box).includes("scroll") && hasRoom(box)));
}"""


def serious_faults(page, within, **options):
    page.evaluate(TWO_FRAMES)
    # Without preload=False, axe itself asks for the stylesheets, which file:// refuses.
    options |= {"resultTypes": ["violations"], "preload": False}
    violations = Axe().run(page, context=within, options=options).response["violations"]
    return [
        f"{violation['id']}: {node['html'][:120]}: {node['failureSummary']}"
        for violation in violations
        if violation["impact"] in {"serious", "critical"}
        for node in violation["nodes"]
    ]


def colour_faults(page):
    return serious_faults(page, "[data-sample]", runOnly=COLOUR_RULES)


def sideways_scroll(page):
    page.evaluate(TWO_FRAMES)
    return page.evaluate("""() => {
        const boxes = document.querySelectorAll("html, .bd-article-container, article");
        return Math.max(...[...boxes].map((box) => box.scrollWidth - box.clientWidth));
    }""")


def assert_readable(site, open_page, name):
    phone = {"width": 390, "height": 844}
    page = open_page(site / f"{name}.html", viewport=phone, reduced_motion="reduce")
    page.evaluate("window.MathJax?.startup.promise")
    # MathJax shows a command that it does not know in red, and calls that no error.
    faulty = ".math:not(:has(mjx-container)), mjx-merror, mjx-assistive-mml [mathcolor=red]"
    assert (
        page.evaluate("(s) => [...document.querySelectorAll(s)].map((e) => e.textContent)", faulty)
        == []
    )

    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    page.evaluate("document.fonts.ready.then(() => {})")
    assert sideways_scroll(page) == 0
    page.wait_for_function(WIDE_FORMULAS_HAVE_A_CUE)

    page.evaluate(THIN_OUT)
    others = {rule: {"enabled": False} for rule in COLOUR_RULES}
    assert serious_faults(page, "main", rules=others) == []
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_function(f"document.documentElement.dataset.theme === '{theme}'")
        assert colour_faults(page) == []


@pytest.mark.parametrize("name", NAMES)
def test_a_page_is_typeset_fits_a_phone_and_passes_axe_in_both_themes(site, open_page, name):
    assert_readable(site, open_page, name)


def test_these_checks_notice_pale_text_and_a_wide_block(site, open_page):
    page = open_page(site / "book/index.html", viewport={"width": 390, "height": 844})
    faulty = "<p style='color: #ddd'>Pale</p><p style='width: 600px'>Wide</p>"
    page.locator("article section").last.evaluate("(s, html) => (s.innerHTML += html)", faulty)
    page.evaluate(THIN_OUT)
    assert [fault.partition(":")[0] for fault in colour_faults(page)] == ["color-contrast"]
    assert sideways_scroll(page) > 0
