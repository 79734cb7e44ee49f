"""Series as they are written: in rising powers, with dots after the last term."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from solvers.held import ELLIPSIS, Bracket, Power, Terms, product, terms
from solvers.problem import Options

USUAL_TERMS = 6


def highest_power(options: Options) -> int:
    return USUAL_TERMS if options.terms is None else options.terms


def power_of(base: sp.Expr, exponent: sp.Expr | int) -> sp.Expr:
    """(x − 1)¹ keeps its brackets, so that a number is not multiplied into it."""
    if exponent == 0 or (base.is_Symbol and not sp.S(exponent).is_negative):
        return base**exponent
    return Bracket(base) if exponent == 1 else Power(base, exponent)


def _term(coefficient: sp.Expr, base: sp.Expr, k: int) -> sp.Expr:
    if k == 0 or (base.is_Symbol and not coefficient.is_Add):
        return coefficient * base**k
    sign = -1 if coefficient.could_extract_minus_sign() and not coefficient.is_Add else 1
    return product(sp.Integer(sign), sign * coefficient, power_of(base, k))


def rising(coefficients: Sequence[sp.Expr], base: sp.Expr, is_whole: bool = False) -> sp.Expr:
    parts = [_term(c, base, k) for k, c in enumerate(coefficients) if c != 0]
    return terms(*parts) if is_whole else Terms(*(parts or [sp.S.Zero]), ELLIPSIS)


def polynomial(coefficients: Sequence[sp.Expr], base: sp.Expr) -> sp.Expr:
    return sp.Add(*(c * base**k for k, c in enumerate(coefficients)))
