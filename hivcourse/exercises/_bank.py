"""The bank of answers: one file a chapter in ``bank/``, read and checked here."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

_COMMON_KEYS = {"kind", "expects", "answer", "hint"}
_DIGIT_KEYS = {"figures", "decimals"}
_KEYS = {  # for each kind, the keys that it needs and those that it may have
    "numbers": ({"labels"}, {*_DIGIT_KEYS, "within", "bounds"}),
    "function": ({"calls"}, _DIGIT_KEYS),
    "words": ({"labels", "choices"}, set()),
    "expression": ({"labels", "symbols"}, {"ranges", "bounds"}),
}


@dataclass(frozen=True)
class Mistake:
    """A wrong answer that is recognised. A slip that any exercise invites has no name."""

    name: str | None
    answer: list[Any]
    hint: str


@dataclass(frozen=True, eq=False)  # so that it can be the key of a cache
class Exercise:
    """An entry of the bank, with each answer as a flat list. README.md explains the keys."""

    kind: str
    expects: str
    answer: list[Any]
    hint: str
    mistakes: list[Mistake]
    labels: list[str] = field(default_factory=list)
    figures: list[int] = field(default_factory=list)
    decimals: list[int] = field(default_factory=list)
    within: float = 0
    bounds: list[str] = field(default_factory=list)
    calls: list[list[Any]] = field(default_factory=list)
    choices: list[str] = field(default_factory=list)
    symbols: list[str] = field(default_factory=list)
    ranges: dict[str, list[float]] = field(default_factory=dict)


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _values(entry: dict[str, Any], answer: Any) -> list[Any]:
    values = np.ravel(np.array(answer, dtype=object)).tolist()
    if entry["kind"] == "words":
        _require(set(values) <= set(entry["choices"]), f"{answer} must be among the choices")
    elif entry["kind"] == "expression":
        _require(all(isinstance(v, str) for v in values), f"{answer} must be in quotes")
    else:
        _require(all(isinstance(v, int | float) for v in values), f"{answer} must be numbers")
    return values


def _digits(entry: dict[str, Any], answer: list[Any]) -> dict[str, list[int]]:
    if entry["kind"] not in ("numbers", "function"):
        return {}
    keys = _DIGIT_KEYS & set(entry)
    _require(len(keys) == 1, "it needs either figures or decimals")
    key = keys.pop()
    digits = entry[key] if isinstance(entry[key], list) else [entry[key]] * len(answer)
    least = 1 if key == "figures" else 0
    _require(len(digits) == len(answer), f"{key} must be one number, or one for each value")
    _require(all(isinstance(n, int) and n >= least for n in digits), f"{key} must be a count")
    _require(key == "decimals" or all(answer), "zero has no significant figures: use decimals")
    return {key: digits}


def read_entry(entry: dict[str, Any]) -> Exercise:
    """Return the exercise that a table of the bank states, or say what is wrong with the table."""
    _require(entry.get("kind") in _KEYS, f"its kind must be one of {', '.join(_KEYS)}")
    needed, optional = _KEYS[entry["kind"]]
    missing = (_COMMON_KEYS | needed) - set(entry)
    unknown = set(entry) - _COMMON_KEYS - needed - optional - {"mistakes"}
    _require(not missing, f"it lacks {', '.join(sorted(missing))}")
    _require(not unknown, f"its kind takes no {', '.join(sorted(unknown))}")

    answer = _values(entry, entry["answer"])
    _require(len(entry.get("labels", answer)) == len(answer), "it needs one label for each value")
    bounds = entry.get("bounds", [""] * len(answer))
    is_bounds = len(bounds) == len(answer) and set(bounds) <= {"upper", "lower", ""}
    _require(is_bounds, 'its bounds must list "upper", "lower" or "" for each value')
    strays = set(entry.get("ranges", {})) - set(entry.get("symbols", []))
    _require(not strays, f"its ranges name {', '.join(sorted(strays))}, but its symbols do not")
    mistakes = []
    for name, details in entry.get("mistakes", {}).items():
        _require(set(details) == {"answer", "hint"}, f"{name} needs just an answer and a hint")
        values = _values(entry, details["answer"])
        _require(len(values) == len(answer), f"{name} needs as many values as the answer")
        mistakes.append(Mistake(name, values, details["hint"]))
    read = {"answer": answer, "bounds": bounds, "mistakes": mistakes}
    return Exercise(**{**entry, **_digits(entry, answer), **read})


@cache
def bank() -> dict[str, Exercise]:
    """Return every exercise by name, in the order of the chapters."""
    exercises: dict[str, Exercise] = {}
    paths = (files("hivcourse.exercises") / "bank").iterdir()
    for path in sorted((path for path in paths if path.name.endswith(".toml")), key=str):
        for name, entry in tomllib.loads(path.read_text("utf-8")).items():
            try:
                _require(name not in exercises, "another chapter has the same name")
                exercises[name] = read_entry(entry)
            except ValueError as error:
                raise ValueError(f"[{name}] in bank/{path.name} is malformed: {error}.") from None
    return exercises
