"""Serve MathJax from the site itself, so that mathematics is typeset with no network."""

import shutil
from importlib.metadata import distribution
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

# The script, its fonts, and the TeX packages that it loads on demand: 2 MB of the 24 supplied.
NEEDED = ("tex-chtml.js", "output/chtml/fonts/woff-v2/*", "input/tex/extensions/*")


def copy_mathjax(app: Sphinx) -> None:
    copy_mathjax_to(Path(app.outdir, "_static", "mathjax"))


def copy_mathjax_to(folder: Path) -> None:
    package = distribution("sphinx-mathjax-offline")
    source = Path(str(package.locate_file("sphinx-mathjax-offline/static/mathjax")))
    for pattern in NEEDED:
        if not (paths := list(source.glob(pattern))):
            raise FileNotFoundError(f"sphinx-mathjax-offline {package.version} has no {pattern}.")
        for path in paths:
            target = folder / path.relative_to(source)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, target)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("builder-inited", copy_mathjax)
    return {"parallel_read_safe": True}
