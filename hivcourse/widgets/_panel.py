"""A plain ipywidgets panel that solves the control problem in Python."""

import math
from html import escape
from typing import Any

import ipywidgets

from hivcourse.widgets import _pictures
from hivcourse.widgets._page_form import WithPageForm, image
from hivlib.control import Objective, OptimalRun, optimal_treatment, score
from hivlib.model import Parameters, State

# name: (label, default, least, greatest, step); with no step, the scale is logarithmic.
# The browser moves a value to a whole number of steps from the least, so each default is one.
_SLIDERS = {
    "k": ("penalty on virus k", 1, 0, 2, 0.05),
    "immunity": ("reward for z + w", 0, 0, 2, 0.05),
    "A1": ("cost A₁ of u₁", 250, 2.5, 25_000, None),
    "A2": ("cost A₂ of u₂", 2500, 25, 250_000, None),
    "t_final": ("horizon (days)", 100, 10, 365, 5),
    "N": ("N (virions/cell)", 2000, 500, 5000, 50),
}
_READY = "Set the sliders, then press Solve."
_ALT = "The best treatment found: both efficacies in time, and the virus with and without them."


def _slider(label: str, value: float, low: float, high: float, step: float | None) -> Any:
    look = {"description": label, "style": {"description_width": "10em"}}
    look |= {"layout": {"width": "27em"}, "readout_format": ".2f" if step and step < 1 else ".0f"}
    if step:
        return ipywidgets.FloatSlider(value, min=low, max=high, step=step, **look)
    ends = {"min": math.log10(low), "max": math.log10(high)}
    return ipywidgets.FloatLogSlider(value, **ends, step=0.05, **look | {"readout_format": ".1f"})


class SolverPanel(WithPageForm, ipywidgets.VBox):
    """Choose an objective with sliders, and press Solve for the best treatment found.

    J is the integral of x + immunity (z + w) - k v - costs. The panel needs a running notebook:
    a static page shows its picture and how to run it.

    Attributes
    ----------
    sliders : by name, "k", "immunity", "A1", "A2", "t_final" and "N"
    result : what `hivlib.optimal_treatment` returned, or None until the present values are solved

    Examples
    --------
    >>> panel = SolverPanel()
    >>> panel.sliders["t_final"].value = 20
    >>> panel.solve()
    >>> panel.result.converged
    True
    """

    def __init__(self) -> None:
        self.sliders = {name: _slider(*spec) for name, spec in _SLIDERS.items()}
        self.result: OptimalRun | None = None
        self._solve_button = ipywidgets.Button(description="Solve", button_style="primary")
        self._reset_button = ipywidgets.Button(description="Reset")
        self._progress = ipywidgets.FloatProgress(max=1, description="progress")
        self._status, self._picture = ipywidgets.HTML(), ipywidgets.HTML()
        self._solve_button.on_click(lambda _: self.solve())
        self._reset_button.on_click(lambda _: self.reset())
        for slider in self.sliders.values():
            slider.observe(self._forget, "value")
        rows = [*self.sliders.values()], [self._solve_button, self._reset_button, self._progress]
        boxes = [ipywidgets.Box(row, layout={"flex_flow": "row wrap"}) for row in rows]
        super().__init__([*boxes, self._status, self._picture])
        self._forget()

    @property
    def parameters(self) -> Parameters:
        """The paper's rates, with the slider's N."""
        return Parameters(N=self.sliders["N"].value)

    @property
    def objective(self) -> Objective:
        """The objective that the sliders describe."""
        k, reward, A1, A2 = (self.sliders[name].value for name in ("k", "immunity", "A1", "A2"))
        return Objective(x=1, v=0 - k, z=reward, w=reward, A1=A1, A2=A2)

    def solve(self) -> None:
        """Solve the present problem and show the result, as the button does."""
        self._forget()
        self._solve_button.disabled = True
        try:
            best = optimal_treatment(**self._problem(), progress=self._report)
        except (RuntimeError, ValueError) as error:  # a button has nowhere to raise it
            self._say(f"Not solved. {error}")
        else:
            self.result, self._picture.value = best, self._image(best)
            verdict = "Best found" if best.converged else "Not a confirmed optimum"
            self._say(
                f"{verdict}: J = {best.J:.1f}. No treatment: J = {score(**self._problem()):.1f}."
            )
        finally:
            self._solve_button.disabled = False

    def reset(self) -> None:
        """Return the sliders to their first values, and clear the result."""
        for name, slider in self.sliders.items():
            slider.value = _SLIDERS[name][1]
        self._forget()

    def _problem(self) -> dict[str, Any]:
        patient = {"params": self.parameters, "initial": State()}
        return {**patient, "t_final": self.sliders["t_final"].value, "objective": self.objective}

    def _image(self, best: OptimalRun) -> str:
        return image(_pictures.png(lambda f: _pictures.solution(f, self.parameters, best)), _ALT)

    def _say(self, text: str) -> None:
        self._status.value = f'<p role="status">{escape(text)}</p>'

    def _report(self, fraction: float, message: str) -> None:
        self._progress.value = fraction
        self._say(f"Solving: {message}")

    def _forget(self, change: Any = None) -> None:
        """Clear a result that no longer belongs to the sliders. Its picture stays, faded."""
        if self.result is not None:
            self._picture.value = f'<div style="opacity:0.3">{self._picture.value}</div>'
        self.result, self._progress.value = None, 0
        self._say(_READY)

    def _page_form(self) -> str:
        best = self.result or optimal_treatment(**self._problem(), progress=False)
        return (
            f'<div class="hiv-panel">\n{self._image(best)}\n<p>This is a picture of the panel\'s '
            "result. The panel solves in Python: to use its sliders, run this cell in Jupyter "
            "(<code>make lab</code> opens the book there).</p>\n</div>"
        )

    def __repr__(self) -> str:
        return "<SolverPanel>"
