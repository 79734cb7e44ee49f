"""The part of an invariant curve that can be listed in advance, so that the rest follows by elimination.

It is the curve's polynomial on one line: usually the line at infinity, that is, the terms of highest degree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from solvers.polynomial.elimination import Elimination
from solvers.polynomial.field import Field
from solvers.polynomial.radicals import factors_in, remainder, simplest_multiple
from solvers.polynomial.ring import Poly, Ring, X, Y

HIGHEST_SPLIT = 6  # an irreducible polynomial up to this degree is tried for quadratic factors


class Pieces:
    """The factors of a polynomial in one variable, and their products."""

    def __init__(self, ring: Ring, poly: Poly, index: int) -> None:
        self.ring, self.index = ring, index
        self._factors = factors_in(ring, poly, index)

    @cached_property
    def _quadratics(self) -> list[Poly]:
        """Factors that only a square root reveals, as y² ± i in y⁴ + 1."""
        ring, index = self.ring, self.index
        first, second = (ring.gens[k] for k in ring.unknowns[:2])
        trial = ring.gens[index] ** 2 + first * ring.gens[index] + second
        long = (factor for factor in self._factors if 4 <= factor.degrees()[index] <= HIGHEST_SPLIT)
        systems = (ring.coefficients(remainder(ring, factor, trial, index), index) for factor in long)
        return [simplest_multiple(ring, f) for rows in systems for f in Elimination(ring).solve(trial, rows)]

    def products(self, degree: int) -> Iterator[Poly]:
        return self._products(self._factors + (self._quadratics if degree > 1 else []), degree)

    def _products(self, factors: Sequence[Poly], degree: int) -> Iterator[Poly]:
        if degree == 0:
            yield self.ring.one
        for k, factor in enumerate(factors):
            if (left := degree - factor.degrees()[self.index]) >= 0:
                yield from (self.ring.reduced(factor * rest) for rest in self._products(factors[k:], left))


def at_infinity(field: Field) -> Poly:
    """x qₙ − y pₙ. Unless it is zero, the leading part of an invariant curve is a product of its factors."""
    ring = field.ring
    whole = ring.terms(ring.gens[X] * field.q - ring.gens[Y] * field.p)
    return sum((c * ring.monomial(m) for m, c in whole.items() if sum(m) == field.degree + 1), ring.zero)


class LeadingForms:
    def __init__(self, field: Field, form: Poly) -> None:
        self.ring, line = field.ring, form.subs({X: 1})
        self._has_x = line.degrees()[Y] <= field.degree
        self._pieces = Pieces(self.ring, line, Y)

    def of_degree(self, degree: int) -> Iterator[Poly]:
        for in_y in range(0 if self._has_x else degree, degree + 1):
            for poly in self._pieces.products(in_y):
                parts = enumerate(self.ring.coefficients(poly, Y))
                yield sum(part * self.ring.monomial((degree - j, j)) for j, part in parts)
