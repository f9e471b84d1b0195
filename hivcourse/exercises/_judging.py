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
    """An answer that has been read."""

    matches: Callable[[list[Any]], bool]  # whether it agrees with an answer from the bank
    close: bool = False  # whether it would be right but for too much rounding


def _inside(exercise: Exercise, given: list[float], stored: list[float]) -> list[bool]:
    limits = _digits.intervals(exercise, stored)
    return [low <= value <= high for value, (low, high) in zip(given, limits)]


def _numbers(exercise: Exercise, answer: Any) -> Comparison:
    given = _reading.read_numbers(exercise, answer)
    rows = zip(given, _inside(exercise, given, exercise.answer), _digits.too_short(exercise))
    close = all(right or value in shorter for value, right, shorter in rows)
    return Comparison(lambda stored: all(_inside(exercise, given, stored)), close)


def _function(exercise: Exercise, answer: Any) -> Comparison:
    given = _reading.read_results(exercise, answer)
    steps = [10.0**-decimals for decimals in range(6)]  # results rounded, up or down, to these
    close = any(
        np.allclose(given, np.round(np.divide(given, step)) * step, rtol=ARITHMETIC, atol=0)
        and np.allclose(given, exercise.answer, rtol=0, atol=step)
        for step in steps
    )
    return Comparison(lambda stored: all(_inside(exercise, given, stored)), close)


def _words(exercise: Exercise, answer: Any) -> Comparison:
    given = _reading.read_words(exercise, answer)
    return Comparison(lambda stored: given == stored)


def _expression(exercise: Exercise, answer: Any) -> Comparison:
    from hivcourse.exercises import _formulas  # SymPy is slow to load

    values, slack = _formulas.read_formulas(exercise, answer)

    def matches(stored: list[str], leniency: float = 1) -> bool:
        wanted = _formulas.stored_values(exercise, stored)
        size = abs(wanted).max(axis=1, keepdims=True)
        allowed = leniency * np.minimum(slack, MOST_SLACK * size) + ARITHMETIC * (1 + size)
        return bool((abs(values - wanted) <= allowed).all())

    return Comparison(matches, close=matches(exercise.answer, ONE_FIGURE_FEWER))


_KINDS = {"numbers": _numbers, "function": _function, "words": _words, "expression": _expression}


def known_answers(exercise: Exercise) -> list[tuple[list[Any], Verdict]]:
    """Return the true answer and then the known mistakes, each with its verdict."""
    mistakes = [
        (mistake.answer, Verdict(False, f"Not yet. {mistake.hint}", mistake.name))
        for mistake in [*exercise.mistakes, *_digits.slips(exercise)]
    ]
    return [(exercise.answer, Verdict(True, "Right.")), *mistakes]


def unknown_answer(exercise: Exercise, close: bool) -> Verdict:
    """Return the verdict on any other answer, which is `close` if it is only rounded too much."""
    if not close:
        return Verdict(False, f"Not yet. {exercise.hint}")
    constants = "Keep constants exact, or give them to 4 significant figures."
    wanted = _digits.instruction(exercise) or constants
    return Verdict(False, f"Not yet. You are close, but more digits are needed. {wanted}")


def judge(exercise: Exercise, answer: Any) -> Verdict:
    try:
        if answer is None or answer is ...:
            raise _reading.Unreadable("there is no answer to check")
        matches, close = _KINDS[exercise.kind](exercise, answer)
    except _reading.Unreadable as error:
        wanted = f"The check takes {exercise.expects}. {_digits.instruction(exercise)}"
        return Verdict(False, f"Not yet: {error}. {wanted}".strip())
    for known, verdict in known_answers(exercise):
        if matches(known):
            return verdict
    return unknown_answer(exercise, close)
