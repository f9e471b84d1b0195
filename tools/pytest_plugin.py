"""Settings for every test and doctest, and the comparison of figures that nbval lacks."""

import sys
from collections.abc import Iterator
from typing import Any

import pytest
from nbval.plugin import IPyNbCell

from tools import figures

FIGURES_WATCHED = pytest.StashKey[bool]()


def pytest_configure(config: pytest.Config) -> None:
    # nbval looks for its sanitiser in the working folder, which need not be this one.
    config.option.nbval_sanitize_with = str(config.rootpath / config.option.nbval_sanitize_with)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: Any) -> Iterator[None]:
    """Fail a notebook's cell if its figures differ from the stored ones."""
    if not isinstance(item, IPyNbCell):
        return (yield)
    notebook: Any = item.parent
    if FIGURES_WATCHED not in notebook.stash:
        notebook.kernel.kc.execute(figures.LOAD, silent=True)
        notebook.stash[FIGURES_WATCHED] = True
    yield
    stored, new = figures.rows_in(item.cell.outputs), figures.rows_in(item.test_outputs)
    if new and not stored:
        item.raise_cell_error("The stored figure has no summary", "Store it with `make refresh`.")
    if differences := figures.differences(stored, new, figures.noise_in(item.cell)):
        item.raise_cell_error("Figures differ", "\n".join(differences))


@pytest.fixture(autouse=True)
def _no_figure_outlives_its_test() -> Iterator[None]:
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
