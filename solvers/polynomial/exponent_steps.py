"""The steps that combine Darboux factors into a first integral or an integrating factor."""

from __future__ import annotations

import sympy as sp

from solvers.claims import Equal
from solvers.formulas import Equation, Phrase, Table, chain
from solvers.held import PartialRate, Power, Quotient, product, terms
from solvers.polynomial.curve_steps import CurveSteps
from solvers.polynomial.ending import not_constant, real_radicals
from solvers.polynomial.factors import Factor, Powers
from solvers.polynomial.opening import indexed, negated
from solvers.polynomial.ring import Poly, X, Y
from solvers.trace import Step, step


class ExponentSteps:
    def __init__(self, curves: CurveSteps) -> None:
        self.curves, self.board, self.ring = curves, curves.board, curves.ring
        self.field, self.alpha = curves.search.field, curves.board.letter("alpha beta gamma")
        self.mu, self.inverse, self.integral = (self.board.name(n) for n in ("mu M R", "V W", "H F U"))

    def exponential(self, factor: Factor, for_integral: bool) -> None:
        rule = "darboux.exponential-integral" if for_integral else "darboux.exponential"
        self.board.write(rule, self.curves.lines(factor), claims=[self.curves.claim(factor)])

    def further_curves(self, factors: list[Factor], cofactor: Poly) -> None:
        board = self.board
        board.write(
            "darboux.further-curves",
            *map(self.curves.lines, factors),
            claims=map(self.curves.claim, factors),
            equation=Equation(board.derived(board.f), product(self.ring.collected(cofactor), board.f)),
        )

    def first_integral(self, powers: Powers) -> sp.Expr:
        """A product of powers where that is plain, and otherwise its logarithm."""
        board = self.board
        is_product = all(f.kind == "curve" or (f.kind == "ratio" and e.is_Integer) for f, e in powers.used)
        integral = powers.product() if is_product else powers.logarithm()
        real = real_radicals(self.ring, [integral])
        conditions = (*real, *not_constant(powers, real))
        board.assume(*conditions)
        board.write(
            "darboux.integral" if is_product else "darboux.integral-logarithm",
            self._exponents(powers),
            Equation(self.integral, integral),
            steps=[self._system(powers, self.ring.zero)],
            claims=[Equal(board.plane.derive(powers.logarithm()), given=board.given)],
            powers=self._written(powers),
            equation=Equation(self._cofactor(powers)),
        )
        if conditions:
            board.write("darboux.conditions", conditions=conditions, H=self.integral)
        return integral

    def integrating_factor(self, powers: Powers, is_alone: bool = False) -> sp.Expr:
        board, plane, factor = self.board, self.board.plane, powers.product()
        divergence = self.ring.collected(self.field.divergence)
        board.assume(*real_radicals(self.ring, [factor]))
        parts = terms(PartialRate(plane.p, plane.x), PartialRate(plane.q, plane.y))
        if not powers.used:
            board.write(
                "darboux.no-divergence",
                Equation(parts),
                claims=[Equal(plane.divergence)],
                factor=Equation(self.mu, 1),
            )
            return factor
        board.write(
            "darboux.factor",
            Equation(self._cofactor(powers), negated(divergence)),
            self._exponents(powers),
            Equation(self.mu, factor),
            chain(self.inverse, Quotient(1, self.mu), self._written(powers, powers.exponents)),
            steps=[
                step(
                    "darboux.divergence",
                    Equation(parts, divergence),
                    claims=[Equal(plane.divergence, divergence)],
                ),
                self._system(powers, self.field.divergence),
                *[step("darboux.no-integral")] * is_alone,
            ],
            claims=[Equal(plane.derive(powers.logarithm()), -divergence, board.given)],
            powers=self._written(powers),
            V=self.inverse,
        )
        return factor

    def factor_from_integral(self, powers: Powers) -> sp.Expr:
        """d ln H is a multiple of the equation's left side."""
        board, field, ring = self.board, self.field, self.ring
        index, rate = (Y, field.p) if field.p else (X, -field.q)
        top, bottom = powers.slope(index)
        top, bottom = map(ring.primitive, ring.cancelled(top, bottom * rate))
        factor = ring.shortest(top) / ring.shortest(bottom)
        board.write(
            "darboux.factor-from-integral",
            Equation(self.mu, factor),
            Equation(self.inverse, Quotient(1, self.mu)),
            claims=[Equal(board.plane.derive(factor), -board.plane.divergence * factor, board.given)],
            V=self.inverse,
        )
        return factor

    def _unknown(self, factor: Factor) -> sp.Symbol:
        return indexed(self.alpha, self.curves.number(factor))

    def _ordered(self, powers: Powers) -> list[tuple[Factor, sp.Expr]]:
        pairs = zip(powers.factors, powers.exponents, strict=True)
        return sorted(pairs, key=lambda pair: self.curves.number(pair[0]))

    def _exponents(self, powers: Powers) -> tuple[Equation, ...]:
        return tuple(Equation(self._unknown(factor), value) for factor, value in self._ordered(powers))

    def _written(self, powers: Powers, inverted: tuple[sp.Expr, ...] = ()) -> sp.Expr:
        """f₁^α₁ f₂^α₂ …, or the same with these exponents negated."""
        pairs = (
            (self.curves.named(f), -e if inverted else self._unknown(f)) for f, e in self._ordered(powers)
        )
        return product(*(name if power == 1 else Power(name, power) for name, power in pairs if power != 0))

    def _cofactor(self, powers: Powers) -> sp.Expr:
        return terms(
            *(product(self._unknown(f), self.curves.cofactor_name(f)) for f, _ in self._ordered(powers))
        )

    def _system(self, powers: Powers, divergence: Poly) -> Step:
        ring, ordered = self.ring, self._ordered(powers)
        columns, right = [ring.terms(factor.cofactor) for factor, _ in ordered], ring.terms(-divergence)
        solution = {self._unknown(factor): value for factor, value in ordered}
        rows = []
        for m in sorted({*right, *(m for column in columns for m in column)}, key=lambda m: (-sum(m), -m[0])):
            parts = (
                product(ring.factored(c[m]), alpha)
                for c, alpha in zip(columns, solution, strict=True)
                if m in c
            )
            equation = Equation(terms(*parts), ring.factored(right[m]) if m in right else 0)
            rows.append((ring.expr(ring.monomial(m)), equation))
        if not rows:
            return step("darboux.no-cofactor")
        claims = [Equal(equation.residual.xreplace(solution), given=self.board.given) for _, equation in rows]
        return step(
            "darboux.exponents",
            Table((Phrase("darboux.term"), Phrase("darboux.equation")), tuple(rows)),
            claims=claims,
        )
