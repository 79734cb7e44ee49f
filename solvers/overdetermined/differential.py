"""Systems of ordinary or partial differential equations, by prolongation and elimination."""

from __future__ import annotations

from collections.abc import Sequence

from solvers.overdetermined.algebraic import divisors
from solvers.overdetermined.ansatz import ansatz_of
from solvers.overdetermined.answers import conclude, distinct, listed
from solvers.overdetermined.branches import Work
from solvers.overdetermined.completion import complete
from solvers.overdetermined.integration import Integrator
from solvers.overdetermined.jets import Jets
from solvers.overdetermined.prolongation import first_order, prolong, rank_test
from solvers.problem import Options, Problem, Solution
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import substitute

MAX_RANK_TESTS = 2


def match(problem: Problem) -> Problem | None:
    return None if ansatz_of(problem) else problem


def solve(problem: Problem, options: Options) -> Outcome:
    equations = [equation.residual for equation in problem.equations]
    system = first_order(equations, problem)
    is_overdetermined = len(equations) > len(problem.unknowns) and system.excess > 0
    steps = prolong(system) if is_overdetermined else []
    integrator = Integrator(problem, options)
    try:
        work = complete(equations, Jets.of(problem), divisors(problem))
        steps += _elimination(work)
        found = [solution for branch in work.branches for solution in integrator.solutions(branch, equations)]
    except GiveUp as failure:
        raise GiveUp(failure.reason, [*steps, *failure.evidence]) from failure
    candidates = distinct(found, problem)
    solutions = [candidate for candidate in candidates if substitute(candidate, problem).zeros]
    tests = [rank_test(system, s, problem) for s in solutions[:MAX_RANK_TESTS] if is_overdetermined]
    steps += [*integrator.steps, *filter(None, tests), *_substitution(solutions, problem)]
    return conclude(problem, steps, candidates)


def _elimination(work: Work) -> list[Step]:
    if not work.branches:
        *earlier, last = work.steps
        return [*([step("overdetermined.eliminate-all", steps=earlier)] if earlier else []), last]
    shown = [branch.shown for branch in work.branches if branch.equations]
    return (
        [step("overdetermined.eliminate", *shown, steps=work.steps, count=len(shown))] if work.steps else []
    )


def _substitution(solutions: Sequence[Solution], problem: Problem) -> list[Step]:
    return [listed("overdetermined.check", solutions, problem)] if solutions else []
