"""Bessel's equation, and those solved by xᵃ Z(bxᶜ) or e^(ax) Z(be^(cx)) with a Bessel function Z.

In s = ln x, or in s = x, all of them read y″ − 2ay′ + (B e^(2cs) + D)y = 0.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra.products import parts_with, slope, split_constant
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import absolute, known_sign, tidy, tidy_sum
from solvers.formulas import Equation, Relation
from solvers.held import Rate, product, terms
from solvers.higher_order import euler
from solvers.higher_order.algebra.radicals import radical
from solvers.higher_order.algebra.scalars import (
    Given,
    SignNeeded,
    constant_value,
    merged,
    nonzero,
    positive,
    simple,
)
from solvers.higher_order.basis import Basis, basis_step, new_form
from solvers.higher_order.completion import is_negative_at_start, matched, solved
from solvers.higher_order.new_variable import chain_rule
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import fresh, jet
from solvers.trace import GiveUp, Outcome, Step, step

HIGHEST_ELEMENTARY_ORDER = 6


@dataclass(frozen=True)
class Bessel:
    form: LinearForm
    base: sp.Expr  # x, x + k or eˣ
    a: sp.Expr
    c: sp.Expr
    strength: sp.Expr  # B
    order_squared: sp.Expr


def match(problem: Problem) -> Problem | None:
    return matched(problem, recognise)


def mismatch(problem: Problem) -> Step:
    return step("bessel.mismatch")


def solve(problem: Problem, options: Options) -> Outcome:
    return solved(problem, options, recognise, basis_of)


@lru_cache(maxsize=16)
def recognise(form: LinearForm) -> Bessel | None:
    if form.order != 2 or form.has_constant_coefficients or euler.recognise(form):
        return None
    x = form.problem.x
    lines = (
        part for c in form.coefficients for part in parts_with(c, x) if part.is_Add and slope(part, x) == 1
    )
    bases = dict.fromkeys((x, *lines, sp.exp(x)))
    return next(
        (found for base in bases if (found := _with_base(form, base)) and _is_worth_naming(found)), None
    )


def _with_base(form: LinearForm, base: sp.Expr) -> Bessel | None:
    x, (q, p) = form.problem.x, (c / form.coefficients[2] for c in form.coefficients[:2])
    scale = base / derivative(base, x)  # d/ds is this times d/dx
    damping = constant_value(scale * p - derivative(scale, x), x)
    if damping is None:
        return None
    whole = tidy_sum(q * scale**2)
    rate = tidy(scale * derivative(whole, x))
    doubled = constant_value(scale * derivative(rate, x) / rate, x) if rate != 0 else None
    if not doubled:
        return None
    strength, level = (constant_value(e, x) for e in (rate / doubled / base**doubled, whole - rate / doubled))
    if strength is None or level is None:
        return None
    return Bessel(
        form, base, -damping / 2, doubled / 2, strength, simple((damping**2 - 4 * level) / doubled**2)
    )


def _is_worth_naming(found: Bessel) -> bool:
    """The order ½ in disguise is better seen by a change of the variable, or of the unknown."""
    disguised = 2 * found.a == found.c or found.c == 1 and found.a != 0 and not found.base.has(sp.exp)
    return not found.order_squared.is_negative and not (disguised and 4 * found.order_squared == 1)


def _order(found: Bessel, given: Given) -> tuple[sp.Expr, Given]:
    """Where the parameters could make the order imaginary, they are assumed not to."""
    try:
        sign, order = radical(found.order_squared, 2, given)
    except SignNeeded as needed:
        cases = (Relation(needed.expr, ">="), Relation(needed.expr, "<="))
        return next(
            (root, (c,)) for c in cases for s, root in [radical(found.order_squared, 2, (*given, c))] if s > 0
        )
    if sign < 0:
        raise GiveUp(step("bessel.imaginary"))
    return order, ()


def basis_of(found: Bessel, options: Options) -> Basis:
    form, x, given = found.form, found.form.problem.x, found.form.problem.assuming
    if is_negative_at_start(found.base, options):
        found = _with_base(form, -found.base) or found
    order, assuming = _order(found, given)
    sign, root = radical(found.strength, 2, given)
    if sign == 0:
        raise GiveUp
    is_elementary = (2 * order).is_odd and order.is_Rational and order < HIGHEST_ELEMENTARY_ORDER
    # For an odd c, |x| gives the solutions on both sides; and SymPy hangs on Z(√2·x) at a negative x.
    is_mirrored = found.c.is_odd and root.is_irrational and not (is_elementary or options.start)
    base = absolute(found.base, given) if is_mirrored else found.base
    argument, factor = root / absolute(found.c, given) * base**found.c, base**found.a
    doubtful = (e for e in (base, root.as_coeff_Mul()[1]) if known_sign(e, given) != 1)
    assuming = (*assuming, *map(positive, doubtful))
    assuming = (*assuming, *nonzero([found.strength, found.c], merged(given, assuming)))
    z = fresh("z s t", form.problem.symbols | options.reserved)
    steps = [_recognition(found, order, sign, factor, argument, z, options, merged(given, assuming))]
    if is_elementary:
        halves = (
            tidy(factor * f.xreplace({z: argument}), merged(given, assuming))
            for f in _elementary(order, sign, z)
        )
        functions = tuple(split_constant(f, x)[1] for f in halves)
        return Basis(
            functions,
            (*steps, basis_step("bessel.elementary", form, functions, assuming, order=order)),
            assuming,
        )
    rule, pair, wronskian = _standard(order, sign, argument)
    functions = tuple(factor * f for f in pair)
    steps.append(basis_step(rule, form, functions, assuming, order=order))
    return Basis(
        functions, tuple(steps), assuming, tidy(factor**2 * wronskian * derivative(argument, x) / argument)
    )


def _standard(order: sp.Expr, sign: int, z: sp.Expr) -> tuple[str, tuple[sp.Expr, sp.Expr], sp.Expr]:
    """The message, two solutions, and z times their Wronskian."""
    if sign < 0:
        return "bessel.modified-basis", (sp.besseli(order, z), sp.besselk(order, z)), sp.S.NegativeOne
    if order.is_number and not order.is_Integer:
        return (
            "bessel.fractional",
            (sp.besselj(order, z), sp.besselj(-order, z)),
            -2 * sp.sin(sp.pi * order) / sp.pi,
        )
    return "bessel.basis", (sp.besselj(order, z), sp.bessely(order, z)), 2 / sp.pi


def _elementary(order: sp.Expr, sign: int, z: sp.Symbol) -> list[sp.Expr]:
    """From the order ½, by Z(ν + 1) = νZ/z − Z′, which holds up to sign for every kind."""
    pair = [f / sp.sqrt(z) for f in ((sp.sin(z), sp.cos(z)) if sign > 0 else (sp.exp(z), sp.exp(-z)))]
    for k in range(int(order)):
        pair = [tidy_sum((k + sp.S.Half) * f / z - derivative(f, z)) for f in pair]
    return pair


def _recognition(
    found: Bessel,
    order: sp.Expr,
    sign: int,
    factor: sp.Expr,
    argument: sp.Expr,
    z: sp.Symbol,
    options: Options,
    given: Given,
) -> Step:
    problem, x, y = found.form.problem, found.form.problem.x, found.form.problem.y
    u = y if factor == 1 else fresh("u w v", problem.symbols | options.reserved)
    variable = x if argument == x else z
    first, second = (jet(u, k) if variable == x else Rate(u, z, k) for k in (1, 2))
    level = terms(sign * variable**2, -(order**2)) if sign > 0 else terms(variable**2, order**2)
    standard = Equation(
        terms(product(variable**2, second), product(variable, first), product(sp.Integer(sign), level, u))
    )
    new = new_form((sign * z**2 - order**2, z, z**2), sp.S.Zero, z, u, ())
    derivatives, claim = chain_rule(found.form, factor, argument, new, given)
    changes = (*[Equation(y, factor * u)] * (u != y), *[Equation(z, argument)] * (variable != x))
    kind = "modified" if sign < 0 else "ordinary"
    return step(
        f"bessel.change-{kind}" if changes else f"bessel.{kind}",
        standard,
        steps=[step("bessel.derivatives", *derivatives)] * (variable != x),
        claims=[claim],
        order=order,
        changes=changes,
    )
