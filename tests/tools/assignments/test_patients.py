"""The keys come from hivlib. The worked solutions go another way, mostly by hand, and agree."""

import numpy as np
import pytest

from hivlib import Parameters, State, simulate
from tools.assignments import notebooks, patients

DRAWS = {"1-equilibria": 100, "2-stability": 100, "3-treatment": 2}


def near(value):
    return value if isinstance(value, str) else pytest.approx(value, rel=patients.TOLERANCE / 10)


def solved(name, patient):
    variables = {}
    exec(notebooks.patient_cell(patient).source, variables)
    for question in notebooks.read_set(name)["questions"]:
        exec(question.get("solution", ""), variables)
    return variables


@pytest.mark.parametrize("name", patients.KEYS)
def test_the_worked_solutions_give_the_key_for_every_patient(name):
    questions = notebooks.read_set(name)["questions"]
    asked = [variable for question in questions for variable in question.get("marks", {})]
    problems = [patients.draw("word", str(student), name) for student in range(DRAWS[name])]
    for patient, key in problems:
        variables = solved(name, patient)
        assert variables["patient"] == patient
        assert {v: variables[v] for v in asked} == {v: near(value) for v, value in key.items()}
    assert len({problem.patient for problem in problems}) == len(problems)


@pytest.mark.parametrize("name", patients.KEYS)
def test_a_question_names_its_variables_and_each_set_asks_for_reasons(name):
    questions = notebooks.read_set(name)["questions"]
    assert sum("scheme" in question for question in questions) >= 2
    for question in questions:
        assert all(f"`{variable}`" in question["text"] for variable in question.get("marks", {}))


def test_a_patient_depends_on_the_seed_and_the_student_and_never_changes():
    def patient(seed, student):
        return patients.draw(seed, student, "1-equilibria").patient

    assert len({patient("ab", "c"), patient("a", "bc"), patient("ab", ""), patient("a", "")}) == 4
    # A lecturer who has handed out notebooks can make their keys again.
    assert (patient("word", "ada").N, patient("word", "ada").beta) == (2890.0, 0.000363)


@pytest.mark.parametrize("name", patients.KEYS)
@pytest.mark.parametrize("N", [900, 1000, 1662])  # cleared, with no response, and where R1 = 1
def test_a_patient_with_no_clear_answer_is_refused(name, N):
    with pytest.raises(patients.IllPosed):
        patients.KEYS[name](Parameters(N=N))


@pytest.mark.parametrize("height", [np.exp, lambda u: np.sin(15 * u), lambda u: np.cos(7 * u)])
def test_a_best_dose_must_be_the_only_peak_and_not_at_an_end(height):
    with pytest.raises(patients.IllPosed):
        patients.only_peak(height, 0, 1)


def test_the_patient_settles_where_the_key_says():
    for student in range(10):
        patient, key = patients.draw("word", str(student), "1-equilibria")
        v = simulate(patient, State(), times=[5000]).v[-1]
        assert v == pytest.approx(key["v_set"], rel=1e-3)


def test_what_the_marking_schemes_say_of_stability_holds():
    for student in range(20):
        patient, key = patients.draw("word", str(student), "2-stability")
        assert min(key["a3"], key["hurwitz"], key["ctl_rate"], key["antibody_rate"]) > 0
        short, past = (patient.replace(c=factor * key["c_high"]) for factor in (0.9999, 1.0001))
        assert (patients.regime(short), patients.regime(past)) == ("E4", "E2")
        assert -1e-3 < patients.eigenvalues(short, patients.equilibria(short)["E4"])[0].real < 0
