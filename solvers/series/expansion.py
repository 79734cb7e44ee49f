"""Taylor coefficients of expressions, each computed from the earlier ones when it is first needed."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import sympy as sp

from solvers.calculus.algebra.factoring import compact
from solvers.calculus.algebra.powers import real_power
from solvers.calculus.algebra.signs import known_sign
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import expanded
from solvers.trace import GiveUp, step

Coefficient = Callable[[int], sp.Expr]
_NOT_SMOOTH = (sp.Heaviside, sp.DiracDelta, sp.Piecewise, sp.floor, sp.ceiling, sp.Integral)


class NotAnalytic(GiveUp):
    """The expression has no Taylor series at the point, or none that these rules find."""

    def __init__(self) -> None:
        super().__init__(step("series.not-analytic"))


def plain(value: sp.Expr) -> sp.Expr:
    """A coefficient in a form that is 0 when it vanishes."""
    if value.is_Rational:
        return value
    is_polynomial = all(
        power.exp.is_Integer and power.exp > 0 or not power.base.is_Add for power in value.atoms(sp.Pow)
    )
    return expanded(value) if is_polynomial else compact(value)


class Expansion:
    """`series` gives the coefficients of the variable and of anything else that depends on it."""

    def __init__(self, series: Mapping[sp.Symbol, Coefficient]) -> None:
        self._series = series
        self._known: dict[tuple[sp.Expr, int], sp.Expr] = {}

    def __call__(self, expr: sp.Expr, k: int) -> sp.Expr:
        if symbols_in(expr).isdisjoint(self._series):
            return sp.S.Zero if k else expr
        if expr.is_Symbol:
            return self._series[expr](k)
        if (expr, k) not in self._known:
            value = plain(self._computed(expr, k))
            if not value.is_Rational and value.has(sp.nan, sp.zoo, sp.oo, -sp.oo, sp.I):
                raise NotAnalytic
            self._known[expr, k] = value
        return self._known[expr, k]

    def first(self, expr: sp.Expr, count: int) -> list[sp.Expr]:
        return [self(expr, k) for k in range(count)]

    def _computed(self, expr: sp.Expr, k: int) -> sp.Expr:
        if expr.is_Add:
            return sp.Add(*(self(term, k) for term in expr.args))
        if expr.is_Mul:
            first, rest = expr.as_two_terms()
            return self._product(first, rest, k)
        if expr.is_Pow:
            return self._power(expr, k)
        if not expr.is_Function or isinstance(expr, _NOT_SMOOTH):
            raise NotAnalytic
        *fixed, inner = expr.args
        if any(not symbols_in(arg).isdisjoint(self._series) for arg in fixed):
            raise NotAnalytic
        if isinstance(expr, sp.Abs | sp.sign):
            if not (sign := self(inner, 0) != 0 and known_sign(self(inner, 0))):
                raise NotAnalytic
            return sign * self(inner if isinstance(expr, sp.Abs) else sp.S.One, k)
        if k == 0:
            return expr.func(*fixed, self(inner, 0))
        rate = expr.fdiff(len(expr.args))
        return sp.Add(*(j * u * self(rate, k - j) for j in range(1, k + 1) if (u := self(inner, j)) != 0)) / k

    def _product(self, first: sp.Expr, second: sp.Expr, k: int) -> sp.Expr:
        pairs = zip(self.first(first, k + 1), reversed(self.first(second, k + 1)), strict=True)
        return sp.Add(*(a * b for a, b in pairs if a != 0))

    def _power(self, power: sp.Expr, k: int) -> sp.Expr:
        base, exponent = power.args
        if not symbols_in(exponent).isdisjoint(self._series):
            return self(sp.exp(exponent * sp.log(base), evaluate=False), k)
        if exponent.is_Integer and exponent > 1:
            half = exponent // 2
            return self._product(base**half, base ** (exponent - half), k)
        if self(base, 0) == 0:
            raise NotAnalytic
        if k == 0:
            return real_power(self(base, 0), exponent)
        parts = ((exponent * j - k + j) * self(base, j) * self(power, k - j) for j in range(1, k + 1))
        return sp.Add(*parts) / (k * self(base, 0))


def variable_about(point: sp.Expr) -> Coefficient:
    return lambda k: point if k == 0 else sp.Integer(k == 1)


def derivative_of(coefficients: list[sp.Expr], order: int) -> Coefficient:
    """The coefficients of a derivative of the series, which may still grow."""
    return lambda k: sp.ff(k + order, order) * coefficients[k + order]
