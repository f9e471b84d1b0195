"""The wheel works away from the checkout, and each command installs only what it needs."""

import os
import re
import subprocess
import sys
import tomllib

import pytest
from packaging.version import Version

from tools import extras, set_up
from tools.pages import ROOT

# What Colab ships, from pip-freeze.txt in googlecolab/backend-info. A floor above one of these
# would make the set-up cell replace a package under the running kernel.
COLAB = {
    "anywidget": "0.9.21",
    "ipywidgets": "7.7.1",
    "matplotlib": "3.10.0",
    "numpy": "2.1.3",
    "openpyxl": "3.1.5",
    "pillow": "11.3.0",
    "scipy": "1.16.3",
    "sympy": "1.14.0",
    "traitlets": "5.7.1",
}
AFTER_THE_EXAMPLE = """
import hivcourse
from hivcourse.exercises import check
from hivcourse.widgets import InfectionExplorer

assert check("critical-efficacy", 0.52)
shown, _ = InfectionExplorer()._repr_mimebundle_()
assert 'data-kind="infection"' in shown["text/html"]
print(hivcourse.__file__)
"""


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_an_installed_wheel_runs_the_readmes_example_and_shows_an_explorer(tmp_path):
    target = tmp_path / "installed"
    offline = ["--no-deps", "--no-index", "--no-compile"]
    python("-m", "pip", "install", *offline, "--target", target, set_up.write_wheel(tmp_path))
    example = re.search("```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    environment = {**os.environ, "PYTHONPATH": str(target), "MPLBACKEND": "Agg"}
    lines = python("-c", example + AFTER_THE_EXAMPLE, cwd=tmp_path, env=environment).splitlines()
    assert f"# {lines[0]}" in example
    assert lines[-1].startswith(str(target))


def test_no_floor_is_above_what_colab_ships():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    floors = dict(line.split(">=") for line in project["dependencies"])
    assert set(floors) - set(COLAB) == {"casadi"}  # which Colab lacks
    assert not [name for name in COLAB if Version(floors[name]) > Version(COLAB[name])]


def test_a_set_is_installed_only_if_a_pin_of_it_is_missing(tmp_path, monkeypatch):
    commands = []

    def run(command):
        commands.append(command)
        return subprocess.CompletedProcess(command, 1)

    (tmp_path / "here.txt").write_text(f"# A comment\npytest=={pytest.__version__}\n")
    (tmp_path / "older.txt").write_text("pytest==1.0\n")
    monkeypatch.setattr(extras, "SETS", tmp_path)
    monkeypatch.setattr(subprocess, "run", run)
    extras.install("here")
    assert not commands
    with pytest.raises(SystemExit, match="pip could not install"):
        extras.install("older")
    assert "pytest==1.0" in commands[0]
    with pytest.raises(SystemExit, match="Choose from here, older"):
        extras.install("other")
