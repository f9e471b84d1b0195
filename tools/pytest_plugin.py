"""Settings for every test and doctest, and the checks of figures and sliders that nbval lacks."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from nbval.plugin import IPyNbCell

from tools import figures

FIGURES_WATCHED = pytest.StashKey[bool]()
SLOW_FOLDERS = ("tests/browser", "tests/commands", "tests/tools")
SLIDERS = str(Path(__file__).with_name("sliders.py"))
# Run in a kernel, this loads that file under a name that no notebook uses.
LOAD_SLIDERS = f"_sliders = __import__('runpy').run_path({SLIDERS!r})"


def pytest_configure(config: pytest.Config) -> None:
    # nbval looks for its sanitiser in the working folder, which need not be this one.
    config.option.nbval_sanitize_with = str(config.rootpath / config.option.nbval_sanitize_with)
    # Ubuntu's Chromium is a snap, which cannot read pages in the system's temporary folder.
    temporary = config.rootpath / "_build" / "tests"
    temporary.mkdir(parents=True, exist_ok=True)
    os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", str(temporary))


def pytest_itemcollected(item: pytest.Item) -> None:
    if item.nodeid.startswith(SLOW_FOLDERS):
        item.add_marker("slow")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: Any) -> Iterator[None]:
    """Fail a notebook's cell if its figures differ from the stored ones, or its slider is dead."""
    if not isinstance(item, IPyNbCell):
        return (yield)
    notebook: Any = item.parent
    if FIGURES_WATCHED not in notebook.stash:
        notebook.kernel.kc.execute(figures.LOAD, silent=True)
        notebook.stash[FIGURES_WATCHED] = True
    has_sliders = "widget" in item.cell.metadata.get("tags", [])
    if has_sliders:
        notebook.kernel.kc.execute(f"{LOAD_SLIDERS}; _sliders['watch']()", silent=True)
    yield
    stored, new = figures.rows_in(item.cell.outputs), figures.rows_in(item.test_outputs)
    if new and not stored:
        item.raise_cell_error("The stored figure has no summary", "Store it with `make refresh`.")
    if differences := figures.differences(stored, new, figures.noise_in(item.cell)):
        item.raise_cell_error("Figures differ", "\n".join(differences))
    if has_sliders:
        moved = figures.rows_in(outputs_of("_sliders['move']()", notebook.kernel.kc))
        if not moved or moved == new:
            item.raise_cell_error("A slider does nothing", "Moving it drew no other figure.")


def outputs_of(code: str, kernel: Any) -> list[dict[str, Any]]:
    """Run code in a notebook's kernel, and return what it displays."""
    messages: list[dict[str, Any]] = []
    kernel.execute_interactive(code, output_hook=messages.append, store_history=False)
    return [message["content"] for message in messages if message["msg_type"] == "display_data"]


@pytest.fixture(autouse=True)
def _no_figure_outlives_its_test() -> Iterator[None]:
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
