"""The steps on Lagutinsky's matrix. Each says which computation was done."""

from __future__ import annotations

import sympy as sp

from solvers.claims import Equal, NonZero
from solvers.formulas import Determinant, Equation, Relation, chain
from solvers.held import ELLIPSIS, Quotient, product
from solvers.polynomial.claims import HasDeterminant
from solvers.polynomial.determinants import Expansion, nonzero_residue, order_for
from solvers.polynomial.opening import PlaneBoard, indexed
from solvers.polynomial.pencil import Sighting
from solvers.polynomial.ring import Poly, monomials
from solvers.symbols import fresh
from solvers.trace import Claim, Step, step

LONGEST_SHOWN = 16  # terms of a determinant or a minor, once factored
LONGEST_FIRST = 80  # terms of Δ₃
LONGEST_FACTORED = 400
LONGEST_ENTRY = 12
LONGEST_NUMBER = 24  # digits


class DeterminantSteps:
    def __init__(self, board: PlaneBoard, expansion: Expansion) -> None:
        self.board, self.expansion, self.field = board, expansion, expansion.field
        self.ring = self.field.ring
        self.delta = board.letter("Delta W")
        self.found: list[dict[str, object]] = []

    def introduce(self) -> None:
        board, ring = self.board, self.ring
        basis = [ring.expr(ring.monomial(powers)) for powers in monomials(2)]
        rows = []
        for times in (1, 2):
            values = [ring.expr(self.expansion.entry(times, k)) for k in (1, 2)]
            before = [ring.expr(self.expansion.entry(times - 1, k)) for k in (1, 2)]
            lines = [Equation(board.derived(basis[k + 1], times), value) for k, value in enumerate(values)]
            claims = [Equal(board.plane.derive(old), new) for old, new in zip(before, values, strict=True)]
            rows.append(step("lagutinsky.row", *lines, claims=claims, row=times + 1, D=board.operator))
        board.write(
            "lagutinsky.matrix",
            (*basis, ELLIPSIS),
            steps=rows,
            D=board.operator,
            delta=sp.Symbol(f"{self.delta.name}_n"),
        )

    def rule_out(self, highest: int) -> None:
        """The determinants that are short enough to read, then one value for all the degrees left."""
        for degree in range(1, highest + 1):
            if not self._expanded(degree):
                self._at_point(highest, degree)
                return

    def _expanded(self, degree: int) -> bool:
        order, leading = order_for(degree), self.expansion.leading
        value = (
            self._short(leading[order - 1], LONGEST_FIRST if degree == 1 else LONGEST_SHOWN)
            if order <= len(leading)
            else None
        )
        if value is None:
            return False
        name, matrix = indexed(self.delta, order), self._matrix(order) if degree <= 2 else None
        shown = [Determinant(matrix)] if matrix and degree == 1 else []
        folded = [step("lagutinsky.entries", matrix, order=order)] if matrix and degree == 2 else []
        claims: list[Claim] = [NonZero(value), *([HasDeterminant(matrix, value)] if matrix else [])]
        self.board.write(
            "lagutinsky.expanded",
            chain(name, *shown, value),
            steps=folded,
            claims=claims,
            degree=degree,
            order=order,
        )
        self.found.append({"order": order, "value": value})
        return True

    def _at_point(self, degree: int, lowest: int) -> None:
        found, ring, board = nonzero_residue(self.field, degree), self.ring, self.board
        order, values = order_for(degree), found.image.values
        place = {
            board.x: found.point[0],
            board.y: found.point[1],
            **{ring.names[k]: v for k, v in values.items()},
        }
        point = tuple(Relation(name, "to", sp.Integer(value)) for name, value in place.items())
        board.write(
            "lagutinsky.residue" if degree == lowest else "lagutinsky.residue-range",
            degree=degree,
            lowest=lowest,
            delta=indexed(self.delta, order),
            point=point,
            prime=found.image.prime,
            value=found.value,
        )
        at = {str(name): value for name, value in place.items()}
        self.found.append(
            {"order": order, "value": sp.Integer(found.value), "at": at, "modulus": found.image.prime}
        )

    def vanishing(self, degree: int) -> tuple[Poly, Poly]:
        """The determinant that is zero, and the ratio of two of its minors in lowest terms."""
        board, ring, order = self.board, self.ring, order_for(degree)
        matrix, name = self._matrix(order), indexed(self.delta, order)
        shown, claims = ([Determinant(matrix)], [HasDeterminant(matrix, sp.S.Zero)]) if matrix else ([], [])
        board.write(
            "lagutinsky.vanishing", chain(name, *shown, sp.S.Zero), claims=claims, degree=degree, order=order
        )
        self.found.append({"order": order, "value": sp.S.Zero})
        minors = self.expansion.minors()
        ratios = (ring.cancelled(minor, minors[-1]) for minor in minors)
        column, (top, bottom) = next((k, r) for k, r in enumerate(ratios) if not all(map(ring.is_scalar, r)))
        self._minors(minors, column, ring.shortest(top) / ring.shortest(bottom))
        return top, bottom

    def _minors(self, minors: list[Poly], column: int, ratio: sp.Expr) -> None:
        board, size = self.board, len(minors)
        letter = board.letter("M K")
        names = indexed(letter, column + 1), indexed(letter, size)
        values = [self._short(minors[k], LONGEST_SHOWN) for k in (column, size - 1)]
        folded: list[Step] = []
        if values[0] is not None and values[1] is not None:
            lines = map(Equation, names, values)
            folded = [step("lagutinsky.minor-values", *lines, claims=[Equal(values[0] / values[1], ratio)])]
        board.write(
            "lagutinsky.minors",
            Equation(Quotient(*names), ratio),
            steps=folded,
            claims=[Equal(board.plane.derive(ratio), given=board.given)],
            size=size,
            minor=sp.Symbol(f"{letter.name}_j"),
            last=names[1],
        )

    def by_series(self, seen: Sighting, cofactor: Poly) -> None:
        board, order = self.board, order_for(seen.degree)
        h = fresh("h k g", board.taken)
        equation = Equation(board.derived(board.f), product(h, board.f))
        board.write(
            "lagutinsky.series",
            Equation(h, self.ring.shortest(cofactor)),
            degree=seen.degree,
            delta=indexed(self.delta, order),
            order=order,
            prime=seen.prime,
            f=board.f,
            equation=equation,
        )
        board.write(
            "lagutinsky.pencil",
            equation=equation,
            degree=seen.degree,
            vanishing=Equation(indexed(self.delta, order)),
        )
        self.found.append({"order": order, "value": sp.S.Zero})

    def _matrix(self, order: int) -> sp.ImmutableMatrix | None:
        """None where an entry is too long to print."""
        entries = []
        for row in range(order):
            entries += [self.expansion.entry(row, column) for column in range(order)]
            if max(map(len, entries)) > LONGEST_ENTRY:
                return None
        return sp.ImmutableMatrix(order, order, [self.ring.expr(entry) for entry in entries])

    def _short(self, poly: Poly, limit: int) -> sp.Expr | None:
        if len(poly) > LONGEST_FACTORED:
            return None
        number, factors = poly.factor()
        numbers = (c for factor, _ in factors for c in factor.coeffs())
        is_short = sum(len(factor) for factor, _ in factors) <= limit and all(
            len(str(c)) <= LONGEST_NUMBER for c in numbers
        )
        return self.ring.shortest(poly) if is_short else None
