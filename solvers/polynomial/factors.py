"""Darboux factors: real functions F with DF = hF, and the products of their powers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import sympy as sp

from solvers.calculus.tidy import absolute
from solvers.polynomial.curves import Curve
from solvers.polynomial.field import Field
from solvers.polynomial.kernel import Vector, kernel
from solvers.polynomial.radicals import imaginary_unit
from solvers.polynomial.ring import Poly, Radical, Ratio, Ring, X, Y


@dataclass(frozen=True, eq=False)
class Factor:
    """A curve `top`, a ratio top/bottom, an angle e^arctan(top/bottom), or an exponential e^(top/bottom)."""

    kind: Literal["curve", "ratio", "angle", "exponential"]
    top: Poly
    bottom: Poly
    cofactor: Poly
    base: sp.Expr  # the function itself, or its exponent
    branches: tuple[sp.Expr, ...] = ()  # the factors of a curve that may have real points
    is_positive: bool = False

    @property
    def is_algebraic(self) -> bool:
        return self.kind in ("curve", "ratio")

    @property
    def value(self) -> sp.Expr:
        return self.base if self.is_algebraic else sp.exp(self.base)

    @property
    def size(self) -> sp.Expr:
        """The absolute value of an algebraic factor."""
        return self.base if self.is_positive else absolute(self.base)

    def logarithm(self) -> sp.Expr:
        return sp.log(self.size, evaluate=False) if self.is_algebraic else self.base

    def power(self, exponent: sp.Expr) -> sp.Expr:
        if not self.is_algebraic:
            return sp.exp(exponent * self.base)
        return (self.base if exponent.is_Integer else self.size) ** exponent


@dataclass(frozen=True)
class Pair:
    """Two conjugate curves, and the two factors that stand for them."""

    curves: tuple[Poly, Poly]
    product: Factor
    quotient: Factor


@dataclass(frozen=True)
class Powers:
    """The product of the factors, each to the power weights[k]/scale."""

    ring: Ring
    factors: tuple[Factor, ...]
    weights: Vector
    scale: Poly

    @property
    def exponents(self) -> tuple[sp.Expr, ...]:
        ratios = (
            self.ring.cancelled(self.weights.get(k, self.ring.zero), self.scale)
            for k in range(len(self.factors))
        )
        return tuple(self.ring.factored(top) / self.ring.factored(bottom) for top, bottom in ratios)

    @property
    def used(self) -> list[tuple[Factor, sp.Expr]]:
        return [pair for pair in zip(self.factors, self.exponents, strict=True) if pair[1] != 0]

    @property
    def is_rational(self) -> bool:
        return all(factor.is_algebraic and exponent.is_Integer for factor, exponent in self.used)

    def product(self, sign: int = 1) -> sp.Expr:
        return sp.Mul(*(factor.power(sign * exponent) for factor, exponent in self.used))

    def logarithm(self) -> sp.Expr:
        return sp.Add(*(exponent * factor.logarithm() for factor, exponent in self.used))

    def slope(self, index: int) -> Ratio:
        """The derivative of the logarithm in x or in y."""
        total = self.ring.zero, self.ring.one
        for k, weight in self.weights.items():
            a, b = self.factors[k].top, self.factors[k].bottom
            below = {"angle": a * a + b * b, "exponential": b * b}.get(self.factors[k].kind, a * b)
            above = weight * (a.derivative(index) * b - a * b.derivative(index))
            total = self.ring.sum(total, self.ring.cancelled(above, below))
        return total


def curve_factor(
    ring: Ring, poly: Poly, cofactor: Poly, branches: tuple[sp.Expr, ...] | None = None
) -> Factor:
    """With no branches it is a sum of squares times a constant."""
    base, terms = ring.collected(poly), ring.terms(poly)
    is_positive = branches == () and terms[max(terms)].is_constant()
    return Factor(
        "curve", poly, ring.one, cofactor, base, (base,) if branches is None else branches, is_positive
    )


def real_factors(field: Field, curves: Sequence[Curve]) -> tuple[list[Factor], list[Pair]]:
    """The curves, with each conjugate pair replaced by its product and its ratio or angle."""
    ring, unit = field.ring, imaginary_unit(field.ring)
    factors = [curve_factor(ring, curve.poly, curve.cofactor) for curve in curves]
    pairs: list[Pair] = []
    for radical in sorted(ring.radicals[ring.typed :], key=lambda each: (each is not unit, each.index)):
        waiting, factors = factors, []
        while waiting:
            factor = waiting.pop(0)
            if partner := _partner(ring, factor, waiting, radical):
                waiting.remove(partner)
                pairs.append(_paired(ring, factor, partner, radical))
                factors.append(pairs[-1].product)
            elif unit not in ring.radicals_in(factor.top):
                factors.append(factor)
    return factors + [pair.quotient for pair in pairs], pairs


def _partner(ring: Ring, factor: Factor, others: list[Factor], radical: Radical) -> Factor | None:
    if radical not in ring.radicals_in(factor.top):
        return None
    u, v = ring.coefficients(factor.top, radical.index)
    return next(
        (other for other in others if ring.quotient(other.top, u - v * ring.gens[radical.index])), None
    )


def _paired(ring: Ring, one: Factor, other: Factor, radical: Radical) -> Pair:
    root, gap = ring.gens[radical.index], one.cofactor - other.cofactor
    u, v = ring.coefficients(one.top, radical.index)
    norm = ring.primitive(ring.reduced(u**2 - v**2 * radical.radicand))
    if radical.radicand == -1:
        branches, quotient = (), _angle(ring, v, u, ring.reduced(-gap * root / 2))
    else:
        branches = one.branches + other.branches
        quotient = Factor("ratio", one.top, other.top, gap, one.base / other.base)
    return Pair(
        (one.top, other.top), curve_factor(ring, norm, one.cofactor + other.cofactor, branches), quotient
    )


def _angle(ring: Ring, top: Poly, bottom: Poly, cofactor: Poly) -> Factor:
    """arctan(v/u) or, where that is simpler, arctan(u/v)."""

    def weight(poly: Poly) -> tuple[int, int, int]:
        return poly.degrees()[Y], poly.degrees()[X], len(poly)

    if weight(bottom) > weight(top):
        top, bottom, cofactor = bottom, top, -cofactor
    if bottom.leading_coefficient() < 0:
        top, bottom = -top, -bottom
    if ring.collected(top).could_extract_minus_sign():
        top, cofactor = -top, -cofactor
    return Factor(
        "angle", top, bottom, cofactor, sp.atan(fraction(ring.collected(top), ring.shortest(bottom)))
    )


def fraction(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    """top/bottom, without a number multiplied into the terms of a sum."""
    return (
        sp.Mul(1 / bottom, top, evaluate=False)
        if top.is_Add and bottom.is_Rational and bottom != 1
        else top / bottom
    )


def first_integral(field: Field, factors: Sequence[Factor]) -> Powers | None:
    """Exponents with Σαᵢhᵢ = 0."""
    weights = next(kernel(field.ring, [factor.cofactor for factor in factors]), None) if factors else None
    return None if weights is None else Powers(field.ring, tuple(factors), weights, field.ring.one)


def integrating_factor(field: Field, factors: Sequence[Factor]) -> Powers | None:
    """Exponents with Σαᵢhᵢ = −div."""
    columns = [*(factor.cofactor for factor in factors), field.divergence]
    weights = next(kernel(field.ring, columns, only_last=True), None)
    return None if weights is None else Powers(field.ring, tuple(factors), weights, weights.pop(len(factors)))
