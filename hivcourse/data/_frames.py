"""Measurements and fits as pandas DataFrames. Nothing else in hivlib needs pandas."""

from collections.abc import Mapping
from typing import Any

from hivcourse.data._fitting import NAMES, DecayFit
from hivcourse.data._population import PopulationFit
from hivcourse.data._series import ViralLoad


def to_frame(results: Mapping[str, ViralLoad] | Mapping[str, DecayFit] | PopulationFit) -> Any:
    """Return a trial's measurements, or its patients' fits, as a pandas DataFrame.

    Parameters
    ----------
    results : what `read_viral_load` returns, for a row a measurement, with the columns patient,
        day, load, censored and above; or a `PopulationFit` or a dict of `DecayFit`, for a row a
        patient, with the columns patient, A, delta, B, gamma and sigma
    """
    try:
        import pandas
    except ImportError:
        raise ImportError("to_frame needs pandas. Install it with: pip install pandas") from None
    named: Any = results.patients if isinstance(results, PopulationFit) else results
    kinds = {type(one) for one in named.values()} if isinstance(named, Mapping) else None
    if kinds == {ViralLoad}:
        rows = [(name, *row) for name, one in named.items() for row in zip(*vars(one).values())]
        return pandas.DataFrame(rows, columns=["patient", "day", "load", "censored", "above"])
    if kinds == {DecayFit}:
        fields = [*NAMES, "sigma"]
        rows = [(name, *(getattr(fit, field) for field in fields)) for name, fit in named.items()]
        return pandas.DataFrame(rows, columns=["patient", *fields])
    raise TypeError(
        "results must be a PopulationFit, or a dict by patient of ViralLoad or of DecayFit, "
        "such as {'P1': fit}."
    )
