"""After a student edits `hivlib.derivatives`, an explorer is right or says that it cannot be."""

import inspect
import subprocess
import sys

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from hivcourse.widgets import EulerExplorer, InfectionExplorer, ThresholdExplorer, _edits
from hivcourse.widgets._linker import modules
from hivlib import Parameters, State, derivatives
from tests.browser.explorers import alone, computed
from tools.explorers import KINDS

# What each edit replaces in the source, and with what.
EDITS = {
    "crowding": ("k.a * y - k.p", "k.a * y - 0.05 * y * y - k.p"),
    "a source of CTLs": ("- k.h * z", "- k.h * z + 0.01 * y"),
    "a toxic drug": ("k.lam - k.d * x", "k.lam - (k.d + 0.01 * u1) * x"),
    "saturation": ("k.beta * x * v", "k.beta * x * v / (1 + v)"),
    "a kink": ("k.h * z", "k.h * max(z, 1)"),
}


def edited_source(name):
    source = inspect.getsource(derivatives)
    assert source.count(EDITS[name][0]) == 1
    return f"from typing import Any\n{source.replace(*EDITS[name])}"


@pytest.fixture
def edit(monkeypatch):
    """Edit the model as a notebook's autoreload would."""

    def edit(name):
        exec(edited_source(name), names := {})
        monkeypatch.setattr(derivatives, "__code__", names["derivatives"].__code__)

    return edit


@pytest.fixture
def display(open_page, tmp_path):
    def display(explorer):
        (tmp_path / "page.html").write_text(alone(explorer), encoding="utf-8")
        return open_page(tmp_path / "page.html")

    return display


@pytest.mark.parametrize("name", ["crowding", "a source of CTLs", "a toxic drug"])
def test_the_infection_follows_an_edit_and_gives_no_threshold_of_the_papers(edit, display, name):
    edit(name)
    page = display(InfectionExplorer(z0=0, u1=0.2, t_final=50))
    final = computed(page, {}, "result.run.states.map((row) => row.at(-1))")
    expected = solve_ivp(
        lambda t, s: derivatives(Parameters(), s, (0.2, 0)),
        (0, 50),
        State(z=0),
        rtol=1e-9,
        atol=1e-12,
    )
    assert np.array(final) == pytest.approx(expected.y[:, -1], rel=1e-3)
    words = page.inner_text(".hiv-live")
    assert "has been edited" in words and "regime is" not in words and "1.67" not in words


@pytest.mark.parametrize(
    ("name", "explorer", "reason"),
    [
        ("crowding", ThresholdExplorer, "the paper's formulas"),
        ("saturation", InfectionExplorer, "polynomials"),
        ("a kink", EulerExplorer, "polynomials"),
    ],
)
def test_an_explorer_that_cannot_follow_an_edit_says_so(edit, display, name, explorer, reason):
    edit(name)
    page = display(explorer())
    assert reason in page.inner_text(".hiv-explorer") and not page.locator("input").count()
    in_notebook = """async (source) => {
      const el = document.createElement('div');
      (await import(`data:text/javascript,${encodeURIComponent(source)}`)).default.render({ el });
      return el.textContent;
    }"""
    assert reason in page.evaluate(in_notebook, explorer()._esm)


def test_the_explorers_still_import_after_an_edit():
    program = f"""{edited_source("crowding")}
import hivlib
hivlib.derivatives.__code__ = derivatives.__code__
from hivcourse.widgets import OrbitExplorer
print(OrbitExplorer()._esm)"""
    assert "has been edited" in subprocess.check_output([sys.executable, "-c", program], text=True)


def test_each_explorer_declares_what_its_script_takes_from_the_model():
    assert not _edits.is_edited()
    for kind, explorer in KINDS.items():
        used = modules([kind], explorer._module)
        if "formulas" in used and explorer is not InfectionExplorer:  # which leaves them unsaid
            assert explorer._needs == "closed forms", kind
        if "equations" in used:
            assert explorer._needs != "nothing", kind
