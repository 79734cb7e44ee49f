"""Writing f(x, y) as g(x)·h(y)."""

from __future__ import annotations

from itertools import islice, product

import sympy as sp

from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import Evaluator, is_negligible, is_nonzero
from solvers.calculus.sampling import points
from solvers.calculus.tidy import factored, size
from solvers.calculus.zero import is_zero, sign_of
from solvers.operations.board import Board

ONE = sp.S.One
PROBES = (sp.S.Zero, ONE, sp.pi / 2, sp.Integer(2), sp.S.Half, -ONE, sp.pi / 4)
Pair = tuple[sp.Expr, sp.Expr]


def separates(f: sp.Expr, x: sp.Symbol, y: sp.Symbol) -> bool:
    """Whether f(x₁, y₁) f(x₂, y₂) = f(x₁, y₂) f(x₂, y₁) for nearby points."""
    if not any(symbols_in(factor) >= {x, y} for factor in sp.Mul.make_args(f)):
        return True
    evaluate, agreed = Evaluator([f]), 0
    if x not in evaluate.inputs or y not in evaluate.inputs:
        return False
    for point in islice(points(evaluate.inputs), 60):
        a, b, c, d = (
            evaluate({**point, x: point[x] + dx, y: point[y] + dy})[0]
            for dx, dy in product((0, 0.01), repeat=2)
        )
        if is_nonzero(a * d - b * c):
            return False
        agreed += is_negligible(a * d - b * c)
        if agreed == 3:
            return True
    return False


def separated(f: sp.Expr, board: Board) -> Pair | None:
    """(g, h) with f = g(x)·h(y). The board notes the signs assumed in splitting a root."""
    pairs = [_split(factor, board) for factor in sp.Mul.make_args(f)]
    if None in pairs:
        pairs = [_split(factor, board) for factor in sp.Mul.make_args(factored(f))]
    if None in pairs:
        return _by_probing(f, board)
    in_x, in_y = zip(*filter(None, pairs), strict=True)
    return sp.Mul(*in_x), sp.Mul(*in_y)


def _split(factor: sp.Expr, board: Board) -> Pair | None:
    x, y = board.x, board.y
    if y not in symbols_in(factor):
        return factor, ONE
    if x not in symbols_in(factor):
        return ONE, factor
    base, exponent = factor.as_base_exp()
    if {x, y}.isdisjoint(symbols_in(base)):
        in_x, in_y = sp.expand_mul(exponent).as_independent(y, as_Add=True)
        return None if x in symbols_in(in_y) else (base**in_x, base**in_y)
    if isinstance(factor, sp.Abs) and (pair := separated(factor.args[0], board)):
        return sp.Abs(pair[0]), sp.Abs(pair[1])
    if exponent == 1 or not {x, y}.isdisjoint(symbols_in(exponent)) or not separates(base, x, y):
        return None
    pair = separated(base, board)
    if pair is None:
        return None
    is_odd = exponent.is_Rational and exponent.q % 2
    sign = 1 if is_odd else sign_of(pair[1], board.given) or board.choose_sign(pair[0])
    return _power(sign * pair[0], exponent), _power(sign * pair[1], exponent)


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """√(1/x) as 1/√x."""
    top, bottom = sp.fraction(base)
    return (
        (top * sp.sign(top)) ** exponent / (bottom * sp.sign(top)) ** exponent
        if top.is_Rational
        else base**exponent
    )


def _by_probing(f: sp.Expr, board: Board) -> Pair | None:
    """f(x, y) = f(x, y₀)·f(x₀, y)/f(x₀, y₀), for a product that only an identity reveals."""
    x, y = board.x, board.y
    if not separates(f, x, y):
        return None
    sections = []
    for symbol in (y, x):
        cuts = [(f.xreplace({symbol: value}), value) for value in PROBES]
        usable = [(cut, at) for cut, at in cuts if not cut.has(sp.zoo, sp.nan, sp.I) and not is_zero(cut)]
        if not usable:
            return None
        sections.append(min(usable, key=lambda pair: size(pair[0])))
    (g, _), (h, x0) = sections
    number, h = board.tidy(h / g.xreplace({x: x0})).as_independent(y, as_Add=False)
    return (board.tidy(number * g), h) if is_zero(number * g * h - f, board.given) else None
