"""The first eigenvalues, to many digits.

Collocation at two resolutions lists them all, so that none is skipped. Each is then refined as a zero of the
characteristic determinant, computed from series, so that none is spurious.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np
import sympy as sp
from flint import arb, arb_mat

from solvers.boundary.form import HIGH, LOW
from solvers.boundary.numerics.collocation import Array, Modes, collocate, real_vector, sign_changes
from solvers.boundary.numerics.continuation import Continued
from solvers.boundary.numerics.pieces import Piece, Table, cleared, cover, exponents_of, local_basis, table
from solvers.boundary.numerics.series import Series
from solvers.boundary.numerics.taylor import ball, critical_factors
from solvers.boundary.spectral import Spectral
from solvers.calculus.numeric import Ball
from solvers.calculus.tidy import cancelled
from solvers.trace import GiveUp, step

COUNT = 5
SIZES = ((32, 44), (56, 72), (100, 128), (180, 220))
DEGREES = (32, 48, 72, 108, 160, 240, 360)
AGREEMENT = 1e-5
TAIL = 1e-34
SETTLED = 1e-16
SAME = 1e-13
MAX_ITERATIONS = 16


@dataclass(frozen=True)
class Eigenvalue:
    nu: Ball
    vectors: tuple[Array, ...]  # one for each time that it is a root of the determinant


@dataclass(frozen=True)
class Spectrum:
    """Ascending. `direction` is 1 if the spectrum goes on upwards only, −1 if downwards only, else 0."""

    eigenvalues: tuple[Eigenvalue, ...]
    weight: sp.Expr
    direction: int
    has_complex: bool
    zeros_counted: bool


class Characteristic:
    """Δ(ν). Its fundamental system is fixed by initial values, so it degenerates for no ν."""

    def __init__(self, spectral: Spectral) -> None:
        self.spectral, form = spectral, spectral.form
        if any(operator[-1] != 0 for operator in spectral.operators[1:]):
            raise GiveUp(step("eigenvalues.in-leading"))
        listed = [c for operator in spectral.operators for c in operator]
        flat, width = cleared(listed, form.x)[0], form.order + 1
        self.operators = [flat[k : k + width] for k in range(0, len(flat), width)]
        self.leading = self.operators[0][-1]
        self.pieces = cover(
            form, critical_factors((cancelled(c / self.leading) for c in flat), form.x), 1 / 3
        )
        self.degrees = [DEGREES[0]] * len(self.pieces)

    def _table(self, piece: Piece, nu: Ball, degree: int) -> Table:
        rows, *more = (table(operator, self.leading, piece.place, degree + 1) for operator in self.operators)
        for d, extra in enumerate(more, 1):
            if piece.is_singular and any(row and not row[0].contains(0) for row in extra):
                raise GiveUp(step("eigenvalues.continuous"))
            rows = [
                [a + nu**d * b for a, b in zip_longest(*pair, fillvalue=arb(0))]
                for pair in zip(rows, extra, strict=True)
            ]
        return rows

    def _local(self, i: int, nu: Ball) -> list[Series]:
        piece = self.pieces[i]
        for degree in DEGREES[DEGREES.index(self.degrees[i]) :]:
            found = local_basis(self._table(piece, nu, degree), piece, degree)
            if all(series.tail(piece.reach, degree - 6) < TAIL for series in found):
                self.degrees[i] = degree
                return found
        raise GiveUp(step("eigenvalues.unsettled"))

    def number(self, nu: Ball) -> Callable[[sp.Expr], Ball]:
        return lambda expr: sum(
            (ball(c) * nu**d for d, c in enumerate(self.spectral.by_powers(expr))), arb(0)
        )

    def __call__(self, nu: Ball) -> Ball:
        local = [self._local(i, nu) for i in range(len(self.pieces))]
        basis = Continued(self.spectral.form, self.pieces, local)
        return arb_mat([row.whole for row in basis.rows(self.number(nu))]).det().mid()

    def weight(self) -> tuple[sp.Expr, list[int]]:
        """The lowest power that the conditions allow at each singular end, and those ends."""
        nu, weight = arb(7) / 9, sp.S.One
        local = [local_basis(self._table(piece, nu, DEGREES[0]), piece, DEGREES[0]) for piece in self.pieces]
        basis = Continued(self.spectral.form, self.pieces, local)
        basis.rows(self.number(nu))  # refuses a wrong number of conditions
        sides = [side for side in (LOW, HIGH) if basis.is_singular(side)]
        for side in sides:
            piece, rows = self.pieces[-side], basis.singular_rows(side, self.number(nu))
            roots = exponents_of(self._table(piece, nu, DEGREES[0]), piece)
            exponents = [root for root, times in roots.items() for _ in range(times)]
            allowed = [r for k, r in enumerate(exponents) if all(row[k].contains(0) for row, _ in rows)]
            weight *= piece.t ** (allowed or exponents[::-1])[0]
        return weight, sides


def first_eigenvalues(spectral: Spectral) -> Spectrum:
    """Five different real values of ν, from the end of the spectrum; fewer only if no more were found."""
    characteristic = Characteristic(spectral)
    weight, singular = characteristic.weight()
    for sizes in SIZES:
        coarse, fine = (collocate(spectral, weight, singular, size) for size in sizes)
        found = _spectrum(characteristic, weight, coarse, fine, is_last=sizes == SIZES[-1])
        if found is not None:
            return found
    raise GiveUp(step("eigenvalues.unsettled"))


class _Listing:
    """What two resolutions agree on: sure and doubtful real values, and which way the list goes on."""

    def __init__(self, coarse: Modes, fine: Modes) -> None:
        values = fine.values
        self.modes, self.unit = fine, float(np.sort(abs(values))[min(2, len(values) - 1)]) / 100
        slack = AGREEMENT * (abs(values) + self.unit)
        agreed, is_real = abs(values[:, None] - coarse.values).min(axis=1) < slack, abs(values.imag) < slack
        self.sure, self.doubtful = np.flatnonzero(agreed & is_real), values.real[~agreed & is_real]
        self.has_complex = bool((agreed & ~is_real).any())
        above = (self.doubtful > values.real[self.sure].max(initial=-np.inf)).sum()
        below = (self.doubtful < values.real[self.sure].min(initial=np.inf)).sum()
        self.direction = 1 if above > 3 * below else -1 if below > 3 * above else 0


def _spectrum(
    characteristic: Characteristic, weight: sp.Expr, coarse: Modes, fine: Modes, is_last: bool
) -> Spectrum | None:
    """None where a finer resolution is needed."""
    if not len(fine.values) or not len(coarse.values):
        return Spectrum((), weight, 0, False, False)
    spectral, listing = characteristic.spectral, _Listing(coarse, fine)
    direction, is_even = listing.direction, spectral.power % 2 == 0
    if not len(listing.sure):
        return Spectrum((), weight, 0, listing.has_complex, False) if listing.has_complex or is_last else None
    found = _confirmed(characteristic, listing)
    may_be_few = (is_even and direction == -1) or (listing.has_complex and is_last)
    if found is None or (len(found) < COUNT and not may_be_few):
        return None
    if found and ((listing.doubtful > float(found[0].nu)) & (listing.doubtful < float(found[-1].nu))).any():
        return None
    can_count = _is_sturm_liouville(spectral) and direction != 0 and not is_even
    zeros = [sign_changes(e.vectors[0]) for e in found][:: direction or 1]
    is_counted = can_count and zeros == list(range(COUNT))
    if can_count and not is_counted and (not is_last or zeros[0] != 0):
        return None
    return Spectrum(tuple(found), weight, direction, listing.has_complex, is_counted)


def _confirmed(characteristic: Characteristic, listing: _Listing) -> list[Eigenvalue] | None:
    """The first sure values as zeros of the determinant; None if one of them is no zero."""
    values, unit, is_even = listing.modes.values.real, listing.unit, characteristic.spectral.power % 2 == 0

    def place(nu: float) -> float:
        return nu if is_even else listing.direction * nu if listing.direction else abs(nu)

    wanted = (k for k in listing.sure if not is_even or values[k] > -AGREEMENT * unit)
    found: list[Eigenvalue] = []
    for k in sorted(wanted, key=lambda k: place(values[k])):
        start, vector = float(values[k]), listing.modes.vectors[:, k]
        scale = abs(start) + unit
        near = [e for e in found if abs(e.nu - start) < 10 * AGREEMENT * scale]
        if len(found) >= COUNT and not near:
            break
        root = _refined(characteristic, start, scale, [e.nu for e in near for _ in e.vectors])
        if root is None:
            return None
        same = next((j for j, e in enumerate(found) if abs(e.nu - root) < SAME * scale), None)
        if same is None:
            found.append(Eigenvalue(arb(0) if abs(root) < SAME * unit else root, (real_vector(vector),)))
        else:
            found[same] = Eigenvalue(found[same].nu, (*found[same].vectors, real_vector(vector)))
    return sorted(sorted(found, key=lambda e: place(float(e.nu)))[:COUNT], key=lambda e: float(e.nu))


def _is_sturm_liouville(spectral: Spectral) -> bool:
    """Then eigenfunction number n changes its sign n − 1 times, which shows that none was skipped."""
    conditions, operators = spectral.form.conditions, spectral.operators
    are_plain = all(
        len(c.sides) == 1 and not sp.Tuple(*c.weights[c.sides[0]]).has(spectral.parameter) for c in conditions
    )
    return are_plain and spectral.form.order == 2 and len(operators) == 2 and operators[1][1] == 0


def _refined(function: Callable[[Ball], Ball], start: float, scale: float, known: list[Ball]) -> Ball | None:
    """Muller's method, which copes with a double root. Roots already found nearby are divided out."""

    def height(nu: Ball) -> Ball:
        value = function(nu)
        for root in known:
            value /= nu - root
        return value.mid()

    points = [arb(start + scale * offset) for offset in (-1.1e-8, 0.9e-8, 1.3e-10)]
    heights = [height(point) for point in points]
    for _ in range(MAX_ITERATIONS):
        (x0, x1, x2), (y0, y1, y2) = points[-3:], heights[-3:]
        slope = (y2 - y1) / (x2 - x1)
        a = (slope - (y1 - y0) / (x1 - x0)) / (x2 - x0)
        b = slope + a * (x2 - x1)
        discriminant = (b * b - 4 * a * y2).mid()
        move = (-b / (2 * a) if discriminant < 0 else -2 * y2 / (b + b.sgn() * discriminant.sqrt())).mid()
        if not move.is_finite() or abs(x2 + move - start) > 100 * AGREEMENT * scale:
            return None
        if abs(move) < SETTLED * scale or any(abs(x2 + move - root) < SETTLED * scale for root in known):
            is_complex = discriminant < 0 and (-discriminant).sqrt() / abs(2 * a) > 1e-9 * scale
            return None if is_complex else (x2 + move).mid()
        points.append((x2 + move).mid())
        heights.append(height(points[-1]))
    return None
