"""Polynomial fields: Lagutinsky determinants and Darboux curves."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def is_planar(problem: Problem) -> bool:
    return problem.order == 1 and (problem.is_ode or (problem.is_system and len(problem.unknowns) == 2))


def _lines(name: str) -> tuple[Method, Method]:
    """Orbits are no solution in time, so a system is never solved this way on behalf of another problem."""
    module = f"{__name__}.{name}"
    return (
        Method(name, module, lambda problem: is_planar(problem) and problem.is_ode, Tier.SEARCH),
        Method(name, module, lambda problem: is_planar(problem) and problem.is_system, Tier.LAST, (), True),
    )


METHODS: tuple[Method, ...] = (*_lines("darboux"), *_lines("lagutinsky"))
