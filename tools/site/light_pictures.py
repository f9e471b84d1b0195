"""Give each figure on the site a palette of 256 colours, which takes off most of its weight."""

from pathlib import Path

from PIL import Image
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from hivcourse.widgets._pictures import with_palette


def lighten(app: Sphinx, error: Exception | None) -> None:
    for path in (Path(app.outdir) / "_images").glob("*.png"):
        with Image.open(path) as picture:
            if picture.mode == "P" or picture.convert("RGBA").getchannel("A").histogram()[0]:
                continue  # it has a palette already, or a clear background that one would lose
            light = with_palette(picture, 256)
        light.save(path)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("build-finished", lighten)
    return {"parallel_read_safe": True}
