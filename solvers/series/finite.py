"""Conditions at a singular point itself, which only the solutions that stay finite there can meet."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.combination import combination
from solvers.calculus.derivative import derivative
from solvers.formulas import Equation, Relation
from solvers.held import product, terms
from solvers.operations.board import Board
from solvers.problem import Solution
from solvers.series.exponents import Branch, real_solutions
from solvers.series.local import Local
from solvers.symbols import At, fresh_constants, order_of
from solvers.trace import GiveUp, step


def at_the_point(board: Board, near: Local, found: list[Branch]) -> tuple[Solution, list[Branch]]:
    """The solution, and the branches that it is made of."""
    problem = near.problem
    wanted = sorted(
        {v for c in problem.conditions for v in c.residual.atoms(At)}, key=lambda v: order_of(v.args[0])
    )
    smoothness = order_of(wanted[-1].args[0]) if wanted else 0
    if not all(branch.exponent.is_number and branch.exponent.is_real for branch in found):
        raise GiveUp(step("frobenius.conditions"), board.steps)
    kept = [branch for branch in found if _is_smooth(branch, smoothness)]
    constants = fresh_constants(len(kept), problem.symbols) if kept else ()
    table = {
        v: sp.Add(*(c * _value(b, order_of(v.args[0])) for c, b in zip(constants, kept, strict=True)))
        for v in wanted
    }
    marks = [sp.Dummy() for _ in problem.conditions]
    total = sp.Add(
        *(mark * c.residual.xreplace(table) for mark, c in zip(marks, problem.conditions, strict=True))
    )
    columns = [derivative(total, c) for c in constants]
    values = (
        combination(-total.xreplace(dict.fromkeys(constants, sp.S.Zero)), columns, marks)
        if marks
        else list(constants)
    )
    used = [column for column in columns if column != 0]
    if values is None or any(combination(column, used[:k], marks) for k, column in enumerate(used) if k):
        raise GiveUp(step("frobenius.conditions"), board.steps)
    weights = [
        c if column == 0 else value for c, column, value in zip(constants, columns, values, strict=True)
    ]
    free = tuple(c for c in constants if c in weights)
    series = Equation(
        board.y, terms(*(product(w, *real_solutions(near, b)) for w, b in zip(weights, kept, strict=True)))
    )
    board.write("frobenius.finite", series, point=Equation(board.x, near.point))
    board.assume(*[Relation(board.x, ">=", near.point)] * any(not b.exponent.is_Integer for b in kept))
    return Solution("general" if free else "particular", (series,), free, assuming=board.assumed), kept


def _is_smooth(branch: Branch, order: int) -> bool:
    """Whether the derivatives up to that order stay finite."""
    logarithmic = (j for row in branch.rows[1:] for j, c in enumerate(row) if c != 0)
    if any(branch.exponent + j <= order for j in logarithmic):
        return False
    return bool(branch.exponent >= 0 if branch.exponent.is_Integer else branch.exponent > order)


def _value(branch: Branch, order: int) -> sp.Expr:
    index = order - branch.exponent
    return branch.rows[0][index] * sp.factorial(order) if index.is_Integer and index >= 0 else sp.S.Zero
