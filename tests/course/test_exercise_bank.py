"""The rules for every entry of the bank. The chapters assert that each solution passes."""

import dataclasses
import re
import runpy
from pathlib import Path

import nbformat
import numpy as np
import pytest
import sympy

from hivcourse.exercises import check
from hivcourse.exercises._bank import bank
from hivcourse.exercises._digits import instruction
from hivlib.model import Parameters, State
from tests.answer_variants import stored, variants, verdicts
from tools.pages import notebook_pages
from tools.site.answer_cells import MARK, checked_name, with_digits

MISTAKES = {
    key: make
    for path in sorted(Path(__file__).with_name("mistakes").glob("*.py"))
    for key, make in runpy.run_path(str(path))["MISTAKES"].items()
}


def of_kind(*kinds):
    names = [name for name, exercise in bank().items() if exercise.kind in kinds]
    return pytest.mark.parametrize("name", names)


def answer_cells():
    """Yield the name, the statement and the code of each exercise that has an answer cell."""
    for page in notebook_pages():
        statement = ""
        for cell in nbformat.read(page.notebook, as_version=4).cells:
            if "{exercise}" in cell.source:
                statement = cell.source.rpartition("{exercise}")[2]
            if "answer" in cell.metadata.get("tags", []):
                yield checked_name(cell.source), statement, cell.source


ANSWER_CELLS = list(answer_cells())


@pytest.mark.parametrize(("name", "mistake"), MISTAKES)
def test_a_usual_mistake_is_named(name, mistake):
    verdict = check(name, MISTAKES[name, mistake]())
    assert not verdict
    assert verdict.mistake == mistake


@pytest.mark.parametrize("name", bank())
def test_every_named_mistake_is_tried(name):
    tried = {mistake for exercise, mistake in MISTAKES if exercise == name}
    assert tried == {mistake.name for mistake in bank()[name].mistakes}


@pytest.mark.parametrize("name", bank())
def test_nonsense_is_not_yet_right_and_raises_nothing(name):
    answers = [None, ..., "no idea", np.nan, [], {"a": 1}, [[1, 2], [3]], lambda *a: 1 / 0]
    endless = []
    endless.append(endless)
    for answer in [*answers, np.array(-7e9), sympy.Id, 10**400, endless]:
        assert check(name, answer).message.startswith("Not yet"), answer


@pytest.mark.parametrize("name", bank())
def test_each_generated_variant_gets_the_verdict_that_the_rule_gives(name):
    assert {True, False} <= {variant.correct for variant in variants(name)}
    for (values, correct, mistake), verdict in zip(variants(name), verdicts(name)):
        assert correct in (None, verdict.correct), values
        assert mistake in (None, verdict.mistake), f"the digits do not tell {mistake} apart"
        assert not verdict.message.startswith("Not yet:"), values


@of_kind("numbers")
def test_numbers_may_come_in_any_usual_form(name):
    values = bank()[name].answer
    text = ", ".join(map(str, values))
    for answer in (tuple(values), np.array([values]).T, sympy.Matrix(values), text, iter(values)):
        assert check(name, answer), answer


@of_kind("words")
def test_words_may_come_in_any_usual_form(name):
    words, choices = bank()[name].answer, bank()[name].choices
    forms = [np.array(words), [word.upper() for word in words], ", ".join(words)]
    if not any(" " in choice for choice in choices):
        forms.append(" ".join(words))
    if len({choice[0].lower() for choice in choices}) == len(choices):
        initials = [word[0] for word in words]
        forms += [initials, "".join(initials), " ".join(initials)]
    if set(choices) == {"yes", "no"}:
        truths = np.array(words) == "yes"
        forms += [truths, truths.tolist(), truths.astype(int), truths.astype(float)]
    for answer in forms:
        assert check(name, answer), answer


@of_kind("expression")
def test_formulas_may_be_equations_and_their_symbols_may_have_assumptions(name):
    formulas = stored(bank()[name], bank()[name].answer)
    positive = {sympy.Symbol(s): sympy.Symbol(s, positive=True) for s in bank()[name].symbols}
    sought = sympy.Symbol("sought")
    assert check(name, sympy.Matrix(formulas).xreplace(positive))
    assert check(name, [sympy.Eq(sought, formula) for formula in formulas])
    assert check(name, [sympy.Eq(formula, sought) for formula in formulas])
    unsolved = check(name, [sympy.Eq(sought - 1, formula - 1) for formula in formulas])
    assert "not yet solved" in unsolved.message


@of_kind("numbers", "words", "expression")
def test_a_wrong_count_is_said_in_a_students_words(name):
    values = stored(bank()[name], bank()[name].answer)
    message = check(name, [*values, values[0]]).message
    assert re.match(rf"Not yet: you gave {len(values) + 1} \w+, not {len(values)}\.", message)
    assert bank()[name].hint not in message


@of_kind("function")
def test_the_calls_of_a_function_vary_every_argument_and_every_rate(name):
    rates = {field.name for field in dataclasses.fields(Parameters)}
    for argument in zip(*bank()[name].calls, strict=True):
        if isinstance(argument[0], dict):
            assert all(set(table) in (rates, set(State._fields)) for table in argument)
            argument = [[table[key] for key in sorted(table)] for table in argument]
        assert np.all(np.ptp(argument, axis=0) > 0), argument


@pytest.mark.parametrize("name", bank())
def test_an_exercise_has_one_answer_cell_and_only_the_bank_states_its_digits(name):
    ((statement, code),) = [cell[1:] for cell in ANSWER_CELLS if cell[0] == name]
    assert code == with_digits(code), "Run `make refresh`."
    comment = " ".join(line[len(MARK) :] for line in code.splitlines() if line.startswith(MARK))
    assert comment == instruction(bank()[name])
    typed = " ".join([*statement.split(), *re.sub(f"(?m)^{MARK}.*", "", code).split()])
    assert not re.findall("decimal place|significant fig|to within|to the nearest", typed)
