"""G = Σ (Aₖ ± Bₖ) yₖ(x): the Bₖ from the joint at x = ξ, and the Aₖ from the conditions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp

from solvers.boundary.compact import cofactor, compact, determinant, dot, quotient, separated
from solvers.boundary.ends import Row
from solvers.boundary.form import HIGH, LOW, BoundaryForm
from solvers.calculus.algebra.products import merged
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import expanded, size, tidy
from solvers.calculus.zero import is_zero

SHORT = 50
LONGEST_MERGED = 120


@dataclass(frozen=True)
class Kernel:
    """With U the matrix of the conditions, A + B = 2U⁻¹·U_b·B and A − B = −2U⁻¹·U_a·B."""

    form: BoundaryForm
    functions: tuple[sp.Expr, ...]
    rows: Sequence[Row]

    @cached_property
    def wronski_matrix(self) -> list[list[sp.Expr]]:
        x, xi = self.form.x, self.form.xi
        rows = [list(self.functions)]
        while len(rows) < self.form.order:
            rows.append([tidy(derivative(f, x), self.form.given) for f in rows[-1]])
        return [[entry.xreplace({x: xi}) for entry in row] for row in rows]

    @cached_property
    def wronskian(self) -> sp.Expr:
        return compact(determinant(self.wronski_matrix), self.form.given)

    @property
    def leading(self) -> sp.Expr:
        """p₀(ξ)."""
        return self.form.linear.coefficients[-1].xreplace({self.form.x: self.form.xi})

    @cached_property
    def b(self) -> tuple[sp.Expr, ...]:
        matrix, given, last = self.wronski_matrix, self.form.given, self.form.order - 1
        minors = (compact(cofactor(matrix, last, k), given) for k in range(last + 1))
        return tuple(tidy(-minor / (2 * self.leading * self.wronskian), given) for minor in minors)

    @cached_property
    def matrix(self) -> list[tuple[sp.Expr, ...]]:
        return [row.whole for row in self.rows]

    @cached_property
    def delta(self) -> sp.Expr:
        return compact(determinant(self.matrix), self.form.given)

    @cached_property
    def cofactors(self) -> list[list[sp.Expr]]:
        count = self.form.order
        return [
            [compact(cofactor(self.matrix, i, k), self.form.given) for k in range(count)]
            for i in range(count)
        ]

    @cached_property
    def duals(self) -> list[sp.Expr]:
        """Solution i gives Δ in condition i, and 0 in the others."""
        return [compact(dot(row, self.functions), self.form.given, self.form.x) for row in self.cofactors]

    def weight(self, i: int, side: int) -> sp.Expr:
        """The function of ξ that goes with dual i in the branch whose ξ lies towards that side of x."""
        total = dot(self.rows[i].parts[side], self.b) * (2 if side == HIGH else -2)
        return compact(total, self.form.given, self.form.xi)

    def products(self, side: int) -> list[tuple[sp.Expr, sp.Expr, sp.Expr]]:
        """Δ times the branch, as a sum of products: a constant, a function of x and a function of ξ."""
        used = (i for i, row in enumerate(self.rows) if row.touches(side))
        pairs = (
            (separated(self.duals[i], self.form.x), separated(self.weight(i, side), self.form.xi))
            for i in used
        )
        return [(merged((c, d)), u, v) for (c, u), (d, v) in pairs]

    def _branch(self, side: int) -> sp.Expr:
        """One product shows the structure and is kept, unless something else is much shorter."""
        given, products = self.form.given, self.products(side)
        content, delta = self.delta.as_content_primitive()
        if len(products) == 1:
            ((constant, u, v),) = products
            plain = merged((quotient(constant, self.delta, given), u, v))
        else:
            common = sp.gcd_list([constant.as_coeff_Mul()[0] for constant, _, _ in products])
            top = sp.Add(*(merged((constant / common, u, v)) for constant, u, v in products))
            plain = merged((common / content, top, 1 / delta))
        forms = [self._by_functions(side)] if size(plain) > SHORT else []
        if size(plain) < LONGEST_MERGED:
            top = compact(sp.Add(*map(merged, products)), given)
            forms += [tidy(plain, given), quotient(top, self.delta, given)]
        return min(
            [plain, *forms], key=lambda form: size(form) * (1 if form is plain or len(products) > 1 else 1.3)
        )

    def _by_functions(self, side: int) -> sp.Expr:
        """Σ cₖⱼ·yₖ(x)·Bⱼ(ξ), which is short where most cₖⱼ vanish, as under periodic conditions."""
        given, sign = self.form.given, 2 if side == HIGH else -2
        columns = list(zip(*(row.parts[side] for row in self.rows), strict=True))
        tops = [
            [expanded(dot(row, column)) for column in columns] for row in zip(*self.cofactors, strict=True)
        ]
        pairs = [
            (top, y, b)
            for row, y in zip(tops, self.functions, strict=True)
            for top, b in zip(row, self.b, strict=True)
        ]
        pairs = [pair for pair in pairs if not is_zero(pair[0], given)]
        if len(pairs) > 2 * self.form.order:
            return sp.Add(*(merged(pair) for pair in pairs)) * sign / self.delta
        return sp.Add(
            *(merged((quotient(sign * compact(top), self.delta, given), y, b)) for top, y, b in pairs)
        )

    @cached_property
    def left(self) -> sp.Expr:
        return self._branch(HIGH)

    @cached_property
    def right(self) -> sp.Expr:
        return self._branch(LOW)

    @cached_property
    def gaps(self) -> list[tuple[sp.Expr, ...]]:
        """U_b − U_a: the system for the Aₖ is U·A = gaps·B."""
        return [tuple(b - a for a, b in zip(*row.parts, strict=True)) for row in self.rows]

    @cached_property
    def a_by_b(self) -> list[list[sp.Expr]]:
        """Δ·Aₖ = Σⱼ a_by_b[k][j]·Bⱼ."""
        columns = list(zip(*self.gaps, strict=True))
        return [
            [compact(dot(row, column), self.form.given) for column in columns]
            for row in zip(*self.cofactors, strict=True)
        ]
