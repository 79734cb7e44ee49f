"""F(x, y⁽ᵏ⁾, …, y⁽ⁿ⁾) = 0: the lowest derivative becomes the unknown."""

from __future__ import annotations

from solvers.claims import Follows
from solvers.linear_form import linear_form
from solvers.problem import Options, Problem, Solution
from solvers.reduction.answer import conclude
from solvers.reduction.lowering import Lowering, lower
from solvers.reduction.work import Work, with_conditions
from solvers.symbols import jet, order_of
from solvers.trace import Outcome, Step, step


def match(problem: Problem) -> Problem | None:
    is_direct = len(problem.jets) == 1 and linear_form(problem) is not None
    return None if problem.y in problem.jets or is_direct else problem


def mismatch(problem: Problem) -> Step | None:
    return step("missing-y.mismatch", problem.equation, y=problem.y) if problem.y in problem.jets else None


def solve(problem: Problem, options: Options) -> Outcome:
    return with_conditions(problem, options, _solutions)


def _solutions(work: Work) -> list[Solution]:
    problem, k = work.problem, order_of(work.problem.jets[0])
    p = work.name("p z w q")
    lowering = Lowering(work.x, p, {jet(work.y, j): jet(p, j - k) for j in range(k, problem.order + 1)})
    lowered = problem.equation.xreplace(lowering.table)
    work.write(
        "missing-y.substitute" if k == 1 else "missing-y.substitute-higher",
        lowering.shown,
        lowered,
        claims=[Follows(lowered, problem.equation, lowering.table)],
        lowest=lowering.lowest,
        unknown=p,
    )
    return conclude(work, lower(work, lowering, lowered))
