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
        """As books write it: e^(ax) outside, and a polynomial before each cosine and sine."""
        groups: dict[sp.Expr, dict[sp.Expr, list[sp.Expr]]] = {}
        for (wave, power, sine), c in self:
            swing = _swing(wave.frequency, wave.phase, sine, x)
            groups.setdefault(wave.rate, {}).setdefault(swing, []).append(c * x**power if power else c)
        sums = {a: sp.Add(*(sp.Add(*p) * swing for swing, p in group.items())) for a, group in groups.items()}
        return sp.Add(*(_times_growth(total, rate, x) for rate, total in sums.items()))


def single(term: Term, coefficient: sp.Expr = ONE) -> Quasi:
    return Quasi([(term, coefficient)])


def combined(weights: Iterable[sp.Expr], parts: Iterable[Quasi]) -> Quasi:
    return Quasi((term, w * c) for w, part in zip(weights, parts, strict=True) if w != 0 for term, c in part)


def wave_terms(wave: Wave, powers: Iterable[int]) -> list[Term]:
    """The wave times each power of x; the cosines before the sines."""
    wanted = list(powers)
    return [Term(wave, k, sine) for sine in (False, True)[: 1 + (wave.frequency != 0)] for k in wanted]


@lru_cache(maxsize=1024)
def _swing(frequency: sp.Expr, phase: sp.Expr, sine: bool, x: sp.Symbol) -> sp.Expr:
    return (sp.sin if sine else sp.cos)(frequency * x + phase) if frequency != 0 else ONE


@lru_cache(maxsize=1024)
def growth(rate: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return rate.args[0] ** x if isinstance(rate, sp.log) else sp.exp(rate * x)


def _times_growth(total: sp.Expr, rate: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """total·e^(ax), with a constant such as e⁻² that every term has taken into the exponent."""
    if rate == 0:
        return total
    shifts = {
        next((f for f in sp.Mul.make_args(term) if f is sp.E or isinstance(f, sp.exp)), None)
        for term in sp.Add.make_args(total)
    }
    if len(shifts) > 1 or (shift := shifts.pop()) is None:
        return total * growth(rate, x)
    rest = sp.Add(*(term / shift for term in sp.Add.make_args(total)))
    return rest * sp.exp(rate * x + shift.as_base_exp()[1])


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


def collected(expr: sp.Expr, x: sp.Symbol, constants: tuple[sp.Symbol, ...] = ()) -> sp.Expr:
    """Like terms gathered; with constants, each keeps its own function."""
    whole = None if constants else quasi(expr, x)
    if whole is not None:
        return whole.expression(x)
    functions = [derivative(expr, c) for c in constants]
    rest = expr.xreplace(dict.fromkeys(constants, ZERO))
    parts = [part for f in (*functions, rest) if (part := quasi(f, x)) is not None]
    if len(parts) <= len(constants) or any(f.has(*constants) for f in functions):
        return tidy_sum(expr, constants)
    return combined(constants, parts[:-1]).expression(x) + parts[-1].expression(x)
