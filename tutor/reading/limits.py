"""The limits on what is read. Each is tested before the work that it guards against is done."""

from __future__ import annotations

import math

import sympy as sp

from solvers.calculus.numeric import Evaluator
from tutor.messages import BadInput

MAX_CHARACTERS = 4000
MAX_NESTING = 40
MAX_DIGITS = 100
MAX_EXPONENT = 1000
MAX_ORDER = 8
MAX_UNKNOWNS = 6
MAX_FACTORIAL = 69  # 70! has 101 digits
TOO_LARGE = 10**MAX_DIGITS

Span = tuple[int, int]


def long_number(span: Span) -> BadInput:
    return BadInput("reading.limit-digits", span, limit=MAX_DIGITS)


def check_order(order: int, span: Span | None) -> int:
    if order > MAX_ORDER:
        raise BadInput("reading.limit-order", span, limit=MAX_ORDER)
    return order


def _exceeds(constant: sp.Expr, bound: int) -> bool:
    if constant.is_Rational:
        return bool(abs(constant.p) > bound * constant.q)
    if constant.is_Atom or not constant.is_number or constant.has(sp.oo, -sp.oo):
        return False
    evaluate = Evaluator([constant], formal=True)
    return not evaluate.inputs and bool(abs(evaluate({})[0]) > bound)


def _check_exponent(exponent: sp.Expr, span: Span) -> None:
    """Term by term, because SymPy turns e^(x + n ln 9) into 9^n e^x at once."""
    for term in sp.Add.make_args(exponent):
        if _exceeds(term.as_coeff_Mul()[0] if term.has(sp.log) else term, MAX_EXPONENT):
            raise BadInput("reading.limit-exponent", span, limit=MAX_EXPONENT)


def check_power(base: sp.Expr, exponent: sp.Expr, span: Span) -> None:
    factor = base.as_coeff_Mul()[0]
    if factor.is_Rational and exponent.is_Rational:
        digits = math.log10(max(abs(factor.p), factor.q)) * (abs(exponent.p) // exponent.q)
        if digits > MAX_DIGITS:
            raise long_number(span)
    _check_exponent(exponent, span)
    for part in sp.Mul.make_args(base):
        if (inner := part.as_base_exp()[1]) != 1:
            _check_exponent(inner * exponent, span)


def check_value(value: sp.Expr, span: Span) -> sp.Expr:
    """The value, unless working it out made a number or an exponent too large, or divided by zero."""
    for term in sp.Add.make_args(value):
        for factor in sp.Mul.make_args(term):
            if factor is sp.zoo or factor is sp.nan:
                raise BadInput("reading.undefined", span)
            if factor.is_Rational and max(abs(factor.p), factor.q) >= TOO_LARGE:
                raise long_number(span)
            if factor.is_Pow and factor.exp.is_Rational:
                _check_exponent(factor.exp, span)
    if _exceeds(value, TOO_LARGE):
        raise long_number(span)
    return value
