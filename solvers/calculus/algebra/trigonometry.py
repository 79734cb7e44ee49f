"""Trigonometric and hyperbolic identities, each as a rewriting in one direction."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, reduce
from math import comb

import sympy as sp

from solvers.calculus.algebra.products import expanded, terms_of
from solvers.calculus.derivative import symbols_in

CIRCULAR = (sp.sin, sp.cos, sp.tan, sp.cot, sp.sec, sp.csc)
HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh, sp.coth, sp.sech, sp.csch)
HIGHEST_MULTIPLE = 12
_FROM_PAIR: tuple[Callable[[sp.Expr, sp.Expr], sp.Expr], ...] = (
    lambda sine, _: sine,
    lambda _, cosine: cosine,
    lambda sine, cosine: sine / cosine,
    lambda sine, cosine: cosine / sine,
    lambda _, cosine: 1 / cosine,
    lambda sine, _: 1 / sine,
)


@lru_cache(maxsize=8192)
def waves_in(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """The outermost trigonometric and hyperbolic functions that arithmetic and powers lead to."""
    if isinstance(expr, CIRCULAR + HYPERBOLIC):
        return (expr,)
    if expr.is_Add or expr.is_Mul or expr.is_Pow:
        return tuple(
            dict.fromkeys(w for arg in expr.args[: 1 if expr.is_Pow else None] for w in waves_in(arg))
        )
    return ()


def family_of(wave: sp.Expr) -> tuple[type, ...]:
    return CIRCULAR if isinstance(wave, CIRCULAR) else HYPERBOLIC


def from_pair(wave: sp.Expr, sine: sp.Expr, cosine: sp.Expr) -> sp.Expr:
    """The function, given the sine and cosine of its argument."""
    return _FROM_PAIR[family_of(wave).index(wave.func)](sine, cosine)


def replace_waves(expr: sp.Expr, table: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """As `xreplace`, but only in the places where `waves_in` looks."""
    if expr in table or not waves_in(expr) or expr.is_Function:
        return table.get(expr, expr)
    if expr.is_Pow:
        return replace_waves(expr.base, table) ** expr.exp
    return expr.func(*(replace_waves(arg, table) for arg in expr.args))


def in_sines(expr: sp.Expr) -> sp.Expr:
    """With sines and cosines alone."""
    others = (w for w in waves_in(expr) if w.func not in family_of(w)[:2])
    table = {w: from_pair(w, *(f(w.args[0]) for f in family_of(w)[:2])) for w in others}
    return replace_waves(expr, table) if table else expr


def in_exponentials(expr: sp.Expr) -> sp.Expr:
    """With hyperbolic functions written by their definitions."""
    table = {}
    for wave in waves_in(expr):
        if isinstance(wave, HYPERBOLIC):
            up, down = sp.exp(wave.args[0]) / 2, sp.exp(-wave.args[0]) / 2
            table[wave] = from_pair(wave, up - down, up + down)
    return replace_waves(expr, table)


def in_simple_angles(expr: sp.Expr, others: tuple[sp.Expr, ...] = ()) -> sp.Expr:
    """With sums of angles opened, and multiples written by the sine and cosine of their common measure.

    The arguments of the `others` count towards that measure too.
    """
    waves = (*waves_in(expr), *others)
    angles = {w: [term.as_coeff_Mul(rational=True) for term in terms_of(w.args[0])] for w in waves}
    shares: dict[sp.Expr, list[sp.Expr]] = {}
    for share, unit in (part for parts in angles.values() for part in parts):
        shares.setdefault(unit, []).append(abs(share))
    measures = {unit: reduce(sp.Rational.gcd, found) for unit, found in shares.items()}
    table = {}
    for wave, parts in angles.items():
        sin, cos = family_of(wave)[:2]
        square = -1 if sin is sp.sin else 1
        sine, cosine = sp.S.Zero, sp.S.One
        for share, unit in parts:
            measure = measures[unit]
            if unit is sp.pi or not measure or abs(share) > HIGHEST_MULTIPLE * measure:
                measure = share or sp.S.One
            s, c = _multiple(sin(measure * unit), cos(measure * unit), int(share / measure), square)
            sine, cosine = sine * c + cosine * s, cosine * c + square * sine * s
        table[wave] = from_pair(wave, sine, cosine)
    return replace_waves(expr, table)


def _multiple(sine: sp.Expr, cosine: sp.Expr, n: int, square: int) -> tuple[sp.Expr, sp.Expr]:
    """De Moivre's formula; `square` is that of the imaginary unit."""
    sine, n = (sine, n) if n >= 0 else (-sine, -n)
    parts = [comb(n, k) * square ** (k // 2) * sine**k * cosine ** (n - k) for k in range(n + 1)]
    return sp.Add(*parts[1::2]), sp.Add(*parts[::2])


def pythagoras(expr: sp.Expr, keep_sines: bool) -> dict[sp.Expr, sp.Expr]:
    """The square of each cosine by its sine, or the other way round."""
    squares = {}
    for wave in waves_in(expr):
        sine, cosine = (function(wave.args[0]) for function in family_of(wave)[:2])
        square = -1 if isinstance(wave, CIRCULAR) else 1
        if sine.func in (sp.sin, sp.sinh) and cosine.func in (sp.cos, sp.cosh):
            squares.update({cosine: 1 + square * sine**2} if keep_sines else {sine: square * (cosine**2 - 1)})
    return squares


def with_tangents(expr: sp.Expr) -> sp.Expr:
    """With sinⁿ/cosⁿ as tanⁿ, and its inverse as cotⁿ."""
    if expr.is_Add:
        return sp.Add(*map(with_tangents, expr.args))
    powers = dict(factor.as_base_exp() for factor in sp.Mul.make_args(expr) if waves_in(factor))
    for sine, n in powers.items():
        if isinstance(sine, sp.sin | sp.sinh) and n.is_Integer:
            _, cos, tan, cot = family_of(sine)[:4]
            angle = sine.args[0]
            if powers.get(cos(angle)) == -n:
                expr = expr * (cos(angle) / sine) ** n * (tan if n > 0 else cot)(angle) ** abs(n)
    return expr


@lru_cache(maxsize=2048)
def linearised(expr: sp.Expr, x: sp.Symbol | None = None) -> sp.Expr:
    """Multiplied out, with products and powers of sines and cosines (of x, if given) turned into sums."""
    result = []
    for term in terms_of(expr):
        waves, others = [], []
        for factor in sp.Mul.make_args(term):
            base, n = factor.as_base_exp()
            is_wave = isinstance(base, sp.sin | sp.cos) and (x is None or x in symbols_in(base))
            if is_wave and n.is_Integer and 0 < n <= 2 * HIGHEST_MULTIPLE:
                waves += [base] * int(n)
            else:
                others.append(factor)
        result.append(expanded(sp.Mul(*others, reduce(_times_wave, waves))) if len(waves) > 1 else term)
    return sp.Add(*result)


def _times_wave(total: sp.Expr, wave: sp.Expr) -> sp.Expr:
    parts = []
    for term in sp.Add.make_args(total):
        other = next((f for f in sp.Mul.make_args(term) if isinstance(f, sp.sin | sp.cos)), None)
        parts.append(term * wave if other is None else expanded(term / other * _product_as_sum(other, wave)))
    return sp.Add(*parts)


@lru_cache(maxsize=1024)
def _product_as_sum(first: sp.Expr, second: sp.Expr) -> sp.Expr:
    if isinstance(first, sp.cos):
        first, second = second, first
    plus, minus = expanded(first.args[0] + second.args[0]), expanded(first.args[0] - second.args[0])
    if first.func is not second.func:
        return (sp.sin(plus) + sp.sin(minus)) / 2
    return (sp.cos(minus) + (1 if isinstance(first, sp.cos) else -1) * sp.cos(plus)) / 2
