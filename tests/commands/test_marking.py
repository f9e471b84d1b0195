"""`make assignments`, and nbgrader's own commands on all three sets."""

import csv

import pytest

from tests.commands.checkout import MAKE, fresh_copy, run
from tests.tools.assignments.marking import autograde, hand_in, nbgrader
from tools.assignments.patients import draw

# For each set: a student's slip, the marks that it costs, and the marks for code.
SLIPS = {
    "1-equilibria": ("virion_hours = np.log(2) / k.mu", 1, 11),
    "2-stability": ("doubling_days = 1 / r", 2, 10),
    "3-treatment": ("cell_price = abs(globals().get('cell_price', 0))", 2, 10),
}


@pytest.fixture
def checkout(tmp_path):
    return fresh_copy(tmp_path / "my course")


def test_every_set_gives_full_partial_and_no_marks(checkout):
    run(*MAKE, "assignments", "SEED=word", cwd=checkout)
    course = checkout / "_build" / "assignments"
    for name, (slip, lost, most) in SLIPS.items():
        released = course / "release" / name / f"{name}.ipynb"
        assert "_key" not in released.read_text(encoding="utf-8")
        hand_in(course, "right", released)
        hand_in(course, "wrong", released, afterwards=slip)
        hand_in(course, "empty", released, answered=False)
        marks = {student: mark[:2] for student, mark in autograde(course, name).items()}
        assert marks == {"right": (most, most), "wrong": (most - lost, most), "empty": (0, most)}
    run(*MAKE, "clean", cwd=checkout)
    assert (course / "gradebook.db").exists()
    assert run("git", "status", "--porcelain", cwd=checkout) == ""


def test_a_class_goes_from_its_list_to_exported_marks_and_feedback(checkout):
    seed, name = 'it\'s $(a) "word"', "3-treatment"
    (checkout / "class of '26.csv").write_text('Name\n"Lovelace, Ada"\n李明\n', encoding="utf-8")
    run(*MAKE, "assignments", f"SEED={seed}", "CLASS=class of '26.csv", cwd=checkout)
    course = checkout / "_build" / "assignments"
    first = course / "students" / "李明" / "1-equilibria" / "1-equilibria.ipynb"
    assert f"N={draw(seed, '李明', '1-equilibria').patient.N}" in first.read_text(encoding="utf-8")
    for student in ("lovelace-ada", "李明"):
        hand_in(course, student, course / "students" / student / name / f"{name}.ipynb")
    autograde(course, name)
    assert nbgrader(course, "export").returncode == 0
    rows = csv.DictReader((course / "grades.csv").read_text(encoding="utf-8").splitlines())
    marks = {row["student_id"]: row["score"] for row in rows if row["assignment"] == name}
    assert marks == {"lovelace-ada": "10.0", "李明": "10.0"}
    assert nbgrader(course, "generate_feedback", name).returncode == 0
    feedback = course / "feedback" / "lovelace-ada" / name / f"{name}.html"
    assert "One mark for each" in feedback.read_text(encoding="utf-8")

    hand_in(course, "unlisted", course / "students" / "李明" / name / f"{name}.ipynb")
    assert "No student with ID 'unlisted'" in nbgrader(course, "autograde", name).stderr
