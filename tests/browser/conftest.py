"""Pages that may neither log an error nor use the network."""

from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.browser.explorers import SHELL, alone
from tests.conftest import PATIENCE
from tools.explorers import KINDS

LOOPBACK = {"localhost", "127.0.0.1", "::1"}


def is_outside(url):
    address = urlsplit(url)
    return address.scheme not in {"file", "data", "blob"} and address.hostname not in LOOPBACK


@pytest.fixture
def open_page(browser):
    """Open a Path or a URL in a context of its own; keywords go to `Browser.new_context`.

    The test fails if the page logs an error or asks for anything outside this machine. These
    faults are listed in `open_page.faults`, from which a test may remove one that it expects.
    """
    contexts, faults = [], []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    def record(message):
        if message.type == "error":
            faults.append(f"console error: {message.text} ({message.location['url']})")

    def open_page(target, **context_options):
        context = browser.new_context(**context_options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE)
        context.route(is_outside, refuse)
        context.on("console", record)
        context.on("weberror", lambda error: faults.append(f"uncaught error: {error.error}"))
        page = context.new_page()
        page.goto(target.resolve().as_uri() if isinstance(target, Path) else target)
        return page

    open_page.faults = faults
    yield open_page
    for context in contexts:
        context.close()
    assert not faults, "\n".join(faults)


@pytest.fixture(scope="session")
def own_page(tmp_path_factory):
    """The path of a bare page with one kind of explorer. It needs no site."""
    folder = tmp_path_factory.mktemp("explorers")

    @cache
    def own_page(kind):
        path = folder / f"{kind}.html"
        path.write_text(alone(KINDS[kind]()), encoding="utf-8")
        return path

    return own_page


@pytest.fixture
def show(open_page, own_page):
    """Open that page, and wait for the first drawing."""

    def show(kind, query="", **options):
        page = open_page(own_page(kind).as_uri() + query, **options)
        page.wait_for_function(f"{SHELL}.draws")
        return page

    return show
