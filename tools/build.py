"""Build the site in _build/html from the stored outputs, with warnings as errors.

Usage: python -m tools.build
"""

import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from filelock import FileLock

from tools import printed
from tools.address import public_address
from tools.pages import ROOT

OUTPUT = ROOT / "_build"
SITE = OUTPUT / "html"
STAMP = OUTPUT / "sources.sha256"
LOCK = FileLock(OUTPUT / "site.lock")  # one process builds while any others wait
SOURCES = ("_*.yml", "pyproject.toml", "README.md", "book/**/*", "hiv*/**/*", "tools/**/*")
LECTURES = ROOT / "book" / "slides"  # a change to one needs new decks, but no new pages
UNREAD = (".", "__pycache__", "node_modules")


class BuildError(RuntimeError):
    """The site, or something made from it, could not be built."""


def sources_digest() -> str:
    """Return a digest of every file that the site's pages are made from."""
    digest = hashlib.sha256()
    for path in sorted(path for pattern in SOURCES for path in ROOT.glob(pattern)):
        name = path.relative_to(ROOT)
        unread = any(part.startswith(UNREAD) for part in name.parts)
        if path.is_file() and not unread and not path.is_relative_to(LECTURES):
            digest.update(name.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def build() -> Path:
    """Build from nothing: Sphinx's cache would hide the warnings of a page that is unchanged."""
    try:
        public_address()
    except ValueError as error:
        raise BuildError(str(error)) from None
    with LOCK:
        digest = sources_digest()
        STAMP.unlink(missing_ok=True)
        for folder in (SITE, OUTPUT / ".doctrees", OUTPUT / "jupyter_execute"):
            if folder.exists():
                shutil.rmtree(folder)
        command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
        command += ["build", "--warningiserror", "--keep-going", "--quiet", str(ROOT)]
        print("Building the site...", flush=True)
        # Warnings go to stderr; stdout has only Jupyter Book's account of its settings.
        environment = {**os.environ, "PYTHONUTF8": "1"}
        if subprocess.run(command, cwd=ROOT, env=environment, stdout=subprocess.DEVNULL).returncode:
            raise BuildError("The site did not build. Mend the warnings or errors above.")
        printed.offer(SITE, OUTPUT, digest)
        STAMP.write_text(digest)
    return SITE


def current_site() -> Path:
    """Return the site's folder, building it first if it is missing or its sources have changed."""
    with LOCK:
        built = (SITE / "index.html").exists() and STAMP.exists()
        return SITE if built and STAMP.read_text() == sources_digest() else build()


if __name__ == "__main__":
    try:
        print(f"To read the book, open this in a browser:\n{(build() / 'index.html').as_uri()}")
    except BuildError as error:
        sys.exit(str(error))
