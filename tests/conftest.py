"""The built site and a browser, for the tests that need them. `make test` has none of those."""

import os
from pathlib import Path

import pytest

PATIENCE = 180_000  # ms; a busy machine must not fail a test that is not about speed


@pytest.fixture(scope="session")
def site():
    """The folder of the built site: _build/html, or the one that BOOK_SITE names."""
    if os.environ.get("BOOK_SITE"):
        return Path(os.environ["BOOK_SITE"]).resolve()
    from tools import build  # the libraries' tests also run where the tools are not installed

    return build.current_site()


@pytest.fixture(scope="session")
def browser(tmp_path_factory):
    """One Chromium for every folder of tests, since Playwright can be started only once."""
    from playwright.sync_api import expect, sync_playwright  # which `make test` does not install

    from tools.chromium import ChromiumNotFound, find_chromium

    try:
        executable = find_chromium()
    except ChromiumNotFound as error:
        if os.environ.get("CI"):
            pytest.fail(str(error), pytrace=False)
        pytest.skip(str(error))
    with sync_playwright() as playwright:
        downloads = tmp_path_factory.mktemp("downloads")
        chromium = playwright.chromium.launch(executable_path=executable, downloads_path=downloads)
        expect.set_options(timeout=PATIENCE / 3)
        yield chromium
        chromium.close()
