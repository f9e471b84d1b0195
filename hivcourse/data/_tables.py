"""Bytes to cells: a file as rows, however it was saved. Nothing here knows about viral load."""

import codecs
import csv
import io
import math
import re
import reprlib
import unicodedata
import zipfile
from contextlib import closing
from datetime import timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

MAX_BYTES = 5_000_000
_MAX_CELLS = 5_000_000
_MAX_UNPACKED = 50_000_000
_SEPARATORS = "\t;,| "  # in order of preference: a comma or a space may be part of a number
_MARKS = {  # UTF-32's first, since one of them begins with one of UTF-16's
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
}
# Python keeps a byte that is not UTF-8 as a surrogate, which this turns into Windows-1252.
_WINDOWS = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(128, 256)}
_INVISIBLE = dict.fromkeys(map(ord, "\0\x1a\u200b\u200e\u200f\ufeff"))

Cell = str | float  # a float is a number that a workbook or a DataFrame holds as a number


class Row(NamedTuple):
    number: int  # as an editor or a spreadsheet shows it
    cells: list[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def fault(self, column: int, cause: str) -> ValueError:
        shown = reprlib.repr(self.at(column))
        return ValueError(f"row {self.number} has {shown} in column {column} (from 0), {cause}")


class Table(NamedTuple):
    rows: list[Row]  # those that are not empty
    separator: str = ""
    sheet: str = ""
    guessed_encoding: bool = False
    headed: bool = False  # whether the first row is known to be the header


def _tidy(text: str) -> str:
    if text.isascii() and text.isprintable():  # the usual case, made quick
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def _cell(value: object) -> Cell:
    if isinstance(value, timedelta):
        return value / timedelta(days=1)
    if isinstance(value, np.floating | np.integer):
        # By way of text, so that 1.7 in single precision does not become 1.7000000477.
        value = float(str(value)) if isinstance(value, np.floating) else int(value)
    if (type(value) is int or type(value) is float) and math.isfinite(value):
        return value
    return _tidy(str(value))


def _wide_encoding(data: bytes) -> str | None:
    """Recognise UTF-16 or UTF-32 that has no byte-order mark, by where its zero bytes fall."""
    if data.count(0) <= len(data) / 4:
        return None
    zeros = [data[i::4].count(0) for i in range(4)]
    bits = 32 if min(zeros[1], zeros[2]) > len(data) / 8 else 16
    return f"utf-{bits}-le" if zeros[3] > zeros[0] else f"utf-{bits}-be"


def _decode(data: bytes, encoding: str | None) -> tuple[str, bool]:
    """Return the text, and whether Windows-1252 had to be assumed."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    encoding = marked or encoding or _wide_encoding(data)
    try:
        text = data.decode(encoding or "utf-8", "strict" if encoding else "surrogateescape")
    except (UnicodeError, LookupError) as error:
        cure = "Save it as CSV in UTF-8, or name its encoding, as in encoding='cp1251'."
        raise ValueError(f"it cannot be read as {encoding} ({error}). {cure}") from None
    mended = text.translate(_WINDOWS)
    return mended.removeprefix("\ufeff"), mended != text


def _split(text: str, separator: str) -> list[Row]:
    if separator == " ":  # drop trailing spaces, and the "# " that NumPy puts before a header
        text = re.sub(r"(?m)^# (?!.*\b\d)|(?<! ) +(?=\r|$)", "", text)
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if any(cells := [_tidy(cell) for cell in cells]):
                rows.append(Row(line, list(cells)))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"row {line} cannot be read ({error}). Is a quote left open?") from None
    return rows


def _sheets(data: bytes) -> list[Table]:
    from openpyxl import load_workbook

    def cell(value: object, formula: object) -> Cell:
        if value is None:
            return "" if formula is None else "#N/A"  # a formula with no saved result
        return _cell(value)

    if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).filelist) > _MAX_UNPACKED:
        raise ValueError(f"unpacked, it is past the limit of {_MAX_UNPACKED / 1e6:g} MB")
    tables, count = [], 0
    with (
        closing(load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as values,
        closing(load_workbook(io.BytesIO(data), read_only=True)) as formulas,
    ):
        for sheet, twin in zip(values.worksheets, formulas.worksheets):
            sheet.reset_dimensions()  # some programs record a size that is too small
            twin.reset_dimensions()
            tables.append(Table([], sheet=sheet.title))
            for number, pair in enumerate(zip(sheet.values, twin.values), start=1):
                if (count := count + 1 + len(pair[0])) > _MAX_CELLS:
                    raise ValueError(f"it is past the limit of {_MAX_CELLS:,} cells")
                if set(cells := list(map(cell, *pair))) - {""}:
                    tables[-1].rows.append(Row(number, cells))
    return tables


def frame_table(frame: Any) -> Table:
    """Return a DataFrame as a spreadsheet would show it, with any named index as last columns."""
    if frame.size > _MAX_CELLS:
        raise ValueError(f"it is past the limit of {_MAX_CELLS:,} cells. Split it into parts.")
    levels = [name for name in frame.index.names if name is not None and name not in frame]
    frame = frame.assign(**{str(name): frame.index.get_level_values(name) for name in levels})
    columns = [
        [name, *("" if absent else value for value, absent in zip(column.array, column.isna()))]
        for name, column in frame.items()
    ]
    lines = zip(*columns)
    rows = [Row(number, list(map(_cell, line))) for number, line in enumerate(lines, start=1)]
    return Table([row for row in rows if set(row.cells) - {""}], headed=True)


def read_tables(path: Path, encoding: str | None, separators: str = _SEPARATORS) -> list[Table]:
    """Return each sheet of a workbook, or a text file split by each separator that it contains."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"it is past the limit of {MAX_BYTES / 1e6:g} MB. Split it into parts.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("it is an old (.xls) or locked workbook. Save it as plain xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        try:
            return _sheets(data)
        except Exception as error:  # a damaged workbook can raise nearly anything
            raise ValueError(f"it cannot be read as xlsx ({error}). Save it as CSV.") from error
    text, guessed = _decode(data, encoding)
    present = [separator for separator in separators if separator in text] or [","]
    return [Table(_split(text, separator), separator, "", guessed) for separator in present]
