"""Polynomials in x and y whose coefficients hold parameters and radicals, over FLINT.

The generators are x, y, the unknown coefficients of an ansatz, the radicals and the parameters, in
that lexicographic order. A radical is a generator with a relation, such as r² = 3. Any other constant
(π, ln 2) is treated as a parameter.
"""

from __future__ import annotations

from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import count
from math import comb, gcd, lcm, prod
from typing import Any, TypeAlias

import sympy as sp
from flint import fmpq, fmpq_mpoly_ctx

from solvers.calculus.algebra.field import rational
from solvers.formulas import Assumption

Poly: TypeAlias = Any
Monomial: TypeAlias = tuple[int, int]
Ratio: TypeAlias = tuple[Poly, Poly]

X, Y = 0, 1
SPARE_RADICALS = 8  # for those that a search adjoins
MAX_POWER = 60
MAX_TERMS = 100_000  # before like terms are collected
MAX_ROOT_ORDERS = 256  # their product: it sets how rare the primes are at which all the roots exist
FEW_TERMS = 3


class NotRational(Exception):
    """An expression is no ratio of polynomials in x and y, or it is too large to use."""


@dataclass(frozen=True)
class Radical:
    index: int
    order: int
    radicand: Poly
    relation: Poly


class Ring:
    def __init__(
        self,
        x: sp.Symbol,
        y: sp.Symbol,
        exprs: Iterable[sp.Expr],
        unknowns: int = 0,
        given: tuple[Assumption, ...] = (),
    ) -> None:
        self.given = given
        roots: dict[tuple[sp.Expr, int], None] = {}
        constants: set[sp.Expr] = set()
        for expr in exprs:
            _collect(expr, (x, y), roots, constants)
        self.unknowns = range(2, 2 + unknowns)
        self._slots = range(self.unknowns.stop, self.unknowns.stop + len(roots) + SPARE_RADICALS)
        self.parameters = range(self._slots.stop, self._slots.stop + len(constants))
        self.context = fmpq_mpoly_ctx.get(("v", self.parameters.stop), "lex")
        self.gens = self.context.gens()
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        ordered = sorted(constants, key=sp.default_sort_key)
        self.names: dict[int, sp.Expr] = {X: x, Y: y, **dict(zip(self.parameters, ordered, strict=True))}
        self.radicals: list[Radical] = []
        self._known: dict[Any, Ratio] = {name: (self.gens[k], self.one) for k, name in self.names.items()}
        for base, order in roots:
            self._known[base, order] = self._typed_root(base, order)
            if prod(radical.order for radical in self.radicals) > MAX_ROOT_ORDERS:
                raise NotRational
        self.typed = len(self.radicals)

    def adjoin(self, radicand: Poly, order: int = 2) -> Poly | None:
        """A new generator, the root of `radicand`; None where no room is left."""
        if len(self.radicals) == len(self._slots) - 1:  # the last is kept for a root of unity
            return None
        index = self._slots[-1 - len(self.radicals)]  # above the earlier ones, so that division reduces
        self.names[index] = self.expr(radicand) ** sp.Rational(1, order)
        self.radicals.append(Radical(index, order, radicand, self.gens[index] ** order - radicand))
        return self.gens[index]

    def at(self, values: dict[int, int]) -> Ring:
        """A copy for polynomials in which the parameters were given these values."""
        other = copy(self)
        other.radicals, other.names = [], dict(self.names)
        for radical in self.radicals:
            other.adjoin(radical.radicand.subs(values), radical.order)
        other.parameters = range(self.parameters.start, self.parameters.start)
        return other

    def _typed_root(self, base: sp.Expr, order: int) -> Ratio:
        from solvers.polynomial.radicals import positive_root

        top, bottom = self.ratio(base)
        if order == 2 and bottom.is_constant() and (found := positive_root(self, top / bottom)):
            return found
        if not bottom.is_constant():
            raise NotRational
        return self.adjoin(top / bottom, order), self.one

    def ratio(self, expr: sp.Expr) -> Ratio:
        """Numerator and denominator, without a common factor."""
        if expr in self._known:
            return self._known[expr]
        if expr.is_Rational:
            return self.one * fmpq(expr.p, expr.q), self.one
        if expr.is_Add or expr.is_Mul:
            return reduce(self.sum if expr.is_Add else self._product, map(self.ratio, expr.args))
        power = expr.exp
        top, bottom = self.ratio(expr.base) if power.q == 1 else self._known[expr.base, power.q]
        if abs(power.p) * max(top.total_degree(), bottom.total_degree()) > MAX_POWER:
            raise NotRational
        terms = max(len(top), len(bottom))
        if comb(terms + abs(power.p) - 1, terms - 1) > MAX_TERMS:
            raise NotRational
        top, bottom = (top, bottom) if power > 0 else (bottom, top)
        return self.cancelled(top ** abs(power.p), bottom ** abs(power.p))

    def sum(self, a: Ratio, b: Ratio) -> Ratio:
        return self.cancelled(a[0] * b[1] + a[1] * b[0], a[1] * b[1])

    def _product(self, a: Ratio, b: Ratio) -> Ratio:
        if max(len(a[0]) * len(b[0]), len(a[1]) * len(b[1])) > MAX_TERMS:
            raise NotRational
        return self.cancelled(a[0] * b[0], a[1] * b[1])

    def cancelled(self, top: Poly, bottom: Poly) -> Ratio:
        """The same ratio with a monic denominator, which has no radical if it is a constant."""
        top, bottom = self.reduced(top), self.reduced(bottom)
        if bottom.is_zero():
            raise NotRational
        if self.is_scalar(bottom) and not (other := self.conjugate(bottom)).is_one():
            top, bottom = self.reduced(top * other), self.reduced(bottom * other)
        common = top.gcd(bottom) * bottom.leading_coefficient()
        return top / common, bottom / common

    def expr(self, poly: Poly) -> sp.Expr:
        used = [(k, self.names[k]) for k, degree in enumerate(poly.degrees()) if degree > 0]
        parts = []
        for powers, number in poly.terms():
            scale, factors = _term(tuple((name, int(powers[k])) for k, name in used if powers[k]))
            scale = rational(number) if scale == 1 else scale * rational(number)
            # The factors are in SymPy's order already, and sorting them again takes most of the time.
            parts.append(sp.Mul._from_args(factors if scale == 1 else (scale, *factors)))
        return sp.Add(*parts)

    def factored(self, poly: Poly) -> sp.Expr:
        number, factors = poly.factor()
        powers = [self.expr(factor) ** int(power) for factor, power in factors]
        if len(powers) == 1 and powers[0].is_Add:
            return self.expr(poly)
        return sp.Mul(rational(number), *powers)

    def shortest(self, poly: Poly) -> sp.Expr:
        """Multiplied out or factored, whichever a book would print."""
        factors = poly.factor()[1]
        is_shorter = len(poly) > FEW_TERMS and sum(len(factor) for factor, _ in factors) < len(poly)
        is_power = any(len(factor) > 1 and power > 1 for factor, power in factors)
        return self.factored(poly) if is_shorter or is_power else self.collected(poly)

    def collected(self, poly: Poly) -> sp.Expr:
        """With one coefficient for each term in x and y."""
        if not self.parameters and not self.radicals:
            return self.expr(poly)
        x, y = self.names[X], self.names[Y]
        parts = (sp.Mul(self.factored(c), x**i * y**j) for (i, j), c in self.terms(poly).items())
        return sp.Add(*parts)

    def reduced(self, poly: Poly) -> Poly:
        """With every power of a radical below its order: the normal form, in which zero is 0."""
        for radical in reversed(self.radicals):
            poly %= radical.relation
        return poly

    def radicals_in(self, poly: Poly) -> list[Radical]:
        degrees = poly.degrees() if self.radicals else ()
        return [radical for radical in self.radicals if degrees[radical.index] > 0]

    def is_scalar(self, poly: Poly) -> bool:
        """Free of x, y and the unknowns."""
        return poly.is_zero() or not any(poly.monomial(0)[: self.unknowns.stop])

    def conjugate(self, poly: Poly) -> Poly:
        """What `poly` must be multiplied by to lose its radicals."""
        result = self.one
        while radicals := self.radicals_in(poly):
            factor = self._other_conjugates(poly, radicals[-1])
            result, poly = self.reduced(result * factor), self.reduced(poly * factor)
        return result

    def _other_conjugates(self, poly: Poly, radical: Radical) -> Poly:
        root, parts = self.gens[radical.index], self.coefficients(poly, radical.index)
        if radical.order == 2:
            return parts[0] - parts[1] * root
        unity = self.gens[self._slots[0]]
        turned = sum(part * (unity * root) ** k for k, part in enumerate(parts))
        return self.reduced(((unity**radical.order - 1) / (unity - 1)).resultant(turned, self._slots[0]))

    def coefficients(self, poly: Poly, index: int) -> list[Poly]:
        """Those of the powers of one generator, lowest first."""
        found = []
        while not poly.is_zero():
            poly, lowest = divmod(poly, self.gens[index])
            found.append(lowest)
        return found

    def terms(self, poly: Poly) -> dict[Monomial, Poly]:
        """The coefficient of each xⁱyʲ that occurs."""
        return {
            (i, j): part
            for i, row in enumerate(self.coefficients(poly, X))
            for j, part in enumerate(self.coefficients(row, Y))
            if not part.is_zero()
        }

    def monomial(self, powers: Monomial) -> Poly:
        return self.gens[X] ** powers[0] * self.gens[Y] ** powers[1]

    def degree(self, poly: Poly) -> int:
        """The degree in x and y."""
        return max((int(powers[X] + powers[Y]) for powers in poly.monoms()), default=-1)

    def content(self, poly: Poly) -> Poly:
        """The greatest factor that is made of parameters alone."""
        degrees = poly.degrees()
        if not any(degrees[k] > 0 for k in self.parameters):
            return self.one
        others = [k for k in range(self.parameters.start) if degrees[k] > 0]
        values = (poly.subs({k: pow(k + 2, attempt, 1009) for k in others}) for attempt in count(2))
        return poly.gcd(next(value for value in values if not value.is_zero()))

    def primitive(self, poly: Poly) -> Poly:
        """Without its content, and with coprime whole numbers, the first of them positive."""
        return poly if poly.is_zero() else whole(poly / self.content(poly))

    def quotient(self, top: Poly, bottom: Poly) -> Ratio | None:
        """top/bottom, if it is a polynomial in x and y; its denominator holds parameters only."""
        other = self.conjugate(bottom)
        top, bottom = self.reduced(top * other), self.reduced(bottom * other)
        content = self.content(bottom)
        result, rest = divmod(top, bottom / content)
        return self.cancelled(result, content) if rest.is_zero() else None


def monomials(degree: int) -> list[Monomial]:
    """1, y, x, y², yx, x², …"""
    return [(i, total - i) for total in range(degree + 1) for i in range(total + 1)]


def whole(poly: Poly) -> Poly:
    """The multiple with coprime whole numbers, the first of them positive."""
    return poly / numeric_content([poly]) * (1 if poly.leading_coefficient() > 0 else -1)


def numeric_content(polys: Iterable[Poly]) -> Any:
    numbers = [number for poly in polys for number in poly.coeffs()]
    return fmpq(gcd(*(int(n.p) for n in numbers)), lcm(*(int(n.q) for n in numbers)))


@lru_cache(maxsize=4096)
def _term(powers: tuple[tuple[sp.Expr, int], ...]) -> tuple[sp.Expr, tuple[sp.Expr, ...]]:
    scale, rest = sp.Mul(*(name**power for name, power in powers)).as_coeff_Mul()
    return scale, () if rest == 1 else sp.Mul.make_args(rest)


def _collect(
    expr: sp.Expr,
    plane: tuple[sp.Symbol, ...],
    roots: dict[tuple[sp.Expr, int], None],
    constants: set[sp.Expr],
) -> None:
    if expr.is_Rational or expr in plane:
        return
    is_power = expr.is_Pow and expr.exp.is_Rational
    if expr.is_Add or expr.is_Mul or (is_power and expr.exp.is_Integer):
        for arg in expr.args:
            _collect(arg, plane, roots, constants)
    elif expr.has(*plane, sp.I, sp.Float):
        raise NotRational
    elif is_power:
        _collect(expr.base, plane, roots, constants)
        roots[expr.base, expr.exp.q] = None
    else:
        constants.add(expr)
