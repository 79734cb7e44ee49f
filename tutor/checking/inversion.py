"""Every real value of one letter at which an expression vanishes, the other letters being numbers.

Undoing the expression one function at a time finds all of them, so finding none is a proof. Where that
cannot be done, a scan finds what it can and says so.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import lcm
from typing import NamedTuple

import sympy as sp
from flint import acb_poly, arb

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.numeric import Ball, Evaluator, Point, is_negligible, is_nonzero
from tutor.checking.scanning import scanned_roots

HIGHEST_DEGREE = 8
_TRIALS = (0, 1, -1)  # where the letter is multiplied by zero, any value will do
_PERIODS = (0, 1, -1, 2, -2, 3, -3)
_HUGE = 10**6
Undo = Callable[[Point, Ball], list[Ball]]


class Roots(NamedTuple):
    values: list[Ball]
    complete: bool


class _Tangled(Exception):
    """The letter occurs in a way that cannot be undone."""


def _periodic(period: int, *values: Ball) -> list[Ball]:
    return [value + arb.pi() * period * k for k in _PERIODS for value in values]


_INVERSES: dict[type, Callable[[Ball], list[Ball]]] = {
    sp.exp: lambda v: [v.log()],
    sp.log: lambda v: [v.exp()],
    sp.Abs: lambda v: [v, -v],
    sp.sin: lambda v: _periodic(2, v.asin(), arb.pi() - v.asin()),
    sp.cos: lambda v: _periodic(2, v.acos(), -v.acos()),
    sp.tan: lambda v: _periodic(1, v.atan()),
    sp.cot: lambda v: _periodic(1, arb.pi() / 2 - v.atan()),
    sp.sec: lambda v: _INVERSES[sp.cos](1 / v),
    sp.csc: lambda v: _INVERSES[sp.sin](1 / v),
    sp.asin: lambda v: [v.sin()],
    sp.acos: lambda v: [v.cos()],
    sp.atan: lambda v: [v.tan()],
    sp.acot: lambda v: [v.cot()],
    sp.sinh: lambda v: [v.asinh()],
    sp.cosh: lambda v: [v.acosh(), -v.acosh()],
    sp.tanh: lambda v: [v.atanh()],
    sp.coth: lambda v: [(1 / v).atanh()],
    sp.asinh: lambda v: [v.sinh()],
    sp.acosh: lambda v: [v.cosh()],
    sp.atanh: lambda v: [v.tanh()],
    sp.LambertW: lambda v: [v * v.exp()],
}


@lru_cache(maxsize=2048)
def compiled(*exprs: sp.Expr) -> Evaluator:
    return Evaluator(exprs)


def value(expr: sp.Expr, point: Point) -> Ball:
    return compiled(expr)(point)[0]


def _cancellation(expr: sp.Expr, point: Point) -> Ball:
    """The value, against the largest of its terms where they are large."""
    terms = compiled(*sp.Add.make_args(expr))(point)
    return sum(terms) / max(1, *(abs(term).mid() for term in terms))


def roots(expr: sp.Expr, letter: sp.Symbol, point: Point) -> Roots:
    undo = _plan(expr, letter)
    try:
        found = undo(point, arb(0)) if undo else None
    except _Tangled:
        found = None
    candidates = scanned_roots(lambda v: value(expr, {**point, letter: v})) if found is None else found
    tried = [
        (v, _cancellation(expr, {**point, letter: v}))
        for v in (*candidates, *map(arb, _TRIALS))
        if v.is_finite()
    ]
    blurred = any(gap.is_finite() and not is_negligible(gap) and not is_nonzero(gap) for _, gap in tried)
    values = [v for v, gap in tried if is_negligible(gap)]
    return Roots(
        values, found is not None and not blurred and bool(values or _is_in_reach(expr, letter, point))
    )


def _is_in_reach(expr: sp.Expr, letter: sp.Symbol, point: Point) -> bool:
    """Outside the real domain a value is complex; only an overflow or a pole leaves none at all."""
    return bool(_formal(expr)({**point, letter: arb(0.7)})[0].is_finite())


@lru_cache(maxsize=64)
def _formal(expr: sp.Expr) -> Evaluator:
    return Evaluator([expr], formal=True)


@lru_cache(maxsize=512)
def _plan(expr: sp.Expr, letter: sp.Symbol) -> Undo | None:
    try:
        return _undo(expr, letter) if letter in symbols_in(expr) else lambda point, target: []
    except _Tangled:
        return None


def _undo(expr: sp.Expr, letter: sp.Symbol) -> Undo:
    if expr == letter:
        return lambda point, target: [target]
    holders = [arg for arg in expr.args if letter in symbols_in(arg)]
    if len(holders) > 1:
        inner, outer = _rational_step(expr, letter)
    else:
        inner, outer = holders[0], _one_step(expr, holders[0])
    rest = _undo(inner, letter)

    def undo(point: Point, target: Ball) -> list[Ball]:
        found = [w for w in outer(point, target) if w.is_finite()]
        if not found and (abs(target) > _HUGE or (target.contains(0) and not target.is_exact())):
            raise _Tangled  # the precision ran out, which proves nothing
        return [v for w in found for v in rest(point, w)]

    return undo


def _one_step(expr: sp.Expr, inner: sp.Expr) -> Undo:
    if expr.is_Add or expr.is_Mul:
        others = expr.func(*(arg for arg in expr.args if arg is not inner))
        if expr.is_Add:
            return lambda point, target: [target - value(others, point)]
        return lambda point, target: [target / value(others, point)]
    if expr.is_Pow and inner is expr.exp:
        return lambda point, target: [target.log() / value(expr.base, point).log()]
    if expr.is_Pow:
        return lambda point, target: _bases(target, value(expr.exp, point))
    if expr.func not in _INVERSES:
        raise _Tangled
    return lambda point, target: _INVERSES[expr.func](target)


def _bases(target: Ball, exponent: Ball) -> list[Ball]:
    size = arb(0) if is_negligible(target) else abs(target) ** (1 / exponent)
    return [size, -size]


def _kernels(expr: sp.Expr, letter: sp.Symbol) -> Iterable[sp.Expr]:
    """The parts with the letter, of which the expression is a rational function."""
    if letter not in symbols_in(expr):
        return ()
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return (kernel for arg in expr.args for kernel in _kernels(arg, letter))
    return (expr,)


def _rational_step(expr: sp.Expr, letter: sp.Symbol) -> tuple[sp.Expr, Undo]:
    kernels, unknown = set(_kernels(expr, letter)), sp.Dummy(real=True)
    if kernels == {expr}:
        raise _Tangled
    if len(kernels) == 1:
        (kernel,) = kernels
        table = {kernel: unknown}
    else:
        kernel, table = _common_exponential(kernels, letter, unknown)
    top, bottom = (_coefficients(part, unknown) for part in expr.xreplace(table).as_numer_denom())

    def outer(point: Point, target: Ball) -> list[Ball]:
        pairs = zip(compiled(*top)(point), compiled(*bottom)(point), strict=True)
        return _real_roots([above - target * below for above, below in pairs])

    return kernel, outer


def _common_exponential(
    kernels: set[sp.Expr], letter: sp.Symbol, unknown: sp.Symbol
) -> tuple[sp.Expr, dict[sp.Expr, sp.Expr]]:
    """e^(x + C) and e^(2C) are both powers of e^C."""
    slopes = {k: derivative(k.args[0], letter) for k in kernels if isinstance(k, sp.exp)}
    if len(slopes) < len(kernels) or not all(slope.is_Rational for slope in slopes.values()):
        raise _Tangled
    scale = lcm(*(slope.q for slope in slopes.values()))
    table = {k: k.xreplace({letter: sp.S.Zero}) * unknown ** (slope * scale) for k, slope in slopes.items()}
    return sp.exp(letter / scale), table


def _coefficients(polynomial: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr]:
    found = []
    for order in range(HIGHEST_DEGREE + 1):
        found.append(polynomial.xreplace({unknown: sp.S.Zero}))
        polynomial = derivative(polynomial, unknown) / (order + 1)
    if polynomial != 0:
        raise _Tangled
    return found


def _real_roots(coefficients: list[Ball]) -> list[Ball]:
    if not all(c.is_finite() for c in coefficients):
        return []
    while coefficients and is_negligible(coefficients[-1]):
        coefficients = coefficients[:-1]
    if len(coefficients) <= 2:
        return [-coefficients[0] / coefficients[1]] if len(coefficients) == 2 else []
    if len(coefficients) == 3:
        c, b, a = coefficients
        square = b * b - 4 * a * c
        root = arb(0) if is_negligible(square) else square.sqrt()
        return [(root - b) / (2 * a), (-root - b) / (2 * a)]
    try:
        return [z.real for z in acb_poly(coefficients).roots(tol=2.0**-220) if z.imag.contains(0)]
    except ValueError as error:  # a multiple root
        raise _Tangled from error
