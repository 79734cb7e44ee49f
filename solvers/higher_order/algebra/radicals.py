"""Roots of numbers, and the roots of a polynomial that radicals would not make plain."""

from __future__ import annotations

from collections.abc import Sequence
from math import lcm

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import expanded, factored, size
from solvers.higher_order.algebra.algebraic import RootPart, upper_roots
from solvers.higher_order.algebra.scalars import Given, rounded, sign, simple
from solvers.trace import GiveUp, step

Pair = tuple[sp.Expr, sp.Expr]  # α and β of a real root (β = 0) or of the two roots α ± βi
ZERO = sp.S.Zero


def radical(value: sp.Expr, degree: int, given: Given) -> tuple[int, sp.Expr]:
    """The sign of the value, and a number whose power is its modulus: k, not |k|, for √(k²)."""
    outside = inside = sp.S.One
    if symbols_in(value) and degree % 2 == 0:
        for base, exponent in factored(value).as_powers_dict().items():
            whole = int(exponent / degree) if exponent.is_Integer and symbols_in(base) else 0
            outside, inside = outside * base**whole, inside * base ** (exponent - whole * degree)
    else:
        inside = value
    inside = min(expanded(inside), inside, key=size)
    found = sign(inside, given)
    if not symbols_in(inside):
        root = sp.root(found * inside, degree)
        return found, outside * (
            min(root, sp.sqrtdenest(root), key=_depth) if inside.is_Add else simple(root)
        )
    content, rest = (found * inside).as_content_primitive()
    return found, outside * sp.root(content, degree) * sp.root(rest, degree) if found else ZERO


def _depth(expr: sp.Expr) -> int:
    return max(map(_depth, expr.args), default=0) + expr.is_Pow


def binomial_roots(degree: int, value: sp.Expr, given: Given) -> list[Pair]:
    """The roots of rⁿ = value, by de Moivre's formula."""
    found, modulus = radical(value, degree, given)
    if not found:
        return [(ZERO, ZERO)] * degree
    return [_polar(modulus, sp.pi * k / degree) for k in range(int(found < 0), degree + 1, 2)]


def _polar(modulus: sp.Expr, angle: sp.Expr) -> Pair:
    return simple(modulus * sp.cos(angle)), simple(modulus * abs(sp.sin(angle)))


def complex_root_of(degree: int, real: sp.Expr, imaginary: sp.Expr) -> list[Pair]:
    """The roots of rⁿ = real ± imaginary·i; none where they have no plain formula."""
    modulus = sp.sqrt(simple(real**2 + imaginary**2))
    if degree == 2:
        alpha, beta = (sp.sqrt(simple((modulus + side * real) / 2)) for side in (1, -1))
        return [(-alpha, beta), (alpha, beta)]
    angle = sp.acos(simple(real / modulus))
    if not (angle / sp.pi).is_Rational:
        return []
    return [_polar(sp.root(modulus, degree), (angle + 2 * sp.pi * k) / degree) for k in range(degree)]


def unnamed_roots(coefficients: Sequence[sp.Expr]) -> list[Pair]:
    """The roots of an irreducible polynomial, exact but shown as decimals."""
    if not all(c.is_Rational for c in coefficients):
        raise GiveUp(step("roots.no-formula"))
    scale = lcm(*(c.q for c in coefficients))
    whole = tuple(int(c * scale) for c in coefficients)

    def part(index: int, imaginary: bool) -> sp.Expr:
        return rounded(RootPart(whole, index, imaginary))

    return [(part(k, False), part(k, True) if r.imag > 0 else ZERO) for k, r in enumerate(upper_roots(whole))]
