"""Parameters that decide the form of the answer: each sign is a case of its own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factors
from solvers.formulas import Assumption, Equation
from solvers.higher_order.algebra.equations import braced
from solvers.higher_order.algebra.scalars import SignNeeded, merged, positive
from solvers.linear_form import linear_parts
from solvers.problem import Problem, Solution
from solvers.trace import GiveUp, Outcome, Step, step

MAX_SPLITS = 3
Solver = Callable[[Problem], Outcome]


def by_cases(problem: Problem, solve: Solver, splits: int = 0) -> Outcome:
    """Solve; where the work needs a sign that the problem leaves open, solve once for each sign."""
    try:
        return solve(problem)
    except SignNeeded as needed:
        if splits == MAX_SPLITS:
            raise GiveUp(step("roots.too-many-cases")) from None
        expr = needed.expr
    steps = [step("roots.split", expr=expr)]
    solutions: list[Solution] = []
    special: list[Solution] = []
    above = positive(expr)
    for case in (above, replace(above, sign="<" if above.sign == ">" else ">")):
        outcome = by_cases(replace(problem, assuming=(*problem.assuming, case)), solve, splits + 1)
        steps.append(_case_step(case, outcome))
        solutions += _assuming(outcome.solutions, case)
        special += _assuming(outcome.special_cases, case)
    for factor in (base for base, power in factors(expr)[1] if power > 0 and symbols_in(base)):
        if (vanishing := _where_zero(problem, factor)).order == problem.order:
            outcome = by_cases(vanishing, solve, splits + 1)
            steps.append(_case_step(_as_value(factor), outcome))
            special += _assuming((*outcome.solutions, *outcome.special_cases), _as_value(factor))
    return Outcome(tuple(steps), tuple(solutions), special_cases=tuple(special))


def _as_value(expr: sp.Expr) -> Equation:
    """c = 2 rather than c − 2 = 0."""
    bound = positive(expr)
    return Equation(bound.left, bound.right)


def _case_step(case: Assumption, outcome: Outcome) -> Step:
    results = (braced(solution.equations) for solution in outcome.solutions)
    return step("roots.case", *results, steps=outcome.steps, case=case)


def _assuming(solutions: tuple[Solution, ...], case: Assumption) -> list[Solution]:
    return [replace(s, assuming=merged([case], s.assuming)) for s in solutions]


def _where_zero(problem: Problem, expr: sp.Expr) -> Problem:
    """The problem where expr = 0, with a parameter eliminated if one can be."""
    for parameter in sorted(symbols_in(expr), key=str):
        if parts := linear_parts(expr, (parameter,)):
            value = {parameter: -parts[1] / parts[0][0]}
            equations = tuple(equation.xreplace(value) for equation in problem.equations)
            assuming = (a.xreplace(value) for a in problem.assuming)
            return replace(problem, equations=equations, assuming=tuple(assuming), written=())
    return replace(problem, assuming=(*problem.assuming, Equation(expr)))
