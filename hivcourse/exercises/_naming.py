"""Whether one side of an equation only names what is asked. The site's naming.js mirrors it.

"R0 = ..." answers a question about R₀, and "sqrt(R0) = ..." or "R1 = ..." does not. The names that
an exercise uses are read from its labels and its symbols.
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
LONE_NAME = (
    r"^(?!ln)([A-Za-zΑ-ω]+)(\d*)(_[A-Za-z]+)?$"  # its stem and its number: u1, R_eff, period
)
SHORTEST_WORD = 3  # letters: two may be a product, as xv is
WORD = rf"^(?!log|sqrt|exp)[A-Za-z]{{{SHORTEST_WORD},}}$"  # and not a function, as logx is
_PROSE = re.compile(r"[A-Za-z][a-z'-]+|[A-Z]{2}\w*s|[\d.=]*")  # as Days, CTLs and 50 are


def spelt(name: str) -> str:
    """Write a name in one way, so that lambda_1 is λ₁, and v(t)/v_0 is v/v₀."""
    name = unicodedata.normalize("NFKD", name)
    for pattern, replacement in SPELLING:
        name = re.sub(pattern, replacement, name)
    return name


def names(label: str) -> list[str]:
    """Return the mathematics in a label: u1 for "Dose u₁", and A2/A1 for "A₂/A₁"."""
    return [spelt(part) for part in re.split(r"[\s,]+", label) if not _PROSE.fullmatch(part)]


def earlier_values(exercise: Exercise, place: int) -> dict[str, int]:
    """Return the places of earlier values by name, since a formula may use them, as u uses s."""
    taken = {spelt(symbol) for symbol in exercise.symbols}
    found = {name: i for i, label in enumerate(exercise.labels[:place]) for name in names(label)}
    return {name: i for name, i in found.items() if re.match(LONE_NAME, name) and name not in taken}


def phrases(label: str) -> list[str]:
    """Return a label's own words for its value: "Half-life" and "half-life", without the unit."""
    phrase = label.partition(",")[0]
    return [spelt(phrase), spelt(re.sub("^[A-Z](?=[a-z])", lambda first: first[0].lower(), phrase))]


def letters(exercise: Exercise) -> str:
    """Return the letters that already have a meaning in an exercise."""
    used = [name for label in exercise.labels for name in names(label)]
    used += [spelt(symbol)[0] for symbol in exercise.symbols]
    return "".join(sorted(set(filter(str.isalpha, "".join(used)))))


def is_name(exercise: Exercise, place: int, side: str) -> bool:
    """Say whether `side` may stand for the value at this place of the answer."""
    label = exercise.labels[place]
    side, own = spelt(side), names(label)
    if side.replace("_", "") in own or side in phrases(label):
        return True
    if not (lone := re.match(LONE_NAME, side)):
        return False
    stem, number = lone[1], lone[2]
    for name in filter(None, (re.match(LONE_NAME, name) for name in own)):
        if name[1] == stem and (name[2] == number or not name[2] or not number):
            return True
    if re.match(WORD, stem):
        return True
    return len(stem) < SHORTEST_WORD and not set(stem) & set(letters(exercise))
