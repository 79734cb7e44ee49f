"""F(y, y′, …, y⁽ⁿ⁾) = 0: y becomes the variable, and p = y′ the unknown."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in, total_derivative
from solvers.calculus.numeric import number
from solvers.calculus.tidy import expanded, factors
from solvers.calculus.zero import is_zero
from solvers.claims import Follows, Solves
from solvers.conditions.initial import Start
from solvers.formulas import Equation
from solvers.held import Rate
from solvers.linear_form import linear_form
from solvers.problem import Options, Problem, Solution
from solvers.reduction.answer import conclude
from solvers.reduction.lowering import Lowering, lower
from solvers.reduction.work import Work, with_conditions
from solvers.symbols import jet
from solvers.trace import Outcome, Step, step


def match(problem: Problem) -> Problem | None:
    is_autonomous = problem.x not in symbols_in(problem.equation.residual)
    return problem if is_autonomous and linear_form(problem) is None else None


def mismatch(problem: Problem) -> Step:
    rule = "missing-x.mismatch" if problem.equation.has(problem.x) else "reduction.linear"
    return step(rule, problem.equation, x=problem.x)


def solve(problem: Problem, options: Options) -> Outcome:
    return with_conditions(problem, options, _solutions)


def _solutions(work: Work) -> list[Solution]:
    problem, y = work.problem, work.y
    if work.start and _stays_at_rest(problem, work.start):
        rest = Solution("particular", (Equation(y, work.start[y]),))
        work.write("missing-x.at-rest", rest.equation, claims=[Solves(rest, problem)])
        return [rest]
    p = work.name("p v z w")
    table = {jet(y): p}
    for k in range(2, problem.order + 1):
        table[jet(y, k)] = expanded(p * total_derivative(table[jet(y, k - 1)], y, [p]))
    lowering, lowered = Lowering(y, p, table), problem.equation.xreplace(table)
    work.write(
        "missing-x.substitute",
        lowering.shown,
        lowered,
        claims=[Follows(lowered, problem.equation, table)],
        unknown=p,
        slope=Equation(jet(p), Rate(p, y, 1)),
    )
    if power := dict(factors(lowered.residual)[1]).get(p, 0):
        divided = lowered.map(lambda side: expanded(side / p**power))
        if power > 0 and divided.has(jet(p, problem.order - 1)):
            rule = "missing-x.divide-moving" if work.start else "missing-x.divide"
            work.write(rule, divided, claims=[Follows(divided, lowered)], divisor=p**power, unknown=p)
            lowered = divided
    return conclude(work, lower(work, lowering, lowered), "missing-x.constants")


def _stays_at_rest(problem: Problem, start: Start) -> bool:
    """The initial point is an equilibrium at which the equation is smooth, so no other solution leaves it."""
    top, residual = jet(problem.y, problem.order), problem.equation.residual
    there = {**start, top: sp.S.Zero}
    if any(start[jet(problem.y, k)] != 0 for k in range(1, problem.order)):
        return False
    slopes = [derivative(residual, symbol).xreplace(there) for symbol in problem.jets]
    is_smooth = not any(slope.has(sp.nan, sp.zoo) for slope in slopes) and number(slopes[-1]) != 0
    return is_smooth and is_zero(residual.xreplace(there))
