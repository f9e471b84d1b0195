"""The explorers as the site has them: the course's, and one that only the front page needs."""

import json
from pathlib import Path

from matplotlib.figure import Figure

from hivcourse.widgets import Explorer
from hivcourse.widgets._controls import Slider
from hivcourse.widgets._page_form import Form, read_forms
from hivlib import Parameters, equilibria, plots, simulate


class DrugExplorer(Explorer):
    """One slider: a drug is given to the paper's patient, whose infection had settled."""

    _kind, _title = "drug", "One drug"
    _question = "How strong must a drug be to clear the infection?"
    _alt = "A steady viral load dips when a weak drug is started, and then climbs back."
    _groups = {"": "u1"}
    _presets = {}
    _DAYS = 365
    u1 = Slider(
        0.4,
        symbol="",
        label="Strength of the drug",
        unit="share of new infections blocked",
        span=[0, 1],
        limits=[0, 1],
        step=0.01,
    )

    def _solve(self) -> dict[str, int]:
        return {"days": self._DAYS}

    def _draw(self, figure: Figure) -> None:
        settled = equilibria(Parameters())["E4"]
        run = simulate(Parameters(), settled, t_final=self._DAYS, treatment=self.treatment)
        figure.set_figheight(3)
        plots.population(run, "v", figure.subplots()).set_ylim(0.1, 1000)


KINDS = {explorer._kind: explorer for explorer in Explorer.__subclasses__()}


def stored_forms(notebook: Path) -> list[Form]:
    """Return the explorers among a notebook's outputs, in order."""
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", [])]
    html = "".join("".join(output.get("data", {}).get("text/html", "")) for output in outputs)
    return read_forms(html)
