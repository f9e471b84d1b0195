"""Answers generated from each entry of the bank, with the verdict that each should get.

Which numbers are right is decided here by Python's own formatting, not by the code under test.
"""

import itertools
import random
import re
from functools import cache
from typing import Any, NamedTuple

import sympy

from hivcourse.exercises import check
from hivcourse.exercises._bank import bank

LETTERS = {"lam": "λ", "lambda": "λ", "alpha": "α", "beta": "β", "mu": "µ", "sigma": "σ"}
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


class Variant(NamedTuple):
    values: list[Any]
    correct: bool | None  # None where the rule leaves it open
    mistake: str | None = None


def rounded(exercise, place, value, extra=0):
    """The value to the digits that are wanted at this place, and `extra` more."""
    if exercise.figures:
        return float(f"{value:.{max(1, exercise.figures[place] + extra)}g}")
    return float(round(value, exercise.decimals[place] + extra))


def last_digit(exercise, place):
    if exercise.decimals:
        return 10.0 ** -exercise.decimals[place]
    power = int(f"{exercise.answer[place]:e}".partition("e")[2])
    return 10.0 ** (power + 1 - exercise.figures[place])


def is_right(exercise, place, value):
    """True or False, or None for a half, which may be rounded either way."""
    true = exercise.answer[place]
    if exercise.within:
        gap = round(abs(value - true) - exercise.within, 12)
        return gap < 0 if gap else None
    hairs = itertools.product([1 - 1e-11, 1 + 1e-11], repeat=2)
    same = {
        rounded(exercise, place, value * a) == rounded(exercise, place, true * b) for a, b in hairs
    }
    return same.pop() if len(same) == 1 else None


def numbers(exercise):
    def all_rounded(values, extra):
        return [rounded(exercise, place, value, extra) for place, value in enumerate(values)]

    draw = random.Random(1).uniform
    for extra in range(6):
        yield Variant(all_rounded(exercise.answer, extra), True)
        for mistake in exercise.mistakes:
            yield Variant(all_rounded(mistake.answer, extra), False, mistake.name)
    for place, true in enumerate(exercise.answer):
        centre, unit = rounded(exercise, place, true), last_digit(exercise, place)
        steps = [0.49, 0.51, 1, 2, 10, draw(0, 1), draw(0, 1)]
        near = [centre + sign * step * unit for step in steps for sign in (1, -1)]
        shorter = [rounded(exercise, place, true, -fewer) for fewer in (1, 2)]
        for value in [*near, *shorter, -true, 100 * true, 0]:
            values = list(exercise.answer)
            values[place] = float(f"{value:.12g}")
            yield Variant(values, is_right(exercise, place, values[place]))
    for slip in ([-x for x in exercise.answer], [100 * x for x in exercise.answer]):
        yield Variant(slip, None)
    yield Variant(exercise.answer[::-1], None)


def words(exercise):
    for place, choice in itertools.product(range(len(exercise.answer)), exercise.choices):
        values = list(exercise.answer)
        values[place] = choice
        yield Variant(values, values == exercise.answer)


def with_decimals(formula, figures):
    """The formula with each constant that is not a whole number written as a decimal."""
    if formula.is_number and not formula.is_Integer:
        return sympy.Float(f"{float(formula):.{figures}g}", 15)
    if not formula.args:
        return formula
    return formula.func(*(with_decimals(part, figures) for part in formula.args))


def formulas(exercise):
    answer = stored(exercise, exercise.answer)
    for rewrite in (sympy.expand, sympy.together, lambda f: f.rewrite(sympy.exp)):
        yield Variant([rewrite(formula) for formula in answer], True)
    for figures in (2, 4, 6):
        values = [with_decimals(formula, figures) for formula in answer]
        yield Variant(values, True if figures >= 4 else None)
    for place, formula in enumerate(answer):
        some_symbols = sorted(formula.free_symbols, key=str)[:3]
        doubled = [formula.subs(symbol, 2 * symbol) for symbol in some_symbols]
        for wrong in [-formula, formula + 1, 1.02 * formula, *doubled] if formula else []:
            yield Variant([*answer[:place], wrong, *answer[place + 1 :]], False)


def stored(exercise, values):
    if exercise.kind != "expression":
        return values
    names = {name: sympy.Symbol(name) for name in exercise.symbols}
    return [sympy.parse_expr(text, names) for text in values]


@cache
def variants(name):
    """The stored answer, the named mistakes, and what is generated from them."""
    exercise = bank()[name]
    generate = {"words": words, "expression": formulas}.get(exercise.kind, numbers)
    return [
        Variant(stored(exercise, exercise.answer), True),
        *(Variant(stored(exercise, m.answer), False, m.name) for m in exercise.mistakes),
        *generate(exercise),
    ]


def for_python(exercise, values):
    """What a student would give to `check`. A function returns the values, call by call."""
    if exercise.kind != "function":
        return values
    size = len(values) // len(exercise.calls)
    results = itertools.cycle(values[i : i + size] for i in range(0, len(values), size))
    return lambda *arguments: next(results)


@cache
def verdicts(name):
    """What `check` says of each variant."""
    return [check(name, for_python(bank()[name], variant.values)) for variant in variants(name)]


def as_in_python(value):
    return sympy.sstr(value, full_prec=False) if isinstance(value, sympy.Basic) else str(value)


def as_on_paper(value):
    """With Greek letters, subscripts, e^(...), a true minus, and few signs of multiplication."""
    if isinstance(value, str):
        return value
    text = as_in_python(value).replace("**", "^").replace("exp(", "e^(").replace("-", "−")
    text = re.sub(r"(?<=\d)e\+?(−?\d+)", r"×10^(\1)", text)
    text = re.sub("[a-z]+", lambda word: LETTERS.get(word[0], word[0]), text)
    text = re.sub(r"(?<=[^\W\d])\d", lambda digit: digit[0].translate(SUBSCRIPTS), text)
    return re.sub(r"\*(?!\d)", " ", text)
