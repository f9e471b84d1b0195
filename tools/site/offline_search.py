"""Write the text of each page for the search, which _static/search.js makes in the browser.

Sphinx's own search knows only which page has a word, and quotes formulas as TeX. This one knows the
passage. The text is written as scripts, since a page on file:// may load those but fetch nothing.
"""

import json
import re
from html import unescape
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

from tools.site.passages import ancestry, anchor, passages, section_of
from tools.site.plain_tex import plain_tex

FOLDER = "_static/search"
UNSEEN = re.compile(r"<(script|style|noscript|form)\b.*?</\1>|<[^>]*>", re.DOTALL)
TEX_IN_CODE = re.compile(r"\$([^$\n]+)\$")  # as in a figure's labels


def text_of(node: nodes.Node) -> str:
    """Return what a reader sees of a node, as plain text."""
    if isinstance(node, nodes.math | nodes.math_block):
        return plain_tex(node.astext())
    if isinstance(node, nodes.raw):
        is_box = "hiv-answer" in node.astext()
        return "" if is_box else unescape(UNSEEN.sub(" ", node.astext()))
    if isinstance(node, nodes.literal_block):
        return TEX_IN_CODE.sub(lambda formula: plain_tex(formula[1]), node.astext())
    if isinstance(node, nodes.Text):
        return node.astext()
    return (" · " if isinstance(node, nodes.row) else "").join(map(text_of, node.children))


def _entry(passage: nodes.Element) -> dict[str, Any]:
    entry: dict[str, Any] = {"id": anchor(passage), "text": " ".join(text_of(passage).split())}
    bold = [text_of(phrase) for phrase in passage.findall(nodes.strong)]
    in_reference = any(isinstance(holder, addnodes.desc) for holder in ancestry(passage))
    if isinstance(passage, nodes.term):  # it is quoted with its definition
        entry |= {"kind": "heading", "bold": entry["text"]}
        entry["text"] += f": {' '.join(text_of(passage.parent[-1]).split())}"
    elif bold and not in_reference:  # there, bold marks only an argument's name
        entry["bold"] = " ".join(bold)
    if isinstance(passage, nodes.literal_block | nodes.title):
        entry["kind"] = "heading" if isinstance(passage, nodes.title) else "code"
    return entry


def write_text(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: nodes.document | None
) -> None:
    if page == "search":
        context["searched"] = [f"{FOLDER}/{name}.js" for name in sorted(app.env.found_docs)]
    if doctree is None:
        return
    sections: dict[nodes.Element, list[dict[str, Any]]] = {}
    for passage in passages(doctree):
        if (section := section_of(passage)) is not None and (entry := _entry(passage))["text"]:
            sections.setdefault(section, []).append(entry)
    number = ".".join(map(str, app.env.toc_secnumbers.get(page, {}).get("", ())))
    title = text_of(app.env.titles[page])
    record = {
        "address": f"{page}.html",
        "title": f"{number}. {title}" if number else title,
        "sections": list(sections.values()),  # each opens with its heading
    }
    path = app.outdir / FOLDER / f"{page}.js"
    path.parent.mkdir(parents=True, exist_ok=True)
    text = json.dumps(record, ensure_ascii=False, separators=(",", ":"))
    path.write_text(f"searchedPages.push({text});\n", encoding="utf-8")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.setup_extension("tools.site.passages")
    app.setup_extension("tools.site.glossary")
    app.add_js_file("place.js")  # it opens a result at its passage
    app.connect("html-page-context", write_text)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
