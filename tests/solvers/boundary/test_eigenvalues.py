import mpmath
import pytest
from mpmath import pi

from solvers.calculus.numeric import number
from tests.support import answers, rules, same, solved, traced


def values(trace):
    assert trace.method == "eigenvalues"
    return [number(value) for value in trace.outcome.findings["eigenvalues"]]


def roots(function, *guesses):
    return [mpmath.findroot(function, guess) for guess in guesses]


def squares(numbers):
    return [number**2 for number in numbers]


FIVE = range(1, 6)


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ("y'' + λy = 0, y(0) = 0, y(pi) = 0", squares(FIVE)),
        ("y'' + λy = 0, y(0) = y(2pi), y'(0) = y'(2pi)", squares(range(5))),
        ("y'' + λy = 0, y(0) = 0, y(1000) = 0", squares(k * pi / 1000 for k in FIVE)),
        ("y'' = λy, y(0) = 0, y(pi) = 0", [-25, -16, -9, -4, -1]),
        ("y'' + k^2 y = 0, y'(0) = 0, y'(1) = 0", [k * pi for k in range(5)]),
        ("y'' + 2y' + λy = 0, y'(0) = 0, y'(pi) = 0", [0, 2, 5, 10, 17]),
        (
            "y'' + λy = 0, y(0) = 0, y'(1) = y(1)",
            [0, *squares(roots(lambda m: mpmath.tan(m) - m, 4.49, 7.72, 10.9, 14.06))],
        ),
        (
            "y'' + λy = 0, y(0) = 0, y'(1) = 50y(1)",
            [-2500, *squares(roots(lambda m: 50 * mpmath.tan(m) - m, 3.2, 6.4, 9.6, 12.8))],
        ),
        (
            "y'' + λy = 0, y(0) = 0, y'(1) = λ y(1)",
            squares(roots(lambda m: m * mpmath.tan(m) - 1, 0.86, 3.4, 6.4, 9.5, 12.6)),
        ),
        ("x y'' + y' + λ x y = 0, y(0) bounded, y(1) = 0", squares(mpmath.besseljzero(0, k) for k in FIVE)),
        ("y'' + λ x y = 0, y(0) = 0, y(1) = 0", squares(1.5 * mpmath.besseljzero(1 / 3, k) for k in FIVE)),
        ("((1 - x^2) y')' + λy = 0, y(-1) bounded, y(1) bounded", [0, 2, 6, 12, 20]),
        ("y'' + (λ - x^2) y = 0, y(-8) = 0, y(8) = 0", [1, 3, 5, 7, 9]),
        (
            "y'''' = λ^4 y, y(0) = 0, y'(0) = 0, y''(1) = 0, y'''(1) = 0",
            roots(lambda m: mpmath.cos(m) + mpmath.sech(m), 1.9, 4.7, 7.9, 11, 14.1),
        ),
        (
            "y'''' + λy'' = 0, y(0) = 0, y'(0) = 0, y(2) = 0, y'(2) = 0",
            sorted(squares([pi, 2 * pi, 3 * pi, *roots(lambda m: mpmath.tan(m) - m, 4.49, 7.72)])),
        ),
    ],
)
def test_the_first_five_to_twelve_digits(problem, expected):
    assert values(solved(problem)) == pytest.approx([float(e) for e in expected], rel=1e-12, abs=1e-30)


def test_close_eigenvalues_are_told_apart():
    """Mathieu's equation at q = 1: a₀, b₂, a₂, b₄, a₄."""
    trace = solved("y'' + (λ - 2cos(2x)) y = 0, y(0) = y(pi), y'(0) = y'(pi)")
    assert values(trace) == pytest.approx(
        [-0.45513860, 3.91702477, 4.37130098, 16.03297008, 16.03383234], abs=1e-8
    )


def test_the_tapered_rod_gives_the_published_equation():
    trace = solved("((1 + αx)^4 y')' + λ^2 y = 0, y(0) = 0, y(L) = 0")
    (found,) = trace.outcome.findings["characteristic"]
    assert same(found, "λ^2 - α^2 L λ cot(λ L/(1 + α L)) + α^2 + α^3 L")
    assert trace.outcome.findings["eigenvalues"] == []


def test_the_tapered_rod_has_no_spurious_zero():
    expected = roots(lambda m: m * m - m * mpmath.cot(m / 2) + 2, 6.57, 12.72, 18.95, 25.21, 31.48)
    trace = solved("((1 + x)^4 y')' + λ^2 y = 0, y(0) = 0, y(1) = 0")
    assert values(trace) == pytest.approx([float(e) for e in expected], rel=1e-12)


@pytest.mark.parametrize(
    ("problem", "functions"),
    [
        ("y'' + λy = 0, y(0) = 0, y'(L) = 0", ["y = C*sin(pi*(2*n - 1)*x/(2*L))"]),
        ("y'' + λy = 0, y(0) = y(2pi), y'(0) = y'(2pi)", ["y = C", "y = C1*cos(n*x) + C2*sin(n*x)"]),
        ("x^2 y'' + x y' + λy = 0, y(1) = 0, y(e) = 0", ["y = C*sin(pi*n*ln(x))"]),
        ("y'''' = λy, y(0) = 0, y''(0) = 0, y(pi) = 0, y''(pi) = 0", ["y = C*sin(n*x)"]),
    ],
)
def test_exact_eigenfunctions(problem, functions):
    assert answers(solved(problem)) == functions


def test_an_even_power_skips_the_members_that_would_make_it_negative():
    trace = solved("y'' + (λ^2 + 4) y = 0, y(0) = 0, y(pi) = 0")
    assert values(trace)[0] == 0 and trace.outcome.solutions[0].assuming[1].right == 2


def test_complex_eigenvalues_are_mentioned_and_not_listed():
    trace = solved("y'' + y' + λy = 0, y(0) = y(1), y'(0) = y'(1)")
    assert trace.outcome.findings["eigenvalues"] == [0] and "eigenvalues.also-complex" in rules(trace)


def test_each_case_of_the_parameter_is_a_step_and_the_functions_are_drawn():
    trace = solved("y'' + λy = 0, y(0) = 0, y(pi) = 0")
    cases = [rule for rule in rules(trace) if ".case" in rule]
    assert cases == ["eigenvalues.case-mu-empty", "eigenvalues.case-empty", "eigenvalues.case-mu"]
    (figure,) = trace.outcome.figures
    assert number(figure.curves[2][1].xreplace({figure.x: figure.high / 2})) == pytest.approx(-1, abs=1e-2)


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ("y'' - k^2 y = 0, y(0) = 0, y(1) = 0", "eigenvalues.none"),
        ("y'' + λy = 0, y(0) = 0, y(oo) = 0", "eigenvalues.infinite"),
        ("x^2 y'' + x y' - λy = 0, y(0) = 0, y(1) = 0", "eigenvalues.continuous"),
        ("y'' + λy = 1, y(0) = 0, y(1) = 0", "solve.not-applicable"),
    ],
)
def test_refusals_name_their_cause(problem, reason):
    assert traced(problem, "eigenvalues").outcome.message.rule == reason


def test_greens_function_is_not_offered_for_lambda_but_works_when_named():
    problem = "y'' + λy = 0, y(0) = 0, y(1) = 0"
    assert not {"green", "green-series"} & set(solved(problem).methods)
    assert "green" in solved(problem, "green").outcome.findings
