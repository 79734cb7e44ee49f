"""Overdetermined systems: polynomial, implicit and differential."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def _is_algebraic(problem: Problem) -> bool:
    return problem.order == 0 and not problem.conditions


def _is_algebraic_system(problem: Problem) -> bool:
    return _is_algebraic(problem) and not problem.variables and len(problem.equations) > 1


def _is_implicit(problem: Problem) -> bool:
    return (
        _is_algebraic(problem)
        and len(problem.variables) == 1
        and len(problem.equations) > len(problem.unknowns)
    )


def _is_partial(problem: Problem) -> bool:
    return problem.order > 0 and len(problem.variables) > 1


def _is_differential(problem: Problem) -> bool:
    return _is_partial(problem) or (problem.order > 0 and len(problem.equations) > len(problem.unknowns))


METHODS: tuple[Method, ...] = (
    Method("overdetermined", f"{__name__}.algebraic", _is_algebraic),
    Method("overdetermined", f"{__name__}.implicit", _is_implicit),
    Method("overdetermined", f"{__name__}.ansatz", _is_partial),
    Method("overdetermined", f"{__name__}.differential", _is_differential),
    Method(
        "overdetermined-linearisation", f"{__name__}.linearisation", _is_algebraic_system, Tier.ON_REQUEST
    ),
    Method("overdetermined-multipliers", f"{__name__}.multipliers", _is_partial, Tier.ON_REQUEST),
)
