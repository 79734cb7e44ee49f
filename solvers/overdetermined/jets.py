"""Derivatives as letters: their names, their ranking, and the total derivative of an equation."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import sympy as sp

from solvers.calculus.derivative import along, symbols_in
from solvers.problem import Problem
from solvers.symbols import base_of, jet, order_of, partial, variables_of

Index: TypeAlias = tuple[int, ...]


@dataclass(frozen=True)
class Jets:
    """`depends` gives the variables of each unknown; an unknown that has none is a constant."""

    variables: tuple[sp.Symbol, ...]
    depends: Mapping[sp.Symbol, tuple[sp.Symbol, ...]]

    @classmethod
    def of(cls, problem: Problem) -> Jets:
        return cls(problem.variables, dict.fromkeys(problem.unknowns, problem.variables))

    def index(self, symbol: sp.Symbol) -> Index:
        if len(self.variables) == 1:
            return (order_of(symbol),)
        return tuple(map(variables_of(symbol).count, self.variables))

    def spelled(self, index: Iterable[int]) -> tuple[sp.Symbol, ...]:
        """(x, x, y) for (2, 1)."""
        return tuple(x for x, times in zip(self.variables, index, strict=True) for _ in range(times))

    def raised(self, symbol: sp.Symbol, *variables: sp.Symbol) -> sp.Symbol:
        return jet(symbol, len(variables)) if len(self.variables) == 1 else partial(symbol, *variables)

    def ranked(self, *exprs: sp.Expr) -> list[sp.Symbol]:
        """The unknowns and derivatives in the expressions, highest order first."""
        unknowns = list(self.depends)
        found = {s for expr in exprs for s in symbols_in(expr) if base_of(s) in self.depends}
        return sorted(
            found, key=lambda s: (order_of(s), self.index(s), -unknowns.index(base_of(s))), reverse=True
        )

    def total(self, expr: sp.Expr, *variables: sp.Symbol) -> sp.Expr:
        for x in variables:
            rates = {s: self.raised(s, x) for s in self.ranked(expr) if x in self.depends[base_of(s)]}
            expr = along(expr, {x: sp.S.One, **rates})
        return expr

    def lifts(self, low: sp.Symbol, high: sp.Symbol) -> tuple[sp.Symbol, ...] | None:
        """The variables by which `low` is differentiated to give `high`, if it does."""
        gaps = [b - a for a, b in zip(self.index(low), self.index(high), strict=True)]
        return self.spelled(gaps) if base_of(low) == base_of(high) and min(gaps) >= 0 else None

    def substituted(self, expr: sp.Expr, values: Mapping[sp.Symbol, sp.Expr]) -> sp.Expr:
        """With formulas in place of some unknowns, and their derivatives in place of the derivatives."""
        used = (s for s in symbols_in(expr) if base_of(s) in values)
        return expr.xreplace({s: self.total(values[base_of(s)], *self.spelled(self.index(s))) for s in used})
