"""Multiplying out, and taking products apart, without SymPy's general `expand`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import symbols_in

LARGEST_EXPANDED_POWER = 24
MOST_TERMS = 2000


@lru_cache(maxsize=16384)
def size(expr: sp.Expr) -> int:
    """Roughly how long the expression is on paper."""
    if expr.is_Rational:
        return int(1 + (expr.q != 1) + (expr.p.bit_length() + expr.q.bit_length()) // 12)
    if expr.is_Add:
        return sum(map(size, expr.args)) + len(expr.args) - 1
    if expr.is_Mul:
        return sum(size(factor) + factor.is_Add for factor in expr.args if factor is not sp.S.NegativeOne)
    if expr.is_Pow and expr.exp.is_Rational:
        brackets = expr.base.is_Add and expr.exp.is_Integer and expr.exp != -1
        storeys = _is_divisor(expr) and expr.base.is_Add and any(map(_has_divisor, expr.base.args))
        return int(size(expr.base) + 1 + brackets + 3 * storeys)
    return 1 + sum(map(size, expr.args))


def _is_divisor(factor: sp.Expr) -> bool:
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp.p < 0)


def _has_divisor(term: sp.Expr) -> bool:
    return any(map(_is_divisor, sp.Mul.make_args(term)))


def merged(factors: Iterable[sp.Expr]) -> sp.Expr:
    """The product, with one power for each base: eˣ·eʸ is eˣ⁺ʸ, and x·xⁿ is xⁿ⁺¹."""
    product = sp.Mul(*factors)
    if not product.is_Mul:
        return product
    exponents: dict[sp.Expr, list[sp.Expr]] = {}
    for factor in product.args:
        base, exponent = (None, factor) if factor.is_Rational else factor.as_base_exp()
        exponents.setdefault(base, []).append(exponent)
    if len(exponents) == len(product.args):
        return product
    number = exponents.pop(None, [])
    return sp.Mul(*number, *(base ** sp.Add(*parts) for base, parts in exponents.items()))


@lru_cache(maxsize=8192)
def expanded(expr: sp.Expr) -> sp.Expr:
    """Products and whole powers of sums multiplied out. Denominators and arguments are left alone."""
    if expr.is_Add:
        return sp.Add(*map(expanded, expr.args))
    if expr.is_Mul:
        parts = [expanded(factor) for factor in expr.args]
        sums = [part for part in parts if part.is_Add]
        return _multiplied_out(merged(part for part in parts if not part.is_Add), sums)
    if expr.is_Pow and expr.base.is_Add and expr.exp.is_Integer and 1 < expr.exp.p <= LARGEST_EXPANDED_POWER:
        return _multiplied_out(sp.S.One, [expanded(expr.base)] * expr.exp.p)
    return expr


def _multiplied_out(product: sp.Expr, sums: list[sp.Expr]) -> sp.Expr:
    for done, factor in enumerate(sums):
        left, right = sp.Add.make_args(product), sp.Add.make_args(factor)
        if len(left) * len(right) > MOST_TERMS:
            return sp.Mul(product, *sums[done:])
        product = sp.Add(*(merged((a, b)) for a in left for b in right))
    return product


def terms_of(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    return tuple(sp.Add.make_args(expanded(expr)))


def split_constant(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """(c, f) with expr = c·f, where c holds the factors that are free of x."""
    if x not in symbols_in(expr):
        return expr, sp.S.One
    constant = [factor for factor in expr.args if x not in symbols_in(factor)] if expr.is_Mul else []
    if not constant:
        return sp.S.One, expr
    return sp.Mul(*constant), sp.Mul(*(factor for factor in expr.args if x in symbols_in(factor)))


def collected(expr: sp.Expr, x: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """The coefficient of each function of x in the multiplied-out expression."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in terms_of(expr):
        constant, varying = split_constant(term, x)
        groups.setdefault(varying, []).append(constant)
    return {varying: sp.Add(*constants) for varying, constants in groups.items()}


@lru_cache(maxsize=4096)
def coefficients(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, ...] | None:
    """The coefficients of a polynomial in x, lowest first; None for anything else."""
    if not is_rational_in(expr, x):
        return None
    found = {}
    for power, coefficient in collected(expr, x).items():
        base, exponent = (x, sp.S.Zero) if power == 1 else power.as_base_exp()
        if base != x or exponent.p < 0:
            return None
        found[exponent.p] = coefficient
    return tuple(found.get(k, sp.S.Zero) for k in range(max(found) + 1))


def slope(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """a, where expr is ax + b and a ≠ 0."""
    found = coefficients(expr, x)
    return found[1] if found and len(found) == 2 else None


def is_rational_in(expr: sp.Expr, x: sp.Symbol) -> bool:
    if expr.is_Symbol or x not in symbols_in(expr):
        return True
    if expr.is_Pow:
        return bool(expr.exp.is_Integer) and is_rational_in(expr.base, x)
    return bool(expr.is_Add or expr.is_Mul) and all(is_rational_in(arg, x) for arg in expr.args)


def parts_with(expr: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """The subexpressions that contain x, outermost first. A quadrature is not entered."""
    if x in symbols_in(expr):
        yield expr
        if not isinstance(expr, sp.Integral | sp.Derivative | sp.Subs | sp.Piecewise):
            for arg in expr.args:
                yield from parts_with(arg, x)
