"""Roots of numbers, and the roots of a polynomial that radicals would not make plain."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factored
from solvers.held import Decimal
from solvers.higher_order.algebra.scalars import PLACES, Given, sign, simple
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
    found = sign(inside, given)
    content, rest = (found * inside).as_content_primitive() if found else (ZERO, sp.S.One)
    root = sp.root(content, degree) * sp.root(rest, degree)
    return found, outside * (root if rest.is_Atom or symbols_in(rest) else sp.sqrtdenest(root))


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
    poly = sp.Poly(coefficients[::-1], sp.Symbol("r_"))
    reals = poly.count_roots()
    pairs = [(sp.CRootOf(poly, k, radicals=False), ZERO) for k in range(reals)]
    if poly.degree() == 3 and reals == 1:  # Vieta's formulas spare the slow isolation of complex roots
        _, c, b, a = coefficients
        root = pairs[0][0]
        pairs.append(
            (-(b / a + root) / 2, sp.sqrt(3 * root**2 + 2 * b / a * root + 4 * c / a - (b / a) ** 2) / 2)
        )
    else:
        upper = (sp.CRootOf(poly, k, radicals=False) for k in range(reals + 1, poly.degree(), 2))
        pairs += [(sp.re(root, evaluate=False), sp.im(root, evaluate=False)) for root in upper]
    return [(Decimal(a, PLACES), Decimal(b, PLACES) if b != 0 else b) for a, b in pairs]
