"""The folder that nbgrader works in. Submissions, marks and edits in it are never overwritten."""

import hashlib
import json
import logging
import os
import shutil
import sysconfig
import tempfile
from pathlib import Path

import nbformat
from traitlets.config.loader import PyFileConfigLoader

from tools import set_up
from tools.address import public_address
from tools.assignments import class_notebook, notebooks, roster, sheets
from tools.assignments.class_list import Student
from tools.assignments.patients import KEYS, draw
from tools.assignments.words import is_litter

RECORD = ".written.json"  # what we wrote, to tell it from what the lecturer has done since
BLANKS = ".blanks"  # with a class list, the students' notebooks before each is given its patient
GUIDE = Path(__file__).resolve().parent / "README.md"
COURSE = "hiv-dynamics"
CONFIG = f"""\
c = get_config()
c.CourseDirectory.course_id = "{COURSE}"
c.Execute.timeout = 60  # seconds for a cell
c.ClearMarkScheme.enforce_metadata = False  # a scheme is in its question's cell, which is locked
"""
CLASS_CONFIG = f"""\
c.Autograde.create_student = False  # a folder that is not a listed student's has no key
c.CourseDirectory.release_directory = "{BLANKS}"
"""

OtherIds = dict[str, list[str]]


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def contents(folder: Path) -> dict[str, str]:
    files = [path for path in folder.rglob("*") if path.is_file() and path != folder / RECORD]
    files = [path for path in files if not is_litter(path.relative_to(folder).parts)]
    return {path.relative_to(folder).as_posix(): digest(path.read_bytes()) for path in files}


def write_sets(folder: Path, seed: str, for_class: bool) -> None:
    """Write the lecturer's notebooks, and have nbgrader make the student's from them."""
    from nbgrader.converters import GenerateAssignment  # which is installed on first use
    from nbgrader.coursedir import CourseDirectory

    (folder / "nbgrader_config.py").write_text(CONFIG + (CLASS_CONFIG if for_class else ""))
    config = PyFileConfigLoader("nbgrader_config.py", str(folder)).load_config()
    shutil.copy(GUIDE, folder)
    # nbgrader runs the command `alembic` to make its database, and .venv need not be active.
    os.environ["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), *os.get_exec_path()])
    for name in KEYS:
        source = folder / "source" / name
        source.mkdir(parents=True)
        installer = set_up.cell(set_up.write_wheel(source).name, public_address())
        problem = draw(seed, "", name)
        notebook = notebooks.source(name, problem, installer, for_class)
        if not for_class:
            shared = {name: {"patient": vars(problem.patient), "key": problem.key}}
            sheets.write(folder / "sheets", name, [roster.Member("", "", "", sets=shared)])
        nbformat.write(notebook, source / f"{name}.ipynb")
        place = CourseDirectory(config=config, root=str(folder), assignment_id=name)
        GenerateAssignment(coursedir=place, config=config, log=logging.getLogger(__name__)).start()


def add_student(folder: Path, seed: str, member: roster.Member) -> None:
    """Write a student's notebooks, and last the key, whose presence shows that all is there."""
    from nbgrader.api import Gradebook

    for name in KEYS:
        patient, key = draw(seed, member.id, name)
        member.sets[name] = {"patient": vars(patient), "key": key}
        own = folder / "students" / member.folder / name
        shutil.copytree(folder / BLANKS / name, own, dirs_exist_ok=True)
        blank = nbformat.read(own / f"{name}.ipynb", as_version=4)
        nbformat.write(notebooks.with_patient(blank, patient, member.name), own / f"{name}.ipynb")
    # No names: nbgrader's export writes them unquoted, so a comma in one would shift the marks.
    with Gradebook(f"sqlite:///{folder / 'gradebook.db'}", COURSE) as gradebook:
        gradebook.update_or_create_student(member.folder)
    roster.write_member(folder, member)


def add_students(folder: Path, seed: str, students: list[Student], other_ids: OtherIds) -> int:
    """Add those who have no key yet, and return how many they were."""
    # A student who was listed by email, for want of an ID number, keeps their patients.
    listed = {student.id for student in students}
    known = {member.id for member in roster.members(folder)}
    former = known - listed
    new = [
        student
        for student in students
        if student.id not in known and not former & set(other_ids.get(student.id, []))
    ]
    for number, student in enumerate(new, start=1):
        print(f"Drawing the patients of {student.id} ({number} of {len(new)})", flush=True)
        others = other_ids.get(student.id, [])
        add_student(folder, seed, roster.Member(*student, roster.folder_name(student.id), others))
    if students and (new or not (folder / "release").exists()):
        everyone = roster.members(folder)
        for name in KEYS:
            class_notebook.write(folder / BLANKS / name, folder / "release" / name, everyone)
            sheets.write(folder / "sheets", name, everyone)
    return len(new)


def write_afresh(
    folder: Path, seed: str, students: list[Student], other_ids: OtherIds, terms: str
) -> None:
    """Write the course beside its place, so that a failure leaves the earlier one as it was."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=f".{folder.name}-") as scratch:
        draft = Path(scratch) / "course"
        draft.mkdir()
        write_sets(draft, seed, for_class=bool(students))
        add_students(draft, seed, students, other_ids)
        (draft / RECORD).write_text(json.dumps({"terms": terms, "files": contents(draft)}))
        if folder.exists():
            folder.rename(Path(scratch) / "earlier")
        draft.rename(folder)


def write(
    folder: Path, seed: str, students: list[Student], other_ids: OtherIds | None = None
) -> str:
    """Write the course, or add late students to one that is in use, and say what was done."""
    folder = folder.resolve()
    if folder.is_file():
        raise ValueError(f"{folder} is a file, but the assignments need a folder.")
    terms = digest(json.dumps([seed, bool(students)]).encode())
    record = json.loads((folder / RECORD).read_text()) if (folder / RECORD).exists() else {}
    in_use = contents(folder).items() - record.get("files", {}).items()
    if not in_use:
        write_afresh(folder, seed, students, other_ids or {}, terms)
        return f"The assignments are in {folder}\nHand out release/. README.md says more."
    if record.get("terms") != terms:
        raise ValueError(
            f"{folder} holds work that new assignments would overwrite, such as {min(in_use)[0]}. "
            "Nothing was changed. Move that folder elsewhere, or, to add students to its class, "
            "give the seed that it was made with and the longer list."
        )
    added = add_students(folder, seed, students, other_ids or {})
    return f"{folder} is in use, so all that it holds was kept. Students added: {added}."
