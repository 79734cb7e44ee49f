"""The one term whose sign or factor, once changed, would make a wrong formula right."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.sampling import points
from solvers.calculus.zero import survey
from solvers.formulas import Assumption, Equation
from solvers.trace import Step, step
from tutor.checking.scanning import Fit

MOST_TERMS = 16
FACTOR = sp.Dummy("k", real=True)

# Gives what must vanish, and where, if these equations are right.
Test = Callable[[tuple[Equation, ...]], tuple[Sequence[sp.Expr], Sequence[Assumption]]]


class Repair(NamedTuple):
    term: sp.Expr
    factor: sp.Rational
    inside: bool  # in an exponent or an argument


def passes(test: Test, equations: tuple[Equation, ...]) -> bool:
    found = survey(*test(equations), samples=6)
    return found.verdict is True and not found.formal


def _scaled(expr: sp.Expr, inside: bool) -> Iterator[tuple[sp.Expr, sp.Expr, bool]]:
    """Each term, with the expression in which that term is multiplied by FACTOR. Outer terms come first."""
    terms = sp.Add.make_args(expr)
    for k, term in enumerate(terms):
        if term != 0:
            yield term, sp.Add(*terms[:k], FACTOR * term, *terms[k + 1 :]), inside
    for k, term in enumerate(terms):
        for inner, changed, deep in _scaled_within(term, inside):
            yield inner, sp.Add(*terms[:k], changed, *terms[k + 1 :]), deep


def _scaled_within(expr: sp.Expr, inside: bool) -> Iterator[tuple[sp.Expr, sp.Expr, bool]]:
    if isinstance(expr, sp.Integral | sp.Derivative) or (expr.is_Function and len(expr.args) > 1):
        return
    for k, arg in enumerate(expr.args):
        is_argument = (
            isinstance(expr, sp.Function) and not isinstance(expr, sp.Abs) or (expr.is_Pow and k == 1)
        )
        found = (
            _scaled(arg, inside or is_argument) if is_argument or arg.is_Add else _scaled_within(arg, inside)
        )
        for term, changed, deep in found:
            shown = expr if is_argument and term == arg else term
            yield shown, expr.func(*expr.args[:k], changed, *expr.args[k + 1 :]), deep


def _variants(equations: tuple[Equation, ...]) -> Iterator[tuple[sp.Expr, tuple[Equation, ...], bool]]:
    for k, equation in enumerate(equations):
        sides = [(equation.right, lambda new, e=equation: Equation(e.left, new))]
        if not equation.left.is_Symbol:
            sides.append((equation.left, lambda new, e=equation: Equation(new, e.right)))
        for side, rebuilt in sides:
            for term, changed, inside in _scaled(side, False):
                yield term, (*equations[:k], rebuilt(changed), *equations[k + 1 :]), inside


def _fitting_factor(test: Test, equations: tuple[Equation, ...]) -> Iterator[sp.Rational]:
    yield sp.S.NegativeOne
    gaps, given = test(equations)
    curves = [a.residual for a in given if isinstance(a, Equation)]
    orders = (
        f.args[0] for f in sp.Tuple(*curves).atoms(sp.Function) if len(f.args) > 1
    )  # of Bessel functions
    letters = sorted(sp.Tuple(*curves).free_symbols - {FACTOR} - sp.Tuple(*orders).free_symbols, key=str)
    fit = Fit([*gaps, *curves], [FACTOR, *letters[: len(curves)]])
    plain = [a.xreplace({FACTOR: sp.S.One}) for a in given]
    for point in islice(points(fit.inputs - {FACTOR}, plain, tries=12), 2):
        start = [1.1, *(float(point[letter]) for letter in fit.free[1:])]
        for found in fit.found(point, [start]):
            factor = Fraction(float(found[FACTOR])).limit_denominator(1000)
            if abs(factor - float(found[FACTOR])) < 1e-7:
                yield sp.Rational(factor)
            return


def repair(test: Test, equations: tuple[Equation, ...]) -> Repair | None:
    variants = sorted(islice(_variants(equations), MOST_TERMS), key=lambda variant: variant[2])
    found = []
    for term, changed, inside in variants:
        for factor in _fitting_factor(test, changed):
            mended = tuple(equation.xreplace({FACTOR: factor}) for equation in changed)
            if not any(e.has(sp.zoo, sp.nan) for e in mended) and passes(test, mended):
                if factor != 0:
                    return Repair(term, factor, inside)
                found.append(Repair(term, factor, inside))
    return found[0] if len(found) == 1 and not found[0].inside else None


def described(found: Repair, variables: Sequence[sp.Symbol]) -> Step:
    """The kind of slip and its place, but not the right value."""
    term, factor = found.term, found.factor
    if factor == 0:
        return step("mistake.extra-term", term=term)
    if found.inside:
        return step("mistake.inner-sign" if factor == -1 else "mistake.inner-factor", term=term)
    if factor == -1:
        return step("mistake.sign", term=term)
    for argument, slope in _linear_arguments(term, variables):
        if factor in (1 / slope, 1 / slope**2):
            return step("mistake.linear-argument", term=term, argument=argument)
    return step("mistake.rounded" if abs(factor - 1) < 0.02 else "mistake.factor", term=term)


def _linear_arguments(term: sp.Expr, variables: Sequence[sp.Symbol]) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    for part in sorted(term.atoms(sp.Function, sp.Pow), key=sp.default_sort_key):
        for variable in variables:
            slope = derivative(part.args[0], variable)
            if slope.is_Rational and slope not in (0, 1):
                yield part.args[0], slope
