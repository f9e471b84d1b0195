"""Class lists as spreadsheets and course sites save them."""

from pathlib import PureWindowsPath

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.tools.assignments.course_sites import CANVAS_GRADEBOOK
from tools.assignments.class_list import read_class_list, safe_id
from tools.assignments.roster import folder_name

CLASS = [("007", "Ada Lovelace"), ("12", "Zoë O'Neil")]


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "class.csv").write_bytes(text.encode(encoding))
        return read_class_list(tmp_path / "class.csv").students

    return read


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "id,name\n007,Ada Lovelace\n12,Zoë O'Neil",
        "sep=;\r\nStudent ID;Surname;First name\r\n007;Lovelace;Ada\r\n;;\r\n12;O'Neil;Zoë\r\n",
        "Students\n\nNo.\tFull Name\tStudent No.\n1\t Ada  Lovelace \t007\n2\tZoë O'Neil\t12\n",
        "id,first_name,last_name,email\n007,Ada,Lovelace,\n12.0,Zoë,O'Neil,\n",
        "Name,First name,ID number,Username\nLovelace,Ada,,007\nO'Neil,Zoë,,12\n",
        ',"id","name"\n,"007","Ada Lovelace"\n,id,name\n,"12","Zoë O\'Neil"\n',
        "Vorname,Nachname,ID-Nummer,E-Mail-Adresse\nAda,Lovelace,007,a@b.de\nZoë,O'Neil,12,z@b.de",
        "Name;Vorname;Matrikelnummer\nLovelace;Ada;007\nO'Neil;Zoë;12\nGesamt: 2\n",
        "Prénom;Nom;Numéro d'identification\nAda;Lovelace;007\nZoë;O'Neil;12\n",
        "id,name\n007,Ada Lovelace\n12,Zoë O'Neil\nTotal: 2\n",
        "id,name\n007,Ada Lovelace\n12,Zoë O'Neil\nTotal,2\n",
        "ID,Student\n,Points Possible\n007,Ada Lovelace\n12,Zoë O'Neil\n",
    ],
)
def test_a_list_is_read_however_it_was_saved(read, text, encoding):
    assert read(text, encoding) == CLASS


@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("Ada Lovelace\n李明\n", [("ada-lovelace", "Ada Lovelace"), ("李明", "李明")]),
        ("Name\nLovelace, Ada\n", [("lovelace-ada", "Lovelace, Ada")]),
        ('"Lovelace, Ada"\n', [("lovelace-ada", "Lovelace, Ada")]),
        ("E-mail\nada@example.org\n", [("ada@example.org", "ada@example.org")]),
        ("name\n../../=1+1 <b>*\n", [("1-1-b", "../../=1+1 <b>*")]),
    ],
)
def test_one_column_is_enough(read, text, students):
    assert read(text) == students


def test_canvass_gradebook_gives_its_students_and_says_what_it_left_out(tmp_path):
    (tmp_path / "class.csv").write_text(CANVAS_GRADEBOOK, encoding="utf-8")
    students, other_ids, notes = read_class_list(tmp_path / "class.csv")
    assert students[:2] == [("5101", "Quill, Tam"), ("5102", "Orr, Bea")]
    assert "Student, Test" not in [student.name for student in students]
    assert other_ids["5101"] == ["S2001", "tquill"]
    for left_out in ("Section", "Manual Posting", "Points Possible", "Student, Test"):
        assert left_out in " ".join(notes)


def test_a_student_with_no_id_number_is_known_by_their_email(read):
    text = "First name,Last name,ID number,Email address\nAda,L,007,a@b.org\nZoë,O,,z@b.org\n"
    assert read(text) == [("007", "Ada L"), ("z@b.org", "Zoë O")]


@pytest.mark.parametrize("name", ["con", "AUX.b", "lpt1", "李明", "zoë", "Даша"])
def test_a_folders_name_is_safe_on_windows_and_no_other_students(name):
    folder = folder_name(name)
    assert folder.isascii() and not PureWindowsPath(folder).is_reserved()
    assert folder not in (folder_name(f"{name}é"), folder_name("zoe"))


def test_a_workbook_gives_its_numbers_as_typed(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Term starts on Monday"])
    sheet = book.create_sheet("Class")
    for row in [("ID", "Name"), ("007", "Ada Lovelace"), (12.0, "Zoë O'Neil")]:
        sheet.append(row)
    book.save(tmp_path / "class.xlsx")
    assert read_class_list(tmp_path / "class.xlsx").students == CLASS
    book.copy_worksheet(sheet)
    book.save(tmp_path / "class.xlsx")
    with pytest.raises(ValueError, match="could each be the class"):
        read_class_list(tmp_path / "class.xlsx")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("\n", "it is empty"),
        ("id,name\n", "no students"),
        ("007,Ada\n12,Zoë\n", "no header"),
        ("name\nAda Lee\nZoë\nADA LEE\n", "rows 2 and 4 both give the ID ada-lee"),
        ("id\nab1\nAB1\n", "rows 2 and 3"),
        ("id,name\n007,Ada\n,Zoë\n", "row 3 has no letter or digit in its id"),
        ("name\n..\n", "row 2 has no letter"),
        ("id,name\n007,Lovelace, Ada\n", "row 2 has more cells"),
        ('id,name\n007,"Ada\n12,Zoë\n', "row 2 has a line break"),
        ("id,name\n1.23457E+11,Ada\n", "has rounded"),
        ("name\n" + "a" * 201, "past 200 characters"),
        ("id\n" + "\n".join(map(str, range(2001))), "past the limit of 2,000"),
    ],
    ids=lambda value: value[:20],
)
def test_a_list_that_is_unclear_is_refused_with_the_cause(read, text, cause):
    with pytest.raises(ValueError, match=f"class.csv cannot be used: .*{cause}"):
        read(text)


def test_a_missing_list_is_named(tmp_path):
    with pytest.raises(ValueError, match="lost.csv cannot be opened"):
        read_class_list(tmp_path / "lost.csv")


@settings(derandomize=True, database=None, deadline=None)
@given(st.text() | st.text("./\\*?[=+-@,\"' \n\0a李"))
def test_an_id_is_one_plain_folder(text):
    name = safe_id(text)
    assert not set(name) & set("/\\*?[]<>:|=+,\"'$ \n\0")
    assert not name.startswith((".", "-", "@")) and not name.endswith(".")
    assert len(f"{name}.json".encode()) <= 255
