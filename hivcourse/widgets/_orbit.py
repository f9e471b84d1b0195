"""The phase plane of Chapter 10, with the level sets of its Lyapunov function."""

from typing import Any

import numpy as np
import sympy
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp

from hivcourse.widgets._controls import Slider
from hivcourse.widgets._explorer import Explorer
from hivcourse.widgets._javascript import Formulas
from hivlib import plots, symbolic
from hivlib.model import Parameters

_PAPER = Parameters()
# hivlib gives no thresholds once the model has been edited, and this module must still import.
_R0 = _PAPER.N * _PAPER.beta / _PAPER.mu * _PAPER.lam / _PAPER.d
_WIDTH, _HEIGHT, _HORIZON = 1.25, 2, 30  # of the plane in X and Y, and of a run in tau


def _slider(default: float, symbol: str, label: str, ends: list[float], **more: Any) -> Slider:
    return Slider(
        default, symbol=symbol, label=label, unit="scaled", span=ends, limits=ends, **more
    )


class OrbitExplorer(Explorer):
    """Healthy and infected cells with no immune response: an orbit, and the level sets it crosses.

    Its traits are the scaled quantities of Chapter 10, and not the rates: the start ``X0`` and
    ``Y0``, the groups ``R0``, ``delta`` (the chapter's r_x) and ``epsilon``, and the time ``tau``
    that is marked. Its presets are "trace", "dose", "spiral", "cleared" and "lag". The still
    picture shows the orbit with no lag.

    Examples
    --------
    >>> OrbitExplorer(preset="spiral").delta
    0.1
    """

    _kind, _title = "orbit", "The phase plane"
    _question = "Does every start lead to the same infection?"
    _alt = "An orbit in the plane of healthy and infected cells cuts inwards through level sets."
    _groups = {"": "X0 Y0 tau R0 delta epsilon"}
    _presets = {
        "trace": ("Trace", {}),
        "dose": ("Large dose", {"Y0": 1.2}),
        "spiral": ("Slow renewal", {"delta": 0.1}),
        "cleared": ("Cleared", {"R0": 0.8, "Y0": 1.2}),
        "lag": ("Slow virus", {"X0": 0.48, "Y0": 1.5, "delta": 0.1, "epsilon": 2.0}),
    }
    X0 = _slider(1.0, "X(0)", "healthy cells", [0.01, _WIDTH], step=0.01)
    Y0 = _slider(0.01, "Y(0)", "infected cells", [0.01, _HEIGHT], step=0.01)
    tau = _slider(0.0, "τ", "time", [0, _HORIZON], step=0.1)
    R0 = _slider(_R0, "R₀", "reproduction", [0.5, 5])
    delta = _slider(_PAPER.d / _PAPER.a, "rₓ", "speed of renewal", [0.05, 2])
    epsilon = _slider(0.0, "ε", "lag of the virus", [0, 2], step=0.01)

    @classmethod
    def _derive(cls) -> Formulas:
        X, Y, V, R0, delta, epsilon = sympy.symbols("X Y V R0 delta epsilon", positive=True)
        k = symbolic.params
        # With these rates, time is tau and the populations x, y and v are X, delta Y and V.
        rates = {k.lam: delta, k.d: delta, k.beta: delta, k.a: 1}
        rates |= {k.mu: 1 / epsilon, k.N: R0 / (delta * epsilon)}
        state = dict(zip(symbolic.state, [X, delta * Y, V, 0, 0]))
        x, y, v, _, _ = symbolic.equations().subs(rates | state)
        lagged = sympy.Matrix([x / X, y / (delta * Y), v / V]).expand()
        plane = lagged[:2, :].subs(V, R0 * Y)

        def in_logarithms(per_head: Any, populations: list[Any]) -> Any:
            return per_head.jacobian(populations) * sympy.diag(*populations)

        return {
            "planeRates": ([R0, delta, epsilon, X, Y], plane),
            "planeJacobian": ([R0, delta, epsilon, X, Y], in_logarithms(plane, [X, Y])),
            "laggedRates": ([R0, delta, epsilon, X, Y, V], lagged),
            "laggedJacobian": ([R0, delta, epsilon, X, Y, V], in_logarithms(lagged, [X, Y, V])),
        }

    def _draw(self, figure: Figure) -> None:
        per_head = sympy.lambdify(*self._derive()["planeRates"])
        orbit = solve_ivp(
            lambda _, S: S * per_head(self.R0, self.delta, 0, *S).ravel(),
            (0, _HORIZON),
            [self.X0, self.Y0],
            max_step=0.05,
        )
        X1 = min(1, 1 / self.R0)

        def volterra(S: Any, target: float) -> Any:
            return S - target - target * np.log(S / target) if target else S

        def height(X: Any, Y: Any) -> Any:
            return volterra(X, X1) / self.delta + volterra(Y, 1 - X1)

        left, right = figure.subplots(1, 2, width_ratios=[3, 2])
        X, Y = np.meshgrid(np.linspace(0.002, _WIDTH, 200), np.linspace(0.002, _HEIGHT, 200))
        levels = height(X1, 1 - X1 + np.linspace(0.2, 2.4, 12))
        left.contour(X, Y, height(X, Y), levels, colors="#999999", linewidths=0.7)
        left.plot(*orbit.y, "o-", markevery=[0], color=plots.COLOURS["x"])
        left.plot(X1, 1 - X1, "o", color="black")
        left.set(xlabel="healthy cells $X$", ylabel="infected cells $Y$", ylim=(-0.03, _HEIGHT))
        left.grid(False)
        right.set(xlabel=r"time $\tau$", ylabel="$L$", yscale="log", ylim=(1e-5, 100))
        right.plot(orbit.t, height(*orbit.y), color=plots.COLOURS["x"])
