"""A general solution near the points of its conditions: without moduli, and with definite integrals."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import number
from solvers.conditions.interval import validity
from solvers.formulas import Equation, Relation
from solvers.higher_order.algebra.equations import braced
from solvers.higher_order.algebra.quasi import quasi
from solvers.higher_order.algebra.scalars import merged
from solvers.linear_form import linear_form
from solvers.problem import Problem, Solution
from solvers.symbols import fresh
from solvers.trace import Step, step

FAR = sp.Integer(10) ** 6


def near_conditions(family: Solution, problem: Problem) -> tuple[Solution, list[Step]]:
    steps = []
    if opened := _moduli(family, problem):
        sides = tuple(
            dict.fromkeys(Relation(m.args[0], ">" if v == m.args[0] else "<") for m, v in opened.items())
        )
        equations = tuple(e.xreplace(opened) for e in family.equations)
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


def _moduli(family: Solution, problem: Problem) -> dict[sp.Expr, sp.Expr]:
    """Each |u(x)| whose sign is the same at all the points, as ±u. The equation's own moduli stay."""
    if any(equation.has(sp.Abs) for equation in problem.equations):
        return {}
    points = [sp.sign(p) * FAR if p.is_infinite else p for p in problem.condition_points]
    opened = {}
    for modulus in sorted(
        {m for e in family.equations for m in e.right.atoms(sp.Abs)}, key=sp.default_sort_key
    ):
        values = [number(modulus.args[0].xreplace({problem.x: point})) for point in points]
        signs = {value > 0 for value in values if value}
        if symbols_in(modulus) == {problem.x} and len(signs) == 1:
            opened[modulus] = modulus.args[0] if signs.pop() else -modulus.args[0]
    return opened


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
        table[integral] = sp.Integral(_definite(inner, x, start, taken | {t}).xreplace({x: t}), (t, start, x))
    return expr.xreplace(table)


def value_at_point(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> sp.Expr:
    empty = {i: sp.S.Zero for i in expr.atoms(sp.Integral) if i.limits[-1][1:] == (point, x)}
    return expr.xreplace({**empty, x: point})


def interval_step(solution: Solution, problem: Problem) -> tuple[Solution, list[Step]]:
    """The interval around the initial point, for a solution that does not hold everywhere."""
    x, formulas = problem.x, [equation.right for equation in solution.equations]
    if len(problem.condition_points) != 1 or all(quasi(formula, x) is not None for formula in formulas):
        return solution, []
    exprs = [*formulas, *(equation.residual for equation in problem.equations)]
    interval = validity(exprs, solution.assuming, x, problem.condition_points[0])
    if interval is None or not interval.relations:
        return solution, []
    others = tuple(a for a in solution.assuming if x not in a.free_symbols)
    return replace(solution, assuming=(*others, interval)), [step("fitting.interval", interval)]


def crosses_singularity(problem: Problem) -> bool:
    """Whether a singular point may lie between the conditions, so that solutions could be joined there."""
    form = linear_form(problem)
    if form is None or len(problem.condition_points) < 2:
        return False
    exprs = [c / form.coefficients[-1] for c in (*form.coefficients[:-1], form.forcing)]
    if all(quasi(expr, problem.x) is not None for expr in exprs):
        return False
    ends = [number(sp.sign(p) * FAR if p.is_infinite else p) for p in problem.condition_points]
    known = [end for end in ends if end is not None]
    if len(known) < len(ends):
        return True
    low, high = min(known), max(known)
    interval = validity(exprs, (), problem.x, sp.Rational(low + (high - low) * 0.4321))
    return interval is None or any(
        (end := number(relation.right)) is None or low < end < high for relation in interval.relations
    )
