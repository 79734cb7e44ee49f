import pytest
import sympy as sp

from tests.support import answer, answers, rules, solved

BOOK_ANSWERS = [
    ("y' = (x + y)^2", "affine-substitution", "y = tan(x + C) - x"),
    (
        "(2x + y + 1)dx - (4x + 2y - 3)dy = 0",
        "affine-substitution",
        "x - 2*y + ln(abs(2*x + y - 1)) = C; y = 1 - 2*x",
    ),
    ("(x + 4y)y' = 2x + 3y - 5", "reducible-homogeneous", "(x + 2*y - 2)*(x - y - 5)^5 = C"),
    (
        "2y' + x = 4 sqrt(y)",
        "generalised-homogeneous",
        "x/(x - 2*sqrt(y)) + ln(abs(x - 2*sqrt(y))) = C; y = x^2/4 for x > 0",
    ),
    ("y(x + y)dx + (xy + 1)dy = 0", "integrating-factor", "x^2/2 + x*y + ln(abs(y)) = C; y = 0"),
    ("(x^2 + y^2 + y)dx - x dy = 0", "integrating-factor", "x + arctan(x/y) = C"),
    (
        "(2x^2 y^2 + y)dx + (x^3 y - x)dy = 0",
        "integrating-factor",
        "x^2*y + ln(abs(x)) - ln(abs(y)) = C; y = 0; x = 0",
    ),
    (
        "(2x^3 y^2 - y)dx + (2x^2 y^3 - x)dy = 0",
        "integrating-factor",
        "x^2 + y^2 + 1/(x*y) = C; y = 0; x = 0",
    ),
    ("x(e^y - y') = 2", "substitution", "y = -ln(C*x^2 + x)"),
    (
        "(x^2 - 1) y' sin y + 2x cos y = 2x - 2x^3",
        "substitution",
        "cos(y) = (x^2 - 1)*(ln(abs(x^2 - 1)) + C)",
    ),
    ("y' + 2y e^x - y^2 = e^(2x) + e^x", "riccati", "y = e^x + 1/(C - x); y = e^x"),
    ("xy' - (2x + 1)y + y^2 = -x^2", "riccati", "y = x/(x + C) + x; y = x"),
    ("y = xy' - y'^2", "clairaut", "y = C*x - C^2; y = x^2/4"),
    ("y = 2xy' - 4y'^3", "lagrange", "x = C/p^2 + 3*p^2, y = 2*C/p + 2*p^3; y = 0"),
    ("x = y'^3 + y'", "parameter", "x = p^3 + p, y = 3*p^4/4 + p^2/2 + C"),
    ("y'^2 + xy = y^2 + xy'", "factoring", "y = C*e^x; y = C*e^(-x) + x - 1"),
    ("y^2(y'^2 + 1) = 1", "factoring", "1 - y^2 = (C - x)^2; y = -1; y = 1"),
    ("y'^2 = 4y^3(1 - y)", "factoring", "y = 1/(1 + (x + C)^2); y = 0; y = 1"),
    ("(y' + 1)^3 = 27(x + y)^2", "parameter", "x + y + (C - x)^3 = 0; y = -x"),
    ("2y(y' + 2) = x y'^2", "lagrange", "y = (C - x)^2/C; y = 0; y = -4*x"),
    ("y'^2 - yy' + e^x = 0", "parameter", "y = C*e^x + 1/C; y = 2*e^(x/2); y = -2*e^(x/2)"),
    ("(xy' + y)^2 = x^2 y'", "clairaut", "y = C - C^2/x; y = x/4"),
    ("y'^3 - 4xyy' + 8y^2 = 0", "parameter", "y = (C*x - 1)^2/C^3; y = 4*x^3/27; y = 0"),
    ("x^3 + y'^3 = 3xy'", "parameter", "x = 3*t/(t^3 + 1), y = 3*(4*t^3 + 1)/(2*(t^3 + 1)^2) + C"),
    ("y = (xy' + 2y)^2", "factoring", "y = (x + C)^2/(4*x^2); y = 0"),
    (
        "xy(xy' - y)^2 + 2y' = 0",
        "clairaut",
        "(y^2 - C*x^2)^2 + 2*C = 0; y = sqrt(2)/(2*x); y = -sqrt(2)/(2*x)",
    ),
    ("y(y - 2xy')^3 = y'^2", "clairaut", "4*(y^2 - C*x)^3 - C^2 = 0; y = sqrt(3)/(9*x); y = -sqrt(3)/(9*x)"),
    ("(x + 4)y' = y^2 + 6y + 8", "separable", "y = 2/(1 - C*(x + 4)^2) - 4; y = -4"),
    ("y' = y/x - (y/x + 4)^2", "homogeneous", "y = x/(ln(abs(x)) + C) - 4*x; y = -4*x"),
    ("y' + y = (1 + sin x)/(1 + cos x)", "linear", "y = C*e^(-x) + tan(x/2)"),
    ("(y' + 1) ln((y + x)/(x + 3)) = (y + x)/(x + 3)", "exact", "(x + y)*ln((x + y)/(x + 3)) - x - y = C"),
    ("x(y + 4)y' = y^2 + 2y + 2x", "substitution", "x*(2*y - x + 4)/(x - y)^2 = C; y = x"),
    ("y' = y^3 + 3x y^2 + 3x^2 y + x^3 + x + y - 1", "chini", "(x + y)^2 = C*e^(2*x)/(1 - C*e^(2*x))"),
    (
        "y' = x^3 y^3 - y/x + 1",
        "chini",
        "2*sqrt(3)*arctan(sqrt(3)*(2*x*y - 1)/3) + 2*ln(abs(x*y + 1)) - ln(x^2*y^2 - x*y + 1) "
        "= 3*x^2 + C; y = -1/x",
    ),
    ("(x + y y') = (x^2 + y^2)(x y' - y)", "polar", "1/(2*(x^2 + y^2)) + arctan(y/x) = C"),
    ("y' = (y - x^2)^2 + 2x + 1", "symmetry", "y = x^2 + tan(x + C)"),
]
ON_REQUEST = {"chini", "polar", "symmetry"}


@pytest.mark.parametrize(("text", "method", "expected"), BOOK_ANSWERS)
def test_the_teachers_method_gives_the_books_answer(text, method, expected):
    trace = solved(text, method if method in ON_REQUEST else None)
    assert (trace.method, answer(trace), trace.outcome.warnings) == (method, expected, ())


def test_riccati_uses_a_solution_that_the_problem_gives():
    trace = solved("y' = y^2 - 2/x^2, y1 = -2/x")
    assert "riccati.given" in rules(trace)
    assert answers(trace)[-1] == "y = -2/x"


def test_riccati_without_a_simple_solution_goes_through_a_linear_equation():
    trace = solved("y' = x^2 + y^2")
    assert "riccati.linearise" in rules(trace)
    assert [solution.kind for solution in trace.outcome.solutions] == ["general", "extra"]


@pytest.mark.parametrize(
    ("text", "lost"),
    [("4y = x^2 + y'^2", "y = x^2/2"), ("y' sqrt(x) = sqrt(y - x) + sqrt(x)", "y = x")],
)
def test_a_divisor_with_a_root_gives_up_its_zeros(text, lost):
    assert lost in answers(solved(text))


def test_bernoulli_by_a_product_assumes_the_sign_that_its_root_needs():
    assert answers(solved("xy' = 2 sqrt(y) cos x - 2y", "bernoulli-uv"))[-1] == "y = 0"


def test_a_substitution_may_leave_the_sign_of_x_in_the_new_equation():
    assert solved("xy' - y = x sqrt(x^2 + y^2)").method == "substitution"


@pytest.mark.parametrize("text", ["xy' + ay^2 + cy + bx^(2c) = 0", "xy' + x^a y^2 + (a - b)y/2 + x^b = 0"])
def test_riccati_with_symbolic_powers_has_a_real_answer_in_closed_form(text):
    trace = solved(text)
    assert trace.outcome.warnings == ()
    assert not any(solution.equation.has(sp.Integral) for solution in trace.outcome.solutions)


def test_riccati_differentiates_each_bessel_function_into_one_neighbour():
    general = solved("y' = x^2 + y^2").outcome.solutions[0].equation
    assert len(general.right.atoms(sp.besselj, sp.bessely)) == 4
