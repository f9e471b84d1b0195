"""Reading a student's answer, and comparing it with a stored one."""

from collections.abc import Callable
from typing import Any

import numpy as np

_Matcher = Callable[[Any], bool]


class Unreadable(Exception):
    """The answer is not of the kind that the exercise asks for."""


def _floats(value: Any) -> Any:
    try:
        array = np.asarray(value)
        if array.dtype.kind in "US" or (array.dtype.kind == "c" and array.imag.any()):
            raise TypeError
        return np.squeeze(array.real.astype(float))
    except (TypeError, ValueError):
        raise Unreadable("that is not made of real numbers") from None


def _numbers(entry: dict[str, Any], answer: Any) -> _Matcher:
    given, wanted = _floats(answer), _floats(entry["answer"])
    if given.shape != wanted.shape:
        raise Unreadable(f"that has shape {given.shape} where {wanted.shape} is needed")
    tolerances = {"rtol": entry.get("rtol", 5e-3), "atol": entry.get("atol", 0.0)}
    return lambda stored: bool(np.allclose(given, _floats(stored), **tolerances))


def slip(entry: dict[str, Any], answer: Any) -> str | None:
    """Return a hint if the numbers are right but for a slip that any exercise invites."""
    if entry["kind"] != "numbers":
        return None
    matches, given, wanted = _numbers(entry, answer), _floats(answer), _floats(entry["answer"])
    rounded = [np.vectorize(lambda n, d=d: float(f"{n:.{d}g}"))(wanted) for d in (1, 2, 3)]
    slips = {
        "You are close: give more digits.": (given == np.array(rounded)).any(axis=0).all(),
        "Check the sign.": matches(-wanted),
        "Give fractions, not percentages.": (abs(wanted) <= 1).all() and matches(100 * wanted),
        "Check the order.": wanted.shape == (2,) and matches(wanted[::-1]),
    }
    return next((hint for hint, made in slips.items() if made), None)


def _function(entry: dict[str, Any], answer: Any) -> _Matcher:
    from hivlib.model import Parameters

    def argument(value: Any) -> Any:
        if isinstance(value, dict):
            return Parameters(**value)
        return np.array(value, dtype=float) if isinstance(value, list) else value

    if not callable(answer):
        raise Unreadable("that is not a function (pass its name, with no brackets)")
    try:
        results = [answer(*map(argument, call)) for call in entry["calls"]]
    except Exception as error:
        raise Unreadable(f"your function raised {type(error).__name__}: {error}") from None
    if any(result is None or result is ... for result in results):
        raise Unreadable("your function returns nothing")
    return _numbers(entry, results)


def _words(entry: dict[str, Any], answer: Any) -> _Matcher:
    def plain(value: Any) -> list[str]:
        items = value if isinstance(value, list | tuple | np.ndarray) else [value]
        words = [str(item).strip().casefold().replace("_", "") for item in items]
        return [{"true": "yes", "false": "no"}.get(word, word) for word in words]

    return lambda stored: plain(answer) == plain(stored)


def _expressions(entry: dict[str, Any], answer: Any) -> _Matcher:
    """Compare at a few positive points, where symbols of the same name take the same value."""
    import sympy

    def listed(value: Any) -> list[Any]:
        several = isinstance(value, list | tuple | np.ndarray | sympy.MatrixBase)
        return [item for part in value for item in listed(part)] if several else [value]

    try:
        given = [sympy.sympify(item, strict=True) for item in listed(answer)]
    except sympy.SympifyError:
        given = [None]
    if not all(isinstance(item, sympy.Expr) for item in given):
        raise Unreadable("that is not a SymPy expression")
    if len(given) != (count := len(listed(entry["answer"]))):
        raise Unreadable(f"that has {len(given)} expressions where {count} are needed")
    symbols = {name: sympy.Symbol(name) for name in entry["symbols"]}
    aliases = {"lamda": "lam", "lambda": "lam", "λ": "lam", "β": "beta", "μ": "mu", "α": "alpha"}

    def spelling(symbol: Any) -> str:
        name = str(symbol)
        return name if name in symbols else aliases.get(name, name.replace("_", ""))

    if strays := sorted({spelling(s) for item in given for s in item.free_symbols} - set(symbols)):
        raise Unreadable(f"the answer should not contain {', '.join(strays)}")
    draws = np.random.default_rng(0).uniform(0.2, 0.9, (4, len(symbols)))
    points = [dict(zip(symbols, map(sympy.Float, draw))) for draw in draws]

    def sampled(items: list[Any]) -> list[complex]:
        return [
            complex(item.doit().subs({s: point[spelling(s)] for s in item.free_symbols}))
            for item in items
            for point in points
        ]

    try:
        values = sampled(given)
    except TypeError:
        raise Unreadable("that expression cannot be evaluated") from None

    def matches(stored: Any) -> bool:
        wanted = sampled([sympy.parse_expr(text, dict(symbols)) for text in listed(stored)])
        return bool(np.allclose(values, wanted, rtol=1e-8, atol=1e-11))

    return matches


_KINDS = {"numbers": _numbers, "function": _function, "words": _words, "expression": _expressions}


def matcher(entry: dict[str, Any], answer: Any) -> _Matcher:
    """Return a test of whether `answer` agrees with a stored answer of this exercise."""
    answer = answer.item() if isinstance(answer, np.ndarray) and not answer.ndim else answer
    try:
        return _KINDS[entry["kind"]](entry, answer)
    except (TypeError, IndexError):  # an object of some other kind altogether
        raise Unreadable(f"a {type(answer).__name__} cannot be compared here") from None
