"""Whether one side of an equation only names what is asked. The site's naming.js uses the patterns.

"R0 = ..." answers a question about R₀. "sqrt(R0) = ..." and "R1 = ..." do not, and nor does
"R0 = ..." answer one about an efficacy. A value's names are read from its label.
"""

import re
import unicodedata

from hivcourse.exercises._bank import Exercise

GREEK = {
    **{"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "theta": "θ"},
    **{"kappa": "κ", "lambda": "λ", "lamda": "λ", "lam": "λ", "mu": "μ", "nu": "ν", "rho": "ρ"},
    **{"sigma": "σ", "tau": "τ", "phi": "φ", "omega": "ω", "Delta": "Δ"},
}
# Each pattern and its replacement, in turn. They must mean the same in Python and in JavaScript.
SPELLING = [
    *((rf"(?:(?<![A-Za-z])|(?<=\bd)){word}(?![a-z])", letter) for word, letter in GREEK.items()),
    (r"^\W*frac\{(.+)\}\{(.+)\}", r"\1/\2"),
    (r"\(0\)", "0"),
    (r"[{}\\⟨⟩]|\^?\{?\*\}?(?=\(|\s*$)|\((t|\d+)\)", ""),  # stars and arguments: u*(t), H(50)
    (r"_(?=\d)|\s", ""),
    (r"(?<=^[tT])\(?1/2\)?$", ""),  # a half-life
    (r"^dot(?=[^a-z]|.$)(.+)", r"\1'"),  # the ways to write a derivative
    (r"^d([^_]\d?)/dt$|^d([α-ω]\d?)$", r"\1\2'"),
    (r"^(.)\u0307(.*)", r"\1\2'"),
]
BOUNDS = {"upper": "<", "lower": ">"}  # the sign that may follow the name of each kind of bound
# For each kind of quantity, the words that name it and the symbols that it usually has.
_QUANTITIES = {
    "efficacy|dose": "[uεη]",
    "reproduction|reff|rnought": "R(?!0*[1-9])",  # R1 and R2 are other thresholds
    "time|day|year|period|life|horizon|step": "[Δd]?t|[Tτ]",
    "rate": "[rkγδ]",
    "rx": "δ",  # a usual name for the ratio d/a
    "load": "[vV]",
    "trough|concentration": "[cC]",
    "fraction|share|chance|probability": "[fpP]",
    "score|cost|loss|gain": "Δ?J",
    "elasticity": "[eEε]",
    "index|sum": "S",
    "factor": "[fk]",
    "patients|virions": "[nN]",
}
_LONE_NAME = r"([A-Za-zΑ-ω]+)(\d*)(_[A-Za-z]+)?"  # its stem and its number: u1, R_eff
_SUBSCRIPT = "(_[A-Za-zΑ-ω]+)?"
_WORD = (
    r"(?!ln|log|sqrt|exp)[A-Za-z]{3,}\d*"  # two letters may be a product, and logx is a function
)
_CONDITION = r"\S+ = [\d.]+|on day \d+"  # in a label, "n = 2" does not name the value
_PROSE = re.compile(r"[A-Za-z][a-z'-]+|[A-Z]{2}\w*s|[\d.=]*")  # as Days, CTLs and 50 are


def spelt(name: str) -> str:
    """Write a name in one way, so that lambda_1 is λ₁, and v(t)/v_0 is v/v₀."""
    name = unicodedata.normalize("NFKD", name)
    for pattern, replacement in SPELLING:
        name = re.sub(pattern, replacement, name)
    return name


def names(label: str) -> list[str]:
    """Return the mathematics in a label: u1 for "Dose u₁", and A2/A1 for "A₂/A₁"."""
    parts = re.split(r"[\s,]+", re.sub(_CONDITION, "", label))
    return [spelt(part) for part in parts if not _PROSE.fullmatch(part)]


def _lone(name: str) -> re.Match[str] | None:
    return re.fullmatch(_LONE_NAME, name)


def earlier_values(exercise: Exercise, place: int) -> dict[str, int]:
    """Return the places of earlier values by name, since a formula may use them, as u uses s."""
    taken = {spelt(symbol) for symbol in exercise.symbols}
    found = {name: i for i, label in enumerate(exercise.labels[:place]) for name in names(label)}
    return {name: i for name, i in found.items() if _lone(name) and name not in taken}


def _own_names(label: str) -> list[str]:
    """Return patterns for what a label itself calls its value: "half-life", or u1, u and u1_max."""
    phrase = label.partition(",")[0]
    uncapitalised = re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), phrase)
    whole = [spelt(phrase), spelt(uncapitalised), *names(label)]
    patterns = ["_?".join(map(re.escape, name)) for name in whole]
    for lone in filter(None, map(_lone, names(label))):
        number = f"({lone[2]})?" if lone[2] else r"\d*"
        patterns.append(lone[1] + number + _SUBSCRIPT)
    return patterns


def _quantity(label: str) -> str:
    """Return the kind of quantity that a label names first, by word or else by symbol, or ""."""
    text = unicodedata.normalize("NFKD", re.sub(_CONDITION, "", label)).lower()
    text = text.replace("per day", "rate")
    said = {words: re.search(rf"\b({words})s?\b", text) for words in _QUANTITIES}
    places = {words: match.start() for words, match in said.items() if match}
    if places:
        return min(places, key=places.__getitem__)
    for words, symbols in _QUANTITIES.items():
        if any(re.fullmatch(rf"({symbols})\d", name) for name in names(label)):
            return words
    return ""


def _letters(exercise: Exercise) -> str:
    """Return the letters that already have a meaning in an exercise."""
    used = [name for label in exercise.labels for name in names(label)]
    used += [spelt(symbol)[0] for symbol in exercise.symbols]
    return "".join(sorted(set(filter(str.isalpha, "".join(used)))))


def name_pattern(exercise: Exercise, place: int) -> str:
    """Return a pattern, for Python and JavaScript, that the `spelt` names of a value match.

    They are its label's own, the usual symbols for its kind of quantity if the exercise has no
    other use for them, and any word that does not name another kind.
    """
    label = exercise.labels[place]
    patterns, quantity = _own_names(label), _quantity(label)
    if quantity:
        free = f"(?![{letters}])" if (letters := _letters(exercise)) else ""
        patterns.append(rf"{free}({_QUANTITIES[quantity]})[a-z\d]?{_SUBSCRIPT}")
    others = "|".join(_QUANTITIES).split("|")
    others = [word for word in others if not re.search(word, f"{quantity} {label.lower()}")]
    other_word = "|".join(f"[{word[0].upper()}{word[0]}]{word[1:]}" for word in others)
    patterns.append(rf"(?!.*({other_word})s?\d*$){_WORD}{_SUBSCRIPT}")
    return f"^({'|'.join(patterns)})$"


def is_name(exercise: Exercise, place: int, side: str) -> bool:
    """Say whether `side` may stand for the value at this place of the answer."""
    return bool(re.match(name_pattern(exercise, place), spelt(side)))
