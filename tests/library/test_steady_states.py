import numpy as np
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from hivlib import (
    Parameters,
    derivatives,
    eigenvalues,
    equilibria,
    regime,
    reproduction_numbers,
    symbolic,
)
from hivlib.steady_states import equilibrium_formulas

RATES = st.builds(
    Parameters, **dict.fromkeys(vars(Parameters()), st.floats(-1, 1).map(lambda e: 10**e))
)


def test_the_papers_thresholds_and_e4():
    want = (2.083333, 1.504630, 1.602564, 1.203704, 1.331361)
    assert reproduction_numbers(Parameters()) == pytest.approx(want, abs=1e-6)
    want = (7.692308, 0.866667, 120, 66.272189, 48.888889)
    assert equilibria(Parameters())["E4"] == pytest.approx(want, abs=1e-6)


@pytest.mark.parametrize("name", ["Ef", "E1", "E2", "E3", "E4"])
def test_each_formula_solves_the_equations_identically(name):
    point = equilibrium_formulas(symbolic.params)[name]
    assert [sympy.cancel(rate) for rate in derivatives(symbolic.params, point)] == [0] * 5


@settings(derandomize=True, deadline=None, max_examples=300)
@given(RATES)
def test_exactly_one_equilibrium_resists_invasion(params):
    R = reproduction_numbers(params)
    assume(all(abs(r - 1) > 1e-6 for r in R))
    found = equilibria(params)
    assert all(min(point) >= 0 for point in found.values())
    stable = [name for name, s in found.items() if eigenvalues(params, s).real.max() < 0]
    # E4 alone can be unstable while nothing is left to invade it.
    assert stable == [regime(params)] or (stable == [] and regime(params) == "E4")


@pytest.mark.parametrize(
    ("params", "names"),
    [
        (Parameters(N=960), ["Ef"]),  # R0 = 1
        (Parameters().treated(0.52), ["Ef"]),
        (Parameters().treated(1, 1), ["Ef"]),
        (Parameters(lam=0), ["Ef"]),
        (Parameters(g=0.000108), ["Ef", "E1", "E2", "E3"]),  # R1 = 1
        (Parameters(lam=1, g=0.25, alpha=1, beta=0.25, N=20), ["Ef", "E1"]),  # lam g = alpha beta
        (Parameters(a=1, N=8, beta=0.5, h=1, mu=2, c=2), ["Ef", "E1"]),  # lam mu c = a N beta h
    ],
)
def test_thresholds_of_one_and_zero_denominators(params, names):
    found = equilibria(params)
    assert list(found) == names
    for point in found.values():
        assert np.allclose(derivatives(params, point), 0)


@pytest.mark.parametrize("name", ["d", "a", "mu", "c", "h", "g", "alpha", "p", "q"])
def test_a_rate_that_must_be_positive_is_named(name):
    with pytest.raises(ValueError, match=f"^{name} = 0"):
        equilibria(Parameters(**{name: 0}))
