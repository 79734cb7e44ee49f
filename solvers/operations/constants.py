"""Absorbing numbers into an arbitrary constant, and the logarithms that surround one."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import gcd, lcm

import sympy as sp

from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import expanded, factored, fraction, size, tidy
from solvers.operations.powers import factors_of


def length(expr: sp.Expr) -> int:
    """`size`, with extra weight on what a book avoids: leading minus signs and fractions within fractions."""
    negative = (term for term in sp.Add.make_args(expr) if term.is_Mul and term.could_extract_minus_sign())
    penalty = sum(term == expr or bool(sp.fraction(term)[1].is_Add) for term in negative)
    for part in sp.preorder_traversal(expr):
        if part.is_Add:
            penalty += 3 * all(term.could_extract_minus_sign() for term in part.args)
        elif part.is_Pow and part.base.is_Add and part.exp.is_Integer:
            penalty += 7 * sum(sp.fraction(term)[1] != 1 for term in part.base.args)
    return 2 * size(expr) + penalty


def neatest(expr: sp.Expr) -> sp.Expr:
    """The shortest of the forms that only move signs and clear inner fractions."""
    expr = _powers_joined(expr)
    expr = expr.xreplace(
        {f: -sp.log(1 / f.args[0]) for f in expr.atoms(sp.log) if sp.fraction(f.args[0])[0] == 1}
    )
    expr = expr.xreplace({p: (1 / p.base) ** -p.exp for p in expr.atoms(sp.Pow) if _is_root_of_reciprocal(p)})
    cleared = expr
    for _ in range(2):  # an inner bracket may give the outer one a common factor
        inner = (p for p in cleared.atoms(sp.Pow) if p.base.is_Add and p.exp.is_Integer)
        cleared = cleared.xreplace({p: _content_out(p) for p in inner if _has_content(p.base)})
    if cleared.is_Mul and any(f.is_Add and _has_content(f) for f in cleared.args):
        cleared = min(factored(cleared), cleared, key=size)
    return min((form for e in dict.fromkeys((expr, cleared)) for form in _signs_moved(e)), key=length)


def _content_out(power: sp.Expr) -> sp.Expr:
    content, rest = power.base.primitive()
    return min(factored(power), content**power.exp * rest**power.exp, key=length)


def _is_root_of_reciprocal(power: sp.Expr) -> bool:
    return not power.exp.is_Integer and not power.base.is_number and sp.fraction(power.base)[0] in (1, -1)


def constant_once(expr: sp.Expr, constant: sp.Symbol) -> sp.Expr:
    """(aC + b)/(cC + d) as a/c + …/(cC + d)."""
    top, bottom = (coefficients(part, constant) for part in fraction(expr))
    if top is None or bottom is None or not len(top) == len(bottom) == 2 or bottom[1].has(sp.exp):
        return expr
    rest = factored(top[0] - top[1] * bottom[0] / bottom[1])
    carried, free = sp.fraction(factored(bottom[1] / bottom[0])) if bottom[0] != 0 else (sp.S.One, bottom[0])
    return tidy(top[1] / bottom[1]) + factored(rest * carried / bottom[1]) / (constant * carried + free)


def _has_content(total: sp.Expr) -> bool:
    return total.primitive()[0] != 1 or any(sp.fraction(term)[1] != 1 for term in total.args)


def _powers_joined(expr: sp.Expr) -> sp.Expr:
    """e⁻¹·eˣ as eˣ⁻¹ and x·xᵃ as xᵃ⁺¹, in every product."""
    table = {}
    for part in expr.atoms(sp.Mul):
        powers: dict[sp.Expr, sp.Expr] = {}
        for base, exponent in (factor.as_base_exp() for factor in part.args if not factor.is_Rational):
            powers[base] = powers.get(base, sp.S.Zero) + exponent
        number, rest = part.as_coeff_Mul(rational=True)
        if len(powers) < len(sp.Mul.make_args(rest)):
            table[part] = sp.Mul(number, *(base**exponent for base, exponent in powers.items()))
    return expr.xreplace(table)


def absorbed(
    expr: sp.Expr, constant: sp.Symbol, moving: set[sp.Symbol], prefer_plus: bool = True
) -> tuple[sp.Expr, sp.Expr]:
    """A shorter form of expr after a linear change of the constant, and the old constant in the new."""

    def cost(trial: tuple[sp.Expr, sp.Expr]) -> tuple[int, int]:
        subtracted = (p for p in sp.preorder_traversal(trial[0]) if p.is_Mul and constant in p.args)
        return length(trial[0]), sum(p.could_extract_minus_sign() for p in subtracted) if prefer_plus else 0

    expr, old = neatest(power_completed(expr, constant)), constant
    for _ in range(2):
        changes = dict.fromkeys(_changes(expr, constant, moving))
        best, change = min(((neatest(expr.xreplace({constant: c})), c) for c in changes), key=cost)
        if change == constant:
            break
        expr, old = best, old.xreplace({constant: change})
    return power_completed(expr, constant), old


def power_completed(expr: sp.Expr, constant: sp.Symbol) -> sp.Expr:
    """C² + 2Cx + x² + 1 as (x + C)² + 1, in each sum where that is shorter."""
    table = {}
    for total in expr.atoms(sp.Add):
        if (
            any(p.base == constant for p in total.atoms(sp.Pow))
            and len(powers := coefficients(total, constant) or ()) > 2
        ):
            t, shift = sp.Dummy("t"), tidy(powers[-2] / ((len(powers) - 1) * powers[-1]))
            completed = expanded(total.xreplace({constant: t - shift})).xreplace({t: constant + shift})
            table[total] = min(total, completed, key=size)
    return expr.xreplace(table)


def _changes(expr: sp.Expr, constant: sp.Symbol, moving: set[sp.Symbol]) -> Iterator[sp.Expr]:
    yield constant
    yield -constant
    for part in sp.preorder_traversal(expr):
        if part.is_Mul and constant in part.args:
            scale = sp.Mul(*(factor for factor in part.args if factor.is_number))
            yield from (constant / scale, -constant / scale)
            divisors = (
                b**n for b, n in factors_of(part) if n.is_negative and moving.isdisjoint(symbols_in(b))
            )
            if not (whole := scale * sp.Mul(*(d for d in divisors if not d.is_number))).has(constant):
                yield constant / whole
            if moving.isdisjoint(symbols_in(part)) and not (part / constant).has(constant):
                yield constant * constant / part
        elif part.is_Add and constant in symbols_in(part):
            still = sp.Add(*(term for term in part.args if moving.isdisjoint(symbols_in(term))))
            shift, multiple = still.as_independent(constant, as_Add=True)
            if constant in part.args:
                yield constant * (part - constant).as_content_primitive()[0]
            if shift != 0 and multiple != 0 and (multiple / constant).is_number:
                yield (constant - shift) * constant / multiple


def _signs_moved(expr: sp.Expr) -> Iterator[sp.Expr]:
    """The product itself, and with one or two of its brackets negated: −1/(x − C) is 1/(C − x)."""
    yield expr
    for term in expr.args if expr.is_Add else ():
        if term.could_extract_minus_sign() and sp.fraction(term)[1].is_Add:
            yield from (expr - term + form for form in _signs_moved(term))
    parts = factors_of(expr)
    brackets = [
        k for k, (base, power) in enumerate(parts) if base.is_Add and power.is_Integer and expr != base
    ]
    for chosen in (*combinations(brackets[:3], 1), *combinations(brackets[:3], 2)):
        sign = sp.Mul(*(sp.S.NegativeOne ** parts[k][1] for k in chosen))
        yield sp.Mul(
            sign, *((-base if k in chosen else base) ** power for k, (base, power) in enumerate(parts))
        )


def summands(expr: sp.Expr) -> tuple[sp.Expr, ...]:
    """The terms, with a common factor multiplied into a bracket of logarithms."""
    found: list[sp.Expr] = []
    for term in sp.Add.make_args(expr):
        brackets = [f for f in sp.Mul.make_args(term) if f.is_Add and f.has(sp.log)]
        found += [t * (term / brackets[0]) for t in brackets[0].args] if len(brackets) == 1 else [term]
    return tuple(found)


def as_logarithm(term: sp.Expr, moving: set[sp.Symbol]) -> tuple[sp.Expr, sp.Expr] | None:
    """(c, g) where the term is c·ln g or c·ln|g|, and c is constant."""
    coefficient, rest = term.as_independent(*moving, as_Add=False)
    if not isinstance(rest, sp.log):
        return None
    return coefficient, rest.args[0].args[0] if isinstance(rest.args[0], sp.Abs) else rest.args[0]


def split_logarithms(expr: sp.Expr, moving: set[sp.Symbol]) -> sp.Expr:
    """ln|y/x − 1| + ln|x| as ln|y − x|, up to an added constant."""
    parts = []
    for term in summands(expr):
        if found := as_logarithm(term, moving):
            pieces = (f for f in factors_of(factored(found[1])) if not moving.isdisjoint(symbols_in(f[0])))
            parts += [found[0] * exponent * sp.log(sp.Abs(base)) for base, exponent in pieces]
        else:
            parts.append(term)
    return sp.Add(*parts)


def whole_multiplier(coefficients: list[sp.Expr]) -> sp.Expr | None:
    """What makes the coefficients coprime integers, the first positive; None if nothing does."""
    ratios = [c / coefficients[0] for c in coefficients]
    ratios = [ratio if ratio.is_Rational else tidy(ratio) for ratio in ratios]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    return sp.Rational(lcm(*(r.q for r in ratios)), gcd(*(r.p for r in ratios))) / coefficients[0]


def without_signs(expr: sp.Expr) -> sp.Expr:
    """A product without the absolute values that only change its sign, which a constant factor absorbs."""
    result = []
    for base, exponent in factors_of(expr):
        droppable = isinstance(base, sp.Abs) and exponent.is_Rational and exponent.q % 2
        result.append((base.args[0] if droppable else base) ** exponent)
    return sp.Mul(*result)
