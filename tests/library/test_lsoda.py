import numpy as np
import pytest
from scipy.integrate import odeint

from hivlib._numerics import IntegrationError, lsoda, ode

pytestmark = pytest.mark.filterwarnings("error")
CLOCK, TOLERANCES = np.array([0, 1.0, 2.0]), {"rtol": 1e-9, "atol": 1e-9}


def test_a_step_past_a_critical_time_is_tried_again(monkeypatch):
    def unlucky(*arguments, **options):
        path, report = odeint(*arguments, **options)
        if options["rtol"] == TOLERANCES["rtol"]:
            return 0 * path, {"message": "Illegal input detected (internal error)."}
        return path, report

    monkeypatch.setattr(ode, "odeint", unlucky)
    path, _ = lsoda(lambda s, t: -s, [1], CLOCK, **TOLERANCES)
    assert path[:, 0] == pytest.approx(np.exp(-CLOCK))


def test_a_blow_up_is_a_failure():
    with pytest.raises(IntegrationError):
        lsoda(lambda s, t: s * s, [1], CLOCK, **TOLERANCES, mxstep=200)
