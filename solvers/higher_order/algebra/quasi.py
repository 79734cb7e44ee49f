"""Quasi-polynomials: sums of c·xᵏ·e^(ax)·cos(bx + φ) and the like with sines.

They are closed under sums, products and derivatives, and their terms are independent, so the algebra of
equations with constant coefficients needs no simplifier.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import tidy_sum
from solvers.higher_order.algebra.scalars import simple
from solvers.linear_form import linear_parts

ZERO, ONE, HALF = sp.S.Zero, sp.S.One, sp.S.Half
MAX_POWER = 60
MAX_TERMS = 400


class Wave(NamedTuple):
    """What the terms with one exponent a + bi have in common."""

    rate: sp.Expr = ZERO
    frequency: sp.Expr = ZERO
    phase: sp.Expr = ZERO


class Term(NamedTuple):
    wave: Wave = Wave()
    power: int = 0
    sine: bool = False


class Quasi:
    """The coefficient of each term; none is zero."""

    def __init__(self, parts: Iterable[tuple[Term, sp.Expr]] = ()) -> None:
        sums: dict[Term, sp.Expr] = {}
        for term, coefficient in parts:
            sums[term] = sums[term] + coefficient if term in sums else coefficient
        self.terms = {term: c for term, total in sums.items() if (c := simple(total)) is not ZERO}

    def __iter__(self) -> Iterator[tuple[Term, sp.Expr]]:
        return iter(self.terms.items())

    def __bool__(self) -> bool:
        return bool(self.terms)

    def __add__(self, other: Quasi) -> Quasi:
        return Quasi((*self, *other))

    def __sub__(self, other: Quasi) -> Quasi:
        return Quasi((*self, *((term, -c) for term, c in other)))

    def __mul__(self, other: Quasi) -> Quasi:
        return Quasi((term, a * b * c) for s, a in self for t, b in other for term, c in _product(s, t))

    def derivative(self) -> Quasi:
        return Quasi((new, c * factor) for term, c in self for new, factor in _term_derivative(term))

    def operated(self, coefficients: Sequence[sp.Expr]) -> Quasi:
        """Σ coefficients[k] times the k-th derivative."""
        derivatives = [self]
        for _ in coefficients[1:]:
            derivatives.append(derivatives[-1].derivative())
        return combined(coefficients, derivatives)

    def expression(self, x: sp.Symbol) -> sp.Expr:
        return weighted([ONE], [self], x)


def weighted(weights: Iterable[sp.Expr], parts: Iterable[Quasi], x: sp.Symbol) -> sp.Expr:
    """Σ weight · part as books write it: e^(ax) outside, and a polynomial before each cosine and sine."""
    groups: dict[sp.Expr, dict[sp.Expr, list[sp.Expr]]] = {}
    for weight, part in zip(weights, parts, strict=True):
        polynomials: dict[tuple[Wave, bool], list[sp.Expr]] = {}
        for (wave, power, sine), c in part:
            polynomials.setdefault((wave, sine), []).append(c * x**power if power else c)
        for (wave, sine), monomials in polynomials.items():
            swing = _swing(wave.frequency, wave.phase, sine, x)
            groups.setdefault(wave.rate, {}).setdefault(swing, []).append(_times(monomials, weight))
    sums = {a: [_times(p, swing) for swing, p in group.items()] for a, group in groups.items()}
    return sp.Add(*(_times_growth(total, rate, x) for rate, total in sums.items()))


def _times(terms: list[sp.Expr], factor: sp.Expr) -> sp.Expr:
    """The sum times the factor, with a minus sign that every term has taken out."""
    total = sp.Add(*terms)
    if factor is ONE:
        return total
    if total.is_Add and all(term.as_coeff_Mul()[0] < 0 for term in total.args):
        return sp.Mul(-1, -total, factor)
    return total * factor


def single(term: Term, coefficient: sp.Expr = ONE) -> Quasi:
    return Quasi([(term, coefficient)])


def combined(weights: Iterable[sp.Expr], parts: Iterable[Quasi]) -> Quasi:
    return Quasi((term, w * c) for w, part in zip(weights, parts, strict=True) if w != 0 for term, c in part)


def recentred(function: Quasi, centre: sp.Expr) -> Quasi:
    """The same function with its cosines and sines of b(x − centre)."""
    parts = []
    for (wave, power, sine), c in function:
        angle = wave.frequency * centre + wave.phase
        new = wave._replace(phase=simple(-wave.frequency * centre))
        parts.append((Term(new, power, sine), c * sp.cos(angle)))
        parts.append((Term(new, power, not sine), c * sp.sin(angle) * (1 if sine else -1)))
    return Quasi(parts)


def wave_terms(wave: Wave, powers: Iterable[int]) -> list[Term]:
    """The wave times each power of x; the cosines before the sines."""
    wanted = list(powers)
    return [Term(wave, k, sine) for sine in (False, True)[: 1 + (wave.frequency != 0)] for k in wanted]


@lru_cache(maxsize=1024)
def _swing(frequency: sp.Expr, phase: sp.Expr, sine: bool, x: sp.Symbol) -> sp.Expr:
    return (sp.sin if sine else sp.cos)(frequency * x + phase) if frequency != 0 else ONE


@lru_cache(maxsize=1024)
def growth(rate: sp.Expr, x: sp.Symbol) -> sp.Expr:
    scale, rest = rate.as_coeff_Mul()
    return rest.args[0] ** (scale * x) if isinstance(rest, sp.log) else sp.exp(rate * x)


def _times_growth(terms: list[sp.Expr], rate: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The sum times e^(ax), with a constant such as e⁻² that every term has taken into the exponent."""
    parts = [part for term in terms for part in sp.Add.make_args(term)]
    shifts = {next((f for f in sp.Mul.make_args(p) if f is sp.E or type(f) is sp.exp), None) for p in parts}
    if rate is ZERO or len(shifts) > 1 or (shift := shifts.pop()) is None:
        return _times(terms, growth(rate, x))
    return _times([part / shift for part in parts], sp.exp(rate * x + shift.as_base_exp()[1]))


def _term_derivative(term: Term) -> Iterator[tuple[Term, sp.Expr]]:
    wave, power, sine = term
    if power:
        yield Term(wave, power - 1, sine), sp.Integer(power)
    if wave.rate is not ZERO:
        yield term, wave.rate
    if wave.frequency is not ZERO:
        yield Term(wave, power, not sine), wave.frequency if sine else -wave.frequency


def _normal(wave: Wave, power: int, sine: bool, factor: sp.Expr = ONE) -> tuple[Term, sp.Expr]:
    """A term with a positive frequency, or with none and no phase, and the factor that this costs."""
    rate, frequency, phase = map(simple, wave)
    if frequency == 0:
        return Term(Wave(rate), power), factor * (sp.sin if sine else sp.cos)(phase)
    if frequency.could_extract_minus_sign():
        return Term(Wave(rate, -frequency, -phase), power, sine), -factor if sine else factor
    return Term(Wave(rate, frequency, phase), power, sine), factor


@lru_cache(maxsize=4096)
def _product(s: Term, t: Term) -> tuple[tuple[Term, sp.Expr], ...]:
    (a, b, p), (c, d, q), power = s.wave, t.wave, s.power + t.power
    if b == 0 or d == 0:
        return ((Term(Wave(simple(a + c), b + d, p + q), power, s.sine or t.sine), ONE),)
    sine = s.sine != t.sine
    of_sum = _normal(Wave(a + c, b + d, p + q), power, sine, -HALF if s.sine and t.sine else HALF)
    return of_sum, _normal(Wave(a + c, b - d, p - q), power, sine, -HALF if sine and t.sine else HALF)


@lru_cache(maxsize=2048)
def quasi(expr: sp.Expr, x: sp.Symbol) -> Quasi | None:
    """The expression as a quasi-polynomial in x, if it is one."""
    if x not in symbols_in(expr):
        return single(Term(), expr)
    if expr.is_Symbol:
        return single(Term(power=1))
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= MAX_POWER:
        return _multiplied([quasi(expr.base, x)] * int(expr.exp))
    if expr.is_Mul:
        return _multiplied([quasi(factor, x) for factor in expr.args])
    if not expr.is_Add:
        return _elementary(expr, x)
    parts = [part for term in expr.args if (part := quasi(term, x)) is not None]
    return Quasi(pair for part in parts for pair in part) if len(parts) == len(expr.args) else None


def _multiplied(factors: list[Quasi | None]) -> Quasi | None:
    def times(a: Quasi | None, b: Quasi | None) -> Quasi | None:
        return None if a is None or b is None or len(a.terms) * len(b.terms) > MAX_TERMS else a * b

    return reduce(times, factors)


def _elementary(expr: sp.Expr, x: sp.Symbol) -> Quasi | None:
    if not (expr.is_Pow or isinstance(expr, sp.exp | sp.sin | sp.cos | sp.sinh | sp.cosh)):
        return None
    argument = expr.args[-1]
    slope = derivative(argument, x)
    if x in symbols_in(slope) or not argument.is_polynomial(x):
        return None
    slope, shift = simple(slope), argument.xreplace({x: ZERO})
    if expr.is_Pow:
        if x in symbols_in(expr.base) or expr.base.is_negative:
            return None
        return single(Term(Wave(slope * sp.log(expr.base))), expr.base**shift)
    if isinstance(expr, sp.sin | sp.cos):
        return Quasi([_normal(Wave(ZERO, slope, shift), 0, isinstance(expr, sp.sin))])
    rising = (Term(Wave(slope)), sp.exp(shift))
    if isinstance(expr, sp.exp):
        return Quasi([rising])
    weight = -HALF if isinstance(expr, sp.sinh) else HALF
    return Quasi([(rising[0], rising[1] / 2), (Term(Wave(-slope)), weight * sp.exp(-shift))])


def collected(expr: sp.Expr, x: sp.Symbol, constants: tuple[sp.Symbol, ...] = (), order: int = 0) -> sp.Expr:
    """The expression, or its derivative of that order, with like terms gathered."""
    parts = _by_constant(expr, x, constants)
    if parts is None:
        return tidy_sum(derivative(expr, x, order), constants)
    for _ in range(order):
        parts = [part.derivative() for part in parts]
    return weighted(constants, parts[:-1], x) + parts[-1].expression(x)


@lru_cache(maxsize=256)
def _by_constant(expr: sp.Expr, x: sp.Symbol, constants: tuple[sp.Symbol, ...]) -> list[Quasi] | None:
    """What each constant multiplies, and last the rest; None unless these are all quasi-polynomials."""
    whole = quasi(expr, x)
    if whole is None or not constants:
        return None if whole is None else [whole]
    parts: list[list[tuple[Term, sp.Expr]]] = [[] for _ in range(len(constants) + 1)]
    for term, coefficient in whole:
        if (linear := linear_parts(coefficient, constants)) is None:
            return None
        for part, share in zip(parts, (*linear[0], linear[1]), strict=True):
            part.append((term, share))
    return [Quasi(part) for part in parts]
