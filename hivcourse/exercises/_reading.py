"""Reading numbers, words and a function's results, however a student has written them."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from types import FunctionType
from typing import Any

import numpy as np

from hivcourse.exercises._bank import Exercise
from hivcourse.exercises._naming import BOUNDS, is_name
from hivlib.model import Parameters, State

_MOST_VALUES = 10_000  # an endless iterator is cut off here
_DEEPEST = 10  # and a list that contains itself, here
_SYNONYMS = {"true": "yes", "t": "yes", "1": "yes", "false": "no", "f": "no", "0": "no"}


class Unreadable(Exception):
    """The answer is not in the form that the exercise asks for, so it is not judged."""


def flattened(answer: Any, depth: int = 0) -> list[Any]:
    """Return the values in a list, array or matrix, or a lone value, as a flat list."""
    if answer is None or answer is ...:
        raise Unreadable("there is no answer to check")
    if isinstance(answer, Mapping | set | frozenset):
        raise Unreadable(f"that is a {type(answer).__name__}: use a list, in the order asked for")
    if hasattr(answer, "__array__"):
        answer = np.asarray(answer).tolist()
    if isinstance(answer, str | bytes) or not isinstance(answer, Iterable):
        return [answer]
    if depth == _DEEPEST:
        raise Unreadable(f"that is nested more than {_DEEPEST} deep")
    return [value for part in islice(answer, _MOST_VALUES) for value in flattened(part, depth + 1)]


def counted(values: list[Any], wanted: int, noun: str, source: str = "you gave") -> list[Any]:
    """Return the values, if there are as many as wanted."""
    if len(values) != wanted:
        given = f"1 {noun}" if len(values) == 1 else f"{len(values)} {noun}s"
        raise Unreadable(f"{source} {given}, not {wanted}")
    return values


def solved_side(exercise: Exercise, place: int, value: Any) -> Any:
    """Return a value, or the side of a SymPy equation or bound whose other side only names it."""
    if not getattr(value, "is_Relational", False):
        return value
    for relation in (value, value.reversed):
        name = re.sub(r"^Derivative\((.+), t\)$", r"d\1/dt", str(relation.lhs))
        if not is_name(exercise, place, name):
            continue
        if relation.rel_op == "==" or relation.rel_op[0] == BOUNDS.get(exercise.bounds[place]):
            return relation.rhs
        raise Unreadable(f"“{exercise.labels[place]}” is not that kind of bound")
    raise Unreadable(f"that is not yet solved for what is asked, “{exercise.labels[place]}”")


def _real(value: Any) -> float:
    try:
        number = complex(value.replace("−", "-") if isinstance(value, str) else value)
    except Exception:  # it is any object at all, whose own code has just run
        shown = "a function" if isinstance(value, FunctionType) else f"{value!r:.40}"
        raise Unreadable(f"{shown} is not a plain number") from None
    if number.imag or not math.isfinite(number.real):
        raise Unreadable(f"{value} is not a finite real number")
    return number.real


def read_numbers(exercise: Exercise, answer: Any) -> list[float]:
    if isinstance(answer, str):  # a comma with no space after it may be a decimal comma
        answer = re.sub(r"[,;]\s|[;\[\]()]", " ", answer).split()
    given = counted(flattened(answer), len(exercise.answer), "number")
    return [_real(solved_side(exercise, place, value)) for place, value in enumerate(given)]


def _plain(word: Any) -> str:
    word = int(word) if isinstance(word, float) and word.is_integer() else word
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", str(word)).casefold())


def _choice(exercise: Exercise, word: Any) -> str:
    """Return the choice that a word is, or else the only one that it begins or stands for."""
    plain = _plain(word)
    choices = {_plain(choice): choice for choice in exercise.choices}
    if plain in choices:
        return choices[plain]
    meant = [key for key in choices if key.startswith(plain) or key == _SYNONYMS.get(plain)]
    if len(meant) != 1:
        raise Unreadable(f"{word!r:.40} is not one of {', '.join(map(repr, exercise.choices))}")
    return choices[meant[0]]


def _split(text: str, count: int) -> list[str]:
    """Split a string at commas, or else at spaces too, or else into initials."""
    text = re.sub(r"\band\b", ",", text)
    phrases = [part.strip() for part in re.split(r"[,;/\n]", text) if _plain(part)]
    words = re.findall(r"\w+", text)
    initials = list(words[0]) if len(words) == 1 else []
    return next((parts for parts in (phrases, words, initials) if len(parts) == count), words)


def read_words(exercise: Exercise, answer: Any) -> list[str]:
    words, count = flattened(answer), len(exercise.answer)
    if len(words) == 1 and count > 1:
        words = _split(str(words[0]), count)
    return [_choice(exercise, word) for word in counted(words, count, "word")]


def _argument(stored: Any, state_type: Callable[[State], Any]) -> Any:
    if isinstance(stored, dict) and set(stored) == set(State._fields):
        return state_type(State(**{name: float(value) for name, value in stored.items()}))
    if isinstance(stored, dict):
        return Parameters(**stored)
    return np.array(stored, dtype=float) if isinstance(stored, list) else stored


def _results(exercise: Exercise, function: Any, state_type: Callable[[State], Any]) -> list[float]:
    results = []
    for call in exercise.calls:
        arguments = [_argument(stored, state_type) for stored in call]
        try:
            result = function(*arguments)
        except Exception as error:
            raise Unreadable(f"your function raised {type(error).__name__}: {error}") from None
        if result is None or result is ...:
            raise Unreadable("your function returns nothing")
        wanted = len(exercise.answer) // len(exercise.calls)
        results += counted(flattened(result), wanted, "number", "your function returns")
    return [_real(result) for result in results]


def read_results(exercise: Exercise, function: Any) -> list[float]:
    if not callable(function):
        raise Unreadable("that is not a function (pass its name, with no brackets)")
    try:  # the book holds a state now as a State, now as an array, so a function may need either
        return _results(exercise, function, State._make)
    except Unreadable as first_fault:
        try:
            return _results(exercise, function, np.array)
        except Unreadable:
            raise first_fault from None
