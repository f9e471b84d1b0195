"""The forward-backward sweep, one step at a time, on a problem whose answer is known."""

import numpy as np
import sympy
from matplotlib.figure import Figure
from scipy.integrate import cumulative_trapezoid

from hivcourse.widgets._controls import Menu, Slider
from hivcourse.widgets._explorer import Explorer
from hivcourse.widgets._javascript import Formulas
from hivlib import plots

_PASSES = 30
_STAGES = {
    "forwards": "1. State, forwards",
    "backwards": "2. Price, backwards",
    "propose": "3. Propose a control",
    "move": "4. Move towards it",
}


class SweepExplorer(Explorer):
    """The damped sweep for s' = u, s(0) = 1, with the running cost (s² + A u²)/2.

    Its traits are ``theta`` (the share of each correction that is taken), ``A``, ``t_final``,
    ``passes`` and ``stage``. Its presets are "timid", "edge", "average" and "undamped".

    Examples
    --------
    >>> SweepExplorer(preset="average", passes=5).theta
    0.5
    """

    _kind, _title = "sweep", "The sweep"
    _needs = "nothing"
    _question = "Can we find the best control by guessing, pricing the guess and correcting it?"
    _alt = "A guess at the control is drawn with the control that its prices call for."
    _groups = {"": "theta passes stage A t_final"}
    _presets = {
        "timid": ("Timid", {"theta": 0.05, "passes": 6}),
        "edge": ("On the edge", {"theta": 0.42, "passes": 6}),
        "average": ("Half way", {"theta": 0.5, "passes": 6}),
        "undamped": ("No damping", {"theta": 1, "passes": 6}),
    }
    theta = Slider(
        0.3,
        symbol="θ",
        label="damping",
        unit="(1 is none)",
        span=[0.01, 1],
        limits=[0.01, 1],
        step=0.01,
    )
    passes = Slider(
        1.0,
        symbol="",
        label="pass",
        unit="",
        span=[1, _PASSES],
        limits=[1, _PASSES],
        step=1,
        discrete=True,
    )
    A = Slider(1.0, symbol="A", label="cost of control", unit="", span=[0.1, 10], limits=[0.1, 10])
    t_final = Slider(3.0, symbol="", label="horizon", unit="", span=[1, 6], limits=[1, 6], step=0.1)
    stage = Menu("forwards", label="Step", options=_STAGES)

    @classmethod
    def _derive(cls) -> Formulas:
        s, u, price, A, t, t_final = sympy.symbols("s u price A t t_final")
        H = (s**2 + A * u**2) / 2 + price * u
        best = sympy.cosh((t_final - t) / sympy.sqrt(A)) / sympy.cosh(t_final / sympy.sqrt(A))
        return {
            "stateSlope": ([u], [H.diff(price)]),
            "priceSlope": ([s], [-H.diff(s)]),
            "proposal": ([price, A], sympy.solve(H.diff(u), u)),
            "optimum": ([t, A, t_final], [best.diff(t), best, -A * best.diff(t)]),
            # Below this, the longest wave in the error, cos(πt/2t_f), shrinks at each pass.
            "criticalTheta": ([A, t_final], [2 / (1 + 4 * t_final**2 / (sympy.pi**2 * A))]),
        }

    def _draw(self, figure: Figure) -> None:
        t, colour = np.linspace(0, self.t_final, 201), plots.COLOURS["u1"]
        u = proposal = np.zeros_like(t)
        for _ in range(int(self.passes)):
            u = u + self.theta * (proposal - u)
            area = cumulative_trapezoid(1 + cumulative_trapezoid(u, t, initial=0), t, initial=0)
            proposal = (area - area[-1]) / self.A
        figure.set_figheight(2.8)
        ax = figure.subplots()
        ax.plot(t, u, color="#777777", label=f"guess {self.passes:g}")
        ax.plot(t, proposal, "--", color=colour, label="proposal")
        ax.plot(t, u + self.theta * (proposal - u), color=colour, label="next guess")
        ax.set(xlabel="time", ylabel="control $u$")
        ax.legend()
