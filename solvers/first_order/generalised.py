"""Generalised homogeneous equations, which x → zx, y → zᵐy leaves unchanged."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_invariant, is_zero
from solvers.claims import Equal
from solvers.first_order.exact import without
from solvers.first_order.form import FirstOrder, first_order, follows
from solvers.first_order.homogeneous import solve_by_scaling
from solvers.formulas import Equation
from solvers.held import product
from solvers.operations.board import Board
from solvers.problem import Options, Problem
from solvers.symbols import fresh, jet
from solvers.trace import Outcome


def match(problem: Problem) -> tuple[FirstOrder, sp.Expr] | None:
    """The weight m solves x·f_x + m·y·f_y = (m − 1)·f."""
    form = first_order(problem)
    if form is None or not any(symbols_in(f) >= {form.x, form.y} for f in sp.Mul.make_args(form.raw_slope)):
        return None
    f, x, y = form.raw_slope, form.x, form.y
    weight = (x * derivative(f, x) + f) / (f - y * derivative(f, y))
    if weight.has(sp.nan, sp.zoo) or not is_invariant(weight, {x: x * 9 / 8, y: y + sp.Rational(1, 7)}):
        return None
    return None if is_zero(weight) or is_zero(weight - 1) else (form, weight)


def solve(found: tuple[FirstOrder, sp.Expr], options: Options) -> Outcome:
    form, weight = found
    board, x, y = Board(form.problem, options), form.x, form.y
    m = without(without(tidy(weight), x, board), y, board)
    z, letter = fresh("z t k", board.taken), fresh("m k p", board.taken)
    scale = sp.Symbol("@scale", positive=True)
    scaled = form.slope.xreplace({x: scale * x, y: scale**m * y})
    board.write(
        "generalised.recognise",
        form.solved_for_slope,
        claims=[
            follows(form.solved_for_slope, form.problem.equation, board),
            Equal(scaled, scale ** (m - 1) * form.slope),
        ],
        zx=product(z, x),
        zy=product(z**letter, y),
        slope=jet(y),
        zslope=product(z ** (letter - 1), jet(y)),
        weight=Equation(letter, m),
    )
    return solve_by_scaling(board, form, m)
