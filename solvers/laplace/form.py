"""A linear problem with constant coefficients, as the transform needs it."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.linear_form import linear_parts
from solvers.problem import Problem


@dataclass(frozen=True)
class Row:
    """Σ coefficient · derivative = forcing."""

    coefficients: dict[sp.Symbol, sp.Expr]
    forcing: sp.Expr


def rows_of(problem: Problem) -> tuple[Row, ...] | None:
    rows = []
    for equation in problem.equations:
        parts = linear_parts(equation.residual, problem.jets)
        if parts is None or any(problem.x in symbols_in(c) for c in parts[0]):
            return None
        used = {symbol: c for symbol, c in zip(problem.jets, parts[0], strict=True) if c != 0}
        sign = -1 if used and list(used.values())[-1].could_extract_minus_sign() else 1
        rows.append(Row({symbol: sign * c for symbol, c in reversed(used.items())}, -sign * parts[1]))
    return tuple(rows)
