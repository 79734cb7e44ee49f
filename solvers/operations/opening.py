"""Removing the logarithms or arctangents that an integration leaves around the unknown."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import exponential, tidy
from solvers.formulas import Equation, Relation
from solvers.held import PlusMinus
from solvers.operations.board import Board
from solvers.operations.constants import (
    as_logarithm,
    summands,
    whole_multiplier,
    without_signs,
)
from solvers.operations.moves import Move, as_additive


def exponentiate(board: Board, equation: Equation, y: sp.Symbol) -> Move | None:
    c, moving = board.constant, {board.x, board.y}
    if (additive := as_additive(equation, c)) is None:
        return None
    parts = summands(additive[0])
    found = [
        as_logarithm(term, moving) or _as_exponent(term, y, parts) for term in parts if y in symbols_in(term)
    ]
    logarithms = [pair for pair in found if pair]
    if not found or len(logarithms) < len(found):
        return None
    logarithms.sort(key=lambda pair: (pair[0].could_extract_minus_sign(), sp.default_sort_key(pair[1])))
    factor = whole_multiplier([coefficient for coefficient, _ in logarithms])
    if factor is None:
        return None
    left = sp.Mul(*(inside ** tidy(coefficient * factor) for coefficient, inside in logarithms))
    exponent = sp.Add(*(-term * factor for term in parts if y not in symbols_in(term)))
    right = c * without_signs(exponential(exponent))
    scale = factor * additive[1]
    signed = any(term.has(sp.Abs) for term in parts)
    meaning = PlusMinus(sp.exp(scale * c)) if signed else sp.exp(scale * c)
    return Move("isolate.exponentiate", (Equation(left, right),), sp.log(sp.Abs(c)) / scale, meaning, factor)


def add_angles(board: Board, equation: Equation, y: sp.Symbol) -> Move | None:
    """arctan g + arctan h = C as (g + h)/(1 − gh) = C."""
    c = board.constant
    additive = as_additive(equation, c)
    parts = [term.as_coeff_Mul() for term in sp.Add.make_args(additive[0])] if additive else []
    if not additive or len(parts) != 2 or not all(isinstance(f, sp.atan) for _, f in parts):
        return None
    (scale, first), (other, second) = sorted(parts, key=lambda part: not part[1].has(y))
    if abs(scale) != abs(other):
        return None
    g, h = first.args[0], second.args[0] * other / scale
    board.divide(1 - g * h)
    line, needs = Equation((g + h) / (1 - g * h), c), (Relation(1 - g * h, ">"),)
    ratio = additive[1] / scale
    return Move("isolate.tangent", (line,), sp.atan(c) / ratio, sp.tan(ratio * c), needs=needs)


def _as_exponent(term: sp.Expr, y: sp.Symbol, parts: tuple[sp.Expr, ...]) -> tuple[sp.Expr, sp.Expr] | None:
    """k·y as k·ln eʸ, beside logarithms of functions of eʸ."""
    coefficient, rest = term.as_coeff_Mul()
    among_exponentials = any(e.has(y) for part in parts if part.has(sp.log) for e in part.atoms(sp.exp))
    return (coefficient, sp.exp(y)) if rest == y and among_exponentials else None
