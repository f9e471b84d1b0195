"""Offer the handouts, the wheel and the SBML file, which are written once the pages are built."""

import json
import shutil
import tomllib
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import ReferenceRole, SphinxDirective
from sphinx.util.typing import ExtensionMetadata

from tools import printed
from tools.address import launch_links, public_address

PAGE = "book/appendix/downloads"
FOLDER = "downloads"
EDITIONS = {"student": "Notebook", "instructor": "Notebook with solutions"}


def notebook_name(app: Sphinx, docname: str) -> str | None:
    path = Path(app.env.doc2path(docname))
    return path.name if docname in app.env.found_docs and path.suffix == ".ipynb" else None


def link(app: Sphinx, name: str, text: str, label: str = "") -> nodes.raw:
    """Return a link to a file in the downloads folder, from the page that is being read."""
    address = "../" * app.env.docname.count("/") + f"{FOLDER}/{name}"
    described = f' aria-label="{escape(label)}"' if label else ""
    html = f'<a class="reference offer" download href="{address}"{described}>{escape(text)}</a>'
    return nodes.raw("", html, format="html")


class Offer(ReferenceRole):
    """{offer}`text <file>` links to a download. VERSION in either stands for hivlib's version."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        project = tomllib.loads((self.env.srcdir / "pyproject.toml").read_text(encoding="utf-8"))
        name, text = (
            words.replace("VERSION", project["project"]["version"])
            for words in (self.target, self.title)
        )
        return [link(self.env.app, name, text)], []


class Handouts(SphinxDirective):
    """List both editions of every notebook."""

    def run(self) -> list[nodes.Node]:
        app, items = self.env.app, nodes.bullet_list(classes=["simple"])
        for docname in sorted(self.env.found_docs):
            if name := notebook_name(app, docname):
                line = nodes.paragraph("", "", *self.parse_inline(f"{{doc}}`/{docname}` (")[0])
                line += link(app, f"student/{name}", "student", f"student's {name}")
                line += nodes.Text(" · ")
                line += link(app, f"instructor/{name}", "instructor", f"instructor's {name}")
                line += nodes.Text(")")
                items += nodes.list_item("", line)
        return [items]


class Pdfs(SphinxDirective):
    """Leave the place where tools/printed.py offers the PDFs."""

    def run(self) -> list[nodes.Node]:
        return [nodes.raw("", printed.PLACE.format(printed.NOT_PRINTED), format="html")]


def launch_menu(notebook: str) -> list[dict[str, Any]]:
    """Return the menu that opens a notebook elsewhere, if the book's address allows one."""
    buttons = [
        {"type": "link", "url": url, "text": f"Open in {service}", "icon": "fas fa-play"}
        for service, url in launch_links(public_address(), notebook).items()
    ]
    menu = {"tooltip": "Run this page", "icon": "fas fa-rocket", "label": "launch-buttons"}
    return [{"type": "group", "buttons": buttons, **menu}] if buttons else []


def add_buttons(
    app: Sphinx, docname: str, template: str, context: dict[str, Any], doctree: nodes.Node | None
) -> None:
    """Give each notebook's page a menu of handouts. The source itself is unreadable in Colab."""
    if not (name := notebook_name(app, docname)):
        return
    buttons = [
        {
            "type": "link",
            "url": context["pathto"](f"{FOLDER}/{edition}/{name}", 1),
            "text": text,
            "icon": "fas fa-file-code",
            "label": "download-notebook-button offer",
        }
        for edition, text in EDITIONS.items()
    ]
    menu = {"tooltip": "Download this page", "icon": "fas fa-download", "label": "download-buttons"}
    downloads = {"type": "group", "buttons": buttons, **menu}
    context["header_buttons"][:0] = [*launch_menu(name), downloads]


def write_downloads(app: Sphinx, error: Exception | None) -> None:
    if error or PAGE not in app.env.found_docs:
        return
    from hivcourse import sbml
    from hivlib import Parameters, State
    from tools import handouts

    folder = app.outdir / FOLDER
    shutil.rmtree(folder, ignore_errors=True)
    wheel = handouts.write(Path(app.outdir), folder)
    shutil.copy(wheel, folder)
    for edition in EDITIONS:
        shutil.make_archive(str(folder / edition), "zip", folder, edition)
    (folder / "hiv-model.xml").write_bytes(sbml.to_sbml(Parameters(), State()).encode())
    # From file://, a browser shows a text file in place of saving it, and a page may not read
    # it. A page may load a script, so each text file has a copy as one, for book.js to save.
    for path in [*folder.rglob("*.ipynb"), *folder.glob("*.xml")]:
        arguments = f"{json.dumps(path.name)}, {json.dumps(path.read_text(encoding='utf-8'))}"
        Path(f"{path}.js").write_text(f"saveDownload({arguments});\n", encoding="utf-8")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_role("offer", Offer())
    app.add_directive("handouts", Handouts)
    app.add_directive("pdfs", Pdfs)
    app.connect("html-page-context", add_buttons, priority=600)
    app.connect("build-finished", write_downloads, priority=900)
    return {"parallel_read_safe": True}
