"""Elimination for two equations with variable coefficients or nonlinear terms."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from solvers.calculus.algebra.products import terms_of
from solvers.calculus.derivative import symbols_in, total_derivative
from solvers.calculus.tidy import factors, fraction, size, tidy, tidy_sum
from solvers.claims import Equal, Follows
from solvers.formulas import Equation
from solvers.held import released
from solvers.higher_order.basis import JUMPS, constants_for, equation_of
from solvers.linear_form import linear_form, linear_parts
from solvers.problem import Options, Problem, ode
from solvers.symbols import base_of, jet, order_of
from solvers.systems.form import lines_of
from solvers.systems.triangular import Branch, concluded, extended
from solvers.trace import GiveUp, Outcome, step
from solvers.verify import substitute

Choice = tuple[Equation, Equation, Equation]  # an equation, the unknown that it gives, and the other equation


def match(problem: Problem) -> tuple[Problem, list[Choice]] | None:
    if len(problem.unknowns) != 2 or lines_of(problem) or any(e.has(*JUMPS) for e in problem.equations):
        return None
    choices = sorted(_choices(problem), key=lambda choice: size(choice[1].right))
    return (problem, choices) if choices else None


def _choices(problem: Problem) -> Iterator[Choice]:
    """Each way to express an unknown without dividing by anything that a solution could make zero."""
    for source, other in (problem.equations, problem.equations[::-1]):
        for unknown in reversed(problem.unknowns):
            held = [s for s in symbols_in(source.residual) if base_of(s) == unknown]
            top = fraction(source.residual)[0]
            parts = linear_parts(top, (unknown,)) if held == [unknown] else None
            if parts and (not parts[0][0].has(*problem.jets) or _divides_by(source, unknown)):
                yield source, Equation(unknown, tidy(-parts[1] / parts[0][0])), other


def _divides_by(equation: Equation, unknown: sp.Symbol) -> bool:
    """u′ = g/v with g free of the unknowns: then the divisor u′ is never zero."""
    top, bottom = fraction(equation.right)
    return equation.left.is_Symbol and bottom.has(unknown) and top.is_number


def solve(form: tuple[Problem, list[Choice]], options: Options) -> Outcome:
    problem, choices = form
    for choice in choices[:-1]:
        try:
            return _eliminated(problem, *choice, options)
        except GiveUp:
            continue
    return _eliminated(problem, *choices[-1], options)


def _eliminated(
    problem: Problem, source: Equation, value: Equation, other: Equation, options: Options
) -> Outcome:
    t, gone = problem.x, value.left
    (kept,) = (u for u in problem.unknowns if u != gone)
    table = {gone: value.right}
    for k in range(1, max((order_of(s) for s in other.free_symbols if base_of(s) == gone), default=0) + 1):
        table[jet(gone, k)] = tidy(total_derivative(table[jet(gone, k - 1)], t, [kept]))
    reduced = _cleared(other.residual.xreplace(table), t, kept)
    names = constants_for(problem, options, ode(reduced, t, kept).order or 1)
    solved, branches = extended(Branch(), kept, reduced, problem, names, options)
    steps = [
        step(
            "elimination.express",
            value,
            claims=[Equal(source.residual.xreplace(table))],
            unknown=gone,
            source=source,
        ),
        step(
            "elimination.substitute", reduced, claims=[Follows(reduced, other, table)], unknown=gone, count=1
        ),
        solved,
    ]
    complete = []
    for branch in branches:
        raw = branch.inserted(value.right, problem)
        found = Equation(gone, min(tidy_sum(raw, branch.constants), tidy(raw), key=size))
        whole = replace(branch, values=(*branch.values, found))
        if not found.has(sp.nan, sp.zoo) and substitute(whole.solution(problem), problem).zeros:
            steps.append(
                step(
                    "elimination.back",
                    found,
                    claims=[Equal(found.right, raw)],
                    unknown=gone,
                    formula=value,
                    known=branch.values,
                )
            )
            complete.append(whole)
    if not any(branch.is_general for branch in complete):
        raise GiveUp
    return concluded(steps, complete, problem)


def _cleared(residual: sp.Expr, t: sp.Symbol, unknown: sp.Symbol) -> Equation:
    """Without denominators or factors that are free of the unknown."""
    moving = (
        b**p
        for b, p in factors(residual)[1]
        if p.is_positive and any(base_of(s) == unknown for s in symbols_in(b))
    )
    equation = Equation(sp.Add(*terms_of(sp.Mul(*moving))))
    form = linear_form(ode(equation, t, unknown))
    return equation_of(form).map(released) if form else equation
