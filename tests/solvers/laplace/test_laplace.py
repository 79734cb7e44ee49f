import pytest
import sympy as sp

from solvers.laplace.table import Transforms
from solvers.symbols import real
from tests.support import rules, same, solved, traced
from tutor.checking import check_answer
from tutor.reading import read_problem
from tutor.rendering.formulas import to_sympy, to_text

t, s = real("t"), real("s")


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("y' + 2y = e^(-t), y(0) = 2", "e^(-t) + e^(-2t)"),
        ("y'' + y = sin t, y(0) = 0, y'(0) = 0", "(sin t - t cos t)/2"),
        ("y'' - 2y' + y = t e^t, y(0) = 1, y'(0) = 0", "(t^3/6 - t + 1) e^t"),
        ("y'' + 2y' + 5y = 0, y(0) = 1, y'(0) = 1", "e^(-x) (cos 2x + sin 2x)"),
        ("y'' - 2y = 0, y(0) = 1, y'(0) = 0", "cosh(sqrt(2) x)"),
        ("y'''' + 2y'' + y = sin t, y(0) = y'(0) = y''(0) = y'''(0) = 0", "((3 - t^2) sin t - 3t cos t)/8"),
        ("y'' + w^2 y = 0, y(0) = 0, y'(0) = 1", "sin(w x)/w"),
        ("y' = y, y(1) = 1", "e^(x - 1)"),
    ],
)
def test_smooth_problems_are_solved_on_request(text, formula):
    assert same(solved(text, "laplace").outcome.solutions[0].equation.right, formula)
    unasked = solved(text)
    assert unasked.method != "laplace" and "laplace" in unasked.methods


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("y'' + y = u(t - 1), y(0) = 0, y'(0) = 0", "(1 - cos(t - 1)) Heaviside(t - 1)"),
        ("y'' + y = u(1 - t), y(0) = 0, y'(0) = 0", "1 - cos t - (1 - cos(t - 1)) Heaviside(t - 1)"),
        ("2y'' + 8y = δ(t - pi), y(0) = 0, y'(0) = 0", "sin(2t) Heaviside(t - pi)/4"),
        ("y' + y = t δ(2t - 4), y(1) = 1", "e^(1 - t) + e^(2 - t) Heaviside(t - 2)"),
        ("y'(t) = u(t - 1) u(3 - t), y(0) = 0", "(t - 1) Heaviside(t - 1) - (t - 3) Heaviside(t - 3)"),
        ("y'' = δ(x - 1), y(0) = 0, y(2) = 0", "(x - 1) Heaviside(x - 1) - x/2"),
        ("y'' + y = δ(t - 1)", "C1 cos t + C2 sin t + sin(t - 1) Heaviside(t - 1)"),
    ],
)
def test_switched_forcing_takes_the_transform_unasked(text, formula):
    trace = solved(text)
    assert trace.method == "laplace"
    assert same(trace.outcome.solutions[0].equation.right, formula)


def test_a_system_with_an_impulse():
    x, y = solved("x' = y + δ(t - 1), y' = -x, x(0) = 0, y(0) = 0").outcome.solutions[0].equations
    assert same(x.right, "cos(t - 1) Heaviside(t - 1)") and same(y.right, "-sin(t - 1) Heaviside(t - 1)")


def test_a_symbolic_delay_is_assumed_positive():
    (assumed,) = solved("y' + y = u(t - a), y(0) = 0").outcome.solutions[0].assuming
    assert (assumed.left, assumed.sign) == (real("a"), ">")


def test_the_jump_at_an_impulse_is_checked():
    assert "laplace.jump" in rules(solved("y'' + y = 3δ(t - 1), y(0) = 0, y'(0) = 0"))


def test_a_wrong_table_entry_is_caught():
    assert Transforms(sp.sin(2 * t), 2 / (s**2 + 4), t, s).check()
    assert Transforms(sp.sin(2 * t), 1 / (s**2 + 4), t, s).check() is False
    assert Transforms(sp.sin(t), 1 / (s**2 + 4), t, s).check() is False


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("y' = t y, y(0) = 1", "laplace.not-constant"),
        ("y'' + y = 1/t, y(1) = 0, y'(1) = 0", "laplace.no-image"),
        ("y''' + y' + 3y = 1, y(0) = y'(0) = y''(0) = 0", "laplace.no-factors"),
        ("x' + y' = 1, x' + y' = 2, x(0) = 1, y(0) = 2", "laplace.degenerate"),
    ],
)
def test_a_refusal_names_its_cause(text, reason):
    trace = traced(text, "laplace")
    assert trace.outcome.status == "unsolved"
    assert reason in [trace.outcome.message.rule, *rules(trace)]


@pytest.mark.parametrize(
    ("answer", "verdict"),
    [("y = sin(t - 1) u(t - 1)", "correct"), ("y = 2 sin(t - 1) u(t - 1)", "incorrect")],
)
def test_answers_are_marked(answer, verdict):
    problem = read_problem("y'' + y = δ(t - 1), y(0) = 0, y'(0) = 0").problem
    assert check_answer(problem, answer).verdict == verdict


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("y'' + y = g(t), y(0) = 3, y'(0) = 0", "y = 3 cos t + ∫₀ᵗ g(τ) sin(t − τ) dτ"),
        ("y' + y = f(t), y(0) = 0", "y = ∫₀ᵗ f(τ)e^(τ−t) dτ"),
        ("y'' + y = 1/cos t, y(0) = 0, y'(0) = 0", "y = t sin t + cos t ln(cos t)"),
    ],
)
def test_a_right_side_outside_the_table_gives_a_convolution(text, shown):
    assert to_text(solved(text, "laplace").outcome.solutions[0].equation, "en") == shown


def test_a_right_side_with_a_pole_at_zero_has_no_transform():
    assert traced("y'' + y = 1/t, y(0) = 0, y'(0) = 0", "laplace").outcome.status == "unsolved"


def test_a_step_at_the_initial_point_has_not_yet_risen():
    formula = solved("y' + y = δ(t), y(0) = 0").outcome.solutions[0].equation.right
    assert (to_sympy(formula), to_text(formula, "en")) == ("exp(-t)*Heaviside(t, 0)", "e⁻ᵗ H(t)")
