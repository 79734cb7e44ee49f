"""A linear system with constant coefficients, as operators and in matrix form."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.formulas import Equation
from solvers.held import terms
from solvers.higher_order.algebra.equations import times
from solvers.higher_order.algebra.quasi import collected
from solvers.higher_order.algebra.scalars import simple
from solvers.higher_order.basis import JUMPS
from solvers.linear_form import linear_parts
from solvers.problem import Problem
from solvers.symbols import jet, real

Vector = tuple[sp.Expr, ...]
Matrix = tuple[Vector, ...]
Operator = tuple[sp.Expr, ...]  # the coefficients of u, u′, u″, …, the last of them not zero
ZERO = sp.S.Zero


@dataclass(frozen=True)
class Line:
    """One equation: Σ operators[j] applied to the j-th unknown = forcing."""

    operators: tuple[Operator, ...]
    forcing: sp.Expr

    def left(self, unknowns: Sequence[sp.Symbol]) -> list[sp.Expr]:
        """The terms for display, the highest derivatives first."""
        highest = max(map(len, self.operators))
        pairs = list(zip(self.operators, unknowns, strict=True))
        places = ((p[k], jet(u, k)) for k in reversed(range(highest)) for p, u in pairs if k < len(p))
        return [times(c, symbol) for c, symbol in places if c != 0]

    def equation(self, unknowns: Sequence[sp.Symbol]) -> Equation:
        return Equation(terms(*self.left(unknowns)), self.forcing)


@dataclass(frozen=True)
class NormalForm:
    """X′ = AX + f, or X″ = AX + f."""

    problem: Problem
    matrix: Matrix
    forcing: Vector

    @property
    def lines(self) -> list[Line]:
        rising = (*[ZERO] * (self.problem.order - 1), sp.S.One)
        return [
            Line(tuple(trimmed((-a, *(rising if i == j else ()))) for j, a in enumerate(row)), f)
            for i, (row, f) in enumerate(zip(self.matrix, self.forcing, strict=True))
        ]

    @property
    def equations(self) -> tuple[Equation, ...]:
        unknowns, order = self.problem.unknowns, self.problem.order
        return tuple(
            Equation(
                jet(u, order), terms(*(times(a, v) for a, v in zip(row, unknowns, strict=True) if a != 0), f)
            )
            for u, row, f in zip(unknowns, self.matrix, self.forcing, strict=True)
        )


def trimmed(coefficients: Iterable[sp.Expr]) -> Operator:
    kept = [simple(c) for c in coefficients]
    while kept and kept[-1] is ZERO:
        kept.pop()
    return tuple(kept)


def column(entries: Iterable[sp.Expr]) -> sp.ImmutableMatrix:
    listed = list(entries)
    return sp.ImmutableMatrix(len(listed), 1, listed)


def applied(matrix: Matrix, vector: Vector) -> Vector:
    return tuple(simple(sp.Add(*(a * v for a, v in zip(row, vector, strict=True)))) for row in matrix)


@lru_cache(maxsize=16)
def lines_of(problem: Problem) -> tuple[Line, ...] | None:
    """None unless the system is linear, with constant coefficients and no jumps."""
    width = problem.order + 1
    symbols = tuple(jet(u, k) for u in problem.unknowns for k in range(width))
    lines = []
    for equation in problem.equations:
        parts = None if equation.has(*JUMPS) else linear_parts(equation.residual, symbols)
        if parts is None or any(problem.x in symbols_in(c) for c in parts[0]):
            return None
        operators = tuple(trimmed(parts[0][k : k + width]) for k in range(0, len(symbols), width))
        lines.append(Line(operators, -parts[1]))
    return tuple(lines)


@lru_cache(maxsize=16)
def normal_form(problem: Problem) -> NormalForm | None:
    lines, order = lines_of(problem), problem.order
    if (
        lines is None
        or order > 2
        or any(c != 0 for line in lines for p in line.operators for c in p[1:order])
    ):
        return None
    leading, constant = (
        [[p[k] if k < len(p) else ZERO for p in line.operators] for line in lines] for k in (order, 0)
    )
    inverse = _inverse(leading)
    if inverse is None:
        return None
    columns = [applied(inverse, tuple(-row[j] for row in constant)) for j in range(len(lines))]
    sums = (sp.Add(*(a * line.forcing for a, line in zip(row, lines, strict=True))) for row in inverse)
    mixed = any(sum(a != 0 for a in row) > 1 for row in inverse)
    forcing = tuple(collected(f, problem.x) if mixed else f for f in sums)
    return NormalForm(problem, tuple(zip(*columns, strict=True)), forcing)


def _inverse(rows: list[list[sp.Expr]]) -> Matrix | None:
    columns = list(zip(*rows, strict=True))
    if all(sum(a != 0 for a in line) == 1 for line in (*rows, *columns)):
        return tuple(tuple(1 / a if a != 0 else a for a in line) for line in columns)
    whole = sp.Matrix(rows)
    return None if simple(whole.det()) == 0 else tuple(map(tuple, whole.inv().tolist()))


def entry_names(count: int, taken: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    """a, b, c, …: a letter for each entry of a vector, which may also take an index."""
    used = {symbol.name.rstrip("0123456789'") for symbol in taken}
    return [real(letter) for letter in "abcdghpqmnklrsuwzj" if letter not in used][:count]
