"""Time `optimal_treatment` beside the usual CasADi script, with the error of each.

Usage: python -m tests.benchmarks.optimal_control

Times are CPU seconds. "First" is the first call in a new process, with every import that it
needs but NumPy's; "again" is the median of the later calls. Neither solver keeps a result or a
built problem from one call to the next. The first call from a neighbour includes solving for it.
"""

import json
import os
import subprocess
import sys
import time
import warnings
from functools import cache
from statistics import median

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np

# J = ∫ x - v - costs over 100 days: Radau collocation from ten starts on over 600 intervals,
# with the control integrated again at a tolerance of 1e-12.
BEST_KNOWN = -4557.1535


def plain_script(t_final, expand, intervals=200):
    """One start of Radau collocation on an even mesh, written in the usual way.

    It is given two advantages, without which IPOPT is far slower or fails: it works in the
    logarithms of the populations, and starts from a simulation under half a dose of one drug.
    """
    import casadi as ca

    s, u = ca.SX.sym("s", 5), ca.SX.sym("u", 2)
    x, y, v, z, w = ca.vertsplit(ca.exp(s))
    infection = (1 - u[0]) * 0.00025 * x * v
    rates = ca.vertcat(
        1 - 0.1 * x - infection,
        infection - 0.2 * y - 0.001 * y * z,
        (1 - u[1]) * 400 * y - 2.4 * v - 0.01 * v * w,
        0.03 * x * y * z - 0.2 * z,
        0.00013 * x * v * w - 0.12 * w,
    )
    rates, start = rates / ca.exp(s), np.log([5, 1, 1, 2, 1])
    model = ca.Function("f", [s, u], [rates, x - v - 125 * u[0] ** 2 - 1250 * u[1] ** 2])
    radau = ca.collocation_points(3, "radau")
    slopes, _, weights = ca.collocation_coeff(radau)
    opti, step = ca.Opti(), t_final / intervals
    days = step * np.add.outer(np.arange(intervals), radau).ravel()
    simulator = ca.integrator("guess", "cvodes", {"x": s, "p": u, "ode": rates}, 0, days)
    guess = simulator(x0=start, p=[0.5, 0])["xf"]
    state, J, doses = start, 0, []
    for k in range(intervals):
        stages, dose = opti.variable(5, 3), opti.variable(2)
        opti.set_initial(stages, guess[:, 3 * k : 3 * k + 3])
        opti.set_initial(dose, [0.5, 0])
        opti.subject_to(opti.bounded(0, dose, 1))
        change, reward = model(stages, dose)
        points = ca.horzcat(state, stages)
        opti.subject_to(ca.vec(points @ slopes - step * change) == 0)
        state, J = stages[:, -1], J + step * reward @ weights
        doses.append(dose)
    opti.minimize(-J)
    opti.solver("ipopt", {"print_time": False, "expand": expand}, {"print_level": 0, "sb": "yes"})
    return np.clip(opti.solve().value(ca.horzcat(*doses)), 0, 1)


def ours(t_final, method="auto", guess=None, **rates):
    from hivlib import Objective, Parameters, State, optimal_treatment

    options = {"objective": Objective(x=1, v=-1), "method": method, "progress": False}
    return optimal_treatment(Parameters(**rates), State(), t_final=t_final, guess=guess, **options)


@cache
def neighbour(t_final):
    """Return the answer for a patient whose N and lambda are 5 % lower."""
    return ours(t_final, N=1900, lam=0.95)


WHOLE, NEIGHBOURLY, SCRIPT = "the whole search", "  from a neighbour's answer", "Opti script"
SOLVERS = {
    WHOLE: ours,
    NEIGHBOURLY: lambda days: ours(days, guess=neighbour(days)),
    '  method="sweep"': lambda days: ours(days, "sweep"),
    SCRIPT: lambda days: plain_script(days, expand=False),
    "  with expand=True": lambda days: plain_script(days, expand=True),
}


def peak_megabytes():
    try:
        import resource
    except ImportError:  # Windows
        return float("nan")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)


def measure(name, days, repeats):
    """Solve several times in this process, and score the control that comes back."""
    seconds = []
    for _ in range(repeats + 1):
        before = time.process_time()
        result = SOLVERS[name](days)
        seconds.append(time.process_time() - before)
    memory = peak_megabytes()
    from hivlib import Objective, Parameters, Schedule, State, score

    if isinstance(result, np.ndarray):
        result = Schedule(np.linspace(0, days, result.shape[1], endpoint=False), *result)
    J = score(Parameters(), State(), t_final=days, treatment=result, objective=Objective(x=1, v=-1))
    return seconds[0], median(seconds[1:]), memory, J


def in_new_process(*arguments):
    command = [sys.executable, __file__, json.dumps(arguments)]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def timed(case):
    from tests.library.control.catalogue import best

    before = time.process_time()
    with warnings.catch_warnings(action="ignore"):
        result = best(case)
    return result, time.process_time() - before


def solve_the_hard_cases():
    from tests.library.control.hard_cases import HARD

    print("\nHard problems; each should meet its target within 60 s\n")
    print(f"{'':32}{'time (s)':>10}{'confirmed':>11}{'J':>15}{'best known':>15}{'target':>8}")
    for name, case in HARD.items():
        result, seconds = timed(case.problem)
        verdict = "met" if case.is_met_by(result) else "MISSED"
        figures = f"{seconds:10.1f}{result.converged!s:>11}{result.J:15.7g}{case.J:15.7g}"
        print(f"{name:32}{figures}{verdict:>8}", flush=True)


def solve_the_draws(script_seconds):
    from tests.library.control.catalogue import RECORDED, draws

    print("\n40 patients drawn from Table 1; listed if unconfirmed, slow or below the record\n")
    print(f"{'':10}{'time (s)':>10}{'/ script':>10}{'confirmed':>11}{'J':>11}{'recorded':>11}")
    rows = []
    for name, case in draws(40).items():
        run, seconds = timed(case)
        ratio, record = seconds / script_seconds, RECORDED[name]
        rows.append((run.converged, ratio <= 10, run.J > record - 1e-5 * abs(record), ratio))
        if not all(rows[-1]):
            figures = f"{seconds:10.1f}{ratio:10.1f}{run.converged!s:>11}"
            print(f"{name:10}{figures}{run.J:11.1f}{record:11.1f}", flush=True)
    confirmed, quick, as_good, ratios = np.transpose(rows)
    print(f"\nconfirmed {confirmed.sum():.0f}, as good as the record {as_good.sum():.0f}")
    print(f"within 10 times the script {quick.sum():.0f}")
    print(f"time / script: median {np.median(ratios):.1f}, most {ratios.max():.1f}")


def main():
    print("Optimal treatment for J = integral of x - v - costs, 100 days\n")
    print(f"{'':32}{'first (s)':>10}{'again (s)':>11}{'J':>13}{'error in J':>12}")
    # Taking turns spreads any disturbance of the machine over all the solvers.
    laps = [[in_new_process(name, 100, 2) for name in SOLVERS] for _ in range(3)]
    seconds = {}
    for name, (first, again, _, J) in zip(SOLVERS, np.median(laps, axis=0)):
        print(f"{name:32}{first:10.2f}{again:11.2f}{J:13.4f}{abs(J / BEST_KNOWN - 1):12.1e}")
        seconds[name] = again
    print(f"\nthe whole search / one start of the script: {seconds[WHOLE] / seconds[SCRIPT]:.2f}")
    print(f"from a neighbour / the whole search: {seconds[NEIGHBOURLY] / seconds[WHOLE]:.2f}")
    print("\noptimal_treatment as the horizon grows\n")
    print(f"{'days':>6}{'again (s)':>11}{'peak memory (MB)':>18}{'J':>13}")
    for days in (100, 1000):
        _, again, memory, J = in_new_process(WHOLE, days, 1)
        print(f"{days:6}{again:11.2f}{memory:18.0f}{J:13.4f}")
    solve_the_hard_cases()
    solve_the_draws(seconds[SCRIPT])


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(measure(*json.loads(sys.argv[1]))))
    else:
        main()
