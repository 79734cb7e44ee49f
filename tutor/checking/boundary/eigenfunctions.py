"""Whether a formula is an eigenfunction, by numbers: the eigenvalue itself may have no formula."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp
from flint import arb

from solvers.boundary.numerics.taylor import ball
from solvers.boundary.spectral import Spectral
from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Ball, Evaluator
from tutor.checking.boundary.spectra import Member, Point

INNER_SHARES = (0.23, 0.58, 0.87)
NEAR_END, NEARER_END = 1e-30, 1e-45
TOLERANCE = 1e-7


def _sum(weights: Sequence[Ball], values: Sequence[Ball]) -> Ball:
    return sum((weight * value for weight, value in zip(weights, values, strict=False)), arb(0))


def is_eigenfunction(function: sp.Expr, member: Member, spectral: Spectral, numbers: Point) -> bool:
    """It is not zero, and what it leaves in the equation and the conditions is small against its terms."""
    form, x = spectral.form, spectral.form.x
    ends = low, high = tuple(map(ball, form.ends))
    rates = Evaluator(derivative(function, x, k) for k in range(form.order + 1))
    point = {constant: arb(1.3 + 0.4 * k) for k, constant in enumerate(rates.inputs)}
    point |= {**numbers, spectral.parameter: member.value, **member.letters}
    inner = [{**point, x: low + (high - low) * share} for share in INNER_SHARES]
    values = [rates(place) for place in inner]
    if not all(v.is_finite() for row in values for v in row) or not any(
        abs(row[0]) > 1e-12 for row in values
    ):
        return False
    sizes = [
        sum(abs(row[j]) / (high - low) ** (k - j) for row in values for j in range(k + 1))
        for k in range(form.order + 1)
    ]
    tolerance = TOLERANCE + 100 * member.slack / (abs(float(member.value)) or 1)
    for place, row in zip(inner, values, strict=True):
        weights = Evaluator(form.linear.coefficients)(place)
        if not abs(_sum(weights, row)) < _sum([abs(w) for w in weights], sizes) * tolerance:
            return False
    for condition in form.conditions:
        parts = {side: Evaluator(condition.weights[side])(point) for side in condition.sides}
        near, nearer = (
            sum(
                _sum(weights, rates({**point, x: ends[side] + (1 - 2 * side) * arb(gap)}))
                for side, weights in parts.items()
            )
            for gap in (NEAR_END, NEARER_END)
        )
        scale = sum(_sum([abs(w) for w in weights], sizes) for weights in parts.values())
        if not abs(nearer - (near if condition.value is None else 0)) < scale * tolerance:
            return False
    return True
