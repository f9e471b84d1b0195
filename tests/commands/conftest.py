"""`make test-commands`: each command is typed as a lecturer would, in a copy of the checkout."""

from tests.browser.conftest import open_page  # noqa: F401
