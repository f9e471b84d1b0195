"""Shape the pages: folds that need no script, marked proofs, citations and alt text."""

import re
from dataclasses import dataclass, field

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata
from sphinx.writers.html5 import HTML5Translator
from sphinx_exercise.nodes import solution_node
from sphinx_proof.nodes import proof_node
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle

logger = logging.getLogger(__name__)

# The directives give these to every statement, proof and solution, but an id must be unique.
REPEATED_IDS = {"proof", "proof-content", "exercise-content", "solution-content"}
STILL_WIDGET = (
    "This is a still picture. To move the sliders, download this chapter’s notebook with the "
    "button at the top of the page, and run it."
)


def round_brackets() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


@dataclass
class Citations(AuthorYearReferenceStyle):
    """Cite as "Joshi (2002)" or "(Joshi, 2002)"."""

    bracket_textual: BracketStyle = field(default_factory=round_brackets)
    bracket_parenthetical: BracketStyle = field(default_factory=round_brackets)


class fold(nodes.General, nodes.Element):
    """A <details> element, whose first child is its summary."""


class fold_summary(nodes.General, nodes.TextElement):
    """The line of a fold that is always shown."""


def visit_fold(translator: HTML5Translator, node: nodes.Element) -> None:
    translator.body.append(translator.starttag(node, _tag(node), ""))


def depart_fold(translator: HTML5Translator, node: nodes.Element) -> None:
    translator.body.append(f"</{_tag(node)}>\n")


def _tag(node: nodes.Element) -> str:
    return "details" if isinstance(node, fold) else "summary"


def fold_dropdowns(doctree: nodes.document) -> None:
    """Turn each solution, and each admonition of class "dropdown", into a fold."""
    for box in list(doctree.findall(nodes.Element)):
        solution = isinstance(box, solution_node)
        if not solution and not (
            isinstance(box, nodes.Admonition) and "dropdown" in box["classes"]
        ):
            continue
        body = list(box.children)
        title = body.pop(0).children if isinstance(body[0], nodes.title) else []
        # A solution's own title is a link, which would catch the click that should unfold it.
        if solution or not title:
            title = [nodes.Text(box.get("title") or box.tagname.capitalize())]
        box["classes"] = ["fold", "solution"] if solution else ["fold"]
        if isinstance(box.parent, proof_node):
            title = [nodes.Text("Proof")]
            box["classes"].append("proof")
        folded = fold("", fold_summary("", "", *title), *body)
        box.replace_self(folded)


def mark_proofs(doctree: nodes.document) -> None:
    """Set the word that opens each proof apart from its first sentence. A fold has its own."""
    for proof in doctree.findall(proof_node):
        text = next(proof.findall(nodes.Text))
        opening = [nodes.emphasis("", "Proof.", classes=["proof-word"])]
        if "dropdown" in proof[0]["classes"]:
            opening = []
        text.parent.replace(text, [*opening, nodes.Text(text.removeprefix("Proof."))])


def mark_optional(doctree: nodes.document) -> None:
    """Mark each section whose text opens with "*Optional.*"."""
    for word in doctree.findall(nodes.emphasis):
        paragraph = word.parent
        if word.astext() == "Optional." and isinstance(paragraph.parent, nodes.section):
            word["classes"].append("optional-word")
            if isinstance(paragraph.previous_sibling(), nodes.title):
                paragraph.parent["classes"].append("optional-section")


def bind_punctuation(doctree: nodes.document) -> None:
    """Keep a formula on one line with the mark after it, which browsers would let wrap alone."""
    for formula in list(doctree.findall(nodes.math)):
        parent = formula.parent
        place = parent.index(formula)
        after = parent[place + 1] if place + 1 < len(parent) else None
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?!)”]+", after)):
            bound = nodes.inline("", "", formula, nodes.Text(marks[0]), classes=["unbroken"])
            parent[place : place + 2] = [bound, nodes.Text(after[marks.end() :])]


def mark_cells(doctree: nodes.document) -> None:
    """Record each code cell's place in its notebook, and hide what an unfilled answer prints."""
    for cell in list(doctree.findall(nodes.container)):
        if cell.get("nb_element") == "cell_code":
            cell["classes"].append(f"cell-{cell['cell_index']}")
            if "tag_answer" in cell["classes"]:
                for part in list(cell.findall(nodes.container)):
                    if part.get("nb_element") == "cell_code_output":
                        part.parent.remove(part)


def still_widgets(doctree: nodes.document) -> None:
    """Show a cell tagged "widget" as its picture, with a note in place of the sliders' names."""
    for cell in list(doctree.findall(nodes.container)):
        if "tag_widget" in cell["classes"]:
            for block in list(cell.findall(nodes.literal_block)):
                if "text_plain" in block["classes"]:
                    block.parent.remove(block)
            words = nodes.emphasis("", STILL_WIDGET)
            note = nodes.paragraph("", "", words, classes=["site-only"])
            cell.parent.insert(cell.parent.index(cell) + 1, note)


def unlabel_citations(doctree: nodes.document) -> None:
    """Make each entry of the bibliography a plain paragraph, since it is cited by author."""
    for citation in list(doctree.findall(nodes.citation)):
        entry = citation.next_node(nodes.paragraph)
        entry["classes"].append("bibliography-entry")
        citation.replace_self(entry)


def require_alt_text(doctree: nodes.document) -> None:
    for image in doctree.findall(nodes.image):
        if not image.get("alt", "").strip():
            cure = "In a notebook, give it as mystnb.image.alt in the cell's metadata."
            logger.warning(f"A picture has no alt text. {cure}", location=image)


def shape_page(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    for node in doctree.findall(nodes.Element):
        node["ids"] = [name for name in node["ids"] if name not in REPEATED_IDS]
    mark_proofs(doctree)
    fold_dropdowns(doctree)
    mark_optional(doctree)
    bind_punctuation(doctree)
    mark_cells(doctree)
    still_widgets(doctree)
    unlabel_citations(doctree)
    require_alt_text(doctree)


def separate_serial_numbers(app: Sphinx, docname: str, source: list[str]) -> None:
    """Keep unlabelled statements apart: sphinx-proof names them by a count within the page."""
    start = 1000 * sorted(app.env.found_docs).index(docname)
    app.env.temp_data["serialno"] = start


def setup(app: Sphinx) -> ExtensionMetadata:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "author_year_round", Citations)
    for node in (fold, fold_summary):
        app.add_node(node, html=(visit_fold, depart_fold))
    app.connect("source-read", separate_serial_numbers)
    app.connect("doctree-resolved", shape_page)
    return {"parallel_read_safe": True}
