"""y⁽ᵏ⁾ = f(x) on the way back to y: k integrations, each constant found at once from an initial value."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.products import expanded
from solvers.calculus.derivative import symbols_in
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.claims import Antiderivative, Equal
from solvers.conditions.branch import without_absolute_values
from solvers.conditions.initial import Start
from solvers.formulas import Assumption, Equation, chain
from solvers.held import terms
from solvers.problem import Problem, Solution
from solvers.reduction.work import Work
from solvers.symbols import At, fresh, jet
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import value_at


def applies(problem: Problem) -> bool:
    return problem.jets == (problem.equation.left,) and not problem.equation.right.has(*problem.jets)


def solve(work: Work, problem: Problem) -> Outcome:
    x, formula = problem.x, problem.equation.right
    steps: list[Step] = []
    used = list(work.constants_in(formula))
    assuming: tuple[Assumption, ...] = problem.assuming
    for order in reversed(range(problem.order)):
        lower, c = jet(problem.y, order), work.next_constant(used)
        found = integrate(formula, x, assuming, frozenset(work.taken))
        assuming = (*assuming, *found.assuming)
        integral = [sp.Integral(formula, x)] if found.is_closed and formula != 0 else []
        steps.append(
            step(
                "reduction.integrate-again" if steps else "reduction.integrate",
                chain(lower, *integral, terms(found.value, c)),
                steps=found.step.steps,
                claims=[Antiderivative(found.value, formula, x, assuming)],
                equation=Equation(jet(lower), formula),
                x=x,
            )
        )
        formula = found.value + c
        if work.start:
            formula, signs, fitting = _fitted(work, work.start, Equation(lower, found.value), c)
            assuming, steps = (*assuming, *signs), [*steps, fitting]
        used.append(c)
    equations, constants = (Equation(problem.y, formula),), work.constants_in(formula)
    solution = Solution("particular" if work.start else "general", equations, constants, assuming=assuming)
    return Outcome(tuple(steps), (solution,))


def _fitted(
    work: Work, start: Start, found: Equation, c: sp.Symbol
) -> tuple[sp.Expr, tuple[Assumption, ...], Step]:
    x, point = work.x, start[work.x]
    opened, signs = without_absolute_values(found, {x: point})
    value = opened.right
    if any(
        len(integral.limits[0]) > 1 or integral.function.has(sp.Integral)
        for integral in value.atoms(sp.Integral)
    ):
        raise GiveUp
    t = fresh("t s r", work.taken | symbols_in(value))
    definite = {i: sp.Integral(i.function.xreplace({x: t}), (t, point, x)) for i in value.atoms(sp.Integral)}
    there = value_at(value.xreplace(dict.fromkeys(definite, sp.S.Zero)), x, point)
    if there.has(sp.nan, sp.zoo, sp.oo, -sp.oo):
        raise GiveUp
    constant = tidy(expanded(start[found.left] - there))
    formula = tidy_sum(value.xreplace(definite) + constant)
    fitting = step(
        "reduction.fit",
        Equation(found.left, formula),
        claims=[Equal(value_at(formula, x, point), start[found.left])],
        condition=Equation(At(found.left, point), start[found.left]),
        constant=Equation(c, constant),
    )
    return formula, tuple(signs), fitting
