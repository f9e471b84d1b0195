"""Give each passage of a page an address, so that a search or the glossary can lead to it."""

from collections.abc import Iterator

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util.typing import ExtensionMetadata

# A passage is the outermost element of one of these kinds.
KINDS = (
    *(nodes.paragraph, nodes.title, nodes.caption, nodes.term, nodes.row),
    *(nodes.literal_block, nodes.raw, addnodes.desc_signature),
)
WITHOUT_ID = (nodes.title, nodes.caption, nodes.raw)  # each goes by the id of what holds it


def passages(element: nodes.Element) -> Iterator[nodes.Element]:
    """Yield the passages that a reader of the site can see, in order."""
    for child in element.children:
        if isinstance(child, KINDS):
            yield child
        elif isinstance(child, nodes.Element) and "tag_answer" not in child["classes"]:
            yield from passages(child)


def ancestry(element: nodes.Element) -> Iterator[nodes.Element]:
    """Yield an element, and then each that holds it."""
    while element is not None:
        yield element
        element = element.parent


def anchor(passage: nodes.Element) -> str:
    """Return the id of a passage, or of the nearest thing around it that has one."""
    holders = (element for element in ancestry(passage) if not _shares_ids(element))
    return next((str(element["ids"][0]) for element in holders if element["ids"]), "")


def section_of(passage: nodes.Element) -> nodes.Element | None:
    """Return the innermost section with a heading that holds a passage."""
    return next((element for element in ancestry(passage) if is_headed(element)), None)


def is_headed(element: nodes.Element) -> bool:
    """Say whether this is a section of the page. The body of a statement is one in name only."""
    return isinstance(element, nodes.section) and isinstance(next(iter(element), None), nodes.title)


def _shares_ids(element: nodes.Element) -> bool:
    """Say whether this is the body of a statement, to which its directive gives a stock id."""
    return isinstance(element, nodes.section) and not is_headed(element)


def number_passages(app: Sphinx, doctree: nodes.document) -> None:
    for number, passage in enumerate(passages(doctree)):
        if not passage["ids"] and not isinstance(passage, WITHOUT_ID):
            passage["ids"].append(f"passage-{number}")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.connect("doctree-read", number_passages, priority=600)
    return {"parallel_read_safe": True}
