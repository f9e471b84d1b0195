"""The stored outputs are a real test: a wrong model, or a wrong figure, makes a chapter fail."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest

from tools import figures
from tools.refresh import refresh

ROOT = Path(__file__).parents[2]
CHAPTER = ROOT / "book/03-equilibria.ipynb"  # the quickest to run; one shows the mechanism

# A plugin for the inner pytest. It records each complaint, and can leave a chapter at its first.
RECORDER = """
import json, os, pathlib, pytest

cells = {}

def pytest_runtest_setup(item):
    if os.environ["UNTIL"] == "failure" and any(cells.get(item.path.name, [])):
        pytest.skip()

def pytest_runtest_logreport(report):
    if report.when == "call":
        cells.setdefault(pathlib.Path(report.fspath).name, []).append(report.longreprtext)

def pytest_sessionfinish():
    pathlib.Path(__file__).with_suffix(".json").write_text(json.dumps(cells))
"""

LINES_TEN_PER_CENT_OFF = """
def spoil_lines():
    from matplotlib.axes import Axes

    add_line = Axes.add_line

    def add_wrong_line(ax, line):
        line.set_ydata(1.1 * line.get_ydata(orig=False))
        return add_line(ax, line)

    Axes.add_line = add_wrong_line

spoil_lines()
"""


def nbval(notebooks, folder, until):
    """Run with `folder` first on the path; return each code cell's complaint, if it has one."""
    (folder / "recorder.py").write_text(RECORDER)
    options = ["--nbval", "-c", "pyproject.toml", "-p", "no:cacheprovider", "-p", "recorder"]
    settings = {"PYTHONPATH": str(folder), "IPYTHONDIR": str(folder / "ipython"), "UNTIL": until}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", *options, *notebooks],
        cwd=ROOT,
        env={**os.environ, **settings},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == pytest.ExitCode.TESTS_FAILED, done.stdout + done.stderr
    return json.loads((folder / "recorder.json").read_text())


def test_a_chapter_fails_when_beta_is_4_per_cent_larger(tmp_path):
    shutil.copytree(ROOT / "hivlib", tmp_path / "hivlib")
    model = tmp_path / "hivlib/model.py"
    source = model.read_text(encoding="utf-8")
    changed = source.replace("beta: float = 0.00025", "beta: float = 0.00026")
    assert changed != source
    model.write_text(changed, encoding="utf-8")
    *passed, complaint = nbval([CHAPTER], tmp_path, until="failure")[CHAPTER.name]
    assert passed  # so the failure comes from a result, and not from a broken import
    causes = ("Cell outputs differ", "Figures differ", "AssertionError")
    assert any(cause in complaint for cause in causes), complaint


def test_just_the_figures_of_lines_fail_when_lines_are_drawn_ten_per_cent_off(tmp_path):
    # test_figures.py shows this for every figure of the book, from its summary.
    startup = tmp_path / "ipython/profile_default/startup"
    startup.mkdir(parents=True)
    (startup / "spoil.py").write_text(LINES_TEN_PER_CENT_OFF)
    complaints = nbval([CHAPTER], tmp_path, until="end")[CHAPTER.name]
    cells = [c for c in nbformat.read(CHAPTER, as_version=4).cells if c.cell_type == "code"]
    has_lines = [any(r.startswith('["line') for r in figures.rows_in(c.outputs)) for c in cells]
    assert any(has_lines)
    assert ["Figures differ" in complaint for complaint in complaints] == has_lines


def test_a_widget_cell_fails_if_its_slider_changes_nothing(tmp_path):
    source = """import matplotlib.pyplot as plt
from ipywidgets import interact

@interact(height=(0.0, 1.0))
def show(height=0.3):
    plt.plot([0, END])
    plt.show()"""
    cells = [
        nbformat.v4.new_code_cell(source.replace("END", end), metadata={"tags": ["widget"]})
        for end in ("height", "1")
    ]
    path = tmp_path / "panel.ipynb"
    nbformat.write(nbformat.v4.new_notebook(cells=cells), path)
    refresh(path)
    alive, dead = nbval([path], tmp_path, until="end")[path.name]
    assert not alive and "A slider does nothing" in dead
