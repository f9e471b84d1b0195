import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import brentq

import hivlib
from hivcourse.workbench import Model, _equilibria, _time_limit
from hivcourse.workbench._elimination import Undecided
from tests.course.workbench import models
from tests.course.workbench.models import ADAMS, CONWAY, HILL, INFLUENZA, SIR, STRAINS, build

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")


def points(equilibria):
    return np.array([list(e.state.values()) for e in equilibria])


@pytest.mark.parametrize("changes", [{}, {"N": 900}, {"N": 1100}, {"q": 0.12}, {"c": 0.005}])
def test_the_books_model_has_hivlibs_equilibria_and_regime(changes):
    params = hivlib.Parameters(**changes)
    found = Model(hivlib.derivatives, params, hivlib.State(), ("u1", "u2")).equilibria()
    known = hivlib.equilibria(params)
    assert len(found) == len(known)
    for name, state in known.items():
        (match,) = [e for e in found if np.allclose(list(e.state.values()), state)]
        assert match.stable == (name == hivlib.regime(params))


def test_adams_has_the_three_published_equilibria_and_a_saddle_between_the_stable_ones():
    free, healthy, saddle, ill = found = ADAMS.equilibria()
    assert [e.stable for e in found] == [False, True, False, True]
    assert points([free, healthy, ill]).round().tolist() == [
        [1000000, 3198, 0, 0, 0, 10],
        [967839, 621, 76, 6, 415, 353108],
        [163573, 5, 11945, 46, 63919, 24],
    ]
    assert healthy.state["V"] < saddle.state["V"] < ill.state["V"]


@pytest.mark.parametrize(("m", "count"), [(0.409, 1), (0.41, 3), (0.7, 2), (0.84, 0)])
def test_conways_infected_equilibria_are_the_roots_of_one_equation(m, count):
    def balance(I):
        E = 1 / (2 - I / (0.1 + I) + 2 * I / (5 + I))
        T = 1e4 / (0.01 + 1.5e-8 * 2000 / 23 * I)
        return (1 + 1e-6) * 1.5e-8 * T * 2000 / 23 - 1 - m * E

    grid = np.geomspace(1e-6, 1e6, 10_000)
    roots = [brentq(balance, *grid[i : i + 2]) for i in np.flatnonzero(np.diff(balance(grid) > 0))]
    assert len(roots) == count
    assert [e.state["I"] for e in CONWAY.replace(m=m).equilibria()] == pytest.approx([0, *roots])


@pytest.mark.parametrize("name", ["ADAMS", "CONWAY", "HEPATITIS", "MALARIA", "MEMORY", "STRAINS"])
def test_the_search_finds_what_elimination_does(name, monkeypatch):
    def refuse(*system):
        raise Undecided("of a test")

    model = getattr(models, name)
    exact = model.equilibria()
    monkeypatch.setattr(_equilibria, "eliminate", refuse)
    with pytest.warns(RuntimeWarning, match="may be incomplete"):
        assert points(model.equilibria()) == pytest.approx(points(exact))


def test_a_hill_power_is_searched_for_and_a_whole_one_is_exact():
    with pytest.warns(RuntimeWarning, match="not ratios of polynomials"):
        (settled,) = [e for e in HILL.equilibria() if e.stable]
    assert settled.state == pytest.approx(HILL.simulate(times=[5000]).final)
    assert len(HILL.replace(n=2).equilibria()) == 2


@pytest.mark.parametrize(
    ("slope", "roots"),
    [
        (lambda x: 5 * x * np.exp(-x) - x, [0, np.log(5)]),
        (lambda x: x * (5 * np.exp(-x) - 1), [0, np.log(5)]),
        (lambda x: 0.01 * x * np.log(1e12 / x), [1e12]),
        (lambda x: np.minimum(x, 2) - x / 2, [0, 4]),
        (lambda x: 2 * (1 - np.exp(-x)) - x, [0, 1.59362426]),
    ],
)
def test_numpys_functions_of_a_state_are_searched_for(slope, roots):
    model = build(lambda k, s, u: [slope(s.x)], "", "x=1")
    with pytest.warns(RuntimeWarning, match="may be incomplete"):
        assert points(model.equilibria()).ravel() == pytest.approx(roots)


@pytest.mark.parametrize(
    ("model", "free"),
    [(INFLUENZA, [("T",)]), (SIR, [("S", "R")]), (STRAINS.replace(b2=0.03), [(), ("I2",)])],
)
def test_a_line_or_surface_is_listed_once(model, free):
    with pytest.warns(RuntimeWarning, match="(line|surface) of equilibria"):
        assert [e.free for e in model.equilibria()] == free


def test_a_line_hides_no_isolated_equilibrium():
    model = build(lambda k, s, u: [s.y * (2 - s.x), s.y * (3 - s.y)], "", "x=1 y=1")
    with pytest.warns(RuntimeWarning, match="line"):
        line, point = model.equilibria()
    assert (line.free, point.state, point.stable) == (("x",), {"x": 2, "y": 3}, True)


def test_an_irrational_double_root_is_found_once():
    model = build(lambda k, s, u: [2 - s.x**2, s.y**2 - 2 * s.x * s.y + 2], "", "x=1 y=1")
    assert points(model.equilibria()) == pytest.approx(np.sqrt([[2, 2]]))


def test_a_centre_is_borderline():
    model = build(lambda k, s, u: [s.x * (1 - s.y), s.y * (s.x - 1)], "", "x=1 y=2")
    assert repr(model.equilibria()[1]) == "<borderline: x = 1, y = 1>"


def test_algebra_that_runs_out_of_time_gives_way_to_the_search_in_any_thread(monkeypatch):
    def find():
        before = sys.gettrace()
        return ADAMS.equilibria(), sys.gettrace() is before

    monkeypatch.setattr(_time_limit, "SECONDS", 0.01)
    with pytest.warns(RuntimeWarning, match="too long"), ThreadPoolExecutor() as pool:
        found, restored = pool.submit(find).result()
    assert len(found) == 4
    assert restored
