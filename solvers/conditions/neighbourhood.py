"""A general solution near the points of its conditions: without moduli, and with definite integrals."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.algebra.products import slope
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.numeric import number
from solvers.calculus.plugging import substituted
from solvers.calculus.sampling import relations_in
from solvers.calculus.tidy import tidy
from solvers.conditions.interval import critical_parts, validity
from solvers.formulas import Between, Equation
from solvers.higher_order.algebra.equations import braced
from solvers.higher_order.algebra.quasi import quasi
from solvers.higher_order.algebra.scalars import Given, merged, positive, where_real
from solvers.problem import Problem, Solution
from solvers.symbols import fresh
from solvers.trace import GiveUp, Step, step
from solvers.verify import value_at

FAR = sp.Integer(10) ** 6
NUDGE = 0.0137


def near_conditions(family: Solution, problem: Problem) -> tuple[Solution, list[Step]]:
    if _is_elsewhere(family, problem):
        raise GiveUp(step("fitting.elsewhere"))
    steps = []
    if opened := _moduli(family, problem) or _kinks(family, problem):
        sides = tuple(dict.fromkeys(map(positive, opened.values())))
        signs = {sp.sign(m.args[0]): sp.Integer(1 if u == m.args[0] else -1) for m, u in opened.items()}
        equations = tuple(e.xreplace(opened | signs) for e in family.equations)
        family = replace(family, equations=equations, assuming=merged(family.assuming, sides))
        steps.append(step("fitting.moduli", braced(equations), sides=sides))
    start = next((point for point in problem.condition_points if point.is_finite), None)
    if start is not None and any(_indefinite(e.right, problem.x) for e in family.equations):
        taken = set(problem.symbols)
        equations = tuple(
            Equation(e.left, _definite(e.right, problem.x, start, taken)) for e in family.equations
        )
        family = replace(family, equations=equations)
        steps.append(step("fitting.definite", braced(equations), start=start))
    return family, steps


def _is_elsewhere(family: Solution, problem: Problem) -> bool:
    """Whether a condition is given outside the closed region in which the formula was found."""
    parts = (*family.equations, *problem.equations)
    needed = relations_in(merged(family.assuming, *(where_real(e.residual) for e in parts)))
    for relation in (r for r in needed if r.sign != "!="):
        gaps = (number((relation.left - relation.right).xreplace({problem.x: p})) for p in _points(problem))
        if any(gap and (gap > 0) != (">" in relation.sign) for gap in gaps):
            return True
    return False


def _points(problem: Problem) -> list[sp.Expr]:
    return [sp.sign(point) * FAR if point.is_infinite else point for point in problem.condition_points]


def _moduli(family: Solution, problem: Problem) -> dict[sp.Expr, sp.Expr]:
    """Each |u(x)| whose sign is the same at all the points, as ±u. The equation's own moduli stay."""
    if any(equation.has(sp.Abs) for equation in problem.equations):
        return {}
    opened = {}
    for modulus in sorted(
        {m for e in family.equations for m in e.right.atoms(sp.Abs)}, key=sp.default_sort_key
    ):
        values = [number(modulus.args[0].xreplace({problem.x: point})) for point in _points(problem)]
        signs = {value > 0 for value in values if value}
        if symbols_in(modulus) == {problem.x} and len(signs) == 1:
            opened[modulus] = modulus.args[0] if signs.pop() else tidy(-modulus.args[0])
    return opened


def _kinks(family: Solution, problem: Problem) -> dict[sp.Expr, sp.Expr]:
    """Each |sin x| or the like, as ±sin x: its integrals hold only between two of its zeros."""
    x, span, opened = problem.x, _span(problem), {}
    parts = {part for e in family.equations for part in e.right.atoms(sp.Abs, sp.sign)}
    for inside in _curved_moduli(problem):
        if parts.isdisjoint((sp.Abs(inside), sp.sign(inside))):
            continue
        interval = _around([1 / inside], (), problem, may_nudge=True)
        if span is None or interval is None or _cuts(interval, problem):
            raise GiveUp(step("fitting.elsewhere"))
        values = (
            number(inside.xreplace({x: p})) for p in (min(_points(problem)), sp.Rational(span[0] + NUDGE))
        )
        opened[sp.Abs(inside)] = inside if next(filter(None, values), 1) > 0 else -inside
    return opened


def _curved_moduli(problem: Problem) -> list[sp.Expr]:
    insides = {m.args[0] for equation in problem.equations for m in equation.residual.atoms(sp.Abs)}
    curved = (u for u in insides if symbols_in(u) == {problem.x} and slope(u, problem.x) is None)
    return sorted(curved, key=sp.default_sort_key)


def _indefinite(expr: sp.Expr, x: sp.Symbol) -> list[sp.Integral]:
    return [integral for integral in expr.atoms(sp.Integral) if integral.limits[-1] == (x,)]


def _definite(expr: sp.Expr, x: sp.Symbol, start: sp.Expr, taken: set[sp.Symbol]) -> sp.Expr:
    """Every ∫f dx as the integral from the starting point, which changes only the constants."""
    table = {}
    for integral in _indefinite(expr, x):
        t = fresh("s t u w", taken)
        inner = (
            sp.Integral(integral.function, *integral.limits[:-1])
            if integral.limits[:-1]
            else integral.function
        )
        if value_at_point(_definite(inner, x, start, taken), x, start).has(sp.nan, sp.zoo):
            raise GiveUp(step("fitting.elsewhere"))
        table[integral] = sp.Integral(_definite(inner, x, start, taken | {t}).xreplace({x: t}), (t, start, x))
    return expr.xreplace(table)


def value_at_point(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    """NaN where any part is undefined."""
    empty = {i: sp.S.Zero for i in expr.atoms(sp.Integral) if i.limits[-1][1:] == (point, x)}
    return substituted(expr.xreplace(empty), {x: point})


def interval_step(solution: Solution, problem: Problem) -> tuple[Solution, list[Step]]:
    """The interval around the conditions, for a solution that does not hold everywhere."""
    x, formulas = problem.x, [equation.right for equation in solution.equations]
    has_kinks = bool(_curved_moduli(problem))
    if not has_kinks and all(quasi(formula, x) is not None for formula in formulas):
        return replace(solution, assuming=_without(solution.assuming, x)), []
    if _is_broken(formulas, problem):
        raise GiveUp(step("fitting.broken", solution.equations))
    parts = [*formulas, *_integrands(formulas, x), *(e.residual for e in problem.equations)]
    interval = _around(parts, solution.assuming, problem, may_nudge=has_kinks)
    if interval is None or not interval.relations or _cuts(interval, problem):
        return solution, []
    assuming = (*_without(solution.assuming, x), interval)
    return replace(solution, assuming=assuming), [step("fitting.interval", interval)]


def crosses_singularity(problem: Problem) -> bool:
    """Whether a singular point may lie between the conditions, so that solutions could be joined there."""
    coefficients = [derivative(e.residual, s) for e in problem.equations for s in problem.jets]
    if len(problem.condition_points) < 2 or not any(c.has(problem.x) for c in coefficients):
        return False
    if not problem.is_ode:
        return True
    interval = _around([1 / coefficients[-1], *coefficients], (), problem)
    return interval is None or _cuts(interval, problem)


def _integrands(formulas: list[sp.Expr], x: sp.Symbol) -> list[sp.Expr]:
    return [i.function.xreplace({i.limits[0][0]: x}) for f in formulas for i in f.atoms(sp.Integral)]


def _is_broken(formulas: list[sp.Expr], problem: Problem) -> bool:
    """Whether the formula jumps between two of the conditions, or an integrand or a derivative has a pole."""
    if len(problem.condition_points) < 2:
        return False
    slopes = [angle.args[0] for f in formulas for angle in f.atoms(sp.atan, sp.acot)]  # arctan(2 tan x) jumps
    hidden = _around([*slopes, *_integrands(formulas, problem.x)], (), problem)
    if hidden is not None and _cuts(hidden, problem):
        return True
    interval = _around(formulas, (), problem)
    if interval is None or not _cuts(interval, problem):
        return False
    ends = (relation.right for relation in interval.relations if _is_inside(relation.right, problem))
    highest = [derivative(formula, problem.x, problem.order) for formula in formulas]
    return any(value_at(f, problem.x, end).is_infinite for end in ends for f in highest)


def _without(assuming: Given, x: sp.Symbol) -> Given:
    return tuple(a for a in assuming if x not in a.free_symbols)


def _span(problem: Problem) -> tuple[float, float] | None:
    ends = [number(point) for point in _points(problem)]
    known = [end for end in ends if end is not None]
    return (min(known), max(known)) if len(known) == len(ends) else None


def _around(
    exprs: list[sp.Expr], assuming: Given, problem: Problem, may_nudge: bool = False
) -> Between | None:
    """Where the expressions are smooth, around the one point of the conditions or just past the first."""
    if (span := _span(problem)) is None:
        return None
    low, high = span
    start = problem.condition_points[0] if low == high else sp.Rational(low + min(high - low, 1) * NUDGE)
    parts = [part for expr in exprs for part in critical_parts(expr)]
    found = validity(parts, assuming, problem.x, start)
    if found is None and may_nudge:
        return validity(parts, assuming, problem.x, sp.Rational(low + NUDGE))
    return found


def _is_inside(point: sp.Expr, problem: Problem) -> bool:
    span, value = _span(problem), number(point)
    return span is None or value is None or span[0] < value < span[1]


def _cuts(interval: Between, problem: Problem) -> bool:
    return any(_is_inside(relation.right, problem) for relation in interval.relations)
