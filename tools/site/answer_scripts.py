"""The answer boxes' scripts: the modules in tools/site/answers, and the bank as they need it."""

import hashlib
import json
from pathlib import Path
from typing import Any

import sympy

from hivcourse.exercises import _digits, _formulas, _judging, _naming
from hivcourse.exercises._bank import Exercise, bank
from hivcourse.widgets._linker import link
from tools.site.answer_units import unit_pattern

SOURCES = Path(__file__).with_name("answers")
SPELLING = [(pattern, new.replace("\\", "$")) for pattern, new in _naming.SPELLING]


def _comparable(exercise: Exercise, answer: list[Any]) -> Any:
    if exercise.kind == "numbers":
        return _digits.intervals(exercise, answer)
    if exercise.kind == "expression":
        return _formulas.stored_values(exercise, answer).tolist()
    return answer


def _tex(symbol: str) -> str:
    return str(sympy.latex(sympy.Symbol("lambda" if symbol == "lam" else symbol)))


def _field(exercise: Exercise, place: int) -> dict[str, Any]:
    label, earlier = exercise.labels[place], {}
    spellings = dict(_formulas.spellings(exercise))
    if exercise.kind == "expression":
        earlier = _naming.earlier_values(exercise, place)
    for name in earlier:
        stems = [name[0], *(word for word, letter in _naming.GREEK.items() if letter == name[0])]
        spellings |= {stem + name[1:]: name for stem in stems}
    return {
        "label": label,
        "spellings": spellings,
        "earlier": earlier,
        "names": _naming.name_pattern(exercise, place),
        "bound": _naming.BOUNDS.get(exercise.bounds[place], ""),
        "unit": unit_pattern(label) if exercise.kind == "numbers" else "",
        "threeDecimals": exercise.decimals[place : place + 1] == [3],
    }


def exported(exercise: Exercise) -> dict[str, Any]:
    """Return an exercise in the form that answers/types.d.ts describes."""
    known = [
        {"values": _comparable(exercise, answer), "message": verdict.message}
        for answer, verdict in _judging.known_answers(exercise)
    ]
    places = range(len(exercise.labels))
    entry: dict[str, Any] = {
        "kind": exercise.kind,
        "labels": exercise.labels,
        "known": known,
        "remarks": _judging.remarks(exercise),
    }
    if exercise.kind != "words":
        entry["fields"] = [_field(exercise, place) for place in places]
    if exercise.kind == "numbers":
        entry["misses"] = [_digits.misses(exercise, place) for place in places]
    if exercise.kind == "expression":
        entry["points"] = _formulas.points(exercise)
        symbols = [*exercise.symbols, *entry["fields"][-1]["earlier"]]
        entry["tex"] = {symbol: _tex(symbol) for symbol in symbols}
        entry["tolerances"] = {
            "rounding": _formulas.ROUNDING,
            "arithmetic": _judging.ARITHMETIC,
            "mostSlack": _judging.MOST_SLACK,
            "oneFigureFewer": _judging.ONE_FIGURE_FEWER,
        }
    return entry


def linked(entry: str, **data: Any) -> str:
    """Link a module with those that it imports. Each keyword is a module that holds only data."""

    def read(name: str) -> str:
        if name in data:
            return f"export const {name.upper()} = {json.dumps(data[name])};\n"
        return (SOURCES / f"{name}.js").read_text(encoding="utf-8")

    return link([entry], read)


def judge_script() -> str:
    """Return a script that leaves the exports of judge.js in the global ``hivJudge``."""
    boxed = {name: exported(entry) for name, entry in bank().items() if entry.kind != "function"}
    modules = linked("judge", bank=boxed, spelling=SPELLING)
    return f"{{\n{modules}globalThis.hivJudge = $judge;\n}}\n"


def files(chapters: dict[str, list[str]]) -> dict[str, str]:
    """Return the text of each file that the site serves, given the exercises on each page."""
    judge = judge_script()
    # The judge is fetched with boxes.js's checksum, which must then change with it.
    digest = hashlib.sha256(judge.encode()).hexdigest()
    return {
        "judge.js": judge,
        "boxes.js": f"// For judge.js {digest}\n{{\n{linked('boxes', chapters=chapters)}}}\n",
        "boxes.css": (SOURCES / "boxes.css").read_text(encoding="utf-8"),
    }
