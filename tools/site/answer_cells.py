"""The cells tagged "answer": which exercise each checks, and its line about digits."""

import re
import textwrap

from hivcourse.exercises._bank import bank
from hivcourse.exercises._digits import instruction

CALL = re.compile(r'\bcheck\(\s*"([^"]+)"')
MARK = "#: "  # opens a comment that is written from the bank
LINE_LENGTH = 88  # ruff's, in book/ruff.toml


def checked_name(source: str) -> str:
    """Return the name that an answer cell gives to `check`."""
    names = CALL.findall(source)
    if len(names) != 1 or names[0] not in bank():
        raise ValueError(f"An answer cell must check one exercise of the bank, not {names}.")
    return names[0]


def with_digits(source: str) -> str:
    """Return an answer cell's code under a comment that says how many digits the bank wants."""
    sentence = instruction(bank()[checked_name(source)])
    comment = textwrap.wrap(sentence, LINE_LENGTH, initial_indent=MARK, subsequent_indent=MARK)
    code = [line for line in source.splitlines() if not line.startswith(MARK)]
    return "\n".join(comment + code)
