"""The way back to y where the lowered equation is solved by a parameter."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.claims import Follows
from solvers.formulas import Equation, chain
from solvers.held import terms
from solvers.linear_form import linear_parts
from solvers.problem import Problem, Solution
from solvers.reduction.work import Work
from solvers.symbols import jet, order_of
from solvers.trace import GiveUp


def parametrised(work: Work, problem: Problem) -> Solution:
    """F(x, p) = 0 that is solved for x and not for p: p itself is the parameter."""
    parts = linear_parts(problem.equation.residual, (problem.x,))
    if parts is None or parts[0][0] == 0:
        raise GiveUp
    t = work.name("t s r")
    equations = (
        Equation(problem.x, tidy(-parts[1] / parts[0][0]).xreplace({problem.y: t})),
        Equation(problem.y, t),
    )
    claim = Follows(equations[0], problem.equation, {problem.y: t})
    work.write("reduction.parameter", equations, claims=[claim], unknown=problem.y, variable=problem.x)
    return Solution("general", equations, parameter=t)


def integrated(
    work: Work, solution: Solution, variable: sp.Symbol, p: sp.Symbol, meaning: sp.Symbol
) -> Solution:
    """x and y along the parameter, where p stands for the derivative `meaning`."""
    x, y, t = work.x, work.y, solution.parameter
    values = {equation.left: equation.right for equation in solution.equations}
    if variable not in values or p not in values or work.start:
        raise GiveUp
    work.taken.add(t)
    speed, used = derivative(values[variable], t), list(solution.constants)
    if variable == y:
        values[x] = _integral(work, "reduction.parametric-x", x, speed / values[p], t, used, p)
    else:
        values[y] = values[p]
        for lower in (jet(y, k) for k in reversed(range(order_of(meaning)))):
            values[y] = _integral(
                work, "reduction.parametric-y", lower, values[y] * speed, t, used, jet(lower)
            )
    return Solution("general", (Equation(x, values[x]), Equation(y, values[y])), parameter=t)


def _integral(
    work: Work,
    rule: str,
    symbol: sp.Symbol,
    rate: sp.Expr,
    t: sp.Symbol,
    used: list[sp.Symbol],
    slope: sp.Symbol,
) -> sp.Expr:
    rate = tidy_sum(rate, tuple(used))
    found, c = work.integrate(rate, t), work.next_constant(used)
    used.append(c)
    line = chain(symbol, sp.Integral(rate, t), terms(found.value, c))
    work.write(rule, line, steps=found.step.steps, quantity=symbol, slope=slope, parameter=t)
    return found.value + c
