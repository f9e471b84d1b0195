"""hivlib works when installed away from the checkout."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

PROGRAM = """
import hivlib
from hivlib import Objective, Parameters, State, optimal_treatment, plots, simulate
from hivcourse.exercises import check
from hivcourse.widgets import InfectionExplorer

print(hivlib.__file__)
assert abs(simulate(Parameters(), State(), t_final=500).v[-1] - 120.00866) < 0.01
best = optimal_treatment(Parameters(), State(), t_final=100, objective=Objective(x=1, v=-1))
assert abs(best.J + 4557.1535) < 0.05
plots.controls(best).figure.savefig("controls.png")
assert check("critical-efficacy", 0.52)
assert InfectionExplorer().parameters == Parameters()
"""


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_simulates_optimises_and_plots(source, tmp_path):
    if source == "wheel":
        python("-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, cwd=ROOT)
        (package,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        package = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this copy of the project is not a git checkout")
    target = tmp_path / "installed"
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    python("-m", "pip", "install", *offline, "--target", target, package)
    environment = {**os.environ, "PYTHONPATH": str(target), "MPLBACKEND": "Agg"}
    assert python("-c", PROGRAM, cwd=tmp_path, env=environment).startswith(str(target))
    assert (tmp_path / "controls.png").read_bytes().startswith(b"\x89PNG")
