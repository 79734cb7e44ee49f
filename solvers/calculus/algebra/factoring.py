"""Cancelling and factoring."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp
from flint import fmpq

from solvers.calculus.algebra.field import Field, Polynomial, Ratio, rational
from solvers.calculus.algebra.products import merged

Factors = list[tuple[sp.Expr, int]]


def irreducible(poly: Polynomial) -> tuple[sp.Expr, list[tuple[Polynomial, int]]]:
    """The content of a polynomial, and its irreducible factors with their multiplicities."""
    try:
        content, found = poly.factor()
    except OverflowError:  # python-flint cannot sort factors with huge coefficients
        ring = sp.ring(poly.context().names(), sp.QQ)[0]
        content, slow = ring({m: sp.QQ(int(c.p), int(c.q)) for m, c in poly.terms()}).factor_list()
        tables = (({m: fmpq(int(c.numerator), int(c.denominator)) for m, c in f.items()}, k) for f, k in slow)
        return sp.QQ.to_sympy(content), [(poly.context().from_dict(table), k) for table, k in tables]
    return rational(content), [(factor, int(k)) for factor, k in found]


def _regrouped(found: list[tuple[Polynomial, int]]) -> list[tuple[Polynomial, int]]:
    """Factors multiplied back where that is shorter: x² − 1 for (x − 1)(x + 1)."""
    kept = [(factor, k) for factor, k in found if len(factor) == 1]
    for k in sorted({k for _, k in found}):
        sums = [factor for factor, n in found if n == k and len(factor) > 1]
        while sums:
            factor = sums.pop()
            partner = min(sums, key=lambda other: len(other * factor) - len(other), default=None)
            if partner is not None and len(partner * factor) <= max(len(partner), len(factor)):
                sums[sums.index(partner)] = partner * factor
            else:
                kept.append((factor, k))
    return kept


def _side(field: Field, poly: Polynomial, short: bool) -> tuple[sp.Expr, Factors]:
    parts: Factors = []
    for radicand, divisor in field.radicands() if short else ():
        while not poly.is_constant() and (poly % divisor).is_zero():
            poly = poly / divisor
            parts.append((radicand, 1))
    content, found = irreducible(poly)
    for factor, k in _regrouped(found) if short else found:
        expr = field.expression(factor)
        if expr.is_Add and expr.could_extract_minus_sign():
            expr, content = -expr, content * (-1) ** k
        parts.append((expr, k))
    return content, parts


def factors_of(field: Field, ratio: Ratio, short: bool = False) -> tuple[sp.Expr, Factors]:
    (above, upper), (below, lower) = (_side(field, poly, short) for poly in ratio)
    return above / below, upper + [(factor, -k) for factor, k in lower]


def product_of(content: sp.Expr, parts: Iterable[tuple[sp.Expr, int]]) -> sp.Expr:
    powers: dict[sp.Expr, sp.Expr] = {}
    for factor, k in parts:  # SymPy would not join −x and √(−x)
        base, exponent = factor.args if factor.is_Pow and factor.base.is_Mul else (factor, 1)
        powers[base] = powers.get(base, 0) + exponent * k
    return merged((content, *(base**exponent for base, exponent in powers.items())))


def shortest_product(field: Field, ratio: Ratio) -> sp.Expr:
    """The quotient in factors as far as that shortens it, with a minus sign taken into a difference."""
    content, parts = factors_of(field, ratio, short=True)
    radicands = [radicand for radicand, _ in field.radicands()]
    for index, (factor, k) in enumerate(parts if content < 0 else ()):
        if k % 2 and factor not in radicands and _is_difference(factor):
            parts[index], content = (-factor, k), -content
            break
    return product_of(content, parts)


def _is_difference(expr: sp.Expr) -> bool:
    return bool(expr.is_Add) and 2 * sum(t.could_extract_minus_sign() for t in expr.args) >= len(expr.args)


@lru_cache(maxsize=4096)
def factors(expr: sp.Expr) -> tuple[sp.Expr, tuple[tuple[sp.Expr, int], ...]]:
    """A rational number and the irreducible factors, those of the denominator with negative powers."""
    field = Field([expr])
    try:
        content, parts = factors_of(field, field.ratio(expr))
    except ZeroDivisionError:
        return sp.S.One, ((sp.nan, 1),)
    return content, tuple(parts)


def factored(expr: sp.Expr) -> sp.Expr:
    """One fraction in lowest terms, in irreducible factors. Exponentials of sums are split: eˣ·eʸ."""
    content, parts = factors(expr)
    return sp.Mul(content, *(factor**k for factor, k in parts))


@lru_cache(maxsize=4096)
def fraction(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The numerator and denominator in lowest terms, multiplied out, with whole coefficients."""
    field = Field([expr])
    try:
        top, bottom = field.ratio(expr)
    except ZeroDivisionError:
        return sp.nan, sp.S.One
    scale = sp.ilcm(1, *(int(number.q) for number in (*top.coeffs(), *bottom.coeffs())))
    upper, lower = field.expression(top * scale), field.expression(bottom * scale)
    return (-upper, -lower) if lower.could_extract_minus_sign() else (upper, lower)


def compact(expr: sp.Expr) -> sp.Expr:
    """One fraction in lowest terms, in factors as far as that shortens it."""
    field = Field([expr])
    try:
        return shortest_product(field, field.ratio(expr))
    except ZeroDivisionError:
        return sp.nan


def cancelled(expr: sp.Expr) -> sp.Expr:
    """One fraction in lowest terms. It is 0 whenever arithmetic alone shows that."""
    top, bottom = fraction(expr)
    return top / bottom
