"""Lagutinsky determinants: expanded while they are small, and otherwise at a point modulo a prime.

Row k of the matrix is Dᵏ of the monomials, which is their k-th derivative in time along an orbit. So at
a point it is k! times the k-th coefficients of their power series.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from flint import nmod, nmod_mat, nmod_poly

from solvers.polynomial.field import Field
from solvers.polynomial.modular import Image, images
from solvers.polynomial.ring import Monomial, Poly, monomials

MAX_WORK = 600_000  # products of terms that an expansion may take
SMALL_PRIME = 10_000
SMALL_PARAMETER = 9
SMALL_POINTS = [(1, 2), (2, 3), (3, 5), (5, 2), (7, 4), (4, 9)]


def order_for(degree: int) -> int:
    return (degree + 1) * (degree + 2) // 2


class Expansion:
    """Bareiss elimination of the matrix, a row and a column at a time, for as long as it is cheap.

    `leading` holds Δ₁, Δ₂, …, up to the first that vanishes.
    """

    def __init__(self, field: Field, support: Sequence[Monomial]) -> None:
        self.field, self._work = field, 0
        self.leading: list[Poly] = []
        self._columns = [[field.ring.monomial(powers)] for powers in support]
        self._upper: list[list[Poly]] = []  # for each column, its eliminated entries down to the diagonal
        self._lower: list[list[Poly]] = []  # the same for each row
        for k in range(len(support)):
            if not self._border(k) or self.leading[-1].is_zero():
                break

    def entry(self, row: int, column: int) -> Poly:
        entries = self._columns[column]
        while len(entries) <= row:
            entries.append(self.field.derive(entries[-1]))
        return entries[row]

    def _border(self, k: int) -> bool:
        upper: list[Poly] = []
        lower: list[Poly] = []
        for i in range(k):
            upper.append(self._eliminated(self.entry(i, k), self._lower[i], upper))
            lower.append(self._eliminated(self.entry(k, i), lower, self._upper[i]))
        corner = self._eliminated(self.entry(k, k), lower, upper)
        if self._work > MAX_WORK:
            return False
        self._upper.append([*upper, corner])
        self._lower.append([*lower, corner])
        self.leading.append(self.field.ring.reduced(corner))
        return True

    def _eliminated(self, entry: Poly, row: list[Poly], column: list[Poly]) -> Poly:
        previous = self.field.ring.one
        for k, (left, above) in enumerate(zip(row, column, strict=False)):
            pivot = self._upper[k][k]
            self._work += len(entry) * len(pivot) + len(left) * len(above)
            if self._work > MAX_WORK:
                break
            entry, previous = (entry * pivot - left * above) / previous, pivot
        return entry

    def minors(self) -> list[Poly]:
        """The signed minors of the last row of the block whose determinant vanishes."""
        last = len(self.leading) - 1
        found = {last: self._upper[last - 1][last - 1]}
        for i in reversed(range(last)):
            found[i] = -sum(self._upper[k][i] * minor for k, minor in found.items()) / self._upper[i][i]
        return [found[k] for k in range(last + 1)]


@dataclass(frozen=True)
class Residue:
    """The value of a determinant at a point, modulo the prime of an image."""

    value: int
    point: tuple[int, int]
    image: Image


def orbit(field: Field, image: Image, point: tuple[int, int], length: int) -> tuple[Any, Any]:
    """The power series x(t), y(t) from that point, by Picard's iteration."""
    x, y = (nmod_poly([start], image.prime) for start in point)
    rates = image.terms(field.p), image.terms(field.q)
    support = list({*rates[0], *rates[1]})
    for known in range(1, length):
        series = dict(zip(support, _monomial_series(x, y, support, known), strict=True))
        sums = (sum((series[m] * c for m, c in rate.items()), x * 0) for rate in rates)
        x, y = (total.integral() + start for total, start in zip(sums, point, strict=True))
    return x, y


def _monomial_series(x: Any, y: Any, support: Sequence[Monomial], length: int) -> list[Any]:
    known = {(0, 0): x**0, (1, 0): x, (0, 1): y}

    def series(i: int, j: int) -> Any:
        if (i, j) not in known:
            known[i, j] = x.mul_low(series(i - 1, j), length) if i else y.mul_low(series(0, j - 1), length)
        return known[i, j]

    return [series(*powers) for powers in support]


def series_matrix(field: Field, image: Image, point: tuple[int, int], support: Sequence[Monomial]) -> Any:
    """The square matrix with a column of series coefficients for each monomial."""
    size = len(support)
    columns = (s.coeffs()[:size] for s in _monomial_series(*orbit(field, image, point, size), support, size))
    entries = [entry for column in columns for entry in (*column, *[0] * (size - len(column)))]
    return nmod_mat(size, size, entries, image.prime).transpose()


def residue(field: Field, degree: int, image: Image, point: tuple[int, int]) -> int:
    value, factorial = series_matrix(field, image, point, monomials(degree)).det(), nmod(1, image.prime)
    for k in range(1, order_for(degree)):
        factorial *= k
        value *= factorial
    return int(value)


def nonzero_residue(field: Field, degree: int) -> Residue:
    """A small point and prime that rule the degree out. The determinant must be known not to vanish."""
    rng = random.Random(degree)
    small = images(field.ring, (field.p, field.q), SMALL_PRIME, SMALL_PARAMETER)
    wide = images(field.ring, (field.p, field.q), SMALL_PRIME**2)
    for point in SMALL_POINTS:
        image = next(small)
        if value := residue(field, degree, image, point):
            return Residue(value, point, image)
    while True:
        image, point = next(wide), (rng.randrange(SMALL_PRIME), rng.randrange(SMALL_PRIME))
        if value := residue(field, degree, image, point):
            return Residue(value, point, image)
