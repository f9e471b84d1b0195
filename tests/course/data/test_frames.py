"""DataFrames in and out."""

import subprocess
import sys

import numpy as np
import pytest

from hivcourse.data import DecayFit, read_viral_load, to_frame

pandas = pytest.importorskip("pandas")
pytestmark = pytest.mark.filterwarnings("error")

TRIAL = {
    "patient": ["007", "007", "B"],
    "day": [0.0, 1.5, 0.0],
    "load": [1e7, 61.234, 50.0],
    "censored": [False, False, True],
    "above": [True, False, False],
}


def test_a_frame_comes_back_as_it_went_in():
    frame = pandas.DataFrame(TRIAL)
    for given in (frame, frame.set_index(["patient", "day"]), frame.convert_dtypes()):
        series = read_viral_load(given, censored="censored", above="above")
        pandas.testing.assert_frame_equal(to_frame(series), pandas.DataFrame(TRIAL))


@pytest.mark.parametrize(
    "times",
    [
        pandas.to_datetime(["2021-02-01 00:00", "2021-02-02 12:00"]),
        pandas.to_datetime(["2021-02-01 00:00", "2021-02-02 12:00"], utc=True),
        pandas.to_timedelta([0, 36], unit="h"),
    ],
)
def test_dates_and_durations_become_days(times):
    series = read_viral_load(pandas.DataFrame({"day": times, "load": [900, "<50"]}))["load"]
    assert series.t.tolist() == [0, 1.5]
    assert series.censored.tolist() == [False, True]


def test_single_precision_does_not_hide_the_limit():
    frame = pandas.DataFrame({"day": [0, 7], "load": np.float32([4, 1.7])})
    series = read_viral_load(frame, log10=True, detection_limit=50)["load"]
    assert series.v.tolist() == [10_000, 50]


def test_a_missing_value_is_named():
    with pytest.warns(UserWarning, match="left out 1 row.*row 3"):
        read_viral_load(pandas.DataFrame({"day": [0, 7], "load": [900, np.nan]}))


def test_fits_become_a_row_each():
    frame = to_frame({"P1": DecayFit(9, 0.5, 2, 0.1, (1.4, 6.9), 0.2)})
    row = {"patient": "P1", "A": 9, "delta": 0.5, "B": 2, "gamma": 0.1, "sigma": 0.2}
    assert frame.to_dict("records") == [row]
    with pytest.raises(TypeError, match="dict by patient"):
        to_frame([1, 2])


def test_only_to_frame_needs_pandas():
    code = "import sys; sys.modules['pandas'] = None; import hivcourse.data as d; d.to_frame({})"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert "to_frame needs pandas" in run.stderr
