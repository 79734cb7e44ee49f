"""Removing the first derivative: y = u·exp(−½∫p dx) turns y″ + py′ + qy = 0 into u″ + Iu = 0."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.derivative import derivative, total_derivative
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.claims import Equal, Follows
from solvers.formulas import Equation
from solvers.higher_order import airy, bessel, euler
from solvers.higher_order.algebra.scalars import merged
from solvers.higher_order.basis import (
    Basis,
    Particular,
    equation_of,
    homogeneous,
    monic,
    new_form,
    smooth_form,
)
from solvers.higher_order.completion import Change, exponential_of_integral, matched, solved
from solvers.higher_order.constant_coefficients import with_constants
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import fresh, jet, real
from solvers.trace import GiveUp, Outcome, Step, step


@dataclass(frozen=True)
class Reducible:
    form: LinearForm
    invariant: sp.Expr


def match(problem: Problem) -> Problem | None:
    return matched(problem, recognise)


def mismatch(problem: Problem) -> Step:
    form = smooth_form(problem)
    if form is None or form.order != 2 or form.coefficients[1] == 0:
        return step("normal-form.mismatch")
    return step("normal-form.no-help", Equation(real("I"), invariant_of(form)))


def solve(problem: Problem, options: Options) -> Outcome:
    return solved(problem, options, recognise, basis_of, _particular)


def invariant_of(form: LinearForm) -> sp.Expr:
    q, p, _ = monic(form)
    return tidy_sum(tidy(q - derivative(p, form.problem.x) / 2 - p**2 / 4))


@lru_cache(maxsize=16)
def recognise(form: LinearForm) -> Reducible | None:
    if form.order != 2 or form.coefficients[1] == 0 or with_constants(form) or euler.recognise(form):
        return None
    problem, invariant = form.problem, invariant_of(form)
    new = new_form((invariant, sp.S.Zero, sp.S.One), sp.S.Zero, problem.x, problem.y, problem.assuming)
    known = (
        new.has_constant_coefficients or euler.recognise(new) or airy.recognise(new) or bessel.recognise(new)
    )
    return Reducible(form, invariant) if known else None


def basis_of(found: Reducible, options: Options) -> Basis:
    return _change(found, options).basis(options)


def _particular(found: Reducible, options: Options) -> Particular | None:
    return _change(found, options).particular(options)


@lru_cache(maxsize=4)
def _change(found: Reducible, options: Options) -> Change:
    form, problem = found.form, found.form.problem
    x, y, u = problem.x, problem.y, fresh("u z v w", problem.symbols | options.reserved)
    q, p, _ = monic(form)
    factor = exponential_of_integral(tidy(-p / 2), form, options)
    if factor.value.has(sp.Integral):
        raise GiveUp
    given = merged(problem.assuming, factor.assuming)
    new = new_form((found.invariant, sp.S.Zero, sp.S.One), sp.S.Zero, x, u, given)
    table = {y: factor.value * u}
    for k in (1, 2):
        table[jet(y, k)] = total_derivative(table[jet(y, k - 1)], x, [u])
    formula = Equation(y, factor.value * u)
    named = (Equation(real("p"), p), Equation(real("q"), q))
    steps = (
        step("normal-form.coefficients", named),
        step(
            "normal-form.factor",
            formula,
            steps=[factor.step],
            claims=[Equal(2 * derivative(factor.value, x), -p * factor.value, given)],
            unknown=u,
        ),
        step(
            "normal-form.invariant",
            Equation(real("I"), found.invariant),
            equation_of(new),
            claims=[Follows(equation_of(new), homogeneous(form).problem.equation, table, given)],
            unknown=u,
        ),
    )
    forcing = tidy(form.forcing / form.coefficients[-1] / factor.value, given)
    return Change(
        form, new, forcing, lambda f: tidy(factor.value * f, given), formula, steps, factor.assuming
    )
