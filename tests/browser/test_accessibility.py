"""Every page can be read in both themes, by keyboard, and on a phone."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tools.pages import pages

NAMES = [*(page.name for page in pages()), "search", "_modules/index", "_modules/hivlib/model"]
# The rules whose verdict can change with the theme, and with the width. The rest run once.
COLOUR_RULES = ["color-contrast", "link-in-text-block"]
WIDTH_RULES = ["scrollable-region-focusable"]
TWO_FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


def serious_faults(page, rules=None):
    page.evaluate(TWO_FRAMES)
    # Without preload=False, axe itself asks for the stylesheets, which file:// refuses.
    options = {"resultTypes": ["violations"], "preload": False}
    options |= {"runOnly": rules} if rules else {}
    # The insides of a typeset formula are hidden from screen readers, and slow to walk through.
    context = {"include": ["article, .bd-search-container"], "exclude": ["mjx-math"]}
    violations = Axe().run(page, context=context, options=options).response["violations"]
    return [
        f"{violation['id']}: {node['html'][:120]}: {node['failureSummary']}"
        for violation in violations
        if violation["impact"] in {"serious", "critical"}
        for node in violation["nodes"]
    ]


def sideways_scroll(page):
    page.evaluate(TWO_FRAMES)
    return page.evaluate("""() => {
        const boxes = document.querySelectorAll("html, .bd-article-container, article");
        return Math.max(...[...boxes].map((box) => box.scrollWidth - box.clientWidth));
    }""")


@pytest.mark.parametrize("name", NAMES)
def test_a_page_passes_axe_in_both_themes_and_fits_a_phone(site, open_page, name):
    page = open_page(site / f"{name}.html", color_scheme="light", reduced_motion="reduce")
    page.evaluate("window.MathJax?.startup.promise")
    page.evaluate("document.querySelectorAll('article details').forEach((d) => (d.open = true))")
    assert serious_faults(page) == []

    page.emulate_media(color_scheme="dark")
    page.wait_for_selector("html[data-theme=dark]")
    assert serious_faults(page, COLOUR_RULES) == []

    page.set_viewport_size({"width": 390, "height": 844})
    assert serious_faults(page, WIDTH_RULES) == []
    assert sideways_scroll(page) == 0


def test_these_checks_notice_pale_text_and_a_wide_block(site, open_page):
    page = open_page(site / "book/index.html", viewport={"width": 390, "height": 844})
    faulty = "<p style='color: #ddd'>Pale</p><p style='width: 600px'>Wide</p>"
    page.locator("article").evaluate(
        "(a, html) => a.insertAdjacentHTML('afterbegin', html)", faulty
    )
    assert [fault.partition(":")[0] for fault in serious_faults(page)] == ["color-contrast"]
    assert sideways_scroll(page) > 0
