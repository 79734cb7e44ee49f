from functools import cache

import mpmath
import pytest
import sympy as sp

from solvers.boundary.numerics.taylor import ball
from solvers.calculus.numeric import Evaluator, number
from solvers.calculus.zero import is_zero
from solvers.symbols import real
from tests.support import rules, solved, traced

X, XI = real("x"), real("xi")
GRID = [sp.Rational(k, 7) for k in range(1, 7)]
PUBLISHED = "y''' - 6y'' + 11y' - 6y = 0, y(0) = 0, y(1) = 0, y''(0) = 0"


@cache
def compiled(expr):
    return Evaluator([expr])


def green_at(trace, x, xi):
    branch = trace.outcome.findings["green"]["left" if x <= xi else "right"]
    return float(compiled(branch)({X: ball(x), XI: ball(xi)})[0])


def solution_at(trace, x):
    return number(trace.outcome.findings["solution"].xreplace({X: x}))


def error_against_closed_form(problem, grid, **options):
    series, exact = traced(problem, "green-series", **options), solved(problem, "green")
    assert series.outcome.status == "approximate"
    pairs = [(green_at(series, x, xi), green_at(exact, x, xi)) for x in grid for xi in grid]
    return series, max(abs(a - b) for a, b in pairs) / max(abs(b) for _, b in pairs)


def test_the_published_example_at_degree_sixteen():
    assert error_against_closed_form(PUBLISHED, GRID, terms=16)[1] < 1e-6


@pytest.mark.parametrize("terms", [6, 10])
def test_the_stated_error_is_near_the_true_one(terms):
    trace, error = error_against_closed_form(PUBLISHED, GRID, terms=terms)
    assert error / 2 < trace.outcome.findings["error"] < 10 * error


def test_a_series_is_never_used_outside_its_radius():
    problem = "((1 + 9x^2) y')' = 1, y(-1) = 0, y(1) = 0"
    trace, error = error_against_closed_form(problem, [2 * g - 1 for g in GRID[::2]], terms=20)
    assert error < 1e-7 and len(trace.outcome.solutions) == len(trace.outcome.findings["centres"]) > 1
    table = next(s for s in trace.outcome.steps if s.rule == "green-series.centres").math[0]
    for piece, centre, radius in table.rows:
        assert max(centre - piece.low, piece.high - centre) < radius <= abs(centre - sp.I / 3)


def test_frobenius_series_with_a_logarithm():
    trace = traced("x^2 y'' + x y' + (x^2 - 1) y = x^3, y(0) = 0, y(1) = 0", "green-series", terms=24)
    assert "green-series.frobenius-logs" in rules(trace)
    assert green_at(trace, sp.Rational(3, 4), sp.Rational(1, 3)) == pytest.approx(
        -0.32343988218441159, rel=1e-12
    )
    exact = 0.5 - mpmath.besselj(1, 0.5) / mpmath.besselj(1, 1)
    assert solution_at(trace, sp.S.Half) == pytest.approx(float(exact), rel=1e-12)


def test_fractional_exponents_and_a_bounded_end():
    trace = traced("x^2 y'' + x y' + (x^2 - 1/9) y = 0, y(0) bounded, y(2) = 1", "green-series")
    exact = mpmath.besselj(1 / 3, 1) / mpmath.besselj(1 / 3, 2)
    assert solution_at(trace, sp.S.One) == pytest.approx(float(exact), rel=1e-7)


def test_two_singular_ends():
    trace = traced("(1 - x^2) y'' - 2x y' + y = x, y(-1) bounded, y(1) bounded", "green-series", terms=14)
    assert solution_at(trace, sp.Rational(2, 5)) == pytest.approx(-0.4, rel=1e-4)


@pytest.mark.parametrize("method", [None, "green"])
def test_it_is_taken_where_there_is_no_closed_form(method):
    trace = traced("y''' + x y' + (1 + x^2) y = 1, y(0) = 0, y'(0) = 0, y(1) = 0", method)
    assert (trace.method, trace.outcome.status) == (method or "green-series", "approximate")
    assert green_at(trace, sp.Rational(1, 4), sp.S.Half) == pytest.approx(-0.008103463752157018, rel=1e-9)


def test_coefficients_need_not_be_polynomials():
    trace = traced("y'' + e^x y = 2 + e^x (x^2 - x), y(0) = 0, y(1) = 0")
    assert solution_at(trace, sp.Rational(1, 4)) == pytest.approx(-3 / 16, rel=1e-7)
    assert trace.outcome.summary[0].values["error"] == pytest.approx(1e-7, rel=0.1)


def test_a_right_side_without_a_series_still_gets_its_greens_function():
    outcome = traced("y'' + sin(x) y = f(x), y(0) = 0, y(1) = 0", "green-series").outcome
    assert "green" in outcome.findings and not outcome.solutions


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ("y'' + y = 1, y(0) = 0, y(pi) = 0", "degenerate"),
        ("x^3 y'' + y = 1, y(0) = 0, y(1) = 0", "irregular"),
        ("y'' + sqrt(x) y = 1, y(0) = 0, y(1) = 0", "not-analytic"),
        ("y'' - x y = 1, y(0) = 0, y(oo) = 0", "infinite"),
    ],
)
def test_refusals_name_their_cause(problem, reason):
    assert traced(problem, "green-series").outcome.message.rule == f"green-series.{reason}"


def test_series_are_not_offered_with_a_parameter():
    trace = traced("y'' + a x y = 1, y(0) = 0, y(1) = 0", "green-series")
    assert rules(trace) == ["green-series.parameters"] and "green-series" not in trace.methods


def test_an_exact_bessel_answer_goes_before_series():
    value = solved("x y'' + y' + x y = x, y(0) bounded, y(1) = 0").outcome.solutions[0].equation.right
    assert is_zero(value - 1 + sp.besselj(0, X) / sp.besselj(0, 1))


def test_a_long_series_that_falls_short_is_used_on_shorter_pieces():
    trace = traced("y'' - x y = 0, y(-2) = y(2), y'(-2) = y'(2)", "green-series", terms=24)
    assert green_at(trace, -sp.S.One, sp.S.Zero) == pytest.approx(0.9927384402655126, rel=1e-10)
