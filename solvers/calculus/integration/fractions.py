"""Rational functions: division, real factors and partial fractions."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count, islice

import sympy as sp

from solvers.calculus.algebra.combination import combination
from solvers.calculus.algebra.factoring import cancelled, factors, fraction
from solvers.calculus.algebra.powers import logarithm, root
from solvers.calculus.algebra.products import coefficients, expanded, is_rational_in, split_constant
from solvers.calculus.algebra.signs import Given, known_sign
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.integration.task import Task, Worked, equal_step, quadrature
from solvers.claims import Equal
from solvers.formulas import Equation
from solvers.held import Power, Product, Quotient, product, terms
from solvers.symbols import real
from solvers.trace import Step, step

HIGHEST_DEGREE = 24
Factors = list[tuple[sp.Expr, int]]


def degree(polynomial: sp.Expr, x: sp.Symbol) -> int:
    return len(coefficients(polynomial, x) or ()) - 1


def real_factors(polynomial: sp.Expr, x: sp.Symbol, given: Given = ()) -> Factors | None:
    """The factors with x, linear or quadratic. A quadratic with irrational roots stays whole."""
    found: Factors = []
    for factor, k in factors(polynomial)[1]:
        if x in symbols_in(factor):
            split = _split(factor, x, given)
            if split is None:
                return None
            found += [(part, k * n) for part, n in split]
    return sorted(found, key=lambda pair: (degree(pair[0], x), pair[0] != x))


def _split(factor: sp.Expr, x: sp.Symbol, given: Given) -> Factors | None:
    """Real factors of a polynomial that is irreducible over the rationals, where radicals give short ones."""
    found = coefficients(factor, x) or ()
    n = len(found) - 1
    if n == 1 or (n == 2 and cancelled(found[1] ** 2 - 4 * found[0] * found[2]) != 0):
        return [(factor, 1)]
    if n not in (2, 3, 4):
        return None
    t = x + cancelled(found[-2] / found[-1] / n)
    q, *middle, _, _ = (
        cancelled(c / found[-1]) for c in coefficients(factor.xreplace({x: 2 * x - t}), x) or ()
    )
    if n == 2:
        return [(t, 2)]
    if middle[0] != 0:
        return None
    if n == 3:
        r = root(q, sp.Rational(1, 3), given)
        return [(t + r, 1), (expanded(t**2 - r * t + r**2), 1)]
    p, gap = middle[1], expanded(middle[1] ** 2 - 4 * q)
    if known_sign(gap, given) == 1:
        return [(expanded(t**2 + (p + s * root(gap, sp.S.Half, given, True)) / 2), 1) for s in (1, -1)]
    if known_sign(gap, given) == -1:
        r = root(q, sp.S.Half, given)
        m = root(2 * r - p, sp.S.Half, given, True)
        return [(expanded(t**2 + s * m * t + r), 1) for s in (1, -1)]
    return None


@dataclass(frozen=True)
class Decomposition:
    """top/bottom = whole + Σ numerators[k] / factor^power over the `places`."""

    top: sp.Expr
    bottom: sp.Expr
    factors: tuple[tuple[sp.Expr, int], ...]
    whole: sp.Expr
    places: tuple[tuple[sp.Expr, int], ...]
    numerators: tuple[tuple[sp.Expr, ...], ...]  # the coefficients, highest first
    x: sp.Symbol

    @property
    def fractions(self) -> list[sp.Expr]:
        pairs = zip(self.numerators, self.places, strict=True)
        return [_over(sp.Add(*_by_powers(row, self.x)), factor**k) for row, (factor, k) in pairs if any(row)]

    @property
    def total(self) -> sp.Expr:
        return sp.Add(self.whole, *self.fractions)


def _by_powers(row: tuple[sp.Expr, ...], x: sp.Symbol) -> list[sp.Expr]:
    return [c * x ** (len(row) - 1 - k) for k, c in enumerate(row)]


def _over(top: sp.Expr, bottom: sp.Expr) -> sp.Expr:
    content, rest = top.primitive() if top.is_Add else (sp.S.One, top)
    if rest.is_Add and all(term.could_extract_minus_sign() for term in rest.args):
        content, rest = -content, -rest
    return sp.Mul(content, rest, 1 / bottom)


def decompose(expr: sp.Expr, x: sp.Symbol, given: Given = ()) -> Decomposition | None:
    top, bottom = fraction(expr)
    if not 0 <= degree(bottom, x) <= HIGHEST_DEGREE or (found := real_factors(bottom, x, given)) is None:
        return None
    powers = [x**k for k in range(degree(top, x) - degree(bottom, x) + 1)]
    places = [(factor, k + 1) for factor, n in found for k in range(n)]
    shapes = [[x**j / factor**k for j in reversed(range(degree(factor, x)))] for factor, k in places]
    values = combination(top / bottom, [*powers, *(part for shape in shapes for part in shape)], [x])
    if values is None:
        return None
    rest = iter(values)
    whole = sp.Add(*(next(rest) * power for power in powers))
    numerators = tuple(tuple(islice(rest, len(shape))) for shape in shapes)
    return Decomposition(top, bottom, tuple(found), whole, tuple(places), numerators, x)


def _held_product(parts: Factors) -> sp.Expr:
    shown = [factor if k == 1 else Power(factor, k) for factor, k in parts if k]
    return Product(*shown) if len(shown) > 1 else shown[0] if shown else sp.S.One


def fraction_steps(split: Decomposition, taken: frozenset[sp.Symbol], given: Given = ()) -> list[Step]:
    """Division, the form with undetermined coefficients, and their values."""
    x, steps = split.x, []
    proper = expanded(split.top - split.whole * split.bottom)
    if split.whole != 0:
        form = terms(split.whole, _over(proper, split.bottom))
        steps.append(equal_step("integral.divide", split.top / split.bottom, form, given))
    if len(split.places) < 2:
        return steps
    scale = cancelled(sp.Mul(*(factor**k for factor, k in split.factors)) / split.bottom)
    top = expanded(proper * scale)
    left = Quotient(top, _held_product(list(split.factors)))
    names = [real(c) for c in "ABDEFGKLMN" if real(c) not in taken] + [real(f"A{k}") for k in range(1, 50)]
    total = sum(map(len, split.numerators))
    letters = iter(names[:total] if total <= 8 else (real(f"A{k}") for k in count(1)))
    rows = [tuple(islice(letters, len(row))) for row in split.numerators]
    tops = [terms(*_by_powers(row, x)) for row in rows]
    shape = terms(*(Quotient(t, _held_product([place])) for t, place in zip(tops, split.places, strict=True)))
    cleared = [
        product(t, _held_product([(f, n - k * (f == factor)) for f, n in split.factors]))
        for t, (factor, k) in zip(tops, split.places, strict=True)
    ]
    values = {
        a: b
        for row, found in zip(rows, split.numerators, strict=True)
        for a, b in zip(row, found, strict=True)
    }
    identity = Equation(top, terms(*cleared))
    return [
        *steps,
        step("integral.fractions", Equation(left, shape)),
        step(
            "integral.fraction-coefficients",
            identity,
            tuple(Equation(letter, value) for letter, value in values.items()),
            claims=[Equal(top, identity.right.xreplace(values), given)],
            x=x,
        ),
        equal_step("integral.fractions-found", left, terms(*split.fractions), given),
    ]


def by_logarithmic_derivatives(task: Task) -> Worked | None:
    """Σ c·q′/q, where a factor q of high degree would otherwise be split by radicals, or not at all."""
    x = task.x
    if not is_rational_in(task.integrand, x):
        return None
    below = [factor for factor, k in factors(task.integrand)[1] if k < 0 and task.has_x(factor)]
    if all(degree(factor, x) < 3 for factor in below):
        return None
    shares = combination(task.integrand, [derivative(factor, x) / factor for factor in below], [x])
    if shares is None:
        return None
    form = terms(*(product(c, Quotient(derivative(q, x), q)) for c, q in zip(shares, below, strict=True)))
    value = sp.Add(*(c * logarithm(q, task.given) for c, q in zip(shares, below, strict=True)))
    return task.done("integral.logarithmic", value, quadrature(form, x))


def by_partial_fractions(task: Task) -> Worked | None:
    split = decompose(task.integrand, task.x, task.given) if is_rational_in(task.integrand, task.x) else None
    if split is None or split.total == task.integrand:
        return None
    if not split.places or split.factors == ((task.x, len(split.places)),):
        return task.rewritten("integral.expand", split.total)
    steps = fraction_steps(split, task.taken, task.given)
    if not steps or split_constant(split.total, task.x)[1] == task.integrand:
        return task.rewritten("integral.simplify", split.total)
    worked = task.about(split.total).worked()
    return worked and replace(worked, steps=(*steps, *worked.steps))
