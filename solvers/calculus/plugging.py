"""Putting values in place of symbols, without the traps of `xreplace`."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp

from solvers.calculus.derivative import symbols_in


def substituted(expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """NaN if any part is undefined, where SymPy makes 0·(x/0 − 1) zero. ∫f(u) du is taken up to u's value."""
    if expr.is_Symbol:
        return values.get(expr, expr)
    if isinstance(expr, sp.Integral):
        return _in_integral(expr, values)
    if symbols_in(expr).isdisjoint(values):
        return expr
    if isinstance(expr, sp.Derivative | sp.Subs):
        return expr.subs(values, simultaneous=True)
    if expr.is_Piecewise or not (expr.is_Add or expr.is_Mul or expr.is_Pow or expr.is_Function):
        return expr.xreplace(values)
    args = [substituted(arg, values) for arg in expr.args]
    result = sp.nan if sp.nan in args else expr.func(*args)
    return sp.nan if result is sp.zoo else result


def _in_integral(integral: sp.Integral, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    *inner, (variable, *ends) = integral.limits
    integrand = sp.Integral(integral.function, *inner) if inner else integral.function
    others = {symbol: value for symbol, value in values.items() if symbol != variable}
    ends = [substituted(end, values) for end in ends or [variable]]
    return sp.Integral(substituted(integrand, others), variable if ends == [variable] else (variable, *ends))
