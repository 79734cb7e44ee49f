"""Linear equations of the second and higher orders."""

from solvers.method import Method
from solvers.problem import Problem


def _is_higher(problem: Problem) -> bool:
    return problem.is_ode and problem.order > 1


def _has_conditions(problem: Problem) -> bool:
    return _is_higher(problem) and bool(problem.conditions)


METHODS: tuple[Method, ...] = (
    Method("repeated-integration", f"{__name__}.repeated_integration", _is_higher),
    Method("constant-coefficients", f"{__name__}.constant_coefficients", _is_higher),
    Method("undetermined-coefficients", f"{__name__}.undetermined", _is_higher),
    Method("euler", f"{__name__}.euler", _is_higher),
    Method("variation-of-parameters", f"{__name__}.variation_of_parameters", _is_higher),
    Method("uniqueness", f"{__name__}.uniqueness", _has_conditions, uses_conditions=True),
)
