import pytest
import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero
from solvers.higher_order.algebra.determinants import expansion
from solvers.higher_order.fundamental import fundamental_system
from solvers.linear_form import linear_form
from solvers.problem import Options
from solvers.trace import GiveUp, walk
from tests.support import rules, same, solved, traced
from tutor.reading import read_problem
from tutor.rendering.formulas import to_ascii


@pytest.mark.parametrize(
    ("problem", "method", "answer"),
    [
        ("x^2 y'' - 4x y' + 6y = 0", "euler", "C1 x^2 + C2 x^3"),
        ("x^3 y''' + x y' - y = 0", "euler", "x (C1 + C2 ln|x| + C3 ln|x|^2)"),
        ("x^2 y'' + x y' + 4y = 10x", "euler", "C1 cos(2 ln|x|) + C2 sin(2 ln|x|) + 2x"),
        ("y'' - y'/x + y/x^2 = 2/x", "euler", "x (C1 + C2 ln|x| + ln|x|^2)"),
        ("(2x + 1)^2 y'' - 2(2x + 1) y' + 4y = 0", "euler", "(2x + 1) (C1 + C2 ln|2x + 1|)"),
        ("(x^2 + 2x + 1) y'' = 2y", "euler", "C1/(x + 1) + C2 (x + 1)^2"),
        ("4x^2 y'' + y = 0", "euler", "sqrt(|x|) (C1 + C2 ln|x|)"),
        ("x^2 y'' - 2x y' + 2y = x^3 e^x", "euler", "C1 x + C2 x^2 + x e^x"),
        ("(2x + 1) y'' + 4x y' - 4y = 0", "liouville", "C1 x + C2 e^(-2x)"),
        ("(1 - x^2) y'' - 2x y' + 2y = 0", "liouville", "C1 x + C2 (x ln|(x - 1)/(x + 1)| + 2)"),
        ("y'' = 2(1 + tan(x)^2) y", "liouville", "C1 tan(x) + C2 (x tan(x) + 1)"),
        ("(x - 1) y'' - x y' + y = (x - 1)^2", "liouville", "C1 x + C2 e^x - x^2 - 1"),
        ("x y''' - y'' - x y' + y = 0", "liouville", "C1 x + C2 e^x + C3 e^(-x)"),
        ("x (1 - x ln(x)) y'' + (1 + x^2 ln(x)) y' = (x + 1) y", "liouville", "C1 e^x + C2 ln(x)"),
        ("x y'' + 2y' + x y = 0, y1 = sin(x)/x", "liouville", "(C1 sin(x) + C2 cos(x))/x"),
        (
            "(3x^3 + x) y'' + 2y' - 6x y = 4 - 12x^2, y1 = 2x, y2 = (x + 1)^2",
            "liouville",
            "C1 (x^2 + 1) + C2/x + 2x",
        ),
        ("x y'' + 2y' + x y = 1", "normal-form", "(C1 cos(x) + C2 sin(x) + 1)/x"),
        ("y'' + 4x y' + (4x^2 + 2) y = 0", "normal-form", "(C1 + C2 x) e^(-x^2)"),
        ("y'' - y' + e^(2x) y = e^(3x)", "new-variable", "C1 cos(e^x) + C2 sin(e^x) + e^x"),
        ("4x y'' + 2y' + y = 0", "new-variable", "C1 cos(sqrt(x)) + C2 sin(sqrt(x))"),
        ("x^2 y'' + x y' + (9x^2 - 4) y = 0", "bessel", "C1 besselj(2, 3x) + C2 bessely(2, 3x)"),
        ("x^2 y'' + x y' = (x^2 + 1) y", "bessel", "C1 besseli(1, x) + C2 besselk(1, x)"),
        ("y'' + x^2 y = 0", "bessel", "sqrt(x) (C1 besselj(1/4, x^2/2) + C2 besselj(-1/4, x^2/2))"),
        ("y'' + e^(2x) y = 0", "bessel", "C1 besselj(0, e^x) + C2 bessely(0, e^x)"),
        ("x^2 y'' + x y' + (x^2 - 1/4) y = 0", "bessel", "(C1 sin(x) + C2 cos(x))/sqrt(x)"),
        ("x^4 y'' + y = 0", "bessel", "x (C1 sin(1/x) + C2 cos(1/x))"),
        ("y'' + 8x y = 0", "airy", "C1 airyai(-2x) + C2 airybi(-2x)"),
    ],
)
def test_the_books_answer_by_the_books_method(problem, method, answer):
    trace = solved(problem)
    assert trace.method == method
    assert same(trace.outcome.solutions[0].equation.right, answer)


def test_the_search_finds_a_solution_that_nobody_would_guess():
    trace = solved("(1 + x^2) y'' + 4x y' + 2y = 0", "liouville")
    assert same(trace.outcome.solutions[0].equation.right, "(C1 + C2 x)/(x^2 + 1)")


@pytest.mark.parametrize(
    ("problem", "assumed"),
    [("x y'' + y' + x y = 0", ["x > 0"]), ("x^2 y'' + 2x y' + (x^2 - 2) y = 0", []), ("x^2 y'' + y = 0", [])],
)
def test_a_side_is_assumed_only_where_the_formula_needs_it(problem, assumed):
    assert list(map(to_ascii, solved(problem).outcome.solutions[0].assuming)) == assumed


def test_a_symbolic_exponent_gives_bessel_functions_for_each_sign():
    first, second = solved("y'' + a x^m y = 0").outcome.solutions
    assert first.equation.has(sp.besselj) and second.equation.has(sp.besseli)


@pytest.mark.parametrize(
    "problem",
    [
        "x y'' + y = 0",
        "x^2 y'' + x y' + (4x^2 - 1/9) y = 0",
        "y'' - e^x y = 0",
        "y'' = (2x + 1) y",
        "y'' + 2y' + x y = 0",
        "(1 - x^2) y'' - 2x y' + 6y = 0",
    ],
)
def test_a_wronskian_from_theory_is_the_determinant(problem):
    form = linear_form(read_problem(problem).problem)
    basis = fundamental_system(form, Options())
    rows = [[derivative(f, form.problem.x, k) for f in basis.functions] for k in (0, 1)]
    assert is_zero(expansion(rows) - basis.wronskian, basis.assuming)


def test_an_equation_without_a_closed_form_has_no_fundamental_system():
    with pytest.raises(GiveUp):
        fundamental_system(linear_form(read_problem("y'' + sin(x) y = 0").problem), Options())


@pytest.mark.parametrize(
    ("problem", "method", "test"),
    [
        ("x y'' + y = 0", "euler", "euler.mismatch"),
        ("y'' + y = 0, y1 = e^x", "liouville", "liouville.not-a-solution"),
        ("y'' + sin(x) y = 0", "liouville", "liouville.mismatch"),
        ("y'' + sin(x) y' + y = 0", "normal-form", "normal-form.no-help"),
        ("y'' + sin(x) y = 0", "new-variable", "new-variable.no-help"),
        ("y'' + sin(x) y = 0", "bessel", "bessel.mismatch"),
        ("y'' + x^2 y = 0", "airy", "airy.mismatch"),
    ],
)
def test_a_named_method_shows_the_test_that_failed(problem, method, test):
    trace = traced(problem, method)
    assert (trace.outcome.status, rules(trace)) == ("unsolved", [test])


def test_a_given_function_that_is_no_solution_is_pointed_out():
    assert [w.rule for w in solved("x^2 y'' = 2y, y1 = x").outcome.warnings] == ["superposition.false-hint"]
    assert solved("x^2 y'' = 2y, y1 = x^2").outcome.warnings == ()


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        ("(1 + x^2)^2 y'' + y = 0", "sqrt(x^2 + 1) (C1 cos(sqrt(2) arctan x) + C2 sin(sqrt(2) arctan x))"),
        ("(1 + x^2)^2 y'' - y = x", "sqrt(x^2 + 1) (C1 + C2 arctan x) - x"),
        ("(1 - x^2)^2 y'' + y = 0, y(0) = 0, y'(0) = 1", "sqrt(1 - x^2) (ln(1 + x) - ln(1 - x))/2"),
    ],
)
def test_a_squared_quadratic_takes_a_change_of_both_variables(problem, answer):
    trace = solved(problem)
    assert "new-variable.both" in rules(trace)
    assert same(trace.outcome.solutions[0].equation.right, answer)


def test_bessel_functions_of_an_irrational_multiple_hold_on_both_sides():
    (solution,) = solved("x^2 y'' + x y' + (2x^2 - 64) y = 0").outcome.solutions
    assert solution.assuming == ()
    assert "bessely(8, sqrt(2)*abs(x))" in to_ascii(solution.equation)


def test_changes_of_the_variable_show_the_chain_rule():
    def lines(problem, rule):
        (found,) = (each for each in walk(solved(problem).outcome.steps) if each.rule == rule)
        return [to_ascii(line) for line in found.math]

    assert lines("x^2 y'' - 2y = x", "euler.derivatives") == ["x^2*y'' = d^2y/dt^2 - dy/dt"]
    assert lines("x y'' + y' + y = 0", "bessel.derivatives")[0] == "y' = (1/sqrt(x))*(dy/dz)"
