import contextlib
import dataclasses
import io
import math

import numpy as np
import pytest
import sympy
from scipy.optimize import brentq

from hivcourse import exercises
from hivcourse.exercises import check
from hivcourse.exercises._bank import read_entry
from hivlib import Parameters, State, derivatives, symbolic

BANK = {
    "pair": {"kind": "numbers", "answer": [1.0, 200.0], "figures": 3},
    "shares": {"kind": "numbers", "answer": [0.1164, 0.873], "figures": 3},
    "votes": {"kind": "words", "answer": ["no", "yes"], "choices": ["yes", "no"]},
    "word": {"kind": "words", "answer": ["Ef"], "choices": ["Ef", "E1"]},
    "ratio": {"kind": "expression", "answer": ["lam*N/beta"], "symbols": ["lam", "N", "beta"]},
    "scaled": {"kind": "function", "calls": [[{"N": 3}, [1, 2]]], "answer": [3, 6], "figures": 3},
}
k = symbolic.params
lam, N, beta = sympy.symbols("lambda N beta")


@pytest.fixture
def bank(monkeypatch):
    entries = {}
    for name, entry in BANK.items():
        labels = {"labels": ["it"] * len(entry["answer"])} if "calls" not in entry else {}
        entries[name] = read_entry({"expects": "it", "hint": "Think.", **labels, **entry})
    monkeypatch.setattr(exercises, "bank", lambda: entries)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("pair", (1.001, sympy.Integer(200)), (1.1, 200)),
        ("pair", [[1], [200]], [1, 200, 3]),
        ("word", " e_F ", "E1"),
        ("votes", [False, True], [True, True]),
        ("ratio", k.lam * k.N / k.beta, k.lam * k.beta / k.N),
        ("ratio", (lam * N + lam * beta) / beta - lam, lam * N / sympy.Symbol("b")),
        ("ratio", lam * N / beta, "lam*N/beta"),  # text is never evaluated
        ("scaled", lambda params, x: params.N * x, lambda params, x: x),
    ],
)
def test_equivalent_answers_pass_and_others_do_not(bank, name, right, wrong):
    assert check(name, right)
    assert not check(name, wrong)


@pytest.mark.parametrize(
    ("answer", "hint"),
    [
        ([0.12, 0.9], "more digits"),
        ([-0.1164, -0.873], "sign"),
        ([11.64, 87.3], "percentages"),
        ([0.873, 0.1164], "order"),
        ([0.2, 0.873], "Think. Already right: “it”."),
        ([0.117, 0.873], "last digit"),
        ([0.1164, 0.87], "more digits"),
        ([0.1164, 87], "percentages"),
    ],
)
def test_a_slip_that_any_exercise_invites_is_named(bank, answer, hint):
    verdict = check("shares", answer)
    assert not verdict and hint in verdict.message


def test_an_error_in_a_students_function_is_reported(bank):
    assert "ZeroDivisionError" in check("scaled", lambda params, x: 1 / 0).message


@pytest.mark.parametrize("wrong", [52, 0.48, 0.9])
def test_the_verdict_is_printed_and_keeps_the_answer_back(wrong, capsys):
    check("critical-efficacy", wrong)
    printed = capsys.readouterr().out
    assert printed.startswith("Not yet")
    assert "0.52" not in printed


def test_a_misspelt_name_gets_a_suggestion():
    with pytest.raises(ValueError, match="Did you mean 'critical-efficacy'"):
        check("critical_efficacy", 0.5)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"kind": "number"}, "kind must be one of"),
        ({"decimals": 2}, "either figures or decimals"),
        ({"rtol": 0.1}, "takes no rtol"),
        ({"figures": [3]}, "one for each value"),
        ({"answer": [0, 1]}, "use decimals"),
        ({"bounds": ["upper", "<"]}, "bounds must list"),
        ({"labels": ["a"]}, "one label for each value"),
        ({"mistakes": {"short": {"answer": 1, "hint": "No."}}}, "short needs as many values"),
    ],
)
def test_a_malformed_entry_is_refused_with_the_cause(change, fault):
    with pytest.raises(ValueError, match=fault):
        read_entry({"expects": "it", "hint": "", "labels": ["a", "b"], **BANK["pair"], **change})


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("longest-step", 0.477),
        ("suppressed-or-cleared", 1.045),
        ("best-damping", [0.0898, 0.918]),
        ("latent-reservoir", (0.1163, 33.94)),
        ("missed-doses", [1155, 375, 45]),
        ("midpoint-factor", [-0.41, 0.84]),
    ],
)
def test_a_near_miss_is_wrong(name, answer):
    assert not check(name, answer)


@pytest.mark.parametrize(
    ("name", "answer"),
    [("share-cleared", 43), ("pulses-or-plateau", [52, 48]), ("one-change", [40, 98])],
)
def test_a_percentage_is_recognised_with_the_digits_of_its_fraction(name, answer):
    assert "percentages" in check(name, answer).message


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_a_verdict_is_printed_in_an_encoding_that_lacks_its_symbols(encoding):
    output = io.TextIOWrapper(io.BytesIO(), encoding=encoding)
    with contextlib.redirect_stdout(output):
        verdict = check("treated-groups", [9, 9, 9])
    output.seek(0)
    assert "multiplies beta by 1 - u1." in output.read()
    assert "multiplies β by 1 − u₁." in verdict.message


def test_a_formula_may_use_the_values_before_it():
    t, s, price = sympy.symbols("t s lambda_1")
    first = [sympy.cosh(1 - t) / sympy.cosh(1), sympy.sinh(1 - t) / sympy.cosh(1)]
    assert check("coupled-extremal", [*first, -price - s / 2])
    assert not check("coupled-extremal", [s, price, -price - s / 2])


def test_a_rough_guess_is_not_called_close():
    assert "close" in check("critical-efficacy", 0.5).message
    assert "close" not in check("critical-efficacy", 1).message


@pytest.mark.parametrize(("cosh_1", "said"), [(1.5431, "Right"), (1.54, "more digits")])
def test_a_constant_may_be_rounded_to_four_figures(cosh_1, said):
    t = sympy.Symbol("t")
    state, price = sympy.cosh(1 - t) / cosh_1, sympy.sinh(1 - t) / cosh_1
    assert said in check("coupled-extremal", [state, price, -price - state / 2]).message


@pytest.mark.parametrize("names", ["l1:6", "lam1:6", "lambda_1:6", "λ1:6"])
def test_the_adjoints_may_have_any_usual_names(names):
    x, _, v, _, _ = symbolic.state
    rates = symbolic.equations(treated=True)
    rates[4] = rates[4].subs(x, 1)
    H = v - x + rates.dot(sympy.symbols(names))
    assert check("bilinear-adjoints", [-H.diff(population) for population in symbolic.state])


def positive_step(k, state, step):
    losses = np.array([k.d + k.beta * state.v, k.a + k.p * state.z, k.mu + k.q * state.w])
    losses = np.append(losses, [k.h, k.alpha])
    gains = derivatives(k, state) + losses * state
    return State(*(state + step * gains) / (1 + step * losses))


def adjoint_slopes(k, state, prices, treatment):
    def H(s):  # linear in each population, so a difference is exact
        return np.dot(prices, derivatives(k, s, treatment)) - s[0] - s[3] - s[4]

    return [H(state - e) - H(state) for e in np.eye(5)]


def suppression_day(A, delta, B, gamma, limit):
    return brentq(lambda t: A * np.exp(-delta * t) + B * np.exp(-gamma * t) - limit, 0, 1e4)


def with_one_typed_in(function, place, part):
    """The function as if one number of its first call had been typed into its code."""
    first = []

    def typed_in(*arguments):
        first.append(arguments[place])
        arguments, typed = list(arguments), first[0]
        if isinstance(typed, Parameters):
            arguments[place] = arguments[place].replace(**{part: getattr(typed, part)})
        elif part is None:
            arguments[place] = typed
        else:
            values = np.array(arguments[place])
            values[part] = typed[part]
            arguments[place] = State(*values) if isinstance(typed, State) else values
        return function(*arguments)

    return typed_in


RATES = [field.name for field in dataclasses.fields(Parameters)]
IN_ADJOINTS = [rate for rate in RATES if rate != "lam"]


@pytest.mark.parametrize(
    ("name", "function", "parts"),
    [
        ("positive-scheme", positive_step, [RATES, range(5), [None]]),
        ("adjoint-sign-error", adjoint_slopes, [IN_ADJOINTS, range(5), range(5), range(2)]),
        ("suppression-day", suppression_day, [[None]] * 5),
    ],
)
def test_a_function_is_wrong_if_any_one_number_is_typed_in(name, function, parts):
    assert check(name, function)
    for place, names in enumerate(parts):
        for part in names:
            verdict = check(name, with_one_typed_in(function, place, part))
            assert verdict.message.startswith("Not yet."), (place, part)


def test_a_function_may_treat_the_state_as_an_array():
    assert check("positive-scheme", lambda k, s, step: positive_step(k, State(*s / 1.0), step))


def test_a_day_that_is_rounded_up_is_told_what_form_is_wanted():
    verdict = check("suppression-day", lambda *given: math.ceil(suppression_day(*given)))
    assert not verdict and "unrounded" in verdict.message
