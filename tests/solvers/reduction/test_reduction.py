from pathlib import Path

import pytest

from solvers.formulas import Between
from tests.support import answers, rules, same, solved, traced
from tutor.checking import check_answer
from tutor.reading import read_problem

PROBLEMS = (Path(__file__).parent / "problems.txt").read_text(encoding="utf-8").splitlines()


@pytest.mark.parametrize("text", PROBLEMS)
def test_a_course_problem_is_solved_with_true_steps(text):
    trace = solved(text)
    problem, first = trace.problem, trace.outcome.solutions[0]
    assert len(first.constants) == (0 if problem.conditions else problem.order)
    assert not trace.outcome.warnings


@pytest.mark.parametrize(
    ("text", "method", "formula"),
    [
        ("x y'' + y' = 0", "missing-y", "C1 ln|x| + C2"),
        ("(1 + x^2) y'' = 2x y', y(0) = 1, y'(0) = 3", "missing-y", "x^3 + 3x + 1"),
        ("2y''' = 3y'^2, y(0) = -3, y'(0) = 1, y''(0) = -1", "missing-y", "-(x + 6)/(x + 2)"),
        ("y y'' = y'^2", "missing-x", "C2 e^(C1 x)"),
        ("y'' = 2y^3, y(0) = 1, y'(0) = -1", "missing-x", "1/(x + 1)"),
        ("y'' = e^(2y), y(0) = 0, y'(0) = 0", "missing-x", "-ln(cos x)"),
        ("y'' + y^3 = 0, y(0) = 0, y'(0) = 0", "missing-x", "0"),
        ("x y y'' - x y'^2 = y y'", "homogeneous-in-y", "C2 e^(C1 x^2)"),
        ("x y y'' + x y'^2 = y y', y(1) = 4, y'(1) = 1", "total-derivative", "2 sqrt(x^2 + 3)"),
        ("x^2 y'' - 3x y' = 6y^2/x^2 - 4y, y(1) = 1, y'(1) = 4", "scaling", "x^2/(1 - ln x)^2"),
    ],
)
def test_the_method_and_the_answer_are_the_books(text, method, formula):
    trace = solved(text)
    assert trace.method == method
    assert same(trace.outcome.solutions[0].equation.right, formula)


@pytest.mark.parametrize(
    ("text", "lost"),
    [
        ("x^2 y'' = y'^2", ["x^2/2 + C", "C"]),
        ("y y'' + 1 = y'^2", ["x + C", "C - x"]),
        ("y y'' = y'^2 + y^2 y'", ["1/(C - x)"]),
        ("2y y'' = y^2 + y'^2", ["0"]),
        ("y y'' = y'^2", []),
    ],
)
def test_lost_solutions_are_listed(text, lost):
    extras = [s.equation.right for s in solved(text).outcome.solutions if s.kind == "extra"]
    assert all(any(same(extra, formula) for extra in extras) for formula in lost)
    assert bool(extras) == bool(lost)


def test_each_sign_of_the_first_constant_has_its_family():
    found = answers(solved("y'' = 2y y'"))
    assert "tan" in found[0] and "e^" in found[1] and found[2:] == ["y = 1/(C - x)", "y = C"]


def test_conditions_are_used_before_the_second_integration():
    steps = rules(solved("y'' = 2y^3, y(0) = 1, y'(0) = -1"))
    assert steps.index("reduction.early") < steps.index("reduction.return")


def test_the_interval_is_the_problems_own():
    """The lowered equation is singular at x = −1/2, where y′ = 0, but the solution is not."""
    assert solved("y^3 y'' = 1, y(0) = 1, y'(0) = 1").outcome.solutions[0].assuming == ()
    (interval,) = solved("y^3 y'' + 1 = 0, y(1) = 1, y'(1) = 0").outcome.solutions[0].assuming
    assert isinstance(interval, Between) and (interval.low, interval.high) == (0, 2)


@pytest.mark.parametrize(
    "method", ["missing-y", "missing-x", "homogeneous-in-y", "total-derivative", "scaling"]
)
def test_a_method_that_does_not_apply_shows_its_test(method):
    trace = traced("y'' = y^2 + sin(x)", method)
    assert trace.outcome.status == "unsolved"
    assert rules(trace) == [f"{method}.mismatch"]


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [("y = C1 e^(C2 x)", "correct"), ("y = C e^x", "partial"), ("y = C1 + e^(C2 x)", "incorrect")],
)
def test_answers_are_marked(answer, verdict):
    assert check_answer(read_problem("y y'' = y'^2").problem, answer).verdict == verdict


def test_both_sides_of_a_singular_point_are_covered():
    found = " ".join(answers(solved("(1 - x^2) y'' - x y' = 2")))
    assert "arcsin" in found and "ln" in found


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("yy''' + 3y'y'' = 0", "y^2 = C1*x + C2 + C3*x^2"),
        ("y'' cos y + y'^2 sin y = y', y(-1) = pi/6, y'(-1) = 2", "y = 2*arctan(e^(2*x + 2)) - pi/3"),
    ],
)
def test_the_answer_has_the_books_form(text, first):
    assert answers(solved(text))[0] == first
