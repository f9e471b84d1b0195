"""Chapter 9's cell for a reader's own file, run on one."""

from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest

from tests.course.data.trials import TYPICAL, simulate_trial

CHAPTER = Path(__file__).parents[3] / "book" / "09-data.ipynb"
HELPERS = ("def describe", "def draw_patients", "def rates_alone", "def draw_shrinkage")


@pytest.mark.slow
def test_the_cell_analyses_a_file_in_the_form_of_actg_315(tmp_path, monkeypatch, capsys):
    trial, _ = simulate_trial(1, patients=11)
    rows = [
        f"${name}^$,{day},{np.log10(load):.4f}"  # a name is text, even if it looks like mathematics
        for name, series in trial.items()
        for day, load in zip(series.t, series.v)
    ]
    header = '"","Patid","Day","log10.RNA."'  # R's write.csv numbers the rows
    numbered = [f'"{number}",{row}' for number, row in enumerate(rows, start=1)]
    (tmp_path / "trial.csv").write_text("\n".join([header, *numbered]))
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    drawn = []
    monkeypatch.setattr(plt, "show", lambda: drawn.append(plt.gcf()))

    cells = [cell.source for cell in nbformat.read(CHAPTER, 4).cells if cell.cell_type == "code"]
    helpers = [cell.split("\n\n\n")[0] for cell in cells if cell.startswith(HELPERS)]
    (own,) = (cell for cell in cells if cell.startswith('file = ""'))
    names = {}
    with plt.rc_context():
        exec("\n".join([cells[0], *helpers, own.replace('""', '"trial.csv"', 1)]), names)
        patients, shrinkage = drawn
        patients.draw_without_rendering()
    plt.close("all")

    low, high = names["my_fit"].intervals["delta"]
    assert low < TYPICAL["delta"] < high
    assert f"from {low:.2f} to {high:.2f}" in capsys.readouterr().out
    labels = [text.get_text() for ax in patients.axes for text in ax.texts]
    assert labels == [f"${name}^$" for name in trial]
    assert len(shrinkage.axes[0].lines) > len(trial) / 2
