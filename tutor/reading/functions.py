"""What each named function means, as it is shown and as a value."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp

from solvers.held import Power, Quotient
from tutor.messages import BadInput
from tutor.reading.limits import MAX_EXPONENT, MAX_FACTORIAL, Span, check_power, long_number


class Term(NamedTuple):
    shown: sp.Expr  # as typed, in held expressions
    value: sp.Expr


class Remainder(sp.Function):
    """O(x^n) at the end of a truncated series."""

    is_real = True


_RENAMED = {"abs": "Abs", "heaviside": "Heaviside", "diracdelta": "DiracDelta", "lambertw": "LambertW"}
_TWO_ARGUMENTS = frozenset(("root", "pow", "ratio", "besselj", "bessely", "besseli", "besselk"))
_ROOTS = {"sqrt": 2, "cbrt": 3}


def plain(value: sp.Expr) -> Term:
    return Term(value, value)


def real_power(base: sp.Expr, exponent: sp.Expr, span: Span) -> sp.Expr:
    """An odd root of a negative number is real."""
    check_power(base, exponent, span)
    if exponent.is_Rational and exponent.q > 1 and exponent.q % 2 and base.is_extended_negative:
        return (-1) ** (exponent.p % 2) * (-base) ** exponent
    return base**exponent


def raised(base: Term, exponent: Term, span: Span) -> Term:
    return Term(Power(base.shown, exponent.shown), real_power(base.value, exponent.value, span))


def _root(radicand: Term, degree: sp.Expr, span: Span) -> Term:
    if degree == 0:
        raise BadInput("reading.undefined", span)
    return Term(
        sp.Pow(radicand.shown, 1 / degree, evaluate=False), real_power(radicand.value, 1 / degree, span)
    )


def called(name: str, args: list[Term], span: Span) -> Term:
    count = 2 if name in _TWO_ARGUMENTS or (name == "log" and len(args) > 1) else 1
    if len(args) != count or name in ("solve", "eq", "integral", "subs", "limit", "matrix", "sum"):
        raise BadInput("reading.arguments", span, function=name)
    first = args[0]
    if name in _ROOTS or name == "root":
        return _root(first, sp.Integer(_ROOTS[name]) if name in _ROOTS else args[1].value, span)
    if name in ("exp", "pow"):
        return raised(first if name == "pow" else plain(sp.E), args[-1], span)
    if name == "ratio":
        return Term(Quotient(first.shown, args[1].shown), first.value / args[1].value)
    if name == "lg" or (name == "log" and count == 2):
        base = args[1] if count == 2 else plain(sp.Integer(10))
        return Term(sp.log(first.shown, base.shown, evaluate=False), sp.log(first.value, base.value))
    _check_size(name, first.value, span)
    function = getattr(sp, _RENAMED.get(name, name))
    try:
        value = function(*(arg.value for arg in args))
    except (ValueError, TypeError) as error:
        raise BadInput("reading.undefined", span) from error
    return Term(function(*(arg.shown for arg in args), evaluate=False), value)


def _check_size(name: str, argument: sp.Expr, span: Span) -> None:
    if name in ("factorial", "gamma") and argument.is_Rational and abs(argument) > MAX_FACTORIAL + 1:
        raise long_number(span)
    if name.startswith("bessel") and argument.is_Rational and abs(argument) > MAX_EXPONENT:
        raise BadInput("reading.limit-exponent", span, limit=MAX_EXPONENT)
