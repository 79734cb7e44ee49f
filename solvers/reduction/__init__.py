"""Lowering the order of an equation."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def _is_higher(problem: Problem) -> bool:
    return problem.is_ode and problem.order > 1


def _is_past_second(problem: Problem) -> bool:
    return problem.is_ode and problem.order > 2


def _is_second(problem: Problem) -> bool:
    return problem.is_ode and problem.order == 2


METHODS: tuple[Method, ...] = tuple(
    Method(name, f"{__name__}.{module}", shape, tier, uses_conditions=True)
    for name, module, shape, tier in (
        ("missing-y", "missing_y", _is_higher, Tier.USUAL),
        ("total-derivative", "total_derivative", _is_past_second, Tier.USUAL),
        ("missing-x", "missing_x", _is_higher, Tier.USUAL),
        ("total-derivative", "total_derivative", _is_second, Tier.USUAL),
        ("homogeneous-in-y", "homogeneous", _is_higher, Tier.USUAL),
        ("total-derivative", "multiplier", _is_higher, Tier.SEARCH),
        ("scaling", "scaling", _is_higher, Tier.SEARCH),
    )
)
