"""What a file holds: the set that it answers, and the patient that it was done for."""

import json
import re
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from tools.assignments.course import BLANKS

LEAST_SIGNS = 3  # headings or variables of a set; fewer turn up in the book's other notebooks
TYPED_ID = re.compile(r"""^student_id\s*=\s*["']?([^"'#\n]*)""", re.MULTILINE)
PATIENT = re.compile(r"^patient = Parameters\(([^()]*)\)", re.MULTILINE)
RATE = re.compile(r"(\w+)\s*=\s*(\d[\d.]*(?:e[-+]?\d+)?)")


def blanks(course: Path) -> dict[str, NotebookNode]:
    """Return each set's notebook as nbgrader released it, with no answers."""
    folder = course / (BLANKS if (course / BLANKS).exists() else "release")
    paths = [path for path in sorted(folder.glob("*/*.ipynb")) if path.stem == path.parent.name]
    if not paths or not (course / "gradebook.db").exists():
        raise ValueError(
            f"{course} is not a folder that `make assignments` wrote. "
            "Name that folder, as in: make marks FROM=submissions.zip COURSE=folder"
        )
    return {path.stem: nbformat.read(path, as_version=4) for path in paths}


def cells_of(data: bytes) -> list[NotebookNode] | None:
    """Return a notebook's cells, however untidy, or None if it is not a whole notebook."""
    try:
        notebook = json.loads(data)
        if "worksheets" in notebook:  # the format before version 4
            notebook = nbformat.reads(json.dumps(notebook), as_version=4)
        cells = [nbformat.from_dict(cell) for cell in notebook["cells"]]
        for cell in cells:
            cell.source = "".join(cell.get("source", "")).encode(errors="replace").decode()
            cell.metadata = nbformat.from_dict(dict(cell.get("metadata") or {}))
            cell.cell_type = "code" if cell.cell_type == "code" else "markdown"
    except Exception:  # a file that is not a notebook can raise nearly anything
        return None
    return cells


def role_of(cell: NotebookNode) -> dict:
    role = cell.metadata.get("nbgrader")
    return role if isinstance(role, dict) else {}


def set_of(text: str, sets: dict[str, NotebookNode]) -> str:
    """Return the set whose title the text holds, or else most of its headings and variables."""

    def signs(blank: NotebookNode) -> int:
        locked = [cell for cell in blank.cells if role_of(cell).get("locked")]
        title, *headings = (c.source.splitlines()[0] for c in locked if c.cell_type == "markdown")
        variables = {role_of(cell)["grade_id"] for cell in locked if role_of(cell)["grade"]}
        found = len(variables & set(re.findall(r"\w+", text)))
        return LEAST_SIGNS * (title in text) + found + sum(line in text for line in headings)

    best = max(sets, key=lambda name: signs(sets[name]))
    return best if signs(sets[best]) >= LEAST_SIGNS else ""


def typed_id(code: str) -> str:
    return next(filter(None, map(str.strip, reversed(TYPED_ID.findall(code)))), "")


def patient_of(code: str) -> dict[str, float]:
    """Return the rates that the notebook gives its patient, if it states them."""
    stated = PATIENT.search(code)
    try:
        return {name: float(value) for name, value in RATE.findall(stated[1] if stated else "")}
    except ValueError:
        return {}
