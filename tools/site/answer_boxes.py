"""Put an answer box, made from the bank, under each exercise that has an answer cell.

The scripts are in answers/. Every page loads boxes.js, which is small. It loads judge.js, which
holds the parser and the bank, when a box is first used.
"""

from html import escape
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.typing import ExtensionMetadata
from sphinx_exercise.nodes import is_exercise_node

from hivcourse.exercises._bank import Exercise, bank
from hivcourse.exercises._digits import instruction
from tools.site import answer_cells, answer_scripts, downloads

logger = logging.getLogger(__name__)

# A phone must not turn "mu" into "Mu" or "my".
AS_TYPED = 'autocapitalize="off" autocorrect="off" spellcheck="false"'
NEEDS_PYTHON = """\
<p class="hiv-answer-note">This exercise needs Python. Download {link}, and work on it there.</p>"""
PROGRESS = """\
<div class="hiv-answer-progress"><div role="status"></div>
<noscript>The answer boxes need JavaScript.</noscript>
<button type="button" data-action="chapter" disabled>Clear this chapter</button>
<button type="button" data-action="book" disabled>Clear all chapters</button>
<button type="button" data-action="undo" disabled>Undo</button></div>"""
# With method="dialog", a form whose script is missing goes nowhere.
FORM = """\
<form class="hiv-answer" data-check="{name}" data-exercise="{label}" aria-label="Answer: {title}" \
method="dialog" autocomplete="off">{guide}<div class="hiv-answer-fields {kind}">{fields}</div>
<div class="hiv-answer-outcome">
<button>Check</button><output aria-live="polite"></output></div></form>"""


def guide(exercise: Exercise) -> str:
    """Return the line that says what form an answer takes."""
    if exercise.kind != "expression":
        return escape(instruction(exercise))
    symbols = ", ".join("lam (for λ)" if name == "lam" else name for name in exercise.symbols)
    return f"You may use {escape(symbols)}. Write as in 2^3, exp(-1) and 1/(2 + 3)."


def field(exercise: Exercise, label: str, identifier: str, guide_id: str) -> str:
    mark, mark_id = "", f"{identifier}-mark"
    described = [guide_id] if guide(exercise) else []
    if len(exercise.labels) > 1:
        mark = f'<span class="hiv-answer-mark" id="{mark_id}"></span>'
        described.append(mark_id)
    attributes = f'id="{identifier}"'
    if described:
        attributes += f' aria-describedby="{" ".join(described)}"'
    if exercise.kind == "words":
        options = "".join(f"<option>{escape(choice)}</option>" for choice in exercise.choices)
        control = f'<select {attributes}><option value="">Choose</option>{options}</select>'
    else:
        control = f'<input type="text" {attributes} {AS_TYPED}>'
    return f'<div><label for="{identifier}">{escape(label)}</label>{control}{mark}</div>'


def box(name: str, statement: nodes.Element) -> str:
    exercise, guide_id = bank()[name], f"{name}-guide"
    fields = [
        field(exercise, label, f"{name}-value-{place}", guide_id)
        for place, label in enumerate(exercise.labels, start=1)
    ]
    return FORM.format(
        name=name,
        label=statement["ids"][0],
        title=escape(statement[0][-1].astext()),
        guide=f'<p id="{guide_id}">{guide(exercise)}</p>' if guide(exercise) else "",
        kind=exercise.kind,
        fields="".join(fields),
    )


def python_note(app: Sphinx) -> str:
    notebook = downloads.notebook_name(app, app.env.docname)
    link = downloads.link(app, f"student/{notebook}", "this chapter’s notebook")
    return NEEDS_PYTHON.format(link=link.astext())


def insert_before(node: nodes.Element, html: str) -> None:
    node.parent.insert(node.parent.index(node), nodes.raw("", html, format="html"))


def add_boxes(app: Sphinx, doctree: nodes.document) -> None:
    statements, boxed = [], []
    for node in list(doctree.findall(nodes.Element)):
        if is_exercise_node(node):
            statements.append(node)
            if "in code" in node.next_node(nodes.paragraph).astext().split(" · "):
                after = node.parent.index(node) + 1
                node.parent.insert(after, nodes.raw("", python_note(app), format="html"))
        elif node.get("nb_element") == "cell_code" and "tag_answer" in node["classes"]:
            try:
                name = answer_cells.checked_name(node.next_node(nodes.literal_block).astext())
            except ValueError as error:
                logger.warning(str(error), location=node)
                continue
            if bank()[name].kind != "function":
                insert_before(node, box(name, statements[-1]))
                boxed.append(name)
    if boxed:
        insert_before(statements[0], PROGRESS)
        app.env.metadata[app.env.docname]["answer_boxes"] = boxed


def write_scripts(app: Sphinx, env: object) -> None:
    """Write them before the pages, whose links to them carry a checksum."""
    chapters = {
        f"{page}.html": metadata["answer_boxes"]
        for page, metadata in sorted(app.env.metadata.items())
        if "answer_boxes" in metadata
    }
    folder = Path(app.outdir, "_static", "answers")
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in answer_scripts.files(chapters).items():
        (folder / name).write_text(text, encoding="utf-8")


def setup(app: Sphinx) -> ExtensionMetadata:
    app.add_js_file("answers/boxes.js")
    app.add_css_file("answers/boxes.css")
    app.connect("doctree-read", add_boxes)
    app.connect("env-updated", write_scripts)
    return {"parallel_read_safe": True}
