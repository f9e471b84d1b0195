"""From a course site's class list and zip to marks.csv, with nbgrader doing the marking."""

import copy
import csv
import json
import shutil
import zipfile

import nbformat
import pytest
from nbgrader.api import Gradebook

from tests.tools.assignments import course_sites as sites
from tests.tools.assignments.marking import answered, autograde, hand_in
from tools.assignments import __main__ as assignments
from tools.assignments import course, roster
from tools.marks import grading, inbox
from tools.marks.__main__ import main
from tools.marks.marking import Marking
from tools.marks.repair import repair
from tools.marks.senders import sender_of
from tools.marks.upload import SiteGradebook
from tools.marks.work import cells_of

SET = "1-equilibria"
NAME = f"{SET}.ipynb"
SITES = {
    "canvas": (sites.CANVAS_GRADEBOOK, sites.canvas_path, sites.CANVAS_GRADEBOOK, "Set 1 (901)"),
    "moodle": (sites.MOODLE_PARTICIPANTS, sites.moodle_path, sites.MOODLE_WORKSHEET, "Grade"),
}


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A course of the first set for each site's class, and one with no list."""
    top = tmp_path_factory.mktemp("written")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(course, "KEYS", [SET])
        for site, (class_list, *_) in SITES.items():
            (top / "class.csv").write_text(class_list, encoding="utf-8")
            options = ["--class", str(top / "class.csv"), "--output", str(top / site)]
            assignments.main(["--seed", "word", *options])
        course.write(top / "unlisted", "word", [])
    return top


@pytest.fixture
def canvas(written, tmp_path):
    return shutil.copytree(written / "canvas", tmp_path / "course")


@pytest.fixture
def unmarked(monkeypatch):
    """Leave nbgrader out, for a test that is only about whose work is whose."""
    monkeypatch.setattr(grading, "autograde", lambda *arguments: "not run")


def member(folder, n):
    return next(m for m in roster.members(folder) if sites.PEOPLE[n][1] in m.name)


def work_of(folder, n):
    return answered(folder / "students" / member(folder, n).folder / SET / NAME)


def cell(notebook, label):
    return next(cell for cell in notebook.cells if cell.id == label)


def stripped(notebook):
    notebook.nbformat_minor = 0
    for one in notebook.cells:
        one.metadata = {}
        del one["id"]
    return notebook


def mark(folder, files=None, *options):
    """Run the command on a zip of these files, and return the rows in the order of the class."""
    sources = [str(sites.write_zip(folder.parent / "work.zip", files))] if files else []
    main([*sources, "--course", str(folder), *map(str, options)])
    rows = list(csv.DictReader((folder / "marks.csv").read_text("utf-8-sig").splitlines()))
    places = {last: n for n, (_, last) in enumerate(sites.PEOPLE)}
    return sorted(rows, key=lambda r: min([99, *(n for s, n in places.items() if s in r["name"])]))


@pytest.mark.parametrize("site", SITES)
def test_each_kind_of_notebook_gets_its_marks_and_status(site, written, tmp_path, monkeypatch):
    _, path, gradebook, column = SITES[site]
    folder = shutil.copytree(written / site, tmp_path / "course")
    duplicated, renamed, bare, deleted, looping, _, cut, *_ = (work_of(folder, n) for n in range(9))
    duplicated.cells.insert(5, copy.deepcopy(cell(duplicated, "question-1-answer")))
    deleted.cells.remove(cell(deleted, "R0"))
    cell(looping, "question-5-answer").source = "while True: pass"
    shared = answered(folder / "release" / SET / NAME)
    cell(shared, "student-id").source = 'student_id = " s2006"'
    files = {
        path(0, NAME): duplicated,
        path(1, f"{SET} (1).ipynb"): renamed,
        path(2, "set1 final.ipynb"): stripped(bare),
        path(3, NAME): deleted,
        path(3, "hivlib-3.0.0-py3-none-any.whl"): b"PK",
        path(5, NAME): shared,
        path(6, NAME): json.dumps(cut).encode()[:3000],
        path(7, "answers.pdf"): b"%PDF-1.7",
        path(8, NAME): renamed,
        f"__MACOSX/._{path(0, NAME)}": b"\0",
        ".DS_Store": b"\0",
    }
    mark(folder, files)
    # The loop comes as late work, so that only its notebook has the short limit.
    with monkeypatch.context() as patch:
        patch.setattr(grading, "CELL_SECONDS", 20)
        (tmp_path / "grades.csv").write_text(gradebook, encoding="utf-8")
        rows = mark(folder, {path(4, NAME): looping}, "--gradebook", tmp_path / "grades.csv")

    expected = [
        ("11", "duplicated cell (question-1-answer)"),
        ("11", "handed in the same patient"),
        ("11", "restored the cells' metadata"),
        ("11", "restored a missing cell (R0)"),
        ("8", "ran out of time"),
        ("11", "marked; written answers worth 5 await marking"),
        ("", "cut short"),
        ("", "answers.pdf is not a notebook"),
        ("", f"holds the patient of {member(folder, 1).id}"),
        ("", "nothing handed in"),
    ]
    assert [row["marks"] for row in rows] == [marks for marks, _ in expected]
    for row, (_, words) in zip(rows, expected):
        assert words in row["status"] and (row["set"], row["out_of"]) == (SET, "16")
    assert list(rows[0]) == ["id", "name", "set", "marks", "out_of", "status"]
    assert "Zoë" in rows[2]["name"] and not rows[9]["name"].startswith("=")
    assert json.dumps(duplicated) in [kept.read_text() for kept in folder.glob("received/*.ipynb")]

    given, filled = (
        list(csv.DictReader(text.splitlines()))
        for text in (gradebook, (folder / "grades-marked.csv").read_text("utf-8"))
    )
    first = len(given) - 10 - (site == "canvas")
    for row, (marks, _) in zip(given[first:], expected):
        row[column] = marks
    assert filled == given


def test_a_second_run_keeps_hand_marks_and_a_table_that_was_typed_in(canvas, capsys):
    files = {sites.canvas_path(0, NAME): work_of(canvas, 0)}
    mark(canvas, files)
    with Gradebook(f"sqlite:///{canvas / 'gradebook.db'}", course.COURSE) as gradebook:
        for label, marks in (("question-4-answer", 2.5), ("question-6-answer", 2)):
            grade = gradebook.find_grade(label, SET, SET, "5101")
            grade.manual_score, grade.needs_manual_grade = marks, False
        gradebook.db.commit()
    (canvas / "marks.csv").write_text("my own column")
    capsys.readouterr()
    for again in (files, None):
        assert list(mark(canvas, again)[0].values())[3:] == ["15.5", "16", "marked"]
    assert "Marking" not in capsys.readouterr().out
    assert (canvas / "marks-edited-1.csv").read_text() == "my own column"

    later = work_of(canvas, 0)
    cell(later, "question-5-answer").source = "v_saturated = 1"
    crash = work_of(canvas, 1)
    cell(crash, "question-1-answer").source = "import os; os._exit(1)"
    blank = nbformat.read(canvas / "students/5103" / SET / NAME, as_version=4)
    files = {sites.canvas_path(n, NAME, 990000): own for n, own in enumerate([later, crash, blank])}
    resubmitted, crashed, empty, *_ = mark(canvas, files)
    assert resubmitted["marks"] == "12.5"
    assert "2 versions" in resubmitted["status"] and "check the marks" in resubmitted["status"]
    assert crashed["marks"] == "" and "stopped Python" in crashed["status"]
    assert empty["marks"] == "0" and "no question was answered" in empty["status"]

    cell(later, "question-1-answer").source = "import os; os._exit(1)"
    kept = mark(canvas, {sites.canvas_path(0, NAME, 990001): later})[0]
    assert kept["marks"] == "12.5" and "the mark is for an earlier one" in kept["status"]


def test_a_folder_in_the_released_form_is_marked_with_what_was_filed_by_hand(canvas):
    for name in ("release", "sheets"):
        shutil.rmtree(canvas / name)
    for path in canvas.glob("keys/*.json"):
        key = json.loads(path.read_text("utf-8"))
        path.write_text(json.dumps({"name": key["name"], SET: key[SET]}))
    hand_in(canvas, "5101", canvas / "students/5101" / SET / NAME)
    autograde(canvas, SET)
    filed = (canvas / "submitted/5101" / SET / NAME).read_bytes()
    rows = mark(canvas, {sites.moodle_path(1, NAME): work_of(canvas, 1)})
    assert [row["marks"] for row in rows[:3]] == ["11", "11", ""]
    assert filed in [path.read_bytes() for path in canvas.glob("received/*.ipynb")]


def test_with_no_class_list_the_students_come_from_the_paths(written, tmp_path):
    folder = shutil.copytree(written / "unlisted", tmp_path / "course")
    (tmp_path / "grades.csv").write_text(sites.MOODLE_WORKSHEET.replace("16.00", "32.00"))
    files = {sites.moodle_path(2, NAME): answered(folder / "release" / SET / NAME)}
    rows = mark(folder, files, "--gradebook", tmp_path / "grades.csv")
    assert [row["marks"] for row in rows] == ["", "", "11", *[""] * 7]
    assert "ovale@example.edu,Submitted,22,32.00" in (folder / "grades-marked.csv").read_text(
        "utf-8"
    )


def test_loose_files_are_known_by_their_patient_unless_two_hold_it(canvas, unmarked, tmp_path):
    loose, other = tmp_path / "loose", work_of(canvas, 1)
    (loose / ".ipynb_checkpoints").mkdir(parents=True)
    cell(other, "question-1-answer").source += "\n# mine"
    nameless = answered(canvas / "release" / SET / NAME)
    files = {
        NAME: work_of(canvas, 0),
        f".ipynb_checkpoints/{NAME}": other,
        "a.ipynb": work_of(canvas, 1),
        "b.ipynb": other,
        "set 1 S2003.ipynb": nameless,
        "c.ipynb": nameless,
    }
    for name, notebook in files.items():
        nbformat.write(notebook, loose / name)
    rows = mark(canvas, None, loose)
    assert sorted(path.name for path in canvas.glob("submitted/*")) == ["5101", "5103"]
    assert "loose/a.ipynb and loose/b.ipynb, since several files" in rows[1]["status"]
    assert rows[-1]["id"] == "" and "loose/c.ipynb" in rows[-1]["status"]


def test_the_latest_version_with_answers_is_the_one_marked(canvas, unmarked):
    versions = [work_of(canvas, 0) for _ in range(2)]
    cell(versions[1], "question-1-answer").source += "\n# the second"
    versions.append(nbformat.read(canvas / "students/5101" / SET / NAME, as_version=4))
    mark(canvas, {sites.canvas_path(0, NAME, 100 + n): versions[n] for n in (1, 2, 0)})
    assert "# the second" in (canvas / "submitted/5101" / SET / NAME).read_text("utf-8")


def test_a_stranger_with_a_students_patient_earns_that_student_nothing(canvas, unmarked):
    rows = mark(canvas, {f"Al Other_9_assignsubmission_file/{NAME}": work_of(canvas, 0)})
    assert "came from Al Other" in rows[0]["status"] and not (canvas / "submitted").exists()


def test_no_path_in_a_zip_leads_out_of_the_course(canvas, unmarked, tmp_path):
    names = [f"../../{NAME}", f"{tmp_path}/x/{NAME}", f"..\\{NAME}"]
    mark(canvas, dict.fromkeys(names, work_of(canvas, 0)))
    assert sorted(path.name for path in tmp_path.iterdir()) == ["course", "work.zip"]
    assert (canvas / "submitted/5101" / SET / NAME).exists()


def test_what_cannot_be_used_is_refused_before_anything_is_written(canvas, tmp_path, monkeypatch):
    before = course.contents(canvas)
    (tmp_path / "cut.zip").write_bytes(b"PK\3\4")
    (tmp_path / "list.csv").write_text("id,name\n1,A")
    large = sites.write_zip(tmp_path / "large.zip", {NAME: bytes(2000)})
    monkeypatch.setattr(inbox, "MOST_BYTES", 1000)
    monkeypatch.delattr(zipfile.ZipFile, "read")
    for arguments, cause in [
        ([large], "past the limit"),
        ([tmp_path / "cut.zip"], "not a whole zip"),
        ([tmp_path / "lost"], "no file or folder"),
        (["--gradebook", tmp_path / "list.csv"], "neither Moodle's column"),
        (["--course", tmp_path], "not a folder that `make assignments` wrote"),
    ]:
        with pytest.raises(ValueError, match=cause):
            main(["--course", str(canvas), *map(str, arguments)])
    assert course.contents(canvas) == before


def marks_without_a_kernel(notebook, folder):
    """Run a repaired notebook's code, and count the variables that are right at their tests."""
    clean = nbformat.read(folder / "students/5101" / SET / NAME, as_version=4)
    repaired = repair(notebook.cells, clean).notebook
    nbformat.validate(repaired)
    key, names, right = member(folder, 0).sets[SET]["key"], {}, 0
    for one in repaired.cells:
        if one.id in key:
            right += names.get(one.id) == pytest.approx(key[one.id])
        elif one.cell_type == "code":
            exec(one.source.replace("raise NotImplementedError()", ""), names)
    written = [cell(repaired, f"question-{n}-answer").source for n in (4, 6)]
    return right, written


@pytest.mark.parametrize("bare", [False, True])
def test_deleting_or_copying_any_fixed_cell_costs_nothing(written, bare):
    folder = written / "canvas"
    for place, original in enumerate(work_of(folder, 0).cells):
        for copies in (0, 2) if not original.id.endswith("-answer") else ():
            notebook = work_of(folder, 0)
            notebook.cells[place : place + 1] = [copy.deepcopy(original) for _ in range(copies)]
            notebook = stripped(notebook) if bare else notebook
            assert marks_without_a_kernel(notebook, folder) == (8, ["Because."] * 2), original.id


def test_an_answer_counts_wherever_the_student_typed_it(written):
    folder = written / "canvas"
    notebook = work_of(folder, 0)
    first, second, fifth = (cell(notebook, f"question-{n}-answer") for n in (1, 2, 5))
    second.update(id=first.id, metadata=first.metadata)  # a copy of the first answer's cell
    cell(notebook, "question-4").source += "\n\nBecause."  # inside the question
    cell(notebook, "question-4-answer").source = "YOUR ANSWER HERE"
    notebook.cells.remove(fifth)
    notebook.cells.insert(-2, nbformat.v4.new_code_cell(fifth.source))  # below its test
    cell(notebook, "patient").source = cell(notebook, "patient").source.replace("lam=", "lam=1")
    assert marks_without_a_kernel(notebook, folder) == (8, ["Because."] * 2)


def submitted(folder):
    return {
        path.parts[-3]: path.read_text("utf-8") for path in folder.glob(f"submitted/*/*/{NAME}")
    }


def noted(notebook, words):
    notebook = copy.deepcopy(notebook)
    cell(notebook, "question-1-answer").source += f"\n# {words}"
    return notebook


def relist(folder, **names):
    for one in roster.members(folder):
        one.name = names.get(f"s{one.id}", one.name)
        roster.write_member(folder, one)


@pytest.mark.parametrize(
    ("path", "student"),
    [
        ("nun\u0303ez-orrbea_LATE_5102_880377_a_111_222_b.ipynb", "5102"),
        ("de_la_orrbea_5102_880377_work.zip/set.ipynb", "5102"),
        ("math_340_101_v1.0/orrbea_5102_880377_set.ipynb", "5102"),
        ("math_340_2026_final.ipynb", None),
        ("work_2026_10_15.ipynb", None),
        ("set_1_5102_final.ipynb", None),
    ],
)
def test_canvass_form_is_told_from_a_name_with_numbers_in_it(path, student):
    assert getattr(sender_of(path), "id", None) == student


def test_namesakes_are_told_apart_by_their_patients_or_not_at_all(canvas, unmarked):
    relist(canvas, s5102="Quill, Tam", s5104="O'Vale, Zoë")
    files = {
        f"Tam Quill_1_assignsubmission_file/{NAME}": noted(work_of(canvas, 0), "one"),
        f"Tam Quill_2_assignsubmission_file/{NAME}": answered(
            canvas / "students/5102" / SET / NAME
        ),
        f"Zoë O'Vale_3_assignsubmission_file/{NAME}": work_of(canvas, 2),
        f"Zoë O'Vale_4_assignsubmission_file/{NAME}": work_of(canvas, 2),
    }
    rows = {row["id"]: row["status"] for row in mark(canvas, files)}
    assert sorted(submitted(canvas)) == ["5101", "5102"] and "several files" in rows["5103"]


def test_a_list_with_no_names_lets_a_student_hand_in_again(canvas, unmarked):
    notebook = work_of(canvas, 0)
    relist(canvas, s5101="5101")
    for words in ("early", "late"):
        mark(canvas, {sites.moodle_path(0, NAME): noted(notebook, words)})
    assert "# late" in submitted(canvas)["5101"]


def test_rough_work_and_odd_files_displace_nobody(canvas, unmarked, tmp_path, monkeypatch):
    monkeypatch.setattr(inbox, "MOST_FILES", 20)
    rough = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell("R0 = v_set = outcome = 1")])
    odd = work_of(canvas, 1)
    cell(odd, "question-4-answer").attachments = {"a.png": 1}
    installed = {f".venv/{n}.py": b"" for n in range(30)} | {NAME: work_of(canvas, 2)}
    old = nbformat.convert(work_of(canvas, 3), 3)
    files = {
        sites.canvas_path(0, NAME, 100): noted(work_of(canvas, 0), "final"),
        sites.canvas_path(0, "rough.ipynb", 101): rough,
        sites.canvas_path(1, NAME): odd,
        sites.canvas_path(2, "all.zip"): sites.write_zip(tmp_path / "z", installed).read_bytes(),
        sites.canvas_path(3, NAME): nbformat.writes(old).encode("utf-8-sig"),
    }
    assert "damaged" in mark(canvas, files)[1]["status"]
    next(canvas.glob("received/*rough*")).unlink()
    mark(canvas)
    assert sorted(submitted(canvas)) == ["5101", "5103", "5104"]
    assert "# final" in submitted(canvas)["5101"] and "epsilon =" in submitted(canvas)["5104"]


def test_a_stray_that_the_lecturer_has_filed_is_reported_no_more(canvas, unmarked):
    assert mark(canvas, {"c.ipynb": answered(canvas / "release" / SET / NAME)})[-1]["id"] == ""
    (canvas / "submitted/5101" / SET).mkdir(parents=True)
    shutil.copy(next(canvas.glob("received/*.ipynb")), canvas / "submitted/5101" / SET / NAME)
    assert all(row["id"] for row in mark(canvas))


def test_with_no_class_list_files_of_one_name_stay_apart(written, tmp_path, unmarked):
    folder = shutil.copytree(written / "unlisted", tmp_path / "course")
    notebook = answered(folder / "release" / SET / NAME)
    paths = ["ann/final.ipynb", "bob/final.ipynb", f"cy/{NAME}", "di.ipynb"]
    mark(folder, {f"all/{path}": notebook for path in paths})
    assert sorted(submitted(folder)) == ["ann-final", "bob-final", "cy", "di"]


def test_with_no_class_list_a_late_namesake_replaces_nobody(written, tmp_path, unmarked):
    folder = shutil.copytree(written / "unlisted", tmp_path / "course")
    notebook = answered(folder / "release" / SET / NAME)
    for n in (1, 2):
        path = f"Tam Quill_{n}_assignsubmission_file/{NAME}"
        rows = mark(folder, {path: noted(notebook, f"number {n}")})
    assert "# number 1" in submitted(folder)["tam-quill"] and path in rows[0]["status"]


def test_a_sites_number_that_is_anothers_id_does_not_take_their_mark(canvas, tmp_path):
    (tmp_path / "grades.csv").write_text(
        'Student,ID,Set 1 (901)\n"Orr, Bea",5101,\n"Quill, Tam",77,\n"Other, Al",5101,'
    )
    entries = Marking(canvas, [], SiteGradebook(tmp_path / "grades.csv")).entries
    pairs = [(entry.name, one.id) for entry, one in entries]
    assert pairs == [("Orr, Bea", "5102"), ("Quill, Tam", "5101")]


def test_a_library_that_the_marker_lacks_is_named(tmp_path):
    error = nbformat.v4.new_output("error", ename="ModuleNotFoundError", evalue="No module 'x'")
    cells = [nbformat.v4.new_code_cell("import x", outputs=[error])]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / NAME)
    assert "No module 'x'" in grading.stopped_cells(tmp_path / NAME)[0]


@pytest.mark.parametrize("handed_out", ["release", "students/5101"])
def test_code_typed_under_the_patient_in_colab_is_kept(written, handed_out):
    folder = written / "canvas"
    notebook = answered(folder / handed_out / SET / NAME)
    first = cell(notebook, "question-1-answer")
    first.source = first.source.replace("k = patient", "")
    cell(notebook, "patient").source += "\nk = (\n    patient\n)"
    for one in notebook.cells:
        one.update(metadata={"id": one.pop("id")}, source=one.source.replace("\n", "\r\n"))
    notebook.cells = cells_of(json.dumps(notebook).encode("utf-8-sig"))
    assert marks_without_a_kernel(notebook, folder) == (8, ["Because."] * 2)
