from fractions import Fraction

import numpy as np
import pytest
import sympy

from hivlib import (
    Parameters,
    State,
    derivatives,
    eigenvalues,
    equilibria,
    hurwitz_determinants,
    jacobian,
    symbolic,
)

COUNTEREXAMPLE = Parameters(
    lam=10, d=10, beta=20, a=0.1, p=1, N=1, mu=0.5, q=1, c=1, h=10, g=10, alpha=2
)
QUINTIC = [Fraction(c) for c in ("1", "1643/75", "1466/15", "9787/75", "521/5", "126")]


def test_the_jacobian_agrees_with_complex_step_derivatives():
    nudged = np.array(State())[:, None] + 1e-20j * np.eye(5)
    want = np.imag(derivatives(Parameters(), nudged)) / 1e-20
    assert jacobian(Parameters(), State()) == pytest.approx(want)


def test_the_eigenvalues_at_the_papers_e4():
    want = [-0.01572, -0.02584 + 0.13997j, -0.02584 - 0.13997j, -0.07774, -3.14001]
    got = eigenvalues(Parameters(), equilibria(Parameters())["E4"])
    assert got == pytest.approx(want, abs=1e-5)


def test_e4_can_be_unstable():
    point = equilibria(COUNTEREXAMPLE)["E4"]
    assert point == pytest.approx((3 / 5, 50 / 3, 1 / 3, 7 / 50, 9 / 2))
    roots = eigenvalues(COUNTEREXAMPLE, point)
    assert roots[0] == pytest.approx(0.02932 + 1.06317j, abs=1e-5)
    assert np.poly(roots) == pytest.approx([float(c) for c in QUINTIC])
    assert [bool(d > 0) for d in hurwitz_determinants(QUINTIC)] == [True] * 3 + [False] * 2


def fourth_determinant(d, B, a, Z, mu, W, h, alpha):
    """Exactly, at an E4 with x = v = z = w = 1, which any eight positive rates can make."""
    y = B / (a + Z)
    rates = (d + B, d, B, a, Z, (mu + W) / (a * y), mu, W, h / y, h, alpha, alpha)
    point = dict(zip([*vars(symbolic.params).values(), *symbolic.state], [*rates, 1, y, 1, 1, 1]))
    assert symbolic.equations().xreplace(point).is_zero_matrix
    return hurwitz_determinants(symbolic.jacobian().xreplace(point).charpoly().all_coeffs())[3]


def test_e4_is_stable_when_d_equals_a_but_not_always_when_d_is_a_little_larger():
    ten = sympy.Integer(10)
    for powers in [*np.random.default_rng(0).integers(-8, 9, (20, 6)), (20, -3, 6, 0, 6, 10)]:
        B, Z, mu, W, h, alpha = (ten ** int(power) for power in powers)
        assert fourth_determinant(1, B, 1, Z, mu, W, h, alpha) > 0
    assert fourth_determinant(1 + ten**-2, B, 1, Z, mu, W, h, alpha) < 0


@pytest.mark.parametrize("degree", range(1, 6))
def test_hurwitz_determinants_are_positive_exactly_for_stable_polynomials(degree):
    rng = np.random.default_rng(degree)
    for _ in range(20):
        matrix = rng.normal(size=(degree, degree)) - np.eye(degree)
        stable = np.linalg.eigvals(matrix).real.max() < 0
        assert (min(hurwitz_determinants(np.poly(matrix))) > 0) == stable


def test_a_polynomial_needs_a_leading_coefficient():
    with pytest.raises(ValueError, match="first of them not zero"):
        hurwitz_determinants([0, 1, 2])
