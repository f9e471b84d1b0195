"""Have nbgrader mark one student's notebook, and read its gradebook."""

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import NamedTuple

import nbformat

from tools.assignments.course import COURSE

CELL_SECONDS = 60  # the slowest worked solution takes a few
NOTEBOOK_SECONDS = 15 * CELL_SECONDS  # for code that ignores the interruption


class Mark(NamedTuple):
    marks: float
    notes: list[str]


def marked_notebook(course: Path, student: str, name: str) -> Path:
    return course / "autograded" / student / name / f"{name}.ipynb"


def autograde(course: Path, student: str, name: str) -> str:
    """Mark a notebook in a process of its own, and return why that failed, if it did."""
    command = [sys.executable, "-m", "nbgrader", "autograde", name, f"--student={student}"]
    command += ["--force", f"--Execute.timeout={CELL_SECONDS}"]
    # nbgrader may call its companions by name, and .venv need not be active.
    path = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    log = course / "logs" / f"{student}-{name}.txt"
    log.parent.mkdir(exist_ok=True)
    with log.open("wb") as file:
        try:
            subprocess.run(
                command,
                cwd=course,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=file,
                stderr=file,
                timeout=NOTEBOOK_SECONDS,
                check=True,
            )
        except (subprocess.SubprocessError, KeyboardInterrupt) as error:
            # Half of a run must not be taken for a result.
            shutil.rmtree(marked_notebook(course, student, name).parent, ignore_errors=True)
            if isinstance(error, KeyboardInterrupt):
                raise
            return f"its code stopped Python or could not be stopped; see logs/{log.name}"
    return ""


def read_marks(course: Path) -> tuple[dict[tuple[str, str], Mark], dict[str, float]]:
    """Return the marks, by student and set, and what each set is out of."""
    from nbgrader.api import Gradebook

    marks = {}
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", COURSE) as gradebook:
        for assignment in gradebook.assignments:
            for work in assignment.submissions:
                path = marked_notebook(course, work.student_id, assignment.name)
                if path.exists():
                    grades = [grade for notebook in work.notebooks for grade in notebook.grades]
                    notes = stopped_cells(path) + awaiting(grades)
                    marks[work.student_id, assignment.name] = Mark(work.score, notes)
        return marks, {
            assignment.name: assignment.max_score for assignment in gradebook.assignments
        }


def stopped_cells(path: Path) -> list[str]:
    """Say what stopped a cell here that may have run on the student's own machine."""
    cells = nbformat.read(path, as_version=4).cells
    errors = [output for cell in cells for output in cell.get("outputs", []) if "ename" in output]
    notes = []
    for error in errors:
        if error.ename in ("CellTimeoutError", "KeyboardInterrupt"):
            notes.append(f"a cell ran out of time, and was stopped after {CELL_SECONDS} s")
        elif error.ename in ("ModuleNotFoundError", "FileNotFoundError"):
            notes.append(f"a cell needs something that is not on this machine ({error.evalue})")
    return list(dict.fromkeys(notes))


def awaiting(grades: list) -> list[str]:
    """nbgrader flags an answer that has no mark yet, or that has one from before it was run."""
    flagged = [grade for grade in grades if grade.needs_manual_grade]
    unmarked = sum(grade.max_score for grade in flagged if grade.manual_score is None)
    notes = [f"written answers worth {unmarked:g} await marking"] if unmarked else []
    if any(grade.manual_score is not None for grade in flagged):
        notes.append("check the marks given by hand, which may be for an earlier version")
    return notes
