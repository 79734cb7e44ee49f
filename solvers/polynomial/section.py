"""Where the invariant curves of one degree cross a line, for fields whose leading terms do not tell.

On such a curve Lagutinsky's determinant vanishes, and so does its derivative. Their common roots on the
line are found modulo a prime, and the polynomial with those roots is rebuilt over the ring.
"""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import count, islice
from math import prod
from typing import Any

from flint import nmod_mat, nmod_poly

from solvers.polynomial.field import Field, Flow
from solvers.polynomial.modular import Image, image_at, images, rationals_from, relations, scalar_terms
from solvers.polynomial.pencil import pencil, sighting, simplest_members
from solvers.polynomial.ring import Poly, Ring, X, Y, monomials

SLOPE, PLACE = 7, 11  # in no special position to the curves and equilibria that problems have
MAX_PARAMETER_DEGREE = 6
MAX_UNKNOWNS = 120
MAX_PRIMES = 12
SURE_BITS = 48  # of each prime: a fraction that needs no more is no accident
SPARE_SAMPLES = 2
TRIES_PER_RADICAL = 8


def line_of(field: Field) -> Poly:
    """x − ky − c for a line that the solutions cross."""
    x, y = field.ring.gens[:2]
    lines = (x - (SLOPE + k) * y - PLACE - k * k for k in count())
    return next(line for line in lines if not (field.derive(line) % line).is_zero())


def crossings(field: Field, degree: int, known: Sequence[Poly]) -> Poly | None:
    """A polynomial in y whose roots are where new curves cross the line; None if it was not rebuilt."""
    ring, line = field.ring, line_of(field)
    if seen := sighting(field, degree):  # every solution is such a curve, and two of them are enough
        members = pencil(field, seen)
        return members and ring.reduced(prod(simplest_members(field, *members, known)) % line)
    polys = (field.derive(line), field.q, *known)
    residues = []
    for image in islice(images(ring, polys), MAX_PRIMES):
        found = _modulo(field, _samples(ring, polys, line, degree, image.prime))
        if found is None:
            return None
        terms, numbers = found
        residues.append((numbers, image.prime))
        exact = rationals_from(residues)
        if all(2 * number.height_bits() < SURE_BITS * len(residues) for number in exact.values()):
            return sum(number * terms[k] for k, number in exact.items())
    return None


def _modulo(field: Field, samples: Iterator[tuple[Image, Any]]) -> tuple[list[Poly], dict[int, int]] | None:
    """The terms of that polynomial and their coefficients modulo a prime, at the least degree that fits."""
    ring, taken = field.ring, [next(samples)]
    if taken[0][1].degree() <= 0:
        return ([ring.one], {0: 1}) if taken[0][1] else None
    for total in range(MAX_PARAMETER_DEGREE + 1 if ring.parameters else 1):
        below = scalar_terms(ring, [total] * len(ring.parameters), total)
        above = scalar_terms(ring, [total] * len(ring.parameters), total, (field.p, field.q))
        if len(above) > MAX_UNKNOWNS:
            break
        needed = (
            len(above) + len(below) + SPARE_SAMPLES if ring.parameters else len(above) * TRIES_PER_RADICAL
        )
        taken += [next(samples) for _ in range(needed - len(taken))]
        if numbers := _fitted(taken, above, below):
            y, size = ring.gens[Y], taken[0][1].degree()
            return [s * y**j for j in range(size + 1) for s in (above if j < size else below)], numbers
    return None


def _samples(
    ring: Ring, polys: Sequence[Poly], line: Poly, degree: int, prime: int
) -> Iterator[tuple[Image, Any]]:
    """Images modulo one prime, each with the monic polynomial of the crossings.

    `polys` are the rates across the line and in y, and then the known curves.
    """
    rng, done = random.Random(1), {}
    for image in filter(None, (image_at(ring, polys, prime, rng) for _ in count())):
        x, y = image.context.gens()  # from here on, x is the distance from the line
        p, q, *curves = (image.poly(poly).compose(2 * x - image.poly(line), y) for poly in polys)
        if (key := str((p, q))) not in done:
            common = _common_roots(Flow(p, q), degree)
            if common:
                common //= common.gcd(common.derivative())
                common //= common.gcd(prod(map(_on_line, curves), start=common**0))
            done[key] = common
        yield image, done[key]


def _on_line(poly: Poly) -> Any:
    terms = poly.subs({X: 0}).to_dict()
    return nmod_poly([terms.get((0, j), 0) for j in range(poly.degrees()[Y] + 1)], poly.context().modulus())


def _common_roots(flow: Flow, degree: int) -> Any:
    """Of the determinant and its derivative on x = 0, by Bareiss elimination with one row to spare."""
    context = flow.p.context()
    row, rows = [context.term(1, powers) for powers in monomials(degree)[1:]], []
    for left in range(len(row) + 1, 0, -1):
        row = [
            flow.derive(entry) % context.gen(X) ** left for entry in row
        ]  # higher powers never reach x = 0
        rows.append([_on_line(entry) for entry in row])
    previous = rows[0][0] ** 0
    while len(rows) > 2 and rows[0][0]:
        (pivot, *top), *others = rows
        rows = [
            [(a * pivot - row[0] * b) // previous for a, b in zip(row[1:], top, strict=True)]
            for row in others
        ]
        previous = pivot
    return rows[0][0].gcd(rows[1][0]) if len(rows) == 2 else rows[0][0]


def _fitted(taken: list[tuple[Image, Any]], above: list[Poly], below: list[Poly]) -> dict[int, int]:
    """Each coefficient of the monic polynomial as a combination of `above` over one of `below`."""
    prime, size, rows = taken[0][0].prime, taken[0][1].degree(), []
    for image, roots in taken:
        tops, bottoms = ([image.number(scalar) for scalar in scalars] for scalars in (above, below))
        for j in range(size):
            padded = [0] * (j * len(tops)) + tops + [0] * ((size - 1 - j) * len(tops))
            rows.append(padded + [-int(roots[j]) * value for value in bottoms])
    found = next((r for r in relations(nmod_mat(rows, prime)) if max(r) >= size * len(above)), {})
    return {k: int(number) for k, number in found.items()}
