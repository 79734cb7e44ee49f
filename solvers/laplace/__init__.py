"""The Laplace transform."""

import sympy as sp

from solvers.method import Method, Tier
from solvers.problem import Problem


def _is_ordinary(problem: Problem) -> bool:
    return problem.is_ode or problem.is_system


def _is_switched(problem: Problem) -> bool:
    switches = (sp.Heaviside, sp.DiracDelta, sp.Piecewise)
    return _is_ordinary(problem) and any(equation.has(*switches) for equation in problem.equations)


def _has_kinks(problem: Problem) -> bool:
    return _is_ordinary(problem) and any(equation.has(sp.Abs, sp.sign) for equation in problem.equations)


METHODS: tuple[Method, ...] = (
    Method("laplace", f"{__name__}.method", _is_switched, Tier.FIRST, uses_conditions=True),
    Method("laplace", f"{__name__}.method", _has_kinks, Tier.SEARCH, uses_conditions=True),
    Method("laplace", f"{__name__}.method", _is_ordinary, Tier.ON_REQUEST, uses_conditions=True),
    Method("laplace", f"{__name__}.convolution", _is_ordinary, Tier.ON_REQUEST, uses_conditions=True),
)
