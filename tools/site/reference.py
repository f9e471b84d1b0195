"""Write the hivlib reference from docstrings, and see that links to code reach it."""

import inspect
import re
from importlib import import_module
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective
from sphinx.util.inspect import stringify_signature
from sphinx.util.nodes import make_refnode
from sphinx.util.typing import ExtensionMetadata

from tools.site.sources import PACKAGES

logger = logging.getLogger(__name__)

PAGE = "book/appendix/hivlib"
LISTS = {"Parameters", "Other Parameters", "Attributes"}


class PublicNames(SphinxDirective):
    """Document a module and everything in its `__all__`, each under its shortest import path."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        path = self.arguments[0]
        package, module = import_module("hivlib"), import_module(path)
        lines = [f".. automodule:: {path}"]
        for name in module.__all__ if module is not package else []:
            member = getattr(module, name)
            home = "hivlib" if getattr(package, name, None) is member else path
            if inspect.isclass(member):
                derived = member.__mro__[1].__name__ in module.__all__
                kind, options = "class", [":members:", *[":show-inheritance:"] * derived]
            elif callable(member):
                kind, options = "function", []
            else:
                kind, options = "data", [":no-value:"]
            lines += ["", f".. auto{kind}:: {home}.{name}", *(f"   {option}" for option in options)]
        return self.parse_text_to_nodes("\n".join(["```{eval-rst}", *lines, "```"]))


def expand_entries(app: Sphinx, *arguments: Any) -> None:
    """Read "name : meaning" as a meaning. Napoleon would take it for a type."""
    lines = arguments[-1]
    expanded, section = [], ""
    for line, following in zip(lines, [*lines[1:], ""]):
        if re.fullmatch("-{3,}", following):
            section = line
        entry = re.fullmatch(r"(\S.*?) : (.+)", line) if section in LISTS else None
        expanded += [entry[1], f"    {entry[2]}"] if entry else [line]
    lines[:] = expanded


def drop_types(app: Sphinx, *arguments: Any) -> None:
    """Leave out the annotations that Napoleon copies in: the words say it better."""
    lines = arguments[-1]
    lines[:] = [line for line in lines if not line.startswith((":type ", ":vartype "))]


def skip_tuple_fields(app: Sphinx, what: str, name: str, member: object, *_: Any) -> bool | None:
    return (member.__doc__ or "").startswith("Alias for field number") or None


def tidy_signature(app: Sphinx, what: str, name: str, member: Any, *_: Any) -> tuple | None:
    """Give a class the public arguments of its __init__. Its __new__ may take anything."""
    if what != "class" or not inspect.isfunction(member.__init__):
        return None
    arguments = inspect.signature(member.__init__).parameters.values()
    public = [a for a in arguments if a.name != "self" and not a.name.startswith("_")]
    return stringify_signature(inspect.Signature(public), show_annotation=False), None


def find_anchor(env: BuildEnvironment, target: str) -> str | None:
    """Return the place in the reference of an object, named by any of its import paths."""
    objects, parts = env.get_domain("py").data["objects"], target.split(".")
    if target.startswith(PACKAGES):  # the two have names in common, such as "equilibria"
        objects = {name: entry for name, entry in objects.items() if name.startswith(parts[0])}
    for ending in ("." + ".".join(parts[start:]) for start in range(len(parts))):
        anchors = {entry.node_id for name, entry in objects.items() if name.endswith(ending)}
        if len(anchors) == 1:
            return anchors.pop()
    return None


def resolve_by_name(
    app: Sphinx, env: BuildEnvironment, link: addnodes.pending_xref, text: nodes.Element
) -> nodes.Element | None:
    """Resolve a link to code that Sphinx could not, or warn: Sphinx would pass it in silence."""
    target, page = link["reftarget"], link.get("refdoc", PAGE)
    # In the reference itself, a bare name is mostly that of an argument.
    if link.get("refdomain") != "py" or (page == PAGE and not target.startswith(PACKAGES)):
        return None
    if anchor := find_anchor(env, target):
        return make_refnode(app.builder, page, PAGE, anchor, text, target)
    if PAGE in env.found_docs:
        logger.warning(f"{target} is not in the hivlib reference.", location=link)
    return None


def mend_backlinks(app: Sphinx, page: str, template: str, context: dict[str, Any], _: Any) -> None:
    """A source listing links to each name's own module, where the reference may use another."""

    def mended(match: re.Match[str]) -> str:
        return find_anchor(app.env, match[0]) or match[0]

    if page.startswith("_modules/"):
        context["body"] = re.sub(rf"(?<={PAGE}\.html#)[\w.]+", mended, context["body"])


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_directive("public-names", PublicNames)
    app.connect("autodoc-process-docstring", expand_entries, priority=400)
    app.connect("autodoc-process-docstring", drop_types, priority=600)
    app.connect("autodoc-process-signature", tidy_signature)
    app.connect("autodoc-skip-member", skip_tuple_fields)
    app.connect("html-page-context", mend_backlinks)
    app.connect("missing-reference", resolve_by_name, priority=900)
    return {"parallel_read_safe": True}
