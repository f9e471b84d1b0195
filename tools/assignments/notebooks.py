"""A problem set from sets/ as a notebook in nbgrader's form, and a student's own copy of it."""

import copy
import textwrap
import tomllib
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from hivlib import Parameters
from tools.assignments.patients import TOLERANCE, Key, Problem

SETS = Path(__file__).resolve().parent / "sets"
EQUILIBRIA = ("Ef", "E1", "E2", "E3", "E4")
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
INTRODUCTION = """\
# {title}

*On {chapters} of the book. {total} marks.*

Your patient is simulated: its rates were drawn at random, near those of the book. Work by hand,
with `hivlib`, or both, and replace each `raise NotImplementedError()` by code that sets the
variables that the question names. Give numbers unrounded, or to at least four significant figures:
one earns its marks if it is within {tolerance:g} % of the key. The cells after your answer check
only its form.

Before you hand it in, restart the kernel and run every cell. You may add cells of your own. When
it is marked, no cell may run for more than a minute."""
# nbgrader runs a submission in autograded/STUDENT/SET. The key is that of the folder's student,
# so a notebook that was copied from a classmate, patient and all, is marked against another one.
OWN_KEY = """\
import json as _json, pathlib as _pathlib
_here = _pathlib.Path(get_ipython().starting_dir)
_keys = _here.parents[2] / "keys" / f"{{_here.parent.name}}.json"
_key = _json.loads(_keys.read_text(encoding="utf-8"))[{name!r}]["key"][{variable!r}]"""


def read_set(name: str) -> dict[str, Any]:
    return tomllib.loads((SETS / f"{name}.toml").read_text(encoding="utf-8"))


def marks(question: dict[str, Any]) -> int:
    """Return what a question is worth. Each line of a marking scheme is one mark."""
    return len(question["scheme"]) if "scheme" in question else sum(question["marks"].values())


def role(cell: NotebookNode, name: str, **flags: Any) -> NotebookNode:
    """Give a cell its part in nbgrader's workflow."""
    unset = dict.fromkeys(("grade", "solution", "locked", "task"), False)
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": name, **unset, **flags}
    cell.id = name
    return cell


def patient_cell(patient: Parameters, student: str = "") -> NotebookNode:
    """Return the cell that states the patient. Were it locked, nbgrader would replace it."""
    rates = ", ".join(f"{name}={rate!r}" for name, rate in vars(patient).items())
    lines = ["import math", "", "import numpy as np", "", "from hivlib import Parameters", ""]
    if student:
        lines.append(f"student = {student!r}")  # in code, where no name can be read as markup
    lines += ["patient = Parameters(", textwrap.indent(textwrap.fill(rates, 76), "    "), ")"]
    fixed = {"editable": False, "deletable": False}
    return new_code_cell("\n".join(lines), id="patient", metadata=fixed)


def test_source(name: str, variable: str, key: Key, for_class: bool) -> str:
    """Return a visible test of an answer's form, and then a hidden one of its value."""
    if isinstance(key[variable], str):
        form = f'assert {variable} in {EQUILIBRIA}, "{variable} must name an equilibrium."'
        value = f"assert {variable} == _key"
    else:
        form = f'assert math.isfinite({variable}), "{variable} must be a number."'
        value = f"assert abs({variable} - _key) <= {TOLERANCE} * abs(_key)"
    own = OWN_KEY.format(name=name, variable=variable)
    look_up = own if for_class else f"_key = {key[variable]!r}"
    return "\n".join([form, "### BEGIN HIDDEN TESTS", look_up, value, "### END HIDDEN TESTS"])


def question_cells(name: str, number: int, key: Key, for_class: bool) -> list[NotebookNode]:
    question, label = read_set(name)["questions"][number - 1], f"question-{number}"
    worth = f"{marks(question)} mark{'s' if marks(question) > 1 else ''}"
    text = f"## {number}. {question['title']} ({worth})\n\n{question['text']}"
    if "scheme" in question:  # nbgrader shows the scheme to the marker, above the student's answer
        lines = "\n".join(f"- {line}" for line in question["scheme"])
        text += f"\n\n=== BEGIN MARK SCHEME ===\n\nOne mark for each:\n\n{lines}"
        text += "\n\n=== END MARK SCHEME ==="
        answer = new_markdown_cell("See the marking scheme.")
        return [
            role(new_markdown_cell(text), label, locked=True),
            role(answer, f"{label}-answer", solution=True, grade=True, points=marks(question)),
        ]
    solution = f"### BEGIN SOLUTION\n{question['solution']}\n### END SOLUTION"
    cells = [
        role(new_markdown_cell(text), label, locked=True),
        role(new_code_cell(solution), f"{label}-answer", solution=True),
    ]
    for variable, points in question["marks"].items():
        test = new_code_cell(test_source(name, variable, key, for_class))
        cells.append(role(test, variable, grade=True, locked=True, points=points))
    return cells


def source(name: str, problem: Problem, set_up: NotebookNode, for_class: bool) -> NotebookNode:
    """Return the lecturer's notebook, with solutions, hidden tests and marking schemes."""
    texts = read_set(name)
    total = sum(map(marks, texts["questions"]))
    introduction = INTRODUCTION.format(**texts, total=total, tolerance=100 * TOLERANCE)
    cells = [
        role(new_markdown_cell(introduction), "introduction", locked=True),
        role(copy.deepcopy(set_up), "set-up", locked=True),
        patient_cell(problem.patient),
    ]
    for number in range(1, len(texts["questions"]) + 1):
        cells += question_cells(name, number, problem.key, for_class)
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})


def with_patient(notebook: NotebookNode, patient: Parameters, student: str) -> NotebookNode:
    """Return a copy of a notebook, made out to one student."""
    own = copy.deepcopy(notebook)
    own.cells = [patient_cell(patient, student) if c.id == "patient" else c for c in own.cells]
    return own
