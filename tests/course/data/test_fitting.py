"""fit_decay against closed forms, a likelihood written here, and series with known rates."""

import numpy as np
import pytest
from scipy import optimize, stats

from hivcourse.data import fit_decay

pytestmark = pytest.mark.filterwarnings("error")

T = np.array([0, 1, 2, 3, 5, 7, 10, 14, 21, 28, 42, 56, 70, 84, 112, 140.0])
TRUTH = (1e5, 0.49, 2e3, 0.039)
NOISE = 10 ** np.random.default_rng(3).normal(0, 0.1, len(T))


def curve(t, A, delta, B, gamma):
    return A * np.exp(-delta * t) + B * np.exp(-gamma * t)


def estimates(fit):
    return np.array([fit.A, fit.delta, fit.B, fit.gamma])


V = curve(T, *TRUTH) * NOISE


@pytest.mark.parametrize(
    "truth", [TRUTH, (3e3, 2, 1e3, 0.01), (1e7, 0.3, 50, 0.02), (9, 0.2, 5, 0.1)]
)
def test_exact_data_give_back_their_parameters(truth):
    fit = fit_decay(T, curve(T, *truth))
    np.testing.assert_allclose(estimates(fit), truth, rtol=1e-6)
    np.testing.assert_allclose(fit.half_lives, np.log(2) / np.array(truth[1::2]), rtol=1e-6)
    np.testing.assert_allclose(fit([0, 9]), curve(np.array([0, 9]), *truth), rtol=1e-6)


@pytest.mark.parametrize(("hours", "copies"), [(86400, 1e-15), (1 / 365, 1e12)])
def test_units_and_order_do_not_matter(hours, copies):
    fit, other = fit_decay(T, V), fit_decay((hours * T)[::-1], (copies * V)[::-1])
    scales = np.array([copies, 1 / hours] * 2)
    np.testing.assert_allclose(estimates(other), scales * estimates(fit), rtol=1e-5)
    ends = [np.array(list(one.intervals.values())).T for one in (fit, other)]
    np.testing.assert_allclose(ends[1], scales * ends[0], rtol=5e-3)


@pytest.mark.parametrize("confidence", [0.95, 0.68])
def test_one_phase_is_linear_regression_with_students_intervals(confidence):
    t = T[2:8]  # A belongs to day 0 even if nothing was measured then
    v = 1e5 * np.exp(-0.49 * t) * NOISE[2:8]
    fit, line = fit_decay(t, v, phases=1, confidence=confidence), stats.linregress(t, np.log(v))
    reach = stats.t.ppf((1 + confidence) / 2, len(t) - 2) * np.array([-1, 1])
    np.testing.assert_allclose(estimates(fit), [np.exp(line.intercept), -line.slope, 0, 0], 1e-6)
    rates = -line.slope + reach * line.stderr
    np.testing.assert_allclose(fit.intervals["delta"], rates, rtol=2e-3)
    np.testing.assert_allclose(fit.half_life_intervals, [np.log(2) / rates[::-1]], rtol=2e-3)
    sizes = np.exp(line.intercept + reach * line.intercept_stderr)
    np.testing.assert_allclose(fit.intervals["A"], sizes, rtol=2e-3)


def test_two_phases_are_least_squares_on_log10_and_an_interval_ends_where_the_f_test_says():
    def squares(residuals, start):
        found = optimize.least_squares(lambda p: residuals(np.exp(p)), np.log(start), ftol=1e-13)
        return np.exp(found.x), 2 * found.cost

    fit = fit_decay(T, V)
    best, least = squares(lambda p: np.log10(curve(T, *p) / V), TRUTH)
    np.testing.assert_allclose(estimates(fit), best, rtol=1e-5)
    assert fit.sigma == pytest.approx(np.sqrt(least / len(T)), rel=1e-5)
    for i, ends in enumerate(fit.intervals.values()):
        for end in ends:
            _, held = squares(
                lambda p, i=i, end=end: np.log10(curve(T, *np.insert(p, i, end)) / V),
                np.delete(best, i),
            )
            assert 12 * (held / least - 1) == pytest.approx(stats.f.ppf(0.95, 1, 12), rel=0.03)


def test_a_censored_point_counts_as_the_probability_of_falling_below_its_limit():
    censored, v = V < 200, V.clip(min=200)

    def cost(logs):
        normal = stats.norm(np.log10(curve(T, *np.exp(logs[:4]))), np.exp(logs[4]))
        return -np.where(censored, normal.logcdf(np.log10(v)), normal.logpdf(np.log10(v))).sum()

    fit = fit_decay(T, v, censored=censored)
    best = optimize.minimize(cost, np.log([*TRUTH, 0.1])).x
    np.testing.assert_allclose([*estimates(fit), fit.sigma], np.exp(best), rtol=1e-4)
    assert abs(fit.gamma - 0.039) < abs(fit_decay(T, v, confidence=None).gamma - 0.039) / 3


def test_one_phase_of_data_leaves_a_second_undetermined():
    with pytest.warns(UserWarning, match="do not show a second phase") as caught:
        fit = fit_decay(T[:8], 1e5 * np.exp(-0.49 * T[:8]))
    assert estimates(fit) == pytest.approx([1e5, 0.49, 0, 0], rel=1e-6)
    assert fit.intervals["delta"][1] == np.inf
    assert fit.intervals["gamma"][0] == fit.intervals["B"][0] == 0
    assert fit.warnings[0] in str(caught[0].message)


def test_a_phase_seen_at_one_time_only_has_no_fastest_rate():
    late = (T == 0) | (T > 20)
    with pytest.warns(UserWarning, match="do not fix delta"):
        assert fit_decay(T[late], V[late]).intervals["delta"][1] == np.inf


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((T[:4], V[:4]), "Too few"),
        (([0, 7], [1e5, 1e3], 1), "Too few"),
        (([0, 0, 0, 7, 7, 7], V[:6]), "Too few"),
        ((T, V.clip(min=2e4), 2, V < 2e4), "Too few"),
        ((T, np.full(len(T), 500)), "do not show a second phase"),
        ((T, V[::-1], 1), "do not fix delta"),
        ((T, [*V[:-1], 1e5]), "rebounds"),
        ((T, V * NOISE**9), "misses the points"),
        ((T, V, 1), "Two phases fit far better"),
        ((T, np.log10(V)), "If these are logarithms"),
        ((T - 3, V), "negative"),
    ],
)
def test_data_that_cannot_support_the_fit_give_a_warning(arguments, message):
    with pytest.warns(UserWarning, match=message):
        fit = fit_decay(*arguments)
    assert np.isfinite(estimates(fit)).all()
    assert fit.delta >= fit.gamma >= 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"v": V[1:]}, "v has 15 entries but t has 16"),
        ({"v": [*V[:-1], 0]}, r"v\[15\] = 0 is not positive"),
        ({"v": [*V[:-1], np.nan]}, r"v\[15\] = nan"),
        ({"v": [*V[:-1], "<50"]}, r"v\[15\] = '<50' is not a real number"),
        ({"t": 0 * T}, "two different times"),
        ({"t": T + 45000}, "Count t from the start"),
        ({"t": np.arange(10_001)}, "limit is 1 to 10,000"),
        ({"censored": T >= 0}, "not censored"),
        ({"censored": [14, 15]}, "censored has 2 entries"),
        ({"censored": T}, "True or False"),
        ({"phases": 3}, "Use 1 or 2"),
        ({"phases": T > 99}, "Use 1 or 2"),
        ({"confidence": 95}, "use 0.95"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises((TypeError, ValueError), match=message):
        fit_decay(**{"t": T, "v": V, **changes})


def test_a_rising_load_is_noticed_even_without_intervals():
    t = np.array([0, 2, 4, 7, 10, 14, 21, 28, 42, 56])
    with pytest.warns(UserWarning, match="no decay"):
        assert fit_decay(t, 100 * np.exp(0.03 * t), 1, confidence=None).delta < 1e-6


def test_a_load_above_the_range_counts_as_the_probability_of_exceeding_it():
    t, above = T[:8], V[:8] > 5e4
    v = V[:8].clip(max=5e4)

    def cost(logs):
        normal = stats.norm(np.log10(curve(t, *np.exp(logs[:2]), 0, 0)), np.exp(logs[2]))
        return -np.where(above, normal.logsf(np.log10(v)), normal.logpdf(np.log10(v))).sum()

    fit = fit_decay(t, v, 1, above=above, confidence=None)
    best = optimize.minimize(cost, np.log([1e5, 0.4, 0.2])).x
    np.testing.assert_allclose([fit.A, fit.delta, fit.sigma], np.exp(best), rtol=1e-4)


def test_a_sparse_series_is_sent_to_the_population_fit_and_not_to_one_phase():
    sparse = np.isin(T, [0, 2, 10, 28, 56])
    with pytest.warns(UserWarning, match="average rate.*fit_population") as caught:
        fit_decay(T[sparse], (V * NOISE**2)[sparse], confidence=None)
    assert "phases=1" not in str(caught[0].message)


def test_a_slow_phase_that_may_be_level_is_no_cause_for_a_warning():
    fit = fit_decay(T[:10], curve(T[:10], 1e5, 0.49, 2e3, 0.002) * NOISE[:10])
    assert fit.intervals["gamma"][0] == 0
    assert fit.warnings == ()
