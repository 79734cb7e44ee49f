"""What a reduction gives back, and how its equations are written."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.formulas import Equation, Formula
from solvers.held import Product, terms
from solvers.higher_order.algebra.equations import braced
from solvers.trace import Step


@dataclass(frozen=True)
class Branch:
    """A triangular system: a row (letter, expression) has only letters of later rows, and free ones."""

    rows: tuple[tuple[sp.Expr, sp.Expr], ...]
    conditions: tuple[sp.Expr, ...] = ()  # equations in the parameters alone
    nonzero: tuple[sp.Expr, ...] = ()

    @property
    def equations(self) -> tuple[sp.Expr, ...]:
        return (*(expr for _, expr in self.rows), *self.conditions)

    @property
    def shown(self) -> Formula:
        rows = [solved_for(expr, letter) for letter, expr in self.rows]
        return braced([*rows, *map(Equation, self.conditions)])


@dataclass(frozen=True)
class Work:
    steps: tuple[Step, ...] = ()
    branches: tuple[Branch, ...] = ()

    def after(self, *earlier: Step) -> Work:
        return Work((*earlier, *self.steps), self.branches)


def by_powers(expr: sp.Expr, letter: sp.Expr) -> Equation:
    """expr = 0, in falling powers of the letter."""
    if not letter.is_Symbol or not expr.is_polynomial(letter):
        return Equation(expr)
    groups = sp.collect(expr, letter, evaluate=False)
    parts: list[sp.Expr] = []
    for power in sorted(groups, key=lambda power: -sp.degree(power, letter)):
        factor = groups[power]
        if factor.is_Add:
            parts += factor.as_ordered_terms() if power == 1 else [Product(factor, power)]
        else:
            parts.append(factor * power)
    return Equation(terms(*parts))


def solved_for(expr: sp.Expr, letter: sp.Expr) -> Equation:
    """letter = … where the equation is linear in it."""
    rest, varying = expr.as_independent(letter, as_Add=True)
    pivot = sp.Add(*(term / letter for term in sp.Add.make_args(varying)))
    if pivot.has(letter) or pivot == 0:
        return by_powers(expr, letter)
    return Equation(letter, rest / -pivot if pivot.could_extract_minus_sign() else -rest / pivot)
