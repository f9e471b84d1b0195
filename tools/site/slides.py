"""Put the decks of slides on the site, once the pages that they are made from are built."""

import shutil
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri
from sphinx.util.typing import ExtensionMetadata

from tools.slides import decks

GUIDE = "book/appendix/teaching"
FOLDER = "slides"


class Decks(SphinxDirective):
    """Link to each chapter's deck, and to all of them as one file."""

    def run(self) -> list[nodes.Node]:
        folder = relative_uri(self.env.docname, FOLDER)
        links = [
            f'<a href="{folder}/{decks.file_name(page)}">Chapter&nbsp;{number}</a>'
            for number, page in enumerate(decks.chapters(), start=1)
        ]
        archive = f'<a download href="{folder}.zip">all the decks as a zip file</a>'
        html = f'<p class="site-only">Open {", ".join(links)}, or take {archive}.</p>'
        return [nodes.raw("", html, format="html")]


def write_decks(app: Sphinx, error: Exception | None) -> None:
    if error or GUIDE not in app.env.found_docs:
        return
    site = Path(app.outdir)
    decks.write(site, site / FOLDER)
    shutil.make_archive(str(site / FOLDER), "zip", site, FOLDER)


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("decks", Decks)
    app.connect("build-finished", write_decks, priority=900)  # after the explorers' scripts
    return {"parallel_read_safe": True}
