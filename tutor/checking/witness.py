"""Why an answer was rejected, in a form that the student can follow with a pencil."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import sympy as sp
from flint import arb

from solvers.calculus.numeric import Ball, Evaluator, Point, is_negligible, is_nonzero
from solvers.calculus.sampling import points
from solvers.calculus.tidy import size
from solvers.formulas import Equation, Formula, Relation
from solvers.held import Decimal, plugged
from solvers.symbols import differential, order_of
from solvers.trace import Step, step
from tutor.checking.family import Family
from tutor.checking.inversion import roots
from tutor.checking.reach import satisfies
from tutor.checking.substitution import course_domain

LONGEST_SHOWN = 90
MOST_PLACES = 12
_ROUND_VALUES = (1, 2, 0, -1, 0.5, 3, -2, 4, 5, 8, 10)


def stated(name: sp.Expr, ball: Ball, places: int = 3) -> Formula:
    """x = 1/2 where the value is a simple fraction, and x ≈ 2.718 otherwise."""
    value, exact = rounded(ball, places)
    return Equation(name, value) if exact else Relation(name, "approx", value)


def rounded(ball: Ball, places: int = 3) -> tuple[sp.Expr, bool]:
    mantissa, exponent = map(int, ball.mid().man_exp())
    middle = Fraction(mantissa) * Fraction(2) ** max(min(exponent, 400), -2000)
    simple = middle.limit_denominator(100)
    if is_negligible(ball - arb(simple.numerator) / simple.denominator):
        return sp.Rational(simple), True
    while middle and abs(middle) * 10**places < 10 and places < MOST_PLACES:
        places += 1
    return Decimal(sp.Rational(round(middle, places)), places), False


def _round_points(family: Family, inputs: list[sp.Basic]) -> Iterator[Point]:
    x = family.problem.x
    limits = [a for a in (*family.given, *course_domain(family.problem)) if not isinstance(a, Equation)]
    for other, at in product(_ROUND_VALUES[:5], _ROUND_VALUES):
        point = {atom: arb(at if atom == x else other) for atom in inputs}
        if len(family.curves) == 1:
            letter = next(s for s in (*family.constants, *family.inner, x) if family.curves[0].has(s))
            found = roots(family.curves[0], letter, point).values
            point[letter] = found[0] if found else arb("nan")
        if len(family.curves) <= 1 and satisfies(limits, point):
            yield point


def witness(family: Family) -> list[Step]:
    """The substitution, and a point where the two sides differ."""
    problem = family.problem
    if family.is_vertical:
        return [step("check.line-fails", line=family.solution.equation, dx=Equation(differential(problem.x)))]
    sides = [side.xreplace(family.jets) for e in problem.equations for side in (e.left, e.right)]
    evaluate = Evaluator(sides)
    inputs = Evaluator([*sides, *family.curves, *family.values.values(), problem.x]).inputs
    for source in (_round_points(family, inputs), points(inputs, (*family.given, *course_domain(problem)))):
        for point in source:
            values = evaluate(point)
            for equation, left, right in zip(problem.equations, values[::2], values[1::2], strict=True):
                if is_nonzero(left - right) and all(v.is_finite() for v in point.values()):
                    return [*_substitution(family, equation), _difference(family, point, left, right)]
    return []


def _substitution(family: Family, equation: Equation) -> list[Step]:
    rates = [Equation(s, value) for s, value in family.jets.items() if order_of(s) and equation.has(s)]
    if not rates or sum(size(rate.right) for rate in rates) > LONGEST_SHOWN:
        return []
    steps = [step("check.derivatives", *rates, count=len(rates))]
    line = equation.map(lambda side: plugged(side, {s: v for s, v in family.jets.items() if s != v}))
    if size(line.residual) <= LONGEST_SHOWN:
        steps.append(step("check.substituted", line))
    return steps


def _difference(family: Family, point: Point, left: Ball, right: Ball) -> Step:
    letters = sorted(point, key=lambda atom: (atom != family.problem.x, atom in family.constants, str(atom)))
    where = tuple(stated(letter, point[letter]) for letter in letters)
    places = next((n for n in range(3, MOST_PLACES) if abs(left - right) * 10**n > 2), None)
    if places is None:
        return step("check.witness-close", point=where)
    (first, exact), (second, also) = rounded(left, places), rounded(right, places)
    return step(
        "check.witness" if exact and also else "check.witness-about", point=where, left=first, right=second
    )
