"""Fill in a student's notebook, hand it in, and have nbgrader's own command mark it."""

import subprocess
import sys

import nbformat
from nbgrader.api import Gradebook

from tools.assignments.notebooks import read_set


def answered(notebook, afterwards=""):
    """Return a notebook with the worked solutions in it, each followed by some code."""
    name, own = notebook.stem, nbformat.read(notebook, as_version=4)
    cells = {cell.id: cell for cell in own.cells}
    for number, question in enumerate(read_set(name)["questions"], start=1):
        answer = f"{question['solution']}\n{afterwards}" if "solution" in question else "Because."
        cells[f"question-{number}-answer"].source = answer
    return own


def hand_in(course, student, notebook, blank=False, afterwards=""):
    """File a notebook by hand, with the worked solutions or as it came."""
    own = nbformat.read(notebook, as_version=4) if blank else answered(notebook, afterwards)
    folder = course / "submitted" / student / notebook.stem
    folder.mkdir(parents=True)
    nbformat.write(own, folder / notebook.name)


def nbgrader(course, *arguments):
    command = [sys.executable, "-m", "nbgrader", *arguments]
    return subprocess.run(command, cwd=course, capture_output=True, text=True)


def autograde(course, name):
    """Return, by student, the marks, the most for code, and whether answers await a marker."""
    done = nbgrader(course, "autograde", name)
    assert done.returncode == 0, done.stderr
    with Gradebook(f"sqlite:///{course / 'gradebook.db'}", "hiv-dynamics") as gradebook:
        return {
            work.student_id: (work.score, work.max_code_score, work.needs_manual_grade)
            for work in gradebook.assignment_submissions(name)
        }
