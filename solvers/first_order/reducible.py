"""Equations that a shift of the origin makes homogeneous."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import combinations

import sympy as sp

from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_invariant
from solvers.claims import Equal
from solvers.first_order.affine import Line, lines_in
from solvers.first_order.form import FirstOrder, conclude, first_order, follows
from solvers.formulas import Equation, System
from solvers.held import terms
from solvers.operations.board import Board
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem
from solvers.symbols import jet
from solvers.trace import Outcome

ZERO, ONE = sp.S.Zero, sp.S.One


@dataclass(frozen=True)
class Crossing:
    form: FirstOrder
    lines: tuple[Line, Line]
    x0: sp.Expr
    y0: sp.Expr


def match(problem: Problem) -> Crossing | None:
    form = first_order(problem)
    if form is None or not any(line.c != 0 for line in lines_in(form)):
        return None
    x, y = form.x, form.y
    axes = (Line(x, ONE, ZERO, ZERO), Line(y, ZERO, ONE, ZERO))
    for first, second in combinations((*lines_in(form)[:4], *axes), 2):
        determinant = tidy(first.a * second.b - first.b * second.a)
        if determinant != 0 and (first.c, second.c) != (0, 0):
            x0 = tidy((first.b * second.c - first.c * second.b) / determinant)
            y0 = tidy((first.c * second.a - first.a * second.c) / determinant)
            if is_invariant(form.raw_slope, {x: 2 * x - x0, y: 2 * y - y0}):
                return Crossing(form, (first, second), x0, y0)
    return None


def solve(found: Crossing, options: Options) -> Outcome:
    form, x, y = found.form, found.form.x, found.form.y
    board = Board(form.problem, options)
    centre = {x: found.x0, y: found.y0}
    board.write(
        "reducible.recognise",
        form.solved_for_slope,
        claims=[follows(form.solved_for_slope, form.problem.equation, board)],
    )
    board.write(
        "reducible.cross",
        System(tuple(Equation(line.expr) for line in found.lines)),
        (Equation(x, found.x0), Equation(y, found.y0)),
        claims=[Equal(line.expr.xreplace(centre)) for line in found.lines],
    )

    new_x, new_y = board.name("X s"), board.name("Y w")
    back = {new_x: x - found.x0, new_y: y - found.y0}
    slope = tidy(form.slope.xreplace({x: new_x + found.x0, y: new_y + found.y0}))
    shifted = Equation(jet(new_y), slope)
    board.write(
        "reducible.shift",
        shifted,
        claims=[Equal(slope.xreplace(back), form.slope)],
        substitution=(Equation(x, terms(new_x, found.x0)), Equation(y, terms(new_y, found.y0))),
    )
    change = Change(new_x, new_y, back, new_y + found.y0)
    return conclude(board, form, solve_changed(board, change, shifted, ("separable", "homogeneous")))
