"""Edits that a student might make to `derivatives`, and a way to make one for a single test."""

import inspect
import math

import numpy as np

from hivlib import derivatives, model

SOURCE = inspect.getsource(derivatives)
INCIDENCE, CTLS = "k.beta * x * v\n", "k.c * x * y * z - k.h * z"
EDITS = {
    "crowding": ("- k.p * y * z", "- k.p * y * z - 0.05 * y * y"),
    "saturation": (INCIDENCE, "k.beta * x * v / (1 + 0.01 * v)\n"),
    "cell to cell": (INCIDENCE, "k.beta * x * (v + 40 * y)\n"),
    "a root": (INCIDENCE, "k.beta * x * v**0.8 * math.e ** (-0.01 * z)\n"),
    "logistic growth": ("k.lam - k.d * x", "k.lam + 0.2 * x * (1 - (x + y) / 12) - k.d * x"),
    "CTLs from a thymus": (CTLS, f"0.1 + {CTLS}"),
    "CTLs from infected cells": (CTLS, "k.c * y - k.h * z / (1 + w)"),
    "a drug that makes antibodies": ("k.g * x * v * w", "50 * u2 + k.g * x * v * w"),
}


def edit(monkeypatch, old, new):
    """Change the function in place, as a notebook's reloading does."""
    assert SOURCE.count(old) == 1
    namespace = dict(vars(model))
    exec(SOURCE.replace(old, new), namespace)
    monkeypatch.setattr(derivatives, "__code__", namespace["derivatives"].__code__)
    monkeypatch.setattr(model, "np", np, raising=False)
    monkeypatch.setattr(model, "math", math, raising=False)
