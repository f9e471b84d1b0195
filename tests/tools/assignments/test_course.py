"""The first set, from a class list to nbgrader's marks. tests/commands marks all three."""

import json
import math
import shutil
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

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
    course.write(folder, SEED, CLASS, {"wrong": ["w.rong@example.edu"]})
    return folder


@pytest.fixture
def folder(written, tmp_path):
    return shutil.copytree(written, tmp_path / "assignments")


def copy_of(folder, student):
    return folder / "students" / student / SET / f"{SET}.ipynb"


def patient_in_the_class_notebook(folder, typed):
    notebook, variables = nbformat.read(folder / "release" / SET / f"{SET}.ipynb", as_version=4), {}
    for cell in notebook.cells:
        if cell.id in ("student-id", "patient"):
            exec(cell.source.replace('student_id = ""', f"student_id = {typed!r}"), variables)
    return variables["patient"]


def test_one_notebook_gives_each_student_their_patient_and_gives_nothing_away(written):
    for typed in ("wrong", " WRONG ", "w.rong@example.edu"):
        own = patients.draw(SEED, "wrong", SET).patient
        assert patient_in_the_class_notebook(written, typed) == own
    for typed in ("", "wron"):
        with pytest.raises(ValueError, match="not an ID on the class list"):
            patient_in_the_class_notebook(written, typed)
    text = (written / "release" / SET / f"{SET}.ipynb").read_text(encoding="utf-8")
    key = patients.draw(SEED, "wrong", SET).key
    secrets = [SEED, "_key", "alert", "wrong", "copier", "example.edu", repr(key["v_set"])[:7]]
    assert [secret for secret in secrets if secret in text] == []


def test_the_sheet_has_each_patient_and_only_the_markers_copy_has_the_key(written):
    sheet, markers = (
        BeautifulSoup((written / "sheets" / name).read_text("utf-8"), "html.parser")
        for name in (f"{SET}.html", f"{SET}-marker.html")
    )
    patient, key = patients.draw(SEED, "right", SET)
    (page,) = (article for article in sheet.select("article") if ODD in article.text)
    assert f"{patient.beta:g}" in page.text and len(page.select("h2")) == 6
    for secret in (f"{key['v_set']:.5g}", "One mark for each", "np.log(2)"):
        assert secret in markers.text and secret not in sheet.text
    assert not sheet.select("article script") and not markers.select("article script")


def test_a_seed_gives_the_patients_that_it_gave_in_version_2():
    released = json.loads((Path(__file__).parents[2] / "reference/patients.json").read_text())
    for seed, student, name, rates in released:
        assert vars(patients.draw(seed, student, name).patient) == rates


def test_a_copied_notebook_that_is_filed_by_hand_is_marked_against_another_patient(folder):
    slip = "virion_hours /= 24; import os; os.chdir('/')"
    hand_in(folder, "wrong", copy_of(folder, "wrong"), afterwards=slip)
    hand_in(folder, "copier", copy_of(folder, "right"))
    marks = autograde(folder, SET)
    assert marks.pop("copier")[0] <= 1  # two patients may share a regime
    assert marks == {"wrong": (10, 11, True)}
    marked = folder / "autograded" / "wrong" / SET / f"{SET}.ipynb"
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
    hand_in(folder, "empty", copy_of(folder, "empty"), blank=True)
    before = course.contents(folder)
    for seed, students in [("another", CLASS), (SEED, [])]:
        with pytest.raises(ValueError, match="submitted/empty/.*Nothing was changed"):
            course.write(folder, seed, students)
    assert course.contents(folder) == before
    assert "added: 1" in course.write(folder, SEED, [*CLASS[1:], Student("late", "Late")])
    changed = {name for name, _ in before.items() - course.contents(folder).items()}
    sheets = {f"sheets/{SET}.html", f"sheets/{SET}-marker.html"}
    assert changed == {"gradebook.db", f"release/{SET}/{SET}.ipynb", *sheets}
    assert patient_in_the_class_notebook(folder, "late") == patients.draw(SEED, "late", SET).patient
    assert copy_of(folder, "late").exists()


def test_an_unused_course_is_replaced_but_not_by_a_failure(folder, monkeypatch):
    before = course.contents(folder)
    with monkeypatch.context() as patch:
        patch.setattr(patients, "MOST_DRAWS", 0)
        with pytest.raises(RuntimeError, match="None of 0"):
            course.write(folder, "another", [])
    assert course.contents(folder) == before
    (folder / "students" / ".DS_Store").write_bytes(b"\0")  # which is not the lecturer's work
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
