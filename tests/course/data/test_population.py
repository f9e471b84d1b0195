"""fit_population on simulated trials, whose truth is known."""

import re

import numpy as np
import pytest
from scipy import optimize, stats

from hivcourse.data import ViralLoad, fit_population
from hivcourse.data._laplace import Trial
from hivcourse.data._linearised import LinearisedTrial
from tests.course.data.trials import (
    SIGMA,
    SPREAD,
    TYPICAL,
    simulate_trial,
    sparse_trial,
    turning_trial,
)

pytestmark = pytest.mark.filterwarnings("error")

TRIAL, TRUTHS = simulate_trial(0, patients=40, limit=200)
TRIAL["three points"] = ViralLoad(np.array([0, 7, 56]), np.array([9e4, 5e3, 200]), [0, 0, 1])
SMALL = simulate_trial(1, patients=12)[0]


def logs(fit):
    return np.log([fit.A, fit.delta, fit.B, fit.gamma])


@pytest.fixture(scope="module")
def fit():
    return fit_population(TRIAL, progress=False)


@pytest.fixture(scope="module")
def small():
    return fit_population(SMALL, progress=False)


def test_the_truth_of_a_censored_trial_is_found(fit):
    assert fit.converged
    for name, true in TYPICAL.items():
        low, high = fit.intervals[name]
        assert low < true < high
        # No trial can know a mean better than if it saw every patient's own value.
        least = 2 * 1.96 * fit.spread[name] / np.sqrt(len(TRIAL))
        assert least < np.log(high / low) < 2.5 * least
    assert fit.spread == pytest.approx(SPREAD, rel=0.4)
    assert fit.sigma == pytest.approx(SIGMA, rel=0.1)


@pytest.mark.parametrize("name", ["P1", "three points"])
def test_a_patients_curve_is_the_likeliest_given_the_trial(fit, name):
    series, spread = TRIAL[name], np.array([*fit.spread.values()])
    correlations = np.eye(4)
    correlations[0, 2] = correlations[2, 0] = fit.correlation
    population = stats.multivariate_normal(logs(fit), np.outer(spread, spread) * correlations)

    def cost(point):
        A, delta, B, gamma = np.exp(point)
        curve = A * np.exp(-delta * series.t) + B * np.exp(-gamma * series.t)
        errors = np.log10(series.v / curve) / fit.sigma
        terms = np.where(series.censored, stats.norm.logcdf(errors), stats.norm.logpdf(errors))
        return -terms.sum() - population.logpdf(point)

    best = optimize.minimize(cost, logs(fit)).x
    np.testing.assert_allclose(logs(fit.patients[name]), best, atol=1e-4)


def test_patients_curves_are_nearer_their_truths_than_the_typical_curve_is(fit):
    own = np.array([logs(curve) for curve in fit.patients.values()])[: len(TRUTHS)]
    errors = [np.mean((guess - np.log(TRUTHS)) ** 2, axis=0) for guess in (own, logs(fit))]
    assert (errors[0] < errors[1]).all()


def test_units_do_not_matter_and_progress_only_rises(small):
    rescaled = {name: ViralLoad(24 * s.t, s.v / 1e3, s.censored) for name, s in SMALL.items()}
    fractions = []
    other = fit_population(rescaled, progress=lambda fraction, _: fractions.append(fraction))
    np.testing.assert_allclose(logs(other), logs(small) - np.log([1e3, 24] * 2), atol=1e-3)
    assert fractions == sorted(fractions) and (fractions[0], fractions[-1]) == (0, 1)


def test_loads_above_the_assays_range_are_not_taken_as_measured():
    top = 50_000
    capped = {n: ViralLoad(s.t, s.v.clip(max=top), s.censored, s.v > top) for n, s in SMALL.items()}
    curves = fit_population(capped, progress=False).patients
    hidden = [name for name, series in SMALL.items() if series.v[0] > 2 * top]
    assert hidden and all(curves[name](0) > 1.5 * top for name in hidden)


def test_a_patient_whose_phases_have_changed_places_gets_them_back():
    patients, truths = simulate_trial(0, patients=3, limit=0, sigma=0, missed=0)
    mean, spread = np.log([*TYPICAL.values()]), [*SPREAD.values()]
    trial = Trial(list(patients.values()), span=1, centre=0)
    trial.effects = (np.log(truths[:, [2, 3, 0, 1]]) - mean) / spread
    _, effects = trial.likeliest(np.array([*mean, *spread, 0, np.log(1e-3)]))
    np.testing.assert_allclose(np.exp(mean + spread * effects), truths, rtol=1e-3)


@pytest.mark.slow
def test_last_day_leaves_out_a_rebound(small):
    first = SMALL["P1"]
    late = ViralLoad(np.r_[first.t, 200], np.r_[first.v, 1e5], np.r_[first.censored, False])
    with pytest.warns(UserWarning, match="rebounds in 1 patient.*'P1'.*last_day"):
        fit_population(SMALL | {"P1": late}, progress=False)
    assert fit_population(SMALL | {"P1": late}, last_day=84, progress=False) == small


@pytest.mark.parametrize(
    ("design", "earliest", "latest"),
    [
        ({"seed": 3}, 56, 56),
        pytest.param({"seed": 1, "jitter": 1.4}, 54, 58, marks=pytest.mark.slow),
        pytest.param({"seed": 2, "day": 28, "patients": 20}, 28, 28, marks=pytest.mark.slow),
    ],
)
def test_a_gentle_rise_in_all_patients_is_found_and_its_cure_named(design, earliest, latest):
    trial = turning_trial(**design)
    with pytest.warns(UserWarning, match="bend together") as caught:
        assert fit_population(trial, progress=False).gamma < TYPICAL["gamma"] / 2
    last_day = float(re.search(r"last_day=([\d.]+)", str(caught[0].message))[1])
    assert earliest <= last_day <= latest
    low, high = fit_population(trial, last_day=last_day, progress=False).intervals["gamma"]
    assert low < TYPICAL["gamma"] < high


@pytest.mark.slow
def test_no_last_day_is_named_if_the_loads_turn_before_a_slow_phase_shows():
    with pytest.warns(UserWarning, match="bend together.*No earlier last_day"):
        fit_population(turning_trial(0, day=7), progress=False)


def test_a_fall_that_starts_late_is_found():
    delayed = {
        name: ViralLoad(np.r_[0, s.t + 4], np.r_[s.v[0], s.v], np.r_[False, s.censored])
        for name, s in SMALL.items()
    }
    with pytest.warns(UserWarning, match="^The loads start to fall late"):
        fit_population(delayed, progress=False)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(2, 6))
def test_a_sound_trial_gets_no_warning(seed):
    assert not fit_population(simulate_trial(seed, patients=14)[0], progress=False).warnings


def test_a_spread_that_collapses_in_a_sparse_trial_is_named():
    with pytest.warns(
        UserWarning, match=r"spread of delta came out as 0, but too few patients \(3\)"
    ):
        fit_population(sparse_trial(0), progress=False)


def test_patients_seen_only_on_day_0_count_for_nothing_in_the_interval_of_a_rate():
    patients = list(simulate_trial(0, patients=20, limit=0, sigma=0, missed=0)[0].values())
    patients[5:] = [ViralLoad(s.t[:1], s.v[:1], s.censored[:1]) for s in patients[5:]]
    point = np.array([*np.log([*TYPICAL.values()]), *SPREAD.values(), 0, np.log(1e-2)])
    counts = LinearisedTrial(Trial(patients, span=1, centre=0), point).effective_patients()
    assert counts == pytest.approx([20, 5, 5, 5], rel=0.1)


def test_a_trial_of_one_week_shows_no_second_phase():
    with pytest.warns(UserWarning, match="do not show two phases"):
        assert fit_population(SMALL, last_day=7, progress=False).intervals["gamma"] == (0, np.inf)


@pytest.mark.slow
def test_a_trial_of_two_weeks_does_not_fix_the_slow_rate():
    with pytest.warns(UserWarning, match="too widely in gamma.*do not fix gamma"):
        fit_population(simulate_trial(1, patients=30)[0], last_day=14, progress=False)


@pytest.mark.parametrize(
    ("series", "options", "message"),
    [
        (SMALL["P1"], {}, "dict of ViralLoad"),
        ({"P1": SMALL["P1"]}, {}, "3 patients or more.*patient="),
        (SMALL | {"Q": ViralLoad([0, 1], [5, 0], [0, 0])}, {}, "patient 'Q'.*not positive"),
        (dict.fromkeys(range(2000), SMALL["P1"]), {}, "limit is 10,000"),
        (dict.fromkeys("ABC", ViralLoad([0, 1], [5, 5], [1, 1])), {}, "not censored"),
        (SMALL, {"confidence": 95}, "use 0.95"),
        (SMALL, {"last_day": -1}, "last_day"),
    ],
)
def test_bad_input_is_named(series, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fit_population(series, **options)
