"""Fields are built from random first integrals, which the methods must then recover."""

import random

import pytest
import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero
from solvers.polynomial.ring import monomials
from solvers.symbols import real
from tests.solvers.polynomial.fields import keeping, x, y
from tests.support import solved

NUMBERS = [1, -1, 2, -2, 3]
KINDS = {"whole": [], "parameter": [real("a")], "radical": [sp.sqrt(2)]}


def polynomial(rng, degree, special):
    """With x and y both in it, so that no integral is of one variable."""
    support = {(degree, 0), (0, 1), *rng.sample(monomials(degree), 2)}
    return sum(rng.choice(NUMBERS + special) * x**i * y**j for i, j in sorted(support))


def assert_recovered(wanted, method, **options):
    found = solved(keeping(wanted), method, **options).outcome.findings["first_integral"]
    ours, theirs = ([derivative(integral, v) for v in (x, y)] for integral in (found, wanted))
    assert is_zero(ours[0] * theirs[1] - ours[1] * theirs[0]) and not is_zero(ours[1])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("kind", KINDS)
def test_rational_integrals(kind, seed):
    rng = random.Random(seed)
    top, bottom = (polynomial(rng, degree, KINDS[kind]) for degree in (rng.randint(2, 3), 1))
    wanted = rng.randint(1, 3) * sp.log(top) - rng.randint(1, 7) * sp.log(bottom)
    assert_recovered(wanted, "lagutinsky", max_degree=9)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("kind", KINDS)
def test_darboux_integrals(kind, seed):
    rng, special = random.Random(seed), KINDS[kind]
    line, curve = polynomial(rng, 1, special), polynomial(rng, 2, special)
    rest = [
        sp.log(polynomial(rng, 3, special)),
        sp.log(curve) + x / line,
        sp.log(curve**2 + x**2) + sp.atan(curve / x),
    ][seed % 3]
    assert_recovered(rng.choice(NUMBERS + 3 * special) * sp.log(line) + rest, "darboux")
