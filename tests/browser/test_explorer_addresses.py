"""An explorer's settings in the page's address: for links, for Back and for a reload."""

import re
from urllib.parse import quote

from playwright.sync_api import expect

from tests.browser.explorers import SHELL, alone, computed, press, values_of
from tools.explorers import KINDS


def test_a_link_restores_the_settings_and_reset_undoes_them(show, open_page):
    page = show("infection")
    start = values_of(page)
    for label in ("Cleared", "Pin this run", "CTLs only"):
        press(page, label)
    page.get_by_label("Logarithmic axes").check()
    press(page, "Copy link")
    page.get_by_label("Copied text").wait_for()
    restored = open_page(page.get_by_label("Copied text").input_value())
    assert values_of(restored) == values_of(page) != start
    assert computed(restored, {}, "result.pinned.states[2].at(-1)") < 1e-6  # the cleared infection
    press(restored, "Reset")
    assert values_of(restored) == start


def test_a_malformed_link_falls_back_to_the_defaults_and_its_text_stays_text(show):
    page = show("infection")
    start, address = values_of(page), page.url
    for text, reason in [
        ('{"N":9', "cut short"),
        ("[1]", "not a list of names"),
        ("null", "not a list of names"),
        ('{"c":1,"N":-1}', "N must be a number from"),
        ('{"N":"900"}', "N must be a number from"),
        ('{"pinned":{"u1":7}}', "u1 must be"),
        ('{"__proto__":1}', "no control called"),
        ('{"<b>bold</b>":1}', '"<b>bold</b>"'),
        (" " * 5000, "over 4000 characters"),
    ]:
        page.goto(f"{address}?infection={quote(text)}")
        assert reason in page.get_by_role("alert").inner_text()
        assert values_of(page) == start


def test_back_returns_to_a_set_up_made_by_hand_and_the_controls_show_it(show, own_page):
    page = show("infection")
    steps = page.evaluate("history.length")
    box = page.get_by_role("textbox", name="virions per infected cell")
    box.fill("500")
    box.press("Enter")
    press(page, "Pin this run")
    page.get_by_label("Logarithmic axes").check()
    made, position = values_of(page), page.locator("[data-name=N]").input_value()
    assert page.evaluate("history.length") == steps
    page.goto(own_page("euler").as_uri())
    page.go_back()
    assert values_of(page) == made and made["N"] == 500
    expect(box).to_have_value("500")
    expect(page.locator("[data-name=N]")).to_have_value(position)
    expect(page.get_by_label("Logarithmic axes")).to_be_checked()


def test_the_address_keeps_its_other_parts_and_reset_clears_only_its_own(open_page, tmp_path):
    path = tmp_path / "two.html"
    path.write_text(alone(KINDS["sweep"]()) + KINDS["drug"]()._page_form(), encoding="utf-8")
    page = open_page(f"{path.as_uri()}?highlight=virus#part")
    press(page, "Timid")
    page.get_by_role("slider", name="Strength").press("End")
    page.reload()
    assert values_of(page)["theta"] == 0.05
    page.locator("#explorer-sweep").get_by_role("button", name="Reset").click()
    drug = quote('{"u1":1}')
    expect(page).to_have_url(f"{path.as_uri()}?highlight=virus&drug={drug}#part")


def test_back_within_the_page_does_not_leave_an_older_set_up_in_the_address(show):
    page = show("sweep")
    page.evaluate("location.hash = 'part'")
    press(page, "Timid")
    page.go_back()
    expect(page).to_have_url(re.compile(r"\?sweep=[^#]*$"))
    page.reload()
    assert page.evaluate(f"{SHELL}.values.theta") == 0.05
