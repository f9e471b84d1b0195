"""What an explorer can still be trusted with, once a student has edited `hivlib.derivatives`.

The scripts' equations are derived from that function, and follow any edit that leaves a polynomial.
The thresholds and equilibria are the paper's closed forms, and follow none.
"""

from hivlib import symbolic
from hivlib._solving.edits import require_published

NOT_THE_PAPERS = (
    "This explorer rests on the paper's formulas, which do not hold now that hivlib.derivatives "
    "has been edited. InfectionExplorer and EulerExplorer draw the model as it is."
)
NOT_POLYNOMIAL = (
    "This explorer cannot follow hivlib.derivatives as it has been edited: "
    "it can solve only equations that are polynomials in x, y, v, z and w."
)


def is_edited() -> bool:
    """Return whether the equations, with treatment, have ceased to be the paper's."""
    try:
        require_published("an explorer's formulas", treated=True)
    except NotImplementedError:
        return True
    return False


def _is_polynomial() -> bool:
    try:
        equations = symbolic.equations(treated=True)
    except NotImplementedError:  # as for max or numpy.exp, which take no symbols
        return False
    return all(rate.is_polynomial(*symbolic.state) for rate in equations)


def refusal(needs: str) -> str:
    """Return why an explorer that needs this much of the model cannot run, or "" if it can."""
    if needs == "nothing" or not is_edited():
        return ""
    if not _is_polynomial():
        return NOT_POLYNOMIAL
    return NOT_THE_PAPERS if needs == "closed forms" else ""
