"""Formulas, which are compared by their values at a few points."""

import random
import re
import unicodedata
from functools import cache
from typing import Any

import numpy as np
import sympy

from hivcourse.exercises._bank import Exercise
from hivcourse.exercises._naming import earlier_values, spelt
from hivcourse.exercises._reading import Unreadable, counted, flattened, solved_side

_POINTS = 6
_USUAL_RANGE = (0.2, 0.9)  # a rate and an efficacy can both lie here, and no term swamps another
ROUNDING = 5e-4  # the most that rounding to four figures changes a constant, relative to its size
_LAMBDAS = ("lam", "lamda", "lambda")

_Point = dict[str, float]


def _plain(name: str) -> str:
    return re.sub(r"[_{}\\ ]", "", unicodedata.normalize("NFKC", name))


@cache
def spellings(exercise: Exercise) -> dict[str, str]:
    """Map each way to write a symbol, with no underscore, to the bank's name for it."""
    found = {}
    for symbol in exercise.symbols:
        stem = re.split(r"[_\d]", symbol)[0]
        index = _plain(symbol.removeprefix(stem))
        stems = [stem]
        if stem in _LAMBDAS:
            stems = [*_LAMBDAS, "λ", "l"] if index else [*_LAMBDAS, "λ"]
        elif stem in sympy.core.alphabets.greeks:
            stems.append(unicodedata.lookup(f"GREEK SMALL LETTER {stem}"))
        found.update({other + index: symbol for other in stems})
    return found | {_plain(symbol): symbol for symbol in exercise.symbols}


@cache
def points(exercise: Exercise) -> list[_Point]:
    """Return the values that the symbols are given: the same on every machine."""
    draw = random.Random(0).uniform
    ranges = {name: exercise.ranges.get(name, _USUAL_RANGE) for name in exercise.symbols}
    return [{name: round(draw(*ranges[name]), 4) for name in ranges} for _ in range(_POINTS)]


def _sampled(exercise: Exercise, formula: Any) -> np.ndarray:
    names = spellings(exercise)
    meant = {symbol: names[_plain(symbol.name)] for symbol in formula.free_symbols}
    values = []
    for point in points(exercise):
        numbers = {symbol: sympy.Float(point[name]) for symbol, name in meant.items()}
        try:
            values.append(complex(formula.xreplace(numbers)))
        except (TypeError, ValueError, OverflowError):
            raise Unreadable(f"{formula!s:.40} cannot be evaluated") from None
    if not np.isfinite(values).all() or not np.allclose(np.imag(values), 0):
        raise Unreadable("that formula is not a finite real number for all values of its symbols")
    return np.real(values)


@cache
def _stored(exercise: Exercise, text: str) -> np.ndarray:
    symbols = {name: sympy.Symbol(name) for name in exercise.symbols}
    return _sampled(exercise, sympy.parse_expr(text, symbols))


def stored_values(exercise: Exercise, texts: list[str]) -> np.ndarray:
    """Return the values of formulas from the bank, with a row for each. Never pass a student's."""
    return np.array([_stored(exercise, text) for text in texts])


def _strays(exercise: Exercise, formula: Any) -> set[Any]:
    names = spellings(exercise)
    return {symbol for symbol in formula.free_symbols if _plain(symbol.name) not in names}


def _formula(exercise: Exercise, value: Any, earlier: list[Any]) -> Any:
    """Read the value that follows the `earlier` formulas of an answer."""
    if isinstance(value, str):
        raise Unreadable("that is text: leave out the quotes, and use SymPy's symbols")
    value = solved_side(exercise, len(earlier), value)
    if isinstance(value, sympy.Poly):
        value = value.as_expr()
    if isinstance(value, int | float):
        value = sympy.sympify(value)
    if not isinstance(value, sympy.Expr) or isinstance(value, sympy.Lambda):
        raise Unreadable("that is not a SymPy expression")
    places = earlier_values(exercise, len(earlier))
    used = {symbol for symbol in value.free_symbols if spelt(str(symbol)) in places}
    formula = value.doit().xreplace({s: earlier[places[spelt(str(s))]] for s in used})
    if strays := sorted(map(str, _strays(exercise, formula))):
        allowed = ", ".join(exercise.symbols)
        raise Unreadable(f"the answer should not contain {', '.join(strays)}, only {allowed}")
    return formula


def read_formulas(exercise: Exercise, answer: Any) -> tuple[np.ndarray, np.ndarray]:
    """Return the formulas' values, and how far the rounding of their decimals could move them."""
    given = counted(flattened(answer), len(exercise.answer), "expression")
    formulas: list[Any] = []
    for value in given:
        formulas.append(_formula(exercise, value, formulas))
    values = np.array([_sampled(exercise, formula) for formula in formulas])
    slack = np.zeros_like(values)
    for row, formula in enumerate(formulas):
        for constant in formula.atoms(sympy.Float):
            nudged = formula.xreplace({constant: constant * (1 + ROUNDING)})
            slack[row] += abs(_sampled(exercise, nudged) - values[row])
    return values, slack
