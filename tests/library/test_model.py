import dataclasses
import math
import pickle
import subprocess
import sys

import numpy as np
import pytest
import sympy

from hivlib import Parameters, State, derivatives, symbolic

AT_THE_START = (0.49875, -0.20075, 397.59, -0.1, -0.11935)  # worked out from the paper's (1)


def test_the_rates_of_change_at_the_papers_start():
    assert derivatives(Parameters(), State()) == pytest.approx(AT_THE_START)


def test_the_same_equations_serve_arrays_and_symbols():
    columns = np.transpose([State(), State()])
    assert np.array(derivatives(Parameters(), columns))[:, 1] == pytest.approx(AT_THE_START)
    point = {**symbolic.values(Parameters()), **dict(zip(symbolic.state, (5, 1, 1, 2, 1)))}
    exact = [sympy.Rational(str(rate)) for rate in AT_THE_START]
    assert list(symbolic.equations().subs(point)) == exact


def test_a_constant_treatment_is_a_change_of_beta_and_n():
    treated = derivatives(Parameters(), State(), (0.3, 0.6))
    assert derivatives(Parameters().treated(0.3, 0.6), State()) == pytest.approx(treated)


def test_parameters_are_frozen_values():
    params = Parameters(N=900)
    with pytest.raises(dataclasses.FrozenInstanceError):
        params.N = 1
    assert pickle.loads(pickle.dumps(params)) == params == Parameters().replace(N=900)


@pytest.mark.parametrize("make", [Parameters, Parameters().replace])
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"beta": -1}, "beta = -1 is negative"),
        ({"mu": math.inf}, "mu = inf is not finite"),
        ({"N": "900"}, "N = '900' is not a real number"),
        ({"N": [900]}, "not a real number"),
        ({"betta": 1}, "Did you mean 'beta'.*lam, d, beta"),
        ({"lambda_": 1}, "Did you mean 'lam'"),
        ({"n": 1}, "Did you mean 'N'"),
    ],
)
def test_a_bad_rate_is_named(make, values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make(**values)


def test_importing_hivlib_loads_nothing_heavy():
    heavy = {"matplotlib", "sympy", "casadi", "ipywidgets", "anywidget"}
    code = f"import sys, hivlib; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
