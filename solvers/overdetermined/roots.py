"""The real solutions of a triangular system, from its last equation up."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from solvers.budget import within
from solvers.calculus.numeric import number
from solvers.calculus.tidy import factors, tidy
from solvers.calculus.zero import is_zero, sign_of
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.inverses import real_zeros
from solvers.overdetermined.branches import Branch
from solvers.trace import GiveUp, step

RADICAL_SECONDS = 0.5


@dataclass(frozen=True)
class Root:
    values: Mapping[sp.Expr, sp.Expr]
    assuming: tuple[Assumption, ...] = ()


def real_roots(expr: sp.Expr, unknown: sp.Symbol) -> list[tuple[sp.Expr, tuple[Assumption, ...]]]:
    """Each real root, with the condition for it to be real."""
    top = sp.numer(sp.together(expr))
    if not top.is_polynomial(unknown):
        zeros = real_zeros(top, unknown)
        if zeros.unsolved:
            raise GiveUp(step("overdetermined.no-formula", Equation(expr), unknown=unknown))
        return [(value, ()) for value in zeros.values]
    poly = sp.Poly(top, unknown)
    if poly.degree() > 1 and (poly.domain.is_ZZ or poly.domain.is_QQ):
        return [(root, ()) for factor, _ in poly.factor_list()[1] for root in _numeric_roots(factor)]
    parts = [poly] if poly.degree() <= 2 else [factor for factor, _ in poly.factor_list()[1]]
    return [root for part in parts for root in _by_formula(part)]


def _numeric_roots(poly: sp.Poly) -> list[sp.Expr]:
    if poly.degree() <= 2 or len(poly.terms()) == 2:
        return [root for root, _ in _by_formula(poly)]
    if all(power % 2 == 0 for (power,) in poly.monoms()) and poly.degree() == 4:
        squares = _numeric_roots(sp.Poly(poly.all_coeffs()[::2], poly.gen))
        return [root for square in squares for root, _ in _radicals(square, 2)]
    return list(sp.Poly(poly.all_coeffs(), sp.Symbol("t")).real_roots())


def _by_formula(poly: sp.Poly) -> list[tuple[sp.Expr, tuple[Assumption, ...]]]:
    a, *lower = poly.all_coeffs()
    if len(lower) <= 1:
        return [(tidy(-b / a), ()) for b in lower]
    if not any(lower[:-1]):
        return _radicals(tidy(-lower[-1] / a), len(lower))
    if len(lower) == 2:
        b, c = lower
        return [(tidy((root - b) / (2 * a)), given) for root, given in _radicals(b * b - 4 * a * c, 2)]
    if not poly.free_symbols_in_domain:
        roots = within(
            RADICAL_SECONDS, lambda: sp.Poly(poly.as_expr(), poly.gen, extension=True).real_roots()
        )
        if roots is not None:
            return [(root, ()) for root in dict.fromkeys(roots)]
    raise GiveUp(step("overdetermined.no-formula", Equation(poly.as_expr()), unknown=poly.gen))


def _radicals(value: sp.Expr, degree: int) -> list[tuple[sp.Expr, tuple[Assumption, ...]]]:
    """The real roots of that degree. Whole powers come out without a modulus, since both signs are listed."""
    if is_zero(value):
        return [(sp.S.Zero, ())]
    outside, inside = sp.S.One, sp.S.One
    for factor in sp.Mul.make_args(sp.factor(value) if value.free_symbols else sp.expand(value)):
        base, power = factor.as_base_exp()
        whole = int(power / degree) if power.is_Integer and base.free_symbols else 0
        outside, inside = outside * base**whole, inside * base ** (power - whole * degree)
    inside = min(inside, sp.expand(inside), key=sp.count_ops)
    sign, exponent = sign_of(inside), sp.Rational(1, degree)
    if degree % 2:
        return [(-outside * (-inside) ** exponent if sign == -1 else outside * inside**exponent, ())]
    if (number(inside) or 0) < 0:
        return []
    given = () if inside.is_nonnegative or not inside.free_symbols else (Relation(inside, ">="),)
    return [(side * outside * inside**exponent, given) for side in (-1, 1)]


def back_substitute(branch: Branch, start: Mapping[sp.Expr, sp.Expr]) -> list[Root]:
    """`start` holds the free unknowns' values. A parameter that a condition pins down gets its value."""
    roots = [Root(start)]
    for condition in reversed(branch.conditions):
        roots = [found for root in roots for found in _under(condition, root, branch.nonzero)]
    for letter, expr in reversed(branch.rows):
        roots = [found for root in roots for found in _extended(root, letter, expr, branch.nonzero)]
    return roots


def _under(condition: sp.Expr, root: Root, nonzero: Sequence[sp.Expr]) -> Iterator[Root]:
    left = sp.expand(condition.xreplace(root.values))
    (parameter, *others) = left.free_symbols or (None,)
    if parameter is None:
        yield from [root] if is_zero(left) else []
    elif others or not left.is_polynomial(parameter):
        yield Root(root.values, (*root.assuming, Equation(left)))
    else:
        for found in _extended(root, parameter, left, nonzero):
            yield Root(found.values, (*found.assuming, Equation(parameter, found.values[parameter])))


def _extended(root: Root, letter: sp.Expr, expr: sp.Expr, nonzero: Sequence[sp.Expr]) -> Iterator[Root]:
    for value, given in real_roots(expr.xreplace(root.values), letter):
        values = {**root.values, letter: value}
        if not any(is_zero(factor.xreplace(values)) for factor in nonzero if factor.has(letter)):
            yield Root(values, (*root.assuming, *given))


def restrictions(
    nonzero: Sequence[sp.Expr], values: Mapping[sp.Expr, sp.Expr], allowed: set[sp.Symbol]
) -> tuple[Relation, ...]:
    """What it takes of the allowed symbols for these expressions not to vanish."""
    bases = (base for expr in nonzero for base, power in factors(expr.xreplace(values))[1] if power > 0)
    doubtful = (
        base for base in bases if base.free_symbols and base.free_symbols <= allowed and base.is_zero is None
    )
    return tuple(Relation(base, "!=") for base in dict.fromkeys(doubtful))
