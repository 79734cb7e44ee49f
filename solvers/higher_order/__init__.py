"""Linear equations of the second and higher orders."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def _is_higher(problem: Problem) -> bool:
    return problem.is_ode and problem.order > 1


def _has_conditions(problem: Problem) -> bool:
    return _is_higher(problem) and bool(problem.conditions)


def _has_known_solution(problem: Problem) -> bool:
    return _is_higher(problem) and bool(problem.known)


METHODS: tuple[Method, ...] = (
    Method("liouville", f"{__name__}.liouville", _has_known_solution, Tier.FIRST),
    Method("repeated-integration", f"{__name__}.repeated_integration", _is_higher),
    Method("constant-coefficients", f"{__name__}.constant_coefficients", _is_higher),
    Method("undetermined-coefficients", f"{__name__}.undetermined", _is_higher),
    Method("euler", f"{__name__}.euler", _is_higher),
    Method("airy", f"{__name__}.airy", _is_higher),
    Method("bessel", f"{__name__}.bessel", _is_higher),
    Method("liouville", f"{__name__}.liouville", _is_higher),
    Method("new-variable", f"{__name__}.new_variable", _is_higher),
    Method("normal-form", f"{__name__}.normal_form", _is_higher),
    Method("new-variable", f"{__name__}.stokes", _is_higher),
    Method("variation-of-parameters", f"{__name__}.variation_of_parameters", _is_higher),
    Method("uniqueness", f"{__name__}.uniqueness", _has_conditions, uses_conditions=True),
    Method("liouville", f"{__name__}.liouville_search", _is_higher, Tier.SEARCH),
)
