"""An explorer's script: the model translated by SymPy, joined to the modules in js/."""

import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import sympy

from hivcourse.widgets._edits import is_edited
from hivcourse.widgets._linker import link
from hivlib import plots, symbolic
from hivlib._solving import logarithms
from hivlib._solving.edits import until_edited
from hivlib.steady_states import equilibrium_formulas, threshold_formulas

#: For each name, the SymPy symbols that are a function's arguments, and its results.
Formulas = dict[str, tuple[Sequence[Any], Sequence[Any]]]

_FOLDER = Path(__file__).parent
_SHARED_SHEETS = ("frame", "controls", "charts", "screens")


def _body(results: Any) -> str:
    """Write statements that return the results as a flat array."""
    shared, results = sympy.cse(list(results), sympy.numbered_symbols("e"))
    lines = [f"const {symbol} = {sympy.jscode(value)};" for symbol, value in shared]
    return "\n".join([*lines, f"return [{', '.join(map(sympy.jscode, results))}];"])


def _in_order(expression: Any) -> str:
    """Write a sum or a product with its terms in the order given, so that it rounds alike."""
    if not (expression.is_Add or expression.is_Mul):
        return f"({sympy.jscode(expression)})"
    return f"({(' + ' if expression.is_Add else ' * ').join(map(_in_order, expression.args))})"


def _function(name: str, body: str, inputs: Any = symbolic.state) -> str:
    """Write `name(rates, inputs, u1, u2)`, a formula of the model."""
    rates = ", ".join(f"{key}: {symbol}" for key, symbol in vars(symbolic.params).items())
    lines = [f"export function {name}(rates, values, u1 = 0, u2 = 0) {{"]
    lines += [f"const {{ {rates} }} = rates;"]
    lines += [f"const {symbol} = values[{i}];" for i, symbol in enumerate(inputs)]
    return "\n".join([*lines, body, "}\n"])


@until_edited
def _equations() -> str:
    """The model, its logarithmic form and that form's Jacobian."""
    logs, slopes = logarithms.LOGS, logarithms.slopes()
    # Where Euler's method is unstable it magnifies rounding errors, so they must be Python's own.
    with sympy.evaluate(False):
        as_written = symbolic.equations(treated=True)
    return (
        _function("derivatives", f"return [{', '.join(map(_in_order, as_written))}];")
        + _function("logSlopes", _body(slopes), logs)
        + _function("logJacobian", _body(slopes.jacobian(list(logs))), logs)
    )


@until_edited
def _steady_states() -> str:
    """The thresholds and equilibria under constant treatment; the characteristic polynomial."""
    if is_edited():
        return ""  # they no longer hold, and a script that runs without them looks at SPEC.edited
    k, (u1, u2), jacobian = symbolic.params, symbolic.treatment, symbolic.jacobian()
    treated = SimpleNamespace(**{**vars(k), "beta": (1 - u1) * k.beta, "N": (1 - u2) * k.N})
    points = [value for point in equilibrium_formulas(treated).values() for value in point]
    # Expanding in the entries, and not in the rates, is quick and keeps their cancellations.
    entries = {entry: sympy.Symbol(f"j{i}") for i, entry in enumerate(jacobian) if entry}
    pattern = jacobian.applyfunc(lambda entry: entries.get(entry, 0))
    back = {symbol: entry for entry, symbol in entries.items()}
    polynomial = [term.xreplace(back) for term in pattern.charpoly().all_coeffs()]
    return (
        _function("thresholdFormulas", _body(threshold_formulas(treated)), ())
        + _function("equilibriumFormulas", _body(points), ())
        + _function("characteristic", _body(polynomial))
    )


def to_json(value: Any) -> str:
    """Write JSON that cannot end the script element that holds it."""
    text = json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
    return text.replace("<", r"\u003c")


def stylesheet(kind: str) -> str:
    """Return the shared styles, a variable and a class for each colour, and css/KIND.css if any."""
    colours = {**plots.COLOURS, **plots.REGIME_COLOURS}
    rules = [f".hiv-explorer {{ --hiv-{name}: {colour} }}" for name, colour in colours.items()]
    rules += [f".hiv-{name} {{ --hiv-colour: var(--hiv-{name}) }}" for name in colours]
    sheets = [_FOLDER / "css" / f"{name}.css" for name in (*_SHARED_SHEETS, kind)]
    rules += [sheet.read_text("utf-8") for sheet in sheets if sheet.exists()]
    return " ".join(re.sub(r"(?s)/\*.*?\*/", "", " ".join(rules)).split())


def _derived(formulas: Formulas) -> str:
    """Write each formula as a function of its symbols, which returns its results as an array."""
    functions = []
    for name, (symbols, results) in formulas.items():
        plain = sympy.symbols(f"a:{len(symbols)}")  # a symbol's own name may not suit JavaScript
        body = _body(sympy.Matrix(results).xreplace(dict(zip(symbols, plain))))
        functions.append(f"{name}({', '.join(map(str, plain))}) {{\n{body}\n}}")
    return f"export const DERIVED = {{ {', '.join(functions)} }};\n"


def source(name: str, spec: Callable[[], dict[str, Any]], derive: Callable[[], Formulas]) -> str:
    """Return js/NAME.js, or write it if it has only a declaration, js/NAME.d.ts."""
    generated: dict[str, Callable[[], str]] = {
        "equations": _equations,
        "formulas": _steady_states,
        "derived": lambda: _derived(derive()),
        "spec": lambda: f"export const SPEC = {to_json(spec())};\n",
        "stylesheet": lambda: f"export const STYLESHEET = {to_json(stylesheet(spec()['kind']))};\n",
    }
    if name in generated:
        return generated[name]()
    return (_FOLDER / "js" / f"{name}.js").read_text("utf-8")


def script(kind: str, host: str, read: Callable[[str], str]) -> str:
    """Return the script of an explorer, for a "page" or a "notebook"."""
    body = link([kind, host], read)
    if host == "page":
        return f"(() => {{\n{body}$page.start(${kind}.explorer);\n}})();\n"
    return f"{body}export default {{ render: (view) => $notebook.start(${kind}.explorer, view) }};"


def notice(kind: str, host: str, words: str) -> str:
    """Return a script that shows some words in place of an explorer."""
    show = f"(root) => {{ root.textContent = {to_json(words)}; }}"
    if host == "page":
        return f"""document.querySelectorAll('[data-kind="{kind}"]').forEach({show});\n"""
    return f"export default {{ render: (view) => ({show})(view.el) }};"
