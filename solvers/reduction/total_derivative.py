"""An equation that is a total derivative: integrating once lowers the order."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in, total_derivative
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import exponential, factors, fraction, tidy, tidy_sum
from solvers.calculus.zero import is_zero
from solvers.claims import Equal
from solvers.formulas import Equation
from solvers.held import Prime
from solvers.linear_form import linear_form
from solvers.operations.constants import as_logarithm, summands, whole_multiplier, without_signs
from solvers.operations.lost import satisfies
from solvers.problem import Options, Problem, Solution
from solvers.reduction.answer import conclude
from solvers.reduction.integrals import Integral, solve_integrals
from solvers.reduction.work import Work, with_conditions
from solvers.symbols import base_of, jet, order_of
from solvers.trace import GiveUp, Outcome, Step, step


@dataclass(frozen=True)
class Exact:
    """multiplier · (left − right) is the derivative of the primitive."""

    problem: Problem
    primitive: sp.Expr
    multiplier: sp.Expr = sp.S.One


def is_exact(expr: sp.Expr, problem: Problem) -> bool:
    """Euler's condition, F_y − (F_y′)′ + (F_y″)″ − … = 0."""
    total = sp.S.Zero
    for order in reversed(range(problem.order + 1)):
        total = derivative(expr, jet(problem.y, order)) - total_derivative(total, problem.x, [problem.y])
    return is_zero(total)


def primitive_of(expr: sp.Expr, problem: Problem) -> sp.Expr | None:
    """Peel off one derivative at a time: the coefficient of the highest is integrated in the next lower."""
    x, y, found = problem.x, problem.y, sp.S.Zero
    for variable in (*(jet(y, k) for k in reversed(range(problem.order))), x):
        rate = tidy(expr if variable == x else derivative(expr, jet(variable)))
        if variable != x and jet(variable) in symbols_in(rate):
            return None
        part = integrate(rate, variable, problem.assuming)
        if part.assuming or not (part.is_closed or variable == x):
            return None
        found, expr = found + part.value, tidy(expr - total_derivative(part.value, x, [y]))
    return tidy_sum(found) if is_zero(expr) else None


def match(problem: Problem) -> Exact | None:
    form, residual = linear_form(problem), problem.equation.residual
    if (form and form.has_constant_coefficients) or len(problem.jets) == 1 or not is_exact(residual, problem):
        return None
    primitive = primitive_of(residual, problem)
    return None if primitive is None else Exact(problem, primitive)


def mismatch(problem: Problem) -> Step:
    return step("total-derivative.mismatch", Equation(problem.equation.residual), x=problem.x)


def solve(form: Exact, options: Options) -> Outcome:
    return with_conditions(form.problem, options, lambda work: _solutions(work, form))


def _solutions(work: Work, form: Exact) -> list[Solution]:
    problem = work.problem
    scaled = tidy_sum(problem.equation.residual * form.multiplier)
    if form.multiplier != 1:
        top, bottom = fraction(form.multiplier)
        rule = "total-derivative.divide" if top == 1 else "total-derivative.multiply"
        claim = Equal(scaled, problem.equation.residual * form.multiplier)
        work.write(
            rule, Equation(scaled), claims=[claim], factor=tidy(bottom if top == 1 else form.multiplier)
        )
    rate = total_derivative(form.primitive, work.x, [work.y])
    work.write(
        "total-derivative.recognise",
        Equation(Prime(form.primitive, 1)),
        claims=[Equal(rate, scaled, work.given)],
    )

    c = work.constants[0] if problem.order == 2 else work.constants[-1]
    integral, rule = _first_integral(work, form.primitive, c)
    work.write(rule, integral, constant=c)
    work.spent.add(c)
    if work.start:
        integral = _fitted(work, integral, c)
    if problem.order > 2 and is_exact(integral.residual, problem):
        work.prefer = ("total-derivative",)
    found = solve_integrals(work, [Integral(integral)])
    work.prefer = ()
    return conclude(
        work, [*found, *([] if work.start else _lost(work, form, integral, c))], "total-derivative.constants"
    )


def _first_integral(work: Work, primitive: sp.Expr, c: sp.Symbol) -> tuple[Equation, str]:
    moving = {work.x, *(jet(work.y, k) for k in range(work.problem.order))}
    top = jet(work.y, work.problem.order - 1)
    logarithms = [as_logarithm(term, moving) for term in summands(primitive) if term.has(top)]
    factor = whole_multiplier([pair[0] for pair in logarithms if pair]) if all(logarithms) else None
    if factor is None:
        rest, with_y = primitive.as_independent(*(moving - {work.x}), as_Add=True)
        return Equation(with_y, c - rest), "total-derivative.integrate"
    rest, with_top = without_signs(exponential(factor * primitive)).as_independent(top, as_Add=False)
    return Equation(with_top, c / rest), "total-derivative.exponentiate"


def _fitted(work: Work, integral: Equation, c: sp.Symbol) -> Equation:
    gap = integral.residual.xreplace(work.start or {})
    value = tidy(-gap.xreplace({c: sp.S.Zero}) / derivative(gap, c))
    if value.has(sp.nan, sp.zoo, sp.Integral):
        raise GiveUp
    particular = integral.xreplace({c: value})
    work.write(
        "total-derivative.early",
        particular,
        claims=[Equal(gap.xreplace({c: value}))],
        constant=Equation(c, value),
    )
    return particular


def _lost(work: Work, form: Exact, integral: Equation, c: sp.Symbol) -> list[Solution]:
    """The solutions that make a divisor vanish, other than constants and those with a zero constant."""
    at_zero = [factor for factor, k in factors(integral.residual.xreplace({c: sp.S.Zero}))[1] if k > 0]
    found: list[Solution] = []
    for divisor, power in factors(form.multiplier)[1]:
        has_derivative = any(base_of(s) == work.y and order_of(s) for s in symbols_in(divisor))
        if power < 0 and has_derivative and divisor != jet(work.y) and divisor not in at_zero:
            with suppress(GiveUp):
                inner = work.solved(work.reduced(Equation(divisor), work.x, work.y), work.constant)
                if solving := [s for s in inner.solutions if satisfies(s, work.general)]:
                    work.show("total-derivative.lost", inner.steps, solving, equation=Equation(divisor))
                    found += solving
    return found
