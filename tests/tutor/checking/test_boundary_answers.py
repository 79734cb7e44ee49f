import pytest

from tutor.checking import check_answer
from tutor.messages import LANGUAGES
from tutor.reading import read_problem
from tutor.rendering.sentences import word_step

STRING = "y'' = f(x), y(0) = 0, y(1) = 0"
LOADED = "y'' = 1, y(0) = 0, y(1) = 0"
THIRD = "y''' = 0, y(0) = 0, y(1) = 0, y'(0) = y'(1)"
DISC = "x y'' + y' = f(x), y(0) bounded, y(1) = 0"
AIRY = "y'' + x y = 1, y(0) = 0, y(1) = 0"
FIXED = "y'' + λy = 0, y(0) = 0, y(pi) = 0"
FREE = "y'' + λy = 0, y'(0) = 0, y'(L) = 0"
ROBIN = "y'' + λy = 0, y(0) = 0, y(1) + y'(1) = 0"
BRANCHES = "G = x(s - 1), x <= s; G = s(x - 1), x >= s"


def marked(problem, answer, method=None):
    verdict = check_answer(read_problem(problem).problem, answer, method)
    for lang in LANGUAGES:
        for each in verdict.feedback:
            word_step(each, lang)
    return verdict.reason or verdict.verdict, [each.rule.partition(".")[2] for each in verdict.feedback]


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        (STRING, BRANCHES),
        (STRING, "G(x, ξ) = ξ(x - 1), ξ <= x <= 1; G(x, ξ) = x(ξ - 1), 0 <= x <= ξ"),
        (STRING, r"G = \begin{cases} x(\xi-1), & x \le \xi \\ \xi(x-1), & x > \xi \end{cases}"),
        (STRING, "G_R = xi(x - 1), G_L = x(xi - 1)"),
        (STRING, "x(s - 1) при x < s, s(x - 1) при x > s"),
        (STRING, "G = x t - (x + t - |x - t|)/2"),
        (LOADED, f"{BRANCHES}; y = x(x - 1)/2"),
        ("-y'' = f(x), y(0) = 0, y(1) = 0", "G = x(1 - s), x < s; G = s(1 - x), x > s"),
        (THIRD, "G = x(s - 1)(x - s)/2, x < s; G = s(x - 1)(x - s)/2, x > s"),
        (DISC, "G = ln(s), x < s; G = ln(x), x > s"),
        ("y'' - y = f(x), y(-oo) bounded, y(oo) bounded", "G = -e^(-|x - s|)/2"),
        ("y'' = f(x), y(0) = 0, y(L) = 0", "G = x(s - L)/L, x < s; G = s(x - L)/L, x > s"),
    ],
)
def test_a_greens_function_is_accepted_however_it_is_written(problem, answer):
    assert marked(problem, answer)[0] == "correct"


@pytest.mark.parametrize(
    ("problem", "answer", "reason", "faults"),
    [
        (STRING, "G = x^2(s - 1), x < s; G = s(x - 1), x > s", "not-a-solution", ["equation"]),
        (STRING, "G = x s, x < s; G = s(x - 1), x > s", "not-a-solution", ["continuity"]),
        (STRING, "G = 2x(s - 1), x < s; G = 2s(x - 1), x > s", "not-a-solution", ["jump"]),
        (STRING, "G = x(1 - s), x < s; G = s(1 - x), x > s", "not-a-solution", ["jump", "opposite-sign"]),
        (STRING, "G = x(s - 1)", "not-a-solution", ["jump"]),
        (STRING, "G = -x, x < s; G = -s, x > s", "conditions-not-met", ["condition"]),
        (THIRD, "G = 0, x < s; G = x - s, x > s", "not-a-solution", ["smoothness"]),
        (DISC, "G = ln(s/x), x < s; G = 0, x > s", "conditions-not-met", ["condition"]),
        (STRING, "G = x(s - 1), x < s", "unreadable", ["two-branches"]),
        (STRING, "G = x(s - 1), x < s; G = t(x - 1), x > t", "unreadable", ["two-sources"]),
    ],
)
def test_the_property_that_fails_is_named(problem, answer, reason, faults):
    assert marked(problem, answer) == (reason, faults)


def test_a_solution_beside_the_greens_function_is_checked_too():
    assert marked(LOADED, f"{BRANCHES}; y = x^2/2")[0] == "conditions-not-met"
    assert marked(LOADED, "y = x(x - 1)/2", "green")[0] == "correct"
    assert marked(THIRD, "y = 0", "green") == ("not-solved", ["missing"])


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        ("y = -0.5193x + 0.5x^2 + 0.0433x^4 - 0.025x^5 + ...", "correct"),
        ("y = x(x - 1)/2", "not-a-solution"),
        ("y = C x", "not-solved"),
    ],
)
def test_an_approximation_is_marked_by_its_error(answer, reason):
    assert marked(AIRY, answer, "green-series")[0] == reason


@pytest.mark.parametrize(
    ("problem", "answer", "reason"),
    [
        (FIXED, "λ_n = n^2, y_n = sin(n x), n = 1, 2, ...", "correct"),
        (FIXED, "λ = (k + 1)^2, y = C sin((k + 1)x), k >= 0", "correct"),
        (FIXED, "μ_n = n, λ_n = μ_n^2, y_n = sin(μ_n x)", "correct"),
        (FIXED, "1, 4, 9, 16, 25", "correct"),
        (FIXED, "λ = n^2, n >= 0", "not-a-solution"),
        (FIXED, "λ_n = n^2, n = 0, 1, 2, ...", "not-a-solution"),
        (FIXED, "λ = n", "not-a-solution"),
        (FIXED, "λ = 4n^2, y = sin(2n x)", "lost-solution"),
        (FIXED, "λ = n^2, y = cos(n x)", "not-a-solution"),
        (FIXED, "λ = n^2, y = 0", "not-a-solution"),
        (FREE, "λ_n = (pi n/L)^2, y_n = cos(pi n x/L), n = 0, 1, 2, ...", "correct"),
        (FREE, "λ_0 = 0, y_0 = 1; λ_n = (pi n/L)^2, y_n = cos(pi n x/L), n >= 1", "correct"),
        (FREE, "λ = (pi n/L)^2, n >= 1", "lost-solution"),
        (FREE, "λ = (pi n)^2, n >= 0", "not-a-solution"),
        (ROBIN, "tan(μ) = -μ, λ = μ^2, y = sin(μ x)", "correct"),
        (ROBIN, "sin(sqrt(λ)) + sqrt(λ) cos(sqrt(λ)) = 0, y = sin(sqrt(λ) x)", "correct"),
        (ROBIN, "λ1 = 4.116, λ2 = 24.14, λ3 = 63.66, λ4 = 122.9, λ5 = 201.9", "correct"),
        (ROBIN, "λ1 = 4.116, λ2 = 24.14", "lost-solution"),
        (ROBIN, "λ1 = 4.2", "not-a-solution"),
        (ROBIN, "tan(μ) = μ, λ = μ^2", "not-a-solution"),
        ("y'' = λy, y(0) = 0, y(1) = 0", "λ = -pi^2 n^2, y = sin(pi n x)", "correct"),
        ("y'' = λy, y(0) = 0, y(1) = 0", "λ = pi^2 n^2", "not-a-solution"),
        ("y'' + k^2 y = 0, y(0) = 0, y(1) = 0", "k = pi n, y = sin(k x)", "correct"),
        ("x y'' + 2y' + λ x y = 0, y(0) bounded, y(pi) = 0", "λ = n^2, y = sin(n x)/x", "correct"),
        (
            "x y'' + 2y' + λ x y = 0, y(0) bounded, y(pi/2) = 0",
            "λ = (2n - 1)^2, y = cos((2n - 1)x)/x",
            "not-a-solution",
        ),
    ],
)
def test_eigenvalues(problem, answer, reason):
    assert marked(problem, answer)[0] == reason


def test_a_worksheet_asks_for_the_eigenfunctions_too():
    assert marked(FIXED, "λ = n^2", "eigenvalues") == ("lost-solution", ["no-functions"])
    assert marked(FIXED, "y = sin(n x)", "eigenvalues") == ("not-solved", ["no-values"])
