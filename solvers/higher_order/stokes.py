"""Q²y″ + ky = 0 with a quadratic Q, and its kin: y = √Q·u, t = ∫dx/Q gives constant coefficients."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra.products import coefficients, is_rational_in
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import expanded, factors, tidy
from solvers.formulas import Equation
from solvers.higher_order.algebra.scalars import constant_value, merged, where_real
from solvers.higher_order.basis import Basis, monic, new_form
from solvers.higher_order.completion import Change, exponential_of_integral, matched, solved
from solvers.higher_order.new_variable import chain_rule, in_rates
from solvers.higher_order.normal_form import invariant_of
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import fresh, real
from solvers.trace import GiveUp, Outcome, step


@dataclass(frozen=True)
class Stokes:
    form: LinearForm
    quadratic: sp.Expr
    strength: sp.Expr  # k


def match(problem: Problem) -> Problem | None:
    return matched(problem, recognise)


def solve(problem: Problem, options: Options) -> Outcome:
    return solved(problem, options, recognise, basis_of)


@lru_cache(maxsize=16)
def recognise(form: LinearForm) -> Stokes | None:
    x = form.problem.x
    if form.order != 2 or form.has_constant_coefficients:
        return None
    if not all(is_rational_in(c, x) for c in form.coefficients):
        return None
    invariant = invariant_of(form)
    varying = ((base, power) for base, power in factors(invariant)[1] if x in symbols_in(base))
    quadratic = sp.Mul(*(base ** (-sp.S(power) / 2) for base, power in varying))
    if len(coefficients(quadratic, x) or ()) != 3:
        return None
    strength = constant_value(tidy(invariant * quadratic**2), x)
    return None if strength is None else Stokes(form, quadratic, strength)


def basis_of(found: Stokes, options: Options) -> Basis:
    form, problem, quadratic = found.form, found.form.problem, found.quadratic
    x, taken = problem.x, problem.symbols | options.reserved
    u, t = fresh("u v w", taken), fresh("z s tau", taken)
    factor = exponential_of_integral(
        tidy((derivative(quadratic, x) / quadratic - monic(form)[1]) / 2), form, options
    )
    integral = integrate(1 / quadratic, x, merged(problem.assuming, factor.assuming))
    if factor.value.has(sp.Integral) or not integral.is_closed:
        raise GiveUp
    assuming = merged(factor.assuming, integral.assuming, where_real(factor.value))
    given = merged(problem.assuming, assuming)
    level = found.strength + quadratic * derivative(quadratic, x, 2) / 2 - derivative(quadratic, x) ** 2 / 4
    new = new_form((expanded(level), sp.S.Zero, sp.S.One), sp.S.Zero, t, u, problem.assuming)
    changes = (Equation(problem.y, factor.value * u), Equation(t, integral.value))
    derivatives, claim = chain_rule(form, factor.value, integral.value, new, given)
    steps = (
        step(
            "new-variable.both",
            Equation(real("Q"), quadratic),
            changes,
            steps=[factor.step, integral.step],
            invariant=Equation(real("I"), found.strength / quadratic**2),
            unknown=u,
            t=t,
        ),
        step("new-variable.derivatives", *derivatives),
        step("new-variable.substitute", in_rates(new), claims=[claim]),
    )

    def back(function: sp.Expr) -> sp.Expr:
        return tidy(factor.value * function.xreplace({t: integral.value}), given)

    return Change(form, new, None, back, changes, steps, assuming).basis(options)
