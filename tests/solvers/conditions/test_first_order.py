import pytest

from tests.support import answer, solved, traced

PARTICULAR_SOLUTIONS = [
    ("y' = 1/y, y(1) = -2", "y = -sqrt(2*x + 2) for x > -1"),
    ("y' = y^2, y(0) = 1", "y = 1/(1 - x) for x < 1"),
    ("y' = 1/x, y(-1) = 0", "y = ln(-x) for x < 0"),
    ("y' = 1 - y^2, y(0) = 3", "y = (2*e^(2*x) + 1)/(2*e^(2*x) - 1) for x > -ln(2)/2"),
    ("y' = y(1 - y), y(0) = 0", "y = 0"),
    ("y' = 1/cos y, y(0) = pi", "y = pi - arcsin(x) for -1 < x < 1"),
    ("y' = exp(y - x), y(0) = 0", "y = x"),
    ("y' = exp(-x^2), y(0) = 1", "y = 1 + Integral(e^(-t^2), (t, 0, x))"),
    ("y' = 3y^(2/3), y(2) = 0", "y = 0; y = (x - 2)^3"),
    ("xy' = y, y(0) = 0", "y = C*x"),
    ("xy' = y, y(1) = -2", "y = -2*x for x > 0"),
    ("y' = (x^2 + 1)/(y^2 + 1), y(0) = 1", "y^3/3 + y = x^3/3 + x + 4/3"),
    ("x^2 y' - cos 2y = 1, y(oo) = 9pi/4", "y = arctan(1 - 2/x) + 2*pi"),
    ("y' = 3y^2(x + cos x), y(0) = -2", "y = -2/(3*x^2 + 6*sin(x) + 1) for x > -0.184"),
    ("y = xy' - y'^2, y(2) = 1", "y = x^2/4; y = x - 1"),
    ("xy' = y + sqrt(x^2 - y^2), y(-1) = 0", "y = -x*sin(ln(-x)) for -e^(pi/2) < x < -e^(-pi/2)"),
    ("y' = k y (1 - y/M), y(0) = P", "y = M*P*e^(k*x)/(P*e^(k*x) + M - P)"),
]


@pytest.mark.parametrize(("text", "expected"), PARTICULAR_SOLUTIONS)
def test_the_constant_the_branch_and_the_interval(text, expected):
    trace = solved(text)
    assert (answer(trace), trace.outcome.warnings) == (expected, ())


def test_a_linear_equation_can_have_no_solution_at_a_singular_point():
    assert traced("xy' = y, y(0) = 1").outcome.status == "no-solution"


def test_a_point_outside_the_domain_has_no_solution():
    outcome = traced("y' = sqrt(1 - y^2), y(0) = 2").outcome
    assert (outcome.status, outcome.message.rule) == ("no-solution", "initial.outside")


def test_a_squared_quadrature_keeps_only_its_own_branch():
    trace = solved("y' + 2y/x = sqrt(y) tan x, y(1) = 4")
    assert (len(trace.outcome.solutions), trace.outcome.warnings) == (1, ())
