"""How an expression scales when each symbol is multiplied by its own power of one number."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from solvers.calculus.derivative import symbols_in


def weight(expr: sp.Expr, weights: Mapping[sp.Symbol, sp.Expr], gaps: list[sp.Expr]) -> sp.Expr:
    """The power by which expr scales, provided that everything added to `gaps` is zero."""
    if symbols_in(expr).isdisjoint(weights):
        return sp.S.Zero
    if expr.is_Symbol:
        return weights[expr]
    parts = [weight(arg, weights, gaps) for arg in expr.args if isinstance(arg, sp.Expr)]
    if expr.is_Mul:
        return sp.Add(*parts)
    if expr.is_Add:
        gaps += (sp.expand(part - parts[0]) for part in parts[1:])
        return parts[0]
    if isinstance(expr, sp.Abs) or (expr.is_Pow and symbols_in(expr.exp).isdisjoint(weights)):
        return parts[0] * (expr.exp if expr.is_Pow else 1)
    gaps += parts
    return sp.S.Zero
