"""Build the site in _build/html from the stored outputs, with warnings as errors.

Usage: python -m tools.build
"""

import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "_build"
SITE = OUTPUT / "html"
STAMP = OUTPUT / "sources.sha256"
SOURCES = ("_config.yml", "_toc.yml", "pyproject.toml", "book/**/*", "hivlib/**/*", "tools/*.py")


def sources_digest() -> str:
    """Return a digest of every file that the site is made from."""
    digest = hashlib.sha256()
    for path in sorted(path for pattern in SOURCES for path in ROOT.glob(pattern)):
        name = path.relative_to(ROOT)
        if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in name.parts):
            digest.update(name.as_posix().encode() + path.read_bytes())
    return digest.hexdigest()


def build() -> Path:
    """Build the site from nothing, so that no warning or stale page survives from an earlier run."""
    digest = sources_digest()
    STAMP.unlink(missing_ok=True)
    for folder in (SITE, OUTPUT / ".doctrees", OUTPUT / "jupyter_execute"):
        shutil.rmtree(folder, ignore_errors=True)
    jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    options = ["--warningiserror", "--keep-going", "--quiet"]
    if subprocess.run([*jupyter_book, "build", *options, str(ROOT)], cwd=ROOT).returncode:
        raise RuntimeError("The site did not build. Mend the warnings or errors above.")
    STAMP.write_text(digest)
    return SITE


def current_site() -> Path:
    """Return the site's folder, building it first if it is missing or older than its sources."""
    built = (SITE / "index.html").exists() and STAMP.exists()
    return SITE if built and STAMP.read_text() == sources_digest() else build()


if __name__ == "__main__":
    print(f"Open this address in a browser:\n{(build() / 'index.html').as_uri()}")
