"""The model as SBML, the exchange format that COPASI and Tellurium read."""

import re
from typing import Any

from hivlib import _checks
from hivlib.model import MEANINGS, UNITS, Parameters, State

__all__ = ["to_sbml"]

# Each term of the equations is a reaction, named after the first of these rates that it contains.
_REACTIONS = {
    "lam": "healthy_cell_supply",
    "d": "healthy_cell_death",
    "beta": "infection",
    "N": "virus_production",
    "a": "infected_cell_death",
    "p": "killing_by_CTLs",
    "mu": "virus_clearance",
    "q": "neutralisation",
    "c": "CTL_activation",
    "h": "CTL_death",
    "g": "antibody_activation",
    "alpha": "antibody_decay",
}
_NUMBER = re.compile(r"\b\d+(\.\d*)?(e[-+]?\d+)?")
# Each base unit as SBML's kind, power of ten and multiplier.
_BASE_UNITS = {"item": ("item", 0, 1), "ul": ("litre", -6, 1), "day": ("second", 0, 86400)}


def _set(element: Any, **attributes: Any) -> Any:
    for name, value in attributes.items():
        if getattr(element, f"set{name}")(value):  # libSBML reports failure by a code
            raise RuntimeError(f"libSBML refused {name} = {value!r}.")
    return element


def _unit(model: Any, text: str) -> str:
    """Define a unit written as in `UNITS`, and return its id. Whatever is counted is an item."""
    import libsbml
    import sympy

    text = re.sub(r"(cell|virion|unit)s?", "item", text)
    unit = sympy.parse_expr(text.replace("µ", "u").replace("·", "*").replace("²", "**2"))
    if unit == 1:
        return "dimensionless"
    powers = sorted((bool(n < 0), str(base), int(n)) for base, n in unit.as_powers_dict().items())
    name = "_".join("per_" * below + base + str(abs(n)) * (abs(n) > 1) for below, base, n in powers)
    if model.getUnitDefinition(name) is None:
        definition = _set(model.createUnitDefinition(), Id=name)
        for _, base, power in powers:
            kind, scale, multiplier = _BASE_UNITS[base]
            part = _set(definition.createUnit(), Kind=libsbml.UnitKind_forName(kind))
            _set(part, Exponent=power, Scale=scale, Multiplier=multiplier)
    return name


def _reactions() -> dict[str, tuple[Any, dict[str, int]]]:
    """Return by name each term of the equations: its rate, and the species that it changes."""
    import sympy

    from hivlib import symbolic

    changes: dict[Any, dict[str, int]] = {}
    for species, equation in zip(State._fields, symbolic.equations(treated=True)):
        for term in sympy.Add.make_args(equation.subs(symbolic.params.lam, sympy.Symbol("lam"))):
            sign = -1 if term.as_coeff_Mul()[0] < 0 else 1
            changes.setdefault(sign * term, {})[species] = sign
    reactions = {}
    for key, name in _REACTIONS.items():
        if rates := [rate for rate in changes if key in map(str, rate.free_symbols)]:
            reactions[name] = rates[0], changes.pop(rates[0])
    # Any that are left come from an edit of the equations.
    return reactions | {f"reaction_{i}": pair for i, pair in enumerate(changes.items(), 1)}


def _add_reactions(model: Any) -> None:
    import libsbml

    for name, (rate, change) in _reactions().items():
        reaction = model.createReaction()
        _set(reaction, Id=name, Name=name.replace("_", " "), Reversible=False, Fast=False)
        for species in State._fields:
            if count := change.get(species):
                part = reaction.createProduct() if count > 0 else reaction.createReactant()
                _set(part, Species=species, Stoichiometry=abs(count), Constant=True)
            # A population that drives a reaction without being used up is its modifier.
            if species in map(str, rate.free_symbols) and change.get(species, 0) >= 0:
                _set(reaction.createModifier(), Species=species)
        formula = _NUMBER.sub(r"\g<0> dimensionless", f"blood * ({rate})".replace("**", "^"))
        _set(reaction.createKineticLaw(), Math=libsbml.parseL3Formula(formula))


def to_sbml(params: Parameters, initial: State, treatment: tuple[float, float] = (0, 0)) -> str:
    """Return the model as SBML Level 3 text: five species and twelve named reactions, with units.

    Time is in days, and the species x, y, v, z and w live in one microlitre of blood.
    This needs libSBML: ``python -m pip install python-libsbml``.

    Parameters
    ----------
    params : the rates, which keep their names
    initial : the populations on day 0
    treatment : constant efficacies, which become the parameters u1 and u2

    Examples
    --------
    >>> text = to_sbml(Parameters(), State(), treatment=(0.4, 0.1))
    >>> text.count("<species "), text.count("<reaction ")
    (5, 12)
    """
    params = _checks.instance("params", params, Parameters)
    initial = _checks.state("initial", initial, State)
    u1, u2 = _checks.efficacies(treatment)
    try:
        import libsbml
    except ImportError as error:
        raise ImportError(
            "to_sbml needs libSBML, which is hivlib's optional extra 'sbml'. "
            "Install it with: python -m pip install python-libsbml"
        ) from error

    document = libsbml.SBMLDocument(3, 1)
    title = "HIV with CTLs and antibodies (Allali, Harroudi and Torres 2022)"
    model = _set(document.createModel(), Id="hiv", Name=title)
    _set(model, SubstanceUnits="item", ExtentUnits="item")
    _set(model, TimeUnits=_unit(model, "day"), VolumeUnits=_unit(model, "µl"))
    blood = _set(model.createCompartment(), Id="blood", Size=1, SpatialDimensions=3)
    _set(blood, Units=_unit(model, "µl"), Constant=True)
    for name, value in initial._asdict().items():
        species = _set(model.createSpecies(), Id=name, Name=MEANINGS[name], Compartment="blood")
        _set(species, InitialConcentration=value, SubstanceUnits="item", Constant=False)
        _set(species, HasOnlySubstanceUnits=False, BoundaryCondition=False)
    for name, value in {**vars(params), "u1": u1, "u2": u2}.items():
        parameter = _set(model.createParameter(), Id=name, Name=name, Value=value)
        # The efficacies are not declared constant, so that another tool's events may change them.
        _set(parameter, Units=_unit(model, UNITS.get(name, "1")), Constant=name in vars(params))
    _add_reactions(model)
    return str(libsbml.writeSBMLToString(document))
