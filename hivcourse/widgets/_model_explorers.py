"""The explorers of the model itself: its solutions, thresholds and stability."""

from typing import Any

from matplotlib.figure import Figure

from hivcourse.widgets import _pictures
from hivcourse.widgets._controls import Control, Slider, Tick, efficacy, horizon, menu, rate, start
from hivcourse.widgets._explorer import Explorer
from hivlib.model import State

_REGIMES: dict[str, tuple[str, dict[str, Any]]] = {
    "Ef": ("Cleared", {"N": 500}),
    "E1": ("No immune response", {"N": 1100}),
    "E2": ("CTLs only", {"g": 6e-5}),
    "E3": ("Antibodies only", {"g": 3e-4}),
    "E4": ("Both (the paper)", {}),
}
_CYCLE = dict(lam=10, d=10, beta=20, a=0.1, p=1, N=1, mu=0.5, q=1, c=1, h=10, g=10, alpha=2)
_RATES = ["lam", "d", "beta", "a", "p", "N", "mu", "q", "c", "h", "g", "alpha"]
# p and q only set the scales of z and w: they move no threshold and no eigenvalue.
_DECISIVE = [name for name in _RATES if name not in ("p", "q")]


class _Pinned(Control):
    """The numbers behind an earlier run, or None."""

    allow_none = True

    def validate(self, obj: Any, value: Any) -> dict[str, float] | None:
        if value is not None and not (isinstance(value, dict) and "pinned" not in value):
            raise TypeError("pinned must be None or a dict of slider values. Use pin() to set it.")
        return value and obj._checked(value)


class InfectionExplorer(Explorer):
    """The five populations against time, for any rates, start and constant treatment.

    Its traits are the twelve rates, ``x0`` to ``w0``, ``u1``, ``u2``, ``t_final``,
    ``logarithmic`` and ``pinned``. Its presets are the regimes, "Ef" and "E1" to "E4".

    Examples
    --------
    >>> from hivlib import regime
    >>> regime(InfectionExplorer(preset="E2").parameters)
    'E2'
    """

    _kind, _title, _presets = "infection", "The infection", _REGIMES
    _needs = "equations"
    _question = "Which rates decide whether an infection is cleared or settles in?"
    _alt = "Five panels follow healthy cells, infected cells, virus, CTLs and antibodies in time."
    _groups = {
        "": "N beta c g u1 u2 t_final logarithmic",
        "More rates": "lam d a p mu q h alpha",
        "The start": "x0 y0 v0 z0 w0",
    }
    lam, d, beta, a, p, N, mu, q, c, h, g, alpha = (rate(name, wide=True) for name in _RATES)
    x0, y0, v0, z0, w0 = map(start, State._fields)
    u1, u2 = efficacy("u1"), efficacy("u2")
    t_final = horizon(300.0, span=[10, 2000], limits=[1, 5000])
    logarithmic = Tick(False, label="Logarithmic axes")
    pinned = _Pinned(None)

    def pin(self) -> None:
        """Keep the present run in grey, to compare with. Set ``pinned = None`` to remove it."""
        self.pinned = {k: v for k, v in self._values().items() if isinstance(v, float)}

    def _draw(self, figure: Figure) -> None:
        _pictures.infection(figure, self)


class EulerExplorer(Explorer):
    """Euler's method beside the true solution, as the step grows until a population is negative.

    Its traits are ``step``, ``t_final``, ``population``, the rates and ``x0`` to ``w0``. Its
    presets are "accurate", "zigzag", "late" and "negative".

    Examples
    --------
    >>> EulerExplorer(preset="negative").step
    0.9
    """

    _kind, _title = "euler", "Euler's method"
    _needs = "equations"
    _question = "How long a step can you take before a population goes negative?"
    _alt = "Euler's method, as a polygon, is drawn over the true solution, with zero marked."
    _groups = {"": "step t_final mu v0 population"}
    _presets = {
        "accurate": ("Small step", {"step": 0.1}),
        "zigzag": ("Zigzag", {"step": 0.7}),
        "late": ("Late failure", {"step": 0.75}),
        "negative": ("Early failure", {"step": 0.9}),
    }
    lam, d, beta, a, p, N, mu, q, c, h, g, alpha = map(rate, _RATES)
    x0, y0, v0, z0, w0 = map(start, State._fields)
    step = Slider(0.5, symbol="Δt", label="step", unit="days", span=[0.01, 2], limits=[0.01, 2])
    t_final = horizon(60.0, span=[5, 100], limits=[5, 100], step=1)
    population = menu("Population", State._fields, "v")

    def _draw(self, figure: Figure) -> None:
        _pictures.euler(figure, self)


class ThresholdExplorer(Explorer):
    """The five thresholds, and a bifurcation diagram with the present point on it.

    Its traits are the rates, ``u1``, ``u2``, ``vary`` (the horizontal axis) and ``population``.
    Its presets are the regimes, "Ef" and "E1" to "E4".

    Examples
    --------
    >>> ThresholdExplorer(vary="u1", u1=0.3).treatment
    (0.3, 0.0)
    """

    _kind, _title, _presets = "threshold", "Thresholds and equilibria", _REGIMES
    _question = "Where does each equilibrium appear, and when does it take over?"
    _alt = (
        "Bars compare the five thresholds with 1. Beside them, a bifurcation diagram shows each "
        "equilibrium branching from an earlier one, with the present value marked."
    )
    _groups = {"": "N beta c g u1 u2 vary population", "More rates": "lam d a mu h alpha"}
    lam, d, beta, a, p, N, mu, q, c, h, g, alpha = map(rate, _RATES)
    N = rate("N", reach=4)  # three bifurcations lie within a factor of two
    u1, u2 = efficacy("u1"), efficacy("u2")
    vary = menu("Vary", ["N", "beta", "c", "g", "u1", "u2"], "N")
    population = menu("Population", State._fields, "v")

    def _draw(self, figure: Figure) -> None:
        _pictures.threshold(figure, self)


class StabilityExplorer(Explorer):
    """A map of the regimes with a point to drag, its eigenvalues, and the response to a nudge.

    Its traits are the rates, and ``across`` and ``up`` (the axes of the map). Its presets are
    the regimes, "Ef" and "E1" to "E4"; "cycle", where E4 is unstable; and "spiral", just before.

    Examples
    --------
    >>> StabilityExplorer(preset="cycle").parameters.d
    10.0
    """

    _kind, _title = "stability", "Stability"
    _question = "Does a nudge always die away, or can the infection cycle for ever?"
    _alt = (
        "A map of the regimes in two rates has the present point marked. Beside it, the five "
        "eigenvalues of that point's equilibrium are drawn in the complex plane."
    )
    _groups = {"": "N g beta c across up", "More rates": "lam d a mu h alpha"}
    _presets = {
        **_REGIMES,
        "spiral": ("Before the cycle", {**_CYCLE, "g": 20}),
        "cycle": ("Limit cycle", _CYCLE),
    }
    lam, d, beta, a, p, N, mu, q, c, h, g, alpha = map(rate, _RATES)
    across, up = menu("Across", _DECISIVE, "N"), menu("Up", _DECISIVE, "g")

    def _draw(self, figure: Figure) -> None:
        _pictures.stability(figure, self)
