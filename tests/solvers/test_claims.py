from dataclasses import replace

import pytest
import sympy as sp

from solvers.claims import Antiderivative, Equal, Follows, NonZero, Solves, audit
from solvers.formulas import Equation, Relation
from solvers.problem import Solution
from solvers.symbols import real
from solvers.trace import walk
from tests.support import solved
from tutor.reading import read_problem

x, y, C = map(real, "xyC")


def spoiled(claim):
    if isinstance(claim, Follows):
        return replace(claim, new=Equation(claim.new.left, claim.new.right + 1))
    if isinstance(claim, Antiderivative):
        return replace(claim, primitive=2 * claim.primitive)
    if isinstance(claim, Equal):
        return replace(claim, right=claim.right + 1)
    equation = Equation(claim.solution.equation.left, claim.solution.equation.right + x)
    return replace(claim, solution=replace(claim.solution, equations=(equation,)))


@pytest.mark.parametrize("text", ["xy' + y = y^2", "y' + y/x = x, y(1) = 2", "2xy dx + (x^2 + 3y^2) dy = 0"])
def test_the_audit_catches_every_spoiled_step(text):
    steps = [step for step in walk(solved(text).outcome.steps) if step.claims]
    assert len(steps) >= 5
    for step in steps:
        assert audit([replace(step, steps=(), claims=(spoiled(step.claims[0]),))]).failed == (step.rule,)


def test_squaring_follows_only_under_its_condition():
    squared, original = Equation(y, (x + C) ** 2), Equation(sp.sqrt(y), x + C)
    assert Follows(squared, original).check() is False
    assert Follows(squared, original, given=(Relation(x + C, ">="),)).check()


def test_non_zero():
    assert NonZero(x - y).check()
    assert NonZero(sp.cosh(x) ** 2 - sp.sinh(x) ** 2 - 1).check() is False


@pytest.mark.parametrize(
    ("text", "right", "verdict"),
    [
        ("y' = y, y(0) = 2", 2 * sp.exp(x), True),
        ("y' = y, y(0) = 2", 3 * sp.exp(x), False),
        ("y' + y = delta(x - 1)", sp.exp(1 - x) * sp.Heaviside(x - 1), True),
        ("y' + y = delta(x - 1)", 2 * sp.exp(1 - x) * sp.Heaviside(x - 1), False),
        ("y' + y = delta(x - 1)", sp.exp(sp.Heaviside(x - 1) - x), False),
        ("y' = |x|", x**2 / 2, False),
        ("y' = y (x ln y - 1)", sp.S.Zero, None),
    ],
)
def test_solves(text, right, verdict):
    assert (
        Solves(Solution("particular", (Equation(y, right),)), read_problem(text).problem).check() is verdict
    )
