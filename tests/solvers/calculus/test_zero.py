import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.calculus.derivative import derivative, total_derivative
from solvers.calculus.numeric import number
from solvers.calculus.plugging import substituted
from solvers.calculus.zero import is_invariant, is_real_somewhere, is_zero, sign_of, survey
from solvers.formulas import Between, Equation, Relation
from solvers.symbols import jet, real

x, y = real("x"), real("y")
THIRD = sp.Rational(1, 3)


@pytest.mark.parametrize(
    "expr",
    [
        sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1,
        (x**3) ** THIRD - x,
        sp.log(x * y**2) - sp.log(x) - 2 * sp.log(abs(y)),
        sp.sqrt(x - 100) ** 3 - (x - 100) * sp.sqrt(x - 100),
        (sp.sin(x) ** 2 + sp.cos(x) ** 2 - 1) ** 3,
        sp.log(6) - sp.log(2) - sp.log(3),
    ],
)
def test_identities_vanish(expr):
    assert is_zero(expr)


@pytest.mark.parametrize(
    "expr",
    [
        abs(x) - x,
        sp.exp(-1000 * x**2),
        sp.asin(sp.sin(3 * x)) - 3 * x,
        (10**30 + sp.sin(x)) ** 2 - 10**60 - 2 * 10**30 * sp.sin(x),
        sp.pi - sp.Rational(355, 113),
    ],
)
def test_near_misses_do_not(expr):
    assert not is_zero(expr)


def test_assumptions_restrict_the_points():
    assert is_zero(abs(x) - x, (Relation(x, ">"),))
    assert is_zero(sp.asin(sp.sin(x)) - x, (Between(-sp.pi / 2, x, sp.pi / 2),))
    assert survey([x**2 + y**2 - 1], [Equation((x**2 + y**2) ** 3, 1)]).verdict
    assert survey([x**2 + y**2 - 2], [Equation((x**2 + y**2) ** 3, 1)]).verdict is False


def test_a_survey_tells_a_partial_identity_and_a_formal_one():
    assert survey([abs(x) - x], samples=30, stop_at_miss=False).partly
    nowhere_real = sp.sqrt(-1 - x**2)
    assert survey([nowhere_real**3 + (1 + x**2) * nowhere_real]).formal
    assert not is_real_somewhere(nowhere_real)


def test_signs_and_numbers():
    assert (sign_of(x**2 + 1), sign_of(-sp.exp(x)), sign_of(x)) == (1, -1, None)
    assert number(sp.Integer(-8) ** THIRD) == -2
    assert number(sp.sqrt(-2)) is None


def test_invariance():
    assert is_invariant(sp.sin(y / x), {x: 2 * x, y: 2 * y})
    assert not is_invariant(sp.sin(y * x), {x: 2 * x, y: 2 * y})


def test_substitution_does_not_hide_an_undefined_part():
    assert substituted(y * (x * sp.log(y) - 1), {y: sp.S.Zero}) is sp.nan
    assert substituted(sp.Integral(sp.exp(y**2), y), {y: 2 * x}) == sp.Integral(sp.exp(y**2), (y, 2 * x))


expressions = st.recursive(
    st.sampled_from([x, y, sp.Integer(2), x + 1]),
    lambda inner: st.one_of(
        st.builds(lambda a, b: a + b, inner, inner),
        st.builds(lambda a, b: a * b, inner, inner),
        st.builds(lambda f, a: f(a), st.sampled_from([sp.sin, sp.atan, sp.tanh]), inner),
        st.builds(lambda a: sp.sqrt(1 + a**2), inner),
    ),
    max_leaves=5,
)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(expressions)
def test_the_derivative_agrees_with_sympy(expr):
    assert is_zero(derivative(expr, x) - sp.diff(expr, x))


def test_derivatives_over_the_reals():
    assert derivative(sp.log(abs(x**2 - 1)), x) == 2 * x / (x**2 - 1)
    assert derivative(sp.Integral(sp.exp(y**2), (y, 0, x**2)), x) == 2 * x * sp.exp(x**4)
    assert total_derivative(x * jet(y), x, [y]) == jet(y) + x * jet(y, 2)
