"""Taylor coefficients of a formula, and the distance to its nearest singular point."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from flint import arb, arb_series, ctx

from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import Ball, Evaluator
from solvers.calculus.tidy import factors
from solvers.trace import GiveUp, step

SPARE_TERMS = 8  # those that a division by a power of t uses up
PROBE_TERMS = 48
TRUSTED_TAIL = 1e-7
DIGITS = 20
SHORT_PART = 100
LARGEST_DENOMINATOR = 10**9
ctx.cap = 2000  # FLINT cuts every series there; each one's own length is the real limit

_ENTIRE: dict[Any, Callable[[Any], Any]] = {
    sp.exp: arb_series.exp,
    sp.sin: arb_series.sin,
    sp.cos: arb_series.cos,
    sp.sinh: lambda s: (s.exp() - (-s).exp()) / 2,
    sp.cosh: lambda s: (s.exp() + (-s).exp()) / 2,
    sp.erf: arb_series.erf,
}
_BRANCHED: dict[Any, tuple[Callable[[Any], Any], Callable[[sp.Expr], sp.Expr]]] = {
    sp.log: (arb_series.log, lambda u: u),
    sp.atan: (arb_series.atan, lambda u: 1 + u**2),
    sp.asin: (arb_series.asin, lambda u: 1 - u**2),
    sp.acos: (arb_series.acos, lambda u: 1 - u**2),
    sp.Abs: (lambda s: s * s[0].sgn(), lambda u: u),
}
_QUOTIENTS = {
    sp.tan: (sp.sin, sp.cos),
    sp.cot: (sp.cos, sp.sin),
    sp.sec: (lambda _: 1, sp.cos),
    sp.csc: (lambda _: 1, sp.sin),
    sp.tanh: (sp.sinh, sp.cosh),
    sp.coth: (sp.cosh, sp.sinh),
    sp.sech: (lambda _: 1, sp.cosh),
}


class NotAnalytic(GiveUp):
    def __init__(self, expr: sp.Expr) -> None:
        super().__init__(step("green-series.not-analytic", function=expr))


class Place(NamedTuple):
    """Series here are in powers of t = direction·(x − centre)."""

    x: sp.Symbol
    centre: sp.Expr
    direction: int = 1


class Laurent(NamedTuple):
    """t^power times a series whose first coefficient is not zero."""

    power: sp.Expr
    series: Any


@lru_cache(maxsize=1024)
def ball(constant: sp.Expr) -> Ball:
    return Evaluator([constant])({})[0]


def plain_number(value: Ball) -> sp.Expr:
    """The fraction that a ball is, if it is a short one; else its leading digits."""
    mantissa, exponent = (int(part) for part in value.mid().man_exp())
    exact = Fraction(mantissa) * Fraction(2) ** exponent
    near = exact.limit_denominator(LARGEST_DENOMINATOR)
    is_short = min(abs(near.numerator), near.denominator) < SHORT_PART
    if is_short and value.contains(arb(near.numerator) / near.denominator):
        return sp.Rational(near.numerator, near.denominator)
    return sp.Float(value.mid().str(DIGITS, radius=False), DIGITS)


def _quotients(expr: sp.Expr) -> sp.Expr:
    return expr.replace(
        lambda e: e.func in _QUOTIENTS,
        lambda e: sp.Mul(_QUOTIENTS[e.func][0](*e.args), 1 / _QUOTIENTS[e.func][1](*e.args)),
    )


@lru_cache(maxsize=512)
def laurent(expr: sp.Expr, place: Place, count: int) -> Laurent:
    found = _expanded(_quotients(expr), place, count + SPARE_TERMS)
    if not all(c.is_finite() for c in found.series.coeffs()):
        raise NotAnalytic(expr)
    return found


def _stripped(power: sp.Expr, series: Any) -> Laurent:
    values = series.coeffs()
    zeros = next((k for k, c in enumerate(values) if not c.contains(0)), len(values))
    return Laurent(power + zeros, arb_series(values[zeros:], prec=series.prec - zeros))


def _whole(part: Laurent, lowest: sp.Expr, expr: sp.Expr) -> Any:
    """The series that multiplies t^lowest."""
    gap = part.power - lowest
    if not gap.is_Integer or gap < 0:
        raise NotAnalytic(expr)
    return arb_series([0] * int(gap) + part.series.coeffs(), prec=part.series.prec + int(gap))


def _expanded(expr: sp.Expr, place: Place, count: int) -> Laurent:
    zero = sp.S.Zero
    if place.x not in symbols_in(expr):
        return Laurent(zero, arb_series([ball(expr)], prec=count))
    if expr.is_Symbol:
        return _stripped(zero, arb_series([ball(place.centre), place.direction], prec=count))
    if expr.is_Pow and expr.exp.has(place.x):
        return _expanded(sp.exp(expr.exp * sp.log(expr.base), evaluate=False), place, count)
    parts = [_expanded(arg, place, count) for arg in expr.args[: 1 if expr.is_Pow else None]]
    if expr.is_Mul:
        return Laurent(
            sp.Add(*(p.power for p in parts)), reduce(lambda a, b: a * b, (p.series for p in parts))
        )
    if expr.is_Add:
        lowest = min(part.power for part in parts)
        return _stripped(lowest, reduce(lambda a, b: a + b, (_whole(part, lowest, expr) for part in parts)))
    power, series = parts[0]
    if expr.is_Pow:
        whole = expr.exp.is_Integer and expr.exp > 0
        raised = reduce(lambda a, b: a * b, [series] * int(expr.exp)) if whole else _power(series, expr.exp)
        return Laurent(power * expr.exp, raised)
    function = _ENTIRE.get(expr.func) or (_BRANCHED[expr.func][0] if expr.func in _BRANCHED else None)
    if function is None:
        raise NotAnalytic(expr)
    if isinstance(expr, sp.Abs):
        return Laurent(power, function(series))
    return _stripped(zero, function(_whole(parts[0], zero, expr)))


def _power(series: Any, exponent: sp.Expr) -> Any:
    sign = series[0].sgn() if exponent.is_Rational and exponent.q % 2 else arb(1)
    return ((series * sign).log() * ball(exponent)).exp() * (
        sign if exponent.is_Rational and exponent.p % 2 else 1
    )


def critical_factors(exprs: Iterable[sp.Expr], x: sp.Symbol) -> tuple[sp.Expr, ...]:
    """The functions at whose zeros the expressions may fail to be analytic."""
    bases = (base for expr in exprs for base in _critical(_quotients(expr)) if base.has(x))
    return tuple(
        dict.fromkeys(
            f for base in bases for f, _ in factors(base)[1] if f.has(x) and not isinstance(f, sp.exp)
        )
    )


def _critical(expr: sp.Expr) -> Iterator[sp.Expr]:
    for part in sp.preorder_traversal(expr):
        if part.is_Pow and not (part.exp.is_Integer and part.exp > 0):
            yield part.base
        elif part.func in _BRANCHED:
            yield _BRANCHED[part.func][1](part.args[0])


def vanishes_at(factor: sp.Expr, place: Place) -> bool:
    return not abs(Evaluator([factor])({place.x: ball(place.centre)})[0]) > 0


def radius(critical: Iterable[sp.Expr], place: Place) -> float:
    """A lower bound for the distance from the centre to another zero of a critical factor."""
    return min((_nearest_zero(factor, place) for factor in critical), default=math.inf)


@lru_cache(maxsize=512)
def _nearest_zero(factor: sp.Expr, place: Place) -> float:
    """The zeros of a long Taylor polynomial are the function's own, as far out as its tail is small."""
    try:
        values = [
            0.0 if c.contains(0) else float(c) for c in laurent(factor, place, PROBE_TERMS).series.coeffs()
        ]
    except NotAnalytic:
        return math.inf  # a branch point at the centre: a critical factor of its own says so
    nearest = float(min(abs(np.roots(values[::-1])), default=math.inf))
    if factor.is_polynomial(place.x):
        return nearest
    tail = [(k, c) for k, c in enumerate(values) if c and k >= PROBE_TERMS - SPARE_TERMS]
    return min([nearest, *((TRUSTED_TAIL * abs(values[0] / c)) ** (1 / k) for k, c in tail)])
