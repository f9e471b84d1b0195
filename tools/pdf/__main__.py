"""Print the book to _build, with its solutions and without, and each deck to _build/slides-pdf.

Usage: python -m tools.pdf
"""

import shutil
import sys

from tools import build, extras, printed
from tools.chromium import ChromiumNotFound, find_chromium
from tools.slides import decks
from tools.slides.labels import Labels

DECKS = build.OUTPUT / "slides-pdf"


def main() -> None:
    executable = find_chromium()
    extras.install("pdf")
    from playwright.sync_api import sync_playwright

    from tools.pdf.book import print_book
    from tools.slides.printing import print_deck

    site = build.current_site()
    digest, stamp = build.STAMP.read_text(), build.OUTPUT / printed.STAMP
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        print(f"Printing the decks to {DECKS}", flush=True)
        decks.publish(Labels(site))  # a lecture may have changed since the site was built
        shutil.rmtree(DECKS, ignore_errors=True)
        for page in decks.chapters():
            deck = site / decks.FOLDER / decks.file_name(page)
            print_deck(browser, deck, DECKS / f"{deck.stem}.pdf")
        if printed.are_current(build.OUTPUT, digest):
            print(f"The two editions of the book, in {build.OUTPUT}, are up to date.")
        else:
            stamp.unlink(missing_ok=True)
            for edition, name in printed.FILES.items():
                print(f"Printing the {edition}'s edition to {build.OUTPUT / name}", flush=True)
                print_book(browser, site, build.OUTPUT / name, edition)
            stamp.write_text(digest)
    printed.offer(site, build.OUTPUT, digest)
    print("The site's Downloads page offers both editions.")


if __name__ == "__main__":
    try:
        main()
    except (build.BuildError, ChromiumNotFound) as error:
        sys.exit(str(error))
