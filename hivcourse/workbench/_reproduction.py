"""R0 by the next-generation matrix of van den Driessche and Watmough (2002).

Near the infection-free equilibrium the infected states obey s' = (F - V) s, where F holds the new
infections and V all else. R0 is the spectral radius of F V⁻¹.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy

from hivcourse.workbench._equations import Equations, evaluate, substitute, symbols
from hivcourse.workbench._equilibria import find_equilibria, growth
from hivcourse.workbench._time_limit import OutOfTime, time_limit

_TRACE = 1e-6  # a small amount of every state, at which no term is crowded out or saturated
_ROUNDING = 1e-9
_GREEK = "alpha|beta|gamma|delta|eta|theta|kappa|lam|mu|nu|pi|rho|sigma|tau|phi|omega"


@dataclass(frozen=True, eq=False, repr=False)
class ReproductionNumber:
    """The number of new infections that one causes, while infection is rare.

    Attributes
    ----------
    value : R0
    state : the infection-free equilibrium to which it belongs
    """

    value: float
    state: dict[str, float]
    _derive: Callable[[], Any]

    @cached_property
    def formula(self) -> Any:
        """R0 in SymPy symbols, or None if no formula was found in a few seconds.

        It holds the rates, and any infection-free state that has no formula of its own.
        """
        return self._derive()

    def __repr__(self) -> str:
        return f"<R0 = {self.value:.4g}>"

    def _repr_latex_(self) -> str | None:
        """A notebook shows the formula, in which lam * p must not read as "lamp"."""
        if self.formula is None:
            return None
        names = {symbol: _typeset(symbol.name) for symbol in self.formula.free_symbols}
        formula = sympy.latex(self.formula, symbol_names=names, mul_symbol=r"\,")
        return rf"$\displaystyle R_0 = {formula}$"


def _typeset(name: str) -> str:
    """Write a name as a letter with a subscript, if it looks like one: lamE, d_L or k1."""
    match = re.fullmatch(rf"({_GREEK}|[A-Za-z])_?([A-Z0-9][A-Za-z0-9]*)?", name)
    if not match:
        return rf"\mathit{{{name}}}".replace("_", r"\_")
    letter, subscript = match.groups()
    letter = sympy.latex(sympy.Symbol({"lam": "lambda"}.get(letter, letter)))
    return f"{letter}_{{{subscript}}}" if subscript else letter


def reproduction_number(
    model: Equations, infected: tuple[str, ...], new: tuple[str, ...], doses: tuple[float, ...]
) -> ReproductionNumber:
    formulas = model.formulas(doses)
    slopes = dict(zip(model.states, substitute(formulas, _powers(formulas, model))))
    state = _infection_free(model, slopes, infected)
    values = model.params | state
    jacobian = _rows(slopes, infected).jacobian(symbols(infected))
    jacobian = substitute(jacobian, dict.fromkeys(infected, 0))
    if not np.isfinite(evaluate(jacobian, values)).all():
        raise ValueError("R0 is not defined: the equations have no derivative at zero infection.")

    gains = _gains(jacobian, new, values)
    F = sum(gains.values(), sympy.zeros(len(infected)))
    V = F - jacobian
    _check_routes(slopes, infected, new, values)
    losses = evaluate(V, values)
    if growth(np.linalg.eigvals(-losses)) >= 0:
        raise ValueError(
            f"Even with {', '.join(new)} at zero, {', '.join(infected)} would not die out at a "
            "steady rate, so there is no R0. Check the signs, and list only states that carry "
            "infection. If they multiply by another route, such as division, add it to new. If "
            "their death rate vanishes as they become rare, as delta * I**omega does, the model "
            "has no finite R0."
        )
    lifetimes = np.linalg.inv(losses)
    for rate, gain in gains.items():
        _check_rate(model, infected, rate, evaluate(gain, values), lifetimes)

    def derive() -> Any:
        return _formula(F, V, slopes, infected, values)

    return ReproductionNumber(_radius(evaluate(F, values) @ lifetimes), state, derive)


def _rows(slopes: dict[str, Any], names: Any) -> Any:
    return sympy.Matrix([slopes[name] for name in names])


def _powers(formulas: Any, model: Equations) -> dict[str, float]:
    """Return the rates that are exponents of states: 0**n has no value until n has one."""
    powers = [power for power in formulas.atoms(sympy.Pow) if power.has(*symbols(model.states))]
    names = {symbol.name for power in powers for symbol in power.exp.free_symbols}
    return {name: value for name, value in model.params.items() if name in names}


def _radius(matrix: Any) -> float:
    return float(abs(np.linalg.eigvals(matrix)).max())


def _infection_free(
    model: Equations, slopes: dict[str, Any], infected: tuple[str, ...]
) -> dict[str, float]:
    """Return the equilibrium without infection: of several that attract, the nearest the start."""
    none = dict.fromkeys(infected, 0.0)
    cleared = {name: substitute(f, model.params | none) for name, f in slopes.items()}
    for name in infected:
        if cleared[name] != 0:
            sources = sorted(symbol.name for symbol in cleared[name].free_symbols)
            raise ValueError(
                f"With {', '.join(infected)} at zero, {name} still changes"
                + (f", through {' and '.join(sources)}. " if sources else ", by a steady supply. ")
                + "infected must list every state that carries infection, latent cells and "
                "virions too, and no others. If infection is supplied from outside, there is no R0."
            )
    start = {name: value for name, value in model.initial.items() if name not in infected}
    if not start:
        return none
    equilibria, _ = find_equilibria(_rows(cleared, start), start)
    attracting = [e.state for e in equilibria if growth(e.eigenvalues) <= 0]
    if not attracting:
        raise ValueError(
            f"No equilibrium was found at which {', '.join(start)} settle without infection. "
            "R0 describes an infection that begins at one."
        )
    nearest = min(
        attracting, key=lambda e: sum(abs(np.log1p(e[n]) - np.log1p(start[n])) for n in e)
    )
    return {name: nearest.get(name, 0.0) for name in model.states}


def _gains(jacobian: Any, new: tuple[str, ...], values: dict[str, float]) -> dict[str, Any]:
    """Return each rate's part of F. Its losses, such as virions absorbed by cells, stay in V."""
    gains = {}
    for rate in new:
        rest = substitute(jacobian, {rate: 0})
        if rest.has(sympy.zoo, sympy.nan):
            raise ValueError(f"The equations divide by {rate}, so it is no rate of infection.")
        part = jacobian - rest
        positive = sympy.Matrix((evaluate(part, values) >= 0).astype(int))
        gains[rate], jacobian = part.multiply_elementwise(positive), rest
    return gains


def _check_routes(
    slopes: dict[str, Any],
    infected: tuple[str, ...],
    new: tuple[str, ...],
    values: dict[str, float],
) -> None:
    """Refuse a `new` without which some rate still moves the uninfected into an infected state.

    Cells that compete for room also gain at each other's cost. But that gain falls as the
    uninfected become more numerous, and an infection does not.
    """
    rest = substitute(_rows(slopes, slopes), dict.fromkeys(new, 0)).jacobian(symbols(infected))
    is_infected = np.isin(list(slopes), infected)
    for rate in sorted({symbol.name for symbol in rest.free_symbols} - set(slopes)):
        terms = rest.diff(sympy.Symbol(rate))
        effect = evaluate(terms, values)
        for loser, cause in np.argwhere((effect < 0) & ~is_infected[:, None]):
            trend = evaluate(terms[:, cause].diff(symbols(slopes)[loser]), values).ravel()
            if (is_infected & (effect[:, cause] > 0) & (trend >= 0)).any():
                raise ValueError(
                    f"The term with {rate} also makes new infections. new must name the rate of "
                    "every route of infection, and not those at which infected cells mature or "
                    "make virions."
                )


def _check_rate(
    model: Equations, infected: tuple[str, ...], rate: str, gain: Any, lifetimes: Any
) -> None:
    """Refuse a rate that adds nothing, or that is only a later step of the same infection."""
    slopes = _rows(dict(zip(model.states, model.traced)), infected)
    terms = slopes.diff(sympy.Symbol(rate))
    ordinary = model.params | dict.fromkeys(model.states, _TRACE) | dict.fromkeys(model.controls, 0)
    if not (evaluate(terms, ordinary) > 0).any():
        raise ValueError(
            f"{rate} adds nothing to {', '.join(infected)}, so it makes no new infection. In new, "
            "name only the rates at which something uninfected becomes infected."
        )
    is_meeting = terms.jacobian(symbols(model.states)).has(*symbols(model.states))
    if gain.any() and not is_meeting and _radius(gain @ lifetimes) < _ROUNDING:
        raise ValueError(
            f"{rate} and another rate in new are steps in one and the same infection. "
            "Counting both as generations would give a root of R0, such as its square root. "
            "In new, name only the rates at which something uninfected becomes infected."
        )


def _formula(
    F: Any, V: Any, slopes: dict[str, Any], infected: tuple[str, ...], values: dict[str, float]
) -> Any:
    formula = None
    try:
        with time_limit():
            born = [i for i in range(F.rows) if any(F.row(i))]
            K = (F * V.inv(method="LU")).extract(born, born).applyfunc(sympy.factor)
            radii = [_radius_formula(K.extract(b, b)) for b in K.strongly_connected_components()]
            if None not in radii:
                formula = sympy.Max(*radii, evaluate=False) if radii else sympy.S.Zero
                formula = formula.xreplace(_state_formulas(slopes, infected, values))
                formula = sympy.Add(*map(_tidy, sympy.Add.make_args(formula)))
    except OutOfTime:
        pass  # what has been found so far is right, though it may be less explicit
    return formula


def _tidy(term: Any) -> Any:
    return sympy.factor(term) if term.is_rational_function() else term


def _radius_formula(K: Any) -> Any:
    """Return the largest eigenvalue of a positive matrix, if it has rank 1 or only two rows."""
    if K.rank(iszerofunc=lambda entry: sympy.cancel(entry) == 0) <= 1:
        return K.trace()
    if K.shape == (2, 2):
        return K.trace() / 2 + sympy.sqrt((K[0, 0] - K[1, 1]) ** 2 / 4 + K[0, 1] * K[1, 0])
    return None


def _state_formulas(
    slopes: dict[str, Any], infected: tuple[str, ...], values: dict[str, float]
) -> dict[Any, Any]:
    """Return formulas for the infection-free equilibrium, if SymPy finds the one that we have."""
    others = [name for name in slopes if name not in infected]
    cleared = substitute(_rows(slopes, others), dict.fromkeys(infected, 0))
    try:
        solutions = sympy.solve(list(cleared), symbols(others), dict=True, simplify=False)
    except NotImplementedError:
        return {}
    for solution in solutions:
        found = evaluate(sympy.Matrix(list(solution.values())), values).ravel()
        if np.allclose(found, [values[symbol.name] for symbol in solution], atol=0):
            return solution
    return {}
