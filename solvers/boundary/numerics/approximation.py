"""A Green's function from series. Only the yₖ are truncated: the Bₖ and Aₖ are solved for exactly."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import sympy as sp
from flint import arb, arb_mat

from solvers.boundary.form import HIGH, LOW, BoundaryForm
from solvers.boundary.numerics.continuation import Continued
from solvers.boundary.numerics.pieces import Piece, cleared, local_basis, local_particular, table
from solvers.boundary.numerics.series import Series, combined, minor
from solvers.boundary.numerics.taylor import ball
from solvers.calculus.numeric import Ball, Evaluator
from solvers.held import released
from solvers.trace import GiveUp, step

GRID = (0.03, 0.11, 0.23, 0.37, 0.52, 0.64, 0.78, 0.9, 0.97)
NEGLIGIBLE = 1e-19


class Approximation:
    def __init__(self, form: BoundaryForm, pieces: Sequence[Piece], degree: int) -> None:
        self.form, self.pieces, self.degree = form, pieces, degree
        self.operator, self.multiplier = cleared(form.linear.coefficients, form.x)
        self.tables = [table(self.operator, self.operator[-1], piece.place, degree + 1) for piece in pieces]
        local = [local_basis(rows, piece, degree) for rows, piece in zip(self.tables, pieces, strict=True)]
        self.basis = Continued(form, pieces, local)
        self.rows = self.basis.rows()
        self.matrix = arb_mat([row.whole for row in self.rows])
        if self.matrix.det().contains(0):
            raise GiveUp(step("green-series.degenerate"))
        self.inverse = self.matrix.inv()

    @property
    def grid(self) -> list[Ball]:
        low, high = map(ball, self.form.ends)
        return [low + (high - low) * share for share in GRID]

    def shares(self, side: int) -> arb_mat:
        """The matrix that turns 2B into A + B (for the right end) or A − B (for the left)."""
        return self.inverse * arb_mat([row.parts[side] for row in self.rows]) * (1 if side == HIGH else -1)

    @cached_property
    def samples(self) -> list[Ball]:
        """G on a grid."""
        form, basis, states = self.form, self.basis, []
        for point in self.grid:
            i = basis.piece_at(point)
            states.append(basis.state(i, point) * basis.links[i])
        leading = Evaluator([form.linear.coefficients[-1]])
        shares, values = (self.shares(LOW), self.shares(HIGH)), []
        for j, xi in enumerate(self.grid):
            jump = arb_mat([[0]] * (form.order - 1) + [[-1 / leading({form.x: xi})[0]]])
            twice_b = states[j].solve(jump)
            values += [(state * shares[k <= j] * twice_b)[0, 0] for k, state in enumerate(states)]
        return values

    def piecewise(self, parts: Sequence[sp.Expr], variable: sp.Symbol) -> sp.Expr:
        if len(parts) == 1:
            return parts[0]
        ranges = [*(variable <= piece.high for piece in self.pieces[:-1]), sp.true]
        return sp.Piecewise(*zip(parts, ranges, strict=True), evaluate=False)

    def formula(self, parts: Sequence[Series]) -> sp.Expr:
        pairs = zip(parts, self.pieces, strict=True)
        return self.piecewise(
            [part.expression(piece.t, piece.reach, NEGLIGIBLE) for part, piece in pairs], self.form.x
        )

    @cached_property
    def minors(self) -> list[tuple[list[Series], Series]]:
        """On each piece, the cofactors of the last row of the Wronski matrix, and its determinant."""
        found, last = [], self.form.order - 1
        for rates in self.basis.rates:
            rows = list(zip(*rates, strict=True))
            smaller = ([(*row[:k], *row[k + 1 :]) for row in rows[:-1]] for k in range(last + 1))
            cofactors = [minor(block).scaled(arb((-1) ** (last + k))) for k, block in enumerate(smaller)]
            found.append(
                (cofactors, sum((c * entry for c, entry in zip(cofactors, rows[-1], strict=True)), Series()))
            )
        return found

    def branch(self, side: int) -> sp.Expr:
        """The branch for x ≤ ξ, which the conditions at the right end shape, or the other one."""
        form, total = self.form, []
        for i, row in enumerate(self.rows):
            if row.touches(side):
                dual = self.basis.combination([self.inverse[k, i] for k in range(form.order)])
                total.append(self.formula(dual) * self._weight(row.parts[side]))
        leading = form.linear.coefficients[-1].xreplace({form.x: form.xi})
        return released(sp.Add(*total)) / (-leading if side == HIGH else leading)

    def _weight(self, entries: list[Ball]) -> sp.Expr:
        parts, xi = [], self.form.xi
        for piece, link, (cofactors, wronskian) in zip(
            self.pieces, self.basis.links, self.minors, strict=True
        ):
            t, top = (
                piece.t.xreplace({self.form.x: xi}),
                combined((arb_mat([entries]) * link.inv()).entries(), cofactors),
            )
            parts.append(
                top.expression(t, piece.reach, NEGLIGIBLE) / wronskian.expression(t, piece.reach, NEGLIGIBLE)
            )
        return self.piecewise(parts, xi)

    @cached_property
    def solution(self) -> list[Series]:
        """∫G f dξ is the particular series plus the combination of the yₖ that restores the conditions."""
        form, forcing = self.form, self.multiplier * self.form.linear.forcing
        local = [
            [
                *functions,
                local_particular(rows, self.operator[-1], forcing, piece, self.degree)
                if forcing != 0
                else Series(),
            ]
            for functions, rows, piece in zip(self.basis.local, self.tables, self.pieces, strict=True)
        ]
        whole = Continued(form, self.pieces, local)
        try:
            rows = whole.rows()
        except GiveUp as failure:  # the particular solution grows in a way that nothing cancels
            raise GiveUp(step("green.unbounded")) from failure
        weights = arb_mat([row.whole[:-1] for row in rows]).solve(
            arb_mat([[row.value - row.whole[-1]] for row in rows])
        )
        return whole.combination([*weights.entries(), arb(1)])

    def solution_samples(self) -> list[Ball]:
        places = ((self.basis.piece_at(point), point) for point in self.grid)
        return [self.solution[i](self.pieces[i].t_at(point)) for i, point in places]


def relative_gap(values: Sequence[Ball], better: Sequence[Ball]) -> float:
    largest = max(abs(float(value)) for value in better)
    return max(abs(float(a - b)) for a, b in zip(values, better, strict=True)) / largest if largest else 0.0
