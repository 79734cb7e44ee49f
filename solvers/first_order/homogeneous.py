"""Homogeneous equations y' = f(y/x), and the substitution y = u·xᵐ that generalises theirs."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import factored
from solvers.calculus.zero import is_invariant, is_zero
from solvers.claims import Equal, Follows
from solvers.first_order.form import FirstOrder, conclude, first_order, follows
from solvers.first_order.sides import on_both_sides
from solvers.formulas import Equation, Relation
from solvers.held import Quotient, product, terms
from solvers.operations.board import Board
from solvers.operations.substitute import Change, solve_changed
from solvers.problem import Options, Problem, Solution
from solvers.symbols import fresh, jet
from solvers.trace import Claim, Outcome, Step, step

ONE = sp.S.One


def match(problem: Problem) -> FirstOrder | None:
    form = first_order(problem)
    if form is None or not symbols_in(form.raw_slope) >= {form.x, form.y}:
        return None
    f, x, y = form.raw_slope, form.x, form.y
    return form if is_invariant(f, {x: 2 * x, y: 2 * y}) else None


def mismatch(problem: Problem) -> Step | None:
    form = first_order(problem)
    if form is None:
        return None
    return step("homogeneous.mismatch", form.solved_for_slope, **_scaling(form))


def _scaling(form: FirstOrder) -> dict[str, sp.Expr]:
    z = fresh("z t k", form.problem.symbols)
    return {"x": form.x, "y": form.y, "zx": product(z, form.x), "zy": product(z, form.y)}


def solve(form: FirstOrder, options: Options) -> Outcome:
    board, x, y = Board(form.problem, options), form.x, form.y
    z = sp.Symbol("@scale", positive=True)
    claims: list[Claim] = [
        follows(form.solved_for_slope, form.problem.equation, board),
        Equal(form.slope.xreplace({x: z * x, y: z * y}), form.slope),
    ]
    board.write(
        "homogeneous.recognise", form.solved_for_slope, claims=claims, ratio=Quotient(y, x), **_scaling(form)
    )
    return solve_by_scaling(board, form, ONE)


def solve_by_scaling(board: Board, form: FirstOrder, m: sp.Expr) -> Outcome:
    return conclude(board, form, on_both_sides(board, form, lambda side: _substitute(side, form, m)))


def _substitute(board: Board, form: FirstOrder, m: sp.Expr) -> list[Solution]:
    """Put y = u·xᵐ, on one side of x = 0 where roots make the two sides differ."""
    x, y, u = form.x, form.y, board.name("u v w z")
    power = x**m

    def rate() -> sp.Expr:
        return x * form.slope.xreplace({y: u * power}) / power

    is_even_handed = m.is_Integer and is_zero(rate() - rate().xreplace({x: ONE}), board.given)
    side = ONE if is_even_handed else sp.Integer(board.choose_sign(x))
    power = power if m.is_Integer else (side * x) ** m
    in_u = board.tidy(rate().xreplace({x: side}))
    slope = terms(jet(u) * power, m * u * power / x)
    rest = board.tidy(in_u - m * u)
    is_mixed_fraction = rest.is_Add and any(p.base.is_Add and p.exp == -1 for p in rest.atoms(sp.Pow))
    reduced = Equation(product(x, jet(u)), factored(rest) if is_mixed_fraction else rest)
    table = {y: u * power, jet(y): jet(u) * power + u * derivative(power, x)}
    given = tuple(a.xreplace(table) for a in board.given)
    board.write(
        "homogeneous.substitute-side" if board.chosen else "homogeneous.substitute",
        Equation(slope, product(power / x, in_u) if in_u.is_Add else power / x * in_u),
        reduced,
        claims=[Follows(reduced, form.solved_for_slope, table, given)],
        substitution=Equation(y, product(u, power)),
        slope=Equation(jet(y), slope),
        side=Relation(x, ">" if side > 0 else "<"),
    )
    return solve_changed(board, Change(x, u, {u: y / power}, u * power), reduced, ("separable",))
