"""Generalised homogeneity: x → kx, y → kᵐy leaves the equation unchanged, so x = eᵗ, y = z·eᵐᵗ removes x."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from solvers import catalogue
from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in, total_derivative
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import expanded, tidy, tidy_inside, tidy_sum
from solvers.claims import Follows
from solvers.conditions.initial import Start
from solvers.formulas import Equation, Relation
from solvers.held import product
from solvers.linear_form import linear_form
from solvers.problem import Options, Problem, Solution
from solvers.reduction.answer import conclude
from solvers.reduction.weights import weight
from solvers.reduction.work import Work, with_conditions, without_intervals
from solvers.symbols import At, jet, order_of
from solvers.trace import GiveUp, Outcome, Step, step

POWER = sp.Dummy("m", real=True)


@dataclass(frozen=True)
class Scaling:
    problem: Problem
    power: sp.Expr


def match(problem: Problem) -> Scaling | None:
    residual = problem.equation.residual
    if linear_form(problem) is not None or problem.x not in symbols_in(residual):
        return None
    gaps: list[sp.Expr] = []
    weight(residual, {problem.x: sp.S.One, **{s: POWER - order_of(s) for s in problem.jets}}, gaps)
    lines = (found for gap in gaps if (found := coefficients(gap, POWER)) and len(found) == 2)
    power = next((tidy(-low / high) for low, high in lines), sp.S.Zero)
    return Scaling(problem, power) if all(tidy(gap.xreplace({POWER: power})) == 0 for gap in gaps) else None


def mismatch(problem: Problem) -> Step:
    rule = "reduction.linear" if linear_form(problem) else "scaling.mismatch"
    return step(rule, problem.equation, x=problem.x, y=problem.y)


def solve(form: Scaling, options: Options) -> Outcome:
    return with_conditions(form.problem, options, lambda work: _solutions(work, form.power))


def _solutions(work: Work, m: sp.Expr) -> list[Solution]:
    problem, x, y = work.problem, work.x, work.y
    t, z, k = work.name("t s r"), work.name("z w v"), work.name("k lam mu")
    cofactors = {y: z}
    for order in range(1, problem.order + 1):
        previous = cofactors[jet(y, order - 1)]
        cofactors[jet(y, order)] = expanded(total_derivative(previous, t, [z]) + (m - order + 1) * previous)
    growth = {symbol: sp.exp((m - order_of(symbol)) * t) for symbol in cofactors}
    table = {x: sp.exp(t), **{symbol: growth[symbol] * cofactor for symbol, cofactor in cofactors.items()}}
    work.write(
        "scaling.substitute",
        (Equation(x, table[x]), Equation(y, table[y])),
        *(Equation(s, product(growth[s], cofactor)) for s, cofactor in cofactors.items() if s != y),
        scaling=(Relation(x, "to", k * x), Relation(y, "to", product(k**m, y))),
        variable=t,
    )
    work.assume(Relation(x, ">"))
    lowered = Equation(expanded(tidy_inside(problem.equation.residual.xreplace({x: sp.S.One, **cofactors}))))
    work.write("scaling.cancel", lowered, claims=[Follows(lowered, problem.equation, table)], variable=t)

    inner = work.reduced(lowered, t, z)
    if work.start:
        inner = replace(inner, conditions=_conditions(work, work.start, cofactors, m))
        work.write("scaling.conditions", inner.conditions)
    options = replace(work.options, reserved=frozenset(work.taken))
    found = catalogue.solve_reduced(inner, work.general, options)
    work.show(
        "reduction.solve-lowered", without_intervals(found.steps), found.solutions, unknown=z, variable=t
    )
    back = {t: sp.log(x), z: y / x**m}
    solutions = [_carried_back(work, solution, back, m) for solution in found.solutions]
    work.show("scaling.back", (), solutions, names=tuple(Equation(*pair) for pair in back.items()))
    return conclude(work, solutions)


def _conditions(
    work: Work, start: Start, cofactors: dict[sp.Symbol, sp.Expr], m: sp.Expr
) -> tuple[Equation, ...]:
    point, z = start[work.x], cofactors[work.y]
    values: Start = {}
    if not point.is_positive:
        raise GiveUp
    for order in range(work.problem.order):
        symbol, new = jet(work.y, order), jet(z, order)
        values[new] = tidy(start[symbol] * point ** (order - m) - (cofactors[symbol] - new).xreplace(values))
    return tuple(Equation(At(symbol, sp.log(point)), value) for symbol, value in values.items())


def _carried_back(work: Work, solution: Solution, back: dict[sp.Symbol, sp.Expr], m: sp.Expr) -> Solution:
    (t, z), x, y = back, work.x, work.y
    assuming = (*work.assumed, *(a.xreplace(back) for a in solution.assuming if t not in a.free_symbols))
    values = {equation.left: equation.right for equation in solution.equations}
    if solution.parameter is not None:
        work.taken.add(solution.parameter)
        equations = (Equation(x, sp.exp(values[t])), Equation(y, values[z] * sp.exp(m * values[t])))
        return replace(solution, equations=tuple(e.map(tidy) for e in equations), assuming=())
    if solution.explicit((z,)):
        value = x**m * substituted(values[z], back)
        equation = Equation(y, tidy_sum(value, given=assuming) if values[z].is_Add else tidy(value, assuming))
    else:
        equation = solution.equation.map(lambda side: tidy(substituted(side, back), assuming))
    return replace(solution, equations=(equation,), assuming=assuming)
