"""What a method asks to have drawn. A first-order equation gets its slope field without asking."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from solvers.formulas import Formula


@dataclass(frozen=True)
class PhasePortrait:
    """The field x' = p, y' = q, with the curves f = 0 and the equilibria marked."""

    x: sp.Symbol
    y: sp.Symbol
    p: sp.Expr
    q: sp.Expr
    curves: tuple[sp.Expr, ...] = ()
    equilibria: tuple[tuple[sp.Expr, sp.Expr], ...] = ()
    start: tuple[sp.Expr, sp.Expr] | None = None


@dataclass(frozen=True)
class Graphs:
    """Functions of x on an interval, each with its label; `caption` is a message key."""

    caption: str
    x: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    curves: tuple[tuple[Formula, sp.Expr], ...]


@dataclass(frozen=True)
class HeatMap:
    """A Green's function on its square, with sections: `left` for x ≤ xi and `right` for the rest."""

    x: sp.Symbol
    xi: sp.Symbol
    low: sp.Expr
    high: sp.Expr
    left: sp.Expr
    right: sp.Expr


Figure: TypeAlias = PhasePortrait | Graphs | HeatMap
