"""Ctrl-C stops a solve, wherever it lands."""

import signal
from contextlib import suppress

import casadi as ca
import pytest

from hivlib._numerics import collocation
from tests.library.control.catalogue import GENERAL, best, patient

CASES = pytest.mark.parametrize("case", [patient(30), GENERAL["rayleigh"]])


@pytest.fixture(autouse=True)
def keyboard():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, before) is signal.default_int_handler


class Finger(ca.Callback):
    """Presses Ctrl-C from inside an iteration of IPOPT."""

    def __init__(self):
        super().__init__()
        self.presses = 0
        self.construct("finger", {})

    def get_n_in(self):
        return ca.nlpsol_n_out()

    def get_sparsity_in(self, i):
        return ca.Sparsity(0, 0)

    def eval(self, arguments):
        self.presses += 1
        signal.raise_signal(signal.SIGINT)


@CASES
def test_an_interrupt_inside_ipopt_stops_the_solve(case, monkeypatch):
    finger, nlpsol = Finger(), ca.nlpsol

    def watched(name, plugin, programme, options):
        return nlpsol(name, plugin, programme, options | {"iteration_callback": finger})

    monkeypatch.setattr(ca, "nlpsol", watched)
    with pytest.raises(KeyboardInterrupt):
        best(case)
    assert finger.presses == 1


@CASES
def test_an_interrupt_that_a_library_swallows_stops_it_too(case, monkeypatch):
    settings, rounds = collocation._settings, []

    def swallowing(*arguments):
        rounds.append(arguments)
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return settings(*arguments)

    monkeypatch.setattr(collocation, "_settings", swallowing)
    with pytest.raises(KeyboardInterrupt):
        best(case)
    assert len(rounds) == 1
