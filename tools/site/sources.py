"""Link to hivlib's source, in the listings that sphinx.ext.viewcode puts on the site.

Each notebook's page lists the functions and classes that its cells use, so the list cannot go
out of date. Prose links to a whole file with {source}`model` or {source}`hivcourse.sbml`.
"""

import ast
import inspect
import json
from collections.abc import Iterator
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxRole
from sphinx.util.typing import ExtensionMetadata

from tools.site.textbook import fold, fold_summary

PACKAGES = ("hivlib.", "hivcourse.")
TITLE = "Read the library code that this page uses"


def file_of(module: str) -> str:
    """Return the path of a module's file, with hivlib's own folder left unsaid."""
    top = Path(inspect.getfile(resolve_name(module.partition(".")[0]))).parents[1]
    path = Path(inspect.getfile(resolve_name(module))).relative_to(top)
    return path.as_posix().removeprefix("hivlib/")


def link(docname: str, module: str, name: str = "") -> nodes.reference:
    """Return a link from a page to a module's listing, or to one definition in it."""
    path = module.replace(".", "/")
    address = "../" * docname.count("/") + f"_modules/{path}.html" + (f"#{name}" if name else "")
    text = nodes.literal("", name or file_of(module))
    return nodes.reference("", "", text, refuri=address, internal=True, classes=["source-link"])


class Source(SphinxRole):
    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        module = self.text if self.text.startswith(PACKAGES) else f"hivlib.{self.text}"
        return [link(self.env.docname, module)], []


def paths_in(code: str) -> Iterator[str]:
    """Yield the dotted path of each name that the code imports from our packages, and its parts."""
    tree = ast.parse(code)
    imported: dict[str, str] = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            imported |= {a.asname or a.name: f"{node.module}.{a.name}" for a in node.names}
    imported = {name: path for name, path in imported.items() if path.startswith(PACKAGES)}
    yield from imported.values()
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and (path := imported.get(ast.unparse(node.value))):
            yield f"{path}.{node.attr}"


def definitions_used(code: str) -> dict[str, set[str]]:
    """Return the names of the functions and classes that the code uses, by their modules."""
    used: dict[str, set[str]] = {}
    for path in paths_in(code):
        home, _, name = path.rpartition(".")
        if name not in getattr(resolve_name(home), "__all__", ()):
            continue  # a module or a method
        member: Any = resolve_name(path)
        if inspect.isfunction(member) or inspect.isclass(member):
            used.setdefault(member.__module__, set()).add(member.__name__)
    return used


def listing(docname: str, used: dict[str, set[str]]) -> fold:
    items = nodes.bullet_list(classes=["simple"])
    # The files at the top hold the mathematics, and come first.
    for module in sorted(used, key=lambda module: ("/" in file_of(module), module)):
        line = nodes.paragraph("", "", link(docname, module))
        for place, name in enumerate(sorted(used[module], key=str.lower)):
            line += [nodes.Text(", " if place else ": "), link(docname, module, name)]
        items += nodes.list_item("", line)
    return fold("", fold_summary("", TITLE), items, classes=["fold", "sources", "site-only"])


def add_listing(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Put the list after the first cell that imports from hivlib."""
    path = Path(app.env.doc2path(docname))
    if path.suffix != ".ipynb":
        return
    from IPython.core.inputtransformer2 import TransformerManager

    as_python = TransformerManager().transform_cell  # a cell may use IPython's % commands
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    code = {
        index: as_python("".join(cell["source"]))
        for index, cell in enumerate(cells)
        if cell["cell_type"] == "code"
    }
    if not (used := definitions_used("\n".join(code.values()))):
        return
    for cell in doctree.findall(nodes.container):
        if cell.get("nb_element") == "cell_code" and any(paths_in(code[cell["cell_index"]])):
            cell.parent.insert(cell.parent.index(cell) + 1, listing(docname, used))
            return


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_role("source", Source())
    app.connect("doctree-resolved", add_listing)
    return {"parallel_read_safe": True}
