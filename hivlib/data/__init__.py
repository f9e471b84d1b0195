"""Measurements of viral load: reading them from a file, and fitting their decay."""

from hivlib.data._fitting import DecayFit, fit_decay
from hivlib.data._reading import ViralLoad, read_viral_load

__all__ = ["DecayFit", "ViralLoad", "fit_decay", "read_viral_load"]
