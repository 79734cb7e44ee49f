"""Tidying: the short form that a book prints, without SymPy's general `simplify`."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra import trigonometry
from solvers.calculus.algebra.factoring import cancelled, factored, factors, fraction, shortest_product
from solvers.calculus.algebra.field import Field, Ratio, rational
from solvers.calculus.algebra.powers import exponential, logarithm, real_power, root
from solvers.calculus.algebra.products import expanded, merged, size, terms_of
from solvers.calculus.algebra.signs import Given, absolute, domain_of, known_sign
from solvers.calculus.derivative import symbols_in
from solvers.held import Held

__all__ = [
    "absolute",
    "cancelled",
    "expanded",
    "exponential",
    "factored",
    "factors",
    "fraction",
    "known_sign",
    "logarithm",
    "size",
    "tidy",
    "tidy_inside",
    "tidy_sum",
]

MOST_TERMS = 150
_INVERTED = {sp.tan: sp.cot, sp.cot: sp.tan, sp.tanh: sp.coth, sp.coth: sp.tanh}
_OPAQUE = (sp.Integral, sp.Derivative, sp.Subs, sp.Sum, sp.Piecewise, sp.CRootOf, sp.hyper, Held)


def tidy(expr: sp.Expr, given: Given = ()) -> sp.Expr:
    """The shortest form found that has the same value wherever expr is real and the assumptions hold."""
    return _tidy(expr, (*given, *domain_of(expr))) if expr.args else expr


def tidy_sum(expr: sp.Expr, constants: tuple[sp.Symbol, ...] = (), given: Given = ()) -> sp.Expr:
    """A sum of tidy terms, one for each constant and then the rest: C₁eˣ + C₂xeˣ + x − 1."""
    given = (*given, *domain_of(expr))
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in terms_of(_inside(expr, given)):
        carrier = sp.Mul(*(f for f in sp.Mul.make_args(term) if not symbols_in(f).isdisjoint(constants)))
        groups.setdefault(carrier, []).append(term / carrier)
    rest = _tidy_terms(sp.Add(*groups.pop(sp.S.One, ())))
    return sp.Add(rest, *(merged((carrier, _shortest(sp.Add(*parts)))) for carrier, parts in groups.items()))


def tidy_inside(expr: sp.Expr, given: Given = ()) -> sp.Expr:
    """With the arguments of functions and roots tidied, and the outer arithmetic left as it is."""
    return _inside(expr, (*given, *domain_of(expr)))


@lru_cache(maxsize=8192)
def _tidy(expr: sp.Expr, given: Given) -> sp.Expr:
    return _shortest(_inside(expr, given))


@lru_cache(maxsize=8192)
def _inside(expr: sp.Expr, given: Given) -> sp.Expr:
    """The expression with the arguments of its functions and roots tidied."""
    if not expr.args or isinstance(expr, _OPAQUE):
        return expr
    if expr.is_Add or expr.is_Mul:
        args = tuple(_inside(arg, given) for arg in expr.args)
        return merged(args) if expr.is_Mul else expr if args == expr.args else sp.Add(*args)
    if expr.is_Pow:
        return _power(expr, given)
    if not expr.is_Function:
        return expr
    if isinstance(expr, sp.log):
        return _logarithm(expr.args[0], given)
    args = tuple(_argument(arg, given) for arg in expr.args)
    if isinstance(expr, sp.exp):
        return exponential(args[0])
    if isinstance(expr, sp.Abs):
        return absolute(args[0], given)
    if isinstance(expr, sp.sign) and (sign := known_sign(args[0], given)):
        return sp.Integer(sign)
    return expr if args == expr.args else expr.func(*args)


def _argument(expr: sp.Expr, given: Given) -> sp.Expr:
    """A polynomial argument stays multiplied out, so that e^(x² + x) has one spelling."""
    return expr if _is_plain(expr) else _tidy(expr, given)


def _is_plain(expr: sp.Expr) -> bool:
    parts = (factor for term in sp.Add.make_args(expr) for factor in sp.Mul.make_args(term))
    return all(f.is_Atom or (f.is_Pow and f.base.is_Atom and f.exp.is_Rational) for f in parts)


def _logarithm(argument: sp.Expr, given: Given) -> sp.Expr:
    if isinstance(argument, sp.Abs):
        return logarithm(_argument(argument.args[0], given), given)
    argument = _argument(argument, given)
    return _shorter_logarithm(argument, given) if argument.args else sp.log(argument)


def _shorter_logarithm(argument: sp.Expr, given: Given) -> sp.Expr:
    whole, opened = sp.log(argument), logarithm(argument, given)
    return opened if size(opened) <= size(whole) and not opened.has(sp.Abs) else whole


def _power(power: sp.Expr, given: Given) -> sp.Expr:
    base, exponent = power.args
    if exponent.is_Integer and exponent < 0 and base.func in _INVERTED:
        return _inside(_INVERTED[base.func](*base.args), given) ** -exponent
    if exponent.is_Integer:
        return real_power(_inside(base, given), exponent)
    base = _argument(base, given)
    if exponent.is_Rational and base.args:
        whole, opened = real_power(base, exponent), root(base, exponent, given)
        return opened if size(opened) <= size(whole) + 2 * (not base.is_Add) else whole
    return real_power(base, _argument(exponent, given))


@lru_cache(maxsize=8192)
def _shortest(expr: sp.Expr) -> sp.Expr:
    """The shortest form that arithmetic and trigonometric identities give."""
    if not _has_sum(expr) and len(trigonometry.waves_in(expr)) < 2:
        return expr
    try:
        forms = [expr, *_arithmetic_forms(expr), *_trigonometric_forms(expr)]
    except ZeroDivisionError:
        return sp.nan
    if expr.is_Add and not _is_plain(expr) and size(min(forms, key=size)) > 4:
        forms.append(_grouped(expanded(expr)))
    return min(forms, key=size)


def _has_sum(expr: sp.Expr) -> bool:
    return any(
        f.is_Add or (f.is_Pow and f.base.is_Add and f.exp.is_Integer) for f in sp.Mul.make_args(expr)
    ) or (expr.is_Mul and any(f.is_Pow and f.base.is_Mul or isinstance(f, sp.Abs) for f in expr.args))


def _arithmetic_forms(expr: sp.Expr, squares: dict[sp.Expr, sp.Expr] | None = None) -> Iterator[sp.Expr]:
    field = Field([expr], squares)
    ratio = field.ratio(expr)
    cleared = field.rationalised(*ratio)
    for top, bottom in (ratio,) if cleared == ratio else (ratio, cleared):
        if len(top) + len(bottom) <= MOST_TERMS:
            yield shortest_product(field, Ratio(top, bottom))
            if len(bottom) == 1 < len(top):
                yield _termwise(field, Ratio(top, bottom))


def _termwise(field: Field, ratio: Ratio) -> sp.Expr:
    ((below, scale),) = ratio.bottom.terms()
    return sp.Add(
        *(
            field.monomial((a - b for a, b in zip(above, below, strict=True)), rational(number / scale))
            for above, number in ratio.top.terms()
        )
    )


def _trigonometric_forms(expr: sp.Expr) -> Iterator[sp.Expr]:
    waves = trigonometry.waves_in(expr)
    if len(waves) == 1 and isinstance(waves[0], sp.cos) and expr.is_Add:
        yield from _halved(expr, waves[0])
    if not waves or (len(waves) == 1 and not any(p.base == waves[0] for p in expr.atoms(sp.Pow))):
        return
    opened = trigonometry.in_simple_angles(expr)
    forms = [
        form
        for keep_sines in (True, False)
        for form in _arithmetic_forms(opened, trigonometry.pythagoras(opened, keep_sines))
    ]
    yield from map(trigonometry.with_tangents, forms)
    best = min(forms, key=size, default=expr)
    if trigonometry.waves_in(best) and size(best) < MOST_TERMS:
        top, bottom = sp.fraction(best)
        yield from _arithmetic_forms(trigonometry.linearised(top) / bottom)
    if expr.has(sp.exp) and any(isinstance(wave, trigonometry.HYPERBOLIC) for wave in waves):
        yield from _arithmetic_forms(trigonometry.in_exponentials(expr))


def _halved(total: sp.Expr, cosine: sp.Expr) -> Iterator[sp.Expr]:
    """1 ± cos 2x as a square."""
    number, angle = total.as_coeff_Add()[0], cosine.args[0] / 2
    for sign, function in ((1, sp.cos), (-1, sp.sin)):
        if angle.as_coeff_Mul()[0].is_Integer and total == number + sign * number * cosine:
            yield 2 * number * function(angle) ** 2


def _grouped(total: sp.Expr) -> sp.Expr:
    """The terms with the same transcendental factor taken together: (x − 1)eˣ + x² + x."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in sp.Add.make_args(total):
        kind = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if _is_transcendental(factor)))
        groups.setdefault(kind, []).append(term)
    parts = []
    for kind, found in groups.items():
        part = sp.Add(*found)
        is_done = len(found) == 1 and not _has_sum(part) or (kind == 1 and _is_plain(part))
        parts.append(part if is_done else min((part, *_arithmetic_forms(part)), key=size))
    return sp.Add(*parts)


def _is_transcendental(factor: sp.Expr) -> bool:
    base, exponent = factor.as_base_exp()
    return bool(symbols_in(factor)) and (not exponent.is_Rational or bool(base.args and not base.is_Add))


def _tidy_terms(total: sp.Expr) -> sp.Expr:
    """As a sum, unless an identity makes it much shorter."""
    if _is_plain(total):
        return total
    try:
        grouped = _grouped(total)
    except ZeroDivisionError:
        return sp.nan
    if len(trigonometry.waves_in(total)) < 2 and not any(map(_has_sum, sp.Add.make_args(total))):
        return grouped
    whole = _shortest(grouped)
    return whole if 4 * size(whole) <= 3 * size(grouped) else grouped
