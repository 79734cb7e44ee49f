import random

import numpy as np
import pytest
import sympy as sp
from numpy.polynomial import chebyshev

from solvers.calculus.numeric import number
from solvers.calculus.zero import is_zero
from solvers.figures import Graphs, HeatMap
from solvers.formulas import Relation
from solvers.symbols import real
from tests.support import rules, same, solved, traced
from tutor.reading import read_expression
from tutor.rendering.formulas import to_text

X, XI = real("x"), real("xi")
MIXED_THIRD_ORDER = (
    "x^3 y''' + x y' - y = 0, y(1) + y'(1) + y''(1) + y(2) + y'(2) + y''(2) = 0, "
    "2y(1) + y'(1) - 2y''(1) + y(2) + y'(2) - 2y''(2) = 0, "
    "2y(1) + y'(1) + 3y''(1) - 2y(2) - y'(2) + y''(2) = 0"
)


def branches(trace):
    found = trace.outcome.findings["green"]
    return found["left"], found["right"]


def green_at(trace, x, xi):
    x, xi = sp.Rational(x), sp.Rational(xi)
    return number(branches(trace)[bool(x > xi)].xreplace({X: x, XI: xi}))


def value(trace):
    return trace.outcome.solutions[0].equation.right


# The examples of Belyaeva and others, "Computing the Green's function of boundary problems", recomputed.
@pytest.mark.parametrize(
    ("problem", "left", "right"),
    [
        (
            "x^2 y'' - x y' + y = x^2 ln(x) + x, y(1) = 0, y'(1) + y'(2) = 0",
            -0.0592734760045453,
            -0.0197971537200403,
        ),
        (
            "x^2 y'' - 3x y' + 5y = 3x^2, 2y(1) + 5y'(1) + y(2) - 3y'(2) = 0, "
            "y(1) - 5y'(1) - y(2) + 3y'(2) = 0",
            -0.173890055792617,
            -0.910792535964102,
        ),
        (
            "y'' - 2y/x^2 = 3x^3 sin(x) + ln(x), y(1) = 0, y(2) + y'(2) = 0",
            -0.156462813620072,
            -0.168237433862434,
        ),
        (MIXED_THIRD_ORDER, 0.148632373352142, 0.0830223957350289),
    ],
)
def test_published_examples_on_one_to_two(problem, left, right):
    trace = solved(problem, "green")
    assert green_at(trace, "5/4", "3/2") == pytest.approx(left, rel=1e-13)
    assert green_at(trace, "7/4", "4/3") == pytest.approx(right, rel=1e-13)


def test_published_third_order_example_with_exponentials():
    trace = solved("y''' - 6y'' + 11y' - 6y = 0, y(0) = 0, y(1) = 0, y''(0) = 0", "green")
    assert green_at(trace, "1/4", "1/2") == pytest.approx(0.00985622061861605, rel=1e-13)
    assert green_at(trace, "4/5", "3/5") == pytest.approx(-0.0260577594805070, rel=1e-13)


@pytest.mark.parametrize(
    ("problem", "left", "right"),
    [
        ("y''' = 0, y(0) = 0, y(1) = 0, y'(0) = y'(1)", "x (xi - 1)(x - xi)/2", "xi (x - 1)(x - xi)/2"),
        (
            "y''' = x sin(x) + 2x^2 cos(x) + 3x^3, y(0) = 0, y(1) = 0, y'(0) - y'(1) = 0",
            "x (xi - 1)(x - xi)/2",
            "xi (x - 1)(x - xi)/2",
        ),
        (
            "y''' + y' = x cos(x)^2, y(0) = 0, y(pi/2) = 0, y'(0) = y'(pi/2)",
            "(cos(x) - sin(x) + cos(x - xi) + sin(x - xi) - cos(xi) + sin(xi) - 1)/2",
            "(cos(x) - sin(x) - cos(x - xi) + sin(x - xi) - cos(xi) + sin(xi) + 1)/2",
        ),
        (
            "y'' + y'/x - m^2 y/x^2 = 0, y(0) = 0, y(1) = 0",
            "-xi x^m (xi^(-m) - xi^m)/(2m)",
            "-xi xi^m (x^(-m) - x^m)/(2m)",
        ),
        ("-y'' = f(x), y(0) = 0, y(L) = 0", "x (L - xi)/L", "xi (L - x)/L"),
        ("y'' + y = f(x), y(0) = y(pi), y'(0) = y'(pi)", "sin(xi - x)/2", "sin(x - xi)/2"),
        ("x y'' + y' = f(x), y(1) = 0, y bounded as x -> oo", "-ln(x)", "-ln(xi)"),
        ("y'' - y = 1, y(-oo) bounded, y(oo) bounded", "-e^(x - xi)/2", "-e^(xi - x)/2"),
        (
            "x y'' + 2y' + x y = x, y(0) bounded, y(1) = 0",
            "sin(x) sin(xi - 1)/(x sin(1))",
            "sin(xi) sin(x - 1)/(x sin(1))",
        ),
        ("y'''' = 1, y(0) = 0, y'(0) = 0, y''(1) = 0, y'''(1) = 0", "x^2 (3xi - x)/6", "xi^2 (3x - xi)/6"),
    ],
)
def test_closed_forms(problem, left, right):
    positive = (Relation(X, ">"), Relation(XI, ">"))
    for found, expected in zip(branches(solved(problem, "green")), (left, right), strict=True):
        assert is_zero(found - read_expression(expected), positive)


@pytest.mark.parametrize(
    ("problem", "solution"),
    [
        ("y'' - y = x, y(0) = 1, y(1) = 2", "(3sinh(x) - sinh(x - 1))/sinh(1) - x"),
        ("y'' = x, y(a) = 0, y(b) = 0", "(x - a)(x - b)(x + a + b)/6"),
        ("x^2 y'' + x y' - y = x^2, y(0) bounded, y(1) = 0", "x (x - 1)/3"),
        ("y'' = |x|, y(-1) = 0, y(1) = 0", "(|x|^3 - 1)/6"),
        ("y'' = 0, y(0) = 1, y(1) + y'(1) = 3", "x + 1"),
    ],
)
def test_the_integral_is_worked_out(problem, solution):
    assert same(value(solved(problem, "green")), solution)


def test_the_addition_theorems_shorten_the_branches():
    left, _ = branches(solved("y'' - y = f(x), y(0) = 0, y(1) = 0", "green"))
    assert left == sp.sinh(X) * sp.sinh(XI - 1) / sp.sinh(1)


def test_an_integral_without_a_closed_form_stays():
    assert value(solved("y'' = e^(x^2), y(0) = 0, y(1) = 0", "green")).has(sp.Integral)


def test_long_constants_are_named_once():
    trace = solved("y''' - y = x, y(0) = 0, y'(0) + y(1) = 0, y''(1) = 1", "green")
    lines = [to_text(line, "en") for line in trace.outcome.summary[0].math]
    assert max(map(len, lines)) < 130
    assert sum(line.startswith("Δ =") for line in lines) == 1


def test_every_step_of_the_construction_is_shown_and_drawn():
    trace = solved("y'' + y = x, y(0) = 0, y(1) = 0", "green")
    wanted = ["basis", "wronskian", "b-second", "a", "a-solved", "branches", "check", "integrate", "sum"]
    assert [s.rule for s in trace.outcome.steps][1:-1] == [f"green.{name}" for name in wanted]
    assert [type(figure) for figure in trace.outcome.figures] == [HeatMap, Graphs]


def test_it_is_offered_but_fitting_constants_comes_first():
    trace = solved("y'' + y = x, y(0) = 0, y(1) = 0")
    assert trace.method != "green" and "green" in trace.methods


@pytest.mark.parametrize("problem", ["y'' + y = 1, y(0) = 0, y(pi) = 0", "y'' + y = 0, y(0) = 1, y(pi) = 0"])
def test_a_failed_solvability_condition_proves_that_there_is_no_solution(problem):
    trace = traced(problem, "green")
    assert trace.outcome.status == "no-solution"
    assert trace.outcome.findings == {"homogeneous_solutions": [sp.sin(X)]}


def test_resonance_with_solutions():
    assert same(value(solved("y'' + y = cos(x), y(0) = 0, y(pi) = 0", "green")), "(C + x/2) sin(x)")
    (solution,) = solved("y'' = x - a, y'(0) = 0, y'(1) = 0", "green").outcome.solutions
    assert solution.assuming[0].residual.xreplace({real("a"): sp.S.Half}) == 0
    assert "green.solvability" in rules(solved("y'' = f(x), y'(0) = 0, y'(1) = 0", "green"))


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        ("x^2 y'' - 2y = 1, y(-1) = 0, y(1) = 0", "green.singular-inside"),
        ("y'' = 1/x, y(-1) = 0, y(1) = 0", "green.singular-inside"),
        ("y'' + 4y' + 3y = 1, y(0) = 0, y bounded as x -> oo", "green.condition-count"),
        ("y''' = 1, y(0) = 0, y(1) = 0", "green.condition-count"),
        ("y'' = 1/x^2, y(0) = 0, y(1) = 0", "green.diverges"),
        ("y'' = y^2, y(0) = 0, y(1) = 0", "solve.not-applicable"),
    ],
)
def test_refusals_name_their_cause(problem, reason):
    outcome = traced(problem, "green").outcome
    assert (outcome.status, outcome.message.rule) == ("unsolved", reason)


def by_collocation(coefficients, forcing, conditions, size=30):
    """The solution on [0, 1] as a Chebyshev sum, sharing no code with the solver."""

    def rate(k, where):
        return chebyshev.chebval(2 * where - 1, chebyshev.chebder(np.eye(size), k, 2)).T

    nodes = (chebyshev.chebpts1(size - len(conditions)) + 1) / 2
    rows = [*sum(c * rate(k, nodes) for k, c in enumerate(coefficients))]
    rows += [
        sum(w * rate(k, np.float64(end)) for (end, k), w in weights.items()) for weights, _ in conditions
    ]
    found = np.linalg.solve(np.array(rows), [*forcing(nodes), *(right for _, right in conditions)])
    return lambda x: chebyshev.chebval(2 * x - 1, found)


def random_problem(rng):
    order = rng.choice([2, 2, 3, 3, 4])
    pair = rng.choice([[], [1j, -1j], [-1 + 2j, -1 - 2j]])
    roots = [*pair, *(rng.randint(-2, 2) for _ in range(order - len(pair)))]
    coefficients = [round(c) for c in np.real(np.poly(roots))[::-1]]
    places = [(end, k) for end in (0, 1) for k in range(order)]
    firsts = [(0, 0), (1, rng.randrange(order)), *((0, k) for k in range(1, order - 1))]
    conditions = [
        ({rng.choice(places): rng.randint(1, 2)} if rng.random() < 0.5 else {}) | {f: 1} for f in firsts
    ]
    return coefficients, [(weights, rng.choice([0, 0, 1])) for weights in conditions]


@pytest.mark.parametrize("seed", range(8))
def test_the_integral_of_g_agrees_with_an_independent_numerical_solution(seed):
    rng = random.Random(seed)
    coefficients, conditions = random_problem(rng)
    text, forcing = rng.choice([("x + 1", lambda x: x + 1), ("e^x", np.exp), ("sin(x)", np.sin)])
    left = " + ".join(f"({c})*y{chr(39) * k}" for k, c in enumerate(coefficients) if c)
    typed = (
        " + ".join(f"{w}*y{chr(39) * k}({end})" for (end, k), w in weights.items()) + f" = {right}"
        for weights, right in conditions
    )
    trace = solved(", ".join([f"{left} = {text}", *typed]), "green")
    x, (nodes, weights) = 0.375, np.polynomial.legendre.leggauss(10)
    integral = sum(
        w * (b - a) / 2 * green_at(trace, x, xi) * forcing(xi)
        for a, b in ((0, x), (x, 1))
        for xi, w in zip((a + b + nodes * (b - a)) / 2, weights, strict=True)
    )
    homogeneous = [(weights, 0) for weights, _ in conditions]
    assert integral == pytest.approx(by_collocation(coefficients, forcing, homogeneous)(x), abs=1e-8)
    found = number(value(trace).xreplace({X: sp.Rational(x)}))
    assert found == pytest.approx(by_collocation(coefficients, forcing, conditions)(x), abs=1e-8)
