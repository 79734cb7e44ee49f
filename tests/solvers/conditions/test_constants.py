import pytest
import sympy as sp

from tests.support import answers, rules, same, solved, traced
from tutor.rendering.formulas import to_ascii


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        ("y'' - 2y' + y = 0, y(2) = 1, y'(2) = -2", "(7 - 3x) e^(x - 2)"),
        ("y'' + y = 1, y(0) = 0, y(pi/2) = 0", "1 - sin(x) - cos(x)"),
        ("y'' - y = 0, y(0) + y'(0) = 2, y(1) - y'(1) = 1", "e^x + e^(1 - x)/2"),
        ("y'' + y = 0, y(0) = 0, y'(0) = 1, y(pi/2) = 1", "sin(x)"),
        ("y'''' = 24, y(0) = y''(0) = 0, y(L) = y''(L) = 0", "x^4 - 2L x^3 + L^3 x"),
        ("y'' - y' - 2y = 0, y'(0) = 2, y(oo) = 0", "-2e^(-x)"),
        ("y'' = k^2 y, y(0) = 1, y(oo) = 0, k > 0", "e^(-k x)"),
        ("y'' - y = 2 sin(x), y bounded as x -> oo, y bounded as x -> -oo", "-sin(x)"),
        ("x^2 y'' = 6y, y(0) bounded, y(1) = 2", "2x^3"),
        ("x y'' + 2y' + x y = 0, y(0) = 1", "sin(x)/x"),
        ("x y'' + 2y' - x y = 0, y(0) bounded, y(1) = 1", "sinh(x)/(x sinh(1))"),
        ("x y'' + y' + x y = 0, y(0) bounded, y(1) = 1", "besselj(0, x)/besselj(0, 1)"),
        ("4x^2 y'' + y = 0, y(-1) = 2, y'(-1) = 4", "sqrt(-x) (2 - 5 ln(-x))"),
        ("y'' = |x|, y(-1) = 0, y'(-1) = 0", "|x|^3/6 + x/2 + 1/3"),
        ("y y'' + y'^2 = 0, y(0) = 1, y(1) = 2", "sqrt(3x + 1)"),
    ],
)
def test_one_solution(problem, answer):
    (solution,) = solved(problem).outcome.solutions
    assert (solution.kind, solution.constants) == ("particular", ())
    assert same(solution.equation.right, answer)


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        ("y'' + y = 2x - pi, y(0) = 0, y(pi) = 0", "C sin(x) + 2x + pi cos(x) - pi"),
        ("y'' + y = 0, y(0) = 1", "C sin(x) + cos(x)"),
        ("y'' + y = 0, y(0) = y(2pi), y'(0) = y'(2pi)", "C1 cos(x) + C2 sin(x)"),
        ("y'' + 2y' + 2y = 0, y(0) = 1, y(oo) = 0", "e^(-x) (C sin(x) + cos(x))"),
    ],
)
def test_infinitely_many_solutions(problem, answer):
    trace = solved(problem)
    assert "fitting.free" in rules(trace)
    assert same(trace.outcome.solutions[0].equation.right, answer)


@pytest.mark.parametrize(
    "problem",
    [
        "y'' + y = 1, y(0) = 0, y(pi) = 0",
        "y'' + y = 0, y(oo) = 1",
        "y'' + y = 0, y(0) = 0, y'(0) = 1, y(pi/2) = 2",
        "x^2 y'' - 2x y' + 2y = 0, y(0) = 1, y'(0) = 1",
        "x' = y, y' = -x, x(0) = 0, x(pi) = 1",
    ],
)
def test_no_solution(problem):
    trace = traced(problem)
    assert trace.outcome.status == "no-solution"
    assert "fitting.contradiction" in rules(trace)


def test_conditions_that_only_one_value_of_a_parameter_allows():
    outcome = traced("y'' + y = 0, y(0) = 0, y(pi) = a").outcome
    assert outcome.message.rule == "fitting.only-special"
    assert [to_ascii(s.assuming[0]) for s in outcome.special_cases] == ["a = 0"]


@pytest.mark.parametrize(
    ("problem", "method"),
    [
        ("x^2 y'' = 2y, y(-1) = 1, y(1) = 2", "euler"),  # the formula has a pole at 0
        ("x^2 y'' - 6x y' + 12y = 0, y(-1) = 0, y'(-1) = 0, y(1) = 1", "euler"),  # two formulas can be joined
        (
            "y'' + k^2 y = 0, y(0) = 0, y'(0) = 1, y(pi) = 0, y'(pi) = 1",
            "constant-coefficients",
        ),  # k = 2 fits
    ],
)
def test_what_the_general_formula_cannot_settle_is_not_called_impossible_or_solved(problem, method):
    assert traced(problem, method).outcome.status == "unsolved"


def test_an_initial_value_problem_gets_its_interval():
    (solution,) = solved("y'' + y = 1/cos(x), y(0) = 1, y'(0) = 0").outcome.solutions
    assert same(solution.equation.right, "x sin(x) + cos(x) (1 + ln(cos(x)))")
    assert list(map(to_ascii, solution.assuming)) == ["-pi/2 < x < pi/2"]


def test_a_quadrature_starts_at_the_initial_point():
    (solution,) = solved("y'' + y = sin(sin(x)), y(1) = 0, y'(1) = 0").outcome.solutions
    assert {limit[1] for part in solution.equation.right.atoms(sp.Integral) for limit in part.limits} == {1}


def test_waves_are_centred_on_the_initial_point():
    assert (
        to_ascii(solved("y'' + y = 0, y(1) = 1, y'(1) = 0").outcome.solutions[0].equation) == "y = cos(x - 1)"
    )


def test_the_conditions_may_use_the_letters_of_the_constants():
    (solution,) = solved("y'' + y = 0, y(0) = C2, y'(0) = C1").outcome.solutions
    assert same(solution.equation.right, "C2 cos(x) + C1 sin(x)")


def test_a_nonlinear_condition_may_give_several_solutions():
    assert sorted(answers(solved("y'' + y = 0, y(0)^2 = 1, y'(0) = 0"))) == ["y = -cos(x)", "y = cos(x)"]


def test_a_quadrature_that_diverges_at_the_initial_point_proves_nothing():
    assert traced("y'' - 2x y' + 2y = 0, y(0) = 1, y'(0) = 1", "liouville").outcome.status == "unsolved"


@pytest.mark.parametrize("equation", ["x y'' + y' + x y = 0", "2x y'' + y' - 2y = 0"])
def test_the_general_solution_is_found_on_the_side_of_the_initial_point(equation):
    outcome = solved(f"{equation}, y(-1) = 1, y'(-1) = 0").outcome
    assert (outcome.warnings, to_ascii(outcome.solutions[0].assuming[0])) == ((), "x < 0")


def test_a_doubtful_limit_of_a_special_function_proves_nothing():
    assert traced("y'' = x y, y(0) = 1, y(oo) = 0", "bessel").outcome.status != "no-solution"


@pytest.mark.parametrize(
    "problem",
    [
        "y'' + y = 1/(2 + cos x), y(0) = 0, y(3pi/2) = 0",  # arctan(tan(x/2)/√3) jumps at π
        "y'' - 2x y' + 4y = 0, y(0) = 0, y(1) = 1",  # Liouville's integral diverges at 1/√2
        "y'' + y = |sin x|, y(1) = 0, y(5) = 0",
    ],
)
def test_a_formula_that_breaks_between_the_conditions_is_not_fitted(problem):
    method = "liouville" if "2x" in problem else "variation-of-parameters"
    assert traced(problem, method).outcome.status == "unsolved"


def test_a_periodic_modulus_limits_the_interval():
    (solution,) = solved("y'' + y = |sin x|, y(0) = 0, y'(0) = 0").outcome.solutions
    assert same(solution.equation.right, "(sin x - x cos x)/2")
    assert [to_ascii(a) for a in solution.assuming] == ["0 < x < pi"]


@pytest.mark.parametrize(
    ("values", "start"), [("0, y'(0) = 1", "x - x^5/20"), ("1, y'(0) = 0", "1 - x^4/12")]
)
def test_a_wrong_series_of_a_bessel_function_proves_nothing(values, start):
    trace = traced(f"y'' + x^2 y = 0, y(0) = {values}")
    assert trace.method == "series"
    assert same(trace.outcome.solutions[0].equation.right, start)
