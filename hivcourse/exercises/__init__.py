"""Self-checks for the book's exercises.

The answers and hints are data, one file a chapter in ``bank/``; this package only compares.
Each exercise says how many digits it wants. A number is right if it rounds to the same digits as
the true value, so more digits do no harm.
"""

from typing import Any

from hivcourse.exercises._bank import bank
from hivcourse.exercises._judging import Verdict, judge
from hivcourse.exercises._printing import printable
from hivlib import _checks

__all__ = ["Verdict", "check", "names"]


def names() -> list[str]:
    """Return the names that `check` knows."""
    return list(bank())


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
    if not isinstance(name, str) or name not in bank():
        raise ValueError(_checks.unknown("exercise", name, bank()))
    verdict = judge(bank()[name], answer)
    print(printable(verdict.message))
    return verdict
