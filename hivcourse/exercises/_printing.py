"""Messages for an output that lacks some characters, as Windows's cp1252 lacks β and ₁."""

import sys
import unicodedata

from hivcourse.exercises._naming import GREEK

_STAND_INS = {"−": "-", "′": "'", "“": '"', "”": '"', "’": "'", "²": "^2", "³": "^3"}
_STAND_INS |= {letter: word for word, letter in reversed(GREEK.items())}


def printable(text: str) -> str:
    """Return the text with a plain stand-in, such as beta or u1, for what cannot be printed."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"

    def written(character: str) -> str:
        if character.encode(encoding, "ignore"):
            return character
        stand_in = _STAND_INS.get(character) or unicodedata.normalize("NFKC", character)
        return stand_in.encode(encoding, "replace").decode(encoding)

    return "".join(map(written, text))
