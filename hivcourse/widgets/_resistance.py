"""Chapter 12's explorer: a calendar of pills, and the two strains that it acts on."""

from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np
import sympy
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp

from hivcourse.widgets._controls import Control, Slider
from hivcourse.widgets._explorer import Explorer
from hivcourse.widgets._javascript import Formulas
from hivlib import _checks, plots, symbolic
from hivlib.model import MEANINGS, UNITS, Parameters, derivatives
from hivlib.steady_states import equilibria, regime, threshold_formulas

# The chapter's illustrative values of s, m and r.
COST, MUTATION, RELEASE = 0.1, 3e-5, 1e-4
RUN_IN, DAYS = 60, 360  # days of full dosing, and then of the calendar
CYCLE = 28  # days after which the calendar repeats; a holiday follows the first cycle
MARKER = 12  # the load that the chapter calls a rebound


class Calendar(Control):
    """The share of its pill that is taken on each day of the cycle."""

    def validate(self, obj: Any, value: Any) -> tuple[float, ...]:
        shares = _checks.numbers(str(self.name), value)
        if np.shape(shares) != (CYCLE,) or not all(0 <= share <= 1 for share in shares):
            raise ValueError(
                f"{self.name} needs {CYCLE} numbers from 0 to 1, one for each day: "
                "1 for a pill taken, and 0 for a pill missed."
            )
        return tuple(map(float, shares))


def _missing(days: Any) -> tuple[float, ...]:
    return tuple(float(day not in days) for day in range(CYCLE))


def _slider(default: float, span: list[float], **words: Any) -> Slider:
    """Nothing outside the span can be typed: js/resistance.js takes steps of a fixed length."""
    return Slider(default, span=span, limits=span, **words)


@cache
def _formulas() -> Formulas:
    """The chapter's equations. A state is x, z, w, each strain's y, and each strain's v."""
    beta, rho, C, half_life, since = sympy.symbols("beta rho C half_life since")
    x, z, w, *strains = state = sympy.symbols("x z w y1 y2 v1 v2")
    y, v = sympy.Matrix(strains[:2]), sympy.Matrix(strains[2:])
    k = SimpleNamespace(**vars(Parameters()) | {"beta": beta})
    shares = sympy.Matrix([1 - MUTATION / COST, MUTATION / COST])
    escaping = 1 / (1 + C), (1 - COST) / (1 + C / rho)

    def rates(y: Any, v: Any, u1: Any) -> Any:
        return sympy.Matrix(derivatives(k, (x, y, v, z, w), (u1, 0)))

    blocked = [rates(y[i], v[i], 1) for i in range(2)]  # with no new infections
    wild, mutant = (rates(y[i], v[i], 1 - escaping[i])[1] - blocked[i][1] for i in range(2))
    new_cells = sympy.Matrix([(1 - MUTATION) * wild, MUTATION * wild + mutant]) + RELEASE * shares
    dx, _, _, dz, dw = rates(sum(y), sum(v), 1)
    dy = [blocked[i][1] + new_cells[i] for i in range(2)]
    slopes = [dx - wild - mutant, dz, dw, *dy, blocked[0][2], blocked[1][2]]

    (low,) = sympy.solve(escaping[1] - escaping[0], C)
    (high,) = sympy.solve(escaping[1] * threshold_formulas(k).R0 - 1, C)
    rest = symbolic.state
    return {
        "slopes": ((beta, rho, C, *state), slopes),
        "window": ((beta, rho), [low, high]),
        "fade": ((half_life, since), [2 ** (-since / half_life)]),
        "divided": (rest, [rest.x, rest.z, rest.w, *(rest.y * shares), *(rest.v * shares)]),
    }


@cache
def _numeric(name: str) -> Any:
    symbols, results = _formulas()[name]
    return sympy.lambdify(list(symbols), list(results))


class ResistanceExplorer(Explorer):
    """Miss some pills of an invented drug, and see which of two strains returns.

    The patient has taken every pill for 60 days. From day 0, `taken` holds 1 for a pill taken
    and 0 for one missed, and repeats every 28 days. A `holiday` with no pills begins on day 28.

    Examples
    --------
    >>> wild, mutant = ResistanceExplorer(taken=[0, 1] * 14).loads
    >>> print(f"on day 360, {wild[360]:.1f} against {mutant[360]:.0f}")
    on day 360, 0.1 against 144
    """

    _kind, _title = "resistance", "Missed pills"
    _question = "Which missed pills bring back a virus that resists the drug?"
    _alt = (
        "A drug's level dips into the selection window whenever pills are missed. "
        "Over a year the wild type stays low, while the mutant climbs past it."
    )
    _groups = {"": "holiday beta", "Drug and mutant": "pill half_life rho"}
    _presets = {
        "all": ("Every pill", {"taken": _missing(())}),
        "weekends": ("Five in seven", {}),
        "alternate": ("One in two", {"taken": _missing(range(0, CYCLE, 2))}),
        "holiday": ("One holiday", {"taken": _missing(()), "holiday": 180.0}),
        "faster": ("Faster virus", {"taken": _missing(()), "beta": 0.00096}),
    }
    taken = Calendar(
        _missing([5, 6, 12, 13, 19, 20, 26, 27]),
        type="doses",
        days=list(range(CYCLE)),
    )
    holiday = _slider(
        0.0, [0, 300], step=1, symbol="", label="holiday", unit=f"days, from day {CYCLE}"
    )
    beta = _slider(
        Parameters().beta, [0.00025, 0.001], symbol="β", label=MEANINGS["beta"], unit=UNITS["beta"]
    )
    pill = _slider(8.0, [1, 64], symbol="Δ", label="size of a pill", unit="IC50s")
    half_life = _slider(1.0, [0.25, 8], symbol="", label="half-life of the drug", unit="days")
    rho = _slider(10.0, [2, 100], symbol="ρ", label="mutant's IC50", unit="IC50s")

    @property
    def loads(self) -> Any:
        """The wild-type and the mutant virus on days 0 to 360, as two rows."""
        slopes, fade = _numeric("slopes"), _numeric("fade")

        def rates(since: float, state: Any, peak: float) -> Any:
            return slopes(self.beta, self.rho, peak * fade(self.half_life, since)[0], *state)

        states = [_numeric("divided")(*equilibria(self.parameters)[regime(self.parameters)])]
        for peak in self._peaks():
            day = solve_ivp(rates, (0, 1), states[-1], args=(peak,), rtol=1e-6, atol=1e-300)
            states.append(day.y[:, -1])
        return np.array(states)[RUN_IN:, 5:].T

    @property
    def treatment(self) -> Any:
        """The efficacy against the wild type on days 0 to 360, ready for `hivlib.simulate`."""
        peaks, half_life = self._peaks()[RUN_IN:], self.half_life

        def efficacies(t: float) -> tuple[float, float]:
            day = min(int(t), DAYS - 1)
            level = peaks[day] * _numeric("fade")(half_life, t - day)[0]
            return level / (1 + level), 0.0

        return efficacies

    def _peaks(self) -> list[float]:
        """The level as each day begins, from the first day of full dosing."""
        days = np.arange(DAYS)
        away = (days >= CYCLE) & (days < CYCLE + self.holiday)
        peaks, (overnight,) = [0.0], _numeric("fade")(self.half_life, 1)
        for share in [*np.ones(RUN_IN), *np.where(away, 0, np.resize(self.taken, DAYS))]:
            peaks.append(peaks[-1] * overnight + share * self.pill)
        return peaks[1:]

    @classmethod
    def _derive(cls) -> Formulas:
        return _formulas()

    def _solve(self) -> dict[str, int]:
        return {"runIn": RUN_IN, "days": DAYS, "marker": MARKER}

    def _draw(self, figure: Figure) -> None:
        figure.set_figheight(3.1)
        left, right = figure.subplots(1, 2)
        peaks = self._peaks()[RUN_IN : RUN_IN + 2 * CYCLE]
        levels = np.outer(peaks, _numeric("fade")(self.half_life, np.array([0, 1]))[0]).ravel()
        left.semilogy(np.arange(1, len(levels) + 1) // 2, levels, color=plots.COLOURS["u1"], lw=1)
        window = _numeric("window")(self.beta, self.rho)
        left.axhspan(*window, color="#F7F0B5", zorder=0, label="selection window")
        left.set(xlabel="time (days)", ylabel="level $C$ (IC50s)", ylim=(0.03, None))
        wild, mutant = self.loads
        right.semilogy(wild, color=plots.COLOURS["v"], linewidth=1, label="wild type")
        right.semilogy(mutant, "--", color="#222222", label="mutant")
        right.set(xlabel="time (days)", ylabel=plots.axis_label("v"))
        figure.legend(loc="outside upper center", ncols=3)
