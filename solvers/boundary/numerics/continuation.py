"""Solutions continued from piece to piece, and the boundary conditions on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import arb, arb_mat

from solvers.boundary.form import HIGH, LOW, BoundaryForm, Condition
from solvers.boundary.numerics.pieces import Piece
from solvers.boundary.numerics.series import Series, combined
from solvers.boundary.numerics.taylor import ball
from solvers.calculus.numeric import Ball
from solvers.trace import GiveUp, step

Number = Callable[[sp.Expr], Ball]


@dataclass(frozen=True)
class NumericRow:
    """As `ends.Row`. With a particular solution among the functions, each part has an entry for it too."""

    parts: tuple[list[Ball], list[Ball]]
    value: Ball

    @property
    def whole(self) -> list[Ball]:
        return [a + b for a, b in zip(*self.parts, strict=True)]

    def touches(self, side: int) -> bool:
        return not all(entry.contains(0) for entry in self.parts[side])


class Continued:
    """`local[i]` holds a fundamental system on piece i, and then perhaps a particular solution.

    Function k is local[0][k] on the first piece, and Σⱼ links[i][j, k]·local[i][j] on piece i.
    """

    def __init__(
        self, form: BoundaryForm, pieces: Sequence[Piece], local: Sequence[Sequence[Series]]
    ) -> None:
        self.form, self.pieces, self.local = form, pieces, local
        self.rates = [
            [f.derivatives(form.order, p.place.direction) for f in fs]
            for p, fs in zip(pieces, local, strict=True)
        ]
        count = len(local[0])
        self.links = [arb_mat([[int(i == k) for k in range(count)] for i in range(count)])]
        for i, piece in enumerate(pieces[1:], 1):
            joint = ball(piece.low)
            self.links.append(self.state(i, joint).inv() * self.state(i - 1, joint) * self.links[-1])

    def state(self, i: int, point: Ball) -> arb_mat:
        """The Wronski matrix of the local functions; a last row fixes the particular solution's weight."""
        t, order = self.pieces[i].t_at(point), self.form.order
        rows = [[rates[k](t) for rates in self.rates[i]] for k in range(order)]
        return arb_mat(rows + [[0] * order + [1]] * (len(self.local[i]) - order))

    def is_singular(self, side: int) -> bool:
        piece = self.pieces[-side]
        return bool(piece.is_singular and piece.place.centre == self.form.ends[side])

    def piece_at(self, point: Ball) -> int:
        return next(
            (i for i, piece in enumerate(self.pieces) if point <= ball(piece.high)), len(self.pieces) - 1
        )

    def combination(self, weights: Sequence[Ball]) -> list[Series]:
        """Σ weightsₖ·(function k), on each piece."""
        column = arb_mat([[weight] for weight in weights])
        return [
            combined((link * column).entries(), local)
            for link, local in zip(self.links, self.local, strict=True)
        ]

    def rows(self, number: Number = ball) -> list[NumericRow]:
        """A singular end gives a row for each way of growing that must cancel."""
        rows: list[NumericRow] = []
        zeros = [arb(0)] * len(self.local[0])
        for side in (LOW, HIGH):
            if self.is_singular(side):
                for vector, value in self.singular_rows(side, number):
                    moved = (arb_mat([vector]) * self.links[-side]).entries()
                    rows.append(NumericRow((zeros, moved) if side else (moved, zeros), value))
        for condition in self.form.conditions:
            if not any(self.is_singular(side) for side in condition.sides) and condition.value is not None:
                low, high = (
                    self._part(condition, side, number) if side in condition.sides else zeros
                    for side in (LOW, HIGH)
                )
                rows.append(NumericRow((low, high), number(condition.value)))
        if len(rows) != self.form.order:
            raise GiveUp(step("green.condition-count", found=len(rows), order=self.form.order))
        return rows

    def _part(self, condition: Condition, side: int, number: Number) -> list[Ball]:
        weights = [*map(number, condition.weights[side]), *[0] * (len(self.local[0]) - self.form.order)]
        return (
            arb_mat([weights]) * self.state(-side, ball(self.form.ends[side])) * self.links[-side]
        ).entries()

    def singular_rows(self, side: int, number: Number = ball) -> list[tuple[list[Ball], Ball]]:
        """Independent rows for the local functions at that end, the fastest growth first."""
        found: list[tuple[list[Ball], Ball]] = []
        for condition in (c for c in self.form.conditions if side in c.sides):
            if len(condition.sides) > 1:
                raise GiveUp(step("green.mixed-at-singular"))
            weights = [number(weight) for weight in condition.weights[side]]
            parts = [combined(weights, rates[: len(weights)]) for rates in self.rates[-side]]
            terms = [{(power, logs): c for power, logs, c in part.terms(up_to=0)} for part in parts]
            for scale in sorted({s for table in terms for s in table}, key=lambda s: (s[0], -s[1])):
                is_limit = scale == (0, 0)
                vector = [table.get(scale, arb(0)) for table in terms]
                value = number(condition.value) if is_limit and condition.value is not None else arb(0)
                if not (is_limit and condition.value is None) and self._adds(found, vector, value):
                    found.append((vector, value))
        return found

    def _adds(self, found: list[tuple[list[Ball], Ball]], vector: list[Ball], value: Ball) -> bool:
        """Whether the row is independent of those found, by its Gram determinant."""
        rows = arb_mat([[*row, right] for row, right in (*found, (vector, value))])
        return not (rows * rows.transpose()).det().contains(0)
