"""Solutions of the polynomial equations that comparing coefficients gives.

An unknown that occurs linearly with a constant coefficient goes first. Then an equation that factors
splits the case. Pseudo-division comes last. Parameters are generic: an equation in them alone is false.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import reduce

from solvers.polynomial.radicals import common_factor, factors_in, rationalised, remainder
from solvers.polynomial.ring import Poly, Ring

MAX_TERMS = 10_000  # no budget can interrupt FLINT, so a case with longer equations is abandoned
QUICK_PRODUCT = 2000  # up to this size a substitution is one call into FLINT
FREE_VALUES = (0, 1, 2)


@dataclass(frozen=True)
class Row:
    """poly = 0, with the degree in each unknown that it has."""

    poly: Poly
    degrees: dict[int, int]


@dataclass(frozen=True)
class Case:
    ansatz: Poly
    rows: tuple[Row, ...]
    nonzero: tuple[Poly, ...] = ()
    waiting: tuple[Row, ...] = ()  # each is the only equation in some unknown, and is solved last
    focus: int | None = None  # the unknown being divided out: turning to another could undo the work


class Elimination:
    """`is_complete` turns false once a case was abandoned, or needed a root beyond square roots."""

    def __init__(self, ring: Ring) -> None:
        self.ring = ring
        self.is_complete = True

    def solve(self, ansatz: Poly, equations: list[Poly]) -> Iterator[Poly]:
        """The ansatz at each solution, up to a constant factor; of a family, its simplest member."""
        rows = self._rows(equations)
        cases = [] if rows is None else [Case(ansatz, rows)]
        while cases:
            case = cases.pop()
            if not case.rows and not case.waiting:
                yield from self._member(case.ansatz)
            elif any(len(row.poly) > MAX_TERMS for row in case.rows):
                self.is_complete = False
            else:
                cases.extend(reversed([each for each in self._next(case) if each is not None]))

    def _next(self, case: Case) -> list[Case | None]:
        if not case.rows:
            return self._resumed(case)
        if pivot := self._constant_pivot(case.rows):
            row, index = pivot
            return [self._substituted(case, row, rationalised(self.ring, row.poly, index), index)]
        if single := [row for row in case.rows if len(row.degrees) == 1]:
            return self._at_roots(case, single)
        return self._on_factors(case) or self._divided(case)

    def _row(self, poly: Poly) -> Row:
        degrees = poly.degrees()
        return Row(poly, {k: int(degrees[k]) for k in self.ring.unknowns if degrees[k]})

    def _rows(self, polys: list[Poly], nonzero: tuple[Poly, ...] = ()) -> tuple[Row, ...] | None:
        """None where one of the equations is false."""
        rows = []
        for poly in polys:
            if poly.is_zero():
                continue
            for divisor in nonzero:
                while (parts := divmod(poly, divisor))[1].is_zero():
                    poly = parts[0]
            if self.ring.is_scalar(poly):
                return None
            rows.append(self._row(poly))
        return tuple(rows)

    def _constant_pivot(self, rows: tuple[Row, ...]) -> tuple[Row, int] | None:
        """From a linear equation if there is one, so that the other linear ones stay linear."""
        best = None
        for row in sorted(rows, key=lambda row: (len(row.degrees), len(row.poly))):
            if best and max(row.degrees.values()) > 1:
                continue
            linear = [(row.poly.derivative(k), k) for k, degree in row.degrees.items() if degree == 1]
            pivots = [(len(c), c.total_degree(), k) for c, k in linear if self.ring.is_scalar(c)]
            if len(pivots) == len(row.degrees):
                return row, min(pivots)[2]
            if pivots and not best:
                best = row, min(pivots)[2]
        return best

    def _substituted(self, case: Case, used: Row | None, equation: Poly, index: int) -> Case | None:
        """The case once `equation`, which is linear in that unknown, has eliminated it."""
        ring = self.ring

        def put(poly: Poly) -> Poly:
            if len(poly) * len(equation) < QUICK_PRODUCT:
                poly = ring.reduced(poly.resultant(equation, index))
            else:
                poly = remainder(ring, poly, equation, index)
            return poly if poly.is_zero() else poly / (ring.content(poly) * poly.leading_coefficient())

        def put_all(rows: tuple[Row, ...]) -> tuple[Row, ...] | None:
            kept = tuple(row for row in rows if index not in row.degrees)
            changed = self._rows([put(r.poly) for r in rows if index in r.degrees and r is not used], nonzero)
            return None if changed is None else kept + changed

        nonzero = tuple(put(poly) if poly.degrees()[index] else poly for poly in case.nonzero)
        if any(poly.is_zero() for poly in nonzero):
            return None
        nonzero = tuple(poly for poly in nonzero if not ring.is_scalar(poly))
        rows, waiting = put_all(case.rows), put_all(case.waiting)
        if rows is None or waiting is None:
            return None
        ansatz = put(case.ansatz) if case.ansatz.degrees()[index] > 0 else case.ansatz
        return Case(ansatz, rows, nonzero, waiting)

    def _at_roots(self, case: Case, single: list[Row]) -> list[Case | None]:
        (index,) = min(single, key=lambda row: sum(row.degrees.values())).degrees
        polys = (row.poly for row in single if index in row.degrees)
        common = reduce(lambda a, b: common_factor(self.ring, a, b, index), polys)
        factors = factors_in(self.ring, common, index)
        linear = [factor for factor in factors if factor.degrees()[index] == 1]
        self.is_complete &= len(linear) == len(factors)
        return [self._substituted(case, None, factor, index) for factor in linear]

    def _on_factors(self, case: Case) -> list[Case | None]:
        for row in sorted(case.rows, key=lambda row: len(row.poly))[:4]:
            found = [(f, power) for f, power in row.poly.factor()[1] if not self.ring.is_scalar(f)]
            if sum(power for _, power in found) > 1:
                factors = sorted((factor for factor, _ in found), key=len)
                return [self._with(case, row, [f], factors[:k]) for k, f in enumerate(factors)]
        return []

    def _with(self, case: Case, dropped: Row, added: list[Poly], nonzero: list[Poly]) -> Case | None:
        divisors = (*case.nonzero, *nonzero)
        rows = self._rows([*added, *(row.poly for row in case.rows if row is not dropped)], divisors)
        return None if rows is None else replace(case, rows=rows, nonzero=divisors)

    def _divided(self, case: Case) -> list[Case | None]:
        """Lower the degree in one unknown, apart for a leading coefficient that is zero and that is not."""
        row, index = _divisor(case)
        lead = self.ring.coefficients(row.poly, index)[-1]
        tail = row.poly - lead * self.ring.gens[index] ** row.degrees[index]
        divisors = [factor for factor, _ in lead.factor()[1] if not self.ring.is_scalar(factor)]
        general = replace(case, nonzero=(*case.nonzero, *divisors))
        special = self._with(case, row, [lead, tail], [])
        if row.degrees[index] == 1:
            return [special, self._substituted(general, row, row.poly, index)]
        return [special, self._lowered(general, row, index)]

    def _lowered(self, case: Case, divisor: Row, index: int) -> Case | None:
        rests = (remainder(self.ring, row.poly, divisor.poly, index) for row in case.rows)
        rows = self._rows([self.ring.primitive(rest) for rest in rests], case.nonzero)
        if rows is None:
            return None
        if any(index in row.degrees for row in rows):
            return replace(case, rows=(*rows, divisor), focus=index)
        return replace(case, rows=rows, waiting=(*case.waiting, divisor))

    def _resumed(self, case: Case) -> list[Case | None]:
        row = case.waiting[-1]
        if len(row.degrees) == 1:
            return [replace(case, rows=(row,), waiting=case.waiting[:-1])]
        free = max(row.degrees, key=lambda index: row.degrees[index])
        return [self._substituted(case, None, self.ring.gens[free] - value, free) for value in FREE_VALUES]

    def _member(self, ansatz: Poly) -> Iterator[Poly]:
        for value in FREE_VALUES:
            member = ansatz.subs(dict.fromkeys(self.ring.unknowns, value))
            if not self.ring.is_scalar(member):
                yield member
                return


def _divisor(case: Case) -> tuple[Row, int]:
    focused = [(row, index) for row in case.rows for index in row.degrees if index == case.focus]
    if focused:
        return min(focused, key=lambda pair: (pair[0].degrees[pair[1]], len(pair[0].poly)))
    choices = ((row, index) for row in case.rows for index in row.degrees)
    return min(choices, key=lambda pair: (pair[0].degrees[pair[1]], len(pair[0].degrees), len(pair[0].poly)))
