"""Comparing an answer with the true one and the known mistakes. The site's judge.js mirrors it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from hivcourse.exercises import _digits, _reading
from hivcourse.exercises._bank import Exercise

ARITHMETIC = 1e-9  # two forms of one formula differ by less, relative to its largest value
MOST_SLACK = 1e-2  # rounded constants excuse no more than this, however they cancel
ONE_FIGURE_FEWER = 10  # rounding errors are this much larger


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


class Comparison(NamedTuple):
    """An answer that has been read. Both parts have an item for each of its values."""

    matches: Callable[[list[Any]], list[bool]]  # whether it agrees with an answer from the bank
    misses: list[str]  # if it is wrong, then how: a key of `remarks`


def _inside(exercise: Exercise, given: list[float], stored: list[float]) -> list[bool]:
    limits = _digits.intervals(exercise, stored)
    return [low <= value <= high for value, (low, high) in zip(given, limits)]


def _miss(exercise: Exercise, place: int, value: float) -> str:
    for miss, intervals in _digits.misses(exercise, place).items():
        if any(low <= value <= high for low, high in intervals):
            return miss
    return "far"


def _numbers(exercise: Exercise, answer: Any) -> Comparison:
    given = _reading.read_numbers(exercise, answer)
    misses = [_miss(exercise, place, value) for place, value in enumerate(given)]
    return Comparison(lambda stored: _inside(exercise, given, stored), misses)


def _function(exercise: Exercise, answer: Any) -> Comparison:
    given = _reading.read_results(exercise, answer)
    steps = [10.0**-decimals for decimals in range(6)]  # results rounded, up or down, to these
    rounded = any(
        np.allclose(given, np.round(np.divide(given, step)) * step, rtol=ARITHMETIC, atol=0)
        and np.allclose(given, exercise.answer, rtol=0, atol=step)
        for step in steps
    )
    misses = ["short" if rounded else "far"] * len(given)
    return Comparison(lambda stored: _inside(exercise, given, stored), misses)


def _words(exercise: Exercise, answer: Any) -> Comparison:
    given = _reading.read_words(exercise, answer)
    return Comparison(lambda stored: [a == b for a, b in zip(given, stored)], ["far"] * len(given))


def _expression(exercise: Exercise, answer: Any) -> Comparison:
    from hivcourse.exercises import _formulas  # SymPy is slow to load

    values, slack = _formulas.read_formulas(exercise, answer)

    def matches(stored: list[str], leniency: float = 1) -> list[bool]:
        wanted = _formulas.stored_values(exercise, stored)
        size = abs(wanted).max(axis=1, keepdims=True)
        allowed = leniency * np.minimum(slack, MOST_SLACK * size) + ARITHMETIC * (1 + size)
        return [bool(row.all()) for row in abs(values - wanted) <= allowed]

    nearly = matches(exercise.answer, ONE_FIGURE_FEWER)
    return Comparison(matches, ["short" if is_near else "far" for is_near in nearly])


_KINDS = {"numbers": _numbers, "function": _function, "words": _words, "expression": _expression}


def known_answers(exercise: Exercise) -> list[tuple[list[Any], Verdict]]:
    """Return the true answer and then the known mistakes, each with its verdict."""
    mistakes = [
        (mistake.answer, Verdict(False, f"Not yet. {mistake.hint}", mistake.name))
        for mistake in [*exercise.mistakes, *_digits.slips(exercise)]
    ]
    return [(exercise.answer, Verdict(True, "Right.")), *mistakes]


def remarks(exercise: Exercise) -> dict[str, str]:
    """Return what is said of each way to miss. Of several misses, the first here is reported."""
    constants = "Keep constants exact, or give them to 4 significant figures."
    wanted = _digits.instruction(exercise) or constants
    return {
        "percentage": "Not yet. Give fractions, not percentages.",
        "far": f"Not yet. {exercise.hint}",
        "near": "Not yet. You are close, but the last digit is off. Round only at the end of your "
        f"working. If you did, look at your method. {exercise.hint}",
        "short": f"Not yet. You are close, but more digits are needed. {wanted}",
    }


def _unknown_answer(exercise: Exercise, comparison: Comparison) -> Verdict:
    right = comparison.matches(exercise.answer)
    missed = {miss for miss, is_right in zip(comparison.misses, right) if not is_right}
    message = next(remark for miss, remark in remarks(exercise).items() if miss in missed)
    if labels := [f"“{label}”" for label, is_right in zip(exercise.labels, right) if is_right]:
        message += f" Already right: {', '.join(labels)}."
    return Verdict(False, message)


def judge(exercise: Exercise, answer: Any) -> Verdict:
    try:
        if answer is None or answer is ...:
            raise _reading.Unreadable("there is no answer to check")
        comparison = _KINDS[exercise.kind](exercise, answer)
    except _reading.Unreadable as error:
        wanted = f"The check takes {exercise.expects}. {_digits.instruction(exercise)}"
        return Verdict(False, f"Not yet: {error}. {wanted}".strip())
    for known, verdict in known_answers(exercise):
        if all(comparison.matches(known)):
            return verdict
    return _unknown_answer(exercise, comparison)
