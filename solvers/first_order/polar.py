"""Equations that rotations about the origin leave unchanged, in polar coordinates."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import factored, fraction, tidy
from solvers.calculus.zero import survey
from solvers.claims import Follows
from solvers.formulas import Equation, Relation
from solvers.held import product
from solvers.operations.board import Board
from solvers.operations.lost import without_needless_assumptions
from solvers.operations.powers import factors_of
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome


def match(problem: Problem) -> Problem | None:
    """The rotation field, prolonged to y', is tangent to the equation."""
    x, y, slope, function = problem.x, problem.y, jet(problem.y), problem.equation.residual
    turned = (
        x * derivative(function, y)
        - y * derivative(function, x)
        + (1 + slope**2) * derivative(function, slope)
    )
    return problem if survey([turned], [problem.equation], samples=4).verdict else None


def solve(problem: Problem, options: Options) -> Outcome:
    board, x, y = Board(problem, options), problem.x, problem.y
    r = board.name("r rho R")
    angle = board.name("theta phi psi")
    positive = (Relation(r, ">"),)
    # Every angle gives the same equation, so it can be read off on the positive x-axis.
    on_axis = tidy(problem.equation.residual.xreplace({x: r, y: sp.S.Zero, jet(y): r * jet(angle)}), positive)
    parts = factors_of(factored(fraction(on_axis)[0]))
    polar = Equation(sp.Mul(*(base for base, _ in parts if base.has(jet(angle)))))
    if not polar.has(jet(angle)):
        raise GiveUp
    place = {x: r * sp.cos(angle), y: r * sp.sin(angle)}
    by_r = {s: derivative(v, r) + derivative(v, angle) * jet(angle) for s, v in place.items()}
    board.write(
        "polar.substitute",
        polar,
        claims=[Follows(polar, problem.equation, {**place, jet(y): by_r[y] / by_r[x]}, positive)],
        substitution=tuple(Equation(s, product(r, v / r)) for s, v in place.items()),
        angle=angle,
        r=r,
    )
    change = Change(r, angle, {r: sp.sqrt(x**2 + y**2), angle: sp.atan(y / x)}, assuming=positive)
    solutions = solve_changed(board, change, polar)
    return board.outcome(without_needless_assumptions(solution, problem) for solution in solutions)
