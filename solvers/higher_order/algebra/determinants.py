"""Determinants of functions, and Cramer's rule for the variation of parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import sympy as sp

from solvers.calculus.tidy import tidy
from solvers.higher_order.algebra.quasi import quasi

Rows = Sequence[Sequence[Any]]


def expansion(rows: Rows) -> Any:
    """The determinant by minors, each found once. The entries need only add, subtract and multiply."""
    minors: dict[tuple[int, ...], Any] = {(k,): entry for k, entry in enumerate(rows[0])}
    for row in rows[1:]:
        larger = {tuple(sorted((*used, k))) for used in minors for k in range(len(row)) if k not in used}
        minors = {used: _along(row, used, minors) for used in larger}
    return minors.popitem()[1]


def _along(row: Sequence[Any], used: tuple[int, ...], minors: dict[tuple[int, ...], Any]) -> Any:
    total = row[used[0]] * minors[used[1:]]
    for place, column in enumerate(used[1:], 1):
        total = row[column] * minors[used[:place] + used[place + 1 :]] - total
    return total


def determinant(rows: Rows, x: sp.Symbol) -> sp.Expr:
    if not rows:
        return sp.S.One
    waves = [[quasi(entry, x) for entry in row] for row in rows]
    if all(entry is not None for row in waves for entry in row):
        return expansion(waves).expression(x)
    return tidy(expansion(rows))


def replaced_column(rows: Rows, column: int, right: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr:
    """The determinant with the right sides in place of one column."""
    total = sp.S.Zero
    for k, value in enumerate(right):
        if value != 0:
            minor = [[*row[:column], *row[column + 1 :]] for i, row in enumerate(rows) if i != k]
            total += (-1) ** (k + column) * value * determinant(minor, x)
    return tidy(total)
