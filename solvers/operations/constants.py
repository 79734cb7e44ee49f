"""Absorbing numbers into an arbitrary constant, and the logarithms that surround one."""

from __future__ import annotations

from collections.abc import Iterator
from math import gcd, lcm

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import factored, size, tidy
from solvers.operations.powers import factors_of


def length(expr: sp.Expr) -> int:
    """`size`, with a leading minus counted a little more, so that C − x wins over −C − x."""
    sums = (e for e in sp.preorder_traversal(expr) if e.is_Add)
    all_negative = sum(all(t.could_extract_minus_sign() for t in e.args) for e in sums)
    return 2 * size(expr) + all_negative + (expr.is_Mul and expr.could_extract_minus_sign())


def absorbed(expr: sp.Expr, constant: sp.Symbol, moving: set[sp.Symbol]) -> tuple[sp.Expr, sp.Expr]:
    """A shorter form of expr after a linear change of the constant, and the old constant in the new."""
    old = constant
    for _ in range(2):
        trials = [(expr.xreplace({constant: change}), change) for change in _changes(expr, constant, moving)]
        trials += [(_sign_moved_in(form), change) for form, change in trials]
        best, change = min([(expr, constant), *trials], key=lambda trial: length(trial[0]))
        if best == expr:
            break
        expr, old = best, old.xreplace({constant: change})
    return expr, old


def _changes(expr: sp.Expr, constant: sp.Symbol, moving: set[sp.Symbol]) -> Iterator[sp.Expr]:
    yield constant
    yield -constant
    for part in sp.preorder_traversal(expr):
        if part.is_Mul and constant in part.args:
            scale = sp.Mul(*(factor for factor in part.args if factor.is_number))
            yield from (constant / scale, -constant / scale)
        elif part.is_Add and constant in symbols_in(part):
            still = sp.Add(*(term for term in part.args if moving.isdisjoint(symbols_in(term))))
            shift, multiple = still.as_independent(constant, as_Add=True)
            if shift != 0 and multiple != 0 and (multiple / constant).is_number:
                yield (constant - shift) * constant / multiple


def _sign_moved_in(expr: sp.Expr) -> sp.Expr:
    """−1/(x − C) as 1/(C − x)."""
    if expr.is_Mul and expr.could_extract_minus_sign():
        for base, exponent in factors_of(expr):
            if base.is_Add and exponent.is_odd:
                return -expr / base**exponent * (-base) ** exponent
    return expr


def summands(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """The terms, with a common factor multiplied into a bracket of logarithms."""
    found: list[sp.Expr] = []
    for term in sp.Add.make_args(expr):
        brackets = [f for f in sp.Mul.make_args(term) if f.is_Add and f.has(sp.log)]
        found += [t * (term / brackets[0]) for t in brackets[0].args] if len(brackets) == 1 else [term]
    return tuple(found)


def as_logarithm(term: sp.Expr, moving: set[sp.Symbol]) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, g) where the term is c·ln g or c·ln|g|, and c is constant."""
    coefficient, rest = term.as_independent(*moving, as_Add=False)
    if not isinstance(rest, sp.log):
        return None
    return coefficient, rest.args[0].args[0] if isinstance(rest.args[0], sp.Abs) else rest.args[0]


def split_logarithms(expr: sp.Expr, moving: set[sp.Symbol]) -> sp.Expr:
    """ln|y/x − 1| + ln|x| as ln|y − x|, up to an added constant."""
    parts = []
    for term in summands(expr):
        if found := as_logarithm(term, moving):
            pieces = (f for f in factors_of(factored(found[1])) if not moving.isdisjoint(symbols_in(f[0])))
            parts += [found[0] * exponent * sp.log(sp.Abs(base)) for base, exponent in pieces]
        else:
            parts.append(term)
    return sp.Add(*parts)


def whole_multiplier(coefficients: list[sp.Expr]) -> sp.Expr | None:
    """What makes the coefficients coprime integers, the first positive; None if nothing does."""
    ratios = [c / coefficients[0] for c in coefficients]
    ratios = [ratio if ratio.is_Rational else tidy(ratio) for ratio in ratios]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    return sp.Rational(lcm(*(r.q for r in ratios)), gcd(*(r.p for r in ratios))) / coefficients[0]


def without_signs(expr: sp.Expr) -> sp.Expr:
    """A product without the absolute values that only change its sign, which a constant factor absorbs."""
    result = []
    for base, exponent in factors_of(expr):
        droppable = isinstance(base, sp.Abs) and exponent.is_Rational and exponent.q % 2
        result.append((base.args[0] if droppable else base) ** exponent)
    return sp.Mul(*result)
