"""Guessing a particular solution of Riccati's equation, by undetermined coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.products import collected, terms_of
from solvers.calculus.algebra.trigonometry import in_simple_angles, in_sines, pythagoras
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import expanded, factored, fraction, size, tidy
from solvers.calculus.zero import is_real_somewhere, is_zero
from solvers.operations.inverses import real_zeros, root
from solvers.operations.powers import factors_of, kernels

ONE = sp.S.One
Values = dict[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Guess:
    trial: sp.Expr
    values: Values

    @property
    def solution(self) -> sp.Expr:
        return self.trial.xreplace(self.values)


def guess(q: Sequence[sp.Expr], x: sp.Symbol, letters: Sequence[sp.Symbol]) -> Guess | None:
    """A solution of y' = q₀ + q₁y + q₂y² that is a short combination of functions like the coefficients'."""
    for basis in dict.fromkeys(_bases(q, x)):
        unknowns = letters[: len(basis)]
        trial = sp.Add(*(letter * function for letter, function in zip(unknowns, basis, strict=True)))
        residual = q[0] + q[1] * trial + q[2] * trial**2 - derivative(trial, x)
        found = (Guess(trial, values) for values in _solutions(_conditions(residual, x), list(unknowns)))
        fitting = [g for g in found if is_zero(residual.xreplace(g.values)) and is_real_somewhere(g.solution)]
        if fitting:
            return min(fitting, key=lambda g: size(g.solution))
    return None


def _bases(q: Sequence[sp.Expr], x: sp.Symbol) -> Iterator[tuple[sp.Expr, ...]]:
    yield from ((ONE,), (1 / x,), (x, ONE))
    squares = (factored(q[0] / q[2]), factored(-q[0] / q[2]), *terms_of(q[0] / q[2]))
    alike = [*terms_of(q[1] / q[2]), *(_root_shape(square, x) for square in squares)]
    shapes = [term.as_independent(x, as_Add=False)[1] for term in alike if x in symbols_in(term)]
    functions = sorted(set().union(*(kernels(c, x) for c in q)) - {x}, key=sp.default_sort_key)
    if any(isinstance(f, sp.sin | sp.cos | sp.tan | sp.cot) for f in functions):
        shapes += [1 / sp.cos(x), 1 / sp.sin(x), sp.tan(x), 1 / sp.tan(x)]
        yield (sp.sin(x), sp.cos(x), ONE)
    shapes = [f for f in dict.fromkeys((*shapes, *functions)) if not f.has(sp.Abs, sp.I)]
    yield from ((shape,) for shape in shapes)
    yield from ((x**2, x, ONE), (1 / x**2, 1 / x, ONE), (x, 1 / x, ONE))
    poles = (base for c in q for base, power in factors_of(factored(c)) if power.is_negative and base.is_Add)
    yield from ((shape, partner) for shape in shapes[:4] for partner in (ONE, 1 / x) if shape != partner)
    yield from ((x / pole, 1 / pole, ONE) for pole in poles if pole.is_polynomial(x) and pole.has(x))


def _root_shape(square: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """The square root up to a constant factor: xᶜ for −b·x²ᶜ."""
    parts = factors_of(square.as_independent(x, as_Add=False)[1])
    return x ** expanded(sum(n for _, n in parts) / 2) if all(b == x for b, _ in parts) else root(square, 2)


def _conditions(residual: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The coefficients that must vanish."""
    opened = in_simple_angles(in_sines(residual))
    top = expanded(fraction(opened)[0])
    for wave, square in pythagoras(top, keep_sines=True).items():
        powers = {
            p: wave ** (p.exp % 2) * square ** (p.exp // 2) for p in top.atoms(sp.Pow) if p.base == wave
        }
        top = top.xreplace(powers)
    return list(collected(top, x).values())


def _solutions(conditions: list[sp.Expr], unknowns: list[sp.Symbol]) -> Iterator[Values]:
    """By successive elimination, from the condition with the fewest unknowns."""
    conditions = [c for c in map(expanded, conditions) if c != 0]
    if not conditions:
        yield dict.fromkeys(unknowns, sp.S.Zero)
        return
    simplest = min(conditions, key=lambda c: (len(symbols_in(c).intersection(unknowns)), size(c)))
    unknown = next((u for u in unknowns if u in symbols_in(simplest)), None)
    for value in real_zeros(simplest, unknown).values if unknown is not None else ():
        rest = [fraction(c.xreplace({unknown: value}))[0] for c in conditions if c is not simplest]
        for values in _solutions(rest, [u for u in unknowns if u != unknown]):
            found = tidy(value.xreplace(values))
            if not found.has(sp.nan, sp.zoo):
                yield {unknown: found, **values}
