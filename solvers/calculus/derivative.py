"""Derivatives over the reals, away from kinks. Several times faster than `sympy.diff`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.symbols import base_of, jet

ZERO, ONE = sp.S.Zero, sp.S.One


@lru_cache(maxsize=8192)
def symbols_in(expr: sp.Basic) -> frozenset[sp.Symbol]:
    """`free_symbols`, remembered."""
    if expr.is_Symbol:
        return frozenset((expr,))
    if isinstance(expr, sp.Integral | sp.Sum | sp.Subs | sp.Derivative) or not expr.args:
        return frozenset(expr.free_symbols)
    return frozenset().union(*map(symbols_in, expr.args))


def derivative(expr: sp.Expr, x: sp.Symbol, order: int = 1) -> sp.Expr:
    for _ in range(order):
        expr = _derivative(expr, x)
    return expr


def along(expr: sp.Expr, rates: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
    """The derivative of expr when each symbol changes at its rate."""
    return sp.Add(*(_derivative(expr, symbol) * rate for symbol, rate in rates.items()))


def total_derivative(expr: sp.Expr, x: sp.Symbol, unknowns: Iterable[sp.Symbol]) -> sp.Expr:
    """d/dx where the unknowns are functions of x: y gives y', y' gives y''."""
    functions = set(unknowns)
    rates = {symbol: jet(symbol) for symbol in symbols_in(expr) if base_of(symbol) in functions}
    return along(expr, {x: ONE, **rates})


@lru_cache(maxsize=8192)
def _derivative(expr: sp.Expr, x: sp.Symbol) -> sp.Expr:
    if x not in symbols_in(expr):
        return ZERO
    if expr.is_Symbol:
        return ONE
    args = expr.args
    if expr.is_Add:
        return sp.Add(*(_derivative(term, x) for term in args))
    if expr.is_Mul:
        varying = (k for k, factor in enumerate(args) if x in symbols_in(factor))
        return sp.Add(*(sp.Mul(*args[:k], _derivative(args[k], x), *args[k + 1 :]) for k in varying))
    if expr.is_Pow:
        return _power_derivative(expr, x)
    if isinstance(expr, sp.Integral):
        return _integral_derivative(expr, x)
    if isinstance(expr, sp.Piecewise):
        return sp.Piecewise(*((_derivative(value, x), where) for value, where in args))
    if isinstance(expr, sp.sign | sp.Heaviside | sp.floor | sp.ceiling):
        return ZERO
    if isinstance(expr, sp.Abs):
        return expr / args[0] * _derivative(args[0], x)
    if isinstance(expr, sp.log):
        inner = args[0].args[0] if isinstance(args[0], sp.Abs) else args[0]
        return _derivative(inner, x) / inner
    if isinstance(expr, sp.Function) and not isinstance(expr, AppliedUndef | sp.hyper):
        varying = (k for k, arg in enumerate(args) if x in symbols_in(arg))
        return sp.Add(*(expr.fdiff(k + 1) * _derivative(args[k], x) for k in varying))
    return sp.diff(expr, x)


def _power_derivative(power: sp.Expr, x: sp.Symbol) -> sp.Expr:
    base, exponent = power.args
    if x in symbols_in(exponent):
        return power * (_derivative(exponent, x) * sp.log(base) + exponent * _derivative(base, x) / base)
    if isinstance(base, sp.Abs):
        return exponent * power * _derivative(base.args[0], x) / base.args[0]
    return exponent * base ** (exponent - 1) * _derivative(base, x)


def _integral_derivative(integral: sp.Integral, x: sp.Symbol) -> sp.Expr:
    """Integral(f, t), Integral(f, (t, upper)) or Integral(f, (t, lower, upper))."""
    *inner, (t, *ends) = integral.limits
    integrand = sp.Integral(integral.function, *inner) if inner else integral.function
    ends = ends or [t]
    result = sp.Add(
        *(
            sign * (integrand if end == t else integrand.subs(t, end)) * _derivative(end, x)
            for sign, end in zip((1, -1), reversed(ends), strict=False)
            if x in symbols_in(end)
        )
    )
    if x != t and x in symbols_in(integrand):
        result += sp.Integral(_derivative(integrand, x), integral.limits[-1])
    return result
