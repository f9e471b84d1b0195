"""Canvas's gradebook or Moodle's grading worksheet, with the marks filled in."""

import codecs
import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

from hivcourse.data._tables import MAX_BYTES, Row
from tools.assignments import class_list
from tools.assignments.words import means, plain

CANVAS_COLUMN = re.compile(r"(?P<title>.*) \(\d+\)")  # an assignment's title, and its number


class Entry(NamedTuple):
    """A student's row."""

    cells: list[str]
    name: str
    ids: list[str]
    participant: str


class SiteGradebook:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            self.read()
        except UnicodeError:
            cure = "Give it as the site exported it, which is as CSV in UTF-8."
            raise ValueError(f"The gradebook {path} cannot be read. {cure}") from None
        except (ValueError, OSError, csv.Error) as error:
            raise ValueError(f"The gradebook {path} cannot be used: {error}") from None

    def read(self) -> None:
        if self.path.stat().st_size > MAX_BYTES:
            raise ValueError(f"it is past the limit of {MAX_BYTES / 1e6:g} MB.")
        data = self.path.read_bytes()
        self.encoding = "utf-8-sig" if data.startswith(codecs.BOM_UTF8) else "utf-8"
        text = data.decode(self.encoding)
        self.separator = max(",;\t", key=text.partition("\n")[0].count)
        self.rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=self.separator))
        self.header = self.rows[0] if self.rows else []
        self.grade = self.column_of("grade")
        if self.grade is None and not any(map(CANVAS_COLUMN.fullmatch, self.header)):
            raise ValueError(
                "it has neither Moodle's column Grade, nor a column for an assignment in Canvas, "
                'such as "Set 1 (901)".'
            )
        roles = class_list.roles(Row(1, list(self.header)))
        rows = (Row(0, list(cells)) for cells in self.rows)
        self.points = next(filter(class_list.is_points, rows), Row(0, []))
        self.entries = []
        for cells in filter(any, self.rows[1:]):
            cells += [""] * (len(self.header) - len(cells))
            record = class_list.record(Row(0, [cell.strip() for cell in cells]), roles)
            if not class_list.is_student(Row(0, list(cells)), record):
                continue
            numbers = [cell for cell in cells if means(cell, "worksheet", "participant")]
            ids = [cell for cell in class_list.ids_in(record) if cell not in numbers]
            participant = re.sub(r"\D", "", "".join(numbers[:1]))
            self.entries.append(Entry(cells, class_list.name_in(record), ids, participant))

    def column_of(self, meaning: str) -> int | None:
        found = (i for i, cell in enumerate(self.header) if means(cell, "worksheet", meaning))
        return next(found, None)

    def columns(self, sets: list[str], chosen: str) -> dict[str, int]:
        """Return the column of each set that has one. `sets` are those that may be meant."""
        if chosen:
            found = [i for i, cell in enumerate(self.header) if plain(chosen) == plain(title(cell))]
            found += [i for i, cell in enumerate(self.header) if chosen == cell]
        elif self.grade is not None:
            found = [self.grade]
        else:
            found = [i for i, cell in enumerate(self.header) if CANVAS_COLUMN.fullmatch(cell)]
            titles = {i: title(self.header[i]) for i in found}
            if named := {n: i for n in sets if (i := column_named(n, titles)) is not None}:
                return named
        if len(set(found)) != 1 or len(sets) != 1:
            raise ValueError(
                f"marks.csv is written, but it is not clear which column of {self.path.name} "
                f"takes {' or '.join(sets)}. Give the files of one set as FROM, and name its "
                'column, as in COLUMN="Homework 2".'
            )
        return {sets[0]: found[0]}

    def most(self, entry: Entry, column: int) -> str:
        """Return what the site says that a column is out of, as it writes that."""
        if (beside := self.column_of("most")) is not None:
            return entry.cells[beside]
        return str(self.points.at(column))

    def fill(self, entry: Entry, column: int, marks: float, out_of: float) -> float:
        """Put in a mark, on the site's own scale, and return the top of that scale."""
        written = self.most(entry, column).strip()
        is_number = re.fullmatch(r"\d+([.,]\d+)?", written)
        most = (float(written.replace(",", ".")) if is_number else 0) or out_of
        mark = f"{round(marks * most / out_of, 2):g}"
        entry.cells[column] = mark.replace(".", ",") if "," in written else mark
        return most

    def content(self) -> bytes:
        text = io.StringIO()
        csv.writer(text, delimiter=self.separator).writerows(self.rows)
        return text.getvalue().encode(self.encoding)


def title(header: str) -> str:
    return found["title"] if (found := CANVAS_COLUMN.fullmatch(header)) else header


def column_named(name: str, titles: dict[int, str]) -> int | None:
    """Return the one column whose title has a set's topic, or else "set" and its number."""
    number, _, topic = name.partition("-")
    for sign in (topic, rf"set0*{number}(?!\d)"):
        found = [column for column, words in titles.items() if re.search(sign, plain(words))]
        if len(found) == 1:
            return found[0]
    return None
