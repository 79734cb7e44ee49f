"""The search for invariant algebraic curves, Df = hf, one degree at a time."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product
from math import isqrt
from typing import TypeAlias

from solvers.polynomial.elimination import Elimination
from solvers.polynomial.field import Field, Plane
from solvers.polynomial.kernel import with_cofactor
from solvers.polynomial.leading import LeadingForms, Pieces, at_infinity
from solvers.polynomial.pencil import simplest_members
from solvers.polynomial.radicals import simplest_multiple
from solvers.polynomial.ring import Monomial, Poly, X, Y, monomials
from solvers.polynomial.section import crossings, line_of

Case: TypeAlias = tuple[Poly, Poly, list[Poly]]  # the known part of f, f itself, and the equations

HIGHEST_BY_FORMS = 5  # in a field of higher degree the leading part leaves too many unknowns
WEIGHTS = [(a, b) for a, b in product(range(-3, 4), repeat=2) if a or b]
SAMPLES = (101, 36, 227, 70, 153, 308, 47)


@dataclass(frozen=True)
class Curve:
    poly: Poly
    cofactor: Poly


@dataclass(frozen=True)
class Stage:
    """The search at one degree, and the new curves that it found."""

    degree: int
    known: tuple[Poly, ...]  # the leading parts that were tried, or the factors of `section`
    section: Poly | None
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
        self.at_infinity = at_infinity(self.field)
        self._forms = LeadingForms(self.field, self.at_infinity) if self.at_infinity else None

    @property
    def curves(self) -> list[Curve]:
        return [curve for stage in self.stages for curve in stage.curves]

    def ansatz(self, terms: int) -> Poly:
        """The first so many of 1, y, x, y², …, each with an unknown coefficient."""
        pairs = zip(self.coefficients[:terms], monomials(isqrt(2 * terms)), strict=False)
        return sum((c * self.ring.monomial(m) for c, m in pairs), self.ring.zero)

    def difference(self, ansatz: Poly) -> Poly:
        """Df − hf."""
        return self.field.derive(ansatz) - self.cofactor * ansatz

    def advance(self) -> Stage:
        """Search the next degree."""
        degree, stage = len(self.stages) + 1, None
        is_hard = degree > 1 and (not self._forms or self.field.degree > HIGHEST_BY_FORMS)
        section = crossings(self.field, degree, [curve.poly for curve in self.curves]) if is_hard else None
        if section is not None:
            stage = self._searched(degree, list(self._by_section(degree, section)), section)
            if not stage.curves and not self.ring.is_scalar(
                section
            ):  # the crossings of conjugate cubics, say
                stage = None if self._forms else replace(stage, is_complete=False)
        self.stages.append(stage or self._searched(degree, list(self._by_forms(degree)), None))
        return self.stages[-1]

    def _searched(self, degree: int, cases: list[Case], section: Poly | None) -> Stage:
        ring, elimination = self.ring, Elimination(self.ring)
        found: list[Curve] = []
        for _, ansatz, equations in cases:
            if not ring.parameters or degree == 1 or self._is_promising(ansatz, equations, elimination):
                for poly in elimination.solve(ansatz, equations):
                    found += self._new_curve(poly, found)
        found.sort(key=lambda curve: (len(ring.radicals_in(curve.poly)), len(curve.poly)))
        return Stage(
            degree, tuple(part for part, _, _ in cases), section, tuple(found), elimination.is_complete
        )

    def _by_forms(self, degree: int) -> Iterator[Case]:
        lower = len(monomials(degree - 1))
        if self._forms:
            tops = [(top, lower) for top in self._forms.of_degree(degree)]
        else:
            tops = [(self.ring.monomial((k, degree - k)), lower + k) for k in range(degree + 1)]
        for top, terms in tops:
            ansatz = top + self.ansatz(terms)
            yield top, ansatz, list(self.ring.terms(self.difference(ansatz)).values())

    def _by_section(self, degree: int, section: Poly) -> Iterator[Case]:
        """In powers of the distance from the line, each level of equations is linear in its new unknowns."""
        ring, line = self.ring, line_of(self.field)
        if ring.is_scalar(section):
            return
        x, others = ring.gens[X], ring.gens[1:]
        rest = (x * self.ansatz(len(monomials(degree - 1)))).compose(line, *others)
        for part in Pieces(ring, section, Y).products(degree):
            moved = self.difference(part + rest).compose(2 * x - line, *others)
            yield part, part + rest, list(ring.terms(moved).values())

    def _new_curve(self, poly: Poly, found: list[Curve]) -> list[Curve]:
        """Nothing for a product of known curves; of a whole family with one cofactor, its simplest member."""
        field, ring, known = self.field, self.ring, [curve.poly for curve in (*self.curves, *found)]

        def is_new(candidate: Poly) -> bool:
            return not ring.is_scalar(candidate) and not any(ring.quotient(candidate, old) for old in known)

        if not is_new(poly) or (cofactor := field.cofactor(poly := simplest_multiple(ring, poly))) is None:
            return []
        family = list(islice(with_cofactor(field, cofactor, monomials(ring.degree(poly))), 2))
        members = simplest_members(field, family[0], family[1], known) if len(family) == 2 else ()
        return [Curve(next(filter(is_new, members), poly), cofactor)]

    def _is_promising(self, ansatz: Poly, equations: list[Poly], outer: Elimination) -> bool:
        """A curve that exists for all values of the parameters exists at sample ones, where work is cheap."""
        values = {k: SAMPLES[n % len(SAMPLES)] + n for n, k in enumerate(self.ring.parameters)}
        ring = self.ring.at(values)
        known = [curve.poly.subs(values) for curve in self.curves]
        elimination = Elimination(ring)
        found = elimination.solve(ansatz.subs(values), [equation.subs(values) for equation in equations])
        is_promising = any(not any(ring.quotient(poly, curve) for curve in known) for poly in found)
        outer.is_complete &= elimination.is_complete
        return is_promising
