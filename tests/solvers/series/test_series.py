import pytest
import sympy as sp

from solvers.held import released
from solvers.series.expansion import Expansion, NotAnalytic, variable_about
from solvers.series.local import Annuls, local
from solvers.symbols import real
from solvers.trace import walk
from tests.support import rules, same, traced
from tutor.checking import check_answer
from tutor.reading import read_expression, read_problem
from tutor.rendering.formats.json import to_json
from tutor.rendering.formulas import to_text
from tutor.rendering.wording import word

x = real("x")


def series_of(text, method, terms, status="approximate"):
    trace = traced(text, method, terms=terms)
    assert trace.outcome.status == status
    return released(trace.outcome.solutions[0].equation.right)


@pytest.mark.parametrize(
    ("text", "terms", "formula"),
    [
        ("y'' = x y", 6, "C1 (1 + x^3/6 + x^6/180) + C2 (x + x^4/12)"),
        ("y' = 2x y, y(0) = 1", 4, "1 + x^2 + x^4/2"),
        ("y'' + y = 0, y(1) = 0, y'(1) = 1", 3, "(x - 1) - (x - 1)^3/6"),
        ("x y'' + sin(x) y = 0, y(0) = 1, y'(0) = 0", 4, "1 - x^2/2 + x^4/18"),
        ("y' - y = e^x, y(0) = 0", 3, "x + x^2 + x^3/2"),
        ("y'' - 2x y' + a y = 0, y(0) = 1, y'(0) = 0", 2, "1 - a x^2/2"),
        ("y' = x^2 + y^2, y(0) = 1", 4, "1 + x + x^2 + 4x^3/3 + 7x^4/6"),
        ("y'' + sin(y) = 0, y(0) = 0, y'(0) = 1", 5, "x - x^3/6 + x^5/60"),
        ("y' = sqrt(y), y(0) = 4", 1, "4 + 2x"),
        ("y'' = x y, y(0) = 1, y'(0) = 1", 1, "1 + x"),
    ],
)
def test_power_series(text, terms, formula):
    assert same(series_of(text, "series", terms), formula)


@pytest.mark.parametrize(
    ("text", "formula"),
    [
        ("2x y'' + y' + x y = 0", "C1 sqrt(x) (1 - x^2/10) + C2 (1 - x^2/6)"),
        ("x y'' + 2y' + x y = 0", "C1 (1 - x^2/6) + C2 (1 - x^2/2)/x"),
        ("x y'' + y' + x y = 0", "C1 (1 - x^2/4) + C2 ((1 - x^2/4) ln x + x^2/4)"),
        ("x y'' + y = 0", "C1 (x - x^2/2 + x^3/12) + C2 ((x^2/2 - x) ln x + 1 - 3x^2/4)"),
        ("x y'' + y' + x y = 0, y(0) = 2, y'(0) = 0", "2 - x^2/2"),
        ("x y'' + y' + x y = 0, y(0) bounded", "C (1 - x^2/4)"),
    ],
)
def test_frobenius_series(text, formula):
    assert same(series_of(text, "frobenius", 2), formula)


@pytest.mark.parametrize(
    "text",
    [
        "x^2 y'' + x y' + (1 + x) y = 0",
        "x^2 y'' + (x - 1) y = 0",
        "x^2 y'' + sin(x) y' - cos(x) y = 0",
        "x^2 y'' + x y' + (x^2 - n^2) y = 0",
        "x^3 y''' + 3x^2 y'' + x y' + x y = 0",
    ],
)
def test_a_frobenius_answer_leaves_only_a_small_remainder(text):
    problem = read_problem(text).problem
    y = series_of(text, "frobenius", 12).subs({real("n"): sp.Rational(1, 3)})
    values = {real("y" + "'" * k): y.diff(x, k) for k in range(problem.order + 1)}
    remainder = problem.equation.residual.xreplace({**values, real("n"): sp.Rational(1, 3)})
    point = {**dict.fromkeys(remainder.free_symbols, 1), x: sp.Rational(1, 10)}
    assert abs(y.subs(point).evalf()) > 0.1 and abs(remainder.subs(point).evalf(30)) < 1e-12


def test_a_series_that_ends_is_exact():
    assert same(
        series_of("y'' - 2x y' + 8y = 0, y(0) = 3, y'(0) = 0", "series", 6, "solved"), "3 - 12x^2 + 4x^4"
    )
    assert same(series_of("(1 - x^2) y'' - 2x y' + 2y = 0, y(1) = 1", "frobenius", 6, "solved"), "x")


def test_the_recurrence_and_the_radius_are_shown():
    steps = {each.rule: each for each in traced("(x^2 + 4) y'' + y = 0", "series").outcome.steps}
    assert "series.recurrence" in steps and steps["series.radius"].values["radius"] == 2


def test_json_holds_the_terms_without_dots():
    result = to_json(word(traced("y' = y, y(0) = 1", "series", terms=2), "en", ()))
    assert sp.sympify(result["solutions"][0]["equations"][0][1]) == sp.sympify("1 + x + x**2/2")


def test_a_series_is_the_last_resort_of_a_linear_equation():
    trace = traced("y'' + (x^3 + sin(x)) y = 0")
    assert (trace.method, trace.outcome.status) == ("series", "approximate")


@pytest.mark.parametrize("text", ["y'' = y^2 + x, y(0) = 1, y'(0) = 0", "y'' = y^2 + 1/x"])
def test_an_unsolved_problem_shows_its_first_terms(text):
    trace = traced(text)
    assert trace.outcome.status == "unsolved" and "series.first-terms" in rules(trace)


@pytest.mark.parametrize(
    ("text", "method", "rule"),
    [
        ("x y'' + y = 0", "series", "series.singular"),
        ("y' = sqrt(y), y(0) = 0", "series", "series.singular"),
        ("y' = x + y^2", "series", "series.needs-conditions"),
        ("x^3 y'' + y = 0", "frobenius", "frobenius.irregular"),
        ("y'' + y = 0", "frobenius", "frobenius.ordinary"),
        ("x y'' + y = 1", "frobenius", "frobenius.not-linear"),
    ],
)
def test_a_refusal_shows_the_test(text, method, rule):
    assert rules(traced(text, method)) == [rule]


@pytest.mark.parametrize("text", ["tan(x) e^x", "ln(2 + x)/sqrt(1 + x^2)", "(1 + x)^x", "arctan(sin x)"])
def test_taylor_coefficients_agree_with_sympy(text):
    expr = read_expression(text)
    found = Expansion({x: variable_about(sp.S.Zero)}).first(expr, 5)
    assert all(sp.expand(c - expr.diff(x, k).subs(x, 0) / sp.factorial(k)) == 0 for k, c in enumerate(found))


def test_a_kink_has_no_series():
    with pytest.raises(NotAnalytic):
        Expansion({x: variable_about(sp.S.Zero)})(sp.Abs(x), 0)


def test_a_wrong_coefficient_is_caught():
    near = local(read_problem("y'' + y = 0").problem, sp.S.Zero)
    assert Annuls(near, sp.S.Zero, ((1, 0, -sp.S.Half),)).check()
    assert Annuls(near, sp.S.Zero, ((1, 0, sp.S.Half),)).check() is False


@pytest.mark.parametrize(
    ("text", "method", "answer", "verdict"),
    [
        ("y' = x^2 + y^2, y(0) = 1", "series", "y = 1 + x + x^2 + ...", "correct"),
        ("y' = x^2 + y^2, y(0) = 1", "series", "y = 1 + x + 2x^2 + ...", "incorrect"),
        (
            "2x y'' + y' + x y = 0",
            "frobenius",
            "y = C1 (1 - x^2/6 + ...) + C2 sqrt(x) (1 - x^2/10 + ...)",
            "correct",
        ),
        (
            "2x y'' + y' + x y = 0",
            "frobenius",
            "y = C1 (1 - x^2/5 + ...) + C2 sqrt(x) (1 - x^2/10 + ...)",
            "incorrect",
        ),
    ],
)
def test_answers_are_marked(text, method, answer, verdict):
    assert check_answer(read_problem(text).problem, answer, method, 2).verdict == verdict


def lines_of(problem, method, rule):
    (found,) = (each for each in walk(traced(problem, method).outcome.steps) if each.rule == rule)
    return [to_text(line, "en") for line in found.math]


def test_the_sums_are_shown_before_and_after_their_shift():
    assert lines_of("y'' - x y = 0", "series", "series.substitute") == [
        "Σ[n = 2…∞] n(n − 1)aₙxⁿ⁻² − Σ[n = 0…∞] aₙxⁿ⁺¹ = 0",
        "Σ[n = 0…∞] (n + 2)(n + 1)aₙ₊₂xⁿ − Σ[n = 1…∞] aₙ₋₁xⁿ = 0",
    ]


def test_the_series_beside_a_logarithm_shows_its_equations():
    lines = lines_of("x y'' + y = 0", "frobenius", "frobenius.log-equations")
    assert lines[:2] == ["0·b₁ + b₀ = −K", "2b₂ + b₁ = 3K/2"]
