"""The steps of the search for invariant curves: the ansatz, the compared coefficients, and the curves."""

from __future__ import annotations

import sympy as sp

from solvers.claims import Equal
from solvers.formulas import Equation, Phrase, Table
from solvers.held import ELLIPSIS, Terms, product, terms
from solvers.polynomial.curves import Curve, CurveSearch, Stage
from solvers.polynomial.factors import Factor, Pair
from solvers.polynomial.opening import PlaneBoard, indexed
from solvers.polynomial.ring import Monomial, Poly, monomials
from solvers.polynomial.section import line_of
from solvers.trace import Step, step

MOST_ROWS = 15
FIRST_ROWS = 6
MOST_TERMS = 15
MOST_LISTED = 6


class CurveSteps:
    """It also numbers the functions fᵢ and their cofactors hᵢ."""

    def __init__(self, board: PlaneBoard, search: CurveSearch) -> None:
        self.board, self.search, self.ring = board, search, search.ring
        self.h, self.c, self.d = board.letter("h k g"), board.letter("c a u"), board.letter("d b v")
        self.numbers: dict[str, int] = {}
        unknowns = [indexed(self.d, *m) for m in search.support]
        unknowns += [indexed(self.c, *m) for m in monomials(len(search.stages))]
        self.ring.names.update(zip(self.ring.unknowns, unknowns, strict=False))

    def number(self, factor: Factor | Poly) -> int:
        key = (
            str(factor)
            if not isinstance(factor, Factor)
            else str(factor.top) + (factor.kind + str(factor.bottom)) * (factor.kind != "curve")
        )
        return self.numbers.setdefault(key, len(self.numbers) + 1)

    def named(self, factor: Factor | Poly) -> sp.Symbol:
        return indexed(self.board.f, self.number(factor))

    def cofactor_name(self, factor: Factor | Poly) -> sp.Symbol:
        return indexed(self.h, self.number(factor))

    def lines(self, factor: Factor) -> tuple[Equation, Equation]:
        return Equation(self.named(factor), factor.value), Equation(
            self.cofactor_name(factor), self.ring.collected(factor.cofactor)
        )

    def claim(self, factor: Factor) -> Equal:
        rate, cofactor = self.board.plane.derive(factor.base), self.ring.expr(factor.cofactor)
        return Equal(rate, cofactor * factor.base if factor.is_algebraic else cofactor, self.board.given)

    def introduce(self) -> None:
        board, search, field = self.board, self.search, self.search.field
        x, y = board.x, board.y
        is_pruned = len(search.support) < len(monomials(field.degree - 1))
        at_infinity = self.ring.factored(search.at_infinity)
        notes = [step("darboux.pruned", h=self.h)] * is_pruned
        notes.append(
            step(
                "darboux.leading" if at_infinity else "darboux.leading-free",
                *filter(None, [at_infinity]),
                f=board.f,
                degree=field.degree + 1,
                form=terms(product(x, board.derived(y)), product(-sp.S.One, y, board.derived(x))),
            )
        )
        board.write(
            "darboux.plan-generic" if board.plane.problem.parameters else "darboux.plan",
            Equation(board.derived(board.f), product(self.h, board.f)),
            Equation(self.h, self._ansatz(self.d, search.support)),
            steps=notes,
            curve=Equation(board.f),
            h=self.h,
            degree=max(field.degree - 1, 0),
            parameters=board.plane.problem.parameters,
        )

    def stage(self, stage: Stage) -> None:
        board, ring = self.board, self.ring
        ansatz = Equation(board.f, self._ansatz(self.c, monomials(stage.degree)))
        folded = [self._table(stage), self._cases(stage), *map(self._solution, stage.curves)]
        found, claims = [], []
        for curve in stage.curves:
            value, cofactor = ring.collected(curve.poly), ring.collected(curve.cofactor)
            found += [
                Equation(self.named(curve.poly), value),
                Equation(self.cofactor_name(curve.poly), cofactor),
            ]
            claims.append(Equal(board.plane.derive(value), value * cofactor))
        rule = (
            "darboux.curves" if found else "darboux.no-curves" if stage.is_complete else "darboux.none-found"
        )
        pairs = zip(found[::2], found[1::2], strict=True)
        board.write(
            rule,
            *pairs,
            steps=folded,
            claims=claims,
            degree=stage.degree,
            ansatz=ansatz,
            count=len(stage.curves),
        )

    def _ansatz(self, letter: sp.Symbol, support: list[Monomial]) -> sp.Expr:
        parts = [product(indexed(letter, *m), self.ring.expr(self.ring.monomial(m))) for m in support]
        return terms(*parts) if len(parts) <= MOST_TERMS else Terms(*parts[:3], ELLIPSIS, parts[-1])

    def _table(self, stage: Stage) -> Step:
        board, ring = self.board, self.ring
        equations = ring.terms(self.search.difference(self.search.ansatz(len(monomials(stage.degree)))))
        order = sorted(equations, key=lambda m: (-sum(m), -m[0]))
        shown = order if len(order) <= MOST_ROWS else order[:FIRST_ROWS]
        rows = tuple((ring.expr(ring.monomial(m)), Equation(ring.expr(equations[m]))) for m in shown)
        return step(
            "darboux.table" if shown is order else "darboux.table-start",
            Table((Phrase("darboux.term"), Phrase("darboux.coefficient")), rows),
            difference=terms(board.derived(board.f), product(-sp.S.One, self.h, board.f)),
            count=len(order),
        )

    def _cases(self, stage: Stage) -> Step:
        if stage.section is not None:
            line = Equation(self.ring.expr(line_of(self.search.field)))
            if self.ring.is_scalar(stage.section):
                return step("darboux.no-crossing", line=line)
            crossing = Equation(self.ring.shortest(self.ring.primitive(stage.section)))
            return step("darboux.crossings", crossing, line=line, f=self.board.f)
        if not stage.known:
            return step("darboux.no-cases", degree=stage.degree)
        if len(stage.known) > MOST_LISTED or max(map(len, stage.known)) > MOST_LISTED:
            return step("darboux.many-cases", count=len(stage.known), f=self.board.f)
        parts = tuple(self.ring.shortest(self.ring.primitive(top)) for top in stage.known)
        return step("darboux.cases", parts, count=len(parts), f=self.board.f)

    def _solution(self, curve: Curve) -> Step:
        lines = []
        for letter, poly in ((self.c, curve.poly), (self.d, curve.cofactor)):
            found = sorted(self.ring.terms(poly).items(), key=lambda term: (sum(term[0]), term[0]))
            lines.append(
                tuple(Equation(indexed(letter, *m), self.ring.factored(value)) for m, value in found)
            )
        return step("darboux.solution", *filter(None, lines), curve=self.named(curve.poly))

    def pair(self, pair: Pair) -> None:
        """Two conjugate curves in real form."""
        one, other = map(self.named, pair.curves)
        factors = pair.product, pair.quotient
        self.board.write(
            "darboux.complex-pair" if pair.quotient.kind == "angle" else "darboux.conjugate-pair",
            *(self.lines(factor) for factor in factors),
            claims=map(self.claim, factors),
            one=one,
            other=other,
        )
