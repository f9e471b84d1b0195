"""Chapter 12's explorer: a calendar of pills, and the two strains that it acts on."""

from functools import cache
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np
import sympy
from matplotlib.figure import Figure
from scipy.integrate import solve_ivp

from hivcourse.widgets._controls import Control, Menu, Slider
from hivcourse.widgets._explorer import Explorer
from hivcourse.widgets._javascript import Formulas
from hivlib import _checks, plots, symbolic
from hivlib.model import MEANINGS, UNITS, Parameters, derivatives
from hivlib.steady_states import equilibria, regime, threshold_formulas

# The chapter's illustrative values of m and r.
MUTATION, RELEASE = 3e-5, 1e-4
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


class _Beginning(NamedTuple):
    """Where the integration starts, and how many days of full dosing lead from there to day 0."""

    state: list[float]
    concentration: float
    run_in: int


def _missing(days: Any) -> tuple[float, ...]:
    return tuple(float(day not in days) for day in range(CYCLE))


def _slider(default: float, span: list[float], **words: Any) -> Slider:
    """Nothing outside the span can be typed: js/resistance.js takes steps of a fixed length."""
    return Slider(default, span=span, limits=span, **words)


@cache
def _formulas() -> Formulas:
    """The chapter's equations. A state is x, z, w, each strain's y, and each strain's v."""
    beta, rho, s, C, pill, half_life, since = sympy.symbols("beta rho s C pill half_life since")
    x, z, w, *strains = state = sympy.symbols("x z w y1 y2 v1 v2")
    y, v = sympy.Matrix(strains[:2]), sympy.Matrix(strains[2:])
    k = SimpleNamespace(**vars(Parameters()) | {"beta": beta})
    shares = sympy.Matrix([1 - MUTATION / s, MUTATION / s])
    escaping = 1 / (1 + C), (1 - s) / (1 + C / rho)

    def rates(y: Any, v: Any, u1: Any) -> Any:
        return sympy.Matrix(derivatives(k, (x, y, v, z, w), (u1, 0)))

    blocked = [rates(y[i], v[i], 1) for i in range(2)]  # with no new infections
    wild, mutant = (rates(y[i], v[i], 1 - escaping[i])[1] - blocked[i][1] for i in range(2))
    new_cells = sympy.Matrix([(1 - MUTATION) * wild, MUTATION * wild + mutant]) + RELEASE * shares
    dx, _, _, dz, dw = rates(sum(y), sum(v), 1)
    dy = [blocked[i][1] + new_cells[i] for i in range(2)]
    slopes = [dx - wild - mutant, dz, dw, *dy, blocked[0][2], blocked[1][2]]

    R0 = threshold_formulas(k).R0
    (low,) = sympy.solve(escaping[1] - escaping[0], C)
    (high,) = sympy.solve(escaping[1] * R0 - 1, C)

    # With every pill, the infection is too small to use up healthy cells or to keep up an immune
    # response. Each cell that enters a strain then leads to 1/(1 - R) cells of it, where R is the
    # strain's reproduction number averaged over a day. If R is above 1, the result is negative.
    removal = sympy.log(2) / half_life
    trough = pill / (sympy.exp(removal) - 1)

    def mean_efficacy(ic50: Any) -> Any:
        return sympy.log((ic50 + trough + pill) / (ic50 + trough)) / removal

    R_wild = (1 - MUTATION) * R0 * (1 - mean_efficacy(1))
    R_mutant = (1 - s) * R0 * (1 - mean_efficacy(rho))
    y_wild = RELEASE * shares[0] / (k.a * (1 - R_wild))
    mutated = MUTATION / (1 - MUTATION) * R_wild * k.a * y_wild
    y_mutant = (RELEASE * shares[1] + mutated) / (k.a * (1 - R_mutant))
    cells = sympy.Matrix([y_wild, y_mutant])

    rest, dosing = symbolic.state, (beta, rho, s, pill, half_life)
    return {
        "slopes": ((beta, rho, s, C, *state), slopes),
        "window": ((beta, rho, s), [low, high]),
        "fade": ((half_life, since), [2 ** (-since / half_life)]),
        "trough": ((pill, half_life), [trough]),
        "steady": (dosing, [k.lam / k.d, 0, 0, *cells, *(cells * k.a * k.N / k.mu)]),
        "divided": ((s, *rest), [rest.x, rest.z, rest.w, *(rest.y * shares), *(rest.v * shares)]),
    }


@cache
def _numeric(name: str) -> Any:
    symbols, results = _formulas()[name]
    return sympy.lambdify(list(symbols), list(results))


class ResistanceExplorer(Explorer):
    """Miss some pills of an invented drug, and see which of two strains returns.

    From day 0, `taken` holds 1 for a pill taken and 0 for one missed, and repeats every 28 days.
    A `holiday` with no pills begins on day 28. The mutant has the cost `s` and the IC50 `rho`.

    With `history="recent"`, the patient began treatment 60 days before day 0. With "steady", they
    have taken every pill for years, as in Chapter 12. If even that would not keep the load below
    12, there is no such state to start from, and day 0 is the first day of treatment.

    Examples
    --------
    >>> wild, mutant = ResistanceExplorer(taken=[0, 1] * 14).loads
    >>> print(f"on day 360, {wild[360]:.1f} against {mutant[360]:.0f}")
    on day 360, 0.1 against 144
    """

    _kind, _title = "resistance", "Missed pills"
    _question = "Which missed pills bring back a virus that resists the drug?"
    _alt = (
        "A drug's concentration dips into the selection window whenever pills are missed. "
        "Over a year the wild type stays low, while the mutant climbs towards it."
    )
    _groups = {"": "holiday s", "Drug": "pill half_life rho", "Patient": "beta history"}
    _presets = {
        "all": ("Every pill", {"taken": _missing(())}),
        "weekends": ("Five in seven", {}),
        "alternate": ("One in two", {"taken": _missing(range(0, CYCLE, 2))}),
        "holiday": ("One holiday", {"taken": _missing(()), "holiday": 180.0}),
        "cheap": ("Cheap mutant", {"taken": _missing(()), "holiday": 180.0, "s": 0.02}),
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
    s = _slider(0.1, [0.01, 0.4], symbol="s", label="mutant's cost", unit="fraction")
    history = Menu(
        "recent",
        label="treated before day 0",
        options={"recent": "for 60 days", "steady": "for years"},
    )

    @property
    def adherence(self) -> float:
        """The share of the 360 pills that are taken."""
        return float(self._calendar().mean())

    @property
    def loads(self) -> Any:
        """The wild-type and the mutant virus on days 0 to 360, as two rows."""
        slopes, fade = _numeric("slopes"), _numeric("fade")

        def rates(since: float, state: Any, peak: float) -> Any:
            C = peak * fade(self.half_life, since)[0]
            return slopes(self.beta, self.rho, self.s, C, *state)

        states = [self._beginning().state]
        for peak in self._peaks():
            day = solve_ivp(rates, (0, 1), states[-1], args=(peak,), rtol=1e-6, atol=1e-30)
            states.append(day.y[:, -1])
        return np.array(states)[-(DAYS + 1) :, 5:].T

    @property
    def treatment(self) -> Any:
        """The efficacy against the wild type on days 0 to 360, ready for `hivlib.simulate`."""
        peaks, half_life = self._peaks()[-DAYS:], self.half_life

        def efficacies(t: float) -> tuple[float, float]:
            day = min(int(t), DAYS - 1)
            C = peaks[day] * _numeric("fade")(half_life, t - day)[0]
            return C / (1 + C), 0.0

        return efficacies

    def _beginning(self) -> _Beginning:
        rest = equilibria(self.parameters)[regime(self.parameters)]
        untreated = _numeric("divided")(self.s, *rest)
        if self.history == "recent":
            return _Beginning(untreated, 0.0, RUN_IN)
        steady = _numeric("steady")(self.beta, self.rho, self.s, self.pill, self.half_life)
        wild, mutant = steady[5:]
        if wild > 0 and mutant > 0 and wild + mutant < MARKER:
            # The formula averages over a day, and the days of full dosing refine it.
            return _Beginning(steady, _numeric("trough")(self.pill, self.half_life)[0], RUN_IN)
        return _Beginning(untreated, 0.0, 0)

    def _calendar(self) -> Any:
        days = np.arange(DAYS)
        away = (days >= CYCLE) & (days < CYCLE + self.holiday)
        return np.where(away, 0, np.resize(self.taken, DAYS))

    def _peaks(self) -> list[float]:
        """The concentration after each day's pill, from the beginning."""
        _, concentration, run_in = self._beginning()
        (overnight,) = _numeric("fade")(self.half_life, 1)
        peaks = []
        for share in [*np.ones(run_in), *self._calendar()]:
            peaks.append(concentration + share * self.pill)
            concentration = peaks[-1] * overnight
        return peaks

    @classmethod
    def _derive(cls) -> Formulas:
        return _formulas()

    def _solve(self) -> dict[str, int]:
        return {"runIn": RUN_IN, "days": DAYS, "marker": MARKER}

    def _draw(self, figure: Figure) -> None:
        figure.set_figheight(3.1)
        left, right = figure.subplots(1, 2)
        peaks = self._peaks()[-DAYS:][: 2 * CYCLE]
        C = np.outer(peaks, _numeric("fade")(self.half_life, np.array([0, 1]))[0]).ravel()
        left.semilogy(np.arange(1, len(C) + 1) // 2, C, color=plots.COLOURS["u1"], lw=1)
        low, high = _numeric("window")(self.beta, self.rho, self.s)
        if low < high:
            left.axhspan(low, high, color="#F7F0B5", zorder=0, label="selection window")
        left.set(xlabel="time (days)", ylabel="concentration $C$ (IC50s)", ylim=(0.03, None))
        wild, mutant = self.loads
        right.semilogy(wild, color=plots.COLOURS["v"], linewidth=1, label="wild type")
        right.semilogy(mutant, "--", color="#222222", label="mutant")
        right.set(xlabel="time (days)", ylabel=plots.axis_label("v"))
        figure.legend(loc="outside upper center", ncols=3)
