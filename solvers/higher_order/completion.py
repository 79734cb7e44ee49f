"""What the methods for variable coefficients share: from a recognised equation to its general solution."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

import sympy as sp

from solvers.calculus.algebra.combination import combination
from solvers.calculus.algebra.products import is_rational_in, parts_with
from solvers.calculus.derivative import symbols_in
from solvers.calculus.integration import integrate
from solvers.calculus.numeric import number
from solvers.calculus.tidy import exponential, tidy, tidy_sum
from solvers.formulas import Equation, Formula
from solvers.higher_order import undetermined, variation
from solvers.higher_order.algebra.quasi import Term, quasi
from solvers.higher_order.algebra.scalars import Given, merged, positive
from solvers.higher_order.basis import (
    Basis,
    Particular,
    basis_step,
    equation_of,
    general_solution,
    indexed,
    new_form,
    smooth_form,
    solves,
    with_false_hints,
)
from solvers.higher_order.cases import by_cases
from solvers.higher_order.fundamental import fundamental_system
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import notation
from solvers.trace import GiveUp, Outcome, Step, step

Found = TypeVar("Found")
ENTIRE = (sp.exp, sp.sin, sp.cos)
HIGHEST_GUESSED_DEGREE = 4
SAMPLE_POINTS = (sp.Rational(1, 2), sp.Rational(5, 2), sp.Rational(19, 2), sp.Rational(-1, 2))


def matched(problem: Problem, recognise: Callable[[LinearForm], object]) -> Problem | None:
    """An equation without the unknown itself is left to the lowering of the order, as books do."""
    form = smooth_form(problem)
    return problem if form and (form.coefficients[0] != 0 or problem.known) and recognise(form) else None


def solved(
    problem: Problem,
    options: Options,
    recognise: Callable[[LinearForm], Found | None],
    basis_of: Callable[[Found, Options], Basis],
    particular_of: Callable[[Found, Options], Particular | None] = lambda found, options: None,
) -> Outcome:
    def one_case(case: Problem) -> Outcome:
        form = smooth_form(case)
        if form is None:
            raise GiveUp
        found = recognise(form)  # a special value of a parameter may change the type
        basis = basis_of(found, options) if found else fundamental_system(form, options)
        basis = _without_needless_side(basis, case.x)
        if form.forcing == 0:
            return general_solution(form, basis, options)
        own = particular_of(found, options) if found else None
        forced = own or _polynomial(form, options) or variation.particular(form, basis, options)
        return general_solution(form, basis, options, forced)

    return with_false_hints(by_cases(problem, one_case), problem)


def _without_needless_side(basis: Basis, x: sp.Symbol) -> Basis:
    """x > 0 may be assumed on the way to functions that have no root or logarithm left."""
    if holds_on_both_sides(basis.functions, x):
        return replace(basis, assuming=tuple(a for a in basis.assuming if x not in a.free_symbols))
    return basis


def holds_on_both_sides(functions: Iterable[sp.Expr], x: sp.Symbol) -> bool:
    return all(
        p.is_Add or p.is_Mul or p == x or p.is_Pow and p.exp.is_Integer or isinstance(p, ENTIRE)
        for function in functions
        for p in parts_with(function, x)
    )


def _polynomial(form: LinearForm, options: Options) -> Particular | None:
    """A polynomial solution, which spares the integrals of the variation of parameters."""
    problem, x = form.problem, form.problem.x
    if not all(is_rational_in(part, x) for part in (*form.coefficients, form.forcing)):
        return None
    images = [form.apply(x**k) for k in range(HIGHEST_GUESSED_DEGREE + 1)]
    if (weights := combination(form.forcing, images, [x])) is None:
        return None
    powers = range(max((k for k, w in enumerate(weights) if w != 0), default=0), -1, -1)
    letters = undetermined.letters(len(powers), problem.symbols | options.reserved)
    trial = undetermined.trial_function([Term(power=k) for k in powers], letters, x)
    left = sp.Add(*(letter * images[k] for letter, k in zip(letters, powers, strict=True)))
    value, name = sp.Add(*(weights[k] * x**k for k in powers)), notation("particular", of=problem.y)
    found = step(
        "superposition.polynomial",
        Equation(whole.expression(x) if (whole := quasi(left, x)) else tidy_sum(left), form.forcing),
        tuple(Equation(letter, weights[k]) for letter, k in zip(letters, powers, strict=True)),
        Equation(name, value),
        claims=[solves(value, form)],
        trial=Equation(name, trial),
    )
    return Particular(value, (found,))


@dataclass(frozen=True)
class Factor:
    value: sp.Expr
    step: Step  # the integral
    assuming: Given


def exponential_of_integral(integrand: sp.Expr, form: LinearForm, options: Options) -> Factor:
    """e^∫f dx up to its sign. A modulus under a root is opened on the equation's likely side."""
    x, given = form.problem.x, form.problem.assuming
    integral = integrate(integrand, x, given)
    value, assuming = exponential(integral.value), integral.assuming
    opened = []
    for factor in sp.Mul.make_args(value):
        base, exponent = factor.as_base_exp()
        if isinstance(base, sp.Abs) and exponent.is_Integer:
            factor = base.args[0] ** exponent
        elif isinstance(base, sp.Abs):
            factor, side = opened_moduli(factor, x, _likely_point(form, options))
            assuming = merged(assuming, side)
        opened.append(factor)
    return Factor(tidy(sp.Mul(*opened), merged(given, assuming)), integral.step, assuming)


def opened_moduli(expr: sp.Expr, x: sp.Symbol, point: sp.Expr) -> tuple[sp.Expr, Given]:
    """Each |u| as ±u with its sign at the point, and the assumptions that this makes."""
    insides = {m: m.args[0] for m in sorted(expr.atoms(sp.Abs), key=str) if x in symbols_in(m)}
    signed = {m: -u if (number(u.xreplace({x: point})) or 0) < 0 else u for m, u in insides.items()}
    return expr.xreplace(signed), tuple(map(positive, signed.values()))


def is_negative_at_start(expr: sp.Expr, options: Options) -> bool:
    return (number(expr.xreplace(dict(options.start))) or 0) < 0


def _likely_point(form: LinearForm, options: Options) -> sp.Expr:
    """The initial point, or else one where the leading coefficient is positive as typed."""
    x, leading = form.problem.x, form.coefficients[-1]
    positive = (p for p in SAMPLE_POINTS if (number(leading.xreplace({x: p})) or 0) > 0)
    return dict(options.start).get(x, next(positive, SAMPLE_POINTS[0]))


@dataclass(frozen=True)
class Change:
    """An equation in new names, and the way back from any of its solutions."""

    form: LinearForm
    new: LinearForm  # homogeneous
    forcing: sp.Expr | None  # the right side in the new names, if it could be written in them
    back: Callable[[sp.Expr], sp.Expr]
    formula: Formula  # the change, for the sentences
    steps: Sequence[Step]
    assuming: Given

    def basis(self, options: Options) -> Basis:
        inner = fundamental_system(self.new, options)
        functions, assuming = tuple(map(self.back, inner.functions)), merged(self.assuming, inner.assuming)
        listed = tuple(Equation(indexed(self.new.problem.y, k), f) for k, f in enumerate(inner.functions, 1))
        steps = (
            *self.steps,
            step("superposition.solve-new", listed, steps=inner.steps),
            basis_step("superposition.back", self.form, functions, assuming, change=self.formula),
        )
        ratio = None if inner.wronskian is None else self.back(sp.S.One) * self.back(inner.wronskian)
        return Basis(functions, steps, assuming, ratio)

    def particular(self, options: Options) -> Particular | None:
        new, y = self.new.problem, self.form.problem.y
        if self.forcing is None or not self.new.has_constant_coefficients or not quasi(self.forcing, new.x):
            return None
        forced = new_form(self.new.coefficients, self.forcing, new.x, new.y, new.assuming)
        inner = undetermined.particular(
            forced, replace(options, reserved=options.reserved | self.form.problem.symbols)
        )
        value, assuming = self.back(inner.value), merged(self.assuming, inner.assuming)
        found = step(
            "superposition.particular-new",
            Equation(notation("particular", of=new.y), inner.value),
            Equation(notation("particular", of=y), value),
            steps=inner.steps,
            claims=[solves(value, self.form, assuming)],
            equation=equation_of(forced),
        )
        return Particular(value, (found,), assuming)
