"""The starter notebook runs with another model in its one cell."""

import inspect
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import pytest

from tests.course.workbench import models

STARTER = Path(__file__).parents[3] / "book" / "appendix" / "starter.ipynb"

CELL = """
{source}
def reward(s, u):
    return {reward}
model = Model({name}, {params}, {initial}, {controls})
infected, new, t_final, watched, sliders = {infected}, {new}, {t_final}, "V", ["V"]
t_treat = {t_treat}
"""


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The list", "error::hivlib.control.ConvergenceWarning")
@pytest.mark.parametrize(
    ("name", "t_treat", "infected", "new", "t_final", "reward", "R0"),
    [
        ("conway", 3000, "L I V", "beta", 50, "-np.log10(s.V) - 10 * u[0] ** 2", 1.078),
        ("perelson", 1000, "L I V", "k1", 100, "s.T - 50 * u[0] ** 2", 1.550),
        ("influenza", 0, "E I V", "beta", 10, "0", 21.78),
        ("callaway", 20, "I V", "", 100, "s.T / 1e6 - u[0] ** 2", None),
        ("dahari", 100, "I V", "beta", 100, "-s.V / 1e7 - 5 * u[0] ** 2", 4.183),
    ],
)
def test_one_cell_holds_the_model(name, t_treat, infected, new, t_final, reward, R0, monkeypatch):
    model = getattr(models, name.upper())
    swapped = CELL.format(
        source=inspect.getsource(getattr(models, name)),
        name=name,
        params=dict(model.params),
        initial=dict(model.initial),
        controls=model.controls,
        infected=infected.split(),
        new=new.split(),
        t_final=t_final,
        t_treat=t_treat,
        reward=reward,
    )
    monkeypatch.setattr(plt, "show", lambda: plt.close("all"))
    names = {}
    with plt.rc_context():
        for cell in nbformat.read(STARTER, as_version=4).cells:
            if cell.cell_type == "code":
                exec(swapped if "model" in cell.metadata.get("tags", []) else cell.source, names)
    if new:
        assert names["R0"].value == pytest.approx(R0, rel=1e-3)
    assert list(names["run"].final) == list(model.initial)
    if model.controls:
        assert names["best"].converged and names["best"].J > names["J"]
