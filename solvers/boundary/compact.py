"""Short forms for the formulas of a boundary problem, and names for their long constants."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import sympy as sp

from solvers.calculus.algebra.products import collected, merged, terms_of
from solvers.calculus.algebra.signs import Given
from solvers.calculus.algebra.trigonometry import in_exponentials, linearised
from solvers.calculus.derivative import symbols_in
from solvers.calculus.tidy import expanded, size, tidy
from solvers.formulas import Equation
from solvers.symbols import fresh

LONG_CONSTANT = 11
LONGEST_TIDIED = 400


def determinant(rows: Sequence[Sequence[sp.Expr]]) -> sp.Expr:
    if not rows:
        return sp.S.One
    return expanded(sp.Add(*(entry * cofactor(rows, 0, k) for k, entry in enumerate(rows[0]) if entry != 0)))


def cofactor(rows: Sequence[Sequence[sp.Expr]], i: int, k: int) -> sp.Expr:
    return (-1) ** (i + k) * determinant([(*row[:k], *row[k + 1 :]) for j, row in enumerate(rows) if j != i])


def dot(weights: Iterable[sp.Expr], parts: Iterable[sp.Expr]) -> sp.Expr:
    return sp.Add(*(merged((weight, part)) for weight, part in zip(weights, parts, strict=True)))


def _hyperbolic(total: sp.Expr) -> sp.Expr:
    """Exponentials about their mean exponent: e² − e²ˣ is −2e¹⁺ˣ sinh(x − 1)."""
    pairs = []
    for term in terms_of(total):
        growing = [f for f in sp.Mul.make_args(term) if isinstance(f, sp.exp) or f is sp.E]
        pairs.append((term / sp.Mul(*growing), expanded(sp.Add(*(f.as_base_exp()[1] for f in growing)))))
    exponents = {exponent for _, exponent in pairs}
    if len(exponents) < 2:
        return total
    mean = sp.Add(*exponents) / len(exponents)
    waves = (c * wave(tidy(exponent - mean)) for c, exponent in pairs for wave in (sp.cosh, sp.sinh))
    return sp.exp(mean) * sp.factor_terms(sp.Add(*waves))


def _tidy_angles(expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({wave: wave.func(tidy(wave.args[0])) for wave in expr.atoms(sp.sin, sp.cos)})


def compact(expr: sp.Expr, given: Given = (), by: sp.Symbol | None = None) -> sp.Expr:
    """Also with the addition theorems read backwards. With `by`, a sum may be grouped by its functions."""
    if not expr.args:
        return expr
    opened = expanded(expr)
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


def grouped(expr: sp.Expr, x: sp.Symbol, given: Given = ()) -> sp.Expr:
    """Each function of x once, with a short coefficient."""
    return sp.Add(*(merged((compact(c, given), function)) for function, c in collected(expr, x).items()))


class Names:
    """Long constants get letters, so that a formula shows its shape and repeats nothing."""

    def __init__(self, variables: Iterable[sp.Symbol], taken: Iterable[sp.Symbol]) -> None:
        self._variables, self._taken = frozenset(variables), set(taken)
        self._letter = next(c for c in "dhgkw" if not any(s.name.startswith(c) for s in self._taken))
        self._names: dict[sp.Expr, sp.Expr] = {}
        self.definitions: list[Equation] = []

    def define(self, name: sp.Symbol, value: sp.Expr) -> None:
        """A name for a multiple of one long sum, such as a determinant."""
        sums = [f for f in sp.Mul.make_args(value) if f.is_Add and size(f) > LONG_CONSTANT]
        if len(sums) == 1:
            self._remember(sums[0], name * sums[0] / value)
            self.definitions.append(Equation(name, value))

    def _remember(self, value: sp.Expr, name: sp.Expr) -> None:
        self._names.update({value: name, -value: -name})

    def _named(self, constant: sp.Expr) -> sp.Expr:
        content, core = constant.as_content_primitive()
        if constant in self._names or core in self._names:
            return self._names.get(constant) or content * self._names[core]
        if size(core) <= LONG_CONSTANT:
            return constant
        name = fresh(
            f"{self._letter}{sum(d.left.name.startswith(self._letter) for d in self.definitions) + 1}",
            self._taken,
        )
        self._remember(core, name)
        self.definitions.append(Equation(name, core))
        return content * name

    def shorten(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Add:
            fixed = sp.Add(*(term for term in expr.args if symbols_in(term).isdisjoint(self._variables)))
            moving = (
                self.shorten(term) for term in expr.args if not symbols_in(term).isdisjoint(self._variables)
            )
            return sp.Add(*moving, self._named(fixed) if fixed.is_Add else self.shorten(fixed))
        return expr.func(*map(self.shorten, expr.args)) if expr.is_Mul or expr.is_Pow else expr

    def used_in(self, *exprs: sp.Expr) -> list[Equation]:
        return [definition for definition in self.definitions if any(e.has(definition.left) for e in exprs)]
