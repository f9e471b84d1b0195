"""The phase plane explorer agrees with the full model, and shows what Chapter 10 says it does."""

import numpy as np
import pytest
from scipy.special import kl_div

from hivcourse.widgets import OrbitExplorer
from hivlib import Parameters, simulate
from tests.node import call

CORNERS = [
    {"X0": X0, "Y0": Y0, "R0": R0, "delta": delta}
    for X0, Y0 in [(0.01, 0.01), (1.25, 2), (0.01, 2), (1.25, 0.01)]
    for R0 in (0.5, 1, 1.01, 5)
    for delta in (0.05, 2)
]


def results(*changes):
    cases = [[OrbitExplorer._defaults() | change] for change in changes]
    return call("orbit", "orbit.explorer.compute", cases)


def height(values, X, Y):
    X1 = min(1, 1 / values["R0"])
    return kl_div(X1, X) / values["delta"] + kl_div(1 - X1, Y)  # which is Volterra's function


@pytest.mark.parametrize(("name", "epsilon"), [("plane", 1e-7), ("lagged", 1 / 12)])
def test_an_orbit_is_that_of_the_default_patient_without_immunity(name, epsilon):
    k = Parameters()
    k = k.replace(mu=k.a / epsilon, N=k.N * k.a / (epsilon * k.mu))
    orbit = results({"epsilon": 1 / 12})[0][name]
    y0 = 0.01 * k.lam / k.a
    start = [k.lam / k.d, y0, k.a * k.N * y0 / k.mu, 0, 0]
    run = simulate(k, start, times=np.array(orbit["t"]) / k.a)
    assert orbit["X"] == pytest.approx(run.x * k.d / k.lam, rel=1e-4)
    assert orbit["Y"] == pytest.approx(run.y * k.a / k.lam, rel=1e-4)


def test_the_lyapunov_function_never_rises_in_the_plane():
    for values, result in zip(CORNERS, results(*CORNERS)):
        plane = result["plane"]
        assert plane["t"][-1] == 30
        assert plane["L"] == pytest.approx(height(values, plane["X"], plane["Y"]), abs=1e-9)
        assert np.diff(plane["L"]).max() < 1e-9


@pytest.mark.parametrize("R0", [0.8, 1, 3])
def test_the_marked_level_set_is_that_of_the_marked_point(R0):
    values = {"R0": R0, "delta": 0.3, "Y0": 1.2, "tau": 2.5}
    (result,) = results(values)
    level = np.interp(2.5, result["plane"]["t"], result["plane"]["L"])
    fence = result["fence"]
    assert height(values, fence["X"], fence["Y"]) == pytest.approx(level, rel=1e-3)
    for name in "XY":
        assert min(fence[name]) < result["now"][name] < max(fence[name])


def test_directly_above_the_equilibrium_the_lyapunov_function_starts_flat():
    above, aside = (result["plane"] for result in results(*[{"X0": X, "Y0": 1} for X in (0.48, 1)]))
    assert abs(np.gradient(above["L"], above["t"])[0]) < 1e-3
    assert np.gradient(aside["L"], aside["t"])[0] < -0.5


def test_slower_renewal_narrows_the_level_sets_and_adds_turns():
    usual, slow = results({}, OrbitExplorer._preset("spiral"))
    assert np.ptp(slow["contours"][0]["X"]) < np.ptp(usual["contours"][0]["X"]) / 2

    def crossings(result):
        offsets = np.array(result["plane"]["X"]) - 0.48
        return np.count_nonzero(np.diff(np.sign(offsets[abs(offsets) > 0.005])))

    assert crossings(slow) > crossings(usual)


def test_with_a_slow_virus_the_function_rises_on_its_way_down():
    values = OrbitExplorer._preset("lag")
    (result,) = results(values)
    L = np.array(result["lagged"]["L"])
    assert (L / np.minimum.accumulate(L)).max() == pytest.approx(1.16, abs=0.005)  # by LSODA
    assert L[-1] < L[0] / 100
    (sentence,) = call("orbit", "orbit.explorer.describe", [[result, values]])
    assert "by up to 16 %" in sentence
