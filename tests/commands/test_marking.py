"""`make assignments`, `make marks` and nbgrader's feedback, on all three sets."""

import csv

import pytest

from tests.commands.checkout import MAKE, fresh_copy, run
from tests.tools.assignments.course_sites import write_zip
from tests.tools.assignments.marking import answered, nbgrader
from tools.assignments.patients import draw
from tools.assignments.roster import folder_name

# For each set: a student's slip, the marks that it costs, and the marks for code.
SLIPS = {
    "1-equilibria": ("virion_hours = np.log(2) / k.mu", 1, 11),
    "2-stability": ("doubling_days = 1 / r", 2, 10),
    "3-treatment": ("cell_price = abs(globals().get('cell_price', 0))", 2, 10),
}


@pytest.fixture
def checkout(tmp_path):
    return fresh_copy(tmp_path / "my course")


def test_make_assignments_and_make_marks_take_a_class_through_all_three_sets(checkout, tmp_path):
    seed = 'it\'s $(a) "word"'
    (checkout / "_build").mkdir()
    (checkout / "_build/class of '26.csv").write_text('Name\n"Lee, Ada"\n李明\n', encoding="utf-8")
    run(*MAKE, "assignments", f"SEED={seed}", "CLASS=_build/class of '26.csv", cwd=checkout)
    course, files = checkout / "_build" / "assignments", {}
    for name, (slip, _, _) in SLIPS.items():
        for student, afterwards in (("lee-ada", ""), ("李明", slip)):
            own = course / "students" / folder_name(student) / name / f"{name}.ipynb"
            files[f"{student}/{own.name}"] = answered(own, afterwards)
    assert f"N={draw(seed, '李明', name).patient.N}" in own.read_text(encoding="utf-8")

    run(*MAKE, "marks", f"FROM={write_zip(tmp_path / 'all the work.zip', files)}", cwd=checkout)
    rows = csv.DictReader((course / "marks.csv").read_text("utf-8-sig").splitlines())
    marks = {(row["id"], row["set"]): int(row["marks"]) for row in rows}
    for name, (_, lost, most) in SLIPS.items():
        assert (marks["lee-ada", name], marks["李明", name]) == (most, most - lost)

    assert nbgrader(course, "generate_feedback", name, "--student=lee-ada").returncode == 0
    feedback = course / "feedback" / "lee-ada" / name / f"{name}.html"
    assert "One mark for each" in feedback.read_text(encoding="utf-8")
    run(*MAKE, "clean", cwd=checkout)
    assert (course / "gradebook.db").exists()
    assert run("git", "status", "--porcelain", cwd=checkout) == ""
