"""The solver reaches, and confirms, what another solver found on a wide set of problems."""

import pytest

from tests.library.control.catalogue import GENERAL, RECORDED, TREATMENTS, best

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::FutureWarning")
CASES = GENERAL | TREATMENTS


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_recorded_J_is_reached(name):
    result = best(CASES[name])
    assert result.converged
    assert result.J > RECORDED[name] - 2e-6 * abs(RECORDED[name])
    assert result.J == pytest.approx(RECORDED[name], rel=1e-3)
