"""Short forms for the formulas of a boundary problem, and names for their long constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra.products import collected, merged, terms_of
from solvers.calculus.algebra.signs import Given
from solvers.calculus.algebra.trigonometry import in_exponentials, linearised
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import expanded, size, tidy
from solvers.formulas import Equation
from solvers.higher_order.algebra.determinants import expansion
from solvers.symbols import fresh

LONG_CONSTANT = 9
LONGEST_TIDIED = 400
MOST_PAIRED_TERMS = 16


def determinant(rows: Sequence[Sequence[sp.Expr]]) -> sp.Expr:
    return expanded(expansion(rows)) if rows else sp.S.One


def cofactor(rows: Sequence[Sequence[sp.Expr]], i: int, k: int) -> sp.Expr:
    return (-1) ** (i + k) * determinant([(*row[:k], *row[k + 1 :]) for j, row in enumerate(rows) if j != i])


def dot(weights: Iterable[sp.Expr], parts: Iterable[sp.Expr]) -> sp.Expr:
    return sp.Add(*(merged((weight, part)) for weight, part in zip(weights, parts, strict=True)))


def _hyperbolic(total: sp.Expr) -> sp.Expr:
    """Exponentials about their mean exponent: e² − e²ˣ is −2e¹⁺ˣ sinh(x − 1)."""
    pairs = []
    for term in terms_of(total):
        growing = [f for f in sp.Mul.make_args(term) if isinstance(f, sp.exp) or f is sp.E]
        rest = sp.Mul(*(f for f in sp.Mul.make_args(term) if f not in growing))
        pairs.append((rest, expanded(sp.Add(*(f.as_base_exp()[1] for f in growing)))))
    exponents = {exponent for _, exponent in pairs}
    if len(exponents) < 2 or len(pairs) > MOST_PAIRED_TERMS:
        return total
    mean = sp.Add(*exponents) / len(exponents)
    waves = (c * wave(tidy(exponent - mean)) for c, exponent in pairs for wave in (sp.cosh, sp.sinh))
    return sp.exp(mean) * sp.factor_terms(sp.Add(*waves))


def _tidy_angles(expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({wave: wave.func(tidy(wave.args[0])) for wave in expr.atoms(sp.sin, sp.cos)})


@lru_cache(maxsize=512)
def compact(expr: sp.Expr, given: Given = (), by: sp.Symbol | None = None) -> sp.Expr:
    """Also with the addition theorems read backwards. With `by`, a sum may be grouped by its functions."""
    if not expr.args:
        return expr
    opened = sp.Add(*(merged(sp.Mul.make_args(term)) for term in terms_of(expr)))
    forms = [opened]
    if opened.has(sp.sin, sp.cos):
        forms.append(_tidy_angles(linearised(opened)))
    best = min(forms, key=size)
    if size(best) < LONGEST_TIDIED:
        forms += [tidy(best, given), sp.factor_terms(best)]
    if best.has(sp.exp, sp.E, sp.sinh, sp.cosh):
        plain = expanded(in_exponentials(best))
        forms += [plain, _hyperbolic(plain)]
    if by is not None and best.is_Add:
        forms.append(grouped(opened, by, given))
    return min(*forms, expr, key=_length)


def _length(expr: sp.Expr) -> float:
    """A plain exponential is preferred to a hyperbolic function with a fraction in it."""
    halves = (f for f in expr.atoms(sp.sinh, sp.cosh) if any(r.q > 1 for r in f.atoms(sp.Rational)))
    return size(expr) + 2.5 * sum(1 for _ in halves)


def quotient(top: sp.Expr, bottom: sp.Expr, given: Given = ()) -> sp.Expr:
    """top/bottom, cancelled where that helps."""
    whole = merged((top, 1 / bottom))
    if size(whole) > LONGEST_TIDIED:
        return whole
    return min(whole, tidy(whole, given), tidy(in_exponentials(whole), given), key=size)


def separated(expr: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    """A constant and a function of x with whole coefficients, whose product the expression is."""
    constants: list[sp.Expr] = []
    moving: list[sp.Expr] = []
    for factor in sp.Mul.make_args(expr):
        if factor.is_Add and x in symbols_in(factor):
            content, factor = factor.primitive()
            varying = (term for term in factor.args if x in symbols_in(term))
            sign = -1 if all(term.could_extract_minus_sign() for term in varying) else 1
            constants.append(sign * content)
            factor *= sign
        elif isinstance(factor, sp.exp):
            fixed, exponent = expanded(factor.args[0]).as_independent(x, as_Add=True)
            constants.append(sp.exp(fixed))
            factor = sp.exp(exponent)
        (moving if x in symbols_in(factor) else constants).append(factor)
    return merged(constants), merged(moving)


def grouped(expr: sp.Expr, x: sp.Symbol, given: Given = ()) -> sp.Expr:
    """Each function of x once, with a short coefficient."""
    return sp.Add(*(merged((compact(c, given), function)) for function, c in collected(expr, x).items()))


class Names:
    """Long constants get letters, so that a formula shows its shape and repeats nothing."""

    def __init__(self, taken: Iterable[sp.Symbol], letter: str) -> None:
        self._taken = set(taken)
        self._letter = next(c for c in f"{letter}hgkq" if not any(s.name.startswith(c) for s in self._taken))
        self._names: dict[sp.Expr, sp.Symbol] = {}

    def of(self, constant: sp.Expr) -> sp.Expr:
        content, core = constant.as_content_primitive()
        if size(core) <= LONG_CONSTANT:
            return constant
        if -core in self._names:
            return -content * self._names[-core]
        new = fresh(f"{self._letter}{len(self._names) + 1}", self._taken)
        return content * self._names.setdefault(core, new)

    def used_in(self, equations: Iterable[Equation]) -> list[Equation]:
        used = set().union(*(equation.free_symbols for equation in equations))
        return [Equation(name, value) for value, name in self._names.items() if name in used]
