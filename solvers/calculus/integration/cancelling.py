"""Sums whose terms have no elementary integrals, but where parts applied to one term cancels another."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from solvers.calculus.algebra.products import collected, is_rational_in, merged, split_constant
from solvers.calculus.derivative import derivative
from solvers.calculus.integration.fractions import decompose
from solvers.calculus.integration.parts import parts_step
from solvers.calculus.integration.table import look_up
from solvers.calculus.integration.task import Task, Worked, equal_step, quadrature
from solvers.calculus.tidy import cancelled, tidy_sum
from solvers.formulas import Equation
from solvers.held import terms
from solvers.trace import Step, step

MOST_TERMS = 8
IDLE_ROUNDS = 2  # rounds that may go by without the sum getting shorter


def _spread(expr: sp.Expr, task: Task) -> list[sp.Expr]:
    """The terms, each a transcendental factor times a power of x or a partial fraction."""
    groups: dict[sp.Expr, sp.Expr] = {}
    for function, constant in collected(expr, task.x).items():
        kind = sp.Mul(*(f for f in sp.Mul.make_args(function) if not is_rational_in(f, task.x)))
        groups[kind] = groups.get(kind, sp.S.Zero) + constant * function / kind
    found = []
    for kind, cofactor in groups.items():
        split = decompose(cofactor, task.x) if any(p.base.is_Add for p in cofactor.atoms(sp.Pow)) else None
        parts = collected(split.total if split else cofactor, task.x)
        found += [
            merged((c, function, kind))
            for function, c in parts.items()
            if c.is_Rational and c or cancelled(c)
        ]
    return found


def _rounds(term: sp.Expr, task: Task) -> Iterator[tuple[sp.Expr, sp.Expr, bool]]:
    """(u, v, whether dv is a power of x) for each way to apply parts to the term."""
    constant, function = split_constant(term, task.x)
    factors = sp.Mul.make_args(function)
    power = sp.Mul(*(factor for factor in factors if is_rational_in(factor, task.x)))
    for dv in dict.fromkeys((power, *factors)):
        found = look_up(constant * dv, task.x, task.given)
        if found and dv != function:
            yield function / dv, found[0], dv == power and not found[0].has(sp.log)


def _shortened(parts: list[sp.Expr], task: Task, idle: int) -> Iterator[tuple[sp.Expr, sp.Expr, list[Step]]]:
    """(what has been integrated, what is left, the steps) for each way to a sum with fewer terms."""
    later = []
    for term in parts:
        for u, v, is_power in _rounds(term, task):
            moved = v * derivative(u, task.x)
            left = _spread(sp.Add(*parts) - term - moved, task)
            if len(left) < len(parts):
                yield u * v, sp.Add(*left), [parts_step(task.about(term), u, v, moved)]
            elif len(left) == len(parts) and is_power and idle:
                later.append((term, u, v, moved, left))
    for term, u, v, moved, left in later:
        for found, rest, steps in _shortened(left, task, idle - 1):
            yield u * v + found, rest, [parts_step(task.about(term), u, v, moved), *steps]


def by_cancelling(task: Task) -> Worked | None:
    parts = [] if is_rational_in(task.integrand, task.x) else _spread(task.integrand, task)
    if not 2 <= len(parts) <= MOST_TERMS:
        return None
    for found, left, steps in _shortened(parts, task, IDLE_ROUNDS if len(parts) <= 4 else 0):
        opening = equal_step("integral.hard-terms", task.integrand, terms(*parts), task.given)
        opening = step(opening.rule) if sp.Add(*parts) == task.integrand else opening
        if left == 0:
            return task.done("integral.cancelled", tidy_sum(found), after=[opening, *steps])
        rest = task.about(left)
        if worked := rest.worked():
            shorter = step(
                "integral.partly-cancelled", Equation(task.shown, terms(found, quadrature(left, task.x)))
            )
            value = tidy_sum(found + worked.value)
            return task.done("integral.collect", value, after=[opening, *steps, shorter, rest.folded(worked)])
        return None
    return None
