"""The values that an initial value problem gives."""

from __future__ import annotations

import sympy as sp

from solvers.problem import Problem
from solvers.symbols import jet
from solvers.verify import stated_values

Start = dict[sp.Symbol, sp.Expr]


def initial_values(problem: Problem) -> Start | None:
    """x₀ and the value there of each unknown and its lower derivatives, if those are just the conditions."""
    points, stated = problem.condition_points, stated_values(problem)
    if len(points) != 1 or points[0].is_infinite or problem.bounded_at:
        return None
    wanted = [jet(y, k) for y in problem.unknowns for k in range(problem.order_in(y))]
    if set(stated) != {(symbol, points[0]) for symbol in wanted} or len(problem.conditions) != len(wanted):
        return None
    return {problem.x: points[0], **{symbol: stated[symbol, points[0]] for symbol in wanted}}
