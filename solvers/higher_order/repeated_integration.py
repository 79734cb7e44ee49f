"""y⁽ⁿ⁾ = f(x): integrate n times."""

from __future__ import annotations

from math import factorial

from solvers.calculus.integration import integrate
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.claims import Antiderivative, Follows, Solves
from solvers.formulas import Equation
from solvers.held import terms
from solvers.higher_order.algebra.quasi import quasi
from solvers.higher_order.algebra.scalars import Given, merged
from solvers.higher_order.basis import combination, constants_for, smooth_form
from solvers.higher_order.variation import without_homogeneous
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem, Solution
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome, Step, step


def match(problem: Problem) -> LinearForm | None:
    form = smooth_form(problem)
    return form if form and all(c == 0 for c in form.coefficients[:-1]) else None


def mismatch(problem: Problem) -> Step:
    return step("repeated-integration.mismatch", highest=jet(problem.y, problem.order), x=problem.x)


def solve(form: LinearForm, options: Options) -> Outcome:
    problem, x, y, order = form.problem, form.problem.x, form.problem.y, form.order
    constants = constants_for(problem, options)
    value = form.forcing if form.coefficients[-1] == 1 else tidy(form.forcing / form.coefficients[-1])
    last = Equation(jet(y, order), value)
    steps = [
        step(
            "repeated-integration.recognise", last, claims=[Follows(last, problem.equation)], x=x, times=order
        )
    ]
    assuming: Given = ()
    for done in range(1, order + 1):
        given = merged(problem.assuming, assuming)
        integral = integrate(value, x, given)
        if not integral.is_closed and form.has_constant_coefficients and quasi(value, x):
            raise GiveUp  # undetermined coefficients will finish it
        working = [integral.step] if value != 0 else []
        value, assuming = tidy_sum(integral.value), merged(assuming, integral.assuming)
        powers = (c * x**k / factorial(k) for c, k in zip(constants, range(done - 1, -1, -1), strict=False))
        line = Equation(jet(y, order - done), terms(value, *powers))
        claim = Antiderivative(line.right, last.right, x, merged(given, assuming))
        rule = "repeated-integration.first" if done == 1 else "repeated-integration.again"
        steps.append(step(rule, line, steps=working, claims=[claim], constant=constants[done - 1]))
        last = line
    monomials = [x**k for k in reversed(range(order))]
    value, dropped = without_homogeneous(value, monomials, x)
    solution = Solution(
        "general", (Equation(y, value + combination(constants, monomials)),), constants, assuming=assuming
    )
    if order > 2 or dropped != 0:
        shown = Equation(y, terms(value, *(c * m for c, m in zip(constants, monomials, strict=True))))
        steps.append(step("repeated-integration.rename", shown, claims=[Solves(solution, problem)], x=x))
    return Outcome(tuple(steps), (solution,))
