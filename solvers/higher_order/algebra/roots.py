"""The roots of a polynomial with real coefficients, each complex pair as α ± βi."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import gcd

import sympy as sp

from solvers.calculus.algebra.field import rational
from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import number
from solvers.claims import Equal
from solvers.formulas import Equation, Formula, chain
from solvers.held import Bracket, PlusMinus, Power, Quotient, Terms, product, terms
from solvers.higher_order.algebra.conversion import as_flint, from_flint
from solvers.higher_order.algebra.equations import times
from solvers.higher_order.algebra.radicals import (
    Pair,
    binomial_roots,
    complex_root_of,
    radical,
    unnamed_roots,
)
from solvers.higher_order.algebra.scalars import Given, nonzero, simple
from solvers.trace import Step, step

Coefficients = Sequence[sp.Expr]  # from the constant term up
Found = tuple[list[Pair], list[Step]]
ZERO = sp.S.Zero


@dataclass(frozen=True)
class Root:
    """A real root, or a conjugate pair."""

    real: sp.Expr
    imaginary: sp.Expr = ZERO
    multiplicity: int = 1

    @property
    def is_real(self) -> bool:
        return self.imaginary is ZERO

    @property
    def value(self) -> sp.Expr:
        return self.real + self.imaginary * sp.I

    @property
    def shown(self) -> sp.Expr:
        return self.real if self.is_real else terms(self.real, PlusMinus(product(self.imaginary, sp.I)))


@dataclass(frozen=True)
class Roots:
    roots: tuple[Root, ...]
    factored: Equation | None  # None where the polynomial has no factors to show
    steps: tuple[Step, ...]  # the working for the factors that are not linear
    assuming: Given  # that roots with different formulas do differ


def polynomial(coefficients: Coefficients, r: sp.Expr) -> sp.Expr:
    """For display, with the highest power first."""
    return terms(*(times(c, r**k) for k, c in reversed(list(enumerate(coefficients))) if c != 0))


def find_roots(coefficients: Coefficients, r: sp.Symbol, given: Given = ()) -> Roots:
    """Raises SignNeeded where the parameters decide whether roots are real, and GiveUp with no formula."""
    content, factors = _factors(coefficients)
    roots: list[Root] = []
    steps: list[Step] = []
    if any(len(f) > 3 for f, _ in factors) and sum(c != 0 for c in coefficients) == 2:
        low = next(k for k, c in enumerate(coefficients) if c != 0)
        content, factors = sp.S.One, [([ZERO, sp.S.One], low)] * (low > 0) + [(list(coefficients[low:]), 1)]
    for factor, multiplicity in factors:
        pairs, working = _solved(factor, r, given)
        roots += [Root(*pair, multiplicity * pairs.count(pair)) for pair in dict.fromkeys(pairs)]
        steps += working
    factored = None
    if len(factors) > 1 or factors[0][1] > 1 and factors[0][0][0] != 0:
        factored = Equation(product(content, *(_factor_shown(f, m, r) for f, m in factors)))
    return Roots(tuple(_ordered(roots)), factored, tuple(steps), _distinct(roots, given))


def _factor_shown(factor: Coefficients, multiplicity: int, r: sp.Symbol) -> sp.Expr:
    shown = polynomial(factor, r)
    return Power(shown, multiplicity) if multiplicity > 1 else shown


def _ordered(roots: list[Root]) -> list[Root]:
    def place(root: Root) -> tuple[bool, float, float]:
        return not root.is_real, number(root.real) or 0, number(root.imaginary) or 0

    return sorted(roots, key=place)


def _distinct(roots: list[Root], given: Given) -> Given:
    if not any(symbols_in(root.real) or symbols_in(root.imaginary) for root in roots):
        return ()
    gaps = [root.imaginary for root in roots]
    for a, b in combinations(roots, 2):
        if a.is_real and b.is_real:
            gaps.append(a.real - b.real)
        elif not a.is_real and not b.is_real:
            apart = simple(a.imaginary**2 - b.imaginary**2)
            gaps.append(apart if a.real == b.real else (a.real - b.real) ** 2 + apart**2)
    return nonzero(gaps, given)


def _factors(coefficients: Coefficients) -> tuple[sp.Expr, list[tuple[list[sp.Expr], int]]]:
    if all(c.is_Rational for c in coefficients):
        content, found = as_flint(coefficients).factor()
        factors = [(from_flint(factor), int(multiplicity)) for factor, multiplicity in found]
        factors.sort(key=lambda f: (len(f[0]), f[0][0] != 0, -f[0][0] / f[0][-1]))
        if len(factors) > 1 or factors[0][1] > 1:
            return rational(content), factors
    elif len(coefficients) > 3 or coefficients[0] == 0:
        r = sp.Dummy()
        whole = sp.Add(*(c * r**k for k, c in enumerate(coefficients)))
        algebraic = not any(map(symbols_in, coefficients)) and all(c.is_algebraic for c in coefficients)
        content, found = sp.Poly(whole, r, extension=algebraic or None).factor_list()
        return content, [(factor.all_coeffs()[::-1], multiplicity) for factor, multiplicity in found]
    return sp.S.One, [(list(coefficients), 1)]


def _solved(factor: Coefficients, r: sp.Symbol, given: Given) -> Found:
    """The roots of an irreducible factor."""
    degree = len(factor) - 1
    if degree == 1:
        return [(simple(-factor[0] / factor[1]), ZERO)], []
    if degree == 2:
        return _quadratic(factor, r, given)
    equation = Equation(polynomial(factor, r))
    stride = gcd(*(k for k, c in enumerate(factor) if c != 0))
    if stride == degree:
        value = simple(-factor[0] / factor[-1])
        pairs = binomial_roots(degree, value, given)
        return pairs, [_found("roots.binomial", factor, pairs, r, given, equation=Equation(r**degree, value))]
    if 2 * stride == degree and (found := _quadratic_in_power(factor, stride, r, given)):
        return found
    if all(c.is_Integer for c in factor) and (order := int(as_flint(factor).numer().is_cyclotomic())):
        angles = (2 * sp.pi * k / order for k in range(1, order // 2 + 1) if gcd(k, order) == 1)
        pairs = [(sp.cos(angle), sp.sin(angle)) for angle in angles]
        unity = Equation(r**order, 1)
        return pairs, [_found("roots.unity", factor, pairs, r, given, equation=equation, unity=unity)]
    if found := _centred(factor, r, given):
        return found
    pairs = unnamed_roots(factor)
    return pairs, [_found("roots.numerical", factor, pairs, r, given, equation=equation)]


def _found(
    rule: str, factor: Coefficients, pairs: list[Pair], r: sp.Symbol, given: Given, **values: Formula
) -> Step:
    roots = [Root(*pair) for pair in pairs]
    claims = [RootOf(root, tuple(factor), given) for root in roots]
    return step(rule, *(Equation(r, root.shown) for root in roots), claims=claims, **values)


@dataclass(frozen=True)
class RootOf:
    """The claim that a polynomial vanishes at a root, tested in real arithmetic."""

    root: Root
    coefficients: tuple[sp.Expr, ...]
    given: Given = ()

    def check(self) -> bool | None:
        return Equal(
            sp.Matrix(value_at_root(self.coefficients, self.root)), sp.zeros(2, 1), self.given
        ).check()


def value_at_root(coefficients: Coefficients, root: Root) -> Pair:
    """The real and imaginary parts of a polynomial's value."""
    a, b, real, imaginary = root.real, root.imaginary, ZERO, ZERO
    for c in reversed(coefficients):
        real, imaginary = real * a - imaginary * b + c, real * b + imaginary * a
    return real, imaginary


def _quadratic(factor: Coefficients, r: sp.Symbol, given: Given) -> Found:
    c, b, a = factor
    centre = simple(-b / (2 * a))
    discriminant = simple(b * b - 4 * a * c) if b != 0 else simple(-c / a)
    sign, root = radical(discriminant, 2, given)
    spread = simple(root / (2 * a)) if b != 0 else root
    if spread.could_extract_minus_sign() and not spread.is_Add:
        spread = -spread
    real_pairs = [(simple(centre - spread), ZERO), (simple(centre + spread), ZERO)]
    pairs = [(centre, spread)] if sign < 0 else real_pairs
    result = Root(centre, spread).shown if sign < 0 else terms(centre, PlusMinus(spread) if sign else ZERO)
    claims = [RootOf(Root(*pair), tuple(factor), given) for pair in pairs]
    equation = Equation(polynomial(factor, r))
    if b == 0:
        lines = (Equation(r**2, discriminant), Equation(r, result))
        return pairs, [step("roots.square", lines, claims=claims, equation=equation)]
    inside = Terms(Power(Bracket(b) if b.could_extract_minus_sign() else b, 2), simple(-4 * a * c))
    formula = Quotient(Terms(-b, PlusMinus(Power(inside, sp.S.Half))), 2 * a)
    return pairs, [step("roots.quadratic", chain(r, formula, result), claims=claims, equation=equation)]


def _centred(factor: Coefficients, r: sp.Symbol, given: Given) -> Found | None:
    """(r + 1)⁴ + 1 and the like: a shift leaves a binomial, or a quadratic in a power."""
    if not all(c.is_Rational for c in factor) or factor[-2] == 0:
        return None
    degree, w = len(factor) - 1, sp.Symbol("w", real=True)
    centre = -factor[-2] / factor[-1] / degree
    shifted = from_flint(as_flint(factor)(as_flint([centre, sp.S.One])))
    if 2 * gcd(*(k for k, c in enumerate(shifted) if c != 0)) < degree:
        return None
    roots, working = _solved(shifted, w, given)
    pairs = [(simple(real + centre), imaginary) for real, imaginary in roots]
    change = step("roots.shift", Equation(polynomial(shifted, w)), substitution=Equation(w, r - centre))
    back = _found("roots.shift-back", factor, pairs, r, given, substitution=Equation(r, w + centre))
    return pairs, [change, *working, back]


def _quadratic_in_power(factor: Coefficients, stride: int, r: sp.Symbol, given: Given) -> Found | None:
    s = sp.Symbol("s" if not any(c.has(sp.Symbol("s", real=True)) for c in factor) else "w", real=True)
    values, working = _quadratic(factor[::stride], s, given)
    pairs: list[Pair] = []
    for real, imaginary in values:
        found = (
            binomial_roots(stride, real, given)
            if imaginary == 0
            else complex_root_of(stride, real, imaginary)
        )
        if not found:
            return None
        pairs += found
    change = step(
        "roots.power", Equation(polynomial(factor[::stride], s)), substitution=Equation(s, r**stride)
    )
    return pairs, [change, *working, _found("roots.extract", factor, pairs, r, given, power=r**stride)]
