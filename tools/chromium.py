"""Find the browser that prints the PDF and runs the site's tests."""

import os
import shutil

NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
# On macOS and Windows the installers leave the browser off PATH.
INSTALLED = (
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    r"%PROGRAMFILES%\Google\Chrome\Application\chrome.exe",
    r"%LOCALAPPDATA%\Google\Chrome\Application\chrome.exe",
)


class ChromiumNotFound(RuntimeError):
    """Neither Chromium nor Chrome is installed where we look."""


def find_chromium() -> str:
    """Return the path of Chromium or Chrome."""
    for name in (*NAMES, *map(os.path.expandvars, INSTALLED)):
        if path := shutil.which(name):
            return path
    raise ChromiumNotFound(
        "Chromium was not found. Install Chromium or Google Chrome, and put it on PATH "
        f"under one of these names: {', '.join(NAMES)}."
    )
