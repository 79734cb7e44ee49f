"""Where a particular solution holds. The equations on the way may be singular where the problem is not."""

from __future__ import annotations

from dataclasses import replace

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import size, tidy
from solvers.claims import Equal
from solvers.conditions.interval import critical_parts, validity
from solvers.formulas import Between, Equation
from solvers.problem import Solution
from solvers.reduction.work import Work
from solvers.symbols import jet
from solvers.verify import Candidate


def with_interval(work: Work, solution: Solution) -> Solution:
    formulas = solution.explicit((work.y,))
    if formulas is None or not work.start:
        return solution
    interval = _interval(work, solution)
    others = tuple(a for a in solution.assuming if work.x not in a.free_symbols)
    wider = replace(solution, assuming=(*others, *([interval] if interval and interval.relations else [])))
    if interval is not None and Candidate(wider, work.general).survey(samples=30).verdict:
        solution = wider
    shorter = tidy(formulas[work.y], solution.assuming)
    if size(shorter) < size(formulas[work.y]):
        solution = replace(solution, equations=(Equation(work.y, shorter),))
        work.write(
            "reduction.simplify",
            solution.equation,
            claims=[Equal(shorter, formulas[work.y], solution.assuming)],
        )
    for each in solution.assuming:
        if isinstance(each, Between) and each.middle == work.x:
            work.write("reduction.interval", each, point=Equation(work.x, work.start[work.x]))
    return solution


def _interval(work: Work, solution: Solution) -> Between | None:
    problem, candidate = work.general, Candidate(solution, work.general)
    values = {symbol: candidate.value_of(symbol) for symbol in problem.jets}
    leading = derivative(problem.equation.residual, jet(work.y, problem.order))
    of_equation = (*critical_parts(problem.equation.residual), leading)
    parts = [*critical_parts(solution.equation.right), *(tidy(part.xreplace(values)) for part in of_equation)]
    return validity(parts, problem.assuming, work.x, (work.start or {})[work.x])
