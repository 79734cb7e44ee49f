"""Where a series solution converges: at least up to the nearest singular point of the equation."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in
from solvers.calculus.integration.fractions import real_factors
from solvers.calculus.numeric import number
from solvers.calculus.tidy import tidy
from solvers.formulas import Relation
from solvers.higher_order.algebra.quasi import quasi
from solvers.series.local import Local
from solvers.trace import Step, step


def _distances(factor: sp.Expr, near: Local) -> list[sp.Expr]:
    """From the centre to the complex zeros of a linear or quadratic factor."""
    x = near.problem.x
    c, b, *square = coefficients(factor.xreplace({x: x + near.point}), x) or ()
    if not square:
        return [abs(c / b)]
    gap = b**2 - 4 * square[0] * c
    if gap.is_negative:
        return [sp.sqrt(c / square[0])]
    return [abs((-b + sign * sp.sqrt(gap)) / (2 * square[0])) for sign in (1, -1)]


def convergence(near: Local) -> list[Step]:
    """Nothing, unless the leading coefficient is a polynomial and the others have no singularities."""
    x, leading = near.problem.x, near.parts[-1]
    is_entire = all(quasi(part, x) is not None for part in (*near.parts, near.forcing))
    if not is_entire or not coefficients(leading, x) or not symbols_in(leading * near.base) <= {x}:
        return []
    found = real_factors(leading, x)
    if found is None:
        return []
    distances = [distance for factor, _ in found for distance in _distances(factor, near) if distance != 0]
    if not distances:
        return [step("series.everywhere", x=x)]
    radius = tidy(min(distances, key=lambda distance: number(distance) or 0.0))
    return [step("series.radius", Relation(sp.Abs(near.base), "<", radius), radius=radius)]
