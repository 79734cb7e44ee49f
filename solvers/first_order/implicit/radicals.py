"""The last resort for F(x, y, y') = 0: the quadratic formula for y'."""

from solvers.budget import within
from solvers.first_order.implicit import factoring
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome

SECONDS = 3.5


def match(problem: Problem) -> factoring.Roots | None:
    return factoring.roots_of(problem)


def solve(found: factoring.Roots, options: Options) -> Outcome:
    outcome = within(SECONDS, lambda: factoring.solve(found, options))
    if outcome is None:
        raise GiveUp
    return outcome
