"""A truncated generalised series: a sum of t^r·(ln t)^l·polynomial."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from math import factorial, floor
from typing import Any

import sympy as sp
from flint import arb, arb_poly

from solvers.boundary.numerics.taylor import ball, plain_number
from solvers.calculus.numeric import Ball
from solvers.held import terms
from solvers.higher_order.algebra.equations import times

Part = tuple[sp.Expr, int, Any]


class Series:
    """Parts whose exponents differ by whole numbers are kept as one, so each power appears once."""

    def __init__(self, parts: Iterable[Part] = ()) -> None:
        self.parts: list[Part] = []
        for exponent, logs, poly in parts:
            if exponent.is_Integer and exponent > 0:
                exponent, poly = sp.S.Zero, poly.left_shift(int(exponent))
            like = next((p for p in self.parts if p[1] == logs and (p[0] - exponent).is_Integer), None)
            if like is not None:
                self.parts = [part for part in self.parts if part is not like]
                gap = int(like[0] - exponent)
                exponent, poly = (
                    exponent + min(gap, 0),
                    poly.left_shift(max(-gap, 0)) + like[2].left_shift(max(gap, 0)),
                )
            if poly.length():
                self.parts.append((exponent, logs, poly))

    @classmethod
    def from_recurrence(cls, exponent: sp.Expr, rows: Sequence[Sequence[Ball]]) -> Series:
        depth = max(map(len, rows))
        columns = ([row[k] if k < len(row) else 0 for row in rows] for k in range(depth))
        return cls(
            (exponent, k, arb_poly(column) * (arb(1) / factorial(k))) for k, column in enumerate(columns)
        )

    def __add__(self, other: Series) -> Series:
        return Series((*self.parts, *other.parts))

    def __mul__(self, other: Series) -> Series:
        return Series((r + s, k + m, p * q) for r, k, p in self.parts for s, m, q in other.parts)

    def scaled(self, factor: Ball) -> Series:
        return Series((exponent, logs, poly * factor) for exponent, logs, poly in self.parts)

    def derivative(self, direction: int) -> Series:
        parts: list[Part] = []
        for exponent, logs, poly in self.parts:
            parts.append((exponent, logs, poly.derivative() * direction))
            if exponent != 0:
                parts.append((exponent - 1, logs, poly * (direction * ball(exponent))))
            if logs:
                parts.append((exponent - 1, logs - 1, poly * (direction * logs)))
        return Series(parts)

    def derivatives(self, count: int, direction: int) -> list[Series]:
        found = [self]
        while len(found) < count:
            found.append(found[-1].derivative(direction))
        return found

    def __call__(self, t: Ball) -> Ball:
        total = arb(0)
        for exponent, logs, poly in self.parts:
            total += (
                poly(t) * (t ** ball(exponent) if exponent != 0 else 1) * (t.log() ** logs if logs else 1)
            )
        return total

    def terms(self, up_to: int | None = None) -> Iterator[tuple[sp.Expr, int, Ball]]:
        """Each power of t and of ln t whose coefficient is not zero."""
        for exponent, logs, poly in self.parts:
            kept = poly.coeffs()[: None if up_to is None else max(floor(up_to - float(exponent)) + 1, 0)]
            yield from ((exponent + j, logs, c) for j, c in enumerate(kept) if not c.contains(0))

    def tail(self, reach: float, start: int) -> float:
        """The largest term from that degree on, against the lowest term of its part, where |t| = reach."""
        shares = [0.0]
        for _, _, poly in self.parts:
            first = next((j for j in range(poly.length()) if not poly[j].contains(0)), poly.length())
            shares += (
                float(abs(poly[j] / poly[first]) * arb(reach) ** (j - first))
                for j in range(max(start, first + 1), poly.length())
            )
        return max(shares)

    def leading_terms(self, reach: float, negligible: float) -> list[tuple[sp.Expr, int, Ball]]:
        """Ascending, without the terms that stay below that share of the largest while |t| ≤ reach."""
        found = sorted(self.terms(), key=lambda term: (float(term[0]), -term[1]))
        weights = [abs(float(c)) * reach ** float(power) for power, _, c in found]
        least = negligible * max(weights, default=0)
        return [term for term, weight in zip(found, weights, strict=True) if weight >= least]

    def expression(self, t: sp.Expr, reach: float, negligible: float) -> sp.Expr:
        kept = self.leading_terms(reach, negligible)
        return terms(*(written(plain_number(c), t, power, logs) for power, logs, c in kept))


def written(coefficient: sp.Expr, t: sp.Expr, power: sp.Expr, logs: int) -> sp.Expr:
    monomial = t**power * sp.log(t) ** logs
    return times(coefficient, monomial) if monomial.is_Add else coefficient * monomial


def combined(weights: Iterable[Ball], parts: Iterable[Series]) -> Series:
    return Series(
        p
        for weight, part in zip(weights, parts, strict=True)
        if not weight.contains(0)
        for p in part.scaled(weight).parts
    )


def minor(rows: Sequence[Sequence[Series]]) -> Series:
    if len(rows) == 1:
        return rows[0][0]
    products = (
        entry * minor([(*row[:k], *row[k + 1 :]) for row in rows[1:]]) for k, entry in enumerate(rows[0])
    )
    return combined((arb((-1) ** k) for k in range(len(rows))), products)
