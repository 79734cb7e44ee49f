"""The closing step of a solution: the answer put back into the equation."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import size, tidy
from solvers.claims import Equal, Solves
from solvers.formulas import Equation, chain
from solvers.held import Quotient, Rate, plugged, terms
from solvers.higher_order.algebra.quasi import collected
from solvers.linear_form import linear_form
from solvers.problem import Problem, Solution
from solvers.symbols import jet
from solvers.trace import Step, step
from solvers.verify import Candidate

LONGEST_WORKED = 130  # past this size the derivatives fill a page, and nobody would read them
LONGEST_PLUGGED = 160


def check_step(solution: Solution, problem: Problem, partly: bool) -> Step:
    explicit = solution.explicit(problem.unknowns)
    if explicit and all(formula == 0 for formula in explicit.values()):
        return step("verify.zero", claims=[Solves(solution, problem, partly)])
    if sum(size(equation.residual) for equation in solution.equations) > LONGEST_WORKED:
        working = []
    elif explicit:
        working = _explicit(explicit, solution, problem)
    elif problem.is_ode and problem.order == 1:
        working = [_parametric(solution, problem) if solution.parameter else _implicit(solution, problem)]
    else:
        working = []
    if working and problem.conditions:
        working.append(step("verify.conditions", *problem.conditions, count=len(problem.conditions)))
    rule = "verify.worked" if working else "verify.numeric"
    return step(rule, steps=working, claims=[Solves(solution, problem, partly)])


def _explicit(formulas: dict[sp.Symbol, sp.Expr], solution: Solution, problem: Problem) -> list[Step]:
    given = (*problem.assuming, *solution.assuming)
    is_sum = problem.is_system or (problem.order > 1 and linear_form(problem) is not None)
    values, derivatives, claims = dict(formulas), [], []
    for unknown, original in formulas.items():
        formula = original
        for order in range(1, problem.order_in(unknown) + 1):
            raw = derivative(formula, problem.x)
            formula = (
                collected(original, problem.x, solution.constants, order) if is_sum else tidy(raw, given)
            )
            values[jet(unknown, order)] = formula
            derivatives.append(Equation(jet(unknown, order), formula))
            claims.append(Equal(formula, raw, given))
    working = [step("verify.derivatives", *derivatives, claims=claims, count=len(derivatives))]
    if any(equation.has(sp.DiracDelta) for equation in problem.equations):
        return [*working, step("verify.between-impulses")]
    lines = [_substituted(equation, values) for equation in problem.equations]
    if (
        len(problem.equations) == 1
        and problem.equation.left in values
        and not problem.equation.right.has(*values)
    ):
        return [*working, step("verify.right-side")]
    if sum(size(line.left) + size(line.right) for line in lines) > LONGEST_PLUGGED * len(lines):
        return [*working, step("verify.identity-long")]
    return [*working, step("verify.identity", *lines)]


def _substituted(equation: Equation, values: dict[sp.Symbol, sp.Expr]) -> Equation:
    return equation.map(lambda side: plugged(side, values))


def _implicit(solution: Solution, problem: Problem) -> Step:
    x, y, curve = problem.x, problem.y, solution.equation.residual
    by_x, by_y = solution.gradient or (tidy(derivative(curve, x)), tidy(derivative(curve, y)))
    line = Equation(terms(by_x, by_y * jet(y)))
    eliminated = line.has(*solution.constants)
    return step("verify.implicit-constant" if eliminated else "verify.implicit", line, x=x, y=y)


def _parametric(solution: Solution, problem: Problem) -> Step:
    x, y, p = problem.x, problem.y, solution.parameter
    slope = tidy(Candidate(solution, problem).value_of(jet(y)))
    return step("verify.parametric", chain(jet(y), Quotient(Rate(y, p, 1), Rate(x, p, 1)), slope))
