"""Let search quote from the pages that it finds, even on file://.

Sphinx fetches each page to quote from it, which a browser forbids on disk. A page may load a
script, so the text of each has a copy as one, and _static/search-from-disk.js fetches that instead.
"""

import json
import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

FOLDER = "_static/search"
UNSEEN = re.compile(r'<(script|style)\b.*?</\1>|<a class="headerlink".*?</a>', re.DOTALL)
MARKUP = re.compile(r"<(?!/?section\b)[^>]*>")  # a result may point to a section


def write_text(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.Node | None
) -> None:
    if page == "search":
        app.add_js_file("search-from-disk.js")
    if doctree is None:
        return
    text = " ".join(MARKUP.sub("", UNSEEN.sub("", context["body"])).split())
    html = json.dumps(f'<div role="main">{text}</div>')
    path = app.outdir / FOLDER / f"{page}.html.js"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"document.currentScript.deliver({html});\n", encoding="utf-8")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("html-page-context", write_text)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
