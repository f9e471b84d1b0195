"""Put the explorers on the site: in their chapters, in a gallery, and each on a page of its own.

The book is built from stored outputs, which may be older than the code. So a page links to
_static/explorers/KIND.js in place of its stored script, and every build writes those files anew.
"""

import base64
from functools import cache
from html import escape
from pathlib import Path
from typing import NamedTuple

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective
from sphinx.util.osutil import relative_uri
from sphinx.util.typing import ExtensionMetadata

from hivcourse.widgets._page_form import Form, read_forms, rewrite_forms
from tools.explorers import KINDS, stored_forms

GALLERY = "book/explorers"  # a page, and the folder of the explorers' own pages
FILES = "_static/explorers"
NO_SCRIPT = "This is a still picture. Allow JavaScript to use the explorer."

OWN_PAGE = """<!doctype html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · {book}</title>
<link rel="icon" href="../../_static/logo.svg">
<link rel="stylesheet" href="../../_static/alone.css">
<script src="../../_static/alone.js"></script>
</head>
<body>
<main class="hiv-alone">
<h1>{question}</h1>
<a class="hiv-home" href="{home}" target="_blank">{home_label}</a>
{form}
</main>
</body>
</html>
"""

CARD = """<li>
<a href="explorers/{kind}.html">
<img src="../{files}/{kind}.png" alt="{alt}" loading="lazy">
<strong>{question}</strong>
</a>
<p>{title}{where}</p>
</li>"""


class Place(NamedTuple):
    """Where an explorer first appears."""

    form: Form
    chapter: str | None


class gallery(nodes.General, nodes.Element):
    """The list of explorers, which is filled in once the chapters have their numbers."""


class Gallery(SphinxDirective):
    def run(self) -> list[nodes.Node]:
        return [gallery()]


class Embed(SphinxDirective):
    """Show the explorer of this kind on a page that is not a notebook."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        if (kind := self.arguments[0]) not in KINDS:
            raise self.error(f"There is no explorer {kind!r}. Choose from {', '.join(KINDS)}.")
        return [nodes.raw("", fresh_form(kind).html(), format="html")]


@cache
def fresh_form(kind: str) -> Form:
    (form,) = read_forms(KINDS[kind]()._page_form())
    return form


@cache
def places(app: Sphinx) -> dict[str, Place]:
    """Return the explorers in reading order. A chapter's stored form spares us solving again."""
    found: dict[str, Place] = {}
    for name in sorted(app.env.found_docs):
        path = Path(app.env.doc2path(name))
        for form in stored_forms(path) if path.suffix == ".ipynb" else []:
            found.setdefault(form.kind, Place(form, name))
    others = {kind: Place(fresh_form(kind), None) for kind in KINDS if kind not in found}
    return others | found


def chapter_label(app: Sphinx, chapter: str) -> str:
    return f"Chapter {app.env.toc_secnumbers[chapter][''][0]}"


def live(app: Sphinx, form: Form, page: str, anchor: str = "") -> str:
    """Return a form with the present script, and words that suit a page with no cell to run."""
    stem = relative_uri(page, f"{FILES}/{form.kind}")
    # The gallery has this picture as a file, which need not load while the explorer hides it.
    in_gallery = form.picture == places(app)[form.kind].form.picture
    return form._replace(note=NO_SCRIPT).html(
        anchor=anchor, picture_file=f"{stem}.png" if in_gallery else "", script_file=f"{stem}.js"
    )


def card(app: Sphinx, kind: str, chapter: str | None) -> str:
    explorer, where = KINDS[kind], ""
    if chapter:
        address = f"{app.builder.get_relative_uri(GALLERY, chapter)}#explorer-{kind}"
        where = f', in <a href="{address}">{chapter_label(app, chapter)}</a>'
    words = {"title": explorer._title, "question": explorer._question, "alt": explorer._alt}
    escaped = {name: escape(text) for name, text in words.items()}
    return CARD.format(kind=kind, files=FILES, where=where, **escaped)


def fill_gallery(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for node in list(doctree.findall(gallery)):
        cards = "\n".join(card(app, kind, place.chapter) for kind, place in places(app).items())
        node.replace_self(nodes.raw("", f'<ul class="gallery">\n{cards}\n</ul>', format="html"))


def is_prediction(node: nodes.Node) -> bool:
    return isinstance(node, nodes.admonition) and node[0].astext().startswith("Predict")


def signpost(kind: str, docname: str, prediction: nodes.Element | None) -> nodes.raw:
    """Return the line that leads from the top of a chapter to an explorer."""
    own_page = relative_uri(docname, f"{GALLERY}/{kind}.html")
    links = [f'<a href="{own_page}">On a page of its own</a>']
    if prediction is not None:
        prediction["ids"].append(f"predict-{kind}")
        links.insert(0, f'<a href="#predict-{kind}">Predict first</a>')
    question = f'<a href="#explorer-{kind}"><b>Explorer:</b> {escape(KINDS[kind]._question)}</a>'
    html = f'<p class="signpost site-only">{question} <span>{" · ".join(links)}</span></p>'
    return nodes.raw("", html, format="html")


def bring_to_life(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Give each explorer its script, and the first of each kind an id and a chapter's signpost."""
    prediction: nodes.Element | None = None
    signposts: dict[str, nodes.raw] = {}

    def enliven(form: Form) -> str:
        if form.kind in signposts:
            return live(app, form, docname)
        signposts[form.kind] = signpost(form.kind, docname, prediction)
        return live(app, form, docname, anchor=f"explorer-{form.kind}")

    for node in list(doctree.findall(nodes.Element)):
        if is_prediction(node):
            prediction = node
        elif isinstance(node, nodes.raw) and read_forms(node.astext()):
            node[:] = [nodes.Text(rewrite_forms(node.astext(), enliven))]
    if signposts and docname != app.config.root_doc:
        title = next(doctree.findall(nodes.title))
        title.parent.insert(title.parent.index(title) + 1, list(signposts.values()))


def own_page(app: Sphinx, kind: str, place: Place) -> str:
    page = f"{GALLERY}/{kind}.html"
    return OWN_PAGE.format(
        title=escape(KINDS[kind]._title),
        book=escape(app.env.titles[app.config.root_doc].astext()),
        question=escape(KINDS[kind]._question),
        home=relative_uri(page, f"{place.chapter or app.config.root_doc}.html"),
        home_label=f"Read {chapter_label(app, place.chapter) if place.chapter else 'the book'}",
        form=live(app, place.form, page),
    )


def write_files(app: Sphinx, error: Exception | None) -> None:
    if error or GALLERY not in app.env.found_docs:
        return
    files, pages = app.outdir / FILES, app.outdir / GALLERY
    for folder in (files, pages):
        folder.mkdir(parents=True, exist_ok=True)
    for kind, place in places(app).items():
        (files / f"{kind}.png").write_bytes(base64.b64decode(place.form.picture))
        (files / f"{kind}.js").write_text(KINDS[kind]._script("page"), encoding="utf-8")
        (pages / f"{kind}.html").write_text(own_page(app, kind, place), encoding="utf-8")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("explorer", Embed)
    app.add_directive("explorer-gallery", Gallery)
    app.connect("doctree-resolved", fill_gallery)
    app.connect("doctree-resolved", bring_to_life)
    app.connect("build-finished", write_files)
    return {"parallel_read_safe": True}
