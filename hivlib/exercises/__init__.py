"""Self-checks for the book's exercises.

The answers and hints are data, one file a chapter in ``bank/``; this module only compares.
"""

import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from hivlib import _checks
from hivlib.exercises._answers import Unreadable, matcher, slip

__all__ = ["Verdict", "check", "names"]


@dataclass(frozen=True)
class Verdict:
    """What `check` found. It counts as true when the answer is right.

    Attributes
    ----------
    correct : whether the answer is right
    message : the sentence that `check` printed
    mistake : a short name for the usual mistake that was recognised, or None
    """

    correct: bool
    message: str
    mistake: str | None = None

    def __bool__(self) -> bool:
        return self.correct

    def __str__(self) -> str:
        return self.message

    def _ipython_display_(self) -> None:
        """Show nothing: the message is already printed."""


@cache
def _bank() -> dict[str, dict[str, Any]]:
    paths = sorted((files(__name__) / "bank").iterdir(), key=str)
    chapters = [tomllib.loads(p.read_text("utf-8")) for p in paths if p.name.endswith(".toml")]
    return {name: entry for chapter in chapters for name, entry in chapter.items()}


def names() -> list[str]:
    """Return the names that `check` knows."""
    return list(_bank())


def _judge(entry: dict[str, Any], answer: Any) -> Verdict:
    blanks = answer if isinstance(answer, list | tuple) else [answer]
    if any(blank is None or blank is ... for blank in blanks):
        return Verdict(False, f"Not yet: there is no answer to check. Give {entry['expects']}.")
    try:
        matches = matcher(entry, answer)
    except Unreadable as error:
        return Verdict(False, f"Not yet: {error}. Give {entry['expects']}.")
    if matches(entry["answer"]):
        return Verdict(True, "Right.")
    for mistake, details in entry.get("mistakes", {}).items():
        if matches(details["answer"]):
            return Verdict(False, f"Not yet. {details['hint']}", mistake)
    return Verdict(False, f"Not yet. {slip(entry, answer) or entry['hint']}")


def check(name: str, answer: Any) -> Verdict:
    """Say whether an answer to an exercise is right, without giving the answer away.

    Parameters
    ----------
    name : the exercise's name, which is shown with it and never changes
    answer : a number, an array, a word, a function or a SymPy expression, as the exercise asks

    Examples
    --------
    >>> if not check("critical-efficacy", 0.9):  # doctest: +ELLIPSIS
    ...     print("Try again.")
    Not yet. ...
    Try again.
    """
    if not isinstance(name, str) or name not in _bank():
        raise ValueError(_checks.unknown("exercise", name, _bank()))
    verdict = _judge(_bank()[name], answer)
    print(verdict.message)
    return verdict
