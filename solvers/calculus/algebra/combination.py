"""Undetermined coefficients: one expression as a linear combination of others."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import reduce

import sympy as sp

from solvers.calculus.algebra.factoring import shortest_product
from solvers.calculus.algebra.field import Field, Polynomial
from solvers.calculus.derivative import symbols_in

Row = list[Polynomial]


def combination(
    target: sp.Expr, basis: Sequence[sp.Expr], variables: Collection[sp.Symbol]
) -> list[sp.Expr] | None:
    """Coefficients free of the variables with Σ cₖ·basis[k] = target. One that is not determined is 0."""
    field = Field([*basis, target])
    rows = _equations(field, [*basis, target], variables)
    pivots: dict[int, Row] = {}
    for column in range(len(basis)):
        usable = [row for row in rows if not row[column].is_zero()]
        if usable:
            pivot = min(usable, key=lambda row: len(row[column]))
            rows = [_eliminated(field, row, pivot, column) for row in rows if row is not pivot]
            pivots = {k: _eliminated(field, row, pivot, column) for k, row in pivots.items()} | {
                column: pivot
            }
    if any(not row[-1].is_zero() for row in rows):
        return None
    values = {k: shortest_product(field, field.rationalised(row[-1], row[k])) for k, row in pivots.items()}
    return [values.get(k, sp.S.Zero) for k in range(len(basis))]


def _equations(field: Field, exprs: list[sp.Expr], variables: Collection[sp.Symbol]) -> list[Row]:
    """A row for each monomial in the variables, once the expressions have a common denominator."""
    ratios = [field.ratio(expr) for expr in exprs]
    for _ in range(2):  # the relations of the kernels may bring new denominators
        common = reduce(lambda a, b: a * (b / a.gcd(b)), (ratio.bottom for ratio in ratios))
        tops = [top * (common / bottom) for top, bottom in ratios]
        ratios = [field.reduced(top) for top in tops]
    varies = [not (symbols_in(base) | symbols_in(unit)).isdisjoint(variables) for base, unit in field.kernels]
    tables: dict[tuple[int, ...], list[dict[tuple[int, ...], Polynomial]]] = {}
    for column, top in enumerate(tops):
        for exponents, number in top.terms():
            marked = list(zip(exponents, varies or [False], strict=True))
            row = tables.setdefault(tuple(n for n, moves in marked if moves), [{} for _ in exprs])
            row[column][tuple(0 if moves else n for n, moves in marked)] = number
    return [[field.ring.from_dict(table) for table in row] for row in tables.values()]


def _eliminated(field: Field, row: Row, pivot: Row, column: int) -> Row:
    if row[column].is_zero():
        return row
    ratios = [field.reduced(a * pivot[column] - b * row[column]) for a, b in zip(row, pivot, strict=True)]
    common = reduce(lambda a, b: a * (b / a.gcd(b)), (ratio.bottom for ratio in ratios))
    entries = [top * (common / bottom) for top, bottom in ratios]
    content = reduce(lambda a, b: a.gcd(b), entries)
    if content.is_zero():
        return entries
    content *= next(entry for entry in entries if not entry.is_zero()).leading_coefficient()
    return [entry / content for entry in entries]
