"""Constant coefficients: rational on the fast path, else radicals, parameters or rounded numbers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra.signs import domain_of
from solvers.calculus.algebra.trigonometry import in_sines
from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import number
from solvers.calculus.sampling import relations_in
from solvers.calculus.tidy import expanded, factored, factors, known_sign, size, tidy
from solvers.calculus.zero import is_free_of, is_zero, sign_of
from solvers.formulas import Assumption, Equation, Relation
from solvers.held import Decimal, released
from solvers.higher_order.algebra.algebraic import in_cubic_field
from solvers.trace import GiveUp

Given = tuple[Assumption, ...]
PLACES = 4
LARGEST_SAMPLED = 16
LARGEST_EXPONENT = 100  # eⁿ is factored as a polynomial of degree n


class SignNeeded(GiveUp):
    """The work depends on the sign of an expression in the parameters; see `cases.by_cases`."""

    def __init__(self, expr: sp.Expr) -> None:
        super().__init__()
        self.expr = expr


def simple(expr: sp.Expr) -> sp.Expr:
    """A short form of a constant, which is 0 itself if the constant vanishes."""
    return expr if is_plain(expr) else _simplified(expr)


def is_plain(expr: sp.Expr) -> bool:
    """A sum of products of numbers, letters and square roots of integers: it has only one spelling."""
    return bool(expr.is_Atom) or all(map(_is_plain_term, sp.Add.make_args(expr)))


def _is_plain_term(term: sp.Expr) -> bool:
    return all(f.is_Atom or _is_surd(f) for f in sp.Mul.make_args(term))


def _is_surd(expr: sp.Expr) -> bool:
    return bool(expr.is_Pow and expr.base.is_Integer and expr.exp is sp.S.Half)


@lru_cache(maxsize=4096)
def _simplified(expr: sp.Expr) -> sp.Expr:
    if expr.has(Decimal):
        return expr if symbols_in(expr) or Decimal in (type(expr), type(-expr)) else rounded(released(expr))
    top, bottom = _rationalised(expr) if _has_denominator(expr) else (expr, sp.S.One)
    top = expanded(top)
    if top.has(sp.tan, sp.cot):
        top = min(top, in_sines(top), key=size)
    if len(top.atoms(sp.log)) > 1:  # ln 4 beside ln 2
        top = min(top, expanded(sp.expand_log(top)), key=size)
    if not is_plain(top) and is_zero(top):
        return sp.S.Zero
    if bottom.is_Rational:
        top /= bottom
        return tidy(top) if top.is_Add and top.has(sp.sin, sp.cos) else top
    huge = any(e.exp.is_Rational and abs(e.exp.p) > LARGEST_EXPONENT for e in expr.atoms(sp.exp))
    return top / bottom if huge else tidy(top / bottom)


def _has_denominator(expr: sp.Expr) -> bool:
    if expr.is_Pow:
        return bool(expr.exp.is_negative) or _has_denominator(expr.base)
    return (expr.is_Add or expr.is_Mul) and any(map(_has_denominator, expr.args))


def _rationalised(expr: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Numerator and denominator, the second freed of i and of square roots where it has nothing else."""
    top, bottom = expr.as_numer_denom()
    opened = expanded(bottom)
    if symbols_in(opened) and not opened.has(sp.I) or not is_plain(opened):
        return top, bottom
    for _ in range(4):
        root = (
            sp.I if opened.has(sp.I) else min(filter(_is_surd, opened.atoms(sp.Pow)), key=str, default=None)
        )
        if root is None:
            break
        conjugate = opened.xreplace({root: -root})
        top, opened = top * conjugate, expanded(opened * conjugate)
    return top, opened


def rounded(exact: sp.Expr) -> sp.Expr:
    """A number without a formula in radicals: exact in the result, and shown as a decimal."""
    short = in_cubic_field(exact)
    if short is None:
        short = sp.S.Zero if is_zero(exact) else min(exact, factored(exact), key=size)
    return short if short.is_Rational else decimal(short)


def decimal(exact: sp.Expr) -> sp.Expr:
    """With the minus sign outside, where sums and products can see it."""
    return -Decimal(-exact, PLACES) if sign(exact) < 0 else Decimal(exact, PLACES)


def constant_value(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The value of an expression that only seems to depend on x; None if it does depend on it."""
    if x not in symbols_in(expr):
        return expr
    if not is_free_of(expr, x):
        return None
    if (value := expr.xreplace({x: sp.Integer(7)})).is_Rational:
        return value
    short = tidy(expr)
    return short if x not in symbols_in(short) else None if value.has(sp.nan, sp.zoo) else simple(value)


def sign(expr: sp.Expr, given: Given = ()) -> int:
    """The sign of a constant, for all values of the parameters but those that make it zero."""
    if expr.is_Rational:
        return (expr.p > 0) - (expr.p < 0)
    if not symbols_in(expr):
        value = number(expr)
        if value is None:
            raise GiveUp
        return (value > 0) - (value < 0)
    if any(isinstance(a, Equation) for a in given) and is_zero(expr, given):
        return 0
    if expr.is_nonnegative or expr.is_nonpositive:
        return 1 if expr.is_nonnegative else -1
    if (_is_constrained(expr, given) or _has_no_zero(expr)) and (found := sign_of(expr, given)):
        return found
    undecided = expr.as_content_primitive()[1]
    raise SignNeeded(-undecided if undecided.is_Mul and undecided.could_extract_minus_sign() else undecided)


def _is_constrained(expr: sp.Expr, given: Given) -> bool:
    """Whether the assumptions bear on the sign, and sampling would reach any place where it changes."""
    relations = [r for r in relations_in(given) if r.sign != "!=" and r.free_symbols & symbols_in(expr)]
    is_modest = all(max(abs(n.p), n.q) <= LARGEST_SAMPLED for n in expr.atoms(sp.Rational))
    stated = (r for r in relations if not symbols_in(tidy(expr / (r.left - r.right))))
    return bool(relations) and (is_modest or known_sign(expr, given) is not None or any(stated))


def _has_no_zero(expr: sp.Expr) -> bool:
    poly = expr.as_poly(*symbols_in(expr))
    return bool(
        poly is not None and poly.is_univariate and poly.domain.is_Numerical and not poly.count_roots()
    )


def nonzero(exprs: Iterable[sp.Expr], given: Given = ()) -> Given:
    """What must be assumed of the parameters for none of these constants to vanish."""
    parts = (part for e in dict.fromkeys(exprs) if symbols_in(e) for part in factors(simple(e))[1])
    bases = (base.base if base.is_Pow else base for base, power in parts if power > 0)
    doubtful = (b for b in bases if symbols_in(b) and not (b.is_positive or b.is_negative or _has_no_zero(b)))
    found = (Relation(b, "!=") for b in doubtful if not (_is_constrained(b, given) and sign_of(b, given)))
    return tuple(r for r in dict.fromkeys(found) if r not in given)


def where_real(expr: sp.Expr) -> Given:
    """What must be positive for the expression to be real and smooth, unless it always is."""
    gaps = (r.left - r.right if ">" in r.sign else r.right - r.left for r in relations_in(domain_of(expr)))
    return tuple(positive(gap) for gap in gaps if known_sign(gap) != 1)


def positive(expr: sp.Expr) -> Relation:
    """expr > 0, written as x < 1 rather than 1 − x > 0."""
    free, rest = expr.as_coeff_Add()
    scale, name = rest.as_coeff_Mul()
    return Relation(name, ">" if scale > 0 else "<", -free / scale) if name.is_Symbol else Relation(expr, ">")


def merged(*groups: Iterable[Assumption]) -> Given:
    return tuple(dict.fromkeys(a for group in groups for a in group))
