"""The library in a pool of threads: the same answers, and the user's warning filters untouched."""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from hivcourse.data import fit_decay
from hivcourse.exercises import check
from hivlib import Parameters, State, simulate

DAYS = np.array([0, 1, 2, 4, 7, 10, 14, 21, 28, 42, 56, 70.0])


def simulating(seed):
    run = simulate(Parameters(), State(), t_final=50, treatment=lambda t: (seed / 10, t / 100))
    return run.final


def fitting(seed):
    noise = 10 ** np.random.default_rng(seed).normal(0, 0.05, DAYS.size)
    loads = noise * (1e5 * np.exp(-0.6 * DAYS) + 3e3 * np.exp(-0.04 * DAYS))
    return str(fit_decay(DAYS, loads, phases=2))


def checking(seed):
    return bool(check("critical-efficacy", 0.5 + seed / 100))


@pytest.fixture
def restless_threads():
    """Switch threads so often that two of them will meet in any stretch that is not safe."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


@pytest.mark.parametrize("work", [simulating, fitting, checking])
def test_threads_disturb_neither_one_another_nor_the_warning_filters(work, restless_threads):
    alone = [work(seed) for seed in range(8)]
    filters = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(8))) == alone
    assert warnings.filters == filters
