"""Censoring, dates, a laboratory's words and the other columns of a file, all invented here."""

import datetime

import openpyxl
import pytest

from hivcourse.data import read_viral_load

pytestmark = pytest.mark.filterwarnings("error")

NONMEM = {"time": "TIME", "load": "DV", "patient": "ID"}
TWO_SAMPLES = "patient,day,sample,load|A,0,plasma,70000|A,1,CSF,900|A,7,Plasma,3000|A,9,CSF,200"


def spell(series):
    """Write a series as "day:load", with a sign before a load that is only a limit."""
    points = zip(series.t, series.v, series.censored.tolist(), series.above.tolist())
    return " ".join(f"{t:g}:{'<' * below}{'>' * above}{v:g}" for t, v, below, above in points)


@pytest.fixture
def read(tmp_path):
    def read(rows, **options):
        path = tmp_path / "A.csv"
        path.write_text(rows.replace("|", "\n"), encoding="utf-8")
        return {name: spell(series) for name, series in read_viral_load(path, **options).items()}

    return read


def test_a_load_at_the_limit_is_censored(read):
    found = read("day,load|0,81000|28,51|42,50.4|56,50|84,50.0|90,5e1", detection_limit=50)
    assert found == {"A": "0:81000 28:51 42:50.4 56:<50 84:<50 90:<50"}


@pytest.mark.parametrize(
    ("limit", "at", "over"),
    [(50, "1.7", "1.71"), (50, "1.699", "2"), (20, "1.3", "1.4"), (40, "1.6021", "1.61")],
)
def test_a_logarithm_is_at_the_limit_to_the_digits_written(read, limit, at, over):
    found = read(f"day,load|0,4.9|7,{over}|56,{at}", log10=True, detection_limit=limit)
    assert found == {"A": f"0:79432.8 7:{10 ** float(over):g} 56:<{limit}"}


@pytest.mark.parametrize(
    ("no", "yes"),
    [
        ("0", "1"),
        ("0.0", "1.0"),
        ("FALSE", "TRUE"),
        ("no", "Yes"),
        ("=", "<"),
        ("", "<"),
        (".", "BLQ"),
    ],
)
@pytest.mark.parametrize("limit", [None, 50])
def test_a_flagged_row_holds_its_own_limit(read, no, yes, limit):
    rows = f"ID,TIME,DV,CENS|1,0,64000,{no}|1,14,900,{no}|1,60,400,{yes}|1,90,50,{yes}"
    found = read(rows, **NONMEM, censored="CENS", detection_limit=limit)
    assert found == {"1": "0:64000 14:900 60:<400 90:<50"}


@pytest.mark.parametrize(
    "cell",
    [
        *("BLOQ", "BLQ", "bql", "< Titer min", "<LLOQ", "Target Not Detected", "TND", "undet"),
        *("<20 Detected", '"Detected, <20 cp/mL"', "Not Detected (<20)", "less than 20"),
        *("HIV-1 RNA not detected", "Below limit of quantification", "20 copies/mL"),
        *("Not detected.", "TARGET_NOT_DETECTED", "No HIV-1 RNA detected", "B.L.Q.", "20 or less"),
        *("Not Det.", "Non détecté", "nicht nachweisbar"),
    ],
)
def test_a_laboratorys_words_for_too_little(read, cell):
    assert read(f"day,load|0,900|7,{cell}", detection_limit=20) == {"A": "0:900 7:<20"}


@pytest.mark.parametrize(
    "cell",
    [">10000000", "> 10 000 000", ">1.00E+07", '">10,000,000 copies/mL"', "≥1 x 10^7", ">10^7"],
)
def test_a_laboratorys_words_for_too_much(read, cell):
    found = read(f"day,load|0,{cell}|14,5200 copies/mL", detection_limit=20)
    assert found == {"A": "0:>1e+07 14:5200"}


@pytest.mark.parametrize(
    ("rows", "options", "series"),
    [
        (
            "day,sign,load|0,>,45000|10,=,1200|70,<,40",
            {"censored": "sign"},
            "0:>45000 10:1200 70:<40",
        ),
        ("day,load,high|0,9000,1|7,80,0", {"above": "high"}, "0:>9000 7:80"),
        ("day,load,c|0,900,0|7,,1", {"censored": "c", "detection_limit": 50}, "0:900 7:<50"),
        ("day,load|0,900|7,ND|9,-99", {"words": {"nd": "<50", -99: "<20"}}, "0:900 7:<50 9:<20"),
        (
            "day,load,c|0,900,none|7,50,left",
            {"censored": "c", "words": {"none": "=", "left": "<"}},
            "0:900 7:<50",
        ),
        ("day,load|Baseline,900|9,0", {"words": {"baseline": 0, 9: 5, 0: "<20"}}, "0:900 9:<20"),
        ("day,load|Mon 22 Feb 2021,900|2021-03-01 12:00:00 UTC,80", {}, "0:900 7.5:80"),
        ("day,load|(d),(copies/ml)|0,61000|7,2900", {}, "0:61000 7:2900"),
        ("day,load|days,cp/mL|0,61000|7,2900", {"time": 0, "load": 1}, "0:61000 7:2900"),
        ("day,load,unit|0,900,copies/mL|7,80,cp/ml", {}, "0:900 7:80"),
        ("day,load|0.04,900|1.02,400|7.05,80", {}, "0.04:900 1.02:400 7.05:80"),
        ("day,load,note|0,900,|7,80,|9,700,blip|14,60,", {}, "0:900 7:80 9:700 14:60"),
        ("day,load|Day 0,900|D7,80", {}, "0:900 7:80"),
        (TWO_SAMPLES, {"where": {"sample": "plasma"}}, "0:70000 7:3000"),
        ("day,load,s|0,900,Ｐlasma|1,5,CSF|7,80,plasma.", {"where": {"s": "plasma"}}, "0:900 7:80"),
        ("day,load,cmt|0,900,1|1,5,2|7,80,3.0", {"where": {"CMT": [1, 3]}}, "0:900 7:80"),
    ],
)
def test_other_columns_and_arguments_are_heeded(read, rows, options, series):
    assert read(rows, **options) == {"A": series}


@pytest.mark.parametrize(("header", "dose"), [("MDV", 1), ("EVID", 1), ("evid", 4)])
def test_a_dose_is_not_a_measurement(read, header, dose):
    rows = f"ID,TIME,AMT,DV,{header}|1,0,600,0,{dose}|1,0,.,52000,0|1,7,600,.,{dose}|1,8,.,1800,0"
    assert read(rows, **NONMEM, detection_limit=50) == {"1": "0:52000 8:1800"}


@pytest.mark.parametrize(
    "form", ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%d%b%Y", '"%B %d, %Y"']
)
def test_dates_become_days_from_each_patients_first(read, form):
    visits = [("A", 3, 1, 4100), ("A", 2, 22, 88000), ("B", 3, 10, 23000), ("B", 4, 9, 310)]
    rows = [f"{name},{datetime.date(2021, m, d):{form}},{load}" for name, m, d, load in visits]
    found = read("|".join(["patient,date,load", *rows]), time="date")
    assert found == {"A": "0:88000 7:4100", "B": "0:23000 30:310"}


def test_a_spreadsheets_dates_keep_the_time_of_day(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["date", "load"])
    book.active.append([datetime.date(2021, 2, 1), 900])
    book.active.append([datetime.datetime(2021, 2, 3, 12), 80])
    book.save(tmp_path / "A.xlsx")
    assert spell(read_viral_load(tmp_path / "A.xlsx", time="date")["A"]) == "0:900 2.5:80"


def test_dates_that_read_two_ways_need_their_order(read):
    rows = "day,load|01/02/2021,88000|08/02/2021,4100|03/03/2021,600"
    with pytest.raises(ValueError, match="row 2.*day and the month.*date_order='dmy'"):
        read(rows)
    assert read(rows, date_order="dmy") == {"A": "0:88000 7:4100 30:600"}
    assert read(rows, date_order="mdy") == {"A": "0:88000 60:600 212:4100"}


@pytest.mark.parametrize("gap", ["", ".", "NA"])
def test_each_patient_may_have_a_column(read, gap):
    found = read(f"day,P1,P2|0,61000,12000|7,2900,{gap}|14,800,<50", load=["P1", "P2"])
    assert found == {"P1": "0:61000 7:2900 14:800", "P2": "0:12000 14:<50"}


@pytest.mark.parametrize(
    ("header", "first", "second", "cure"),
    [
        *((name, 0, 1, "censored=") for name in ("cens", "BLQ", "is_censored", "below LOD")),
        *(("note", "", word, "censored=") for word in ("<", "censored", "below limit")),
        ("status", "FALSE", "TRUE", "censored="),  # whatever its name, it marks the lowest load
        ("seen", 1, 0, "censored="),
        ("U", "copies/mL", "IU/mL", "where="),
        ("LLOQ", 400, 400, "detection_limit"),
        *((name, "P", "Q", "patient=") for name in ("USUBJID", "ptid", "RID", "Animal", "Pt #")),
        ("sample", "plasma", "CSF", "where="),
        ("from", "vaginal swab", "rectal swab", "where="),
        ("site", "plasma", "semen", "where="),
        ("Tissue", "gut", "node", "where="),
        ("unit", "per swab", "per tube", "where="),
    ],
)
def test_a_column_that_may_change_the_meaning_is_named(read, header, first, second, cure):
    with pytest.warns(UserWarning, match=f"'{header}' was not used.*{cure}"):
        read(f"day,load,{header}|0,64000,{first}|14,900,{first}|60,400,{second}")


def test_harmless_columns_get_no_warning(read):
    rows = [
        "patient,visit,day,load,CD4,sex,arm,treated,nurse,LLOQ,note",
        *("A,1,0,9000,210,F,1,0,Ann,50,", "A,2,7,800,260,F,1,1,Bo,50,tired"),
        *(
            "A,3,28,<50,300,F,1,1,Ann,50,",
            "B,1,0,7000,150,M,2,0,Bo,50,",
            "B,2,9,90,190,M,2,1,Bo,50,",
        ),
    ]
    found = read("|".join(rows), detection_limit=50)
    assert found == {"A": "0:9000 7:800 28:<50", "B": "0:7000 9:90"}


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("day,load|0,900|7,50|14,50|28,50", {}, "50, recurs.*detection_limit"),
        ("day,load|weeks,copies/ml|0,900", {}, "weeks.*not converted"),
        ("day,load,time unit|0,900,hours", {}, "hours.*not converted"),
        ("day,load|44249,900|44256,80", {}, "dates saved as numbers"),
        ("who,day,load|A,0,900|A,7,80|B,1,700|B,8,60", {}, "'who'.*own series.*patient="),
        ("Nr,day,load|1,0,900|2,1,7000|1,7,80|2,8,600", {}, "'Nr'.*own series"),
        ("Nr,day,load|2,8,600|1,7,80|2,1,7000|1,0,900", {}, "'Nr'.*own series"),
        ("who,day,load|A,0,900|A,7,80|B,90,700|B,97,60", {}, "'who'.*own series"),
        ("patient,k,day,load|A,x,0,900|A,y,0,700|A,x,7,80|A,y,7,60", {}, "'k'.*own series"),
        ("day,load,st|0,900,Q|7,400,Q|14,40,U|28,40,U", {}, "'st'.*censored loads: row 4"),
        ("day,load,note|0,900,|7,20,result is below the linear range", {}, "'note'.*censored"),
        ("day;load|22.02;900|25.02;400|01.03;80", {}, "dates saved as numbers"),
        ("day,load|10.28,900|11.04,80", {}, "dates saved as numbers"),
        ("day,ln RNA|0,11.9|7,8.1|14,6", {"load": 1}, "look like logarithms"),
        ("day,load,LLOQ|0,900,50|7,BLQ,400", {"detection_limit": 50}, "'LLOQ'.*row 3 has '400'"),
        ("day,load|0,900|7,.", {}, "left out 1 row.*row 3"),
        ("day,load|2021-02-22,NA|2021-03-01,80", {}, "row 2.*Day 0 is .* first load that remains"),
        ("day,load,seen|0,900,yes|7,50,no", {"censored": "seen"}, "censors the highest loads"),
        ("day,load,c,MDV|0,900,0,0|7,50,1,1", {"censored": "c"}, "flagged as censored.*row 3"),
    ],
)
def test_a_doubtful_reading_gets_a_warning(read, rows, options, message):
    with pytest.warns(UserWarning, match=message):
        read(rows, **options)


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ("day,load|0,900 copies/mL|7,400 IU/mL", {}, "row 3.*units are mixed"),
        ("day,load,units|0,900,cp/mL|7,2.1,log10 cp/mL", {}, "row 3.*units are mixed.*where="),
        ("day,load|day 0,900|week 1,80", {}, "row 3.*units are mixed"),
        ("day,RNA (IU/mL)|0,900 copies/mL", {"load": 1}, "row 2.*units are mixed"),
        ("day,load|0,4.2 log", {}, "log10=True"),
        ("day,load|0,> Titer max", {}, "row 2.*upper limit.*words="),
        ("day,load|0,ND", {"detection_limit": 50}, "row 2.*unreadable.*words="),
        ("day,load,c|0,900,2", {"censored": "c"}, "row 2.*neither a flag.*words="),
        ("day,load,c|0,>900,<", {"censored": "c"}, "row 2.*the opposite"),
        ("day,load|2021-02-22,900|2021-02-30,80", {}, "row 3.*not a date"),
        (TWO_SAMPLES, {"where": {"sample": "serum"}}, "no row has 'serum'.*'CSF'"),
        ("day,P1|0,9", {"load": ["P1"], "patient": 0}, "each a patient"),
        ("day,load|0,9", {"date_order": "uk"}, "not one of"),
    ],
)
def test_a_refusal_names_a_cure_that_loses_no_row(read, rows, options, message):
    with pytest.raises(ValueError, match=message) as refusal:
        read(rows, **options)
    assert "delete" not in str(refusal.value).lower()


@pytest.mark.parametrize(
    ("rows", "options", "word"),
    [
        ("day,load,c|0,900,none|7,50,left", {"censored": "c"}, "none"),
        ("day,load,c|0,900,0|7,50,2", {"censored": "c"}, "2"),
        ("day,load|0,900|7,haemolysed", {}, "haemolysed"),
        ("day,load|0,900|7,> Titer max", {}, "> Titer max"),
        ("day,load|0,900|final,80", {}, "final"),
    ],
)
def test_no_meaning_is_suggested_for_an_unknown_word(read, rows, options, word):
    with pytest.raises(ValueError) as refusal:
        read(rows, **options)
    assert f"words={{{word!r}: ...}}" in str(refusal.value)
    with pytest.raises(ValueError, match="in place of the three dots"):
        read(rows, **options, words={word: ...})
