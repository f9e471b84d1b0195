"""Estimate how long each chapter takes a student, and print the teaching guide's two tables.

Usage: python -m tools.study_time
"""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from tools.pages import ROOT

BOOK = ROOT / "book"

# These rates are our guesses, and the teaching guide states them. No student has been timed.
WORDS_A_MINUTE = 100
CODE_LINES_A_MINUTE = 5
MINUTES_FOR = {"formula": 2, "figure": 1, "prediction": 2, "explorer": 10}
EXERCISE_MINUTES = {"Easy": 10, "Medium": 25, "Hard": 50}
ROUNDING = 5  # minutes; the rates deserve no more digits
CORE_CHAPTERS = (1, 3, 4, 5, 6, 7)

HEADING = re.compile(r"^(#{2,3}) (.+)$", re.MULTILINE)
FOLDED_PROOF = re.compile(
    r"^(`{3,}|:{3,})\{prf:proof\}[^\n]*\n:class: dropdown\n.*?^\1$", re.MULTILINE | re.DOTALL
)
DISPLAYED = re.compile(r"\$\$.*?\$\$", re.DOTALL)
INLINE = re.compile(r"\$[^$]+\$")
PREDICTION = re.compile(r"\{admonition\} Predict")
DIFFICULTY = re.compile(r"^\*(Easy|Medium|Hard) ·", re.MULTILINE)


@dataclass
class Section:
    title: str
    number: int  # within the chapter; a subsection has its section's
    is_subsection: bool = False
    prose: str = ""
    code_minutes: float = 0

    @property
    def is_optional(self) -> bool:
        return self.prose.lstrip().startswith("*Optional.*")


def prose_minutes(prose: str) -> float:
    rest, formulas = DISPLAYED.subn("", prose)
    words = re.findall(r"\S*\w\S*", INLINE.sub("formula", rest))
    return (
        len(words) / WORDS_A_MINUTE
        + formulas * MINUTES_FOR["formula"]
        + len(PREDICTION.findall(prose)) * MINUTES_FOR["prediction"]
    )


def code_minutes(cell: dict) -> float:
    """Return the time for the code that the site shows, and for its figure or explorer."""
    minutes = 0.0
    if not {"hide-input", "remove-input", "remove-cell"} & set(cell["metadata"].get("tags", [])):
        minutes += sum(bool(line.strip()) for line in cell["source"]) / CODE_LINES_A_MINUTE
    if "figure" in cell["metadata"].get("mystnb", {}):
        minutes += MINUTES_FOR["figure"]
    if "hiv-script" in json.dumps(cell["outputs"]):
        minutes += MINUTES_FOR["explorer"]
    return minutes


def read_sections(path: Path) -> list[Section]:
    """Return a chapter's opening, and then its sections and subsections."""
    sections = [Section("Opening", 0)]
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            sections[-1].code_minutes += code_minutes(cell)
            continue
        before, *rest = HEADING.split("".join(cell["source"]) + "\n")
        sections[-1].prose += before
        for hashes, title, prose in zip(rest[0::3], rest[1::3], rest[2::3]):
            is_subsection = hashes == "###"
            number = sections[-1].number + (0 if is_subsection else 1)
            sections.append(Section(title, number, is_subsection, prose))
    return sections


def chapters() -> dict[int, list[Section]]:
    return {int(path.name[:2]): read_sections(path) for path in sorted(BOOK.glob("[0-9]*.ipynb"))}


def optional_numbers(sections: list[Section]) -> set[int]:
    return {s.number for s in sections if s.is_optional and not s.is_subsection}


def rounded(minutes: float) -> int:
    return ROUNDING * round(minutes / ROUNDING)


def time_row(chapter: int, sections: list[Section]) -> str:
    *text, exercises = sections
    skipped = optional_numbers(text)
    core = [s for s in text if not s.is_optional and s.number not in skipped]
    difficulties = DIFFICULTY.findall(exercises.prose)
    cells = [
        chapter,
        rounded(sum(prose_minutes(FOLDED_PROOF.sub("", s.prose)) + s.code_minutes for s in core)),
        rounded(sum(prose_minutes(s.prose) + s.code_minutes for s in text)),
        ", ".join(str(difficulties.count(level)) for level in EXERCISE_MINUTES),
        sum(EXERCISE_MINUTES[level] for level in difficulties),
    ]
    return f"| {' | '.join(map(str, cells))} |"


def runs(chapter: int, numbers: list[int]) -> str:
    """Write section numbers as in "4.1 to 4.5, 4.7"."""
    firsts = [n for n in numbers if n - 1 not in numbers]
    lasts = [n for n in numbers if n + 1 not in numbers]
    return ", ".join(
        f"{chapter}.{first}" if first == last else f"{chapter}.{first} to {chapter}.{last}"
        for first, last in zip(firsts, lasts)
    )


def route_row(chapter: int, sections: list[Section]) -> str:
    _opening, *text, _exercises = sections
    kept = sorted({s.number for s in text} - optional_numbers(text))
    left_out = [
        f"*{s.title}* ({'in ' if s.is_subsection else ''}{chapter}.{s.number})"
        for s in text
        if s.is_optional
    ]
    return f"| {chapter} | {runs(chapter, kept)} | {'; '.join(left_out)} |"


def main() -> None:
    book = chapters()
    print("| Chapter | Core reading | Whole reading | Easy, medium, hard | All exercises |")
    print("|---|---|---|---|---|")
    for chapter, sections in book.items():
        print(time_row(chapter, sections))
    print("\n| Chapter | Read | Leave out |\n|---|---|---|")
    for chapter in CORE_CHAPTERS:
        print(route_row(chapter, book[chapter]))


if __name__ == "__main__":
    main()
