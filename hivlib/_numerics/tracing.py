"""Turning a user's function into CasADi expressions, or saying why that cannot be done."""

import operator
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

_RULE = (
    "It is called on symbols, so use arithmetic and NumPy's functions: np.exp, np.log, np.sqrt or "
    "np.sin in place of math.exp and the like, and no float(). Return a list, and do not fill an "
    "array of floats. In place of if, min or max, use np.minimum, np.maximum, or np.where with a "
    "condition on t, such as np.where((t > 2) & (t < 5), 1, 0)."
)
_LONGEST_CAUSE = 150  # characters; CasADi's messages run to pages
TIME = "t"


class Corner(NamedTuple):
    """An abs, minimum or maximum: the symbol for |a|, and a itself."""

    symbol: Any
    inside: Any


_corners: ContextVar[list[Corner]] = ContextVar("corners")


class _Delay(Exception):
    """A state or a control was called, as in s(t - 1)."""


class _Traced:
    """What makes NumPy pass np.minimum, np.where and their kin to us: it would call bool()."""

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Any:
        if "out" in options:
            options["out"] = tuple(map(np.asarray, options["out"]))
        function = getattr(_UFUNCS.get(ufunc, ufunc), method)
        return _traced(function(*map(np.asarray, operands), **options))

    def __array_function__(self, function: Any, types: Any, operands: Any, options: Any) -> Any:
        if function is np.where:
            return _traced(np.frompyfunc(_lifted(_where), 3, 1)(*map(np.asarray, operands)))
        as_usual = np.empty(0).__array_function__  # NumPy's own code, as for plain arrays
        return _traced(as_usual(function, (np.ndarray,), operands, options))

    def __call__(self, *times: Any) -> Any:
        raise _Delay

    def clip(self: Any, low: Any = None, high: Any = None, **_: Any) -> Any:
        raised = self if low is None else np.maximum(self, low)
        return raised if high is None else np.minimum(raised, high)


class _Symbols(_Traced, np.ndarray):  # type: ignore[misc]
    """An array of symbols, which unpacks, broadcasts and multiplies as any array does."""


class _Symbol(_Traced):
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


def _traced(result: Any) -> Any:
    if isinstance(result, np.ndarray) and result.dtype == object:
        return result.view(_Symbols)
    return result


def _expression(value: Any) -> Any:
    value = value.item() if isinstance(value, np.ndarray | np.generic) else value
    return value.value if isinstance(value, _Symbol) else ca.SX(value)


def _lifted(operation: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    """Turn an operation on CasADi's scalars into one on ours."""

    def method(*operands: Any) -> Any:
        if any(isinstance(operand, np.ndarray) and operand.ndim for operand in operands):
            return NotImplemented  # so NumPy goes entry by entry
        ordered = reversed(operands) if reflected else operands
        return _Symbol(operation(*map(_expression, ordered)))

    return method


def _absolute(a: Any) -> Any:
    """Return a new symbol that stands for |a|, so that the solver may choose a form for it."""
    if _of_time_alone(a):
        return ca.fabs(a)
    corner = Corner(ca.SX.sym("corner"), a)
    _corners.get().append(corner)
    return corner.symbol


def _maximum(a: Any, b: Any) -> Any:
    if any(operand.is_constant() and np.isinf(float(operand)) for operand in (a, b)):
        return ca.fmax(a, b)
    return ca.fmax(a, b) + (_absolute(a - b) - ca.fabs(a - b)) / 2


def _minimum(a: Any, b: Any) -> Any:
    return -_maximum(-a, -b)


def _where(condition: Any, if_true: Any, if_false: Any) -> Any:
    if not _of_time_alone(condition):
        raise TypeError("the condition of np.where may depend on t, but not on s or u")
    return ca.if_else(condition, if_true, if_false)


def _of_time_alone(expression: Any) -> bool:
    return all(symbol.name() == TIME for symbol in ca.symvar(expression))


def _teach_symbols() -> None:
    """Give symbols their operators, and the methods that NumPy calls: np.exp(s) is s.exp()."""
    binary = {name: getattr(operator, name) for name in ("add", "sub", "mul", "truediv", "pow")}
    binary |= {"and": ca.logic_and, "or": ca.logic_or, "mod": lambda a, b: a - b * ca.floor(a / b)}
    for name, operation in binary.items():
        setattr(_Symbol, f"__{name}__", _lifted(operation))
        setattr(_Symbol, f"__r{name}__", _lifted(operation, reflected=True))
    plain = ("neg", "pos", "lt", "le", "gt", "ge", "eq")
    others = {name: getattr(operator, name) for name in plain}
    others |= {"abs": _absolute, "invert": ca.logic_not}
    for name, operation in others.items():
        setattr(_Symbol, f"__{name}__", _lifted(operation))
    smooth = "exp expm1 log log1p log10 sqrt hypot sin cos tan sinh cosh tanh"
    smooth += " arcsin arccos arctan arctan2 arcsinh arccosh arctanh"
    functions = {name: getattr(ca, name.replace("arc", "a")) for name in smooth.split()}
    functions |= {"exp2": lambda s: 2**s, "log2": lambda s: ca.log(s) / ca.log(2)}
    functions |= {"fabs": _absolute}
    for name, operation in functions.items():
        setattr(_Symbol, name, _lifted(operation))


_teach_symbols()
_UFUNCS = {
    ufunc: np.frompyfunc(_lifted(operation), ufunc.nin, 1)
    for ufunc, operation in [
        (np.maximum, _maximum),
        (np.fmax, _maximum),
        (np.minimum, _minimum),
        (np.fmin, _minimum),
        (np.less, operator.lt),
        (np.less_equal, operator.le),
        (np.greater, operator.gt),
        (np.greater_equal, operator.ge),
        (np.logical_and, ca.logic_and),
        (np.logical_or, ca.logic_or),
        (np.logical_not, ca.logic_not),
    ]
}


def entries(vector: Any) -> Any:
    """Return a CasADi vector as a NumPy array of symbols."""
    return _traced(np.array([_Symbol(entry) for entry in ca.vertsplit(vector)], dtype=object))


def trace(
    name: str, function: Callable[..., Any] | None, corners: list[Corner], *arguments: Any
) -> Any:
    """Call `function` on symbols, and return its results, if any, as a CasADi vector.

    The corners met on the way are added to `corners`.
    """
    if function is None:
        return ca.SX(0, 1)
    token = _corners.set(corners)
    try:
        with np.errstate(all="ignore"):
            result = function(*arguments)
        if not isinstance(result, list | tuple):
            result = np.ravel(np.asarray(result, object))
        vector = ca.densify(ca.vec(ca.vertcat(ca.SX(0, 1), *map(_expression, result))))
    except _Delay:
        raise TypeError(
            f"{name} calls a state or a control, as in s(t - 1), but a Problem cannot have delays. "
            "Use a linear chain: n more states that each follow the one before at the rate "
            "n / delay, so that the last lags by that delay on average. To multiply, write *."
        ) from None
    except IndexError as error:
        raise ValueError(
            f"{name} asks for an entry that is not there ({error}). s has an entry for each "
            "number in initial, and u has one for each pair in bounds."
        ) from error
    except Exception as error:
        cause = str(error).strip().rpartition("\n")[2][:_LONGEST_CAUSE]
        call = f"{name}(s)" if len(arguments) == 1 else f"{name}(t, s, u)"
        raise TypeError(f"{call} failed with {type(error).__name__}: {cause}\n{_RULE}") from error
    finally:
        _corners.reset(token)
    everything = ca.vertcat(vector, *(corner.inside for corner in corners))
    if any(np.isnan(float(node)) for node in _nodes(everything, ca.OP_CONST)):
        raise TypeError(f"{name} holds a NaN. Check the constants in it. {_RULE}")
    return vector


def _nodes(vector: Any, *operations: int) -> list[Any]:
    """Return the steps in the computing of a vector that are one of these operations."""
    graph = ca.Function("graph", ca.symvar(vector), [vector])
    codes = [graph.instruction_id(k) for k in range(graph.n_instructions())]
    steps = graph.instructions_sx()
    return [steps[k] for k, code in enumerate(codes) if code in operations]


def conditions(vector: Any) -> Any:
    """Return the parts of a vector that jump at fixed times, such as t < 5."""
    jumping = _nodes(vector, ca.OP_LT, ca.OP_LE, ca.OP_FLOOR)
    return ca.vertcat(ca.SX(0, 1), *filter(_of_time_alone, jumping))
