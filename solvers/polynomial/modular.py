"""Images of a ring modulo a prime, in which each parameter and each radical is a number."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count, product
from math import isqrt, prod
from typing import Any, TypeVar

from flint import fmpq, fmpz, nmod, nmod_mat, nmod_mpoly_ctx, nmod_poly

from solvers.polynomial.field import Field, Flow
from solvers.polynomial.ring import Monomial, Poly, Ring, X, Y

Key = TypeVar("Key")
LARGE = 2**61  # modulo such a prime, random values are never special in practice
TRIES_PER_PRIME = 6


@dataclass(frozen=True)
class Image:
    prime: int
    values: dict[int, int]  # by the index of the generator

    @property
    def context(self) -> Any:
        return nmod_mpoly_ctx.get(("v", 2), modulus=self.prime, ordering="lex")

    def terms(self, poly: Poly) -> dict[Monomial, int]:
        found: dict[Monomial, int] = {}
        for powers, number in poly.terms():
            value = int(number.p) * pow(int(number.q), -1, self.prime)
            for index, base in self.values.items():
                if powers[index]:
                    value *= pow(base, int(powers[index]), self.prime)
            key = (int(powers[X]), int(powers[Y]))
            found[key] = (found.get(key, 0) + value) % self.prime
        return found

    def number(self, scalar: Poly) -> int:
        return self.terms(scalar).get((0, 0), 0)

    def poly(self, poly: Poly) -> Poly:
        return self.context.from_dict(self.terms(poly))

    def flow(self, field: Field) -> Flow:
        return Flow(self.poly(field.p), self.poly(field.q))


def primes(start: int = LARGE) -> Iterator[int]:
    return (n for n in count(start | 1, 2) if fmpz(n).is_probable_prime())


def image_at(ring: Ring, polys: Sequence[Poly], prime: int, rng: random.Random, top: int = 0) -> Image | None:
    """With random parameters up to `top`; None if a radical of the polynomials has no value then."""
    if any(number.q % prime == 0 for poly in polys for number in poly.coeffs()):
        return None
    needed = {radical.index for poly in polys for radical in ring.radicals_in(poly)}
    for radical in reversed(ring.radicals):
        if radical.index in needed:
            needed |= {inner.index for inner in ring.radicals_in(radical.radicand)}
    image = Image(prime, {k: rng.randint(2, top or prime - 1) for k in ring.parameters})
    for radical in (r for r in ring.radicals if r.index in needed):
        relation = nmod_poly([-image.number(radical.radicand), *[0] * (radical.order - 1), 1], prime)
        roots = sorted(int(root) for root, _ in relation.roots())
        if len(roots) < radical.order:
            return None
        image.values[radical.index] = rng.choice(roots)
    return image


def images(ring: Ring, polys: Sequence[Poly], start: int = LARGE, top: int = 0) -> Iterator[Image]:
    """One image for each prime that has one."""
    rng = random.Random(1)
    for prime in primes(start):
        tries = (image_at(ring, polys, prime, rng, top) for _ in range(TRIES_PER_PRIME))
        if image := next(filter(None, tries), None):
            yield image


def scalar_terms(ring: Ring, bounds: Sequence[int], total: int, polys: Sequence[Poly] = ()) -> list[Poly]:
    """The products of parameters within those degrees, times the products of the radicals of `polys`."""
    terms = [(ring.one, 0)]
    for index, bound in zip(ring.parameters, bounds, strict=True):
        terms = [
            (t * ring.gens[index] ** k, d + k) for t, d in terms for k in range(min(bound, total - d) + 1)
        ]
    used = {radical.index: radical.order for poly in polys for radical in ring.radicals_in(poly)}
    roots = product(*([ring.gens[index] ** k for k in range(order)] for index, order in used.items()))
    return [term * prod(powers) for powers in roots for term, _ in terms]


def matrix_of(columns: Sequence[Poly], prime: int) -> Any:
    """A column of coefficients for each polynomial modulo the prime."""
    rows: dict[Any, int] = {}
    entries = [
        (rows.setdefault(powers, len(rows)), k, number)
        for k, column in enumerate(columns)
        for powers, number in column.terms()
    ]
    matrix = nmod_mat(max(len(rows), 1), len(columns), prime)
    for i, k, number in entries:
        matrix[i, k] = number
    return matrix


def relations(matrix: Any) -> Iterator[dict[int, Any]]:
    """For each column that the earlier ones span, the vanishing combination in which it has the factor 1."""
    echelon, rank = matrix.rref()
    pivots: list[int] = []
    for k in range(matrix.ncols()):
        if len(pivots) < rank and echelon[len(pivots), k] != 0:
            pivots.append(k)
        else:
            entries = ((pivot, echelon[i, k]) for i, pivot in enumerate(pivots))
            yield {**{pivot: -entry for pivot, entry in entries if entry != 0}, k: 1}


def rationals_from(residues: Sequence[tuple[Mapping[Key, int], int]]) -> dict[Key, Any]:
    """Fractions from their remainders, given as a table for each prime; a missing remainder is zero."""
    keys = {key for table, _ in residues for key in table}
    return {key: _rational_from((table.get(key, 0), prime) for table, prime in residues) for key in keys}


def _rational_from(residues: Iterable[tuple[int, int]]) -> Any:
    """The fraction of least height with the given (remainder, prime) pairs."""
    value, modulus = 0, 1
    for residue, prime in residues:
        value += modulus * int(nmod(residue - value, prime) / modulus)
        modulus *= prime
    (high, low), (before, bottom) = (modulus, value), (0, 1)
    while low > isqrt(modulus // 2):
        times = high // low
        high, low, before, bottom = low, high - times * low, bottom, before - times * bottom
    return fmpq(low, bottom)
