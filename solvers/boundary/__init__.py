"""Green's functions and eigenvalue problems."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def _is_two_point(problem: Problem) -> bool:
    return problem.is_ode and len(problem.condition_points) == 2


def _has_parameter(problem: Problem) -> bool:
    return _is_two_point(problem) and bool(problem.parameters)


def _asks_for_eigenvalues(problem: Problem) -> bool:
    """λ in a homogeneous equation says so. There `green` works when it is named, but is not offered."""
    if not _is_two_point(problem) or not any(p.name == "lam" for p in problem.parameters):
        return False
    return bool(problem.equation.residual.xreplace(dict.fromkeys((problem.y, *problem.jets), 0)) == 0)


def _asks_for_solution(problem: Problem) -> bool:
    return _is_two_point(problem) and not _asks_for_eigenvalues(problem)


METHODS: tuple[Method, ...] = (
    Method("eigenvalues", f"{__name__}.eigenvalues", _has_parameter, Tier.FIRST, uses_conditions=True),
    Method("green-series", f"{__name__}.series_first", _is_two_point, Tier.FIRST, uses_conditions=True),
    Method("green", f"{__name__}.green", _asks_for_solution, uses_conditions=True),
    Method("green", f"{__name__}.green", _asks_for_eigenvalues, Tier.SEARCH, uses_conditions=True),
    Method("green-series", f"{__name__}.green_series", _is_two_point, uses_conditions=True),
)
