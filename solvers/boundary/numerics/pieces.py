"""An interval is covered by pieces, each well inside the circle of convergence about its centre."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import sympy as sp
from flint import arb

from solvers.boundary.form import BoundaryForm
from solvers.boundary.numerics.series import Series
from solvers.boundary.numerics.taylor import (
    NotAnalytic,
    Place,
    ball,
    laurent,
    plain_number,
    radius,
    vanishes_at,
)
from solvers.calculus.numeric import Ball
from solvers.calculus.tidy import cancelled, expanded, fraction
from solvers.formulas import Equation
from solvers.series.recurrence import coefficients
from solvers.trace import GiveUp, step

MAX_HALVINGS = 9
Table = list[list[Ball]]


@dataclass(frozen=True)
class Piece:
    low: sp.Expr
    high: sp.Expr
    place: Place
    radius: float
    is_singular: bool = False  # then the centre is an end of the whole interval

    @property
    def t(self) -> sp.Expr:
        return self.place.direction * (self.place.x - self.place.centre)

    def t_at(self, point: Ball) -> Ball:
        return self.place.direction * (point - ball(self.place.centre))

    @property
    def reach(self) -> float:
        return max(abs(float(self.t_at(ball(end)))) for end in (self.low, self.high))


def cover(form: BoundaryForm, critical: Sequence[sp.Expr], ratio: float, halvings: int = 0) -> list[Piece]:
    """No series is used farther from its centre than that share of its radius."""
    if any(end.is_infinite for end in form.ends):
        raise GiveUp(step("green-series.infinite"))
    x = form.x
    places = [Place(x, end, direction) for end, direction in zip(form.ends, (1, -1), strict=True)]
    singular = [place for place in places if any(vanishes_at(factor, place) for factor in critical)]

    def pieces(low: sp.Expr, high: sp.Expr, depth: int) -> Iterator[Piece]:
        middle = Place(x, (low + high) / 2)
        if depth > MAX_HALVINGS or any(vanishes_at(factor, middle) for factor in critical):
            raise GiveUp(step("green-series.singular-inside", point=Equation(x, middle.centre.evalf(3))))
        ends = [place for place in singular if place.centre in (low, high)]
        place = ends[0] if ends else middle
        piece = Piece(low, high, place, radius(critical, place), bool(ends))
        if len(ends) < 2 and depth >= halvings and piece.reach <= ratio * piece.radius * (1 + 1e-9):
            yield piece
        else:
            yield from pieces(low, middle.centre, depth + 1)
            yield from pieces(middle.centre, high, depth + 1)

    return list(pieces(*form.ends, 0))


def cleared(operator: Sequence[sp.Expr], x: sp.Symbol) -> tuple[tuple[sp.Expr, ...], sp.Expr]:
    """The coefficients without denominators, which keeps a rational recurrence short; and the multiplier."""
    multiplier = sp.S.One
    for coefficient in operator:
        if (bottom := fraction(coefficient * multiplier)[1]).is_polynomial(x) and bottom.has(x):
            multiplier *= bottom
    return tuple(c if multiplier == 1 else cancelled(c * multiplier) for c in operator), multiplier


@lru_cache(maxsize=256)
def table(operator: tuple[sp.Expr, ...], leading: sp.Expr, place: Place, count: int) -> Table:
    """The Taylor coefficients of the qₖ in `solvers.series.recurrence`."""
    order, lowest = len(operator) - 1, laurent(leading, place, count).power
    rows: Table = []
    for k, coefficient in enumerate(operator):
        if coefficient == 0:
            rows.append([])
            continue
        power, series = laurent(coefficient, place, count)
        shift = power + order - k - lowest
        if not shift.is_Integer:
            raise NotAnalytic(coefficient)
        if shift < 0:
            raise GiveUp(step("green-series.irregular", point=Equation(place.x, place.centre)))
        rows.append(([arb(0)] * int(shift) + [c * place.direction**k for c in series.coeffs()])[:count])
    return rows


def indicial_polynomial(rows: Table, r: sp.Symbol) -> sp.Expr:
    top = rows[-1][0]
    return expanded(sp.Add(*(plain_number(row[0] / top) * sp.ff(r, k) for k, row in enumerate(rows) if row)))


def exponents_of(rows: Table, piece: Piece) -> dict[sp.Expr, int]:
    """The roots of the indicial equation, ascending, with their multiplicities."""
    order, r = len(rows) - 1, sp.Symbol("r")
    if not piece.is_singular:
        return {sp.Integer(k): 1 for k in range(order)}
    return _real_roots(indicial_polynomial(rows, r), r, order, Equation(piece.place.x, piece.place.centre))


@lru_cache(maxsize=64)
def _real_roots(polynomial: sp.Expr, r: sp.Symbol, order: int, point: Equation) -> dict[sp.Expr, int]:
    roots = {} if polynomial.has(sp.Float) else sp.roots(polynomial, r, cubics=False, quartics=False)
    if sum(roots.values()) < order or not all(root.is_real for root in roots):
        raise GiveUp(step("green-series.odd-exponents", point=point))
    return {root: roots[root] for root in sorted(roots, key=float)}


def _series(rows: Table, exponent: sp.Expr, roots: dict[sp.Expr, int], count: int, **source: Any) -> Series:
    later = {int(root - exponent): times for root, times in roots.items() if (root - exponent).is_Integer}
    return Series.from_recurrence(exponent, coefficients(rows, ball(exponent), later, count, **source))


def local_basis(rows: Table, piece: Piece, degree: int) -> list[Series]:
    """A power series is cut at that degree; a Frobenius series has a factor of that degree."""
    roots = exponents_of(rows, piece)
    return [
        _series(
            rows,
            root,
            roots,
            degree + 1 - (0 if piece.is_singular else int(root)),
            start=[*[arb(0)] * k, arb(1)],
        )
        for root, times in roots.items()
        for k in range(times)
    ]


def local_particular(rows: Table, leading: sp.Expr, forcing: sp.Expr, piece: Piece, degree: int) -> Series:
    """Each term of the right side is a power of ln t times a power of t times a power series."""
    roots, order, total = exponents_of(rows, piece), len(rows) - 1, Series()
    logarithm = sp.log(piece.t)
    for term in sp.Add.make_args(expanded(forcing)) if piece.is_singular else (forcing,):
        logs = term.as_powers_dict().get(logarithm, sp.S.Zero) if piece.is_singular else sp.S.Zero
        if not logs.is_Integer or logs < 0:
            raise NotAnalytic(term)
        power, series = laurent(term / logarithm**logs, piece.place, degree + 1)
        exponent = power + order - laurent(leading, piece.place, degree + 1).power
        source = [[*[arb(0)] * int(logs), c * arb.fac_ui(int(logs))] for c in series.coeffs()]
        count = degree + 1 - (0 if piece.is_singular else int(exponent))
        total += _series(rows, exponent, roots, max(count, 1), forcing=source)
    return total
