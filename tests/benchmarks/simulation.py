"""`simulate` beside solve_ivp and libRoadRunner, and its growth with the horizon."""

import statistics
import time
import tracemalloc

import numpy as np
import roadrunner
from scipy.integrate import solve_ivp

from hivcourse.sbml import to_sbml
from hivlib import Parameters, Schedule, State, simulate
from tests import peers

DAYS = np.linspace(0, 500, 501)


def hand_typed(t, state):
    x, y, v, z, w = state
    return [
        1 - 0.1 * x - 0.00025 * x * v,
        0.00025 * x * v - 0.2 * y - 0.001 * y * z,
        400 * y - 2.4 * v - 0.01 * v * w,
        0.03 * x * y * z - 0.2 * z,
        0.00013 * x * v * w - 0.12 * w,
    ]


def milliseconds(job):
    start = time.perf_counter()
    job()
    return 1e3 * (time.perf_counter() - start)


def race():
    runner = roadrunner.RoadRunner(to_sbml(Parameters(), State()))
    runner.integrator.relative_tolerance = 1e-7
    runner.timeCourseSelections = [f"[{name}]" for name in State._fields]

    def compiled():
        runner.reset()
        return np.array(runner.simulate(0, 500, 501)).T

    def script(atol):
        options = {"method": "LSODA", "rtol": 1e-7, "atol": atol, "t_eval": DAYS}
        return lambda: solve_ivp(hand_typed, (0, 500), State(), **options).y

    jobs = {
        "hivlib.simulate": lambda: simulate(Parameters(), State(), t_final=500).states,
        "solve_ivp, default atol": script(1e-6),
        "solve_ivp, atol 1e-9": script(1e-9),
        "libRoadRunner": compiled,
    }
    print(f"The first call of simulate takes {milliseconds(jobs['hivlib.simulate']):.0f} ms.")
    truth = peers.plain(Parameters(), State(), DAYS, rtol=1e-13)
    # Taking turns spreads any disturbance of the machine over all the runners.
    laps = [[milliseconds(job) for job in jobs.values()] for _ in range(60)]
    medians = np.median(laps, axis=0)
    print(f"{'500 days, 501 points':28}{'ms':>8}{'ratio':>8}{'error':>10}")
    for (name, job), ms in zip(jobs.items(), medians):
        print(f"{name:28}{ms:8.2f}{ms / medians[1]:8.2f}{peers.error(job(), truth):10.1e}")


def growth():
    print(f"\n{'treatment':12}{'days':>8}{'ms':>9}{'peak kB':>9}")
    weekly = Schedule(np.arange(0, 5000, 7), u1=np.resize([0.6, 0], 715))
    treatments = {
        "none": (0, 0),
        "weekly": weekly,
        "function": lambda t: (0.3 + 0.3 * np.sin(t), 0),
    }
    for name, treatment in treatments.items():
        for days in (500, 5000):

            def job(days=days, treatment=treatment):
                simulate(Parameters(), State(), t_final=days, treatment=treatment)

            ms = statistics.median(milliseconds(job) for _ in range(3))
            tracemalloc.start()
            job()
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(f"{name:12}{days:8}{ms:9.1f}{peak / 1e3:9.0f}")


if __name__ == "__main__":
    race()
    growth()
