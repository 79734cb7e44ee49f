"""Green's functions and eigenvalue problems."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def _is_two_point(problem: Problem) -> bool:
    return problem.is_ode and len(problem.condition_points) == 2


def _has_parameter(problem: Problem) -> bool:
    return _is_two_point(problem) and bool(problem.parameters)


METHODS: tuple[Method, ...] = (
    Method("eigenvalues", f"{__name__}.eigenvalues", _has_parameter, Tier.FIRST, uses_conditions=True),
    Method("green-series", f"{__name__}.series_first", _is_two_point, Tier.FIRST, uses_conditions=True),
    Method("green", f"{__name__}.green", _is_two_point, uses_conditions=True),
    Method("green-series", f"{__name__}.green_series", _is_two_point, uses_conditions=True),
)
