"""Students edit `derivatives`. What is derived from it must follow, and what is not must refuse."""

from collections.abc import Callable
from functools import cache
from typing import Any

from hivlib.model import derivatives

# The paper's equations, only ever compared with those in use.
_PUBLISHED = """[lam - d*x - (1 - u1)*beta*x*v, (1 - u1)*beta*x*v - a*y - p*y*z,
    (1 - u2)*a*N*y - mu*v - q*v*w, c*x*y*z - h*z, g*x*v*w - alpha*w]"""


def until_edited(function: Callable[..., Any]) -> Callable[..., Any]:
    """Cache a function for as long as `derivatives` stays as it is. A notebook may reload it."""
    cached = cache(lambda code, *arguments: function(*arguments))
    return lambda *arguments: cached(derivatives.__code__, *arguments)


@until_edited
def _is_published(treated: bool) -> bool:
    import sympy

    from hivlib import symbolic

    doses = dict(zip(("u1", "u2"), symbolic.treatment if treated else (0, 0)))
    names = vars(symbolic.params) | symbolic.state._asdict() | doses
    published = sympy.Matrix(sympy.sympify(_PUBLISHED, names))
    return not any((symbolic.equations(treated=treated) - published).expand())


def require_published(formulas: str, *, treated: bool = False) -> None:
    """Refuse to use formulas that were worked out by hand, if the equations have been edited."""
    if not _is_published(treated):
        raise NotImplementedError(
            f"`derivatives` has been edited, and {formulas} hold only for the paper's equations. "
            "Undo the edit, or state your model as a hivcourse.workbench.Model for its equilibria "
            "and R0, and as a hivlib.control.Problem for its control."
        )
