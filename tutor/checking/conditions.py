"""Does it meet the conditions, and is it the solution where they are set?"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import sympy as sp
from flint import arb

from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Evaluator, Point, is_negligible, is_nonzero
from solvers.calculus.sampling import points
from solvers.calculus.zero import survey
from solvers.formulas import Equation, Formula, Relation
from solvers.linear_form import linear_parts
from solvers.problem import Problem
from solvers.symbols import At, base_of, jet, order_of
from solvers.verify import stated_values, value_at
from tutor.checking.family import Family
from tutor.checking.inversion import compiled, roots
from tutor.checking.reach import is_opaque, starts
from tutor.checking.scanning import Fit
from tutor.checking.shapes import positive_parameters
from tutor.checking.substitution import impulse_at

_INFINITE = (sp.oo, -sp.oo, sp.zoo)
_NEAR = (2.0**-20, 2.0**-11)


@dataclass(frozen=True)
class Gap:
    """What is left of one condition, and the values of the solution that went into it."""

    condition: Formula
    left: sp.Expr
    values: tuple[Equation, ...] = ()


def gaps_of(family: Family) -> list[Gap] | None:
    """None where the form of the solution does not tell."""
    if family.curves:
        return _implicit_gaps(family)
    problem, found = family.problem, []
    for condition in problem.conditions:
        table = {value: _value(family, *value.args) for value in condition.residual.atoms(At)}
        shown = tuple(Equation(value, table[value]) for value in sorted(table, key=sp.default_sort_key))
        found.append(Gap(condition, condition.residual.xreplace(table), shown))
    for where in problem.bounded_at:
        bound = Relation(sp.Abs(At(problem.y, where), evaluate=False), "<", sp.oo)
        limit = value_at(
            family.jets[problem.y].xreplace(dict.fromkeys(family.constants, sp.S.One)), problem.x, where
        )
        found.append(Gap(bound, limit if limit.has(sp.nan, *_INFINITE) else sp.S.Zero))
    return found


def _value(family: Family, symbol: sp.Symbol, where: sp.Expr) -> sp.Expr:
    """Just after the point, less what an impulse there has added: books write the solution for t > 0."""
    problem, x, unknown = family.problem, family.problem.x, base_of(symbol)
    formula = family.values[unknown]
    for _ in range(order_of(symbol)):
        formula = derivative(formula, x)
    if not where.is_infinite:
        rising = (h for h in formula.atoms(sp.Heaviside) if h.args[0].xreplace({x: where}) == 0)
        formula = formula.xreplace({h: sp.Heaviside(derivative(h.args[0], x)) for h in rising})
        for equation in problem.equations:
            if order_of(symbol) + 1 == problem.order_in(unknown) and equation.has(sp.DiracDelta):
                weight = derivative(equation.residual, jet(symbol))
                formula += impulse_at(equation.residual, x, where) / weight if weight != 0 else 0
    return value_at(formula, x, where)


def _implicit_gaps(family: Family) -> list[Gap] | None:
    problem, stated = family.problem, stated_values(family.problem)
    if len(stated) != len(problem.conditions) or problem.bounded_at or family.is_vertical:
        return None
    found = []
    for (symbol, where), wanted in stated.items():
        place = {u: stated.get((u, where)) for u in family.inner if u in problem.unknowns}
        if None in place.values():
            return None
        for gap in (*family.curves, family.jets[symbol] - wanted):
            left = gap.subs(place) if gap.has(sp.Integral) else gap.xreplace(place)
            if left != 0:
                found.append(Gap(Equation(At(symbol, where), wanted), value_at(left, problem.x, where)))
    return found


def is_closed(gap: Gap, problem: Problem) -> bool | None:
    """For every value of the constants and parameters. None where the value could not be found."""
    if gap.left.has(*_INFINITE):
        return False
    if gap.left.has(sp.nan) or any(
        len(i.limits[-1]) < 3 or i.limits[-1][1] != i.limits[-1][2] for i in gap.left.atoms(sp.Integral)
    ):
        return None
    found = survey([gap.left], positive_parameters(problem), stop_at_miss=False)
    return True if found.partly and problem.parameters else found.verdict


def can_close(gaps: list[Gap], letters: tuple[sp.Symbol, ...], problem: Problem) -> bool | None:
    """Whether some values of the letters meet all the conditions."""
    if any(gap.left.has(sp.nan, sp.Integral, *_INFINITE) for gap in gaps):
        return None
    lefts = [gap.left for gap in gaps]
    fit = Fit(lefts, letters)
    for point in islice(points({*fit.inputs, *problem.parameters}, positive_parameters(problem)), 3):
        if next(fit.found(point, starts(len(letters))), None):
            return True
        if len(letters) == 1:
            found = roots(next((left for left in lefts if left.has(*letters)), lefts[0]), letters[0], point)
            if any(all(map(is_negligible, compiled(*lefts)({**point, letters[0]: v}))) for v in found.values):
                return True
            if found.complete:
                return False
    return False if all(linear_parts(left, letters) for left in lefts) else None


def holds_at_start(family: Family) -> bool | None:
    """Whether it solves the equation on at least one side of the initial point."""
    if len(family.problem.condition_points) != 1 or len(family.curves) > 1 or is_opaque(family):
        return None
    evaluate = Evaluator(family.residuals)
    sides = [[evaluate(point) for point in _beside_start(family, side)] for side in (1, -1)]
    if any(side and all(is_negligible(gap) for gaps in side for gap in gaps) for side in sides):
        return True
    return False if any(is_nonzero(gap) for side in sides for gaps in side for gap in gaps) else None


def _beside_start(family: Family, side: int) -> Iterator[Point]:
    problem = family.problem
    (where,) = problem.condition_points
    level = stated_values(problem).get((problem.y, where), sp.nan)
    start = Evaluator([where, level])
    inputs = {*problem.parameters, *family.constants, *start.inputs}
    point = next(points(inputs, positive_parameters(problem)), None)
    if point is None or family.solution.parameter:
        return
    x0, y0 = start(point)
    for distance in _NEAR:
        near = {**point, problem.x: x0 + arb(side * distance)}
        if not family.curves:
            yield near
        else:
            levels = [y for y in roots(family.curves[0], problem.y, near).values if abs(y - y0) < 0.2]
            if levels:
                yield {**near, problem.y: min(levels, key=lambda y: abs(float(y - y0)))}


def is_regular_start(problem: Problem) -> bool:
    """Whether the highest derivatives are given smoothly at the start: then there is one solution."""
    (where,) = problem.condition_points
    start = {problem.x: where, **{symbol: value for (symbol, _), value in stated_values(problem).items()}}
    tops = tuple(jet(unknown, problem.order_in(unknown)) for unknown in problem.unknowns)
    parts = [linear_parts(equation.residual, tops) for equation in problem.equations]
    if where.is_infinite or len(start) != len(problem.conditions) + 1 or None in parts:
        return False
    leading = sp.Matrix([part[0] for part in parts if part]).det(method="berkowitz")
    slopes = (derivative(equation.residual, s) for equation in problem.equations for s in problem.jets)
    evaluate = Evaluator(expr.xreplace(start) for expr in (leading, *slopes))
    values = evaluate(
        next(points(evaluate.inputs, positive_parameters(problem)), dict.fromkeys(evaluate.inputs, 1))
    )
    return is_nonzero(values[0]) and all(value.is_finite() for value in values)
