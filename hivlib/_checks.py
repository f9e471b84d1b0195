"""Checks on arguments, with errors that name the argument and the cure."""

import dataclasses
import difflib
import math
import reprlib
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
T = TypeVar("T")

MAX_DAYS = 400_000  # over a thousand years
MAX_POINTS = 2_000_000
_FITS_A_FLOAT = 1e300  # an int can be too large for one
_LIKELY_PERCENT = (2, 100)  # an efficacy in this range was probably meant as a percentage


def number(name: str, value: Any) -> float:
    """Return a finite real number as a float."""
    if type(value) in (float, int) and abs(value) < _FITS_A_FLOAT:  # the usual case, made quick
        return float(value)
    try:
        if isinstance(value, str | bytes | np.complexfloating) or np.ndim(value):
            raise TypeError
        result = float(value)
    except (TypeError, ValueError, OverflowError):
        shown = reprlib.repr(value)
        raise TypeError(f"{name} = {shown} is not a real number. Give one, such as 0.5.") from None
    if not math.isfinite(result):
        raise ValueError(f"{name} = {result} is not finite. Give an ordinary number.")
    return result


def nonnegative(name: str, value: Any) -> float:
    if (result := number(name, value)) < 0:
        raise ValueError(f"{name} = {result:g} is negative. It must be zero or more.")
    return result


def positive(name: str, value: Any) -> float:
    if (result := number(name, value)) <= 0:
        raise ValueError(f"{name} = {result:g} is not positive. It must be greater than zero.")
    return result


def efficacy(name: str, value: Any) -> float:
    if not 0 <= (result := number(name, value)) <= 1:
        least, most = _LIKELY_PERCENT
        percent = result if least <= result <= most else 80
        raise ValueError(
            f"{name} = {repr(result).removesuffix('.0')} is outside [0, 1]. "
            f"Efficacy is a fraction: for {percent:g} %, use {percent / 100:g}."
        )
    return result


def efficacies(pair: Any, name: str = "treatment") -> tuple[float, float]:
    """Return a pair (u1, u2) as floats."""
    try:
        u1, u2 = [] if isinstance(pair, str | dict | set) else list(islice(pair, 3))
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} = {reprlib.repr(pair)} is not a pair (u1, u2). "
            "Give both efficacies, such as (0.4, 0.1)."
        ) from None
    return efficacy("u1", u1), efficacy("u2", u2)


def horizon(name: str, value: Any, limit: float = MAX_DAYS) -> float:
    if (result := positive(name, value)) > limit:
        raise ValueError(f"{name} = {result:g} is past the limit of {limit:,} days. Use fewer.")
    return result


def numbers(name: str, values: Any, limit: int = MAX_POINTS) -> Array:
    """Return a sequence of finite numbers as a new array."""
    listed = isinstance(values, Collection) and not isinstance(values, str | bytes | dict | set)
    if not listed or getattr(values, "ndim", 1) != 1:
        raise TypeError(f"{name} must be a flat list of numbers, such as [0, 0.5, 1].")
    if not 0 < len(values) <= limit:
        raise ValueError(f"{name} has {len(values):,} entries. The limit is 1 to {limit:,}.")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries. Leave them out, or fill them in.")
    if isinstance(values, np.ndarray) and values.dtype.kind in "iuf" and np.isfinite(values).all():
        return np.array(values, dtype=float)
    return np.array([number(f"{name}[{i}]", value) for i, value in enumerate(values)])


def days(name: str, values: Any, limit: int = MAX_POINTS) -> Array:
    """Return increasing days, none before day 0, as a new array."""
    result = numbers(name, values, limit)
    nonnegative(f"{name}[0]", result[0])
    if (wrong := np.flatnonzero(result[1:] <= result[:-1])).size:
        earlier, later = result[wrong[0] : wrong[0] + 2]
        raise ValueError(
            f"{name} must increase, but {later:g} follows {earlier:g}. "
            "Sort the days and give each once."
        )
    return result


def instance(name: str, value: Any, cls: type[T]) -> T:
    """Return `value`, which must be of a class that is built from keywords."""
    if not isinstance(value, cls):
        wanted = cls.__name__
        article = "an" if wanted[0] in "AEIOU" else "a"
        raise TypeError(
            f"{name} must be {article} {wanted}, not a {type(value).__name__}. "
            f"Use {wanted}(...), or {wanted}(**values) for a dict."
        )
    return value


def state(name: str, values: Any, cls: type[T]) -> T:
    """Return five populations, none negative, as a `cls`: the caller passes State."""
    if "".join(getattr(cls, "_fields", ())) != "xyvzw":
        raise NotImplementedError("State has been edited. For other populations, use a Problem.")
    try:
        x, y, v, z, w = [] if isinstance(values, str | dict | set) else list(islice(values, 6))
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} must be five numbers (x, y, v, z, w), such as State(v=10) or (5, 1, 1, 2, 1)."
        ) from None
    populations = zip("xyvzw", (x, y, v, z, w))
    return cls(*(nonnegative(f"{name} {letter}", value) for letter, value in populations))


def keywords(cls: Any, args: tuple, names: Iterable[str], *, kind: str, example: str) -> None:
    """Check the arguments that build a dataclass: each is a keyword, and names a field."""
    if args:
        raise TypeError(f"{cls.__name__} takes keywords only, as in {cls.__name__}({example}).")
    known = [field.name for field in dataclasses.fields(cls)]
    for name in names:
        if name not in known:
            raise TypeError(unknown(kind, name, known))


def unknown(kind: str, name: object, known: Iterable[str]) -> str:
    """Word the message for a misspelt name."""
    names = list(known)
    close = ["lam"] if "lam" in names and str(name).startswith("lam") else []
    close = close or [one for one in names if one.lower() == str(name).lower()]
    close = close or difflib.get_close_matches(str(name), names, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    return f"Unknown {kind} {name!r}.{hint} Choose from: {', '.join(names)}."


def function(name: str, value: Any, arguments: str) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be a function, as in lambda {arguments}: ...")


def choice(kind: str, value: Any, known: Collection[str]) -> str:
    if not isinstance(value, str) or value not in known:
        raise ValueError(unknown(kind, value, known))
    return value


def _ends(name: str, pair: Any, example: str) -> tuple[Any, Any]:
    try:
        low, high = [] if isinstance(pair, str | set | dict) else pair
    except (TypeError, ValueError):
        raise TypeError(f"{name} must be a pair (low, high), as in {example}.") from None
    return low, high


def _out_of_order(name: str, *values: float) -> ValueError:
    listed = ", ".join(f"{value:g}" for value in values)
    return ValueError(f"{name} = ({listed}) must increase. Put the smaller first.")


def time_span(pair: Any) -> tuple[float, float | tuple[float, float]]:
    """Return the first time, and the last or the range in which it may be chosen."""
    first, last = _ends("t_span", pair, "(0, 10)")
    first = number("t_span", first)
    free = isinstance(last, list | tuple) or np.ndim(last) > 0
    ends = _ends("t_span[1]", last, "t_span=(0, (1, 10))") if free else (last, last)
    earliest, latest = (number("t_span", end) for end in ends)
    if not (first <= earliest <= latest and first < latest):
        raise _out_of_order("t_span", first, earliest, *([latest] if free else []))
    return first, (earliest, latest) if free else latest


def bounds(pairs: Any, limit: int) -> tuple[tuple[float, float], ...]:
    """Return a pair (low, high) for each control, with infinity where None was given."""
    if not isinstance(pairs, list | tuple | np.ndarray):
        raise TypeError("bounds must list a pair for each control, as in bounds=[(0, None)].")
    if not 0 < len(pairs) <= limit:
        raise ValueError(
            f"bounds has {len(pairs)} pairs, and the limit is 1 to {limit}. "
            "Give one for each control: (None, None) if it is unbounded."
        )
    result = []
    for i, pair in enumerate(pairs):
        name = f"bounds[{i}]"
        low, high = _ends(name, pair, "bounds=[(0, 1), (None, 5)] for two controls")
        low = -math.inf if low in (None, -math.inf) else number(name, low)
        high = math.inf if high in (None, math.inf) else number(name, high)
        if low > high:
            raise _out_of_order(name, low, high)
        result.append((low, high))
    return tuple(result)


def some_of(name: str, values: Any, count: int, kind: str, check: Any) -> tuple[Any, ...]:
    """Return an entry for each of `count` things: None, or a number that passes `check`."""
    if not isinstance(values, list | tuple) and np.ndim(values) != 1:
        raise TypeError(f"{name} must list a number, or None, for each {kind}.")
    if len(values) != count:
        raise ValueError(
            f"{name} has {len(values)} entries. It must have {count}: a number, or None, "
            f"for each {kind}."
        )
    return tuple(None if v is None else check(f"{name}[{i}]", v) for i, v in enumerate(values))


def levels(name: str, values: Any, known: Collection[str], check: Any) -> dict[str, float]:
    """Return a new dict from the names of populations to numbers that pass `check`."""
    if not hasattr(values, "items"):
        raise TypeError(f"{name} must be a dict, such as {name}={{'v': 50}}.")
    return {
        choice("population", key, known): check(f"{name}[{key!r}]", value)
        for key, value in values.items()
    }


def guess(values: Any, limits: Collection[tuple[float, float]]) -> list[float]:
    """Return a number for each control, within its bounds."""
    listed = list(values) if isinstance(values, list | tuple) or np.ndim(values) else [values]
    controls = [number("guess", value) for value in listed]
    if len(controls) != len(limits):
        raise ValueError(f"guess gives {len(controls)} controls. It must give {len(limits)}.")
    for control, (low, high) in zip(controls, limits):
        if not low <= control <= high:
            raise ValueError(f"guess = {control:g} is outside its bounds, [{low:g}, {high:g}].")
    return controls


def steps(step: Any, t_final: float, limit: int) -> int:
    """Return the fewest equal steps, none longer than `step`, that reach `t_final`."""
    count = t_final / positive("step", step)
    if not 1 <= count <= limit:
        raise ValueError(
            f"step = {step:g} makes {count:.3g} steps in {t_final:g} days, and the limit is 1 to "
            f"{limit:,}. Use a step from {t_final / limit:g} to {t_final:g}."
        )
    return math.ceil(count * (1 - 1e-12))  # rounding error must not add a step
