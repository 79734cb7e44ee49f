"""The normal form of a linear equation, found once for all the methods that need it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.problem import Problem
from solvers.symbols import jet


@dataclass(frozen=True)
class LinearForm:
    """Σ coefficients[k] · y⁽ᵏ⁾ = forcing."""

    problem: Problem
    coefficients: tuple[sp.Expr, ...]
    forcing: sp.Expr

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1

    @property
    def has_constant_coefficients(self) -> bool:
        return not any(self.problem.x in symbols_in(c) for c in self.coefficients)

    def apply(self, function: sp.Expr) -> sp.Expr:
        """The left side, with the function in place of the unknown."""
        x = self.problem.x
        return sp.Add(*(c * derivative(function, x, k) for k, c in enumerate(self.coefficients)))


def linear_parts(expr: sp.Expr, symbols: tuple[sp.Symbol, ...]) -> tuple[tuple[sp.Expr, ...], sp.Expr] | None:
    """The coefficient of each symbol and the free term, where expr is linear in the symbols."""
    coefficients = tuple(derivative(expr, symbol) for symbol in symbols)
    if any(not symbols_in(c).isdisjoint(symbols) for c in coefficients):
        return None
    if any(not symbols_in(f).isdisjoint(symbols) for f in expr.atoms(sp.Function)):
        return None
    rest = expr.xreplace(dict.fromkeys(symbols, sp.S.Zero))
    return None if rest.has(sp.nan, sp.zoo) else (coefficients, rest)


@lru_cache(maxsize=64)
def _parts(residual: sp.Expr, y: sp.Symbol, order: int) -> tuple[tuple[sp.Expr, ...], sp.Expr] | None:
    return linear_parts(residual, tuple(jet(y, k) for k in range(order + 1)))


def linear_form(problem: Problem) -> LinearForm | None:
    parts = _parts(problem.equation.residual, problem.y, problem.order) if problem.is_ode else None
    if parts is None:
        return None
    coefficients, rest = parts
    if coefficients[-1].could_extract_minus_sign() and not coefficients[-1].is_Add:
        return LinearForm(problem, tuple(-c for c in coefficients), rest)
    return LinearForm(problem, coefficients, -rest)
