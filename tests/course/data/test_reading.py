"""One invented series, saved as people save it, is read the same or refused with its row."""

import datetime
import zipfile

import openpyxl
import pytest

from hivcourse.data import read_viral_load

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = "day,load\n0,125000\n1.5,8340.5\n28,<50\n"
SERIES = [(0, 125000, False), (1.5, 8340.5, False), (28, 50, True)]
CELLS = [["Day", "Load"], [0, 125000], [1.5, 8340.5], [28, "<50"]]
BY_POSITION = {"time": 0, "load": 1}


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "clinic.dat"
        if isinstance(content, dict):
            book = openpyxl.Workbook()
            for title, rows in content.items():
                sheet = book.create_sheet(title)
                for row in rows:
                    sheet.append(row)
            book.save(path)
        else:
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        found = read_viral_load(path, **options)
        return {name: list(zip(s.t, s.v, s.censored)) for name, s in found.items()}

    return read


FORMS = {
    "plain": PLAIN,
    "semicolons and decimal commas": PLAIN.replace(",", ";").replace(".", ","),
    "tabs and decimal commas": PLAIN.replace(",", "\t").replace(".", ","),
    "quoted decimal commas": 'day,load\n0,125000\n"1,5","8340,5"\n28,<50',
    "aligned with spaces": "day   load\n  0 125000\n1.5 8340.5 \n 28    <50\n",
    "NumPy's savetxt": "# day load\n0 1.25e+05\n1.5 8.3405e+03\n28 <50\n",
    "a mark and a stray byte": b"\xef\xbb\xbfCaf\xe9\n" + PLAIN.encode(),
    "UTF-16 with no mark, under a Cyrillic title": ("Титул\n" + PLAIN).encode("utf-16-le"),
    "English thousands": 'day,load\n0,"125,000"\n1.5,"8,340.5"\n28,< 50',
    "German thousands": "day;load\n0;125.000\n1,5;8.340,5\n28;<50",
    "French thousands": "day;load\n0;125\u202f000\n1,5;8\xa0340,5\n28;≤50",
    "exponents and a unit": "day, load\n0, 1.25E+05\n1.5, 8.3405e3\n28, <50 copies/mL",
    "Windows lines": PLAIN.replace("\n", "\r\n"),
    "old Mac lines": PLAIN.replace("\n", "\r"),
    "a title": "Viral load by day; 2024\n\n" + PLAIN,
    "Excel's hint": "sep=;\n" + PLAIN.replace(",", ";"),
    "empty rows and columns": "\n" + PLAIN.replace("\n", ",,\n,,,\n  \n"),
    "any case": PLAIN.replace("day,load", " DAY ,Load "),
    "out of order": "day,load\n28,<50\n0,125000\n1.5,8340.5",
    "notes": 'day,load,note\n0,125000,"tired,\nslept"\n1.5,8340.5\n28,<50,5" bruise',
    "Windows-1252": ("Données (copies/µl)\n" + PLAIN).encode("cp1252"),
    **{code: PLAIN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-32")},
    **{code: PLAIN.encode(code) for code in ("utf-16-be", "utf-32-le", "utf-32-be")},
    "xlsx": {"Notes": [["Nothing here"]], "Data": [["A title"], [], *CELLS, [None, None]]},
}


@pytest.mark.parametrize("columns", [{}, BY_POSITION], ids=["by name", "by position"])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_series(read, form, columns):
    assert read(FORMS[form], **columns) == {"clinic": SERIES}


@pytest.mark.parametrize(
    "content",
    [PLAIN[9:], "A title\n" + PLAIN[9:], "0;125000\n1,5;8340,5\n28;<50", {"S": CELLS[1:]}],
)
def test_without_a_header_the_first_row_is_data(read, content):
    assert read(content, **BY_POSITION) == {"clinic": SERIES}


def test_patients_keep_their_names_and_a_column_headed_patient_is_found(read):
    text = "Patient,day,load\n007,0,900\n1.10,0,800\n007,7,90\n1.1,0,700\n"
    wanted = {"007": [(0, 900, 0), (7, 90, 0)], "1.10": [(0, 800, 0)], "1.1": [(0, 700, 0)]}
    assert read(text) == read(text, patient=0) == read(text, patient="PATIENT") == wanted
    assert list(read({"S": [["id", "day", "load"], [0, 0, 9], [12, 0, 8]]}, patient="id")) == [
        "0",
        "12",
    ]


def test_a_censored_point_holds_its_limit(read):
    text = "day,load\n0,40\n1,39\n2,0\n3,Undetectable\n4,<20\n5,<400\n6,not detected"
    found = [point[1:] for point in read(text, detection_limit=40)["clinic"]]
    assert found == [(40, 1), (40, 1), (40, 1), (40, 1), (20, 1), (400, 1), (40, 1)]


def test_logarithms_become_loads_and_cannot_be_in_the_thousands(read):
    text = "day;load\n0;5,000\n1;3,000\n2;1,699\n3;<1,000"
    found = [point[1:] for point in read(text, log10=True, detection_limit=100)["clinic"]]
    assert found == [(1e5, 0), (1000, 0), (100, 1), (10, 1)]


@pytest.mark.parametrize(
    ("content", "options", "load"),
    [
        ("day;load\n0;1,200", {"decimal": ","}, 1.2),
        ("day;load\n0;1,200", {"decimal": "."}, 1200),
        ("day,load\n0,1.200", {}, 1.2),
        ("day\tload\n0\t1.200\n0.5\t7", {}, 1.2),
        ("day;load\n0;1,200\n1;1,200,000", {}, 1200),
        ("0,125,500\n7,1200,300", BY_POSITION, 125),
        ("day,load,cd4\n0,125,500", {}, 125),
        ({"S": [["day", "load"], [0, 1.234]]}, {}, 1.234),
        ({"A": CELLS, "B": [["day", "load"], [0, 7]]}, {"sheet": "b"}, 7),
        ("день,load\n0,7".encode("cp1251"), {"time": "День", "encoding": "cp1251"}, 7),
    ],
)
def test_the_file_or_an_option_settles_a_doubt(read, content, options, load):
    assert read(content, **options)["clinic"][0][1] == load


@pytest.mark.parametrize(
    "cell",
    ["abc", "12o0", "<5>", "10⁵", "1e999", "inf", "1_000", "ND", "#DIV/0!", "50-100", "1 20"],
)
@pytest.mark.parametrize("columns", [{}, BY_POSITION])
def test_an_unreadable_load_is_refused_even_in_the_first_row(read, cell, columns):
    with pytest.raises(ValueError, match=f"clinic.dat: row 4 has '{cell}'.*unreadable"):
        read(f"A title\n\nday,load\n0,{cell}\n7,900\n", **columns)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ('day,load\n0,900\n0.5,"1,200"', {}, "row 3 has '1,200'.*ambiguous.*1.2 or 1200"),
        ("day;load\n0;1,200", {}, "row 2.*ambiguous"),
        ("day;load\n0,5;1.200", {}, "row 2.*ambiguous"),
        ("day\tload\n0\t1.200", {}, "row 2.*ambiguous"),
        ({"S": [["day", "load"], [0, "1,200"]]}, {}, "row 2.*ambiguous"),
        ("day,load\n0,1,200\n7,900", {}, "row 2 is ambiguous"),
        ("day,load,note\n0,900,\n7,1,200,", {}, "row 3 is ambiguous"),
        ("0,1,200\n7,900", BY_POSITION, "row 1 is ambiguous"),
        ("0,120,000\n7,1,200", BY_POSITION, "row 1 is ambiguous"),
        ("0,125,500\n7,1,200", BY_POSITION, "row 1 is ambiguous.*give each column a header"),
        ("day,load,cd4\n0,900,300\n7,50", {}, "row 2 is ambiguous.*fill out any short row"),
        ("# day load\n0 900\n# 7 80", {}, "row 3 has '#'"),
        ("day load\n0 120 000\n7 900", {}, "row 2 is ambiguous"),
        ('day,load,note\n0,900,"oh\n7,80,\n9,70,5"\n', {}, "row 2.*quote swallows"),
        ("day;load\n0;1,5\n7;2.5", {}, "row 3.*decimal mark"),
        ("day,load\n0,900\n7;80", {}, "row 3.*unreadable"),
        ("day,load\n0,undetectable", {}, "row 2.*give detection_limit"),
        ("day,load\n0,0", {}, "row 2.*must be positive"),
        ("day,load\n0,-1", {"detection_limit": 50}, "row 2.*must be positive"),
        ("day,load\n0,<50", {"log10": True}, "row 2.*cannot be a log10"),
        ("day,load\n<1,50", {}, "row 2.*time cannot be a limit"),
        ("day,load,sample\n", {"where": {"sample": "plasma"}}, "header but no row"),
        ("day,load\n01.02.2024,50", {}, "row 2.*the day and the month.*date_order='dmy'"),
        ({"S": [*CELLS, [datetime.date(2024, 2, 1), 50]]}, {}, "row 2.*not a date"),
        ("patient,day,load\nA,0,900\n,7,80", {}, "row 3.*names no patient"),
        ("patient,day,load\nA,0,900\nTotal,0,900", {}, "row 3.*names no patient"),
        ("Visits to us\ndays;load\n0;9", {}, r"'day', 'load'.*Row 2 holds \['days', 'load'"),
        (PLAIN, {"patient": "id"}, "no measurements in the columns.*'id'"),
        (PLAIN[9:], {}, "no header.*time=0, load=1"),
        (PLAIN, {"time": 1, "load": 2}, "counting from 0"),
        ("0 52 000\n7 1 200", BY_POSITION, "row 1 is ambiguous"),
        (PLAIN, {"time": 1}, "a column each"),
        ("day,load,Load\n0,1,2", {}, "several columns are headed 'load'"),
        ({"A": CELLS, "B": CELLS}, {}, "Choose one with sheet="),
        ({"A": CELLS}, {"sheet": "B"}, "Unknown sheet 'B'"),
        ("", {}, "empty"),
        ("day,load\n0,NA\n", {}, "no row has both"),
        (b"PK\x03\x04 cut short", {}, "cannot be read as xlsx"),
        (b"\xd0\xcf\x11\xe0", {}, "Save it as plain xlsx"),
        (PLAIN.encode("utf-16")[:-1], {}, "cannot be read as utf-16"),
        pytest.param(b"0,1\n" * 1_250_001, {}, "limit of 5 MB", id="too large"),
        (PLAIN, {"time": -1}, "time = -1 is no column"),
        (PLAIN, {"detection_limit": 0}, "detection_limit = 0 is not positive"),
        (PLAIN, {"decimal": ";"}, "not a decimal mark"),
    ],
)
def test_a_fault_is_refused_with_its_row_and_cause(read, content, options, message):
    with pytest.raises(ValueError, match=message):
        read(content, **options)


def test_a_workbook_that_unpacks_past_the_limit_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("sheet.xml", bytes(50_000_001))
    with pytest.raises(ValueError, match="limit of 50 MB"):
        read_viral_load(tmp_path / "big.xlsx")


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (PLAIN + "30,\n,40\n35,NA\nSource: us", {}, "left out 4 row.*row 5, 6, 7, 8"),
        ("0,\n" + PLAIN[9:], BY_POSITION, "left out 1 row.*row 1"),
        ("day\tload\tCD4 count\n" + PLAIN[9:].replace(",", "\t") + "30\t\t400", {}, "row 5"),
        ("-7,90000\n" + PLAIN, {}, "above the header: row 1"),
        (PLAIN.replace("\n", "\nbefore,high\n", 1), BY_POSITION, "above the header: row 1"),
        ({"S": [*CELLS, ["=A4+7", "=B3/2"]]}, {}, "left out 1 row.*row 5"),
        (PLAIN.replace("load", "log10 RNA"), {"load": 1}, "give log10=True"),
    ],
)
def test_nothing_is_left_out_in_silence(read, content, options, message):
    with pytest.warns(UserWarning, match=message):
        assert read(content, **options) == {"clinic": SERIES}


@pytest.mark.parametrize(
    ("content", "options", "message", "names"),
    [
        ("id,day,load\nA,0,9\nB,0,8", {}, "several patients", ["clinic"]),
        ("Patient ID,day,load\nA,0,90\nB,1,80", {}, "'Patient ID' was not used", ["clinic"]),
        ("day,load,note\n0,52300,\n7,1,200\n14,300,", {}, "split in two.*row 3", ["clinic"]),
        ("patient,day,load\nP1,0,9\np1,7,8", {}, "kept apart", ["P1", "p1"]),
        ("patient,day,load\nP1,0,9\nＰ1.,7,8", {}, "kept apart", ["P1", "Ｐ1."]),
        ("patient,day,load\nZoë,0,9".encode("cp1252"), {}, "Windows-1252", ["Zoë"]),
        ("day,load\n0,5.1\n7,3.2\n14,2.1", {"detection_limit": 50}, "log10=True", ["clinic"]),
        ("day,load\n0,4", {"log10": True, "detection_limit": 1.7}, "not as its log", ["clinic"]),
    ],
)
def test_a_likely_slip_gets_a_warning(read, content, options, message, names):
    with pytest.warns(UserWarning, match=message):
        assert list(read(content, **options)) == names
