"""An equation that becomes a total derivative when it is multiplied by a simple factor."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations_with_replacement

import sympy as sp

from solvers.calculus.algebra.factoring import compact
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import factors, size
from solvers.linear_form import linear_form
from solvers.problem import Problem
from solvers.reduction.total_derivative import Exact, is_exact, mismatch, primitive_of, solve
from solvers.symbols import jet

__all__ = ["match", "mismatch", "solve"]

LONGEST = 60
HIGHEST_ORDER = 4


def _multipliers(problem: Problem, leading: sp.Expr, rest: sp.Expr) -> Iterator[sp.Expr]:
    """Over the leading coefficient, one or two factors out of x, y, the derivatives and what the rest has."""
    parts = [problem.x, *(jet(problem.y, k) for k in range(problem.order))]
    parts += [factor for factor, _ in factors(rest)[1] if factor.is_Add and len(factor.args) == 2]
    present = [
        part
        for part in dict.fromkeys(parts)
        if part == jet(problem.y) or problem.equation.has(*symbols_in(part))
    ]
    choices = [sp.S.One, *(1 / part for part in present), *(part for part in present if part.is_Symbol)]
    products = dict.fromkeys(a * b / leading for a, b in combinations_with_replacement(choices, 2))
    yield from sorted(products, key=size)


def match(problem: Problem) -> Exact | None:
    residual, top = problem.equation.residual, jet(problem.y, problem.order)
    if linear_form(problem) is not None or size(residual) > LONGEST or problem.order > HIGHEST_ORDER:
        return None
    leading = compact(derivative(residual, top))
    if top in symbols_in(leading):
        return None
    for multiplier in _multipliers(problem, leading.as_coeff_Mul()[1], residual.xreplace({top: sp.S.Zero})):
        if not multiplier.is_number and is_exact(multiplier * residual, problem):
            primitive = primitive_of(multiplier * residual, problem)
            if primitive is not None:
                return Exact(problem, primitive, multiplier)
    return None
