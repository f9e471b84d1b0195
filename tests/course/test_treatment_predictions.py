"""What Chapters 6 and 7 say that a reader should see in each explorer is what the model does."""

from functools import cache

import numpy as np
import pytest

from hivcourse.widgets import TreatmentExplorer
from hivlib import Objective, Parameters, State, optimal_treatment, score

VIRAL = Objective(x=1, v=-1)
PRESETS = ["constant", "early", "none", "full"]


@cache
def best(objective, t_final=100):
    options = {"t_final": t_final, "objective": objective, "progress": False}
    return optimal_treatment(Parameters(), State(), **options)


def test_the_presets_rank_as_the_chapter_says():
    constant, early, none, full = (TreatmentExplorer(preset=name).J for name in PRESETS)
    assert constant > early > none > 5 * none > full
    assert early - none < (constant - none) / 3


def test_a_hand_made_treatment_can_come_within_200_of_the_best():
    assert TreatmentExplorer(u1=[1, 0.85, 0.65, 0.5, 0.4, 0.25, 0]).J > best(VIRAL).J - 200


def test_no_preset_beats_no_drug_on_the_papers_objective():
    assert max(PRESETS, key=lambda name: TreatmentExplorer(preset=name, goal="paper").J) == "none"


def test_with_both_drugs_dear_the_best_treatment_gives_up():
    run = best(VIRAL.replace(A1=2500))
    untreated = score(Parameters(), State(), t_final=100, objective=Objective(v=1))
    assert max(run.u1.mean(), run.u2.mean()) < 0.1
    assert np.trapezoid(run.v, run.t) == pytest.approx(untreated, rel=0.15)


def test_a_longer_horizon_raises_the_dose_on_day_90():
    doses = [np.interp(90, run.t, run.u1) for run in (best(VIRAL), best(VIRAL, 200))]
    assert doses == pytest.approx([0.25, 0.52], abs=0.01)


def test_the_best_dose_jumps_at_one_penalty_where_the_score_has_a_corner():
    runs = [best(Objective.paper(v=-k)) for k in (0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1)]
    doses = [np.interp(range(101), run.t, run.u1) for run in runs]
    changes = abs(np.diff(doses, axis=0)).mean(axis=1)
    assert changes[2] > 10 * np.delete(changes, 2).max()
    falls = -np.diff([run.J for run in runs])
    assert (np.diff(falls) < 0).all()
    assert falls[1] > 5 * falls[3]
