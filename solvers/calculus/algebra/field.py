"""Expressions as quotients of FLINT polynomials, whose variables are the parts that are not arithmetic.

A kernel (base, unit) stands for base^(unit·step): x, √x, eˣ, sin x, xⁿ. Roots and absolute values
bring their relations with them, so that (√u)² is u.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from solvers.calculus.algebra.products import LARGEST_EXPANDED_POWER, merged, size, terms_of

Polynomial: TypeAlias = Any
Kernel: TypeAlias = tuple[sp.Expr, sp.Expr]
ONE = sp.S.One
LARGEST_FACTORED_NUMBER = 10**12


class Ratio(NamedTuple):
    top: Polynomial
    bottom: Polynomial


def rational(number: Any) -> sp.Expr:
    return sp.Rational(int(number.p), int(number.q))


def _is_arithmetic(expr: sp.Expr) -> bool:
    if expr.is_Pow:
        return bool(expr.exp.is_Integer) and abs(expr.exp.p) <= LARGEST_EXPANDED_POWER
    return bool(expr.is_Add or expr.is_Mul or expr.is_Rational)


@lru_cache(maxsize=8192)
def _powers_in(expr: sp.Expr) -> tuple[tuple[Kernel, Fraction], ...]:
    """e^(2x − y) is (eˣ)²(eʸ)⁻¹, and √6 is √2·√3."""
    base, exponent = expr.as_base_exp()
    if base.is_Integer and exponent.is_Rational and 1 < base.p < LARGEST_FACTORED_NUMBER:
        share = Fraction(exponent.p, exponent.q)
        return tuple(((sp.Integer(prime), ONE), k * share) for prime, k in sp.factorint(base.p).items())
    if base.is_Add and exponent.is_Integer:  # too high a power to multiply out
        return (((base, abs(exponent)), Fraction(1 if exponent.p > 0 else -1)),)
    parts = (term.as_coeff_Mul(rational=True) for term in terms_of(exponent))
    return tuple(((base, unit), Fraction(share.p, share.q)) for share, unit in parts if share != 0)


class Field:
    """The quotients that these expressions generate. `squares` gives the square of a kernel, as for sin x."""

    def __init__(self, exprs: Iterable[sp.Expr], squares: Mapping[sp.Expr, sp.Expr] | None = None) -> None:
        self._steps: dict[Kernel, Fraction] = {}
        self._squares = dict(squares or {})
        self._seen: set[sp.Expr] = set()
        for expr in (*exprs, *self._squares, *self._squares.values()):
            self._scan(expr)
        self.kernels = list(self._steps)
        self.ring = fmpq_mpoly_ctx.get(("g", max(len(self.kernels), 1)), "lex")
        self.one = self.ring.constant(1)
        self.generators = dict(zip(self.kernels, self.ring.gens(), strict=False))
        self._relations = self._find_relations()

    def _scan(self, expr: sp.Expr) -> None:
        if expr in self._seen:
            return
        self._seen.add(expr)
        if _is_arithmetic(expr):
            for arg in expr.args:
                self._scan(arg)
            return
        for (base, unit), share in _powers_in(expr):
            known = self._steps.get((base, unit), Fraction(unit is ONE))
            self._steps[base, unit] = Fraction(
                math.gcd(known.numerator, share.numerator), math.lcm(known.denominator, share.denominator)
            )
            if unit is ONE and isinstance(base, sp.Abs | sp.sign):
                self._squares[base] = base.args[0] ** 2 if isinstance(base, sp.Abs) else ONE
                self._scan(self._squares[base])
            if _is_arithmetic(base):
                self._scan(base)

    def _find_relations(self) -> list[tuple[Polynomial, Ratio]]:
        relations = []
        for base, unit in sorted(self.kernels, key=lambda kernel: -size(kernel[0])):
            if unit is ONE and (_is_arithmetic(base) or base in self._squares):
                whole = self.generators[base, unit] ** self._steps[base, unit].denominator
                is_square = base in self._squares
                relations.append((whole ** (1 + is_square), self._plain(self._squares.get(base, base))))
        return relations

    def ratio(self, expr: sp.Expr) -> Ratio:
        """In lowest terms. Raises ZeroDivisionError where a denominator turns out to be zero."""
        return self.quotient(*self._plain(expr))

    def quotient(self, top: Polynomial, bottom: Polynomial) -> Ratio:
        if self._relations:
            upper, lower = map(self.reduced, _lowest(top, bottom))
            top, bottom = upper.top * lower.bottom, upper.bottom * lower.top
        return _lowest(top, bottom)

    def reduced(self, poly: Polynomial) -> Ratio:
        """The polynomial with the relations of its kernels applied."""
        scale = self.one
        for power, value in self._relations:
            high, low = divmod(poly, power)
            while not high.is_zero():
                poly, scale = high * value.top + low * value.bottom, scale * value.bottom
                high, low = divmod(poly, power)
        return Ratio(poly, scale)

    def _plain(self, expr: sp.Expr) -> Ratio:
        if expr.is_Rational:
            return Ratio(self.ring.constant(fmpq(expr.p, expr.q)), self.one)
        if expr.is_Add:
            top, bottom = self._plain(expr.args[0])
            for upper, lower in map(self._plain, expr.args[1:]):
                common = bottom.gcd(lower)
                top, bottom = top * (lower / common) + upper * (bottom / common), bottom * (lower / common)
            return Ratio(top, bottom)
        if expr.is_Mul:
            powers = [(self._plain(factor), 1) for factor in expr.args]
        elif _is_arithmetic(expr):
            powers = [(self._plain(expr.base), expr.exp.p)]
        else:
            shares = _powers_in(expr)
            powers = [(Ratio(self.generators[k], self.one), int(n / self._steps[k])) for k, n in shares]
        top = bottom = self.one
        for (upper, lower), n in powers:
            top, bottom = (
                (top * upper**n, bottom * lower**n) if n > 0 else (top * lower**-n, bottom * upper**-n)
            )
        return Ratio(top, bottom)

    def power(self, index: int, n: int) -> sp.Expr:
        base, unit = kernel = self.kernels[index]
        share = self._steps[kernel] * int(n)
        return base ** (unit * sp.Rational(share.numerator, share.denominator))

    def monomial(self, exponents: Iterable[int], coefficient: sp.Expr = ONE) -> sp.Expr:
        return merged((coefficient, *(self.power(index, n) for index, n in enumerate(exponents) if n)))

    def expression(self, poly: Polynomial) -> sp.Expr:
        return sp.Add(*(self.monomial(exponents, rational(number)) for exponents, number in poly.terms()))

    def radicands(self) -> list[tuple[sp.Expr, Polynomial]]:
        """The sums and products that stand under a root or a symbolic power, each with its polynomial."""
        sums = dict.fromkeys(base for base, _ in self.kernels if base.is_Add or base.is_Mul)
        found = ((base, self._plain(base)) for base in sums)
        return [(base, top) for base, (top, bottom) in found if bottom.is_one() and not top.is_constant()]

    def rationalised(self, top: Polynomial, bottom: Polynomial) -> Ratio:
        """The quotient with no square root in a sum in its denominator."""
        top, bottom = self.quotient(top, bottom)
        for kernel, step in self._steps.items():
            if kernel[1] is ONE and step == Fraction(1, 2) and _is_arithmetic(kernel[0]):
                with_root, without = divmod(bottom, self.generators[kernel])
                conjugate = 2 * without - bottom
                if with_root and without and self.reduced(bottom * conjugate).top:
                    top, bottom = self.quotient(top * conjugate, bottom * conjugate)
        return Ratio(top, bottom)


def _lowest(top: Polynomial, bottom: Polynomial) -> Ratio:
    if bottom.is_zero():
        raise ZeroDivisionError
    common = top.gcd(bottom) * bottom.leading_coefficient()
    return Ratio(top / common, bottom / common)
