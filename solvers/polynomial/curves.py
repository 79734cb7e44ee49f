"""The search for invariant algebraic curves, Df = hf, one degree at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import isqrt

from solvers.polynomial.elimination import Elimination
from solvers.polynomial.field import Field, Plane
from solvers.polynomial.radicals import factors_in, remainder, simplest_multiple
from solvers.polynomial.ring import Monomial, Poly, X, Y, monomials

WEIGHTS = [(a, b) for a, b in product(range(-3, 4), repeat=2) if a or b]
SAMPLES = (101, 36, 227, 70, 153, 308, 47)
HIGHEST_SPLIT = 6  # an irreducible form up to this degree is tried for quadratic factors


@dataclass(frozen=True)
class Curve:
    poly: Poly
    cofactor: Poly


@dataclass(frozen=True)
class Stage:
    """The search at one degree: the leading parts that were tried, and the new curves."""

    degree: int
    leading: tuple[Poly, ...]
    curves: tuple[Curve, ...]
    is_complete: bool


def cofactor_support(field: Field) -> list[Monomial]:
    """The terms that h can have: under no weighting of x and y does D raise the degree by more than h."""
    ring = field.ring
    shifts = [(i - 1, j) for i, j in ring.terms(field.p)] + [(i, j - 1) for i, j in ring.terms(field.q)]
    bounds = [(a, b, max(a * i + b * j for i, j in shifts)) for a, b in WEIGHTS]
    return [(i, j) for i, j in monomials(field.degree - 1) if all(a * i + b * j <= m for a, b, m in bounds)]


class CurveSearch:
    def __init__(self, plane: Plane, max_degree: int) -> None:
        self.support = cofactor_support(Field(plane))
        self.field = Field(plane, len(self.support) + len(monomials(max_degree)))
        self.ring = ring = self.field.ring
        unknowns = [ring.gens[k] for k in ring.unknowns]
        self.cofactor = sum(
            (d * ring.monomial(m) for d, m in zip(unknowns, self.support, strict=False)), ring.zero
        )
        self.coefficients = unknowns[len(self.support) :]
        self.stages: list[Stage] = []

    @property
    def curves(self) -> list[Curve]:
        return [curve for stage in self.stages for curve in stage.curves]

    @cached_property
    def at_infinity(self) -> Poly:
        """x qₙ − y pₙ. The leading part of an invariant curve is a product of its factors."""
        ring, field = self.ring, self.field
        whole = ring.terms(ring.gens[X] * field.q - ring.gens[Y] * field.p)
        return sum((c * ring.monomial(m) for m, c in whole.items() if sum(m) == field.degree + 1), ring.zero)

    def ansatz(self, terms: int) -> Poly:
        """The first so many of 1, y, x, y², …, each with an unknown coefficient."""
        pairs = zip(self.coefficients[:terms], monomials(isqrt(2 * terms)), strict=False)
        return sum((c * self.ring.monomial(m) for c, m in pairs), self.ring.zero)

    def equations(self, ansatz: Poly) -> dict[Monomial, Poly]:
        return self.ring.terms(self.field.derive(ansatz) - self.cofactor * ansatz)

    def advance(self) -> Stage:
        """Search the next degree."""
        degree = len(self.stages) + 1
        elimination, known, cases = Elimination(self.ring), self.curves, self._cases(degree)
        found: list[Curve] = []
        for top, terms in cases:
            ansatz = top + self.ansatz(terms)
            equations = list(self.equations(ansatz).values())
            if self.ring.parameters and degree > 1 and not self._is_promising(ansatz, equations):
                continue
            for poly in elimination.solve(ansatz, equations):
                if not any(self.ring.quotient(poly, curve.poly) for curve in (*known, *found)):
                    poly = simplest_multiple(self.ring, poly)
                    if (cofactor := self.field.cofactor(poly)) is not None:
                        found.append(Curve(poly, cofactor))
        found.sort(key=lambda curve: (len(self.ring.radicals_in(curve.poly)), len(curve.poly)))
        self.stages.append(
            Stage(degree, tuple(top for top, _ in cases), tuple(found), elimination.is_complete)
        )
        return self.stages[-1]

    def _is_promising(self, ansatz: Poly, equations: list[Poly]) -> bool:
        """A curve that exists for all values of the parameters exists at sample values, where work is cheap."""
        values = {k: SAMPLES[n % len(SAMPLES)] + n for n, k in enumerate(self.ring.parameters)}
        ring = self.ring.at(values)
        known = [curve.poly.subs(values) for curve in self.curves]
        elimination = Elimination(ring)
        found = elimination.solve(ansatz.subs(values), [equation.subs(values) for equation in equations])
        return any(not any(ring.quotient(f, k) for k in known) for f in found) or not elimination.is_complete

    def _cases(self, degree: int) -> list[tuple[Poly, int]]:
        """Each leading part, with the number of terms below it."""
        lower = len(monomials(degree - 1))
        if self.at_infinity.is_zero():
            return [(self.ring.monomial((k, degree - k)), lower + k) for k in range(degree + 1)]
        forms = self._forms if degree == 1 else self._forms + self._quadratic_forms
        return [(top, lower) for top in self._products(forms, degree)]

    def _products(self, forms: list[tuple[Poly, int]], degree: int) -> Iterator[Poly]:
        if degree == 0:
            yield self.ring.one
        for k, (form, size) in enumerate(forms):
            if size <= degree:
                yield from (
                    self.ring.reduced(form * rest) for rest in self._products(forms[k:], degree - size)
                )

    @cached_property
    def _forms(self) -> list[tuple[Poly, int]]:
        """The factors of `at_infinity`, with their degrees."""
        ring = self.ring
        line = self.at_infinity.subs({X: 1})
        forms = [self._homogeneous(factor) for factor in factors_in(ring, line, Y)]
        return [(ring.gens[X], 1)] * (line.degrees()[Y] <= self.field.degree) + forms

    @cached_property
    def _quadratic_forms(self) -> list[tuple[Poly, int]]:
        """Factors that only a square root reveals, as x² ± iy² in x⁴ + y⁴."""
        ring, trial = self.ring, self.ring.gens[Y] ** 2 + self.ansatz(2)
        lines = (form.subs({X: 1}) for form, size in self._forms if 4 <= size <= HIGHEST_SPLIT)
        systems = (ring.coefficients(remainder(ring, line, trial, Y), Y) for line in lines)
        return [
            self._homogeneous(simplest_multiple(ring, f))
            for rows in systems
            for f in Elimination(ring).solve(trial, rows)
        ]

    def _homogeneous(self, poly: Poly) -> tuple[Poly, int]:
        parts = self.ring.coefficients(poly, Y)
        degree = len(parts) - 1
        return sum(part * self.ring.monomial((degree - j, j)) for j, part in enumerate(parts)), degree
