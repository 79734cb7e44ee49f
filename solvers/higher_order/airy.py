"""Airy's equation y″ = xy, and y″ = (ax + b)y."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.powers import root
from solvers.calculus.algebra.products import coefficients
from solvers.formulas import Equation
from solvers.held import Rate, product
from solvers.higher_order.algebra.scalars import nonzero, simple
from solvers.higher_order.basis import Basis, basis_step, monic
from solvers.higher_order.completion import matched, solved
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import fresh, jet
from solvers.trace import Outcome, Step, step


@dataclass(frozen=True)
class Airy:
    form: LinearForm
    shift: sp.Expr
    slope: sp.Expr


def match(problem: Problem) -> Problem | None:
    return matched(problem, recognise)


def mismatch(problem: Problem) -> Step:
    return step("airy.mismatch")


def solve(problem: Problem, options: Options) -> Outcome:
    return solved(problem, options, recognise, basis_of)


def recognise(form: LinearForm) -> Airy | None:
    if form.order != 2 or form.coefficients[1] != 0 or form.has_constant_coefficients:
        return None
    line = coefficients(-monic(form)[0], form.problem.x)
    return Airy(form, *line) if line and len(line) == 2 else None


def basis_of(found: Airy, options: Options) -> Basis:
    problem = found.form.problem
    x, y, z = problem.x, problem.y, fresh("z s t", problem.symbols | options.reserved)
    scale = root(found.slope, sp.Rational(1, 3))
    argument = scale * (x + simple(found.shift / found.slope))
    assuming = nonzero([found.slope], problem.assuming)
    equation = Equation(jet(y, 2), product(found.slope * x + found.shift, y))
    if argument == x:
        first = step("airy.recognise", equation)
    else:
        first = step(
            "airy.change",
            Equation(Rate(y, z, 2), product(z, y)),
            equation=equation,
            change=Equation(z, argument),
        )
    functions = (sp.airyai(argument), sp.airybi(argument))
    return Basis(
        functions,
        (first, basis_step("airy.basis", found.form, functions, assuming)),
        assuming,
        scale / sp.pi,
    )
