"""An expression as a sum of powers of one symbol, or of one function of it."""

from __future__ import annotations

from functools import reduce
from math import gcd, lcm

import sympy as sp

from solvers.calculus.derivative import symbols_in

Powers = dict[sp.Expr, sp.Expr]  # exponent → coefficient
MAX_EXPANDED_POWER = 12
ZERO, ONE = sp.S.Zero, sp.S.One


def power_terms(expr: sp.Expr, y: sp.Symbol) -> Powers | None:
    """{n: a} where expr = Σ a yⁿ and no a has y. A root of a product is split, as if y were positive."""
    if y not in symbols_in(expr):
        return {ZERO: expr} if expr != 0 else {}
    if expr == y:
        return {ONE: ONE}
    if expr.is_Add or expr.is_Mul:
        parts = [power_terms(arg, y) for arg in expr.args]
        known = [part for part in parts if part is not None]
        return reduce(_sum if expr.is_Add else _product, known) if len(known) == len(parts) else None
    if not expr.is_Pow or y in symbols_in(expr.exp) or (base := power_terms(expr.base, y)) is None:
        return None
    if len(base) == 1:
        return {n * expr.exp: a**expr.exp for n, a in base.items()}
    if expr.exp.is_Integer and 0 < expr.exp <= MAX_EXPANDED_POWER:
        return reduce(_product, [base] * int(expr.exp))
    return None


def _sum(first: Powers, second: Powers) -> Powers:
    total = {n: first.get(n, ZERO) + second.get(n, ZERO) for n in {**first, **second}}
    return {n: a for n, a in total.items() if a != 0}


def _product(first: Powers, second: Powers) -> Powers:
    return reduce(_sum, ({m + n: a * b for n, b in second.items()} for m, a in first.items()), {})


def kernels(expr: sp.Expr, y: sp.Symbol) -> set[sp.Expr]:
    """The largest parts with y in which expr is rational: y, sin y, √(1 + y²)."""
    if y not in symbols_in(expr):
        return set()
    if expr.is_Add or expr.is_Mul:
        return set().union(*(kernels(arg, y) for arg in expr.args))
    return kernels(expr.base, y) if expr.is_Pow and expr.exp.is_Integer else {expr}


def in_one_kernel(expr: sp.Expr, y: sp.Symbol) -> tuple[sp.Expr, dict[int, sp.Expr]] | None:
    """A function t of y, and the numerator of expr as a polynomial in t with a free term."""
    t = sp.Dummy("t")
    named = _common_kernel(kernels(expr, y), y, t)
    if named is None:
        return None
    kernel, table = named
    rational = expr.xreplace(table)
    found = power_terms(rational, t) or power_terms(rational.as_numer_denom()[0], t)
    if not found or not all(n.is_Integer for n in found):
        return None
    lowest = min(found)
    return kernel, {int(n - lowest): a for n, a in found.items()}


def _common_kernel(
    found: set[sp.Expr], y: sp.Symbol, t: sp.Symbol
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]] | None:
    if len(found) == 1:
        (kernel,) = found
        return kernel, {kernel: t}
    if not found:
        return None
    parts = {kernel: _as_power(kernel, y) for kernel in found}
    bases = {base for base, _, _ in parts.values()}
    if len(bases) > 1:
        return None
    exponents = [exponent for _, exponent, _ in parts.values()]
    unit = sp.Rational(gcd(*(e.p for e in exponents)), lcm(*(e.q for e in exponents)))
    table = {kernel: factor * t ** (exponent / unit) for kernel, (_, exponent, factor) in parts.items()}
    return bases.pop() ** unit, table


def _as_power(kernel: sp.Expr, y: sp.Symbol) -> tuple[sp.Expr, sp.Rational, sp.Expr]:
    """kernel = factor · base^exponent, with a rational exponent and a factor free of y."""
    if isinstance(kernel, sp.exp):
        rest, moving = sp.expand_mul(kernel.args[0]).as_independent(y, as_Add=True)
        exponent, inner = moving.as_coeff_Mul()
        return sp.exp(inner), exponent, sp.exp(rest)
    if kernel.is_Pow and kernel.exp.is_Rational:
        return kernel.base, kernel.exp, ONE
    return kernel, ONE, ONE


def factors_of(expr: sp.Expr) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each factor of a product as (base, exponent); e^a is its own base."""
    return [f.args if f.is_Pow else (f, ONE) for f in sp.Mul.make_args(expr)]
