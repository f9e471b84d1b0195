from types import SimpleNamespace

import numpy as np
import pytest

import hivlib
from hivcourse.workbench import Model
from tests.course.workbench import models
from tests.course.workbench.models import ADAMS, BASIC, CONWAY, HEPATITIS, PERELSON

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


@pytest.mark.parametrize(
    ("name", "infected", "new", "by_hand"),
    [
        ("BASIC", "I V", "beta", 2),
        ("CONWAY", "L I V", "beta", 0.015 * 2000 / 23 / 1.21 * (1 + 1e-6)),
        ("PERELSON", "L I V", "k1", 1200 * 0.003 / 0.023 * 0.024 / 2.424),
        ("ADAMS", "I1 I2 V", "k1 k2", 70 / 0.7001 * 1.1198 / 14.1198),
        ("INFLUENZA", "E I V", "beta", 3.2e-5 * 4e8 * 0.046 / 5.2**2),
        ("HILL", "I V", "beta", 2 * np.exp(-0.1)),
        ("SIR", "I", "beta", 3),
        ("MALARIA", "x y", "a b", np.sqrt(12)),
        ("STRAINS", "I1 I2", "b1 b2", 3),
        ("HEPATITIS", "I V", "beta cell", (5 / 6 + 0.1) / 0.3),
    ],
)
def test_the_value_and_the_formula_agree_with_counting(name, infected, new, by_hand):
    model = getattr(models, name)
    R0 = model.R0(infected=infected.split(), new=new.split())
    assert R0.value == pytest.approx(by_hand, rel=1e-9)
    assert float(R0.formula.subs({**model.params, **R0.state})) == pytest.approx(by_hand)


@pytest.mark.parametrize("supply", [0, 2.6e4, 1e5])
def test_competition_for_room_is_not_taken_for_infection(supply):
    """Both kinds of cell divide at the rate r. Without infection there is room, none, or a lack."""
    model = models.DAHARI.replace(s=supply)
    k = SimpleNamespace(**model.params)
    T = max(np.roots([-k.r / k.Tmax, k.r - k.d, k.s]))
    by_hand = k.beta * T * k.p / k.c / (k.delta - k.r * (1 - T / k.Tmax))
    assert model.R0(infected=("I", "V"), new="beta").value == pytest.approx(by_hand)


@pytest.mark.parametrize("doses", [(0, 0), (0.3, 0.2), (1, 0), (0, 1)])
def test_the_books_model_has_hivlibs_R0(doses):
    params = hivlib.Parameters()
    book = Model(hivlib.derivatives, params, hivlib.State(), ("u1", "u2"))
    R0 = book.R0(infected=("y", "v"), new="beta", treatment=doses)
    known = hivlib.reproduction_numbers(params.treated(*doses)).R0
    assert [R0.value, float(R0.formula.subs(vars(params)))] == pytest.approx([known, known])


@pytest.mark.parametrize(
    ("model", "infected", "new", "message"),
    [
        (BASIC, "I V", "beta p", "square root"),
        (BASIC, "I V", "p", "term with beta"),
        (BASIC, "I V", "beta c", "c adds nothing"),
        (BASIC, "I", "beta", "I still changes, through T and V"),
        (BASIC, "T I V", "beta", "T still changes, by a steady supply"),
        (BASIC, "I v", "beta", "Unknown state 'v'"),
        (CONWAY, "I V", "beta", "through L"),
        (CONWAY, "L I V", "beta a", "a and another rate"),
        (CONWAY.replace(rho=0.01), "L I V", "beta", "would not die out"),
        (PERELSON, "L I V", "k1 N", "square root"),
        (ADAMS, "I1 I2 V", "k1", "term with k2"),
        (HEPATITIS, "I V", "beta", "term with cell"),
        (models.SIR.replace(R=100), "I", "gamma", "term with beta"),
        (models.CALLAWAY, "I V", "k", "death rate vanishes"),
    ],
)
def test_a_wrong_choice_is_refused_with_its_reason(model, infected, new, message):
    with pytest.raises(ValueError, match=message):
        model.R0(infected=infected.split(), new=new.split())


def test_a_notebook_shows_the_formula_with_its_names_kept_apart():
    shown = BASIC.R0(infected=("I", "V"), new="beta")._repr_latex_()
    assert r"\frac{\beta\,\lambda\,p}{c\,d\,\delta}" in shown
    shown = PERELSON.R0(infected=("L", "I", "V"), new="k1")._repr_latex_()
    assert all(name in shown for name in (r"\mu_{T}", "k_{1}", r"\mathit{Tmax}"))
