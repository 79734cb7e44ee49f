"""The form in which a book prints a formula with an arbitrary constant."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.tidy import factored, size, tidy_sum
from solvers.operations.board import Board
from solvers.operations.constants import (
    constant_once,
)
from solvers.operations.powers import power_terms


def bookish(expr: sp.Expr, board: Board) -> sp.Expr:
    """A tidy formula, as a sum where the constant enters linearly and that is not much longer."""
    compact = min(board.tidy(expr), expr, key=size)
    terms = power_terms(expr, board.constant)
    if terms is None and compact.count(board.constant) == 2 and not compact.has(sp.Integral):
        return min(
            constant_once(compact, board.constant), compact, key=lambda e: size(e) + e.count(board.constant)
        )
    if terms is None or set(terms) != {0, 1}:
        return compact
    carried, free = terms[sp.S.One], terms[sp.S.Zero]
    carried = min(factored(carried), board.tidy(carried), key=size)
    free = min(
        tidy_sum(free, (), board.given), factored(free), key=lambda form: size(form) * (2 + form.is_Mul)
    )
    spread = board.constant * carried + free
    allowance = 2 if sp.fraction(compact, exact=True)[1] != 1 else 0
    return spread if size(spread) <= size(compact) + allowance else compact
