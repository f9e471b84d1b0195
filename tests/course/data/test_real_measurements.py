"""Published fits of real patients. The data are not ours to distribute.

Set HIVLIB_DATA to a folder with actg315.csv (the table actg315raw of the R package ushr) and
hivseries.csv (from the data sets of Kinder and Nelson's guide to Python for physical modelling).
The expected values are those of ushr's documentation and of Perelson et al. (1996).
"""

import os
import warnings
from pathlib import Path

import numpy as np
import pytest

from hivcourse.data import fit_decay, fit_population, read_viral_load

FOLDER = os.environ.get("HIVLIB_DATA", "")
pytestmark = [
    pytest.mark.skipif(not FOLDER, reason="set HIVLIB_DATA to a folder of real series"),
    pytest.mark.slow,
]


@pytest.fixture(scope="module")
def trial():
    path = Path(FOLDER, "actg315.csv")
    patients = read_viral_load(path, "day", "log10.RNA.", "patid", True, 100)
    return {int(float(name)): series for name, series in patients.items()}


@pytest.fixture(scope="module")
def as_ushr(trial):
    """Fit from the highest of the first three points to the first censored one, taken as 50."""
    fits = {}
    for name, series in trial.items():
        part = slice(series.v[:3].argmax(), series.censored.argmax() + 1)
        t, v = series.t[part], np.where(series.censored, 50, series.v)[part]
        if series.censored.any() and len(t) >= 6 and all(v <= np.minimum.accumulate(v) + 500):
            with warnings.catch_warnings(action="ignore"):
                fits[name] = fit_decay(t, v, confidence=None)
    return fits


def test_every_patient_gets_a_fit_inside_its_intervals_and_a_warning_if_deltas_is_open(trial):
    assert len(trial) == 46
    for series in trial.values():
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            fit = fit_decay(series.t, series.v, censored=series.censored)
        for name, (low, high) in fit.intervals.items():
            assert low <= getattr(fit, name) <= high
            assert fit.warnings or name != "delta" or 0 < low < high < np.inf


def test_ushrs_fits_of_two_patients_are_reproduced(as_ushr):
    first, other = as_ushr[1], as_ushr[13]
    assert pytest.approx([27545, 1174, 385392], rel=5e-4) == [first.A, first.B, other.A]
    assert [first.delta, other.delta] == pytest.approx([0.308, 0.512], abs=5e-4)
    assert first.gamma == pytest.approx(0.0356, abs=5e-5)


def test_ushrs_medians_are_reproduced(as_ushr):
    fits = [
        fit for name, fit in as_ushr.items() if name not in (4, 31)
    ]  # ushr gives these one phase
    assert len(fits) == 12
    assert np.median([fit.delta for fit in fits]) == pytest.approx(0.482, abs=5e-4)
    assert np.median([fit.gamma for fit in fits]) == pytest.approx(0.0391, abs=5e-5)


def test_the_first_week_of_one_patient_gives_the_published_loss_of_infected_cells():
    series = read_viral_load(Path(FOLDER, "hivseries.csv"), time=0, load=1)["hivseries"]
    assert len(series.t) == 16
    assert fit_decay(series.t, series.v, phases=1).delta == pytest.approx(0.49, abs=0.13)


def test_the_whole_trial_gives_a_curve_for_every_patient(trial):
    with pytest.warns(
        UserWarning, match="bend together.*last_day=56.*fall late.*rebounds in 3 patient"
    ):
        fit = fit_population(trial, last_day=90, progress=False)
    assert fit.converged and list(fit.patients) == list(trial)
    assert fit.delta == pytest.approx(0.49, abs=2 * 0.13)
