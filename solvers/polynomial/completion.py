"""Factors that linear algebra finds once the curves are known: e^(g/N), and curves of a known cofactor."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice
from math import prod

from solvers.polynomial.factors import Factor, Powers, curve_factor
from solvers.polynomial.field import Field
from solvers.polynomial.kernel import combination, kernel, with_cofactor
from solvers.polynomial.modular import images, matrix_of, relations
from solvers.polynomial.pencil import simplest_members
from solvers.polynomial.radicals import simplest_multiple
from solvers.polynomial.ring import Poly, monomials

MAX_DENOMINATOR = 14  # the degree of N
MAX_EXCESS = 8  # the degree of g above that of N
MAX_INVERSE = 16  # the degree of the numerator of W


class Exponents:
    """The linear equation D(g/N) + Σαᵢhᵢ + target = 0 for g and the αᵢ, where N is a product of curves."""

    def __init__(self, field: Field, factors: Sequence[Factor], target: Poly | None) -> None:
        self.field, self.curves = field, [factor for factor in factors if factor.kind == "curve"]
        self.degrees = [field.ring.degree(curve.top) for curve in self.curves]
        self.cofactors = [factor.cofactor for factor in factors]
        self.targets = [] if target is None else [target]
        self.image = next(
            images(field.ring, [field.p, field.q, *self.cofactors, *(c.top for c in self.curves)])
        )

    def denominator(self, powers: list[int]) -> tuple[Poly, Poly]:
        """N and its cofactor."""
        ring, pairs = self.field.ring, list(zip(self.curves, powers, strict=True))
        product = prod((curve.top**k for curve, k in pairs), start=ring.one)
        return ring.reduced(product), sum((curve.cofactor * k for curve, k in pairs), ring.zero)

    def degree(self, powers: list[int]) -> int:
        return sum(k * degree for k, degree in zip(powers, self.degrees, strict=True))

    def is_solvable(self, powers: list[int], excess: int) -> bool:
        image, flow = self.image, self.image.flow(self.field)
        pairs = list(zip(self.curves, powers, strict=True))
        bottom = prod((image.poly(curve.top) ** k for curve, k in pairs), start=image.context.constant(1))
        cofactor = sum(image.poly(curve.cofactor) * k for curve, k in pairs)
        terms = (image.context.term(1, m) for m in monomials(self.degree(powers) + excess))
        columns = [flow.derive(m) - m * cofactor for m in terms]
        columns += [bottom * image.poly(h) for h in (*self.cofactors, *self.targets)]
        found = list(relations(matrix_of(columns, image.prime)))
        return len(columns) - 1 in found[-1] if self.targets else len(found) > 1  # g = N always solves it

    def smallest(self) -> tuple[list[int], int] | None:
        """The least powers in N, and then the least degree of g, that make the equation solvable."""
        excess = min(self.field.degree + 1, MAX_EXCESS)
        powers = [max(1, self.field.degree // degree) for degree in self.degrees]
        while self.degree(powers) > MAX_DENOMINATOR:
            powers[max(range(len(powers)), key=lambda k: (powers[k], self.degrees[k]))] -= 1
        if not self.is_solvable(powers, excess):
            return None
        for k in reversed(range(len(powers))):
            trials = ([*powers[:k], lower, *powers[k + 1 :]] for lower in range(powers[k]))
            powers = next((trial for trial in trials if self.is_solvable(trial, excess)), powers)
        return powers, next((e for e in range(excess) if self.is_solvable(powers, e)), excess)

    def solved(self, powers: list[int], excess: int) -> Factor | None:
        field, ring = self.field, self.field.ring
        bottom, cofactor = self.denominator(powers)
        constant = min(ring.terms(bottom), key=lambda m: (-sum(m), m))  # g + cN gives the same factor
        terms = [ring.monomial(m) for m in monomials(self.degree(powers) + excess) if m != constant]
        columns = [ring.reduced(bottom * h) for h in self.cofactors]
        columns += [field.derive(m) - cofactor * m for m in terms] + [
            ring.reduced(bottom * h) for h in self.targets
        ]
        vector = next(kernel(ring, columns, only_last=bool(self.targets)), {})
        numbered = dict(enumerate(terms, len(self.cofactors)))
        if not vector:
            return None
        top = simplest_multiple(
            ring, combination(ring, {k: c for k, c in vector.items() if k in numbered}, numbered)
        )
        rate = ring.quotient(ring.reduced(field.derive(top) - cofactor * top), bottom)
        if rate is None:
            return None
        top *= rate[1]
        below = prod(curve.base**k for curve, k in zip(self.curves, powers, strict=True))
        return Factor("exponential", top, bottom, rate[0], ring.collected(top) / below)


def exponential_factor(field: Field, factors: Sequence[Factor], target: Poly | None = None) -> Factor | None:
    """e^(g/N), with which the factors give a first integral, or a product whose cofactor is −target."""
    equation = Exponents(field, factors, target)
    shape = equation.smallest()
    return equation.solved(*shape) if shape else None


def curves_of_integral(field: Field, factor: Powers) -> tuple[list[Factor], Poly]:
    """The curves that complete an integrating factor μ to a first integral μW, and their joint cofactor.

    W is rational with DW = div·W. Its poles are among the zeros of μ of whole order.
    """
    ring, known = field.ring, [each.top for each in factor.factors if each.kind == "curve"]
    zeros = [
        (f, int(power)) for f, power in factor.used if f.kind == "curve" and power.is_Integer and power > 0
    ]
    target = field.divergence + sum(power * f.cofactor for f, power in zeros)
    degree = 2 * field.degree + 2 + sum(power * ring.degree(f.top) for f, power in zeros)
    found = list(islice(with_cofactor(field, target, monomials(min(degree, MAX_INVERSE))), 2))
    if len(found) == 2:  # 1/μ is one of them, and their ratio is a rational integral
        found = list(simplest_members(field, *ring.cancelled(*found), known))
    added = []
    for piece in (piece for poly in found for piece, _ in poly.factor()[1]):
        for curve in known:
            while rest := ring.quotient(piece, curve):
                piece = rest[0]
        piece = simplest_multiple(ring, piece)
        if not ring.is_scalar(piece) and (cofactor := field.cofactor(piece)) is not None:
            added.append(curve_factor(ring, piece, cofactor))
    return added, target
