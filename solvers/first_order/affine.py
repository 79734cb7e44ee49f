"""Equations y' = f(ax + by + c)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factored
from solvers.calculus.zero import is_invariant
from solvers.first_order.form import FirstOrder, first_order, follows
from solvers.first_order.substitution import new_unknown, solve_with
from solvers.linear_form import linear_parts
from solvers.operations.board import Board
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome


@dataclass(frozen=True)
class Line:
    """ax + by + c."""

    expr: sp.Expr
    a: sp.Expr
    b: sp.Expr
    c: sp.Expr


@lru_cache(maxsize=64)
def lines_in(form: FirstOrder) -> tuple[Line, ...]:
    """The sums of the first degree in x and y that the equation contains."""
    f, x, y = form.raw_slope, form.x, form.y
    if not any(symbols_in(factor) >= {x, y} for factor in sp.Mul.make_args(f)):
        return ()
    found = tuple(_lines(f, x, y))
    return found or (tuple(_lines(factored(f), x, y)) if f.is_polynomial(x, y) else ())


def _lines(expr: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> Iterator[Line]:
    for part in dict.fromkeys(e for e in sp.preorder_traversal(expr) if e.is_Add and e.has(x, y)):
        if parts := linear_parts(part, (x, y)):
            (a, b), c = parts
            yield Line(part, a, b, c)


def match(problem: Problem) -> tuple[FirstOrder, Line] | None:
    form = first_order(problem)
    for line in lines_in(form) if form else ():
        if form and line.a != 0 and line.b != 0:
            along = {form.x: form.x + line.b / 7, form.y: form.y - line.a / 7}
            if is_invariant(form.raw_slope, along):
                return form, line if len(lines_in(form)) == 1 else _through_origin(line, form)
    return None


def _through_origin(line: Line, form: FirstOrder) -> Line:
    """2x + y, where the equation has both 2x + y + 1 and 4x + 2y − 3."""
    scale, expr = (line.a * form.x + line.b * form.y).as_content_primitive()
    return Line(expr, line.a / scale, line.b / scale, sp.S.Zero)


def solve(found: tuple[FirstOrder, Line], options: Options) -> Outcome:
    form, line = found
    board = Board(form.problem, options)
    u = board.name("u z v w")
    change = new_unknown(board, form, u, line.expr)
    if change is None:
        raise GiveUp
    claim = follows(form.solved_for_slope, form.problem.equation, board)
    board.write("affine.recognise", form.solved_for_slope, claims=[claim], combination=line.expr)
    return solve_with(board, form, change, ("separable",))
