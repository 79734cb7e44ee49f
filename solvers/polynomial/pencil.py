"""A rational first integral A/B: its degree, from one orbit modulo a prime, and then A and B exactly.

The orbit through a random point lies on a curve A − cB = 0, whose coefficients are a linear relation
between the series of the monomials. Its cofactor h does not depend on c and has small coefficients, so
it is rebuilt from few primes. A and B then solve the linear equation Df = hf.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from flint import nmod_mat

from solvers.polynomial.determinants import series_matrix
from solvers.polynomial.field import Field
from solvers.polynomial.kernel import combination, kernel, with_cofactor
from solvers.polynomial.modular import LARGE, Image, image_at, images, rationals_from, relations, scalar_terms
from solvers.polynomial.radicals import simplest_multiple
from solvers.polynomial.ring import Monomial, Poly, Ring, X, Y, monomials

FIRST_DEGREE = 4
GROWTH = 1.45
MAX_PRIMES = 12
SPARE_SAMPLES = 200
SPARSE_MEMBERS = 5


@dataclass(frozen=True)
class Sighting:
    """The terms of the curve through a random point, in the order of the basis."""

    support: tuple[Monomial, ...]
    prime: int

    @property
    def degree(self) -> int:
        return sum(self.support[-1])


def degrees_up_to(bound: int) -> Iterator[int]:
    """A few degrees that end at the bound: one that is ruled out takes the lower ones with it."""
    degree = FIRST_DEGREE
    while degree * GROWTH**0.5 < bound:
        yield degree
        degree = round(degree * GROWTH)
    yield bound


def sighting(field: Field, degree: int) -> Sighting | None:
    """The least curve of at most that degree through a random point; None proves that there is none."""
    image, basis = next(images(field.ring, (field.p, field.q))), monomials(degree)
    curve = _curve(field, image, basis, random.Random(1))
    return Sighting(tuple(curve), image.prime) if curve else None


def _curve(
    field: Field, image: Image, support: Sequence[Monomial], rng: random.Random
) -> dict[Monomial, Any]:
    point = rng.randrange(image.prime), rng.randrange(image.prime)
    relation = next(relations(series_matrix(field, image, point, support)), {})
    return {support[k]: number for k, number in relation.items()}


def pencil(field: Field, seen: Sighting) -> tuple[Poly, Poly] | None:
    """Two independent polynomials with one cofactor, exactly."""
    for cofactor in _cofactors(field, seen):
        if len(members := list(with_cofactor(field, cofactor, seen.support))) == 2:
            return members[0], members[1]
    return None


def _cofactors(field: Field, seen: Sighting) -> Iterator[Poly]:
    """Ever better guesses at h, each from one more prime."""
    ring, scalars = field.ring, _cofactor_scalars(field)
    residues: list[tuple[dict[tuple[Monomial, int], int], int]] = []
    for image in islice(images(ring, (field.p, field.q), 2 * LARGE), MAX_PRIMES):
        residues.append((_interpolated(field, seen, scalars, image.prime), image.prime))
        numbers = rationals_from(residues)
        yield sum((number * ring.monomial(m) * scalars[k] for (m, k), number in numbers.items()), ring.zero)


def _cofactor_scalars(field: Field) -> list[Poly]:
    """What the coefficients of h are made of: its degrees in the parameters are at most the field's."""
    ring, rates = field.ring, (field.p, field.q)
    rows = [[int(powers[k]) for k in ring.parameters] for rate in rates for powers in rate.monoms()]
    return scalar_terms(ring, [max(column) for column in zip(*rows, strict=True)], max(map(sum, rows)), rates)


def _interpolated(
    field: Field, seen: Sighting, scalars: list[Poly], prime: int
) -> dict[tuple[Monomial, int], int]:
    """The coefficients of h modulo a prime, from its values at enough values of the scalars."""
    rng, cofactors = random.Random(prime), []
    rows: list[list[int]] = []
    for _ in range(SPARE_SAMPLES + 8 * len(scalars)):
        image = image_at(field.ring, (field.p, field.q), prime, rng)
        if image is None:
            continue
        row = [image.number(scalar) for scalar in scalars]
        if field.ring.radicals and nmod_mat([*rows, row], prime).rank() == len(rows):
            continue
        curve = image.context.from_dict(
            {m: int(c) for m, c in _curve(field, image, seen.support, rng).items()}
        )
        rows.append(row)
        cofactors.append((image.flow(field).derive(curve) // curve).to_dict())
        if len(rows) == len(scalars):
            break
    support = list({powers for cofactor in cofactors for powers in cofactor})
    if len(rows) < len(scalars) or not support:
        return {}
    solved = nmod_mat(rows, prime).solve(nmod_mat([[h.get(m, 0) for m in support] for h in cofactors], prime))
    return {(m, k): int(solved[k, j]) for j, m in enumerate(support) for k in range(len(scalars))}


def simplest_members(field: Field, a: Poly, b: Poly, curves: Sequence[Poly] = ()) -> tuple[Poly, Poly]:
    """Numerator and denominator of the shortest integral in the pencil, given some invariant curves."""
    ring = field.ring
    reducible = (_member_on(ring, curve, a, b) for curve in (*curves, *_repeated_curves(field, a, b)))
    members = (a, b, *_sparse_members(ring, a, b), *(member for member in reducible if member is not None))
    first, *others = sorted((simplest_multiple(ring, member) for member in members), key=_length)
    second = next(member for member in others if not _proportional(ring, member, first))
    bottom, top = sorted((first, second), key=lambda m: (m.degrees()[Y], ring.degree(m), len(m)))
    return top, ring.one if ring.is_scalar(bottom) else bottom


def _sparse_members(ring: Ring, a: Poly, b: Poly) -> list[Poly]:
    """The few shortest of the members that lack some term."""
    ours, theirs = ring.terms(a), ring.terms(b)
    ratios = {}
    for powers in {*ours, *theirs}:
        ratio = (
            ring.cancelled(ours.get(powers, ring.zero), theirs[powers])
            if powers in theirs
            else (ring.one, ring.zero)
        )
        ratios[str(ratio)] = ratio
    members = (ring.reduced(a * bottom - b * top) for _, (top, bottom) in sorted(ratios.items()))
    return sorted(members, key=len)[:SPARSE_MEMBERS]


def _proportional(ring: Ring, a: Poly, b: Poly) -> bool:
    return ring.degree(a) == ring.degree(b) and ring.quotient(a, b) is not None


def _repeated_curves(field: Field, a: Poly, b: Poly) -> list[Poly]:
    """A repeated factor of a member divides both derivatives of a/b."""
    ring = field.ring
    slopes = [ring.reduced(a.derivative(k) * b - a * b.derivative(k)) for k in (X, Y)]
    return [factor for factor, _ in slopes[0].gcd(slopes[1]).factor()[1] if not ring.is_scalar(factor)]


def _member_on(ring: Ring, curve: Poly, a: Poly, b: Poly) -> Poly | None:
    degree = max(ring.degree(a), ring.degree(b)) - ring.degree(curve)
    multiples = (
        [curve * ring.monomial(m) for m in monomials(degree)] if ring.parameters or ring.radicals else []
    )
    columns = [*multiples, a, b] if multiples else [a % curve, b % curve]
    vector = next(kernel(ring, columns), {})
    weights = {k - len(multiples): entry for k, entry in vector.items() if k >= len(multiples)}
    return combination(ring, weights, (a, b)) if weights else None


def _length(poly: Poly) -> int:
    return sum(len(str(factor)) for factor, _ in poly.factor()[1])
