"""Print the decks, a slide a page, and refuse one that would lose anything at a slide's edge."""

from pathlib import Path

from playwright.sync_api import Browser, Page

from tools.build import BuildError


def lay_out(tab: Page, deck: Path) -> list[str]:
    """Open a deck with its slides one below another, and list what is wrong with them."""
    tab.goto(f"{deck.resolve().as_uri()}?print", timeout=0)
    tab.wait_for_selector(".deck.typeset", timeout=0)
    return list(tab.evaluate(Path(__file__).with_name("faults.js").read_text("utf-8")))


def print_deck(browser: Browser, deck: Path, target: Path) -> None:
    with browser.new_page(viewport={"width": 1280, "height": 720}) as tab:
        if faults := lay_out(tab, deck):
            cure = "Shorten the slide, divide it, or put {.small} above its title."
            raise BuildError("\n".join([f"{deck.stem} cannot be printed:", *faults, cure]))
        tab.pdf(path=target, prefer_css_page_size=True, print_background=True)
