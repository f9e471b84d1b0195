"""The sweep explorer, against the closed forms of its problem."""

import numpy as np
import pytest

from tests.browser.explorers import computed, press, run_copied_python, values_of

GAPS = "result.history.map((pass) => pass.gap)"


def test_the_first_pass_and_the_limit_are_those_found_by_hand(show):
    result = computed(show("sweep"), {"theta": 0.5, "A": 4, "t_final": 3})
    t, first, last = np.array(result["t"]), result["history"][0], result["history"][-1]
    assert first["price"] == pytest.approx(3 - t)
    assert first["next"] == pytest.approx((t - 3) / 8)
    assert result["optimum"]["state"] == pytest.approx(np.cosh((3 - t) / 2) / np.cosh(1.5))
    for name in ("u", "state", "price"):
        assert last[name] == pytest.approx(result["optimum"][name], abs=1e-4)


def test_the_gap_grows_just_when_the_verdict_is_that_it_diverges(show):
    page = show("sweep")
    for A, t_final in [(1, 3), (0.2, 2), (2, 6), (1, 2)]:
        edge = 2 / (1 + 4 * t_final**2 / (np.pi**2 * A))
        for theta in (0.98 * edge, 1.02 * edge):
            *_, before, after = computed(page, {"theta": theta, "A": A, "t_final": t_final}, GAPS)
            assert after / before == pytest.approx(abs(1 - 2 * theta / edge), abs=2e-3)
            assert ("diverges" in page.inner_text(".hiv-outcome")) == (after > before)


def test_about_0_35_is_the_quickest_damping_and_a_short_horizon_needs_none(show):
    page, thetas = show("sweep"), np.arange(5, 55, 5) / 100
    gaps = [computed(page, {"theta": theta}, GAPS)[-1] for theta in thetas]
    assert thetas[np.argmin(gaps)] == 0.35
    for t_final, converges in [(1.5, True), (1.6, False)]:
        assert computed(page, {"theta": 1, "t_final": t_final}, "result.converges") == converges


def test_four_steps_make_a_pass_and_the_copied_code_takes_the_same_ones(show):
    page, seen = show("sweep"), []
    for _ in range(5):
        press(page, "Next step")
        seen.append((values_of(page)["passes"], values_of(page)["stage"]))
    assert seen == [
        (1, "backwards"),
        (1, "propose"),
        (1, "move"),
        (2, "forwards"),
        (2, "backwards"),
    ]
    shown = computed(page, {"A": 0.5}, "result.history.at(-1).next")
    assert run_copied_python(page)["u"] == pytest.approx(shown)
