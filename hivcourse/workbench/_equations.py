"""A student's equations with their rates and start: checked, and called on numbers or symbols."""

import dis
import keyword
import operator
from collections import namedtuple
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, is_dataclass
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np
import sympy

from hivlib import _checks

MAX_STATES = 100  # as for a Problem

_OPERATIONS = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "power": operator.pow,
    "negative": operator.neg,
    "positive": operator.pos,
    "square": lambda a: a**2,
    "log10": lambda a: sympy.log(a, 10),
    "log1p": lambda a: sympy.log(1 + a),
    "expm1": lambda a: sympy.exp(a) - 1,
    "absolute": lambda a: sympy.Max(a, -a),
    "maximum": sympy.Max,
    "minimum": sympy.Min,
    **{name: getattr(sympy, name) for name in ("exp", "log", "sqrt", "sin", "cos", "tanh")},
}


class _Formula(np.lib.mixins.NDArrayOperatorsMixin):
    """A SymPy expression that NumPy's functions accept: np.exp refuses a bare one."""

    def __init__(self, expression: Any) -> None:
        self.expression = expression

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **_: Any) -> Any:
        if ufunc.__name__ not in _OPERATIONS:
            raise TypeError(f"the operation {ufunc.__name__!r} has no formula")

        def operation(*values: Any) -> _Formula:
            return _Formula(_OPERATIONS[ufunc.__name__](*map(_expression, values)))

        return np.frompyfunc(operation, ufunc.nin, 1)(*map(np.asarray, operands))

    def __bool__(self) -> bool:
        raise TypeError("a symbol was used as a condition")


def _expression(value: Any) -> Any:
    return value.expression if isinstance(value, _Formula) else fraction(value)


def fraction(value: Any) -> Any:
    """Return a number as the fraction that was typed: 0.1 is 1/10."""
    return sympy.Rational(repr(float(value)))


def symbols(names: Any) -> list[Any]:
    return [sympy.Symbol(name) for name in names]


class _Rates(SimpleNamespace):
    def __getattr__(self, name: str) -> Any:
        message = _checks.unknown("rate", name, vars(self))
        raise AttributeError(f"{message} Each k.name in the equations must be in params.")


class Equations:
    """What a `Model` is made from. The other modules of the workbench work on this."""

    def __init__(
        self, function: Callable[..., Any], params: Any, initial: Any, controls: Any
    ) -> None:
        _checks.function("equations", function, "k, s, u")
        self.function = function
        self.params = _named_numbers("params", params, _checks.number)
        self.initial = _named_numbers("initial", initial, _checks.nonnegative)
        self.states = tuple(self.initial)
        self.controls = as_names("controls", controls)
        if not 0 < len(self.states) <= MAX_STATES:
            raise ValueError(f"initial has {len(self.states)} states. Give 1 to {MAX_STATES}.")
        _check_names([*self.params, *self.states, *self.controls])
        _check_order(function, 1, "initial", self.states)
        _check_order(function, 2, "controls", self.controls)
        self.rates = _Rates(**self.params)
        self.named = namedtuple("State", self.states)._make  # type: ignore[attr-defined]
        self._check_call()

    def __call__(self, state: Any, doses: Any) -> Any:
        return self.function(self.rates, self.named(state), doses)

    def _check_call(self) -> None:
        start = np.array(list(self.initial.values()))
        try:
            with np.errstate(all="ignore"):
                slopes = self(start, (0.0,) * len(self.controls))
        except (IndexError, TypeError, ValueError) as error:
            raise ValueError(
                f"equations(k, s, u) failed with {type(error).__name__}: {error}. It is given the "
                f"rates k, the states s = {self.states} and the controls u = {self.controls}."
            ) from error
        if not isinstance(slopes, list | tuple) and np.ndim(slopes) != 1:
            raise TypeError("equations must return a list, with a rate of change for each state.")
        if len(slopes) != len(self.states):
            raise ValueError(
                f"equations returns {len(slopes)} rates of change, but initial has "
                f"{len(self.states)} states: {', '.join(self.states)}. Return one for each."
            )
        for name, slope in zip(self.states, slopes):
            _checks.number(f"At the start, d{name}/dt", slope)

    def doses(self, treatment: Any) -> tuple[float, ...]:
        """Return a constant treatment as an efficacy for each control. None is no treatment."""
        if treatment is None:
            return (0.0,) * len(self.controls)
        listed = isinstance(treatment, list | tuple) or np.ndim(treatment) > 0
        values = treatment if listed else [treatment]
        if len(values) != len(self.controls):
            raise ValueError(
                f"treatment has {len(values)} efficacies, but the controls are {self.controls}. "
                "Give one for each."
            )
        return tuple(map(_checks.efficacy, self.controls, values))

    @cached_property
    def traced(self) -> Any:
        """The equations as a SymPy column, in symbols for the rates, states and controls."""
        k, s, u = (
            [_Formula(symbol) for symbol in symbols(names)]
            for names in (self.params, self.states, self.controls)
        )
        try:
            slopes = self.function(_Rates(**dict(zip(self.params, k))), self.named(s), tuple(u))
            return sympy.Matrix([_expression(slope) for slope in slopes])
        except (AttributeError, TypeError) as error:
            raise TypeError(
                f"The equations could not be read as formulas: {error}. Use arithmetic and "
                "NumPy's functions: np.exp in place of math.exp, and np.maximum or np.minimum in "
                "place of if, max or min."
            ) from error

    def formulas(self, doses: Sequence[float]) -> Any:
        """Return the equations under a constant treatment, in symbols for the rates and states."""
        return substitute(self.traced, dict(zip(self.controls, doses)))


def substitute(formulas: Any, values: Mapping[str, float]) -> Any:
    """Put exact numbers in place of the symbols with these names."""
    return formulas.xreplace({sympy.Symbol(name): fraction(v) for name, v in values.items()})


def evaluate(formulas: Any, values: Mapping[str, float]) -> Any:
    """Return a matrix of formulas as an array, with NaN where one has no real value."""
    entries = [entry.evalf() for entry in substitute(formulas, values)]
    numbers = [float(entry) if entry.is_real else np.nan for entry in entries]
    return np.reshape(numbers, formulas.shape)


def as_names(argument: str, names: Any) -> tuple[str, ...]:
    """Return names as a tuple. One alone may lack its comma, as in ("beta")."""
    names = (names,) if isinstance(names, str) else names
    if not isinstance(names, list | tuple) or not all(isinstance(name, str) for name in names):
        raise TypeError(f'{argument} must list names in quotes, as in {argument}=("a", "b").')
    return tuple(names)


def _named_numbers(argument: str, values: Any, check: Callable[..., float]) -> dict[str, float]:
    """Take a dict, or hivlib's Parameters or State."""
    if is_dataclass(values) and not isinstance(values, type):
        values = asdict(values)
    elif hasattr(values, "_asdict"):
        values = values._asdict()
    if not isinstance(values, Mapping):
        raise TypeError(f'{argument} must be a dict of names and numbers, such as {{"a": 0.5}}.')
    return {name: check(name, value) for name, value in values.items()}


def _check_names(names: list[str]) -> None:
    for name in names:
        if not str(name).isidentifier() or keyword.iskeyword(name) or name.startswith("_"):
            raise ValueError(f"{name!r} cannot be a name. Use one such as T1, or lam for lambda.")
        if names.count(name) > 1:
            raise ValueError(f"{name!r} is used twice. Name each rate, state and control apart.")


def _check_order(function: Any, position: int, argument: str, names: tuple[str, ...]) -> None:
    """Refuse names in another order than the function's own line, such as ``T, I, V = s``."""
    unpacked = _unpacked_names(function, position)
    if any(name in names and name != given for name, given in zip(unpacked, names)):
        raise ValueError(
            f"The equations unpack {', '.join(unpacked)}, but {argument} has {', '.join(names)}. "
            "Give the same names in the same order."
        )


def _unpacked_names(function: Any, position: int) -> list[str]:
    """Return the names into which a function unpacks one of its arguments, if it does.

    They are read from the compiled function, since its source is not always kept.
    """
    code = getattr(function, "__code__", None)
    if code is None or code.co_argcount <= position:
        return []
    steps = [
        (step.opname, value)
        for step in dis.get_instructions(code)
        for value in (step.argval if isinstance(step.argval, tuple) else [step.argval])
    ]
    for i, (operation, count) in enumerate(steps):
        if operation == "UNPACK_SEQUENCE" and steps[i - 1][1] == code.co_varnames[position]:
            return [str(name) for _, name in steps[i + 1 : i + 1 + count]]
    return []
