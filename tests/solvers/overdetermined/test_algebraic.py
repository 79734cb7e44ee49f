import random
from itertools import product

import pytest
import sympy as sp

from solvers.calculus.zero import is_zero
from solvers.formulas import Equation, Relation
from solvers.held import ELLIPSIS
from solvers.symbols import real
from solvers.trace import walk
from tests.support import answers, rules, same, solved, traced

LINEARISATION = "overdetermined-linearisation"
QUADRATICS = "a x^2 + b x + c = 0, p x^2 + q x + r = 0, for x"
RESULTANT = "(a r - c p)^2 - (a q - b p)(b r - c q)"
SQUARES = "(x1 - x2)^2 + (x2 - 1)^2 = 0, x3 = x2"


# The five examples of Zaytsev and Akkerman, "An algorithm for finding explicit solutions".
@pytest.mark.parametrize("method", [None, LINEARISATION])
def test_two_quadratics(method):
    outcome = solved(QUADRATICS, method).outcome
    (generic,) = outcome.solutions
    assert same(generic.equation.right, "(c p - a r)/(a q - b p)")
    assert same(*outcome.findings["consistency"], RESULTANT)
    assert {str(a.left) for a in generic.assuming if isinstance(a, Relation)} == {"a", "a*q - b*p"}
    assert any(
        Equation(real("a")) in s.assuming and same(s.equation.right, "-c/b") for s in outcome.special_cases
    )


@pytest.mark.parametrize("method", [None, LINEARISATION])
def test_three_equations_in_two_unknowns(method):
    assert answers(solved("x^2 + y^2 = 10, x^2 y = 3, x + y = 2", method)) == ["x = -1, y = 3"]


def test_an_implicit_system():
    trace = solved("cos(x) = x^2 + cos(t) - t^2, sin(x) = x - sin(t) + t, for x(t)")
    assert answers(trace) == ["x = -t"]
    assert {"overdetermined.eliminate-rate", "overdetermined.name-functions"} <= set(rules(trace))


def test_the_determinant_of_the_linearised_quadratics_is_their_resultant():
    line = next(s for s in solved(QUADRATICS, LINEARISATION).outcome.steps if s.rule.endswith("determinant"))
    assert same(-line.math[0].members[1], RESULTANT)


def test_linearisation_admits_that_it_cannot_see_a_solution_unique_over_the_reals_only():
    trace = solved(SQUARES, LINEARISATION)
    assert "overdetermined.undetermined" in rules(trace)
    assert answers(trace) == answers(solved(SQUARES)) == ["x1 = 1, x2 = 1, x3 = 1"]


@pytest.mark.parametrize(
    ("problem", "expected"),
    [
        ("x^3 - 2x = 0, x^4 = 4", ["x = -sqrt(2)", "x = sqrt(2)"]),
        ("x^2 + y^2 = 3, x y = sqrt(2), x^2 - y^2 = 1", ["x = -sqrt(2), y = -1", "x = sqrt(2), y = 1"]),
        ("x^2 - 2x y + 2y^2 - 2y + 1 = 0, z = y", ["x = 1, y = 1, z = 1"]),
        ("x + y = 1, 2x + 2y = 2, 3x + 3y = 3", ["x = 1 - C, y = C"]),
        ("(x^2 - 1)/(x - 1) = x + 1, x^2 = 1", ["x = -1"]),
        ("e^x + x = t + ln(t), x e^x = t ln(t), for x(t)", ["x = ln(t)"]),
        ("e^x + y = e^t + t^2, x y = t^3, x + y = t + t^2, for x(t), y(t)", ["x = t, y = t^2"]),
    ],
)
def test_real_solutions(problem, expected):
    assert answers(solved(problem)) == expected


def test_a_degenerate_case_without_a_formula_keeps_its_equation():
    outcome = solved("a x^3 + b x^2 + c x + d = 0, p x^2 + q x + r = 0, for x").outcome
    assert any(same(s.equation.residual, "a x^3 + b x^2 + c x + d") for s in outcome.special_cases)


def test_long_equations_in_one_unknown_give_way_to_their_gcd():
    trace = solved("x^5 + y^5 = 33, x^4 y + x y^3 = 18, x^3 - y^4 + x y^2 = 9")
    assert answers(trace) == ["x = 2, y = 1"] and "overdetermined.gcd" in rules(trace)
    trace = traced("x^7 + x = 2, x^6 + x = 3")
    assert trace.outcome.status == "no-solution" and "overdetermined.coprime" in rules(trace)


def test_a_long_polynomial_is_shown_by_its_beginning():
    trace = solved(
        "x^4 + y^4 + z^4 = 18, x^3 y + y^2 z^2 + z x = 3, x y z^2 + y^3 = 5, x^2 z + y^2 x + z^3 = -9"
    )
    assert answers(trace) == ["x = 1, y = 1, z = -2"]
    assert any(
        line.has(ELLIPSIS) for s in walk(trace.outcome.steps) for line in s.math if isinstance(line, Equation)
    )


def test_a_parameter_that_is_pinned_down_gets_its_values():
    solutions = solved("x + y = a, x - y = 1, x y = 6, for x, y").outcome.solutions
    assert {(s.assuming[0].right, s.equation.right) for s in solutions} == {(5, 3), (-5, -2)}


@pytest.mark.parametrize("method", [None, LINEARISATION])
@pytest.mark.parametrize(
    "problem", ["x^2 = 1, x^2 = 4", "x^2 + x + 1 = 0, x^3 = 1", "x + y = 1, x y = 1, x = y"]
)
def test_inconsistent_systems(problem, method):
    assert traced(problem, method).outcome.status == "no-solution"


def test_a_linearisation_too_large_is_refused_with_its_counts():
    message = traced("x^5 y^5 z^5 = 1, x + y + z = 3", LINEARISATION).outcome.message
    assert message.rule == "overdetermined.too-large" and message.values["rows"] >= message.values["columns"]


def planted_system(rng):
    """One more equation than unknowns, all of which vanish at one or two given points."""
    unknowns = [real(name) for name in "xyz"[: rng.randint(1, 3)]]
    points = [{u: rng.randint(-3, 3) for u in unknowns} for _ in range(rng.randint(1, 2))]
    degree = 4 if len(unknowns) == 1 else 2
    powers = [p for p in product(range(degree + 1), repeat=len(unknowns)) if 0 < sum(p) <= degree]
    equations = []
    while len(equations) <= len(unknowns):
        f, g = (
            sum(rng.randint(-3, 3) * sp.Mul(*map(pow, unknowns, p)) for p in rng.sample(powers, 3))
            for _ in "fg"
        )
        f, g = (h - sp.S(h).subs(points[0]) for h in (f, g))
        whole = sp.expand(f * g.subs(points[-1]) - g * f.subs(points[-1])) if points[0] != points[-1] else f
        equations += [whole] if whole != 0 else []
    return unknowns, points, equations


@pytest.mark.parametrize("seed", range(30))
def test_planted_solutions_are_found_and_agree_with_a_groebner_basis(seed):
    unknowns, points, equations = planted_system(random.Random(seed))
    text = ", ".join(f"{e} = 0" for e in equations) + ", for " + ", ".join(map(str, unknowns))
    solutions = solved(text).outcome.solutions
    basis = sp.groebner(equations, *unknowns, order="lex")
    tables = [{e.left: e.right for e in solution.equations} for solution in solutions]
    assert all(is_zero(p.xreplace(table)) for p in basis.exprs for table in tables)
    assert basis.is_zero_dimensional == (not any(solution.constants for solution in solutions))
    if basis.is_zero_dimensional:
        assert all(point in tables for point in points)
        real_points = [p for p in sp.solve_poly_system(basis.exprs, *unknowns) if all(v.is_real for v in p)]
        assert len(real_points) == len(tables)
