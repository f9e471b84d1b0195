"""Put the decks of slides on the site, and link to each from its chapter."""

from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri
from sphinx.util.typing import ExtensionMetadata

from tools.build import BuildError
from tools.pages import Page
from tools.slides import decks
from tools.slides.labels import Labels

logger = logging.getLogger(__name__)


class Decks(SphinxDirective):
    """Link to each chapter's deck, and to all of them as one file."""

    def run(self) -> list[nodes.Node]:
        folder = relative_uri(self.env.docname, decks.FOLDER)
        links = [
            f'<a href="{folder}/{decks.file_name(page)}">Chapter&nbsp;{number}</a>'
            for page in decks.chapters()
            for number in [page.notebook.stem.partition("-")[0].lstrip("0")]
        ]
        archive = f'<a download href="{folder}.zip">all the decks as a zip file</a>'
        html = f'<p class="site-only">Open {", ".join(links)}, or take {archive}.</p>'
        return [nodes.raw("", html, format="html")]


def link_to_deck(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    page = Page(docname, part="")
    if page.notebook.exists() and decks.source_of(page).exists():
        address = relative_uri(docname, f"{decks.FOLDER}/{decks.file_name(page)}")
        html = f'<p class="site-only"><a href="{address}">Slides for this chapter</a></p>'
        title = next(doctree.findall(nodes.title))
        title.parent.insert(title.parent.index(title) + 1, nodes.raw("", html, format="html"))


def write_decks(app: Sphinx, error: Exception | None) -> None:
    if error or not decks.chapters():
        return
    try:
        decks.publish(Labels(Path(app.outdir)))
    except BuildError as fault:
        logger.error(str(fault))
        app.statuscode = 1


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("decks", Decks)
    app.connect("doctree-resolved", link_to_deck, priority=400)  # so the explorer's link is first
    app.connect("build-finished", write_decks, priority=900)  # after the explorers' scripts
    return {"parallel_read_safe": True}
