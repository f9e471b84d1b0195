"""What Chapters 1 to 4 say that a reader should see in each explorer is what the model does."""

import numpy as np
import pytest

from hivlib import (
    Parameters,
    State,
    derivatives,
    eigenvalues,
    equilibria,
    regime,
    reproduction_numbers,
    simulate,
)

PAPER = Parameters()


def rest(params):
    return equilibria(params)[regime(params)]


def steps_until_negative(params, step):
    state = np.array(State())
    for count in range(1, 1000):
        state = state + step * np.array(derivatives(params, state))
        if state[2] < 0:
            return count
    return None


def test_antibodies_absorb_a_doubled_burst_size():
    end = simulate(PAPER.replace(N=2 * PAPER.N), State(), t_final=2000).final
    assert end.v == pytest.approx(rest(PAPER).v, rel=1e-3)
    assert end.w > 3 * rest(PAPER).w


def test_antibodies_are_lost_below_the_proved_bound_too():
    patient = PAPER.replace(beta=0.001)
    assert patient.alpha * patient.beta < patient.g * patient.lam
    run = simulate(patient, State(), times=[100, 3000])
    assert run.w[0] > 0.1
    assert run.w[1] < 1e-6


def test_the_zigzag_turns_negative_on_day_91():
    assert 0.7 * steps_until_negative(PAPER, 0.7) == pytest.approx(91)


def test_faster_clearance_is_harder_for_euler():
    assert steps_until_negative(PAPER, 0.5) is None
    assert steps_until_negative(PAPER.replace(mu=2 * PAPER.mu), 0.5) == 2


def test_only_quicker_ctls_change_the_load():
    slow, quick = PAPER.replace(c=0.015), PAPER.replace(c=0.06)
    assert (regime(slow), regime(quick)) == ("E3", "E2")
    assert rest(slow).v == pytest.approx(rest(PAPER).v)
    assert rest(quick).v < rest(PAPER).v
    change = np.subtract(reproduction_numbers(quick), reproduction_numbers(slow))
    assert np.sign(change).tolist() == [0, 1, 0, -1, 1]


def test_a_real_eigenvalue_touches_zero_between_e4_and_e2():
    border = PAPER.N / reproduction_numbers(PAPER).R1
    for N, name in [(border + 1, "E4"), (border - 1, "E2")]:
        patient = PAPER.replace(N=N)
        leading = eigenvalues(patient, rest(patient))[0]
        assert regime(patient) == name
        assert leading.imag == 0
        assert -1e-3 < leading.real < 0


def test_the_first_lectures_demonstration_gives_the_readings_in_its_notes():
    assert rest(PAPER.replace(N=4000)).w == pytest.approx(338, abs=0.5)
    assert regime(PAPER.replace(beta=0.0008)) == "E4"
    infectious = PAPER.replace(beta=0.001)
    assert regime(infectious) == "E1"
    assert simulate(infectious, State(), t_final=300).final.v == pytest.approx(732, abs=0.5)


@pytest.mark.parametrize(("step", "day"), [(0.75, 36), (0.9, 1.8)])
def test_eulers_presets_fail_on_the_days_in_the_lecture_notes(step, day):
    assert step * steps_until_negative(PAPER, step) == pytest.approx(day)


@pytest.mark.parametrize(
    ("N", "below", "above"),
    [(960, "Ef", "E1"), (1141, "E1", "E2"), (1248, "E2", "E2"), (1662, "E2", "E4")],
)
def test_three_of_four_thresholds_in_the_burst_size_change_the_regime(N, below, above):
    assert regime(PAPER.replace(N=N - 1)) == below
    assert regime(PAPER.replace(N=N + 1)) == above
