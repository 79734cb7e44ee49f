"""Tidying: the short form that a book prints, without SymPy's general `simplify`."""

from __future__ import annotations

import sympy as sp

from solvers.formulas import Assumption


def size(expr: sp.Expr) -> int:
    """Roughly how long the expression is on paper."""
    return 1 + sum(map(size, expr.args))


def tidy(expr: sp.Expr, given: tuple[Assumption, ...] = ()) -> sp.Expr:
    """The shortest form found that has the same value wherever expr is real and the assumptions hold."""
    return min((expr, sp.expand(expr), sp.factor(expr)), key=size)


def tidy_sum(expr: sp.Expr, constants: tuple[sp.Symbol, ...] = ()) -> sp.Expr:
    """A sum of tidy terms, one for each constant and then the rest: C₁eˣ + C₂xeˣ + x − 1."""
    return sp.collect(sp.expand(expr), constants, tidy)


def exponential(exponent: sp.Expr) -> sp.Expr:
    """e to that power, with logarithms taken out: 2 ln|x| + x gives x²eˣ. Absolute values stay."""
    return sp.Mul(*(sp.exp(term) for term in sp.Add.make_args(sp.expand(exponent))))
