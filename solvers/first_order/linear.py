"""Linear equations y' + a(x) y = b(x), by the three methods that courses teach."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.claims import Antiderivative, Equal, Follows, Solves
from solvers.first_order.form import conclude, first_order
from solvers.first_order.separable import integrate_directly
from solvers.first_order.standard import (
    Standard,
    exponential_of_integral,
    on_board,
    recognise,
    solve_reduced_part,
    standard,
    substitute_product,
)
from solvers.formulas import Equation, Relation, chain
from solvers.held import Prime, product, terms
from solvers.operations.board import Board, simple_domain
from solvers.operations.bookish import bookish
from solvers.operations.isolate import isolate
from solvers.problem import Options, Problem, Solution
from solvers.symbols import jet
from solvers.trace import Outcome, Step, step


def match(problem: Problem) -> Standard | None:
    return standard(problem, lambda n: n == 0)


def mismatch(problem: Problem) -> Step | None:
    form = first_order(problem)
    if form is None:
        return None
    return step("linear.mismatch", form.solved_for_slope, x=form.x, y=form.y)


def solve_factor(found: Standard, options: Options) -> Outcome:
    return _solve(found, options, _by_factor)


def solve_uv(found: Standard, options: Options) -> Outcome:
    return _solve(found, options, _by_product)


def solve_variation(found: Standard, options: Options) -> Outcome:
    return _solve(found, options, _by_variation)


def _solve(found: Standard, options: Options, method: Callable[[Board, Standard], sp.Expr]) -> Outcome:
    def work(board: Board, tidied: Standard) -> Outcome:
        if tidied.a == 0:
            return integrate_directly(board, tidied.form, tidied.b)
        recognise(board, tidied, "linear.recognise")
        general = Equation(board.y, method(board, tidied))
        return conclude(board, tidied.form, [isolate(board, _on_both_sides(board, general))])

    return on_board(found, options, work)


def _on_both_sides(board: Board, general: Equation) -> Equation:
    """C√x + x as C√|x| + x, where only the constant's term needed the sign that was assumed."""
    c = board.constant
    signed = [
        a.left for a in board.assumed if isinstance(a, Relation) and a.sign == ">" and a.left.has(board.x)
    ]
    particular, carried = general.right.xreplace({c: sp.S.Zero}), c * derivative(general.right, c)
    roots = {
        p: sp.Abs(p.base) ** p.exp for p in carried.atoms(sp.Pow) if p.base in signed and not p.exp.is_Integer
    }
    if not roots or board.options.start or simple_domain([particular]):
        return general
    wider = Equation(board.y, particular + carried.xreplace(roots))
    claim = Solves(Solution("general", (wider,), (c,)), board.problem)
    if wider.has(sp.Integral) or any(not p.exp.is_Rational for p in roots) or not claim.check():
        return general
    board.write("linear.both-sides", wider, claims=[claim])
    return wider


def _by_factor(board: Board, found: Standard) -> sp.Expr:
    x, y = board.x, board.y
    mu, exponent, worked = exponential_of_integral(board, found.a, x)
    power = sp.exp(sp.Integral(found.a, x), evaluate=False)
    through = [sp.exp(exponent, evaluate=False)] if exponent.has(sp.log) and not exponent.has(sp.Abs) else []
    claim = Equal(derivative(mu, x), found.a * mu, board.given)
    board.write("linear.factor", chain(board.name("mu m"), power, *through, mu), steps=worked, claims=[claim])

    right = board.tidy(mu * found.b)
    multiplied = Equation(terms(mu * jet(y), board.tidy(mu * found.a) * y), right)
    claim_multiplied = Follows(multiplied, found.equation, given=board.given)
    folded = Equation(Prime(mu * y, 1), right)
    board.write("linear.multiply", multiplied, folded, claims=[claim_multiplied], factor=mu)

    primitive = _integrate(board, "linear.integrate", mu * y, right)
    if sp.fraction(mu)[0] == 1:
        return _general(board, "linear.multiply-back", 1 / mu, primitive, factor=1 / mu)
    return _general(board, "linear.divide", 1 / mu, primitive, factor=mu)


def _by_product(board: Board, found: Standard) -> sp.Expr:
    u, v, value = substitute_product(board, found)
    rate = board.tidy(found.b / value)
    lines = [Equation(jet(u) * value, found.b), Equation(jet(u), rate)]
    primitive = _integrate(board, "linear.other-factor", u, rate, *lines, u=u, v=v)
    return _general(board, "linear.assemble", value, primitive, substitution=Equation(board.y, product(u, v)))


def _by_variation(board: Board, found: Standard) -> sp.Expr:
    x, y = board.x, board.y
    value = solve_reduced_part(board, found.a, y, "linear.homogeneous", general=True)
    if found.b == 0:
        return board.constant * value
    u = board.name("u w p")
    slope = terms(jet(u) * value, u * board.tidy(derivative(value, x)))
    rate = board.tidy(found.b / value)
    remaining = Equation(jet(u) * value, found.b)
    table = {y: u * value, jet(y): jet(u) * value + u * derivative(value, x)}
    board.write(
        "linear.vary",
        remaining,
        Equation(jet(u), rate),
        claims=[Follows(Equation(jet(u), rate), found.equation, table, board.given)],
        constant=board.constant,
        u=u,
        substitution=Equation(y, product(u, value)),
        slope=Equation(jet(y), slope),
    )
    primitive = _integrate(board, "linear.varied", u, rate, u=u)
    return _general(board, "linear.assemble", value, primitive, substitution=Equation(y, product(u, value)))


def _integrate(
    board: Board, rule: str, left: sp.Expr, rate: sp.Expr, *before: Equation, **values: sp.Expr
) -> sp.Expr:
    found = board.integrate(rate, board.x)
    integral = [sp.Integral(rate, board.x)] if found.is_closed and rate != 0 else []
    result = chain(left, *integral, terms(found.value, board.constant))
    claim = Antiderivative(found.value, rate, board.x, board.given)
    board.write(rule, *before, result, steps=found.step.steps, claims=[claim], **values)
    return found.value


def _general(board: Board, rule: str, factor: sp.Expr, primitive: sp.Expr, /, **values: Any) -> sp.Expr:
    """y = factor·(primitive + C)."""
    c = board.constant
    bracketed = factor * (primitive + c)
    general = bracketed if primitive.has(sp.Integral) else bookish(bracketed, board)
    board.write(rule, Equation(board.y, general), claims=[Equal(general, bracketed, board.given)], **values)
    return general
