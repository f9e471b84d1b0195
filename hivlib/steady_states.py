"""The five thresholds and the five equilibria."""

from collections.abc import Callable
from typing import Any, NamedTuple

from hivlib import _checks
from hivlib._solving.edits import require_published
from hivlib.model import Parameters, State

__all__ = [
    "ReproductionNumbers",
    "equilibria",
    "equilibrium_formulas",
    "regime",
    "reproduction_numbers",
    "threshold_formulas",
]

# A threshold this near 1 is 1 with rounding error, and two equilibria then coincide.
_ONE = 1 + 1e-12


class ReproductionNumbers(NamedTuple):
    """The five thresholds. R_ctl, R_w and R2 can be zero or negative.

    Attributes
    ----------
    R0 : above 1, virus invades a healthy host
    R_ctl : above 1, CTLs invade E1
    R_w : above 1, antibodies invade E1
    R1 : above 1, antibodies invade E2
    R2 : above 1, CTLs invade E3
    """

    R0: float
    R_ctl: float
    R_w: float
    R1: float
    R2: float


def _x_with_ctls(k: Any) -> Any:
    return (k.lam - k.a * k.N * k.beta * k.h / (k.mu * k.c)) / k.d


def _x_with_antibodies(k: Any) -> Any:
    return (k.lam - k.alpha * k.beta / k.g) / k.d


def threshold_formulas(params: Any) -> ReproductionNumbers:
    """Return the thresholds, with no checks on the rates, which may be arrays or symbols.

    Examples
    --------
    >>> from hivlib import symbolic
    >>> threshold_formulas(symbolic.params).R0
    N*beta*lamda/(d*mu)
    """
    require_published("the formulas for the thresholds and equilibria")
    k = params
    offspring = k.N * k.beta / k.mu  # of one infected cell, for each healthy cell present
    return ReproductionNumbers(
        R0=offspring * k.lam / k.d,
        R_ctl=offspring * _x_with_ctls(k),
        R_w=offspring * _x_with_antibodies(k),
        R1=k.a * k.N * k.h * k.g / (k.alpha * k.mu * k.c),
        R2=k.alpha * k.beta * k.c * _x_with_antibodies(k) / (k.a * k.h * k.g),
    )


def _formulas(k: Any) -> dict[str, Callable[[], State]]:
    """Put off each formula: where an equilibrium does not exist, it may divide by zero."""
    R, x2, x3 = threshold_formulas(k), _x_with_ctls(k), _x_with_antibodies(k)
    zero = 0 * k.d

    def E1() -> State:
        v = k.d * (R.R0 - 1) / k.beta
        return State(k.mu / (k.beta * k.N), k.mu * v / (k.a * k.N), v, zero, zero)

    def E2() -> State:
        y = k.h / (k.c * x2)
        return State(x2, y, k.a * k.N * y / k.mu, k.a * (R.R_ctl - 1) / k.p, zero)

    def E3() -> State:
        y = k.alpha * k.beta / (k.a * k.g)
        return State(x3, y, k.alpha / (k.g * x3), zero, k.mu * (R.R_w - 1) / k.q)

    def E4() -> State:
        z, w = k.a * (R.R2 - 1) / k.p, k.mu * (R.R1 - 1) / k.q
        return State(x3, k.h / (k.c * x3), k.alpha / (k.g * x3), z, w)

    def Ef() -> State:
        return State(k.lam / k.d, zero, zero, zero, zero)

    return {"Ef": Ef, "E1": E1, "E2": E2, "E3": E3, "E4": E4}


def equilibrium_formulas(params: Any) -> dict[str, State]:
    """Return all five equilibria, negative or not; the rates may be arrays or symbols.

    Examples
    --------
    >>> from hivlib import symbolic
    >>> equilibrium_formulas(symbolic.params)["E1"].x
    mu/(N*beta)
    """
    return {name: formula() for name, formula in _formulas(params).items()}


def _require(params: Parameters, names: str, purpose: str) -> None:
    for name in names.split():
        if getattr(params, name) == 0:
            raise ValueError(f"{name} = 0, but {purpose} divide by {name}. Make it positive.")


def reproduction_numbers(params: Parameters) -> ReproductionNumbers:
    """Return R0 and the four thresholds of the immune responses.

    The rates d, a, mu, c, h, g and alpha must be positive. For a constant treatment, pass
    ``params.treated(u1, u2)``.

    Examples
    --------
    >>> round(reproduction_numbers(Parameters()).R0, 4)
    2.0833
    """
    _require(_checks.instance("params", params, Parameters), "d a mu c h g alpha", "the thresholds")
    return threshold_formulas(params)


def _existing(params: Parameters) -> list[str]:
    R = reproduction_numbers(params)
    least = {"E1": R.R0, "E2": R.R_ctl, "E3": R.R_w, "E4": min(R.R1, R.R2)}
    return ["Ef", *(name for name, threshold in least.items() if threshold > _ONE)]


def equilibria(params: Parameters) -> dict[str, State]:
    """Return, by name, the equilibria that exist: those with no negative population.

    Ef is free of infection; E1 has no immune response, E2 CTLs only, E3 antibodies only and
    E4 both. At a threshold of exactly 1 two coincide, and only the simpler is listed. The rates
    that `reproduction_numbers` needs must be positive, and so must p where CTLs can persist
    and q where antibodies can.

    Examples
    --------
    >>> list(equilibria(Parameters(N=1000)))
    ['Ef', 'E1']
    >>> round(equilibria(Parameters())["E4"].v, 6)
    120.0
    """
    names = _existing(params)
    for name, rates in (("E2", "p"), ("E3", "q"), ("E4", "p q")):
        if name in names:
            _require(params, rates, f"the formulas for {name}")
    formulas = _formulas(params)
    return {name: formulas[name]() for name in names}


def regime(params: Parameters) -> str:
    """Name the one equilibrium that no absent population can invade.

    Away from the thresholds it is locally stable, except that E4 can give way to a limit cycle:
    `hivlib.eigenvalues` decides.

    Examples
    --------
    >>> regime(Parameters()), regime(Parameters(N=900))
    ('E4', 'Ef')
    """
    names = _existing(params)
    if names[-2:] == ["E2", "E3"]:
        return "E3" if reproduction_numbers(params).R1 > _ONE else "E2"
    return names[-1]
