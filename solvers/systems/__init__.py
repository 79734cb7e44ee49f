"""Systems of ordinary differential equations."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def _is_system(problem: Problem) -> bool:
    return problem.is_system


METHODS: tuple[Method, ...] = (
    Method("eigenvectors", f"{__name__}.eigenvectors", _is_system),
    Method("triangular", f"{__name__}.triangular", _is_system),
    Method("elimination", f"{__name__}.elimination", _is_system),
    Method("new-variable", f"{__name__}.new_time", _is_system),
    Method("elimination", f"{__name__}.substitution", _is_system, Tier.SEARCH),
)
