"""The budget explorer shows what Chapter 11 says that it does."""

import numpy as np
import pytest

from hivcourse.widgets import BudgetExplorer
from hivlib import (
    Limits,
    Objective,
    Parameters,
    Schedule,
    State,
    optimal_treatment,
    score,
    simulate,
)

GOAL = Objective(x=1, v=-1, A1=0, A2=0)
UNEVEN = [0.9, 0, 0.4, 1, 0.1, 0.7, 0, 1, 0.2, 0.5]  # 48 days of drug


def best_doses():
    return BudgetExplorer()._solutions["best"]


def test_doses_are_cut_only_when_they_exceed_the_budget():
    assert BudgetExplorer(u1=UNEVEN).treatment.u1 == pytest.approx(np.array(UNEVEN) * 30 / 48)
    assert BudgetExplorer(u1=0.1).treatment.u1 == pytest.approx([0.1] * 10)


@pytest.mark.slow
def test_the_best_found_is_near_the_optimum_with_no_steps():
    limits = Limits(budget=(30, 0))
    free = optimal_treatment(
        Parameters(), State(), t_final=100, objective=GOAL, limits=limits, progress=False
    )
    assert 0 < free.J - BudgetExplorer(u1=best_doses()).J < 0.02 * abs(free.J)


def test_waiting_beats_an_even_dose_and_that_beats_spending_at_once():
    early, even, late = (BudgetExplorer(preset=name).J for name in ("early", "even", "late"))
    assert early < even < late < BudgetExplorer(u1=best_doses()).J


def test_the_best_found_spends_nearly_everything_from_day_40_to_day_70():
    assert 10 * sum(best_doses()[4:7]) > 27


def test_spending_at_once_starves_immunity_and_the_virus_returns_higher():
    early, untreated = (
        simulate(Parameters(), State(), t_final=100, treatment=treatment)
        for treatment in (BudgetExplorer(preset="early").treatment, (0, 0))
    )
    assert (early.z + early.w)[np.searchsorted(early.t, 60)] < 0.1
    assert early.v.max() > untreated.v.max()


@pytest.mark.parametrize("horizon", [100, 150, 200])
def test_the_wait_is_an_end_effect_for_the_best_pulse_moves_with_the_horizon(horizon):
    def J(start):
        pulse = Schedule([0, start, start + 30], [0, 1, 0], [0, 0, 0])
        return score(Parameters(), State(), t_final=horizon, treatment=pulse, objective=GOAL)

    assert 50 <= horizon - max(range(10, horizon - 30, 10), key=J) <= 70
