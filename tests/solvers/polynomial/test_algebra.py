import pytest
import sympy as sp

from solvers.polynomial.elimination import Elimination
from solvers.polynomial.kernel import kernel
from solvers.polynomial.modular import primes, rationals_from
from solvers.polynomial.radicals import factors_in, square_root
from solvers.polynomial.ring import NotRational, Ring, Y
from tests.solvers.polynomial.fields import x, y
from tests.support import same
from tutor.reading import read_expression


def in_ring(*texts, unknowns=0):
    exprs = [read_expression(text) for text in texts]
    ring = Ring(x, y, exprs, unknowns)
    return ring, *(top / bottom for top, bottom in map(ring.ratio, exprs))


@pytest.mark.parametrize(
    "text",
    ["x/(1 + sqrt(2)) + sqrt(6) y/sqrt(3)", "y/(2^(1/3) + 1) + pi x/a", "sqrt(1 + sqrt(2)) x + a^(3/2)/y"],
)
def test_an_expression_survives_the_ring(text):
    ring = Ring(x, y, [read_expression(text)])
    top, bottom = ring.ratio(read_expression(text))
    assert same(ring.expr(top) / ring.expr(bottom), text) and not ring.radicals_in(bottom)


@pytest.mark.parametrize("text", ["sqrt(x)", "e^y", "x^a", "(x + y + a + b + c + d)^60", "2^(1/1000) x"])
def test_what_is_not_rational_or_too_large(text):
    with pytest.raises(NotRational):
        in_ring(text)


def test_dependent_radicals_share_generators():
    ring, two, three, six = in_ring("sqrt(2)", "sqrt(3)", "sqrt(6)")
    assert len(ring.radicals) == 2 and ring.reduced(two * three - six).is_zero()


@pytest.mark.parametrize(
    ("text", "adjoined"), [("3 + 2 sqrt(2)", 0), ("8 a^2", 1), ("-3", 2), ("-a^2 - 1", 2)]
)
def test_a_root_is_adjoined_only_if_it_is_missing(text, adjoined):
    ring, square = in_ring(text)
    top, bottom = square_root(ring, square)
    assert ring.reduced(top**2 - square * bottom**2).is_zero()
    assert len(ring.radicals) - ring.typed == adjoined


def test_factors_over_a_radical():
    ring, poly = in_ring("(y - sqrt(2))(y^2 + 1)(y^3 + y + sqrt(2) + 5)")
    assert sorted(factor.degrees()[Y] for factor in factors_in(ring, poly, Y)) == [1, 1, 1, 3]


def test_factoring_with_long_numbers():
    ring, poly = in_ring("(x + 2^70 y)(x + 3^70 y)")
    assert ring.factored(poly) == (x + 2**70 * y) * (x + 3**70 * y)


def test_a_linear_relation_with_parameters():
    ring, *columns = in_ring("a x + y", "x + sqrt(2) y", "x y", "x")
    (relation,) = kernel(ring, columns)
    assert set(relation) == {0, 1, 3}
    assert ring.reduced(sum(weight * columns[k] for k, weight in relation.items())).is_zero()


def test_a_fraction_from_its_remainders():
    wanted, moduli = sp.Rational(-(10**25) - 7, 3**40), [p for p, _ in zip(primes(), range(3), strict=False)]
    residues = [({0: wanted.p * pow(wanted.q, -1, prime) % prime}, prime) for prime in moduli]
    assert str(rationals_from(residues)[0]) == str(wanted) != str(rationals_from(residues[:1])[0])


def test_elimination_without_a_linear_equation():
    ring, line = in_ring("x", unknowns=2)
    u, v = (ring.gens[k] for k in ring.unknowns)
    elimination = Elimination(ring)
    found = elimination.solve(line**2 + u * line + v, [u**2 + v**2 - 5, u**2 * v**2 + u**2 - 5])
    monic = {sp.expand(ring.expr(poly / poly.leading_coefficient())) for poly in found}
    signs = [(a, b) for a in (1, -1) for b in (1, -1)]
    assert monic == {x**2 + a * x + 2 * b for a, b in signs} | {x**2 + a * sp.sqrt(5) * x for a in (1, -1)}
    assert elimination.is_complete


def test_a_cube_root_leaves_the_elimination_incomplete():
    ring, line = in_ring("x", unknowns=1)
    elimination, u = Elimination(ring), ring.gens[ring.unknowns[0]]
    assert list(elimination.solve(line + u, [u**3 - 2])) == [] and not elimination.is_complete
