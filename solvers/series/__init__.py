"""Power and Frobenius series."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def _at_one_point(problem: Problem) -> bool:
    return problem.is_ode and len(problem.condition_points) <= 1


def _is_higher(problem: Problem) -> bool:
    return _at_one_point(problem) and problem.order > 1


def _is_posed(problem: Problem) -> bool:
    return _at_one_point(problem) and bool(problem.conditions)


# A linear equation of a higher order gets a series unasked, but only once every closed form has failed.
METHODS: tuple[Method, ...] = tuple(
    Method(name, f"{__name__}.{module}", shape, tier, uses_conditions=True)
    for name, module, shape, tier in (
        ("frobenius", "frobenius", _is_higher, Tier.LAST),
        ("series", "power", _is_higher, Tier.LAST),
        ("series", "power", _at_one_point, Tier.ON_REQUEST),
        ("series", "taylor", _is_posed, Tier.ON_REQUEST),
        ("frobenius", "frobenius", _at_one_point, Tier.ON_REQUEST),
    )
)
