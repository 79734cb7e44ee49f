"""The interval around the initial point on which a particular solution exists."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import ceil, floor

import sympy as sp
from flint import arb

from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import Evaluator, number
from solvers.calculus.sampling import relations_in
from solvers.calculus.tidy import tidy
from solvers.formulas import Assumption, Between
from solvers.held import Decimal
from solvers.operations.inverses import TURN, real_zeros

PLACES = 3
TURNS = range(-4, 5)
SCAN = [0.02 * k for k in range(1, 150)] + [3 * 1.05**k for k in range(100)]
BISECTIONS = 40


@dataclass(frozen=True)
class End:
    value: float
    exact: sp.Expr | None = None


def validity(
    parts: Iterable[sp.Expr], assuming: Iterable[Assumption], x: sp.Symbol, start: sp.Expr
) -> Between | None:
    """Up to the nearest point on each side where one of the critical parts vanishes, or an assumption fails.

    An end that has no closed form is a decimal, rounded inwards. None where the interval is not found.
    """
    gaps = [r.left - r.right for r in relations_in(assuming)]
    critical = [e for e in dict.fromkeys([*gaps, *parts]) if x in symbols_in(e)]
    x0 = number(start)
    if x0 is None or any(symbols_in(e) != {x} or e.has(sp.Integral) for e in critical):
        return None
    if any(not number(e.xreplace({x: start})) for e in critical):
        return None
    ends = [end for expr in critical for end in _zeros(expr, x, x0)]
    low = max(
        (e for e in ends if e.value < x0),
        key=lambda e: (round(e.value, 9), e.exact is not None),
        default=None,
    )
    high = min(
        (e for e in ends if e.value > x0), key=lambda e: (round(e.value, 9), e.exact is None), default=None
    )
    return Between(_shown(low, -1), x, _shown(high, 1))


def _shown(end: End | None, side: int) -> sp.Expr:
    if end is None:
        return side * sp.oo
    if end.exact is not None:
        return tidy(end.exact)
    inwards = floor if side > 0 else ceil
    return Decimal(sp.Rational(inwards(end.value * 10**PLACES), 10**PLACES), PLACES)


def critical_parts(expr: sp.Expr) -> Iterator[sp.Expr]:
    """Expressions at whose zeros expr has a pole or reaches the edge of its domain."""
    for part in sp.preorder_traversal(expr):
        if part.is_Pow and not (part.exp.is_Rational and part.exp > 0 and part.exp.q % 2 and part.exp >= 1):
            yield part.base
        elif isinstance(part, sp.log):
            yield part.args[0]
        elif isinstance(part, sp.tan | sp.sec):
            yield sp.cos(part.args[0])
        elif isinstance(part, sp.cot | sp.csc):
            yield sp.sin(part.args[0])
        elif isinstance(part, sp.asin | sp.acos | sp.atanh | sp.acosh):
            yield from (part.args[0] - 1, part.args[0] + 1)
        elif isinstance(part, sp.coth | sp.csch):
            yield part.args[0]


def _zeros(expr: sp.Expr, x: sp.Symbol, x0: float) -> Iterator[End]:
    """The exact zeros, and the nearest sign changes of what has no exact ones."""
    zeros = real_zeros(expr, x)
    for family in zeros.values:
        for exact in _members(family):
            if (value := number(exact)) is not None:
                yield End(value, exact)
    far_families = [expr] if any(value.has(TURN) for value in zeros.values) else []
    for factor in (*(m for family in zeros.unsolved for m in _members(family)), *far_families):
        yield from (End(root) for side in (-1, 1) if (root := _first_change(factor, x, x0, side)) is not None)


def _members(family: sp.Expr) -> list[sp.Expr]:
    return list(dict.fromkeys(family.xreplace({TURN: sp.Integer(k)}) for k in TURNS))


def _first_change(expr: sp.Expr, x: sp.Symbol, x0: float, side: int) -> float | None:
    evaluate = Evaluator([expr])
    initial = evaluate({x: arb(x0)})[0]

    def unchanged(where: float) -> bool:
        return bool(evaluate({x: arb(where)})[0] * initial > 0)

    inside = x0
    for outside in (x0 + side * distance for distance in SCAN):
        if not unchanged(outside):
            for _ in range(BISECTIONS):
                middle = (inside + outside) / 2
                inside, outside = (middle, outside) if unchanged(middle) else (inside, middle)
            return inside
        inside = outside
    return None
