"""What one cell says: a number, and the meanings that words.toml gives to the words around it."""

import math
import re
import tomllib
from decimal import Decimal
from functools import lru_cache
from importlib.resources import files
from typing import NamedTuple

from hivcourse.data._tables import Cell

LOAD_UNITS = {"copies/ml", "copies/µl", "copies/l", "IU/ml"}
TIME_UNITS = {"days", "weeks", "months", "hours"}

_LONGEST = 100  # characters; a longer cell is a note, not a value
_TABLE = tomllib.loads(files("hivcourse.data").joinpath("words.toml").read_text(encoding="utf-8"))
_WORDS = {
    section: {meaning: "|".join(spellings) for meaning, spellings in entries.items()}
    for section, entries in _TABLE.items()
}
_TOKENS = {
    "number": r"[+-]?(?:(?<![a-z])[.,])?\d(?:[.,'’ ]?\d)*(?:[.,](?=e|$))?(?:e[+-]?\d{1,3})?",
    **{meaning: f"(?:{words})(?!(?<=[a-z])[a-z])" for meaning, words in _WORDS["phrase"].items()},
    "punctuation": r"[()\[\],;:]|- |(?<=[a-z])[._-](?!\d)",
    "unknown": r"[a-z]+|\S",
}
_MEANINGS = {f"token{i}": meaning for i, meaning in enumerate(_TOKENS)}
_SCANNER = re.compile("|".join(f"(?P<{group}>{_TOKENS[m]})" for group, m in _MEANINGS.items()))
# For each decimal mark: a number that has it, and one whose thousands are grouped as well.
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+[{mark}]?|\d*[{mark}]\d+)(?:e[+-]?\d+)?"
        rf"|[1-9]\d?\d?([{other} '’])\d{{3}}(?:\1\d{{3}})*(?:[{mark}]\d+)?)"
    )
    for mark, other in (".,", ",.")
}


class Entry(NamedTuple):
    values: dict[str, Decimal]  # its number, under each decimal mark that makes sense of it
    meanings: frozenset[str]  # of its words; "unknown" if anything was not understood

    @property
    def readable(self) -> bool:
        says_something = self.values or self.meanings & {"below", "above"}
        return bool(says_something) and "unknown" not in self.meanings


def plain(cell: object) -> str:
    """Return text in which letter case and spacing no longer differ."""
    return " ".join(str(cell).lower().split())


def _values(digits: str) -> dict[str, Decimal]:
    values = {}
    for mark, pattern in _NUMBERS.items():
        if match := pattern.fullmatch(digits):
            ungrouped = digits.replace(match[1] or " ", "")
            values[mark] = Decimal(ungrouped.replace(",", "."))
    return {mark: value for mark, value in values.items() if math.isfinite(value)}


@lru_cache(maxsize=4096, typed=True)
def scan(cell: Cell) -> Entry:
    """Split a cell into its number and its words."""
    if not isinstance(cell, str):
        return Entry(dict.fromkeys(".,", Decimal(str(cell))), frozenset())
    if len(cell) > _LONGEST:
        return Entry({}, frozenset({"unknown"}))
    text = re.sub(r" ?[x×*] ?10\^", "e", plain(cell).replace("−", "-"))
    text = re.sub(r"(?<![\d.,])10\^", "1e", text)
    tokens = [(_MEANINGS[str(match.lastgroup)], match[0]) for match in _SCANNER.finditer(text)]
    numbers = [digits for meaning, digits in tokens if meaning == "number"]
    meanings = {meaning for meaning, _ in tokens} - {"number"}
    values = _values(numbers[0]) if len(numbers) == 1 else {}
    if (numbers and not values) or meanings == {"punctuation"} or meanings >= {"below", "above"}:
        meanings.add("unknown")
    return Entry({} if "unknown" in meanings else values, frozenset(meanings))


@lru_cache(maxsize=4096)
def _look_up(section: str, text: str) -> str | None:
    entries = _WORDS[section].items() if len(text) <= _LONGEST else ()
    return next((meaning for meaning, words in entries if re.fullmatch(words, text)), None)


def meaning(cell: Cell) -> str | None:
    """Return what the whole cell means, such as "missing" or "yes", if it is a known word."""
    return _look_up("cell", plain(cell))


def role(header: Cell) -> str | None:
    """Return what a column with this header usually holds, such as "patient"."""
    return _look_up("header", plain(re.sub(r"[\W_]", " ", str(header))))


def numeric(cell: Cell) -> bool:
    """Say whether the cell was meant as a value, even one that cannot be read."""
    return bool(re.match(r"[<>≤≥＜=~+−\-.,\s]*\d", str(cell))) or scan(cell).readable
