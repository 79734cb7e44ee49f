"""Homogeneous equations y' = f(y/x), and the substitution y = u·xᵐ that generalises theirs."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.zero import is_invariant, is_zero
from solvers.claims import Equal, Follows
from solvers.first_order.form import FirstOrder, conclude, first_order, follows
from solvers.formulas import Equation, Relation
from solvers.held import Quotient, product, terms
from solvers.operations.board import Board
from solvers.operations.lost import without_needless_assumptions
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem, Solution
from solvers.symbols import fresh, jet
from solvers.trace import GiveUp, Outcome, Step, step

ONE = sp.S.One


def match(problem: Problem) -> FirstOrder | None:
    form = first_order(problem)
    if form is None or not symbols_in(form.raw_slope) >= {form.x, form.y}:
        return None
    f, x, y = form.raw_slope, form.x, form.y
    return form if is_invariant(f, {x: 2 * x, y: 2 * y}) else None


def mismatch(problem: Problem) -> Step | None:
    form = first_order(problem)
    return form and step("homogeneous.mismatch", form.solved_for_slope, **_scaling(form))


def _scaling(form: FirstOrder) -> dict[str, sp.Expr]:
    z = fresh("z t k", form.problem.symbols)
    return {"x": form.x, "y": form.y, "zx": product(z, form.x), "zy": product(z, form.y)}


def solve(form: FirstOrder, options: Options) -> Outcome:
    board, x, y = Board(form.problem, options), form.x, form.y
    z = sp.Symbol("@scale", positive=True)
    claims = [
        follows(form.solved_for_slope, form.problem.equation, board),
        Equal(form.slope.xreplace({x: z * x, y: z * y}), form.slope),
    ]
    board.write(
        "homogeneous.recognise", form.solved_for_slope, claims=claims, ratio=Quotient(y, x), **_scaling(form)
    )
    return solve_by_scaling(board, form, ONE)


def solve_by_scaling(board: Board, form: FirstOrder, m: sp.Expr) -> Outcome:
    """Put y = u·xᵐ. Where roots make the two signs of x differ, each side is solved in turn."""
    x = form.x
    u = board.name("u v w z")
    if m.is_Integer and is_zero(_rate(form, u, m, x) - _rate(form, u, m, ONE), board.given):
        return conclude(board, form, _substitute(board, form, u, m, ONE))
    side = sp.Integer(board.choose_sign(x))
    solutions = [without_needless_assumptions(s, form.problem) for s in _substitute(board, form, u, m, side)]
    restriction = Relation(x, ">")
    if m.is_Integer and not board.options.start and any(restriction in s.assuming for s in solutions):
        solutions += [s for s in _negative_side(board, form, u, m) if s not in solutions]
    return conclude(board, form, solutions)


def _negative_side(board: Board, form: FirstOrder, u: sp.Symbol, m: sp.Expr) -> list[Solution]:
    other = Board(form.problem, replace(board.options, constant=board.constant))
    other.assume(Relation(form.x, "<"))
    other.taken.add(u)
    try:
        solutions = _substitute(other, form, u, m, -ONE)
    except GiveUp:
        return []
    shown = (s.equation for s in solutions if s.constants)
    board.write("homogeneous.other-side", *shown, steps=other.steps, side=other.assumed[0])
    return solutions


def _rate(form: FirstOrder, u: sp.Symbol, m: sp.Expr, x: sp.Expr) -> sp.Expr:
    """y'/xᵐ⁻¹ on y = u·xᵐ, which is a function of u alone."""
    return form.slope.xreplace({form.x: x, form.y: u * x**m}) * x ** (1 - m)


def _substitute(board: Board, form: FirstOrder, u: sp.Symbol, m: sp.Expr, side: sp.Expr) -> list[Solution]:
    x, y = form.x, form.y
    if side == -1 and not m.is_Integer:
        raise GiveUp
    in_u = board.tidy(_rate(form, u, m, side))
    slope = terms(product(jet(u), x**m), product(m, u, x ** (m - 1)))
    reduced = Equation(product(x, jet(u)), board.tidy(in_u - m * u))
    table = {y: u * x**m, jet(y): jet(u) * x**m + u * derivative(x**m, x)}
    given = tuple(a.xreplace(table) for a in board.given)
    board.write(
        "homogeneous.substitute-side"
        if Relation(x, ">" if side > 0 else "<") in board.assumed
        else "homogeneous.substitute",
        Equation(slope, product(x ** (m - 1), in_u)),
        reduced,
        claims=[Follows(reduced, form.solved_for_slope, table, given)],
        substitution=Equation(y, product(u, x**m)),
        slope=Equation(jet(y), slope),
        side=Relation(x, ">" if side > 0 else "<"),
    )
    return solve_changed(board, Change(x, u, {u: y / x**m}, u * x**m), reduced, ("separable",))
