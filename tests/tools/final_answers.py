"""The final answer of each exercise that has a box, and the solutions that print them."""

import json
import re
import tomllib
from pathlib import Path

from hivcourse.exercises._bank import bank
from hivcourse.exercises._reading import read_words

BOOK = Path(__file__).parents[2] / "book"
LISTED = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
FINAL_ANSWERS = LISTED["printed"] | LISTED["implied"]
SOLUTION = re.compile(r"\{solution-start\} ex-(\S+)(.*?)\{solution-end\}", re.DOTALL)


def shown(cell):
    """A cell's prose, or what its code prints."""
    if cell["cell_type"] == "markdown":
        return "".join(cell["source"])
    if "remove-cell" in cell["metadata"].get("tags", []):
        return ""
    texts = [
        out.get("text") or out.get("data", {}).get("text/latex", "") for out in cell["outputs"]
    ]
    return " ".join("".join(text) for text in texts)


def solutions():
    """Each solution's text by its exercise's name, on one line."""
    found = {}
    for path in BOOK.glob("*.ipynb"):
        cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
        found.update(SOLUTION.findall(" ".join(" ".join(map(shown, cells)).split())))
    return found


def not_in_their_solutions():
    """The values listed as printed that are not, or only as a part of a longer number or word."""
    texts = solutions()
    return [
        (name, value)
        for name, values in LISTED["printed"].items()
        for value in values
        if not re.search(rf"(?<![\w.-]){re.escape(value)}(?!\.?\w)", texts[name])
    ]


def as_entered(name):
    """What a student types in each field, or picks from its menu."""
    exercise, values = bank()[name], FINAL_ANSWERS[name]
    return read_words(exercise, values) if exercise.kind == "words" else values
