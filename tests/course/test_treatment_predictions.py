"""What Chapters 6, 7 and 11 say of their explorers, and of other patients, is true."""

import json
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import trapezoid

from hivcourse.widgets import TreatmentExplorer
from hivlib import (
    Limits,
    Objective,
    Parameters,
    Schedule,
    State,
    equilibria,
    optimal_treatment,
    paper_algorithm,
    score,
)

VIRAL = Objective(x=1, v=-1)
PRESETS = ["constant", "early", "none", "full"]


@cache
def best(objective, t_final=100):
    options = {"t_final": t_final, "objective": objective, "progress": False}
    return optimal_treatment(Parameters(), State(), **options)


@pytest.mark.slow
def test_the_presets_rank_as_the_chapter_says():
    constant, early, none, full = (TreatmentExplorer(preset=name).J for name in PRESETS)
    assert constant > early > none > 5 * none > full
    assert early - none < (constant - none) / 3


@pytest.mark.slow
def test_a_hand_made_treatment_can_come_within_200_of_the_best():
    assert TreatmentExplorer(u1=[1, 0.85, 0.65, 0.5, 0.4, 0.25, 0]).J > best(VIRAL).J - 200


@pytest.mark.slow
def test_no_preset_beats_no_drug_on_the_papers_objective():
    assert max(PRESETS, key=lambda name: TreatmentExplorer(preset=name, goal="paper").J) == "none"


def test_with_both_drugs_dear_the_best_treatment_gives_up():
    run = best(VIRAL.replace(A1=2500))
    untreated = score(Parameters(), State(), t_final=100, objective=Objective(v=1))
    assert max(run.u1.mean(), run.u2.mean()) < 0.1
    assert trapezoid(run.v, run.t) == pytest.approx(untreated, rel=0.15)


def test_a_longer_horizon_raises_the_dose_on_day_90():
    doses = [np.interp(90, run.t, run.u1) for run in (best(VIRAL), best(VIRAL, 200))]
    assert doses == pytest.approx([0.25, 0.52], abs=0.01)


@pytest.mark.slow
def test_the_best_dose_jumps_at_one_penalty_where_the_score_has_a_corner():
    runs = [best(Objective.paper(v=-k)) for k in (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)]
    doses = [np.interp(range(101), run.t, run.u1) for run in runs]
    changes = abs(np.diff(doses, axis=0)).mean(axis=1)
    assert changes[2] > 10 * np.delete(changes, 2).max()
    falls = -np.diff([run.J for run in runs])
    assert (np.diff(falls) < 0).all()
    assert falls[1] > 5 * falls[3]


def optimise(objective, patient, start=None, t_final=100, **options):
    task = {"t_final": t_final, "objective": objective, "progress": False}
    return optimal_treatment(patient, start or State(), **task, **options)


def test_the_day_on_which_the_papers_algorithm_starts_depends_on_the_initial_state():
    fresh, chronic = State(x=10, y=0, v=0.001), equilibria(Parameters())["E4"]
    early, never = (
        paper_algorithm(Parameters(), start, t_final=100, step=0.04) for start in (fresh, chronic)
    )
    assert early.u1[early.t < 50].max() > 0.01
    assert never.u1.max() < 0.01


@pytest.mark.slow
def test_the_two_hilltops_depend_on_the_horizon_and_the_patient():
    def from_both_starts(patient, t_final):
        objective = Objective.paper(v=-0.8)
        return [optimise(objective, patient, t_final=t_final, guess=(u, 0)).J for u in (0, 0.7)]

    gentle, hard = from_both_starts(Parameters(), 200)
    assert gentle > hard + 1000
    gentle, hard = from_both_starts(Parameters(N=1200), 100)
    assert gentle == pytest.approx(hard, rel=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("N", "dose"), [(1000, (0.17, 0.02)), (1500, (0.42, 0.03)), (4000, (0.84, 0.03))]
)
def test_a_constant_dose_keeps_four_fifths_of_the_gain_in_other_patients(N, dose):
    patient = Parameters(N=N)
    none, constant = (
        score(patient, State(), t_final=100, treatment=u, objective=VIRAL) for u in ((0, 0), dose)
    )
    assert constant - none > 0.8 * (optimise(VIRAL, patient).J - none)


@pytest.mark.slow
def test_most_trains_of_pulses_lose_more_than_one_per_cent_in_a_much_milder_infection():
    patient, linear = Parameters(N=1300), VIRAL.replace(A1=0, A2=0, B1=125, B2=1250)
    pulse = optimise(linear, patient, guess=Schedule([0, 25], u1=[1, 0]))
    start, stop = pulse.t[pulse.u1 > 0.5][[0, -1]]
    changes = [start, *(stop - 20 + 5 * np.arange(9))]
    scores = []
    for chosen in combinations(range(8), 4):
        train = Schedule(changes, u1=[1, *(float(slot in chosen) for slot in range(8)), 0])
        scores.append(score(patient, State(), t_final=100, treatment=train, objective=linear))
    assert max(scores) == pytest.approx(pulse.J, rel=1e-3)  # the pulse is one of the trains
    assert pulse.J - np.median(scores) > 0.01 * abs(pulse.J)


def test_with_fewer_infected_cells_the_ceiling_needs_little_of_the_second_drug():
    ceiling = {"limits": Limits(at_most={"v": 50}), "guess": (0.6, 0)}
    assert optimise(VIRAL, Parameters(), State(y=1 / 3), **ceiling).u2.max() < 0.1


@cache
def feedback():
    """The names that Chapter 11's own cells define, for its planner and its cohort."""
    path = Path(__file__).parents[2] / "book" / "11-limits.ipynb"
    cells = {cell["id"]: cell["source"] for cell in json.loads(path.read_bytes())["cells"]}
    names = {"goal": VIRAL, "taper": best(VIRAL)}
    names["J"] = lambda treatment, patient=None: score(
        patient or Parameters(), State(), t_final=100, treatment=treatment, objective=VIRAL
    )
    needed = "limits-01 limits-28 gradient limits-30 sensitivity limits-32 cohort"
    for cell in needed.split():
        exec("".join(cells[cell]).replace("plots.use_style()", ""), names)
    return names


@cache
def mean_scores(spread, seed, size=40):
    """The mean scores of the tailored plan, the cohort schedule, correcting and learning."""
    book = feedback()
    cohort = book["draw_cohort"](spread, seed, size)
    errors = np.random.default_rng(seed).normal(0, 0.2, (size, 3))
    for_all = book["plan"](cohort, State(), 10)
    scores = []
    for patient, error in zip(cohort, errors):
        rules = [book["with_feedback"](patient, error, power) for power in (0, 1 / book["S"])]
        plans = [book["tailored"], for_all, *rules]
        scores.append([book["J"](book["schedule"](doses), patient) for doses in plans])
    return np.mean(scores, axis=0)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [11, 12])
def test_feedback_beats_the_fixed_plans_in_other_cohorts(seed):
    tailored, for_all, correcting, learning = mean_scores(1.5, seed)
    assert min(correcting, learning) > max(tailored, for_all)


@pytest.mark.slow
def test_feedback_gains_far_less_when_the_patients_are_nearly_ours():
    wide, narrow = (mean_scores(spread, 11) for spread in (1.5, 1.1))
    assert narrow[-1] - narrow[0] < (wide[-1] - wide[0]) / 3
