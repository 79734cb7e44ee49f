import random

import pytest
import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero
from solvers.higher_order.algebra.determinants import expansion
from solvers.systems.chains import Maps
from solvers.systems.modes import Characteristic
from tests.support import rules, same, solved, traced


def formulas(trace, index=0):
    return [equation.right for equation in trace.outcome.solutions[index].equations]


def is_general(trace, count):
    """So many constants, and they can be told apart by the unknowns and their derivatives."""
    constants, t = trace.outcome.solutions[0].constants, trace.problem.x
    rows = [
        [derivative(derivative(f, t, k), c) for c in constants] for k in range(3) for f in formulas(trace)
    ]
    gram = sp.Matrix(rows).xreplace({t: sp.S.Zero})
    return len(constants) == count and not is_zero(expansion((gram.T * gram).tolist()))


@pytest.mark.parametrize(
    ("problem", "answer"),
    [
        ("x' = 2x + y, y' = 3x + 4y", ["C1 e^t + C2 e^(5t)", "-C1 e^t + 3C2 e^(5t)"]),
        ("x' = y, y' = -x, x(0) = 1, y(0) = 2", ["cos(t) + 2 sin(t)", "2 cos(t) - sin(t)"]),
        ("x' = 2x + y, y' = 4y - x, x(0) = 1, y(0) = 2", ["(t + 1) e^(3t)", "(t + 2) e^(3t)"]),
        ("x' = y + e^t, y' = x + e^t, x(0) = 0, y(0) = 0", ["t e^t", "t e^t"]),
        (
            "x' = y + 1/cos(t), y' = -x, x(0) = y(0) = 0",
            ["t cos(t) - sin(t) ln(cos(t))", "-t sin(t) - cos(t) ln(cos(t))"],
        ),
        ("x' + y' = y - x + 3, x' - y' = x + y - 3, x(0) = 3, y(0) = 1", ["3 + sin(t)", "cos(t)"]),
        ("x'' = y, y'' = x, x(0) = 1, y(0) = -1, x'(0) = y'(0) = 0", ["cos(t)", "-cos(t)"]),
        ("x' = y, y' = x, x(0) = 1, x(oo) = 0", ["e^(-t)", "-e^(-t)"]),
        ("x' = -a x, y' = a x - b y, x(0) = 1, y(0) = 0", ["e^(-a t)", "a (e^(-b t) - e^(-a t))/(a - b)"]),
    ],
)
@pytest.mark.parametrize("method", ["eigenvectors", "elimination"])
def test_both_methods_give_the_answer(problem, answer, method):
    trace = solved(problem, method)
    if trace.problem.conditions or method == "eigenvectors":
        assert all(map(same, formulas(trace), answer))
    else:
        assert is_general(trace, 2)


@pytest.mark.parametrize(
    ("problem", "count"),
    [
        ("x'' + x' + y' - 2y = 0, x' - y' + x = 0", 3),
        ("x'' - 2y'' + y' + x - 3y = 0, 4y'' - 2x'' - x' - 2x + 5y = 0", 1),
        ("x' + y' + y = e^t, x' + y' + x = 0", 1),
        ("x'' = 2y, y'' = -2x", 4),
        ("x'' = 3x + 4y, y'' = -x - y", 4),
    ],
)
def test_elimination_finds_the_true_order_of_a_system(problem, count):
    trace = solved(problem)
    assert trace.method == "elimination"
    assert is_general(trace, count)


BLOCKS = [[[1]], [[1]], [[-2]], [[1, 1], [0, 1]], [[0, 2], [-2, 0]], [[1, 1, 0], [0, 1, 1], [0, 0, 1]]]
BLOCKS.append([[0, 1, 1, 0], [-1, 0, 0, 1], [0, 0, 0, 1], [0, 0, -1, 0]])


@pytest.mark.parametrize("seed", range(14))
def test_a_disguised_jordan_form_gives_a_general_solution(seed):
    rng = random.Random(seed)
    matrix = sp.diag(*map(sp.Matrix, (rng.choice(BLOCKS), rng.choice(BLOCKS[:5]))))
    size = matrix.rows
    for _ in range(size):
        shear = sp.eye(size)
        shear[tuple(rng.sample(range(size), 2))] = rng.choice((1, -1))
        matrix = shear * matrix * shear.inv()
    sums = (" + ".join(f"({a}) x{j}" for j, a in enumerate(row, 1)) for row in matrix.tolist())
    problem = ", ".join(f"x{i}' = {total}" for i, total in enumerate(sums, 1))
    assert is_general(solved(problem, "eigenvectors"), size)
    assert is_general(solved(problem, "elimination"), size)


def test_an_irreducible_cubic_with_initial_values():
    trace = solved("x' = y, y' = z, z' = x + y, x(0) = 1, y(0) = 0, z(0) = 0")
    assert {"roots.numerical", "eigenvectors.cofactors"} <= set(rules(trace))


@pytest.mark.parametrize(
    ("problem", "kind"),
    [
        ("x' = y, y' = x", "saddle"),
        ("x' = y, y' = -x", "centre"),
        ("x' = -x, y' = x - 2y", "stable-node"),
        ("x' = x - y, y' = x + y", "unstable-focus"),
        ("x' = -x, y' = -y", "stable-star"),
        ("x' = x + y, y' = y", "unstable-improper"),
        ("x' = y - x, y' = x - y", "many-stable"),
        ("x' = y, y' = 0", "many-unstable"),
        ("x' = x + y + 1, y' = x + y", "none"),
        ("x' = -x, y' = z, z' = -y", "neutral"),
        ("x' = -x, y' = x - y, z' = y - z", "decaying"),
        ("x' = y, y' = -k x - y, k > 1", "stable-focus"),
    ],
)
def test_the_type_of_the_equilibrium(problem, kind):
    assert [each.rule for each in solved(problem).outcome.summary] == [f"equilibrium.{kind}"]


def test_the_portrait_marks_the_equilibrium_the_separatrices_and_the_start():
    (portrait,) = solved("x' = y - 2, y' = x - 1, x(0) = 3, y(0) = 0").outcome.figures
    x, y = portrait.x, portrait.y
    assert (portrait.equilibria, portrait.start) == (((1, 2),), (3, 0))
    assert {sp.solve(curve, y)[0] for curve in portrait.curves} == {x + 1, 3 - x}


@pytest.mark.parametrize(
    ("problem", "method", "answer"),
    [
        ("x' = x/t, y' = x + y/t", "triangular", ["C1 t", "C1 t^2 + C2 t"]),
        ("x' = x^2, y' = x y, x(0) = 1, y(0) = 2", "triangular", ["1/(1 - t)", "2/(1 - t)"]),
        ("x' = x^2, y' = x y, x(0) = 0, y(0) = 3", "triangular", ["0", "3"]),
        (
            "x' = -y, y' = x, z' = x^2 + y^2, x(0) = 2, y(0) = z(0) = 0",
            "triangular",
            ["2 cos(t)", "2 sin(t)", "4t"],
        ),
        ("t x' = x + y, t y' = 4x + y, x(-1) = 1, y(-1) = 2", "new-variable", ["-t^3", "-2t^3"]),
        ("t x' = t y - x, t^2 y' = t y - 2x, x(1) = 1, y(1) = 2", "elimination", ["t", "2"]),
        ("x' = y, y' = y^2/x, x(0) = 2, y(0) = 6", "elimination", ["2e^(3t)", "6e^(3t)"]),
    ],
)
def test_variable_coefficients_and_nonlinear_terms(problem, method, answer):
    trace = solved(problem)
    assert trace.method == method
    assert all(map(same, formulas(trace), answer))


def test_a_solution_lost_in_expressing_an_unknown_is_recovered():
    trace = solved("y' = y^2 z, z' = z/x - y z^2")
    assert trace.outcome.solutions[-1].kind == "extra"
    assert all(map(same, formulas(trace, -1), ["0", "C1 x"]))


def test_dependent_equations_are_reported():
    outcome = traced("x' + y' = x, 2x' + 2y' = 2x", "elimination").outcome
    assert (outcome.status, outcome.message.rule) == ("unsolved", "elimination.dependent")


def test_the_claims_can_fail():
    zero, one = sp.S.Zero, sp.S.One
    matrix = ((-sp.I, one), (-one, -sp.I))
    assert Maps(matrix, (one, sp.I), (zero, zero), ()).check() is True
    assert Maps(matrix, (one, -sp.I), (zero, zero), ()).check() is False
    assert Characteristic(((zero, one), (one, zero)), (one, zero, one)).check() is False


def test_a_rational_solution_of_an_euler_system_needs_no_side():
    assert solved("t x' = 2x - y, t y' = 3x - 2y").outcome.solutions[0].assuming == ()
