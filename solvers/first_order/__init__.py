"""First-order equations, in the order in which a teacher would try the methods."""

from solvers.method import Method, Tier
from solvers.problem import Problem


def is_first_order(problem: Problem) -> bool:
    return problem.is_ode and problem.order == 1


def _in_differentials(problem: Problem) -> bool:
    return is_first_order(problem) and problem.differential


def _with_derivative(problem: Problem) -> bool:
    return is_first_order(problem) and not problem.differential


def _line(name: str, module: str, tier: Tier = Tier.USUAL, variants: tuple[str, ...] = ()) -> Method:
    return Method(name, f"{__name__}.{module}", is_first_order, tier, variants)


METHODS: tuple[Method, ...] = (
    _line("separable", "separable"),
    Method("exact", f"{__name__}.exact", _in_differentials),
    _line("linear", "linear", variants=("factor", "uv", "variation")),
    Method("exact", f"{__name__}.exact", _with_derivative),
    _line("homogeneous", "homogeneous"),
    _line("bernoulli", "bernoulli", variants=("power", "uv")),
    _line("affine-substitution", "affine"),
    _line("reducible-homogeneous", "reducible"),
    Method("integrating-factor", f"{__name__}.integrating_factor", _in_differentials),
    _line("riccati", "riccati"),
    _line("generalised-homogeneous", "generalised"),
    _line("clairaut", "implicit.clairaut"),
    _line("factoring", "implicit.factoring"),
    _line("lagrange", "implicit.lagrange"),
    _line("clairaut", "implicit.straightening"),
    _line("parameter", "implicit.parameter"),
    _line("parameter", "implicit.ratio"),
    _line("substitution", "substitution", Tier.SEARCH),
    Method("integrating-factor", f"{__name__}.integrating_factor", _with_derivative, Tier.SEARCH),
    _line("chini", "chini", Tier.SEARCH),
    _line("polar", "polar", Tier.SEARCH),
    _line("factoring", "implicit.radicals", Tier.SEARCH),
    _line("symmetry", "symmetry", Tier.SEARCH),
)
