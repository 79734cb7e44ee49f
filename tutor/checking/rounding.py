"""Decimals are exact, except for numbers that we ourselves can only print rounded."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.numeric import number
from solvers.formulas import Equation
from solvers.held import Decimal, released
from tutor.checking.question import Question
from tutor.reading import Answer


def unrounded(answer: Answer, question: Question) -> dict[sp.Expr, sp.Expr]:
    """The exact value of each typed decimal that is a rounding of one of those numbers."""
    sides = (formula.right if isinstance(formula, Equation) else formula for formula in answer.written)
    typed = {decimal for side in sides if isinstance(side, sp.Expr) for decimal in side.atoms(Decimal)}
    if not typed:
        return {}
    shown = (d for solution in question.solutions for e in solution.equations for d in e.right.atoms(Decimal))
    ours = [value for value in map(released, shown) if not value.is_Rational]
    table: dict[sp.Expr, sp.Expr] = {}
    for value, places in (decimal.args for decimal in typed):
        for exact in (*ours, *(-value for value in ours)):
            if abs((number(exact) or 0.0) - value) < 10.0**-places:
                table |= {value: exact, -value: -exact}
    return table
