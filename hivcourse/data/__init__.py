"""Measurements of viral load: reading them from a file, and fitting their decay."""

from hivcourse.data._fitting import DecayFit, fit_decay
from hivcourse.data._frames import to_frame
from hivcourse.data._population import PopulationFit, fit_population
from hivcourse.data._reading import read_viral_load
from hivcourse.data._series import ViralLoad

__all__ = [
    "DecayFit",
    "PopulationFit",
    "ViralLoad",
    "fit_decay",
    "fit_population",
    "read_viral_load",
    "to_frame",
]
