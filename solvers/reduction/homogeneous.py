"""An equation that is homogeneous in y and its derivatives: y′ = yz."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.derivative import symbols_in, total_derivative
from solvers.calculus.tidy import expanded, tidy_inside
from solvers.claims import Follows
from solvers.formulas import Equation, Relation
from solvers.held import product
from solvers.linear_form import linear_form
from solvers.problem import Options, Problem, Solution
from solvers.reduction.answer import conclude
from solvers.reduction.lowering import Lowering, lower
from solvers.reduction.weights import weight
from solvers.reduction.work import Work, with_conditions
from solvers.symbols import jet
from solvers.trace import GiveUp, Outcome, Step, step


@dataclass(frozen=True)
class Homogeneous:
    problem: Problem
    degree: sp.Expr


def match(problem: Problem) -> Homogeneous | None:
    if linear_form(problem) is not None or problem.y not in problem.jets:
        return None
    gaps: list[sp.Expr] = []
    degree = weight(problem.equation.residual, dict.fromkeys(problem.jets, sp.S.One), gaps)
    return None if any(gap != 0 for gap in gaps) else Homogeneous(problem, degree)


def mismatch(problem: Problem) -> Step:
    rule = "reduction.linear" if linear_form(problem) else "homogeneous-in-y.mismatch"
    return step(rule, problem.equation, y=problem.y)


def solve(form: Homogeneous, options: Options) -> Outcome:
    return with_conditions(form.problem, options, lambda work: _solutions(work, form.degree))


def _solutions(work: Work, degree: sp.Expr) -> list[Solution]:
    problem, y, z = work.problem, work.y, work.name("z w v q")
    cofactors = {jet(y): z}
    for k in range(2, problem.order + 1):
        previous = cofactors[jet(y, k - 1)]
        cofactors[jet(y, k)] = expanded(total_derivative(previous, work.x, [z]) + z * previous)
    lowering = Lowering(work.x, z, {symbol: y * cofactor for symbol, cofactor in cofactors.items()})
    shown = tuple(Equation(symbol, product(y, cofactor)) for symbol, cofactor in cofactors.items())
    work.write("homogeneous-in-y.substitute", shown, degree=degree, unknown=z)

    sign = -1 if work.start and work.start[y].is_negative else 1
    if _needs_a_sign(problem):
        work.assume(Relation(y, ">" if sign > 0 else "<"))
    unit = sp.Integer(sign if work.assumed else 1)
    values = {y: unit, **{symbol: unit * cofactor for symbol, cofactor in cofactors.items()}}
    sides = problem.equation.xreplace(values).map(lambda side: expanded(tidy_inside(side)))
    lowered = Equation(sides.residual) if len(sp.Add.make_args(sides.residual)) < _count(sides) else sides
    if lowered.has(sp.I) or not lowered.residual.has(z, jet(z)):
        raise GiveUp
    claim = Follows(lowered, problem.equation, lowering.table, (*work.given, Relation(y, "!=")))
    rule = "homogeneous-in-y.cancel-signed" if work.assumed else "homogeneous-in-y.cancel"
    work.write(rule, lowered, claims=[claim], assumed=work.assumed)
    return conclude(work, lower(work, lowering, lowered), "homogeneous-in-y.constants")


def _count(equation: Equation) -> int:
    return sum(len(sp.Add.make_args(side)) for side in (equation.left, equation.right) if side != 0)


def _needs_a_sign(problem: Problem) -> bool:
    parts = problem.equation.residual.atoms(sp.Pow, sp.Abs)
    uneven = (part for part in parts if not (part.is_Pow and part.exp.is_Integer))
    return any(not symbols_in(part).isdisjoint(problem.jets) for part in uneven)
