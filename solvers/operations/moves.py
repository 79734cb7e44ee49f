"""A rewriting of a general integral, which may rename its constant."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import sympy as sp

from solvers.formulas import Assumption, Equation
from solvers.operations.powers import power_terms


@dataclass(frozen=True)
class Move:
    """One rewriting. `old` is the earlier constant in terms of the one in `lines`."""

    rule: str
    lines: tuple[Equation, ...]
    old: sp.Expr
    new: sp.Expr  # the new constant in terms of the earlier one, for the reader
    factor: sp.Expr = sp.S.One
    needs: tuple[Assumption, ...] = ()


def as_additive(equation: Equation, c: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """(F, k) where the equation is F = k·C with a number k."""
    terms = power_terms(equation.residual, c)
    if terms is None or set(terms) != {0, 1} or not terms[sp.S.One].is_number:
        return None
    return terms[sp.S.Zero], -terms[sp.S.One]


def renaming(rule: str, lines: list[Equation], c: sp.Symbol, old: sp.Expr, **rest: Any) -> Move:
    shift = old.xreplace({c: sp.S.Zero})
    return Move(rule, tuple(lines), old, sp.expand((c - shift) * c / (old - shift)), **rest)
