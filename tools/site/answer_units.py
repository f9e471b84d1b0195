"""The units that may be typed with a number. A field's label tells which is its own."""

import re

_DAY = r"(days?|d)"
_MICROLITRE = r"(μl|ul|microlit(re|er)s?|mm\^\(?3\)?)"
_PER_DAY = rf"(/|per|an?)\s*{_DAY}|\*?\s*{_DAY}\^?[({{]?-1[)}}]?"
_POINTS = "points?"
# What a label says, and how its unit may be written. The first row that fits is taken.
_UNITS = {
    r"\bgain a day": rf"({_POINTS})?\s*({_PER_DAY})|{_POINTS}",
    r"per day": _PER_DAY,
    r"in days|^days?\b|^best day": _DAY,
    r"in years": "(years?|yrs?|y)",
    r"in hours": "(hours?|h)",
    r"viral load": rf"(virions?|copies)?\s*(/|per)\s*{_MICROLITRE}|virions?|copies",
    r"^virions": "virions?",
    r"^patients": "patients?",
    r"in IC[5₅][0₀]": r"\*?\s*IC_?50s?",
    r"\b(J|loss|gain|score)\b": _POINTS,
}


def unit_pattern(label: str) -> str:
    """Return a JavaScript pattern that finds the label's unit by a number, or "" if it has none."""
    for said, unit in _UNITS.items():
        if re.search(said, label, re.IGNORECASE):
            before = r"^days?\s|" if unit == _DAY else ""  # day 40
            # The number must end first, so that "0.7 per day" is not a number of days.
            return rf"{before}(?<=[\d)%])(\s+1(?=/))?\s*({unit})$"
    return ""
