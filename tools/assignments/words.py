"""Compare a cell or a file's name with the table of words in words.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from pathlib import Path

WORDS = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))


def plain(text: object) -> str:
    """Return text in small letters, without accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", str(text).casefold())))


def means(text: object, table: str, meaning: str) -> bool:
    return bool(re.fullmatch("|".join(WORDS[table][meaning]), plain(text)))


def is_litter(parts: Iterable[str]) -> bool:
    """Say whether a path is, or lies in, something that a system leaves behind."""
    return any(re.fullmatch("|".join(WORDS["litter"]["names"]), part) for part in parts)
