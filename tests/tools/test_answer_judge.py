"""The site's judge and its parser, run under Node from the script that the site serves."""

import json
import random
import re

import numpy as np
import pytest
import sympy
from sympy.parsing.sympy_parser import (
    convert_xor,
    implicit_multiplication,
    standard_transformations,
)

from hivcourse.exercises._bank import bank
from hivcourse.widgets._linker import link
from tests.answer_variants import as_in_python, as_on_paper, variants, verdicts
from tests.node import node
from tools.site import answer_scripts

BOXED = [name for name, exercise in bank().items() if exercise.kind != "function"]
POINT = {"x": 0.7, "v": 1.3, "a": 0.4, "t": 0.9, "mu": 2.2, "u1": 0.35, "beta": 1.7}
SYMBOLS = {name: sympy.Symbol(name) for name in POINT}
READ = """(text) => {
    try {
        const tree = $parser.parse(text, names);
        return { value: $values.evaluate(tree, point), tex: $tex.toTex(tree, names) };
    } catch (error) {
        if (!(error instanceof $tokens.Question)) throw error;
        return { question: error.message };
    }
}"""


def run(script, function, cases):
    program = f"{script}\nconsole.log(JSON.stringify({json.dumps(cases)}.map({function})));"
    return json.loads(node("-", input=program))


@pytest.fixture(scope="module")
def judge():
    """Judge a list of (name, texts)."""
    script = answer_scripts.judge_script()
    return lambda cases: run(script, "(given) => hivJudge.judge(...given)", cases)


def read(texts):
    """The value at POINT and the TeX of each text, or else the question that it raises."""
    sources = answer_scripts.SOURCES
    script = link(["parser", "values", "tex"], lambda n: (sources / f"{n}.js").read_text("utf-8"))
    script += f"const point = {json.dumps(POINT)}, names = {json.dumps({s: s for s in POINT})};"
    return run(script, READ, texts)


def test_every_stored_answer_mistake_and_variant_is_judged_as_python_judges_it(judge):
    cases, expected = [], []
    for name in BOXED:
        for variant, verdict in zip(variants(name), verdicts(name)):
            said = {"verdict": "right" if verdict else "wrong", "message": verdict.message}
            for write in (as_in_python, as_on_paper):
                cases.append((name, [write(value) for value in variant.values]))
                expected.append(said)
    found = judge(cases)
    assert [(case, got) for case, got, said in zip(cases, found, expected) if got != said] == []


RIGHT = {
    "critical-efficacy": ["0,52", ".52", "52 %", "13/25", "5.2e-1", "5.2×10⁻¹", "u = 1 − 0.48"],
    "slow-clearance": ["2 170", "2,166.7", "≈ 2.17 x 10^3", "2.17·10³", "2,166,667/1000"],
    "blow-up": ["5 ln3", "ln(3)/0,2", "5.493"],
    "chattering": ["1/(12n^2) - 1", "1/(12 n²)−1", "n**-2/12 - 1", "0,08333/n^2 - 1"],
    "healthy-floor": ["λ/(d+βM)", "m = lambda/[d + M beta]", r"\lambda/{d + \beta \cdot M}"],
    "eclipse-phase": ["R₀ = λNβσ/(dμ(d+σ))", "lam N beta sigma/(d mu (d+sigma))"],
    "growth-rate": ["(1+r/a)(1+r/µ)", "R_0 = (k.a + r)*(k.mu + r)/k.a/k.mu"],
    "last-hours": ["beta xv/A1", "βxv/A₁", "betaxv / A_{1}"],
    "one-pass-scalar": ["b(1-e^(-at))/(aA)", "u(t) = b/(aA) * (1 - e^{-a t})"],
    "sharing-the-work": ["A2/A1 = u1(1-u1)/(u_2(1-u₂))"],
}
QUESTIONS = {
    "critical-efficacy": {"": "no answer", "1/0": "finite", "0.52 0.48": "missing", "0..5": "sign"},
    "suppressed-or-cleared": {"1,042": "1042 or 1.042", "1·042": "“·”", "1.042 days": "no units"},
    "chattering": {"1/12n^2 - 1": "/(12n^2)", "1/(12N^2)": "“N”", "1/(12n2)": "“n2”"},
    "eclipse-phase": {"λNβσ/d mu (d+sigma)": "below the line", "sqrt(-d)": "finite real"},
    "one-pass-scalar": {
        "b(1-e^-at)/(aA)": "exponent",
        "b(1-e^-a*t)/(aA)": "exponent",
        "b(1-e(-at))/(aA)": "e^(",
        "b(1-exp -at)/(aA)": "exp(",
        "t^1/2": "exponent",
        "beta": "“beta”",
        "b(1-t": "closed",
        "b(1-t]": "closed",
        "1-t)": "opened",
        "a u = b": "Which side",
        "constructor": "What is meant",
        "<b>t</b>": "“<”",
        "t+" * 250 + "t": "longer than 500",
        "(" * 31 + "t" + ")" * 31: "more than 30 deep",
        "-" * 400 + "t": "more than 30 deep",
        "t^" * 200 + "t": "more than 30 deep",
    },
}


def test_an_answer_is_read_as_the_student_meant_it(judge):
    cases = [(name, [text]) for name, texts in RIGHT.items() for text in texts]
    assert [(c, got) for c, got in zip(cases, judge(cases)) if got["verdict"] != "right"] == []


def test_what_is_unclear_gets_a_question_and_is_never_called_wrong(judge):
    cases = [(name, [text]) for name, texts in QUESTIONS.items() for text in texts]
    for (name, [text]), found in zip(cases, judge(cases)):
        assert found["verdict"] == "unreadable", text
        assert QUESTIONS[name][text] in found["message"], text


def random_text(draw, depth):
    """A formula with brackets and signs of multiplication left out at random."""
    if depth == 0 or draw.random() < 0.15:
        return draw.choice([*POINT, *POINT, "2", "3", "0.5", "1.25", "e", "pi"])
    left, right = (random_text(draw, depth - 1) for _ in range(2))
    function = draw.choice(["exp", "ln", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh"])
    joined = [f"{left} {sign} {right}" for sign in ("+", "-", "*", "/", "", "")]
    power = f"{left} {draw.choice(['^', '**'])} {random_text(draw, draw.randrange(2))}"
    text = draw.choice([*joined, power, f"- {left}", f"{function}( {left} )"])
    return f"( {text} )" if draw.random() < 0.4 else text


def sympys_value(text):
    rules = (*standard_transformations, implicit_multiplication, convert_xor)
    formula = sympy.parse_expr(text, {**SYMBOLS, "e": sympy.E}, rules)
    return complex(formula.xreplace({SYMBOLS[name]: sympy.Float(x) for name, x in POINT.items()}))


def untypeset(tex):
    """Our TeX as plain text. Only a fraction's braces group: TeX does not show the others."""
    tex = re.sub(r"\\(left|right)", "", tex).replace("\\mathrm{e}", "e")
    tex = tex.replace("\\,", "*").replace("\\cdot", "*")
    for innermost, plain in [
        (r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))"),
        (r"(\\sqrt|\^)\{([^{}]*)\}", r"\1(\2)"),
        (r"\{([^{}]*)\}(?=\^)", r"\1"),
    ] * tex.count("{"):
        tex = re.sub(innermost, plain, tex)
    return tex.replace("\\", "")


def test_a_random_formula_has_sympys_value_and_is_typeset_as_it_is_evaluated():
    draw = random.Random(0)
    texts = [random_text(draw, 3) for _ in range(1000)]
    found = {text: got for text, got in zip(texts, read(texts)) if got.get("value") is not None}
    found = {text: got for text, got in found.items() if abs(got["value"]) < 1e6}
    assert len(found) > len(texts) / 2
    values = pytest.approx([got["value"] for got in found.values()], rel=1e-9, abs=1e-9)
    assert np.real_if_close([sympys_value(text) for text in found]).tolist() == values
    shown = read([untypeset(got["tex"]) for got in found.values()])
    assert [got.get("value") for got in shown] == values


def test_any_jumble_of_characters_gives_a_formula_or_a_question():
    draw = random.Random(0)
    pieces = [*"xvat12.,e^*/+-()[]{} _=%²₁√\\<&'", "mu", "u1", "exp", "\n", "\u200b", "😀"]
    texts = ["".join(draw.choices(pieces, k=draw.randint(1, 8))) for _ in range(20_000)]
    found = read(texts)
    assert not [got for got in found if "undefined" in json.dumps(got)]
    assert 100 < sum("tex" in got for got in found) < len(texts)
