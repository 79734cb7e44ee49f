"""Linear relations between polynomials in x and y, with coefficients from the ring."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any, TypeAlias

from flint import fmpq_mat

from solvers.polynomial.field import Field
from solvers.polynomial.modular import images, matrix_of, relations
from solvers.polynomial.ring import Monomial, Poly, Ring, numeric_content

Vector: TypeAlias = dict[int, Poly]  # the non-zero entries


def kernel(ring: Ring, columns: Sequence[Poly], only_last: bool = False) -> Iterator[Vector]:
    """For each column that the earlier ones span, its relation with them, free of denominators.

    Which columns take part is seen modulo a prime, so that only they are eliminated exactly.
    """
    image = next(images(ring, columns))
    for relation in relations(matrix_of([image.poly(column) for column in columns], image.prime)):
        if only_last and len(columns) - 1 not in relation:
            continue
        if found := _relation(ring, {k: columns[k] for k in relation}):
            yield found


def with_cofactor(field: Field, cofactor: Poly, support: Sequence[Monomial]) -> Iterator[Poly]:
    """A basis of the polynomials with these terms for which Df = hf."""
    ring = field.ring
    terms = [ring.monomial(powers) for powers in support]
    for vector in kernel(ring, [field.derive(term) - cofactor * term for term in terms]):
        yield combination(ring, vector, terms)


def _relation(ring: Ring, columns: dict[int, Poly]) -> Vector | None:
    """The relation between columns that are independent but for the last."""
    rows: dict[Monomial, Vector] = {}
    for k, column in columns.items():
        for powers, entry in ring.terms(column).items():
            rows.setdefault(powers, {})[k] = entry
    is_numeric = all(entry.is_constant() for row in rows.values() for entry in row.values())
    found = (_over_rationals if is_numeric else _fraction_free)(ring, list(rows.values()), list(columns))
    if found is None or not combination(ring, found, columns).is_zero():
        return None
    return _primitive(ring, found, max(found))


def combination(ring: Ring, vector: Vector, columns: Any) -> Poly:
    return ring.reduced(sum((entry * columns[k] for k, entry in vector.items()), ring.zero))


def _over_rationals(ring: Ring, rows: list[Vector], keys: list[int]) -> Vector | None:
    matrix, place = fmpq_mat(max(len(rows), 1), len(keys)), {key: k for k, key in enumerate(keys)}
    for i, row in enumerate(rows):
        for key, entry in row.items():
            matrix[i, place[key]] = entry.leading_coefficient()
    found = next(relations(matrix), None)
    return found and {keys[k]: ring.one * entry for k, entry in found.items()}


def _fraction_free(ring: Ring, rows: list[Vector], keys: list[int]) -> Vector | None:
    """Sparse elimination, always by the shortest row, and then substitution backwards."""
    last = keys[-1]
    solved: list[tuple[int, Vector]] = []
    while rows and len(solved) < len(keys) - 1:
        row = min(rows, key=lambda row: sum(map(len, row.values())))
        key = min((k for k in row if k != last), key=lambda k: len(row[k]), default=None)
        if key is None:
            return None
        pivot = _primitive(ring, row, key)
        solved.append((key, pivot))
        others = (other for other in rows if other is not row)
        rows = list(filter(None, (_without(ring, o, pivot, key) if key in o else o for o in others)))
    vector = {last: ring.one}
    for key, row in reversed(solved):
        rest = combination(ring, {k: entry for k, entry in row.items() if k in vector}, vector)
        if not rest.is_zero():
            top, bottom = ring.cancelled(-rest, row[key])
            vector = {**(vector if bottom.is_one() else {k: v * bottom for k, v in vector.items()}), key: top}
    return vector


def _without(ring: Ring, row: Vector, pivot: Vector, key: int) -> Vector:
    entries = {k: row.get(k, 0) * pivot[key] - pivot.get(k, 0) * row[key] for k in {*row, *pivot} - {key}}
    kept = {k: value for k, entry in entries.items() if not (value := ring.reduced(entry)).is_zero()}
    return _without_content(kept) if kept else kept


def _primitive(ring: Ring, vector: Vector, key: int) -> Vector:
    """The multiple with no common factor in which that entry is positive and has no radical."""
    if not (other := ring.conjugate(vector[key])).is_one():
        vector = {k: ring.reduced(entry * other) for k, entry in vector.items()}
    vector = _without_content(vector)
    return vector if vector[key].leading_coefficient() > 0 else {k: -entry for k, entry in vector.items()}


def _without_content(vector: Vector) -> Vector:
    common = reduce(lambda a, b: a if a.is_constant() else a.gcd(b), sorted(vector.values(), key=len))
    if not common.is_constant():
        vector = {k: entry / common for k, entry in vector.items()}
    number = numeric_content(vector.values())
    return {k: entry / number for k, entry in vector.items()}
