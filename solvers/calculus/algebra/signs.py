"""Signs that follow from the form of an expression and from assumptions. Nothing here is sampled."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import lru_cache
from typing import TypeAlias

import sympy as sp
from flint import fmpq, fmpq_poly

from solvers.calculus.algebra.factoring import factors
from solvers.calculus.algebra.products import coefficients, expanded
from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import number
from solvers.calculus.sampling import relations_in
from solvers.formulas import Assumption, Relation

Given: TypeAlias = tuple[Assumption, ...]
End: TypeAlias = Fraction | float
Range: TypeAlias = tuple[End, End]
INF = math.inf
ANYTHING: Range = (-INF, INF)
_INCREASING = {sp.atan: math.atan, sp.tanh: math.tanh, sp.asinh: math.asinh}
_RANGES: dict[type, Range] = {
    sp.cosh: (1, INF),
    sp.acos: (0, math.pi),
    sp.acosh: (0, INF),
    sp.Heaviside: (0, 1),
    sp.sign: (-1, 1),
}


@lru_cache(maxsize=4096)
def domain_of(expr: sp.Expr) -> Given:
    """What holds wherever the expression is real: the signs under its logarithms and even roots."""
    if not expr.args or isinstance(expr, sp.Piecewise | sp.Integral) or not symbols_in(expr):
        return ()
    found = [fact for arg in expr.args for fact in domain_of(arg)]
    is_even_root = expr.is_Pow and expr.exp.is_Rational and expr.exp.q % 2 == 0
    if (is_even_root or isinstance(expr, sp.log)) and not isinstance(expr.args[0], sp.Abs):
        found.append(Relation(expr.args[0], ">="))
    return tuple(dict.fromkeys(found))


@lru_cache(maxsize=4096)
def _affine(expr: sp.Expr) -> tuple[End, sp.Expr, End]:
    """(a, core, b) with expr = a·core + b for numbers a and b."""
    varying = [term for term in sp.Add.make_args(expr) if symbols_in(term)]
    rest = sp.Add(*varying)
    scale, core = rest.primitive() if rest.is_Add else rest.as_coeff_Mul(rational=True)
    if core.is_Add and core.could_extract_minus_sign():
        scale, core = -scale, -core
    return _value(scale), core, _value(expr - rest)


def _value(constant: sp.Expr) -> End:
    if constant.is_Rational:
        return Fraction(constant.p, constant.q)
    value = number(constant)
    return math.nan if value is None else value


@lru_cache(maxsize=1024)
def _bounds(given: Given) -> dict[sp.Expr, Range]:
    bounds: dict[sp.Expr, Range] = {}
    for relation in relations_in(given):
        scale, core, shift = _affine(relation.left - relation.right)
        if relation.sign == "!=" or not scale or shift != shift:
            continue
        end = -shift / scale
        limits = [(core, (end, INF) if (">" in relation.sign) == (scale > 0) else (-INF, end))]
        if core.is_Pow and core.exp == 2 and 0 < limits[0][1][1] < INF:
            limits.append((core.base, (-math.sqrt(end), math.sqrt(end))))
        elif core.is_Pow and core.exp.is_odd and end == 0:
            limits.append((core.base, limits[0][1]))
        for part, limit in limits:
            bounds[part] = _common(bounds.get(part, ANYTHING), limit)
    return bounds


def _common(a: Range, b: Range) -> Range:
    return max(a[0], b[0]), min(a[1], b[1])


def _times(a: Range, b: Range) -> Range:
    ends = [p * q if p and q else 0 for p in a for q in b]
    return min(ends), max(ends)


def _range(expr: sp.Expr, bounds: dict[sp.Expr, Range]) -> Range:
    if not symbols_in(expr):
        value = _value(expr)
        return (value, value) if value == value else ANYTHING
    found = _range_by_form(expr, bounds)
    if bounds:
        scale, core, shift = _affine(expr)
        if core in bounds and shift == shift:
            low, high = _times((scale, scale), bounds[core])
            found = _common(found, (low + shift, high + shift))
    return found


def _range_by_form(expr: sp.Expr, bounds: dict[sp.Expr, Range]) -> Range:
    if expr.is_Symbol:
        return (0, INF) if expr.is_positive else ANYTHING
    if expr.func in _RANGES:
        return _RANGES[expr.func]
    if expr.is_Add or expr.is_Mul:
        low, high = _range(expr.args[0], bounds)
        for part in (_range(arg, bounds) for arg in expr.args[1:]):
            low, high = (low + part[0], high + part[1]) if expr.is_Add else _times((low, high), part)
        return low, high
    if expr.is_Pow:
        return _power_range(_range(expr.base, bounds), expr.exp)
    if isinstance(expr, sp.Function) and len(expr.args) == 1:
        return _function_range(expr.func, *_range(expr.args[0], bounds))
    return ANYTHING


def _power_range(base: Range, exponent: sp.Expr) -> Range:
    low, high = base
    if not exponent.is_Rational:
        return (0, INF) if low >= 0 else ANYTHING
    if exponent.q % 2 == 0:
        low, high = max(low, 0), max(high, 0)
    elif exponent.p % 2 == 0:
        low, high = _function_range(sp.Abs, low, high)
    if exponent.p < 0:
        if low < 0 < high:
            return ANYTHING
        low, high = (1 / high if high else -INF), (1 / low if low else INF)
    power = abs(exponent.p) / exponent.q
    if power == 1:
        return low, high
    low, high = (math.copysign(math.fabs(end) ** power, end) for end in (low, high))
    return low, high


def _function_range(function: type, low: End, high: End) -> Range:
    if function is sp.Abs:
        return max(low, -high, 0), max(-low, high)
    if function is sp.exp:
        return math.exp(min(low, 700)), math.exp(high) if high < 700 else INF
    if function is sp.log:
        return math.log(low) if low > 0 else -INF, math.log(high) if high > 0 else INF
    if function is sp.sinh or function is sp.asin:
        return (0 if low >= 0 else -INF), (0 if high <= 0 else INF)
    if function in _INCREASING:
        return _INCREASING[function](low), _INCREASING[function](high)
    if function is sp.tan:
        sine, cosine = (_function_range(part, low, high) for part in (sp.sin, sp.cos))
        return _times(sine, _power_range(cosine, sp.S.NegativeOne))
    if function not in (sp.sin, sp.cos):
        return ANYTHING
    if high - low > 7:
        return -1, 1
    wave, quarter = math.sin if function is sp.sin else math.cos, math.pi / 2
    turns = (k * quarter for k in range(math.ceil(low / quarter), math.floor(high / quarter) + 1))
    values = [round(wave(angle), 14) for angle in (low, high, *turns)]
    return min(values), max(values)


@lru_cache(maxsize=8192)
def known_sign(expr: sp.Expr, given: Given = ()) -> int | None:
    """1 where the expression is never negative, −1 where it is never positive; None if that is not shown."""
    try:
        low, high = _range(expr, _bounds(given))
    except OverflowError:
        return None
    if low >= 0 or high <= 0:
        return 1 if low >= 0 else -1
    if expr.is_Pow and expr.exp.is_Rational:
        return known_sign(expr.base, given)
    if expr.is_Mul:
        return _product_sign(1, expr.args, given)
    if not expr.is_Add or not symbols_in(expr):
        return None
    content, parts = factors(expr)
    if len(parts) > 1 or (parts and parts[0][1] != 1):
        odd = tuple(factor for factor, k in parts if k % 2)
        if sign := _product_sign(1 if content > 0 else -1, odd, given):
            return sign
    return _polynomial_sign(expr, given) or _surd_sign(expr, given)


def _product_sign(sign: int, parts: tuple[sp.Expr, ...], given: Given) -> int | None:
    return sign * math.prod(known_sign(part, given) or 0 for part in parts) or None


def _polynomial_sign(expr: sp.Expr, given: Given) -> int | None:
    x = min(symbols_in(expr), key=lambda symbol: symbol.name)
    found = coefficients(expr, x)
    if found is None or len(found) < 3:
        return None
    if all(c.is_Rational for c in found):
        roots = fmpq_poly([fmpq(c.p, c.q) for c in found]).complex_roots()
        return None if any(root.imag == 0 for root, _ in roots) else known_sign(found[-1])
    if len(found) == 3 and known_sign(expanded(found[1] ** 2 - 4 * found[0] * found[2]), given) == -1:
        return known_sign(found[2], given)
    return None


def _surd_sign(expr: sp.Expr, given: Given) -> int | None:
    """a + b√q has the sign of whichever term has the greater square."""
    surds = [t for t in expr.args if any(f.is_Pow and f.exp is sp.S.Half for f in sp.Mul.make_args(t))]
    if len(surds) != 1:
        return None
    rest = expr - surds[0]
    gap = expanded(surds[0] ** 2 - rest**2)
    if any(not power.exp.is_Integer and symbols_in(power) for power in gap.atoms(sp.Pow)):
        return None
    greater = known_sign(gap, given)
    return greater and known_sign(surds[0] if greater == 1 else rest, given)


def assumed_sign(constant: sp.Expr, given: Given) -> tuple[int, Given]:
    """A constant's sign, and what that assumes. An unknown sign is the one that positive parameters give."""
    if known := known_sign(constant, given):
        return known, ()
    content, parts = factors(constant)
    signs = {factor: known_sign(factor, given) for factor, k in parts if k % 2}
    positive = tuple(Relation(symbol, ">") for symbol in sorted(symbols_in(constant), key=str))
    sign = known_sign(constant, (*given, *positive)) or 1
    rest = math.prod(known or 1 for known in signs.values()) * (1 if content > 0 else -1)
    doubtful = sp.Mul(*(factor for factor, known in signs.items() if not known))
    return sign, (Relation(doubtful, ">" if sign * rest > 0 else "<"),)


def absolute(expr: sp.Expr, given: Given = ()) -> sp.Expr:
    """|expr|, with every factor of known sign outside the bars."""
    if sign := known_sign(expr, given):
        return sign * expr
    if expr.is_Pow and expr.exp.is_Rational:
        return absolute(expr.base, given) ** expr.exp
    signs = [(factor, known_sign(factor, given)) for factor in sp.Mul.make_args(expr)]
    if any(sign for _, sign in signs):
        inside = absolute(sp.Mul(*(factor for factor, sign in signs if not sign)), given)
        return sp.Mul(inside, *(sign * factor for factor, sign in signs if sign))
    return sp.Abs(-expr if expr.could_extract_minus_sign() else expr, evaluate=False)
