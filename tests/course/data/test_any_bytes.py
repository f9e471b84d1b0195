"""Whatever a file holds, the reader gives sound series or a ValueError."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hivcourse.data import read_viral_load

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

HEADERS = ["patient", "cens", "MDV", "unit", "sample", "P2", ""]
PIECES = [
    *("0", "1", "7", "50", "1.7", "1,200", "-1", "e999", "e-999", "9" * 30, "٣", "²", " x 10^"),
    *("<", ">", "=", ".", ",", ";", '"', " ", "\t", "\n", "\0", "(", "-", "log", "copies/ml", "d"),
    *("BLQ", "NA", "yes", "2021-02-22", "01/02/03", "0001-01-01", " 24:00", "T08:00+23:59"),
]
numbers = st.integers(0, 999).map(str)
cells = numbers | numbers | st.lists(st.sampled_from(PIECES), max_size=3).map("".join)


@st.composite
def tables(draw):
    """Draw text that is near enough to a table to reach the reader's later steps."""
    rows = draw(st.lists(st.lists(cells, min_size=2, max_size=3), max_size=4))
    header = ["day", "load", draw(st.sampled_from(HEADERS))]
    separator = draw(st.sampled_from(",;\t "))
    text = "\n".join(separator.join(row) for row in [header, *rows][draw(st.integers(0, 1)) :])
    return text.encode(draw(st.sampled_from(["utf-8", "utf-16", "utf-32-be"])))


marks = st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe", b"day,load\n0,"])
arguments = st.fixed_dictionaries(
    {"time": st.sampled_from(["day", 0]), "load": st.sampled_from(["load", 1, [1, 2]])},
    optional={
        "log10": st.just(True),
        "detection_limit": st.just(50),
        "censored": st.just(2),
        "where": st.just({2: [0, 1, "yes"]}),
        "date_order": st.just("dmy"),
    },
)


@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(tables() | st.builds(bytes.__add__, marks, st.binary()), arguments)
def test_any_bytes_give_sound_series_or_a_value_error(tmp_path_factory, content, options):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    path.write_bytes(content)
    try:
        patients = read_viral_load(path, **options)
    except ValueError as error:
        assert str(error).startswith(("In any.csv: ", "A list for load"))
        return
    assert patients
    for series in patients.values():
        assert np.isfinite([series.t, series.v]).all()
        assert (np.diff(series.t) >= 0).all() and (series.v > 0).all()
        assert not (series.censored & series.above).any()
