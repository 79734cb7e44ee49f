"""Linearity, and the rewritings that make a sum or a simpler integrand."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.algebra.powers import root
from solvers.calculus.algebra.products import collected, is_rational_in, parts_with, size, split_constant
from solvers.calculus.integration.cancelling import by_cancelling
from solvers.calculus.integration.table import look_up
from solvers.calculus.integration.task import Task, Worked, quadrature
from solvers.calculus.tidy import absolute, expanded, fraction, tidy
from solvers.formulas import Equation
from solvers.held import product, terms
from solvers.trace import step

SMALL_POWER = 3


def scaled(constant: sp.Expr, value: sp.Expr) -> sp.Expr:
    return sp.Add(*(constant * term for term in sp.Add.make_args(value)))


def shown_multiple(term: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """c∫f dx for the term c·f."""
    constant, function = split_constant(term, x)
    if constant.could_extract_minus_sign() and not constant.is_Add:
        return product(sp.S.NegativeOne, -constant, quadrature(function, x))
    return product(constant, quadrature(function, x))


def by_constant_factor(task: Task) -> Worked | None:
    constant, function = split_constant(task.integrand, task.x)
    worked = None if constant == 1 else task.same_as(function).worked()
    if worked is None:
        return None
    value = scaled(constant, worked.value)
    if len(worked.steps) == 1:
        only = worked.steps[0]
        return replace(task.done(only.rule, value, **only.values), assuming=worked.assuming)
    outside = step("integral.constant", Equation(task.shown, shown_multiple(task.integrand, task.x)))
    return replace(worked, value=value, steps=(outside, *worked.steps))


def by_terms(task: Task) -> Worked | None:
    if not task.integrand.is_Add:
        return None
    parts = task.integrand.as_ordered_terms() if len(task.integrand.args) < 30 else task.integrand.args
    known = [look_up(part, task.x, task.given) for part in parts]
    if all(known):
        return task.done("integral.table-terms", sp.Add(*(found[0] for found in known if found)))
    done, values, stuck = [], [], []
    for part in parts:
        constant, function = split_constant(part, task.x)
        each = task.same_as(function)
        if worked := each.worked():
            done.append(each.folded(worked))
            values.append(scaled(constant, worked.value))
        else:
            stuck.append(part)
    if stuck:
        rest = task.about(sp.Add(*stuck))
        together = (by_simplifying(rest) or by_cancelling(rest)) if len(stuck) > 1 else None
        if len(stuck) == len(parts) or not (together or task.may_stay_open):
            return together
        together = together or left_open(rest)
        done.append(rest.folded(together))
        values.append(together.value)
    shown = [shown_multiple(part, task.x) for part in parts if part not in stuck or len(stuck) == 1]
    shown += [quadrature(sp.Add(*stuck), task.x)] if len(stuck) > 1 else []
    split = step("integral.terms", Equation(task.shown, terms(*shown)))
    return task.done("integral.add", sp.Add(*values), after=[split, *done])


def left_open(task: Task) -> Worked:
    constant, function = split_constant(task.integrand, task.x)
    return task.done("integral.open", constant * quadrature(function, task.x))


def by_simplifying(task: Task) -> Worked | None:
    simpler = tidy(task.integrand, task.given)
    return task.rewritten("integral.simplify", simpler) if size(simpler) < size(task.integrand) else None


def by_opening_roots(task: Task) -> Worked | None:
    """√(1 + 1/x²) is √(x² + 1)/|x|: longer, but easier to integrate."""
    powers = (part for part in parts_with(task.integrand, task.x) if part.is_Pow and part.exp.is_Rational)
    table = {p: _opened(p, task) for p in powers if p.exp.q > 1 and p.base.args}
    opened = task.integrand.xreplace(table)
    return task.rewritten("integral.simplify", opened) if opened != task.integrand else None


def _opened(power: sp.Expr, task: Task) -> sp.Expr:
    top, bottom = fraction(power.base)
    if power.exp.q == 2 and not task.has_x(top):
        return absolute(top, task.given) ** power.exp.p * expanded(top * bottom) ** -power.exp
    return root(power.base, power.exp, task.given)


def by_multiplying_out(task: Task) -> Worked | None:
    parts = collected(task.integrand, task.x)
    total = sp.Add(*(constant * function for function, constant in parts.items()))
    if task.integrand.is_Add or total == task.integrand:
        return None
    return task.rewritten("integral.expand", total)


def by_easy_brackets(task: Task) -> Worked | None:
    """Multiply out at once where no sum would stay behind in a denominator or under a root."""
    powers = [factor.as_base_exp() for factor in task.factors]
    sums = [power for base, power in powers if base.is_Add]
    is_easy = sums and all(power.is_Integer and 0 < power.p <= SMALL_POWER for power in sums)
    return by_multiplying_out(task) if is_easy else None


def by_easy_powers(task: Task) -> Worked | None:
    """A product of powers of x and short polynomials is multiplied out before anything is substituted."""
    return by_easy_brackets(task) if is_rational_in(task.integrand, task.x) else None
