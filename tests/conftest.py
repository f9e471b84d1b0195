"""The built site, for the tests that read it. `make test` has none of those."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def site():
    """The folder of the built site: _build/html, or the one that BOOK_SITE names."""
    if os.environ.get("BOOK_SITE"):
        return Path(os.environ["BOOK_SITE"]).resolve()
    from tools import build  # the libraries' tests also run where the tools are not installed

    return build.current_site()
