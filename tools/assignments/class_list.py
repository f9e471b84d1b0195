"""A class list, as a spreadsheet or a course site saves it, to students with safe, distinct IDs."""

import re
import reprlib
import unicodedata
from pathlib import Path
from typing import NamedTuple

from hivcourse.data._tables import Cell, Row, Table, read_tables

MOST_STUDENTS = 2000  # each takes a search for an optimal treatment
LONGEST_CELL = 200  # characters; anything longer is not a name
LONGEST_ID = 60  # characters of up to four bytes, in a file's name of at most 255
SEPARATORS = "\t;,|"  # never a space, which is part of a name
# A column's header, in small letters and without spaces or punctuation.
HEADERS = {
    "id": r"(sisuser|user)?id(number)?|(student|candidate|matriculation)(id|idnumber|number|no)",
    "username": r"username|user|login|loginid|sisloginid",
    "email": r"(student)?email(address)?",
    "name": r"names?|students?|(full|student|students)name",
    "first": r"(first|given|fore)names?",
    "last": r"(last|family|sur)name",
}
IDENTIFYING = ("id", "username", "email")  # the first of these that a list has gives the IDs
ADVICE = "Give it a header row with a column called id, name or both."


class Student(NamedTuple):
    id: str  # names their folder, and draws their patients
    name: str


def text(cell: Cell) -> str:
    """Return a cell with plain spaces, and the ID 1234.0 as it was typed, 1234."""
    return re.sub(r"^(\d+)\.0$", r"\1", re.sub(r"[^\S\n]+", " ", str(cell)))


def roles(row: Row) -> dict[int, str]:
    """Return what each column would hold, if this row were the header."""
    found = {}
    for column, cell in enumerate(row.cells):
        header = re.sub(r"[\W_]", "", text(cell).lower())
        for role, pattern in HEADERS.items():
            if re.fullmatch(pattern, header):
                found[column] = role
    return found


def header_of(table: Table) -> Row | None:
    """Return the first row that names most columns, since a title may stand above it."""
    row = max(table.rows, key=lambda row: len(roles(row)), default=None)
    return row if row and roles(row) else None


def chosen(tables: list[Table]) -> tuple[Table, Row | None]:
    """Return the sheet, or the way of splitting the text, that has the class, and its header."""
    tables = [table for table in tables if table.rows]
    if not tables:
        raise ValueError("it is empty.")
    headed = [(table, header) for table in tables if (header := header_of(table))]
    sheets = [table.sheet for table, _ in headed] or [table.sheet for table in tables]
    if len(sheets) > 1 and sheets[0]:
        raise ValueError(f"the sheets {sheets} could each be the class. Save one as CSV.")
    if headed:
        return max(headed, key=lambda pair: len(roles(pair[1])))
    if any(any(row.cells[1:]) for table in tables for row in table.rows):
        raise ValueError(f"it has several columns, and no header that we know. {ADVICE}")
    return tables[0], None


def records(table: Table, header: Row | None) -> dict[int, dict[str, str]]:
    """Return each student's cells by their role, under the number of the row."""
    if header is None:
        return {row.number: {"name": text(row.cells[0])} for row in table.rows}
    rows = [row for row in table.rows if row.number > header.number and row.cells != header.cells]
    if len(header.cells) == 1 and table.separator == ",":  # so the comma is in "Lovelace, Ada"
        rows = [Row(row.number, [", ".join(filter(None, map(text, row.cells)))]) for row in rows]
    for row in rows:
        if any(row.cells[len(header.cells) :]):
            cure = f"Put quotes round a name that has {table.separator!r} in it."
            raise ValueError(f"row {row.number} has more cells than the header. {cure}")
    columns: dict[str, int] = {}
    for column, role in roles(header).items():
        if any(text(row.at(column)) for row in rows):  # a course site exports empty columns too
            columns.setdefault(role, column)
    return {row.number: {role: text(row.at(c)) for role, c in columns.items()} for row in rows}


def safe_id(given: str) -> str:
    """Return an ID as a folder's name that no shell, pattern or spreadsheet reads as more."""
    kept = (c if unicodedata.category(c)[0] in "LMN" or c in "._@" else "-" for c in given)
    return re.sub("-+", "-", "".join(kept)).strip("-._@")[:LONGEST_ID].rstrip("-.")


def student(cells: dict[str, str]) -> Student:
    if long := [cell for cell in cells.values() if len(cell) > LONGEST_CELL]:
        raise ValueError(f"has {reprlib.repr(long[0])}, which is past {LONGEST_CELL} characters.")
    if any("\n" in cell for cell in cells.values()):  # which may have swallowed the next students
        raise ValueError("has a line break in a name or ID. Is a quote left open?")
    # Beside only one of the other two, "name" heads the other half of the name.
    parts = ("first", "last") if {"first", "last"} <= set(cells) else ("first", "name", "last")
    name = " ".join(filter(None, map(cells.get, parts)))
    role = next((role for role in IDENTIFYING if role in cells), "name")
    given = cells[role] if role in IDENTIFYING else name.lower()
    if re.fullmatch(r"\d[.,]\d+E\+\d+", given, re.IGNORECASE):
        raise ValueError(f"has the ID {given}, which a spreadsheet has rounded. Save it as text.")
    if not safe_id(given):
        raise ValueError(f"has no letter or digit in its {role}. Fill that in, or remove the row.")
    return Student(safe_id(given), name or given)


def students_in(table: Table, header: Row | None) -> list[Student]:
    found = records(table, header)
    if not found:
        raise ValueError("it has a header and no students.")
    if len(found) > MOST_STUDENTS:
        raise ValueError(f"it has {len(found):,} rows, past the limit of {MOST_STUDENTS:,}.")
    students = []
    rows: dict[str, int] = {}
    for number, cells in found.items():
        try:
            students.append(student(cells))
        except ValueError as error:
            raise ValueError(f"row {number} {error}") from None
        # Windows and macOS take two names that differ only in case for one folder.
        if (first := rows.setdefault(students[-1].id.casefold(), number)) != number:
            raise ValueError(
                f"rows {first} and {number} both give the ID {students[-1].id}. "
                "Remove one, or tell them apart in a column called id."
            )
    return students


def read_class_list(path: Path) -> list[Student]:
    """Read a CSV, text or xlsx file with a row for each student."""
    try:
        return students_in(*chosen(read_tables(path, None, SEPARATORS)))
    except OSError as error:
        raise ValueError(f"The class list {path} cannot be opened: {error.strerror}.") from None
    except ValueError as error:
        raise ValueError(f"The class list {path} cannot be used: {error}") from None
