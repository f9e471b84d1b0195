"""A class list, as a spreadsheet or a course site saves it, to students with safe, distinct IDs."""

import re
import reprlib
import unicodedata
from pathlib import Path
from typing import NamedTuple

from hivcourse.data._tables import Cell, Row, Table, read_tables
from tools.assignments.words import WORDS, means

MOST_STUDENTS = 2000  # each takes a search for an optimal treatment
LONGEST_CELL = 200  # characters; anything longer is not a name
LONGEST_ID = 60  # characters of up to four bytes, in a file's name of at most 255
SEPARATORS = "\t;,|"  # never a space, which is part of a name
IDENTIFYING = ("id", "username", "email")  # the first of these that a student has is their ID
ADVICE = "Give it a header row with a column called id, name or both."


class Student(NamedTuple):
    id: str  # draws their patients
    name: str


class ClassList(NamedTuple):
    students: list[Student]
    other_ids: dict[str, list[str]]  # by which each is also known: a username, say, and an email
    notes: list[str]  # on what the file holds besides


def text(cell: Cell) -> str:
    """Return a cell with plain spaces, and the ID 1234.0 as it was typed, 1234."""
    return re.sub(r"^(\d+)\.0$", r"\1", re.sub(r"[^\S\n]+", " ", str(cell)))


def roles(row: Row) -> dict[int, str]:
    """Return what each column would hold, if this row were the header."""
    return {
        column: role
        for column, cell in enumerate(row.cells)
        for role in WORDS["headers"]
        if means(cell, "headers", role)
    }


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


Record = dict[str, list[str]]  # a row's cells by their role, which several columns may have


def record(row: Row, columns: dict[int, str]) -> Record:
    found: Record = {}
    for column, role in columns.items():
        found.setdefault(role, []).append(text(row.at(column)))
    return found


def ids_in(cells: Record) -> list[str]:
    return [cell for role in IDENTIFYING for cell in cells.get(role, []) if cell]


def name_in(cells: Record) -> str:
    # Beside only one of the other two, "name" heads the other half of the name.
    parts = ("first", "last") if {"first", "last"} <= set(cells) else ("first", "name", "last")
    return " ".join(cells[part][0] for part in parts if part in cells and cells[part][0])


def is_points(row: Row) -> bool:
    """Say whether this is the row that gives what each column is out of."""
    return any(means(cell, "skipped", "any_cell") for cell in row.cells)


def is_student(row: Row, cells: Record) -> bool:
    """Tell a student from a row of points, a site's test student and a footer."""
    return any(map(any, cells.values())) and not (
        is_points(row)
        or means(name_in(cells), "skipped", "name")
        or means("".join(map(text, row.cells)), "skipped", "whole_row")
    )


def records(table: Table, header: Row | None) -> tuple[dict[int, Record], list[str]]:
    """Return each student's cells under the number of the row, and say what was left out."""
    rows, columns, notes = table.rows, {0: "name"}, []
    if header is not None:
        rows = [row for row in rows if row.number > header.number and row.cells != header.cells]
        if len(header.cells) == 1 and table.separator == ",":  # the comma is in "Lovelace, Ada"
            rows = [Row(r.number, [", ".join(filter(None, map(text, r.cells)))]) for r in rows]
        # A course site exports empty columns too.
        used = [c for c in range(len(header.cells)) if any(text(row.at(c)) for row in rows)]
        columns = {column: role for column, role in roles(header).items() if column in used}
        if unread := [text(header.at(column)) for column in used if column not in columns]:
            notes.append(f"These columns were not read: {', '.join(unread)}.")
    found = {}
    for row in rows:
        if not is_student(row, record(row, columns)):
            words = next(filter(None, map(text, row.cells)))
            notes.append(f"Row {row.number} ({words}) is not a student, and was left out.")
        elif header and any(row.cells[len(header.cells) :]):
            cure = f"Put quotes round a name that has {table.separator!r} in it."
            raise ValueError(f"row {row.number} has more cells than the header. {cure}")
        else:
            found[row.number] = record(row, columns)
    return found, notes


def safe_id(given: str) -> str:
    """Return an ID as a folder's name that no shell, pattern or spreadsheet reads as more."""
    kept = (c if unicodedata.category(c)[0] in "LMN" or c in "._@" else "-" for c in given)
    return re.sub("-+", "-", "".join(kept)).strip("-._@")[:LONGEST_ID].rstrip("-.")


def student(cells: Record) -> Student:
    texts = [cell for role in cells.values() for cell in role]
    if long := [cell for cell in texts if len(cell) > LONGEST_CELL]:
        raise ValueError(f"has {reprlib.repr(long[0])}, which is past {LONGEST_CELL} characters.")
    if any("\n" in cell for cell in texts):  # which may have swallowed the next students
        raise ValueError("has a line break in a name or ID. Is a quote left open?")
    name = name_in(cells)
    role = next((role for role in IDENTIFYING if role in cells), "name")
    given = next(iter(ids_in(cells)), "") if role in IDENTIFYING else name.lower()
    if re.fullmatch(r"\d[.,]\d+E\+\d+", given, re.IGNORECASE):
        raise ValueError(f"has the ID {given}, which a spreadsheet has rounded. Save it as text.")
    if not safe_id(given):
        raise ValueError(f"has no letter or digit in its {role}. Fill that in, or remove the row.")
    return Student(safe_id(given), name or given)


def students_in(found: dict[int, Record]) -> list[Student]:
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


def read_class_list(path: Path) -> ClassList:
    """Read a CSV, text or xlsx file with a row for each student."""
    try:
        found, notes = records(*chosen(read_tables(path, None, SEPARATORS)))
        students = students_in(found)
        others = {one.id: ids_in(cells)[1:] for one, cells in zip(students, found.values())}
        return ClassList(students, others, notes)
    except OSError as error:
        raise ValueError(f"The class list {path} cannot be opened: {error.strerror}.") from None
    except ValueError as error:
        raise ValueError(f"The class list {path} cannot be used: {error}") from None
