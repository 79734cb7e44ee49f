"""The properties that define a Green's function, as claims. They also mark a student's answer."""

from __future__ import annotations

from collections.abc import Iterator, Set
from dataclasses import dataclass

import sympy as sp

from solvers.boundary.ends import is_bounded, limit_at
from solvers.boundary.form import BoundaryForm, Condition
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.numeric import Evaluator
from solvers.calculus.sampling import points
from solvers.calculus.zero import is_zero
from solvers.claims import Equal
from solvers.trace import Claim, GiveUp


@dataclass(frozen=True)
class Meets:
    """The claim that a function, given near each end, meets a condition with that right side."""

    form: BoundaryForm
    condition: Condition
    branches: tuple[sp.Expr, sp.Expr]
    value: sp.Expr = sp.S.Zero

    def check(self) -> bool | None:
        form, condition = self.form, self.condition
        parts = {side: condition.part(side, self.branches[side], form.x) for side in condition.sides}
        try:
            if not any(map(form.is_singular, parts)):
                total = sp.Add(*(limit_at(part, form, side) for side, part in parts.items()))
                return is_bounded(total) and (
                    condition.value is None or Equal(total, self.value, form.given).check()
                )
            ((side, part),) = parts.items()
            values = sample_point(form, symbols_in(part) - {form.x})
            limit = limit_at(
                part.xreplace({s: v for s, v in values.items() if not form.ends[side].has(s)}), form, side
            )
        except GiveUp:
            return None
        if condition.value is None or not is_bounded(limit):
            return is_bounded(limit)
        return not limit.has(sp.AccumBounds) and is_zero((limit - self.value).xreplace(values))


def sample_point(form: BoundaryForm, more: Set[sp.Symbol]) -> dict[sp.Symbol, sp.Expr]:
    """Plain numbers for the parameters and some more symbols, within the assumptions."""
    symbols = {*more, *form.problem.parameters}
    point = next(points(Evaluator(symbols).inputs, form.given), None)
    if point is None:
        raise GiveUp
    return {symbol: sp.Rational(round(float(point[symbol]) * 1009), 1009) for symbol in symbols}


def solves_equation(form: BoundaryForm, branch: sp.Expr) -> Claim:
    return Equal(form.linear.apply(branch), given=form.given)


def joint(form: BoundaryForm, left: sp.Expr, right: sp.Expr, order: int) -> sp.Expr:
    """The jump of that derivative at x = ξ."""
    return derivative(right - left, form.x, order).xreplace({form.x: form.xi})


def is_smooth(form: BoundaryForm, left: sp.Expr, right: sp.Expr) -> Iterator[Claim]:
    return (Equal(joint(form, left, right, order), given=form.given) for order in range(form.order - 1))


def required_jump(form: BoundaryForm) -> sp.Expr:
    return 1 / form.linear.coefficients[-1].xreplace({form.x: form.xi})


def jumps(form: BoundaryForm, left: sp.Expr, right: sp.Expr) -> Claim:
    return Equal(joint(form, left, right, form.order - 1), required_jump(form), form.given)
