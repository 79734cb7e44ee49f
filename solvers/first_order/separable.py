"""Separable equations: y' = g(x)·h(y)."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.claims import Antiderivative
from solvers.first_order.factorisation import separated, separates
from solvers.first_order.form import FirstOrder, conclude, first_order, follows, times_differential
from solvers.first_order.sides import on_both_sides
from solvers.formulas import Equation, Relation, chain
from solvers.held import product, terms
from solvers.operations.board import Board
from solvers.operations.isolate import isolate
from solvers.problem import Options, Problem, Solution
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome, Step, step


def match(problem: Problem) -> FirstOrder | None:
    form = first_order(problem)
    return form if form and separates(form.raw_slope, form.x, form.y) else None


def mismatch(problem: Problem) -> Step | None:
    form = first_order(problem)
    if form is None:
        return None
    return step("separable.mismatch", form.solved_for_slope, x=form.x, y=form.y)


def solve(form: FirstOrder, options: Options) -> Outcome:
    board = Board(form.problem, options)
    if form.y not in symbols_in(form.slope):
        return integrate_directly(board, form, form.slope)
    return conclude(board, form, on_both_sides(board, form, lambda side: [_general(side, form)]))


def _general(board: Board, form: FirstOrder) -> Solution:
    x, y = form.x, form.y
    pair = separated(form.slope, board)
    if pair is None:
        raise GiveUp
    g, h = pair
    if board.options.depth == 0:
        _recognise(board, form, g, h)

    divisor = board.divide(h)
    left = board.tidy(1 / h)
    apart = Equation(times_differential(left, y), times_differential(g, x))
    board.write(
        "separable.separate" if divisor is None else "separable.divide",
        apart,
        claims=[follows(apart, form.problem.equation, board)],
        assumption=Relation(divisor or h, "!="),
    )

    in_y, in_x = board.integrate(left, y), board.integrate(g, x)
    integrals = Equation(sp.Integral(left, y), sp.Integral(g, x))
    worked = [found.step for found, f in ((in_y, left), (in_x, g)) if not f.is_number]
    claims = [Antiderivative(in_y.value, left, y, board.given), Antiderivative(in_x.value, g, x, board.given)]

    def announce(integral: Equation) -> Step:
        return step("separable.integrate", integrals, integral, steps=worked, claims=claims)

    return isolate(board, Equation(in_y.value, in_x.value + board.constant), announce)


def _recognise(board: Board, form: FirstOrder, g: sp.Expr, h: sp.Expr) -> None:
    slope = Equation(jet(form.y), product(g, h) if _shows_factors(g, h) else g * h)
    claims = [follows(slope, form.problem.equation, board)]
    if form.x not in symbols_in(g):
        rule = "separable.autonomous"
    else:
        rule = "separable.recognise-split" if board.assumed else "separable.recognise"
    board.write(rule, slope, claims=claims, assumed=board.assumed)


def _shows_factors(g: sp.Expr, h: sp.Expr) -> bool:
    """Whether multiplying out would merge the two factors, as it does e^x·e^y."""
    return bool(g.has(sp.exp) and h.has(sp.exp)) or (g.is_number and h.is_Add)


def integrate_directly(board: Board, form: FirstOrder, g: sp.Expr) -> Outcome:
    """y' = g(x)."""
    x, y, c = form.x, form.y, board.constant
    slope = Equation(jet(y), g)
    if board.options.depth == 0 or not form.is_explicit:
        board.write("separable.direct", slope, claims=[follows(slope, form.problem.equation, board)])
    found = board.integrate(g, x)
    claims = [Antiderivative(found.value, g, x, board.given)]
    if g == 0:
        board.write("separable.constant", Equation(y, c), claims=claims)
    else:
        result = (
            chain(y, sp.Integral(g, x), terms(found.value, c))
            if found.is_closed
            else Equation(y, found.value + c)
        )
        board.write("separable.antiderivative", result, steps=found.step.steps, claims=claims)
    return conclude(board, form, [isolate(board, Equation(y, found.value + c))])
