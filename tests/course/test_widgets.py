"""The widgets as Python sees them. tests/browser has what they do in a browser."""

import json
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from bs4 import BeautifulSoup
from IPython.core.formatters import DisplayFormatter
from nbval.plugin import get_sanitize_patterns

from hivcourse.widgets import (
    EulerExplorer,
    InfectionExplorer,
    ObjectiveExplorer,
    SolverPanel,
    StabilityExplorer,
    ThresholdExplorer,
    TreatmentExplorer,
)
from hivcourse.widgets._page_form import Form, read_forms, rewrite_forms
from hivlib import Objective, Parameters, State, eigenvalues, equilibria, regime, simulate
from tools.explorers import KINDS

EXPLORERS = list(KINDS.values())


def page_form(widget):
    data, _ = DisplayFormatter().format(widget)  # as a notebook asks for it
    assert data["text/plain"] == f"<{type(widget).__name__}>"
    assert "application/vnd.jupyter.widget-view+json" in data
    return data["text/html"]


@pytest.mark.parametrize("kind", [InfectionExplorer, ThresholdExplorer, StabilityExplorer])
@pytest.mark.parametrize("name", ["Ef", "E1", "E2", "E3", "E4"])
def test_each_regime_preset_lies_in_its_regime(kind, name):
    explorer = kind(c=0.2)
    explorer.choose(name)
    assert regime(explorer.parameters) == name


def test_the_cycle_presets_lie_on_either_side_of_the_loss_of_stability():
    def rightmost(preset):
        params = StabilityExplorer(preset=preset).parameters
        return max(eigenvalues(params, equilibria(params)["E4"]).real)

    assert rightmost("spiral") < 0
    assert rightmost("cycle") == pytest.approx(0.02932, abs=1e-5)


def test_an_explorers_values_go_straight_into_simulate():
    explorer = InfectionExplorer(Parameters(N=900), (10, 0, 0.001, 2, 1), u1=0.25)
    explorer.beta = np.float32(0.5)
    assert explorer.parameters == Parameters(N=900, beta=0.5)
    assert explorer.initial == State(10, 0, 0.001, 2, 1)
    run = simulate(explorer.parameters, explorer.initial, t_final=1, treatment=explorer.treatment)
    assert (run.x[0], run.u1[0], run.u2[0]) == (10, 0.25, 0)


def test_reset_returns_to_the_values_an_explorer_was_made_with():
    explorer = InfectionExplorer(N=900, logarithmic=True)
    explorer.parameters, explorer.initial = Parameters(c=1), State(z=0)
    explorer.pin()
    assert (explorer.N, explorer.pinned["c"], explorer.pinned["z0"]) == (2000, 1, 0)
    explorer.reset()
    assert (explorer.parameters, explorer.initial) == (Parameters(N=900), State())
    assert (explorer.logarithmic, explorer.pinned) == (True, None)


@pytest.mark.parametrize(
    ("kind", "values", "message"),
    [
        (InfectionExplorer, {"N": -1}, "N = -1 is outside the explorer's range"),
        (InfectionExplorer, {"beta": float("nan")}, "beta = nan is not finite"),
        (InfectionExplorer, {"N": "900"}, "not a real number"),
        (InfectionExplorer, {"u1": 80}, "for 80 %, use 0.8"),
        (InfectionExplorer, {"t_final": 1e9}, "from 1 to 5000"),
        (InfectionExplorer, {"bta": 1}, "Did you mean 'beta'"),
        (InfectionExplorer, {"preset": "E5"}, "Ef, E1, E2, E3, E4"),
        (InfectionExplorer, {"params": {"N": 1}}, "must be a Parameters"),
        (InfectionExplorer, {"logarithmic": "yes"}, "True or False"),
        (InfectionExplorer, {"pinned": {"N": -1}}, "N = -1"),
        (EulerExplorer, {"population": "q"}, "x, y, v, z, w"),
        (ThresholdExplorer, {"initial": State()}, "no start to set"),
        (TreatmentExplorer, {"params": Parameters()}, "no rates to set"),
        (TreatmentExplorer, {"u1": [0.5, 0.5]}, "one for each day"),
        (TreatmentExplorer, {"u2": 2}, r"outside \[0, 1\]"),
        (ObjectiveExplorer, {"k": 0.55}, "multiple of 0.1"),
    ],
)
def test_a_bad_value_is_refused_with_its_cure(kind, values, message):
    with pytest.raises((TypeError, ValueError), match=message):
        kind(**values)


def test_a_refused_assignment_changes_nothing():
    explorer = InfectionExplorer()
    with pytest.raises(ValueError, match="alpha = 0"):
        explorer.parameters = Parameters(lam=2, alpha=0)
    with pytest.raises(ValueError, match="N = -1"):
        explorer.N = -1
    assert explorer.parameters == Parameters()


@pytest.mark.slow
def test_the_treatment_explorer_scores_a_treatment_beside_its_rivals():
    # The expected scores come from an independent collocation and a run of the printed algorithm.
    explorer = TreatmentExplorer()
    rivals = explorer._solutions
    assert pytest.approx(-18142.737, rel=1e-6) == explorer.J
    assert rivals["viral_load"]["best"]["J"] == pytest.approx(-4557.1535, rel=1e-5)
    assert rivals["paper"]["algorithm"] == pytest.approx(3584.4, abs=0.1)
    explorer.choose("early")
    assert explorer.treatment(37.5) == pytest.approx((0.45, 0))


@pytest.mark.slow
def test_the_objective_explorer_follows_both_optima():
    solutions = ObjectiveExplorer()._solutions
    for k, expected in ((0.5, (-683.3722, -3698.6)), (1, (-9686.12, -4527.3495))):
        i = solutions["penalties"].index(k)
        found = solutions["immunity"][i]["J"], solutions["treat"][i]["J"]
        assert found == pytest.approx(expected, rel=1e-5)
    assert solutions["treat"][0] is None  # with no penalty, only one optimum is found
    assert ObjectiveExplorer(k=1).treatment.u1.max() == pytest.approx(1)


@pytest.mark.slow
@pytest.mark.parametrize("kind", EXPLORERS)
def test_the_page_form_has_a_picture_and_under_120_kB_of_script(kind):
    style = plt.rcParams["font.size"], plt.get_fignums()
    root = BeautifulSoup(page_form(kind()), "html.parser").div
    assert root["class"] == ["hiv-explorer"]
    assert len(root.img["alt"]) > 40
    assert root.img["src"].startswith("data:image/png;base64,iVBOR")
    assert 10_000 < sum(len(script.string.encode()) for script in root("script")) < 120_000
    assert (plt.rcParams["font.size"], plt.get_fignums()) == style  # drawn on the side


@pytest.mark.parametrize(
    "make",
    [
        lambda: InfectionExplorer(v0=0, y0=0, logarithmic=True),
        lambda: EulerExplorer(step=2, population="w"),
        lambda: ThresholdExplorer(vary="u1", u2=1, population="z"),
        lambda: StabilityExplorer(preset="cycle", across="g"),
    ],
)
# Our oldest Matplotlib draws a deprecation from pyparsing, which is a UserWarning as well.
@pytest.mark.filterwarnings(
    "error::RuntimeWarning", "error::UserWarning", "ignore::DeprecationWarning"
)
def test_awkward_settings_reach_the_page_form(make):
    explorer = make()
    start = json.loads(BeautifulSoup(page_form(explorer), "html.parser").div["data-start"])
    assert start and all(getattr(explorer, name) == value for name, value in start.items())


def test_a_page_form_is_read_back_as_it_was_written():
    html = page_form(EulerExplorer(step=0.25, population="z"))
    (form,) = read_forms(f"<p>Before</p>{html}<div>After</div>")
    assert (form.kind, json.loads(form.start)) == ("euler", {"step": 0.25, "population": "z"})
    assert form.alt == EulerExplorer._alt
    assert rewrite_forms(f"{html}, {html}", Form.html) == f"{html}, {html}"


def test_the_sanitiser_masks_only_the_picture_the_arrays_and_the_script():
    def sanitised(text):
        for regex, replacement in get_sanitize_patterns(rules):
            text = re.sub(regex, replacement, text)
        return text

    rules = (Path(__file__).parents[1] / "nbval.cfg").read_text(encoding="utf-8")
    form = Form("euler", '{"step":0.25}', "iVBOR+/=", "A chart.", '{"J":1}', "if (a < b) {\n}")
    masked = form._replace(picture="PICTURE", solutions="ARRAYS", script="")
    assert sanitised(form.html()) == masked.html()
    printed = "R0 = 2.083\nJ = -4557.2 [1.0, 2.0] data:image/png;base64,AAAA"
    assert sanitised(printed) == printed


@pytest.mark.slow
def test_the_panel_solves_what_its_sliders_say_and_shows_progress():
    panel, progress = SolverPanel(), []
    panel._progress.observe(lambda change: progress.append(change.new), "value")
    panel.sliders["k"].value, panel.sliders["immunity"].value = 0.5, 1
    assert panel.objective == Objective.paper(v=-0.5)
    panel._solve_button.click()
    assert pytest.approx(-683.3722, rel=1e-5) == panel.result.J
    assert "J = -683.4" in panel._status.value and "-803.1" in panel._status.value
    assert len(progress) > 1 and progress == sorted(progress) and progress[-1] == 1

    panel.sliders["N"].value = 1500
    assert panel.result is None  # it belonged to the old values
    panel._reset_button.click()
    assert (panel.objective, panel.parameters) == (Objective(x=1, v=-1), Parameters())


def test_the_panel_reports_a_failure_and_stays_usable(monkeypatch):
    def fail(**problem):
        raise RuntimeError("J < 0 blew up")

    monkeypatch.setattr("hivcourse.widgets._panel.optimal_treatment", fail)
    panel = SolverPanel()
    panel._solve_button.click()
    assert "Not solved. J &lt; 0 blew up" in panel._status.value
    assert panel.result is None and not panel._solve_button.disabled


@pytest.mark.slow
def test_on_a_static_page_the_panel_is_a_picture_with_no_dead_slider():
    page = BeautifulSoup(page_form(SolverPanel()), "html.parser")
    assert page.img["alt"] and "make lab" in page.text
    assert not page(["input", "button", "script"])
