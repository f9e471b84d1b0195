"""The answer boxes' scripts: the modules in tools/site/answers, and the bank as they need it."""

import hashlib
import json
from pathlib import Path
from typing import Any

import sympy

from hivcourse.exercises import _digits, _formulas, _judging
from hivcourse.exercises._bank import Exercise, bank
from hivcourse.widgets._linker import link

SOURCES = Path(__file__).with_name("answers")


def _comparable(exercise: Exercise, answer: list[Any]) -> Any:
    if exercise.kind == "numbers":
        return _digits.intervals(exercise, answer)
    if exercise.kind == "expression":
        return _formulas.stored_values(exercise, answer).tolist()
    return answer


def _tex(symbol: str) -> str:
    return str(sympy.latex(sympy.Symbol("lambda" if symbol == "lam" else symbol)))


def exported(exercise: Exercise) -> dict[str, Any]:
    """Return an exercise in the form that answers/types.d.ts describes."""
    known = [
        {
            "values": _comparable(exercise, answer),
            "verdict": "right" if verdict.correct else "wrong",
            "message": verdict.message,
        }
        for answer, verdict in _judging.known_answers(exercise)
    ]
    entry: dict[str, Any] = {
        "kind": exercise.kind,
        "known": known,
        "otherwise": _judging.unknown_answer(exercise, close=False).message,
        "close": _judging.unknown_answer(exercise, close=True).message,
    }
    if exercise.kind == "numbers":
        entry["tooShort"] = _digits.too_short(exercise)
    if exercise.kind == "expression":
        entry["points"] = _formulas.points(exercise)
        entry["spellings"] = _formulas.spellings(exercise)
        entry["tex"] = {symbol: _tex(symbol) for symbol in exercise.symbols}
        entry["tolerances"] = {
            "rounding": _formulas.ROUNDING,
            "arithmetic": _judging.ARITHMETIC,
            "mostSlack": _judging.MOST_SLACK,
            "oneFigureFewer": _judging.ONE_FIGURE_FEWER,
        }
    return entry


def _linked(entry: str, **data: Any) -> str:
    """Link a module with those that it imports. Each keyword is a module that holds only data."""

    def read(name: str) -> str:
        if name in data:
            return f"export const {name.upper()} = {json.dumps(data[name])};\n"
        return (SOURCES / f"{name}.js").read_text(encoding="utf-8")

    return link([entry], read)


def judge_script() -> str:
    """Return a script that leaves the exports of judge.js in the global ``hivJudge``."""
    boxed = {name: exported(entry) for name, entry in bank().items() if entry.kind != "function"}
    return f"{{\n{_linked('judge', bank=boxed)}globalThis.hivJudge = $judge;\n}}\n"


def files(chapters: dict[str, list[str]]) -> dict[str, str]:
    """Return the text of each file that the site serves, given the exercises on each page."""
    judge = judge_script()
    # The judge is fetched with boxes.js's checksum, which must then change with it.
    digest = hashlib.sha256(judge.encode()).hexdigest()
    return {
        "judge.js": judge,
        "boxes.js": f"// For judge.js {digest}\n{{\n{_linked('boxes', chapters=chapters)}}}\n",
        "boxes.css": (SOURCES / "boxes.css").read_text(encoding="utf-8"),
    }
