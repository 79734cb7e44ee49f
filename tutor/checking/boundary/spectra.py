"""The numbers that an answer to an eigenvalue problem stands for."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef

from solvers.calculus.numeric import Ball, Evaluator
from solvers.formulas import Assumption
from solvers.operations.inverses import may_hold
from solvers.symbols import real
from tutor.reading.answers import Statement

INDICES = range(-2, 14)
SCAN_POINTS = 900
NARROWINGS = 90
ROOT_DEPTH = 1e-9
Point = dict[sp.Basic, Ball]


@dataclass(frozen=True)
class Member:
    """One value of the parameter, with the values of the answer's own letters that go with it."""

    value: Ball
    letters: Point
    slack: float = 0.0  # how far the value may be off, for having been rounded


def stem(expr: sp.Expr) -> str | None:
    """lam for lam_n, lam1 and lam itself; y for y_k(x)."""
    name = expr.func.__name__ if isinstance(expr, AppliedUndef) else expr.name if expr.is_Symbol else None
    return name and re.sub(r"(?:_\w+|\d+)$", "", name)


def without_indices(statement: Statement, own: frozenset[sp.Symbol]) -> tuple[sp.Expr, ...]:
    """λₙ and μₙ are λ and μ."""
    letters = {s for side in statement.sides for s in side.free_symbols if s not in own and "_" in s.name}
    return tuple(side.xreplace({s: real(stem(s) or s.name) for s in letters}) for side in statement.sides)


def single(value: sp.Expr, numbers: Point) -> Member:
    """A decimal of three digits or more may be off by a unit in its last place."""
    slack = 0.0
    if value.is_Rational and value.q > 1 and 10**15 % value.q == 0:
        places = next(k for k in range(1, 16) if 10**k % value.q == 0)
        slack = min(10.0**-places, abs(float(value)) / 100)
    return Member(Evaluator([value])(numbers)[0], {}, slack)


def numbered(
    formula: sp.Expr, index: sp.Symbol, bounds: Sequence[Assumption], start: int, numbers: Point
) -> list[Member]:
    """Without a bound of its own, the index runs from `start`."""
    own = [bound for bound in bounds if bound.free_symbols == {index}]
    allowed = (
        k
        for k in INDICES
        if (all(may_hold(b.xreplace({index: sp.Integer(k)})) for b in own) if own else k >= start)
    )
    evaluate = Evaluator([formula])
    members = (Member(evaluate({**numbers, index: arb(k)})[0], {index: arb(k)}) for k in allowed)
    return [member for member in members if member.value.is_finite()]


def roots(
    residual: sp.Expr, letter: sp.Symbol, formula: sp.Expr, span: tuple[float, float], numbers: Point
) -> list[Member]:
    """The roots that give a value within the span. An auxiliary letter is positive, and 0 is no root."""
    height, value = Evaluator([residual]), Evaluator([formula])
    low, high = span if formula == letter else (0.0, 1e-3)
    while (
        formula != letter
        and high < 1e6
        and not abs(value({**numbers, letter: arb(high)})[0]) > max(map(abs, span))
    ):
        high *= 1.3
    found = _zeros(lambda t: abs(height({**numbers, letter: t})[0]), low, high)
    return [
        Member(value({**numbers, letter: t})[0], {letter: t}) for t in found if abs(t) > (high - low) * 1e-5
    ]


def _zeros(size: Callable[[Ball], Ball], low: float, high: float) -> Iterator[Ball]:
    """Each dip of |F| is followed to its bottom, so that a double root is found and a pole is not."""
    marks = [arb(low + (high - low) * (k / SCAN_POINTS) ** 2) for k in range(SCAN_POINTS + 1)]
    sizes = [size(mark) for mark in marks]
    for k in range(1, SCAN_POINTS):
        if sizes[k] <= sizes[k - 1] and sizes[k] < sizes[k + 1]:
            a, b = marks[k - 1], marks[k + 1]
            for _ in range(NARROWINGS):
                left, right = ((3 * a + 2 * b) / 5).mid(), ((2 * a + 3 * b) / 5).mid()
                a, b = (a, right) if size(left) < size(right) else (left, b)
            if size(a) < ROOT_DEPTH * sizes[k + 1]:
                yield a
