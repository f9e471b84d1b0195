"""The exported model is valid SBML, and an independent simulator gets our trajectory from it."""

import importlib
import os
import sys

import numpy as np
import pytest

from hivcourse.sbml import to_sbml
from hivlib import Parameters, Schedule, State, derivatives, simulate
from tests.editing import EDITS, edit

# No two rates are equal, so that none can stand in for another.
OTHER = Parameters(lam=3, d=0.05, a=0.27, N=900, q=0.02, h=0.15, g=0.0004, alpha=0.09)


def optional(module, package):
    if os.environ.get("CI"):
        return importlib.import_module(module)
    return pytest.importorskip(module, reason=f"needs: python -m pip install {package}")


@pytest.fixture
def libsbml():
    return optional("libsbml", "python-libsbml")


@pytest.fixture
def document(libsbml):
    return libsbml.readSBMLFromString(to_sbml(OTHER, State(), (0.4, 0.1)))


def test_it_is_level_3_and_validates_without_even_a_warning_about_units(document):
    document.checkConsistency()
    assert document.getErrorLog().toString() == ""
    assert document.getLevel() == 3
    assert [species.getId() for species in document.getModel().getListOfSpecies()] == list("xyvzw")


def test_the_validator_would_notice_a_wrong_unit(document):
    document.getModel().getParameter("beta").setUnits("per_day")
    assert document.checkConsistency() > 0


def test_reactions_use_up_make_and_depend_on_the_right_species(document):
    def species(parts):
        return "".join(part.getSpecies() for part in parts)

    found = {
        r.getId(): tuple(map(species, (r.reactants, r.products, r.modifiers)))
        for r in document.getModel().getListOfReactions()
    }
    assert found == {
        "healthy_cell_supply": ("", "x", ""),
        "healthy_cell_death": ("x", "", ""),
        "infection": ("x", "y", "v"),
        "infected_cell_death": ("y", "", ""),
        "killing_by_CTLs": ("y", "", "z"),
        "virus_production": ("", "v", "y"),
        "virus_clearance": ("v", "", ""),
        "neutralisation": ("v", "", "w"),
        "CTL_activation": ("", "z", "xyz"),
        "CTL_death": ("z", "", ""),
        "antibody_activation": ("", "w", "xvw"),
        "antibody_decay": ("w", "", ""),
    }


@pytest.mark.parametrize(
    ("params", "initial", "treatment"),
    [
        (Parameters(), State(), (0, 0)),
        (OTHER, State(20, 2, 50, 3, 7), (0.4, 0.1)),
        (Parameters(p=0), (5, 1, 1, 0, 1), (1, 0)),
    ],
)
@pytest.mark.slow  # `make test` does not install libRoadRunner
def test_libroadrunner_gets_our_trajectory(libsbml, params, initial, treatment):
    runner = optional("roadrunner", "libroadrunner").RoadRunner(to_sbml(params, initial, treatment))
    runner.integrator.relative_tolerance = 1e-10
    runner.integrator.absolute_tolerance = 1e-16
    theirs = np.array(runner.simulate(0, 200, 201, ["time", *(f"[{s}]" for s in "xyvzw")])).T
    ours = simulate(params, initial, times=theirs[0], treatment=treatment)
    np.testing.assert_allclose(theirs[1:], ours.states, rtol=1e-4, atol=1e-8)


@pytest.mark.parametrize("name", EDITS)
@pytest.mark.slow  # `make test` does not install libRoadRunner
def test_the_export_follows_an_edit_of_the_equations(libsbml, monkeypatch, name):
    edit(monkeypatch, *EDITS[name])
    state, dose = State(7, 2, 50, 3, 4), (0.4, 0.1)
    runner = optional("roadrunner", "libroadrunner").RoadRunner(to_sbml(OTHER, state, dose))
    assert runner.getRatesOfChange() == pytest.approx(derivatives(OTHER, state, dose))


def test_without_libsbml_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "libsbml", None)
    with pytest.raises(ImportError, match="pip install python-libsbml"):
        to_sbml(Parameters(), State())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (({}, State()), "params must be a Parameters"),
        ((Parameters(), State(v=-1)), "initial v = -1 is negative"),
        ((Parameters(), State(), (80, 0)), "for 80 %, use 0.8"),
        ((Parameters(), State(), Schedule([0, 5], u1=[1, 0])), "not a pair"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises((TypeError, ValueError), match=message):
        to_sbml(*arguments)
