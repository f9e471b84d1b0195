"""Control or rebound after therapy stops, in the model of Conway and Perelson (2015)."""

from types import SimpleNamespace
from typing import Any, ClassVar

import sympy
from matplotlib.figure import Figure

from hivcourse.widgets._controls import Slider
from hivcourse.widgets._explorer import Explorer
from hivcourse.widgets._javascript import Formulas
from hivcourse.workbench import Model
from hivlib import plots

# As in Chapter 13
_EFFICACY = 0.9
_SETTLING = 30  # days of therapy, in which the other states adjust to the reservoir
_DAYS = 730  # after the stop
_MARKER = 1000  # copies/ml; a load above it is a rebound


def _equations(k: Any, s: Any, u: Any) -> tuple[Any, ...]:
    T, L, I, V, E = s
    infection = (1 - u[0]) * k.beta * T * V
    return (
        k.lam - k.d * T - infection,
        k.alpha * infection + (k.rho - k.a - k.dL) * L,
        (1 - k.alpha) * infection + k.a * L - k.delta * I - k.m * E * I,
        k.p * I - k.c * V,
        k.lamE + k.bE * I / (k.KB + I) * E - k.dE * I / (k.KD + I) * E - k.mu * E,
    )


class ReboundExplorer(Explorer):
    """Stop therapy in a simulated patient with a reservoir ``L`` and a rate of killing ``m``.

    Its `patient` is Chapter 13's model, before either is changed.

    Examples
    --------
    >>> explorer = ReboundExplorer(preset="large")
    >>> explorer.L, explorer.patient.params["m"]
    (100.0, 0.42)
    """

    patient: ClassVar[Model] = Model(
        _equations,
        params={"lam": 1e4, "d": 0.01, "beta": 1.5e-8, "delta": 1, "p": 2000, "c": 23}
        | {"alpha": 1e-6, "rho": 0.0045, "a": 0.001, "dL": 0.004}
        | {"m": 0.42, "lamE": 1, "bE": 1, "KB": 0.1, "dE": 2, "KD": 5, "mu": 2},
        initial={"T": 1e6, "L": 0, "I": 0, "V": 0, "E": 0.5},
        controls=("eps",),
    )

    _kind, _title, _needs = "rebound", "Control or rebound?", "nothing"
    _question = "When therapy stops in a simulated patient, what decides whether the virus returns?"
    _alt = "After therapy stops, a small reservoir leaves the load far below the marker of rebound."
    _groups = {"": "L m"}
    _presets = {
        "small": ("Small reservoir", {}),
        "large": ("Large reservoir", {"L": 100}),
        "strong": ("Large, with strong killing", {"L": 100, "m": 0.6}),
    }
    L = Slider(
        3.0,
        symbol="L",
        label="reservoir",
        unit="cells/ml",
        span=[0.1, 1000],
        limits=[0.1, 1000],
    )
    m = Slider(
        0.42,
        symbol="m",
        label="killing",
        unit="ml/(cell·day)",
        span=[0.3, 0.8],
        limits=[0.3, 0.8],
        step=0.01,
    )

    @classmethod
    def _derive(cls) -> Formulas:
        """The equations for the logarithms of the states, and their Jacobian."""
        arguments = m, eps, *logs = sympy.symbols("m eps s:5")
        states = [sympy.exp(log) for log in logs]
        rates = SimpleNamespace(**{**cls.patient.params, "m": m})
        slopes = sympy.Matrix([f / s for f, s in zip(_equations(rates, states, [eps]), states)])
        return {"slopes": (arguments, slopes), "jacobian": (arguments, list(slopes.jacobian(logs)))}

    def _solve(self) -> dict[str, Any]:
        start = list(self.patient.initial.values())
        course = {"efficacy": _EFFICACY, "settling": _SETTLING, "days": _DAYS}
        return {"start": start, "marker": _MARKER, **course}

    def _draw(self, figure: Figure) -> None:
        patient = self.patient.replace(L=self.L, m=self.m)
        settled = patient.simulate(times=[_SETTLING], treatment=(_EFFICACY,)).final
        run = patient.replace(**settled).replace(L=self.L).simulate(t_final=_DAYS)
        figure.set_figheight(2.8)
        ax = figure.subplots()
        ax.semilogy(run.t, run["V"], color=plots.COLOURS["v"], label="simulated load")
        ax.axhline(_MARKER, color="#777777", linestyle=":", label="marker of rebound")
        ax.set(xlabel="days since therapy stopped", ylabel="load $V$ (copies/ml)", ylim=(1e-3, 1e7))
        ax.legend(loc="lower right")
