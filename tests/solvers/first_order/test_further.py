import pytest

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
        "x^2*y + ln(abs(x)) - ln(abs(y)) = C; y = 0",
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
    ("xy' - (2x + 1)y + y^2 = -x^2", "riccati", "y = x + x/(x + C); y = x"),
    ("y = xy' - y'^2", "clairaut", "y = C*x - C^2; y = x^2/4"),
    ("y = 2xy' - 4y'^3", "lagrange", "x = C/p^2 + 3*p^2, y = 2*C/p + 2*p^3; y = 0"),
    ("x = y'^3 + y'", "parameter", "x = p^3 + p, y = 3*p^4/4 + p^2/2 + C"),
    ("y'^2 + xy = y^2 + xy'", "factoring", "y = C*e^x; y = C*e^(-x) + x - 1"),
    ("y^2(y'^2 + 1) = 1", "factoring", "1 - y^2 = (C - x)^2; y = -1; y = 1"),
    ("y'^2 = 4y^3(1 - y)", "factoring", "y = 1/((x + C)^2 + 1); y = 0; y = 1"),
    ("(y' + 1)^3 = 27(x + y)^2", "parameter", "(C - x)^3 + x + y = 0; y = -x"),
    ("2y(y' + 2) = x y'^2", "lagrange", "y = (C - x)^2/C; y = 0; y = -4*x"),
    ("y' = y^3 + 3x y^2 + 3x^2 y + x^3 + x + y - 1", "chini", "(x + y)^2 = C*e^(2*x)/(1 - C*e^(2*x))"),
    (
        "y' = x^3 y^3 - y/x + 1",
        "chini",
        "2*sqrt(3)*arctan(sqrt(3)*(2*x*y - 1)/3) + 2*ln(abs(x*y + 1)) - ln(x^2*y^2 - x*y + 1) "
        "= 3*x^2 + C; y = -1/x",
    ),
    ("(x + y y') = (x^2 + y^2)(x y' - y)", "polar", "arctan(y/x) = C - 1/(2*(x^2 + y^2))"),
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
