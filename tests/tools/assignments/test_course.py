"""The first set, from a class list to nbgrader's marks. tests/commands marks all three."""

import json
import math
import shutil

import nbformat
import pytest

from tests.tools.assignments.marking import autograde, hand_in
from tools.assignments import course, notebooks, patients
from tools.assignments.__main__ import main
from tools.assignments.class_list import Student

SET, SEED = "1-equilibria", "marmalade"
ODD = "'''\"); import os # <script>alert(1)</script> $x$ {0} \\ ### BEGIN SOLUTION"
CLASS = [Student("right", ODD), *(Student(id, id) for id in ("wrong", "empty", "copier"))]


@pytest.fixture(scope="module", autouse=True)
def first_set_only():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(course, "KEYS", [SET])
        yield


@pytest.fixture(scope="module")
def written(first_set_only, tmp_path_factory):
    folder = tmp_path_factory.mktemp("written") / "assignments"
    course.write(folder, SEED, CLASS)
    return folder


@pytest.fixture
def folder(written, tmp_path):
    return shutil.copytree(written, tmp_path / "assignments")


def copy_of(folder, student):
    return folder / "students" / student / SET / f"{SET}.ipynb"


def test_nbgrader_gives_full_partial_and_no_marks(folder):
    hand_in(folder, "right", copy_of(folder, "right"), afterwards="import os; os.chdir('/')")
    hand_in(folder, "wrong", copy_of(folder, "wrong"), afterwards="virion_hours /= 24")
    hand_in(folder, "empty", copy_of(folder, "empty"), answered=False)
    hand_in(folder, "copier", copy_of(folder, "right"))
    marks = autograde(folder, SET)
    assert marks.pop("copier")[0] <= 1  # two patients may share a regime
    assert marks == {"right": (11, 11, True), "wrong": (10, 11, True), "empty": (0, 11, False)}
    marked = folder / "autograded" / "right" / SET / f"{SET}.ipynb"
    assert marked.read_text(encoding="utf-8").count("One mark for each") == 2


@pytest.mark.parametrize(("error", "earned"), [(0.0049, True), (-0.0051, False), ("nan", False)])
def test_the_hidden_test_allows_the_stated_error(error, earned):
    source = notebooks.test_source(SET, "J", {"J": -200.0}, for_class=False)
    variables = {"math": math, "J": -200 * (1 + float(error))}
    if earned:
        exec(source, variables)
        assert variables["_key"] == -200
    else:
        with pytest.raises(AssertionError):
            exec(source, variables)


def test_a_students_copy_holds_neither_key_nor_seed_nor_scheme(written):
    text = copy_of(written, "wrong").read_text(encoding="utf-8")
    key = json.loads((written / "keys" / "wrong.json").read_text(encoding="utf-8"))[SET]["key"]
    secrets = [SEED, "_key", "One mark", "BEGIN", "copier"]
    secrets += [repr(value)[:7] for value in key.values() if len(repr(value)) > 7]
    for question in notebooks.read_set(SET)["questions"]:
        lines = question.get("solution", "").splitlines()
        secrets += [json.dumps(line)[1:-1] for line in lines if line not in question["text"]]
    assert [secret for secret in secrets if secret and secret in text] == []
    assert {path.suffix for path in copy_of(written, "wrong").parent.iterdir()} == {
        ".ipynb",
        ".whl",
    }
    assert not [
        path
        for path in written.rglob("*.*")
        if path.is_file() and SEED.encode() in path.read_bytes()
    ]


def test_a_name_stays_text(written):
    cells = nbformat.read(copy_of(written, "right"), as_version=4).cells
    (cell,) = (cell for cell in cells if "alert" in cell.source)
    variables = {}
    exec(cell.source, variables)
    assert (cell.cell_type, variables["student"]) == ("code", ODD)
    assert variables["patient"] == patients.draw(SEED, "right", SET).patient


def test_a_course_in_use_only_gains_late_students(folder):
    hand_in(folder, "empty", copy_of(folder, "empty"), answered=False)
    before = course.contents(folder)
    for seed, students in [("another", CLASS), (SEED, [])]:
        with pytest.raises(ValueError, match="submitted/empty/.*Nothing was changed"):
            course.write(folder, seed, students)
    assert course.contents(folder) == before
    assert "added: 1" in course.write(folder, SEED, [*CLASS[1:], Student("late", "Late")])
    changed = {name for name, _ in before.items() - course.contents(folder).items()}
    assert changed == {"gradebook.db"} and copy_of(folder, "late").exists()


def test_an_unused_course_is_replaced_but_not_by_a_failure(folder, monkeypatch):
    before = course.contents(folder)
    with monkeypatch.context() as patch:
        patch.setattr(patients, "MOST_DRAWS", 0)
        with pytest.raises(RuntimeError, match="None of 0"):
            course.write(folder, "another", [])
    assert course.contents(folder) == before
    course.write(folder, "another", [])
    assert (folder / "release" / SET / f"{SET}.ipynb").exists()
    assert not (folder / "students").exists() and list(folder.parent.iterdir()) == [folder]


def test_a_folder_of_the_lecturers_own_is_left_alone(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    with pytest.raises(ValueError, match="such as notes.txt"):
        main(["--seed", SEED, "--output", str(tmp_path)])


def test_a_seed_is_asked_for(tmp_path):
    with pytest.raises(ValueError, match="make assignments SEED=word"):
        main(["--seed", " ", "--output", str(tmp_path)])
