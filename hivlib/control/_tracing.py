"""Turning a user's function into CasADi expressions, or saying why that cannot be done."""

import operator
import warnings
from collections.abc import Callable
from typing import Any

import casadi as ca
import numpy as np

_RULE = (
    "It is called on symbols, so use arithmetic and NumPy's smooth functions: np.exp, np.log, "
    "np.sqrt or np.sin in place of math.exp and the like, and no float(). Return a list, and do "
    "not fill an array of floats. In place of if, abs, min or max, use a smooth switch such as "
    "(1 + np.tanh(k * (t - 5))) / 2; limits on a control go in bounds."
)
_NAMES = "exp expm1 log log1p log10 sqrt hypot sin cos tan sinh cosh tanh"
_NAMES += " arcsin arccos arctan arctan2 arcsinh arccosh arctanh"
_FUNCTIONS = {name: getattr(ca, name.replace("arc", "a")) for name in _NAMES.split()}
_FUNCTIONS |= {"exp2": lambda s: 2**s, "log2": lambda s: ca.log(s) / ca.log(2)}


class _Symbol:
    """A CasADi scalar that NumPy treats as it would a number.

    CasADi's own scalars turn an array into a CasADi matrix, which broadcasts and indexes by other
    rules, and become NaN under float(). Either would change a model in silence.
    """

    def __init__(self, value: Any) -> None:
        self.value = value

    def __SX__(self) -> Any:
        return self.value

    def __float__(self) -> float:
        raise TypeError("a symbol was used as a plain number")

    def __bool__(self) -> bool:
        raise TypeError("a symbol was used as a condition")


def _method(operation: Callable[..., Any], order: int = 1) -> Callable[..., Any]:
    def method(*operands: Any) -> Any:
        if any(isinstance(operand, np.ndarray) and operand.ndim for operand in operands):
            return NotImplemented  # so NumPy goes entry by entry
        return _Symbol(operation(*map(_expression, operands[::order])))

    return method


def _expression(value: Any) -> Any:
    value = value.item() if isinstance(value, np.ndarray | np.generic) else value
    return value.value if isinstance(value, _Symbol) else ca.SX(value)


for _name in ("add", "sub", "mul", "truediv", "pow"):
    setattr(_Symbol, f"__r{_name}__", _method(getattr(operator, _name), order=-1))
for _name in ("add", "sub", "mul", "truediv", "pow", "neg", "pos", "lt", "le", "gt", "ge", "eq"):
    setattr(_Symbol, f"__{_name}__", _method(getattr(operator, _name)))
for _name, _function in _FUNCTIONS.items():  # np.exp(symbol) calls symbol.exp()
    setattr(_Symbol, _name, _method(_function))


def entries(vector: Any) -> Any:
    """Return a CasADi vector as a NumPy array of symbols, which unpacks and multiplies as usual."""
    return np.array([_Symbol(entry) for entry in ca.vertsplit(vector)], dtype=object)


def trace(name: str, function: Callable[..., Any], count: int, *arguments: Any) -> Any:
    """Call `function` on symbols, and return its `count` results as a CasADi vector."""
    try:
        with warnings.catch_warnings(action="ignore"):
            result = function(*arguments)
        listed = result.ravel() if isinstance(result, np.ndarray) else result
        listed = listed if isinstance(listed, list | tuple | np.ndarray) else [listed]
        vector = ca.densify(ca.vec(ca.SX(ca.vertcat(*map(_expression, listed)))))
    except IndexError as error:
        raise ValueError(
            f"{name} asks for an entry that is not there ({error}). s has an entry for each "
            "number in initial, and u has one for each pair in bounds."
        ) from error
    except Exception as error:
        cause = str(error).strip().rpartition("\n")[2][:150]
        call = f"{name}(s)" if len(arguments) == 1 else f"{name}(t, s, u)"
        raise TypeError(f"{call} failed with {type(error).__name__}: {cause}\n{_RULE}") from error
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
