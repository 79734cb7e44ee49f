"""Reduction of order by a solution that is given or guessed; for the second order, Liouville's formula."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from math import comb

import sympy as sp

from solvers.calculus.algebra.products import split_constant
from solvers.calculus.derivative import derivative
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import size, tidy, tidy_sum
from solvers.calculus.zero import is_zero
from solvers.claims import Equal
from solvers.formulas import Equation, chain
from solvers.held import product
from solvers.higher_order import euler
from solvers.higher_order.algebra.scalars import Given, merged, where_real
from solvers.higher_order.basis import (
    Basis,
    Independent,
    Particular,
    basis_step,
    equation_of,
    homogeneous,
    indexed,
    monic,
    new_form,
    solves,
)
from solvers.higher_order.completion import exponential_of_integral, matched, solved
from solvers.higher_order.constant_coefficients import with_constants
from solvers.higher_order.fundamental import fundamental_system
from solvers.higher_order.guessing import Guess, guess_step, guesses, substituted
from solvers.higher_order.variation import without_homogeneous
from solvers.linear_form import LinearForm, linear_parts
from solvers.problem import Options, Problem
from solvers.symbols import fresh, notation, real
from solvers.trace import Outcome, Step, step


@dataclass(frozen=True)
class Start:
    """Independent solutions of the homogeneous equation to begin with, and how they were come by."""

    form: LinearForm
    functions: tuple[sp.Expr, ...]
    guessed: Guess | None = None
    particular: tuple[sp.Expr, ...] = ()  # given solutions of the equation itself


def match(problem: Problem) -> Problem | None:
    return matched(problem, recognise)


def mismatch(problem: Problem) -> Step:
    return (
        step("liouville.not-a-solution", known=problem.known) if problem.known else step("liouville.mismatch")
    )


def solve(problem: Problem, options: Options) -> Outcome:
    return solved(problem, options, recognise, basis_of, particular_of)


@lru_cache(maxsize=16)
def recognise(form: LinearForm) -> Start | None:
    if (given := _given(form)).functions:
        return given
    if form.coefficients[0] == 0 or with_constants(form) or euler.recognise(form):
        return None
    found = next(iter(guesses(form)), None)
    return replace(given, functions=(found.function,), guessed=found) if found and found.is_simple else None


def _given(form: LinearForm) -> Start:
    problem, given = form.problem, form.problem.assuming
    full = [f for f in problem.known if form.forcing != 0 and is_zero(form.apply(f) - form.forcing, given)]
    plain = [f for f in problem.known if is_zero(form.apply(f), given)]
    functions: list[sp.Expr] = []
    for f in (*plain, *(tidy_sum(other - full[0]) for other in full[1:])):
        if Independent((*functions, f), problem.x, given).check():
            functions.append(f)
    return Start(form, tuple(functions), particular=tuple(full))


def particular_of(start: Start, options: Options) -> Particular | None:
    if not start.particular:
        return None
    value = min(start.particular, key=size)
    line = Equation(notation("particular", of=start.form.problem.y), value)
    return Particular(value, (step("liouville.given-particular", line, claims=[solves(value, start.form)]),))


def basis_of(start: Start, options: Options) -> Basis:
    form, functions = start.form, start.functions
    assuming = merged(*map(where_real, functions))
    if start.guessed:
        first = guess_step(start.guessed, form)
    else:
        checks = [step("liouville.check", substituted(f, form), function=f) for f in functions]
        rule = "liouville.differences" if start.particular[1:] else "liouville.given"
        first = basis_step(
            rule, form, functions, assuming, checks, count=len(functions), known=start.particular
        )
    if len(functions) == form.order:
        return Basis(functions, (first, step("liouville.complete")), assuming)
    rest = (_second if form.order == 2 else _lowered)(start, assuming, options)
    if start.guessed and form.order == 2 and rest.functions[1].has(sp.Integral):
        rest = _second_by_trial(start) or rest
    return replace(rest, steps=(first, *rest.steps))


def _second_by_trial(start: Start) -> Basis | None:
    form = start.form
    for other in guesses(form):
        pair = (*start.functions, other.function)
        if Independent(pair, form.problem.x, form.problem.assuming).check():
            assuming = merged(*map(where_real, pair))
            steps = (guess_step(other, form, 2), basis_step("liouville.basis", form, pair, assuming))
            return Basis(pair, steps, assuming)
    return None


def _bare(function: sp.Expr, first: sp.Expr, x: sp.Symbol, given: Given) -> tuple[sp.Expr, sp.Expr]:
    """The function without any multiple of the first solution or constant factor, and that factor."""
    if function.has(sp.Integral):
        return split_constant(function, x)[::-1]
    total = tidy_sum(function, given=given)
    rest = without_homogeneous(total, [first], x)[0]
    forms = (total, tidy(function, given), tidy(rest, given))
    short = min((*forms, *(_logarithms_joined(form) for form in forms)), key=size)
    content, rest = short.as_content_primitive()
    scale, rest = split_constant(rest, x)
    side = -1 if rest.is_Add and all(term.could_extract_minus_sign() for term in rest.args) else 1
    return side * rest, side * content * scale


def _logarithms_joined(expr: sp.Expr) -> sp.Expr:
    """f·ln|a| − f·ln|b| as f·ln|a/b|, in a sum that has just these two logarithms."""
    logarithms = sorted(expr.atoms(sp.log), key=sp.default_sort_key, reverse=True)
    names = (sp.Dummy(real=True), sp.Dummy(real=True))
    parts = linear_parts(expr.xreplace(dict(zip(logarithms, names, strict=False))), names)
    if len(logarithms) != 2 or parts is None or not is_zero(sp.Add(*parts[0])):
        return expr
    top, bottom = (
        log.args[0].args[0] if isinstance(log.args[0], sp.Abs) else log.args[0] for log in logarithms
    )
    return tidy(parts[0][0]) * sp.log(sp.Abs(top / bottom, evaluate=False)) + tidy(parts[1])


def _second(start: Start, assuming: Given, options: Options) -> Basis:
    form, (first,) = start.form, start.functions
    problem, x, p = form.problem, form.problem.x, monic(form)[1]
    wronskian = exponential_of_integral(
        tidy(-p),
        replace(form, problem=replace(problem, assuming=merged(problem.assuming, assuming))),
        options,
    )
    assuming = merged(assuming, wronskian.assuming)
    given = merged(problem.assuming, assuming)
    integrand = tidy(wronskian.value / first**2, given)
    integral = integrate(integrand, x, given)
    assuming = merged(assuming, integral.assuming)
    second, scale = _bare(first * integral.value, first, x, given)
    y1, y2, w = indexed(problem.y, 1), indexed(problem.y, 2), real("W")
    formula = Equation(y2, product(y1, sp.Integral(w / y1**2, x)))
    abel = Equal(derivative(wronskian.value, x), -p * wronskian.value, given)
    steps = (
        step(
            "liouville.wronskian",
            Equation(w, wronskian.value),
            steps=[wronskian.step] * (p != 0),
            claims=[abel],
            p=Equation(real("p"), p),
            x=x,
        ),
        step(
            "liouville.second",
            chain(y2, product(first, sp.Integral(integrand, x)), product(first, integral.value)),
            steps=[integral.step],
            claims=[solves(first * integral.value, homogeneous(form), assuming)],
            formula=formula,
        ),
        basis_step(
            "liouville.basis" if is_zero(second - first * integral.value) else "liouville.basis-bare",
            form,
            (first, second),
            assuming,
            first=y1,
        ),
    )
    return Basis((first, second), steps, assuming, wronskian.value / scale)


def _lowered(start: Start, assuming: Given, options: Options) -> Basis:
    """y = y₁∫z dx leaves an equation for z of one order less."""
    form, (first, *others) = start.form, start.functions
    problem, x, order = form.problem, form.problem.x, form.order
    z, given = fresh("z u v w", problem.symbols | options.reserved), merged(problem.assuming, assuming)
    sums = [
        sp.Add(
            *(comb(k, j) * form.coefficients[k] * derivative(first, x, k - j) for k in range(j, order + 1))
        )
        for j in range(1, order + 1)
    ]
    scale = first.as_independent(sp.exp, as_Add=False)[1]
    new = new_form((tidy(c / scale, given) for c in sums), sp.S.Zero, x, z, given)
    known = tuple(tidy(derivative(f / first, x), given) for f in others)
    new = replace(new, problem=replace(new.problem, known=known))
    inner = fundamental_system(new, replace(options, reserved=options.reserved | problem.symbols))
    assuming = merged(assuming, inner.assuming)
    integrals = [integrate(f, x, merged(given, assuming)) for f in inner.functions]
    functions = (first, *(_bare(first * i.value, first, x, given)[0] for i in integrals))
    assuming = merged(assuming, *(i.assuming for i in integrals))
    change = Equation(problem.y, product(first, sp.Integral(z, x)))
    listed = tuple(Equation(indexed(z, k), f) for k, f in enumerate(inner.functions, 1))
    steps = (
        step(
            "liouville.lower",
            equation_of(new),
            claims=[solves(derivative(f / first, x), new, assuming) for f in functions[1:]],
            change=change,
        ),
        step("superposition.solve-new", listed, steps=inner.steps),
        basis_step(
            "superposition.back", form, functions, assuming, [i.step for i in integrals], change=change
        ),
    )
    return Basis(functions, steps, assuming)
