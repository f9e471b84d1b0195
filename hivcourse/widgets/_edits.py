"""What an explorer can still be trusted with, once a student has edited `hivlib.derivatives`.

The scripts' equations are derived from that function, and follow any edit that leaves a polynomial.
The thresholds and equilibria are the paper's closed forms, and follow none.
"""

from functools import cache
from types import SimpleNamespace
from typing import Any

import sympy

from hivlib import symbolic
from hivlib.steady_states import equilibrium_formulas

NOT_THE_PAPERS = (
    "This explorer rests on the paper's formulas, which do not hold now that hivlib.derivatives "
    "has been edited. InfectionExplorer and EulerExplorer draw the model as it is."
)
NOT_POLYNOMIAL = (
    "This explorer cannot follow hivlib.derivatives as it has been edited: "
    "it can solve only equations that are polynomials in x, y, v, z and w."
)


def polynomials() -> Any:
    """Return the present equations with treatment, or None unless they are polynomials."""
    try:
        equations = symbolic.equations(treated=True).as_immutable()
    except (TypeError, AttributeError):  # as from max or numpy.exp, which take no symbols
        return None
    return equations if all(rate.is_polynomial(*symbolic.state) for rate in equations) else None


def treated_rates() -> SimpleNamespace:
    """Return the rates, as symbols, with the two drugs folded in as `Parameters.treated` does."""
    k, (u1, u2) = symbolic.params, symbolic.treatment
    return SimpleNamespace(**{**vars(k), "beta": (1 - u1) * k.beta, "N": (1 - u2) * k.N})


@cache
def _rests_at_the_papers_equilibria(equations: Any) -> bool:
    """Try it exactly, at fractions so unlike one another that no wrong term can cancel."""
    symbols = [*vars(symbolic.params).values(), *symbolic.treatment]
    values = {symbol: sympy.Rational(1, sympy.prime(n + 5)) for n, symbol in enumerate(symbols)}
    for point in equilibrium_formulas(treated_rates()).values():
        state = {s: value.xreplace(values) for s, value in zip(symbolic.state, point)}
        if not equations.xreplace(values | state).is_zero_matrix:
            return False
    return True


def is_edited() -> bool:
    """Return whether the paper's closed forms have ceased to hold."""
    equations = polynomials()
    return equations is None or not _rests_at_the_papers_equilibria(equations)


def refusal(needs: str) -> str:
    """Return why an explorer that needs this much of the model cannot run, or "" if it can."""
    if needs == "nothing" or not is_edited():
        return ""
    if polynomials() is None:
        return NOT_POLYNOMIAL
    return NOT_THE_PAPERS if needs == "closed forms" else ""
