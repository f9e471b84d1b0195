"""A formula as a line of plain text, good enough to search and to quote: R₀, βxv/A₁, e^(-at)."""

import re
import unicodedata

from docutils.utils.math import tex2unichar as tables

FUNCTIONS = ("ln", "log", "exp", "min", "max", "lim", "det", "sin", "cos", "tan", "sinh", "cosh")
SYMBOLS = {
    **{**tables.mathalpha, **tables.mathord, **tables.mathop, **tables.mathbin, **tables.mathrel},
    **{**tables.mathopen, **tables.mathclose, **tables.mathfence},
    **{"sqrt": "√", "dots": "…", "quad": " ", "qquad": " "},
    **{name: f" {name} " for name in FUNCTIONS},
}
ACCENTS = {"dot": "\u0307", "ddot": "\u0308", "bar": "\u0304", "hat": "\u0302", "tilde": "\u0303"}
LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
RAISED = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
TOKEN = re.compile(r"\\(?:begin|end)\{\w+\*?\}|\\[A-Za-z]+|\\.|.", re.DOTALL)


def _bracketed(text: str) -> str:
    return text if re.fullmatch(r"\d+|.[₀-₉]*|[A-Z]+", text) else f"({text})"


def _next(tokens: list[str]) -> str:
    """Take a symbol, a group or a command with its arguments from the end of `tokens`."""
    token = tokens.pop() if tokens and tokens[-1] != "}" else ""
    name = token.removeprefix("\\")

    def argument() -> str:
        while tokens and tokens[-1].isspace():
            tokens.pop()
        return _next(tokens).strip()

    if token == "{":
        parts = []
        while tokens and tokens[-1] != "}":
            parts.append(_next(tokens))
        del tokens[-1:]
        return "".join(parts)
    if token == "_":
        return argument().translate(LOWERED)
    if token == "^":
        power = argument()
        if re.fullmatch(r"-?\d+|\*", power):
            return power.translate(RAISED)
        return f"^{_bracketed(power)}"
    if name == token:
        return " " if token in ("&", "~") else token
    if name in ("frac", "tfrac", "dfrac"):
        return f"{_bracketed(argument())}/{_bracketed(argument())} "
    if name == "sqrt":
        return f"√{_bracketed(argument())}"
    if name in ACCENTS:
        return argument() + ACCENTS[name]
    if len(name) == 1 and not name.isalpha():
        return name if name in "{}%|" else " "
    return unicodedata.normalize("NFKC", SYMBOLS.get(name, ""))  # the rest only set size or type


def plain_tex(tex: str) -> str:
    tokens = TOKEN.findall(f"{{{tex}}}")[::-1]
    return " ".join(_next(tokens).split())
