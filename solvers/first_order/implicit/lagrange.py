"""Lagrange's equation y = x·φ(y') + ψ(y'): with the parameter p = y' it is linear in x(p)."""

from __future__ import annotations

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero
from solvers.first_order.implicit.parameter import Explicit, solve_explicit, solved_for
from solvers.first_order.implicit.singular import relation
from solvers.problem import Options, Problem
from solvers.symbols import jet
from solvers.trace import Outcome


def match(problem: Problem) -> Explicit | None:
    function, x, y = relation(problem), problem.x, problem.y
    right = None if function is None else solved_for(function, y)
    if right is None:
        return None
    phi = derivative(right, x)
    is_lagrange = not phi.has(x) and phi.has(jet(y)) and not is_zero(phi - jet(y))
    return Explicit(problem, y, right) if is_lagrange else None


def solve(found: Explicit, options: Options) -> Outcome:
    return solve_explicit(found, options, "lagrange.recognise")
