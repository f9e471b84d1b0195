"""Two phases of decay, fitted by hand to simulated viral loads."""

import numpy as np
import sympy
from matplotlib.figure import Figure

from hivcourse.widgets._controls import Slider, Tick
from hivcourse.widgets._explorer import Explorer
from hivcourse.widgets._javascript import Formulas
from hivlib import plots

# Chapter 9's simulated series
_DAYS = np.array([0, 1, 2, 3, 5, 7, 10, 14, 21, 28, 42, 56, 70, 84, 112, 140])
_TRUTH, _NOISE, _SEED = (100_000, 0.49, 2_000, 0.039), 0.15, 5

_SYMBOLS = _t, _A, _delta, _B, _gamma = sympy.symbols("t A delta B gamma")
_PHASES = [_A * sympy.exp(-_delta * _t), _B * sympy.exp(-_gamma * _t)]
_phases = sympy.lambdify(_SYMBOLS, _PHASES, "numpy")


def _slider(default: float, symbol: str, label: str, unit: str, *ends: float) -> Slider:
    return Slider(default, symbol=symbol, label=label, unit=unit, span=ends, limits=ends)


class DecayExplorer(Explorer):
    """Fit A exp(-delta t) + B exp(-gamma t) to simulated loads by hand, against the best fit.

    Its traits are ``A``, ``delta``, ``B``, ``gamma``, the detection ``limit``, ``reveal`` (show
    the best fit) and ``substitute`` (take a censored load as equal to the limit).

    Examples
    --------
    >>> DecayExplorer(limit=400, reveal=True).limit
    400.0
    """

    _kind, _title, _presets = "decay", "Two phases, by hand", {}
    _needs = "nothing"
    _question = "Can you fit a falling viral load as well as the computer can?"
    _alt = "Simulated loads fall fast and then slowly, to below a limit. A trial curve lies nearby."
    _groups = {"": "A delta B gamma limit reveal substitute"}
    A = _slider(40_000.0, "A", "fast size", "copies/ml", 1e4, 1e6)
    delta = _slider(0.2, "δ", "fast rate", "per day", 0.05, 2)
    B = _slider(600.0, "B", "slow size", "copies/ml", 100, 30_000)
    gamma = _slider(0.01, "γ", "slow rate", "per day", 0.002, 0.2)
    limit = _slider(100.0, "L", "detection limit", "copies/ml", 10, 1000)
    reveal = Tick(False, label="Show the best fit")
    substitute = Tick(False, label="Take censored loads as L")

    @classmethod
    def _derive(cls) -> Formulas:
        return {"phases": (_SYMBOLS, _PHASES)}

    def _solve(self) -> dict[str, object]:
        errors = np.random.default_rng(_SEED).normal(0, _NOISE, len(_DAYS))
        loads = sum(_phases(_DAYS, *_TRUTH)) * 10**errors
        return {"days": _DAYS.tolist(), "loads": loads.round(2).tolist(), "truth": list(_TRUTH)}

    def _draw(self, figure: Figure) -> None:
        loads, t = np.array(self._solutions["loads"]), np.linspace(0, _DAYS[-1], 300)
        curve, seen = sum(_phases(t, self.A, self.delta, self.B, self.gamma)), loads >= self.limit
        figure.set_figheight(2.8)
        ax = figure.subplots()
        ax.semilogy(t, curve, color=plots.COLOURS["v"], label="your curve")
        ax.axhline(self.limit, color="#777777", linewidth=1)
        ax.plot(_DAYS[seen], loads[seen], "o", color="#222222", markersize=4, label="measured")
        censored = loads[~seen].clip(self.limit)
        ax.plot(_DAYS[~seen], censored, "v", mfc="white", mec="#222222", label="censored")
        ax.set(xlabel="time (days)", ylabel="simulated load (copies/ml)", ylim=(5, 1e6))
        ax.legend()
