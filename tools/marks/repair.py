"""Put a student's work into a clean copy of their notebook.

Whatever is not one of the set's own fixed cells is work. It goes under the question that it stood
under, in the order in which the student had it, so that it runs as it did for them. Its labels are
only a fallback, because a copied cell carries the label of its original.
"""

import copy
import re
from typing import NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from tools.assignments.class_notebook import CLOSING, OPENING
from tools.marks.work import PATIENT, role_of


class Repaired(NamedTuple):
    notebook: NotebookNode
    answered: int  # questions
    repairs: list[str]


def is_answer(cell: NotebookNode) -> bool:
    return bool(role_of(cell).get("solution"))


def is_test(cell: NotebookNode) -> bool:
    return bool(role_of(cell).get("grade")) and not is_answer(cell)


def lines_of(cell: NotebookNode) -> list[str]:
    return [line.strip() for line in cell.source.splitlines() if line.strip()]


def label_of(cell: NotebookNode) -> str:
    """Return nbgrader's name for a cell, or else its id, which Colab keeps in the metadata."""
    return str(role_of(cell).get("grade_id") or cell.get("id") or cell.metadata.get("id"))


def questions_of(clean: NotebookNode) -> list[list[NotebookNode]]:
    """Return the cells of the opening and of each question, which begins with a fixed text."""
    questions: list[list[NotebookNode]] = [[]]
    for cell in clean.cells:
        if questions[0] and cell.cell_type == "markdown" and role_of(cell).get("locked"):
            questions.append([])
        questions[-1].append(cell)
    return questions


def original_of(cell: NotebookNode, fixed: list[NotebookNode]) -> NotebookNode | None:
    """Return the fixed cell that this is a copy of. Each is known by a line that only it has."""
    for original in fixed:
        if label_of(original) == "patient":
            if PATIENT.search(cell.source) or cell.source.startswith(OPENING):
                return original
        elif cell.cell_type == original.cell_type and lines_of(original)[0] in lines_of(cell):
            return original
    return None


def additions(cell: NotebookNode, original: NotebookNode) -> str:
    """Return what a student typed into a fixed cell, as Colab lets them."""
    if cell.source.startswith("# @title"):  # the set-up, or the class's patients
        last_line = CLOSING if cell.source.startswith(OPENING) else lines_of(original)[-1]
        return cell.source.partition(last_line)[2]
    source = PATIENT.sub("", cell.source)
    own = set(PATIENT.sub("", original.source).splitlines())
    return "\n".join(line for line in source.splitlines() if line not in own).strip("\n")


def sort_cells(cells: list[NotebookNode], clean: NotebookNode) -> list[list[NotebookNode]]:
    """Return, for each question, the student's work and the tests that still stood among it."""
    questions = questions_of(clean)
    number = {label_of(cell): n for n, question in enumerate(questions) for cell in question}
    fixed = [cell for cell in clean.cells if not is_answer(cell) and lines_of(cell)]
    stubs = [[], *(lines_of(cell) for cell in clean.cells if is_answer(cell))]
    originals = [original_of(cell, fixed) for cell in cells]
    headless = [n for n, question in enumerate(questions) if question[0] not in originals]
    found: list[list[NotebookNode]] = [[] for _ in questions]
    now = 0
    for cell, original in zip(cells, originals):
        if original is None:
            labelled = number.get(label_of(cell), now)
            now = labelled if labelled in headless and labelled > now else now
            found[now] += [] if lines_of(cell) in stubs else [as_added(cell)]
            continue
        if is_test(original) or original.cell_type == "markdown":
            now = number[label_of(original)]
        if added := additions(cell, original).strip():
            found[now].append(as_added(NotebookNode(cell, source=added)))
        if is_test(original) and original not in found[now]:
            found[now].append(original)
        if original is questions[now][-1] and now + 1 in headless:
            now += 1
    return found


def fill(question: list[NotebookNode], found: list[NotebookNode]) -> list[NotebookNode]:
    """Return a question's clean cells, with the work in its answer cell and beside it."""
    tests = [cell for cell in question if is_test(cell)]
    body = found + [test for test in tests if test not in found]
    for answer in filter(is_answer, question):
        work = [cell for cell in body if cell not in tests]
        alike = [cell for cell in work if cell.cell_type == answer.cell_type]
        if answer.cell_type == "code":
            taken = alike[:1]
            texts = [cell.source for cell in taken]
        else:  # the marker sees all the prose, or failing that the code and its comments
            taken = alike
            texts = [cell.source for cell in alike] or [f"```\n{c.source}\n```" for c in work]
        filled = NotebookNode(answer, source="\n\n".join(texts) or answer.source)
        if pictures := {k: v for cell in taken for k, v in cell.get("attachments", {}).items()}:
            filled["attachments"] = pictures
        place = body.index(taken[0]) if taken else 0
        body = [*body[:place], filled, *(cell for cell in body[place:] if cell not in taken)]
    return [cell for cell in question if not is_answer(cell) and not is_test(cell)] + body


def as_added(cell: NotebookNode) -> NotebookNode:
    if cell.cell_type == "code":
        return new_code_cell(cell.source)
    added = new_markdown_cell(cell.source)
    if isinstance(cell.get("attachments"), dict):
        added["attachments"] = cell.attachments
    return added


def put_tests_after_answers(cells: list[NotebookNode]) -> None:
    """Move a test that comes before any code that sets its variable to just after the first."""
    for test in list(filter(is_test, cells)):
        sets_it = re.compile(rf"^[^#=\n]*\b{re.escape(label_of(test))}\b[^#=\n]*=(?!=)", re.M)
        code = [cell for cell in cells if cell.cell_type == "code" and not is_test(cell)]
        first = next((cell for cell in code if sets_it.search(cell.source)), None)
        if first and cells.index(first) > cells.index(test):
            cells.remove(test)
            cells.insert(cells.index(first) + 1, test)


def damage(cells: list[NotebookNode], clean: NotebookNode) -> list[str]:
    """Say what would have cost marks, had nbgrader been given the notebook as it came."""
    wanted = [role_of(cell)["grade_id"] for cell in clean.cells if role_of(cell)]
    labels = [role_of(cell).get("grade_id") for cell in cells if role_of(cell)]
    if not labels:
        return ["restored the cells' metadata"]
    copied = [label for label in wanted if labels.count(label) > 1]
    missing = [label for label in wanted if label not in labels]
    said = {"kept both copies of a duplicated cell": copied, "restored a missing cell": missing}
    return [f"{words} ({', '.join(found)})" for words, found in said.items() if found]


def repair(cells: list[NotebookNode], clean: NotebookNode) -> Repaired:
    notebook = copy.deepcopy(clean)
    questions, found = questions_of(notebook), sort_cells(cells, notebook)
    notebook.cells = [cell for pair in zip(questions, found) for cell in fill(*pair)]
    put_tests_after_answers(notebook.cells)
    for place, cell in enumerate(notebook.cells):
        if not role_of(cell) and cell.id != "patient":
            cell.id = f"added-{place}"  # not at random: the same work must give the same file
    has_work = [not all(map(is_test, question)) for question in found]
    headings = [question[0] for question in questions[1:]]
    if any(original_of(cell, headings) for cell in cells):
        has_work[0] = False  # what comes before the first question is then no answer
    return Repaired(notebook, sum(has_work), damage(cells, clean))
