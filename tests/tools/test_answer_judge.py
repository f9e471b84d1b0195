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

from hivcourse.exercises import check
from hivcourse.exercises._bank import bank
from tests.answer_variants import as_in_python, as_on_paper, stored, variants, verdicts
from tests.node import node
from tests.tools.final_answers import FINAL_ANSWERS, as_entered, not_in_their_solutions
from tools.site import answer_scripts

BOXED = [name for name, exercise in bank().items() if exercise.kind != "function"]
POINT = {"x": 0.7, "v": 1.3, "a": 0.4, "t": 0.9, "mu": 2.2, "u1": 0.35, "beta": 1.7}
SYMBOLS = {name: sympy.Symbol(name) for name in POINT}
READ = """(text) => {
    try {
        const readings = $parser.parse(text, field).filter(({ strained }) => !strained);
        const [{ tree }] = readings;
        const values = readings.map((reading) => $values.evaluate(reading.tree, point));
        return { values, tex: $tex.toTex(tree, field.spellings), text: $text.toText(tree) };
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
    """The values at POINT of each text's natural readings and how it is shown, or its question."""
    script = answer_scripts.linked("judge", bank={}, spelling=answer_scripts.SPELLING)
    field = {"label": "It", "names": "^It$"}
    field["spellings"] = {name: name for name in POINT}
    script += f"const point = {json.dumps(POINT)}, field = {json.dumps(field)};"
    return run(script, READ, texts)


def test_every_stored_answer_mistake_and_variant_is_judged_as_python_judges_it(judge):
    cases, expected = [], []
    for name in BOXED:
        for variant, verdict in zip(variants(name), verdicts(name)):
            for write in (as_in_python, as_on_paper):
                cases.append((name, [write(value) for value in variant.values]))
                expected.append(("right" if verdict else "wrong", verdict.message))
    found = [(got["verdict"], got["message"]) for got in judge(cases)]
    assert [(case, got) for case, got, said in zip(cases, found, expected) if got != said] == []


def typed(table):
    """The cases in a table of texts by exercise. A semicolon parts the fields."""
    return [(name, text.split(";")) for name, texts in table.items() for text in texts]


def other_than(verdict, judge, table):
    cases = typed(table)
    return [(case, got) for case, got in zip(cases, judge(cases)) if got["verdict"] != verdict]


RIGHT = {
    "critical-efficacy": ["0,52", ".52", "52 %", "13/25", "5.2e-1", "5.2×10⁻¹", "u = 1 − 0.48"],
    "slow-clearance": [
        "2 170",
        "2,166.7",
        "≈ 2.17 x 10^3",
        "2.17·10³",
        "2,166,667/1000",
        "2.166,7",
    ],
    "blow-up": ["5 ln3", "ln(3)/0,2", "5.493"],
    "chattering": ["1/(12n^2) - 1", "1/(12 n²)−1", "n**-2/12 - 1", "0,08333/n^2 - 1"],
    "healthy-floor": ["λ/(d+βM)", "m = lambda/[d + M beta]", r"\lambda/{d + \beta \cdot M}"],
    "eclipse-phase": ["R₀ = λNβσ/(dμ(d+σ))", "lam N beta sigma/(d mu (d+sigma))"],
    "growth-rate": ["(1+r/a)(1+r/µ)", "R_0 = (k.a + r)*(k.mu + r)/k.a/k.mu"],
    "two-visits": ["7/log2(25)", "7/log_2 25", "7 log2/log25", "log2(7/log25)"],
    "last-hours": ["beta xv/A1", "βxv/A₁", "betaxv / A_{1}", "βx(t_f)v(tf)/A1"],
    "coupled-extremal": ["s(t) = cosh(t-1)/cosh(1);sinh(1-t)/cosh(1);u(t) = -λ₁(t) - s(t)/2"],
    "one-pass-scalar": ["b(1-e^(-at))/(aA)", "u(t) = b/(aA) * (1 - e^{-a t})"],
    "sharing-the-work": ["A2/A1 = u1(1-u1)/(u_2(1-u₂))"],
}
TWO_READINGS = {
    "third-drug": [f"0.95;{n}" for n in ["9.0 E-4", "9.0×10−4", "9 x 10 - 4", "9 e -4", "9*E-4"]],
    "slow-clearance": ["2.17 E+03", "2.17 e 3", "2,170", "2·17 × 10³"],
    "critical-efficacy": ["0·52"],
    "suppressed-or-cleared": ["1,042", "1·042"],
    "chattering": ["1/12n^2 - 1"],
    "eclipse-phase": ["λNβσ/d mu (d+sigma)"],
    "one-pass-scalar": ["b(1-e^-at)/aA", "b/aA (1 - exp -at)"],
    "coupled-extremal": ["2(e^(1-t)+e^(t-1))/(2e+2/e);sinh(1-t)/cosh 1;-λ1-s/2"],
}
AS_THE_BOOK_WRITES = {
    "earliest-recovery": ["16,1 days", "16.1 d", "day 16.1", "t_f ≥ 10 ln 5", "16.1 days."],
    "maturing-ctls": ["0.7/day;19.9 days", "r < 0.7 per day;2π/√0.1", "0.7 d⁻¹;period = 19.9"],
    "drug-holiday": ["55 days;500 virions/µl"],
    "split-pill": ["4/(√2-1)", r"4/(\sqrt2 - 1)", "C = 9.66 IC₅₀"],
    "two-visits": ["t½ = 7 ln 2/ln 25", "half-life = 1.51 days"],
    "antibody-thermostat": ["1;½"],
    "treated-groups": ["1¼;K_z = 7 1/2;65/9"],
    "squared-harm": [
        f"{y};1 - a/b + r/(b y)" for y in ["∛(Br/b)", "cbrt(B r/b)", "(Br/b)^⅓", r"\sqrt[3]{Br/b}"]
    ],
    "sharing-the-work": ["u1*(1-u1*)/(u2*(1-u2*))", "(u₁* − u₁*²)/(u_2^* - u_2^*^2)"],
    "spiral-or-node": ["4(R0-1)/R0² > δ", "d/a < 4(R0-1)/R0^2", "delta <= 1 - (1 - 2/R0)^2"],
    "antibodies-fade": ["<XV> ≤ 1 − 1/R₀"],
}
WRONG = {
    "critical-efficacy": ["0.52e1", "1/2 - 0.02"],
    "split-pill": ["4/√2-1", "√(2-1)"],
    "healthy-floor": ["λ/d + βM"],
    "third-drug": ["0.95;9.0 E-3", "0.95;9×10−5"],
    "suppressed-or-cleared": ["1,402", "1.402"],
    "slow-clearance": ["2.17", "2.000"],
    "coupled-extremal": ["cosh t;sinh(1-t)/cosh 1;-λ1-s/2"],
}
QUESTIONS = {
    "critical-efficacy": {"": "no answer", "1/0": "finite", "0.52 0.48": "missing", "0..5": "sign"},
    "suppressed-or-cleared": {"1.042 days": "“days”", "1 = 2 = 3": "Which part"},
    "earliest-recovery": {"16.1 hours": "“hours”", "16.1 per day": "meant", "16.1/day": "“day”"},
    "maturing-ctls": {"0.7 days;19.9": "“days”"},
    "millilitres": {
        "0.001;1000;1,000;1;0.001": "1.000",
        "0.001;1.000;1;1;0.001": "1000",
        "10−3;1000;1;1;0.001": "10^(-3)",
        "0.001;10e3;1;1;0.001": "10^3",
    },
    "slow-clearance": {
        "2.17×103": "2.17*10^3",
        "2.17e^3": "2.17e3",
        "2.17 x 10E3": "2.17*10^3",
        "2.170": "2170",
    },
    "coupled-extremal": {"(e^t+e^2-t)/(1+e^2);sinh(1-t)/cosh 1;-λ1-s/2": "e^(2 - t)"},
    "capped-efficacy": {"J = -6.162": "-6162"},
    "third-drug": {"0.95;9.10^-4": "9*10^(-4)", "1 - e-3;0.0009": "e^(-3)"},
    "chattering": {"1/12*n^2 - 1": "1/(12*n^2) - 1", "1/(12N^2)": "“N”", "1/(12n2)": "“n2”"},
    "eclipse-phase": {"sqrt(-d)": "finite real"},
    "concentration-cost": {"1 - √B/G": "1 - sqrt(B/G)"},
    "squared-harm": {
        "3√(Br/b);1": "cbrt(B*r/b)",
        "(Br/b)^1/3;1": "(B*r/b)^(1/3)",
        "∛(Br/b);1 - a/b + (r/b)^2/3 / B^(1/3)": "(r/b)^(2/3)",
    },
    "one-pass-scalar": {
        "b(1-e^-a*t)/(aA)": "e^(-a*t)",
        "b(1-e(-at))/(aA)": "e^(",
        "b(1-e-at)/(aA)": "e^(",
        "exp^t": "exp(",
        "beta": "“beta”",
        "b(1-t": "closed",
        "b(1-t]": "closed",
        "1-t)": "opened",
        "a u = b": "just what is asked",
        "constructor": "What is meant",
        "t+" * 250 + "t": "longer than 500",
        "(" * 31 + "t" + ")" * 31: "more than 30 deep",
        "-" * 400 + "t": "more than 30 deep",
        "t^" * 200 + "t": "more than 30 deep",
        "√" * 400 + "t": "more than 30 deep",
    },
}


@pytest.mark.parametrize("table", [RIGHT, TWO_READINGS, AS_THE_BOOK_WRITES])
def test_an_answer_is_read_as_the_student_meant_it(judge, table):
    assert other_than("right", judge, table) == []


def test_every_exercise_with_a_box_has_its_final_answer_listed():
    assert sorted(FINAL_ANSWERS) == sorted(BOXED)


def test_each_final_answer_is_listed_as_its_solution_prints_it():
    assert not_in_their_solutions() == []


def test_each_solutions_final_answer_is_accepted(judge):
    cases = [(name, as_entered(name)) for name in FINAL_ANSWERS]
    found = zip(cases, judge(cases))
    assert [(case, got) for case, got in found if got["verdict"] != "right"] == []


def test_what_is_wrong_in_every_reading_is_called_wrong(judge):
    assert other_than("wrong", judge, WRONG) == []


def test_what_is_unclear_gets_a_question_and_is_never_called_wrong(judge):
    assert other_than("unreadable", judge, QUESTIONS) == []
    for (name, texts), found in zip(typed(QUESTIONS), judge(typed(QUESTIONS))):
        assert QUESTIONS[name][";".join(texts)] in found["message"], texts


def test_a_reading_that_was_not_the_likeliest_is_stated(judge):
    (found,) = judge([("one-pass-scalar", ["b/aA(1-exp(-at))"])])
    assert found["message"] == "Right, read as (b/(a*A))*(1 - exp(-a*t))."


def test_every_answer_may_have_its_labels_unit(judge):
    units = {"in days": "days", "per day": "/day", "in years": "years", "in IC50s": "IC50"}
    cases = []
    for name, exercise in bank().items():
        if exercise.kind == "numbers":
            ends = [units.get(label.rpartition(", ")[2], "") for label in exercise.labels]
            cases.append((name, [f"{value} {end}" for value, end in zip(exercise.answer, ends)]))
    assert {got["verdict"] for got in judge(cases)} == {"right"}


@pytest.mark.parametrize(
    ("name", "names", "others"),
    [
        ("sharing-the-work", "A2/A1 A_2/A_1 ratio", "A1/A2 A2 A1 u1 A2*A1"),
        ("growth-rate", "R0 R_0 R R_eff", "sqrt(R0) 1/R0 R0**2 R0-1 2*R0 log(R0) lnR0 R1 r a*R0"),
        ("both-drugs-decay", "v/v0 v(t)/v_0 v(t)/v(0)", "v v(t) v0/v"),
        ("bilinear-adjoints", "dlambda1/dt", "lambda1 dlambda2/dt -dlambda1/dt"),
        ("doses-from-prices", "u1 u u(t) dose", "u2 1-u1"),
        ("bilinear-equilibria", "x x4 x_star", "y 1/x a*x"),
        (
            "critical-efficacy",
            "u u1 u_c uc efficacy Dose ans result",
            "R0 Reff k v t mu period rate",
        ),
        ("suppressed-or-cleared", "R0 R R_eff Rt answer", "R1 u1 v efficacy"),
        ("two-visits", "t T t_half halflife time", "delta k v rate"),
        ("maturing-ctls", "r r_c rate", "T sigma period"),
        ("drug-holiday", "t days wait", "v u1 viral_load"),
        ("window-crossing", "T t1", "n C"),
        ("proved-range", "u2 u efficacy", "u1 R0"),
        ("constant-hamiltonian", "H H50 hamiltonian", "t J"),
        ("spiral-or-node", "r_x d/a delta", "R0 d"),
    ],
)
def test_the_page_and_python_read_the_name_in_an_equation_alike(judge, name, names, others):
    exercise, sides = bank()[name], [*names.split(), *others.split()]
    first, *rest = stored(exercise, exercise.answer)
    expected = [side in names.split() for side in sides]
    cases = [(name, [f"{side} = {first}", *map(str, rest)]) for side in sides]
    assert [got["verdict"] for got in judge(cases)] == [
        "right" if is_name else "unreadable" for is_name in expected
    ]
    equations = [sympy.Eq(sympy.parse_expr(side), first, evaluate=False) for side in sides]
    assert [check(name, [equation, *rest]).correct for equation in equations] == expected


def test_an_inequality_must_point_the_way_of_its_bound(judge):
    delta, R0 = sympy.symbols("delta R0")
    limit = 4 * (R0 - 1) / R0**2
    bounds = [delta < limit, limit >= delta, delta > limit, limit < delta]
    found = judge([("spiral-or-node", [str(bound)]) for bound in bounds])
    assert [got["verdict"] for got in found] == ["right", "right", "unreadable", "unreadable"]
    assert [bool(check("spiral-or-node", bound)) for bound in bounds] == [True, True, False, False]


def test_each_field_is_marked(judge):
    cases = [("treated-groups", ["1.25", "7.51", "3"]), ("treated-groups", ["", "7.5", "7.2"])]
    assert [got["marks"] for got in judge(cases)] == [
        ["right", "close", "wrong"],
        ["unreadable", "right", "close"],
    ]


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


def test_a_random_formula_may_be_read_as_sympy_reads_it_and_is_shown_as_it_is_evaluated():
    draw = random.Random(0)
    texts = [random_text(draw, 3) for _ in range(1000)]
    found = {
        text: got
        for text, got in zip(texts, read(texts))
        if all(value is not None and abs(value) < 1e6 for value in got.get("values", [None]))
    }
    assert len(found) > len(texts) / 2
    for text, got in found.items():
        assert np.isclose(got["values"], sympys_value(text), rtol=1e-9, atol=1e-9).any(), text
    likeliest = pytest.approx([got["values"][0] for got in found.values()], rel=1e-9, abs=1e-9)
    for shown in (lambda got: untypeset(got["tex"]), lambda got: got["text"]):
        assert [got["values"][0] for got in read(list(map(shown, found.values())))] == likeliest


def test_any_jumble_of_characters_gives_a_formula_or_a_question():
    draw = random.Random(0)
    pieces = [*"xvat12.,e^*/+-()[]{} _=%²₁√\\<&'", "mu", "u1", "exp", "\n", "\u200b", "😀"]
    texts = ["".join(draw.choices(pieces, k=draw.randint(1, 8))) for _ in range(20_000)]
    found = read(texts)
    assert not [got for got in found if "undefined" in json.dumps(got)]
    assert 100 < sum("tex" in got for got in found) < len(texts)
