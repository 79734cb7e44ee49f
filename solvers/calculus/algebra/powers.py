"""Roots, logarithms and exponentials over the reals."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.algebra.factoring import compact, factors
from solvers.calculus.algebra.products import merged, terms_of
from solvers.calculus.algebra.signs import Given, absolute, known_sign


def exponential(exponent: sp.Expr) -> sp.Expr:
    """e to that power, with logarithms taken out: 2 ln|x| + x gives x²eˣ. Absolute values stay."""
    if not exponent.has(sp.log):
        return sp.exp(exponent)
    powers: dict[sp.Expr, sp.Expr] = {}
    for term in terms_of(exponent):
        logs = [factor for factor in sp.Mul.make_args(term) if isinstance(factor, sp.log)]
        share = term / logs[0] if len(logs) == 1 else term
        is_power = len(logs) == 1 and not share.has(sp.log) and _is_constant_beside(share, logs[0])
        base, share = (logs[0].args[0], share) if is_power else (sp.E, term)
        powers[base] = powers.get(base, sp.S.Zero) + share
    return merged(real_power(base, share) for base, share in powers.items())


def _is_constant_beside(share: sp.Expr, logarithm: sp.Expr) -> bool:
    """As a is in a·ln x, and 1/C in ln(x + C)/C."""
    is_divisor = sp.fraction(share)[0].is_number and share.free_symbols < logarithm.free_symbols
    return is_divisor or share.free_symbols.isdisjoint(logarithm.free_symbols)


def real_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """|u|² is u², √(1/u) is 1/√u, and an odd root of a negative number is real."""
    if exponent.is_Rational and exponent.q > 1:
        number, rest = base.as_coeff_Mul(rational=True)
        if rest.is_Pow and rest.exp == -1:
            return abs(number) ** exponent * real_power(sp.sign(number) * rest.base, -exponent)
    if exponent.is_Rational and exponent.q % 2:
        if isinstance(base, sp.Abs) and exponent.is_Integer and exponent.p % 2 == 0:
            return base.args[0] ** exponent
        if exponent.q > 1 and not base.is_Add and base.could_extract_minus_sign():
            return (-1) ** (exponent.p % 2) * (-base) ** exponent
    return base**exponent


def root(radicand: sp.Expr, exponent: sp.Expr, given: Given = (), any_sign: bool = False) -> sp.Expr:
    """A fractional power with whole powers taken out: √(4x²y) is 2|x|√y, or 2x√y if `any_sign`."""
    content, parts = factors(radicand)
    inside, outside = [sp.sign(content)], [abs(content) ** exponent]
    for factor, k in parts:
        factor, share = factor.as_base_exp() if isinstance(factor, sp.exp) or factor.is_Pow else (factor, 1)
        power = k * share
        if factor is sp.E:
            outside.append(sp.exp(power * exponent))
        elif not sp.S(power).is_Integer:
            inside.append(factor**power)
        else:
            whole = int(power / exponent.q) * exponent.q
            keeps_sign = exponent.q % 2 or any_sign
            outside.append(real_power(factor if keeps_sign else absolute(factor, given), whole * exponent))
            inside.append(factor ** (power - whole))
    if all(part == 1 for part in outside[1:]) and (outside[0] == 1 or not outside[0].is_Rational):
        return real_power(radicand, exponent)
    return merged((*outside, real_power(compact(sp.Mul(*inside)), exponent)))


def logarithm(argument: sp.Expr, given: Given = ()) -> sp.Expr:
    """ln|argument|, with the bars only where they are needed and powers brought to the front."""
    base, exponent = argument.as_base_exp()
    if base is sp.E:
        return exponent
    if isinstance(base, sp.Abs) or (exponent != 1 and not argument.is_Mul and not argument.is_Rational):
        return exponent * logarithm(base.args[0] if isinstance(base, sp.Abs) else base, given)
    growth = [factor for factor in sp.Mul.make_args(argument) if isinstance(factor, sp.exp)]
    if growth:
        return growth[0].args[0] + logarithm(argument / growth[0], given)
    if sign := known_sign(argument, given):
        return sp.log(sign * argument)
    positive = -argument if argument.could_extract_minus_sign() else argument
    return sp.log(sp.Abs(positive, evaluate=False), evaluate=False)
