"""Ctrl-C stops a solve, wherever it lands."""

import signal
import time
from contextlib import suppress
from functools import partial
from itertools import count

import casadi as ca
import pytest

from hivlib.control import solve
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
def test_an_interrupt_that_casadi_swallows_stops_it_too(case, monkeypatch):
    nlpsol, rounds = ca.nlpsol, []

    def swallowing(*arguments):
        rounds.append(arguments)
        with suppress(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
        return nlpsol(*arguments)

    monkeypatch.setattr(ca, "nlpsol", swallowing)
    with pytest.raises(KeyboardInterrupt):
        best(case)
    assert len(rounds) == 1


def test_progress_moves_within_one_run_of_ipopt_and_an_error_there_stops_it(monkeypatch):
    nlpsol, rounds, seen = ca.nlpsol, [], []

    def counting(*arguments):
        rounds.append(arguments)
        return nlpsol(*arguments)

    def progress(fraction, message):
        if rounds:
            seen.append(fraction)
        if len(seen) == 4:
            raise TimeoutError

    monkeypatch.setattr(ca, "nlpsol", counting)
    monkeypatch.setattr(time, "monotonic", partial(next, count(step=4.9)))  # all is slow
    with pytest.raises(TimeoutError):
        solve(GENERAL["rayleigh"], progress=progress)
    assert len(rounds) == 1 and seen == sorted(set(seen)) and len(seen) == 4
