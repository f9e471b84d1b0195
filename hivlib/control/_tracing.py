"""Turning a user's function into CasADi expressions, or saying why that cannot be done."""

import warnings
from collections.abc import Callable
from typing import Any

import casadi as ca
import numpy as np

_RULE = (
    "It is called on symbols, so use arithmetic and NumPy's smooth functions: np.exp, np.log, "
    "np.sqrt or np.sin in place of math.exp and the like, and no float(). Return a list, and do "
    "not fill an array of floats. In place of if, min or max, use a smooth switch such as "
    "(1 + np.tanh(k * (t - 5))) / 2; limits on a control go in bounds."
)


def _float(symbol: Any) -> float:
    """Stand in for CasADi's float(symbol), which is NaN and would pass unseen through an if."""
    if not symbol.is_constant():
        raise TypeError("a symbol was used as a plain number")
    return float(ca.DM(symbol))


def entries(vector: Any) -> Any:
    """Return a CasADi vector as a NumPy array of symbols, which unpacks and multiplies as usual."""
    array = np.empty(vector.numel(), dtype=object)
    for i in range(len(array)):
        array[i] = vector[i]
    return array


def trace(name: str, function: Callable[..., Any], count: int, *arguments: Any) -> Any:
    """Call `function` on symbols, and return its `count` results as a CasADi vector."""
    lenient, ca.SX.__float__ = ca.SX.__float__, _float
    try:
        with warnings.catch_warnings(action="ignore"):
            result = function(*arguments)
        listed = isinstance(result, list | tuple) or (
            isinstance(result, np.ndarray) and result.ndim
        )
        vector = ca.densify(ca.vec(ca.SX(ca.vertcat(*(result if listed else [result])))))
    except IndexError as error:
        raise ValueError(
            f"{name} asks for an entry that is not there ({error}). s has an entry for each "
            "number in initial, and u has one for each pair in bounds."
        ) from error
    except Exception as error:
        cause = str(error).strip().rpartition("\n")[2][:150]
        call = f"{name}(s)" if len(arguments) == 1 else f"{name}(t, s, u)"
        raise TypeError(f"{call} failed with {type(error).__name__}: {cause}\n{_RULE}") from error
    finally:
        ca.SX.__float__ = lenient
    if vector.numel() != count:
        wanted = "one for each entry of initial" if name == "dynamics" else "a single number"
        raise ValueError(
            f"{name} returns {vector.numel()} values. It must return {count}: {wanted}."
        )
    graph = ca.Function("graph", ca.symvar(vector), [vector])
    steps = (k for k in range(graph.n_instructions()) if graph.instruction_id(k) == ca.OP_CONST)
    if any(np.isnan(graph.instruction_constant(k)) for k in steps):
        raise TypeError(f"{name} holds a NaN. Check the constants in it. {_RULE}")
    return vector
