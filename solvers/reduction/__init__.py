"""Lowering the order of an equation."""

import sympy as sp

from solvers.method import Method, Tier
from solvers.problem import Problem
from solvers.symbols import jet


def _is_higher(problem: Problem) -> bool:
    return problem.is_ode and problem.order > 1


def _is_past_second(problem: Problem) -> bool:
    return problem.is_ode and problem.order > 2


def _is_second(problem: Problem) -> bool:
    return problem.is_ode and problem.order == 2


def _is_first_order_in_a_derivative(problem: Problem) -> bool:
    """xy″ + y′ = 0 is Euler's equation too, but every book lowers its order."""
    if not _is_higher(problem) or problem.jets != tuple(jet(problem.y, problem.order - k) for k in (1, 0)):
        return False
    terms = sp.Add.make_args(problem.equation.residual)
    return any(term.has(problem.x) and term.has(*problem.jets) for term in terms)


METHODS: tuple[Method, ...] = tuple(
    Method(name, f"{__name__}.{module}", shape, tier, uses_conditions=True)
    for name, module, shape, tier in (
        ("missing-y", "missing_y", _is_first_order_in_a_derivative, Tier.FIRST),
        ("missing-y", "missing_y", _is_higher, Tier.USUAL),
        ("total-derivative", "total_derivative", _is_past_second, Tier.USUAL),
        ("missing-x", "missing_x", _is_higher, Tier.USUAL),
        ("total-derivative", "total_derivative", _is_second, Tier.USUAL),
        ("homogeneous-in-y", "homogeneous", _is_higher, Tier.USUAL),
        ("total-derivative", "multiplier", _is_higher, Tier.SEARCH),
        ("scaling", "scaling", _is_higher, Tier.SEARCH),
    )
)
