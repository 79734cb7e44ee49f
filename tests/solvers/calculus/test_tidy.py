import random

import pytest
import sympy as sp
from flint import arb

from solvers.calculus.algebra.combination import combination
from solvers.calculus.numeric import Evaluator
from solvers.calculus.tidy import exponential, factored, known_sign, tidy, tidy_sum
from solvers.formulas import Between, Relation
from solvers.symbols import real

NAMES = {name: real(name) for name in ("x", "y", "a", "n", "C1", "C2")}
x, y, a = NAMES["x"], NAMES["y"], NAMES["a"]


def formula(text):
    return sp.sympify(text, locals=NAMES)


@pytest.mark.parametrize(
    ("long", "short"),
    [
        ("(x**2 - 1)/(x - 1)", "x + 1"),
        ("1/cos(x)**2 - tan(x)**2", "1"),
        ("sin(x)*cos(y) + cos(x)*sin(y)", "sin(x + y)"),
        ("sin(2*x)/cos(x)", "2*sin(x)"),
        ("cosh(x) + sinh(x) - exp(x)", "0"),
        ("(1 + x/sqrt(x**2 + 1))/(x + sqrt(x**2 + 1))", "1/sqrt(x**2 + 1)"),
        ("sqrt(x**2 + x**2*y**2)", "Abs(x)*sqrt(y**2 + 1)"),
        ("Abs(x)*log(x)", "x*log(x)"),
        ("log(Abs(x + sqrt(x**2 + 1)))", "log(x + sqrt(x**2 + 1))"),
        ("x*x**n/(x**(n + 1) + x**n)", "x/(x + 1)"),
        ("x/sqrt(-x)", "-sqrt(-x)"),
        ("1/tan(x)", "cot(x)"),
        ("1/(1/x - C1)", "x/(1 - C1*x)"),
        ("(x + 1)**101/(x**2 - 1)", "(x + 1)**100/(x - 1)"),
    ],
)
def test_tidy_finds_the_short_form(long, short):
    assert tidy(formula(long)) == formula(short)


def test_absolute_values_open_under_assumptions_only():
    assert tidy(sp.Abs(x - 1), (Relation(x, "<", 1),)) == 1 - x
    assert tidy(sp.Abs(sp.cos(x)), (Between(-sp.pi / 2, x, sp.pi / 2),)) == sp.cos(x)
    assert tidy(sp.Abs(x - 1), (Relation(x, ">"),)) == sp.Abs(x - 1)


def test_a_sign_that_changes_far_away_is_not_known():
    assert known_sign(x + 10**6) is None
    assert known_sign(x**4 - 10**6 * x + 10**7) is None
    assert known_sign(x**2 + x * y + y**2) == 1


def test_tidy_sum_keeps_a_term_for_each_constant():
    total = formula("(C1 + C2*x + (x - 1)*exp(-x))*exp(x)")
    assert tidy_sum(total, (NAMES["C1"], NAMES["C2"])) == formula("C1*exp(x) + C2*x*exp(x) + x - 1")


def test_exponential_keeps_the_bars_that_matter():
    assert exponential(formula("2*log(Abs(x)) + x")) == x**2 * sp.exp(x)
    assert exponential(formula("-log(Abs(x))")) == 1 / sp.Abs(x)


def test_factoring_survives_huge_coefficients():
    product = (x + 2**70 * y) * (x + 3**70 * y)
    assert factored(sp.expand(product)) == product


def test_combination_finds_coefficients_with_parameters_or_none():
    assert combination(1 / (x**2 - a**2), [1 / (x - a), 1 / (x + a)], [x]) == [1 / (2 * a), -1 / (2 * a)]
    assert combination(x**2, [x, sp.S.One], [x]) is None


def random_formula(rng, depth):
    if depth == 0:
        return rng.choice([x, x, x, y, sp.S.One, sp.Integer(2), sp.Integer(-3)])
    first, second = (random_formula(rng, rng.randrange(depth) if k else depth - 1) for k in range(2))
    function = rng.choice([sp.sin, sp.cos, sp.tan, sp.exp, sp.log, sp.sqrt, sp.Abs, sp.cosh])
    forms = [first + second, first - second, first * second, first / second, first**2]
    return rng.choice([*forms, *([function(first)] * 3 if first.free_symbols else [])])


@pytest.mark.parametrize("seed", range(60))
def test_tidying_keeps_the_value_and_the_domain(seed):
    rng = random.Random(seed)
    expr = random_formula(rng, 4)
    evaluate = Evaluator([expr, tidy(expr), tidy_sum(expr), factored(expr)])
    for _ in range(12):
        before, *after = evaluate({x: arb(rng.uniform(-4, 4)), y: arb(rng.uniform(-4, 4))})
        if before.is_finite():
            assert all(value.is_finite() and value.overlaps(before) for value in after), expr
