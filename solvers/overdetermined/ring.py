"""Equations as polynomials in ranked letters. What is not a sum or a product, such as sin t, is a letter."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import lcm, prod

import sympy as sp
from flint import arb, fmpz_mpoly_ctx

from solvers.calculus.algebra.field import Field, Polynomial
from solvers.calculus.algebra.trigonometry import in_simple_angles, waves_in
from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import Ball, Evaluator, is_nonzero
from solvers.calculus.sampling import points
from solvers.calculus.zero import is_zero
from solvers.held import ELLIPSIS, Terms

MOST_SHOWN_TERMS = 45
LARGEST_SHOWN = 10**18
UNKNOWN, PARAMETER, MOVING, NUMBER = range(4)


def _prepared(expr: sp.Expr) -> sp.Expr:
    """The same with few independent functions: tan x and sin 2x are written by sin x and cos x."""
    waves = waves_in(expr)
    is_simple = len({w.args[0] for w in waves}) < 2 and all(isinstance(w, sp.sin | sp.cos) for w in waves)
    return expr if is_simple else in_simple_angles(expr)


@dataclass(frozen=True)
class Divides:
    """The claim that multiplier·p = quotient·by + rest, exactly: so rest = 0 follows from p = by = 0."""

    p: Polynomial
    by: Polynomial
    multiplier: Polynomial
    quotient: Polynomial
    rest: Polynomial

    def check(self) -> bool:
        return bool(self.multiplier * self.p == self.quotient * self.by + self.rest)


class Ring:
    """Letters 0 … unknown_count − 1 hold unknowns, highest first; parameters follow, up to open_count.

    The other letters are numbers and functions of the independent variables: they are never solved for.
    """

    def __init__(
        self, exprs: Iterable[sp.Expr], unknowns: Sequence[sp.Symbol], variables: Iterable[sp.Symbol]
    ):
        self._ranks = {unknown: k for k, unknown in enumerate(unknowns)}
        self._variables = frozenset(variables)
        self._field = field = Field(map(_prepared, exprs))
        self._order = sorted(range(len(field.kernels)), key=lambda k: self._rank(field.power(k, 1)))
        self.atoms = [field.power(k, 1) for k in self._order]
        kinds = [self._rank(atom)[0] for atom in self.atoms]
        self.unknown_count = kinds.count(UNKNOWN)
        self.open_count = self.unknown_count + kinds.count(PARAMETER)
        self._moving = [k for k, kind in enumerate(kinds) if kind == MOVING]
        self._context = fmpz_mpoly_ctx.get(("g", max(len(self.atoms), 1)), "lex")
        self.letters = self._context.gens()
        self.identities = list(self._find_identities())

    def _rank(self, atom: sp.Expr) -> tuple[int, int, bool, bool, str]:
        used = symbols_in(atom)
        ranks = [self._ranks[s] for s in used if s in self._ranks]
        kind = UNKNOWN if ranks else MOVING if used & self._variables else PARAMETER if used else NUMBER
        name = atom.name if atom.is_Symbol else str(atom)
        return kind, min(ranks, default=0), atom.is_Symbol, atom.func not in (sp.sin, sp.sinh), name

    def _find_identities(self) -> Iterator[tuple[Polynomial, int]]:
        for k, atom in enumerate(self.atoms):
            partner = {sp.sin: sp.cos, sp.sinh: sp.cosh}.get(atom.func)
            if (
                atom.is_Pow
                and atom.exp.is_Rational
                and atom.exp.p == 1
                and (atom.base.is_Add or atom.base.is_Rational)
            ):
                top, bottom = self._fraction(atom.base)
                yield bottom * self.letters[k] ** atom.exp.q - top, k
            elif partner and partner(atom.args[0]) in self.atoms:
                gap = self.letters[self.atoms.index(partner(atom.args[0]))] ** 2 - 1
                yield self.letters[k] ** 2 + (gap if atom.func is sp.sin else -gap), k

    def _fraction(self, expr: sp.Expr) -> tuple[Polynomial, Polynomial]:
        parts = self._field.ratio(expr)
        scale = lcm(*(int(c.q) for part in parts for c in part.coeffs()))
        top, bottom = (
            self._context.from_dict(
                {tuple(powers[k] for k in self._order or [0]): (c * scale).p for powers, c in part.terms()}
            )
            for part in parts
        )
        return top, bottom

    def fraction(self, expr: sp.Expr) -> tuple[Polynomial, Polynomial]:
        top, bottom = self._fraction(_prepared(expr))
        return self.normal(top), bottom

    def expression(self, p: Polynomial, letters: Sequence[sp.Expr] = ()) -> sp.Expr:
        atoms = letters or self.atoms
        return sp.Add(
            *(
                sp.Mul(sp.Integer(int(c)), *(atoms[k] ** int(e) for k, e in enumerate(powers) if e))
                for powers, c in p.terms()
            )
        )

    @staticmethod
    def is_long(p: Polynomial) -> bool:
        return len(p) > MOST_SHOWN_TERMS or any(abs(c) > LARGEST_SHOWN for c in p.coeffs())

    def brief(self, p: Polynomial) -> sp.Expr:
        """For display: the whole polynomial, or how it begins if it would fill a page."""
        if not self.is_long(p):
            return self.expression(p)
        first = (
            self.expression(self._context.from_dict({powers: c})).as_coeff_Mul()
            for powers, c in islice(p.terms(), 2)
        )
        return Terms(*((c if abs(c) < LARGEST_SHOWN else c.evalf(4)) * rest for c, rest in first), ELLIPSIS)

    def normal(self, p: Polynomial) -> Polynomial:
        """The polynomial after the identities between its letters, without coefficients that vanish."""
        for identity, k in self.identities:
            p = self.divide(p, identity, k).rest
        if all(self.atoms[k].is_Symbol for k in self.used(p) if k >= self.open_count):
            return p
        for powers, part in self._grouped(p, range(self.open_count)).items():
            if len(part) > 1 and not is_nonzero(self._at_sample(part)) and is_zero(self.expression(part)):
                p -= part * prod(self.letters[k] ** e for k, e in enumerate(powers))
        return p

    @cached_property
    def _sample(self) -> list[Ball]:
        evaluate = Evaluator(self.atoms[self.open_count :])
        return [arb(1)] * self.open_count + evaluate(next(points(evaluate.inputs)))

    def _at_sample(self, p: Polynomial) -> Ball:
        values = self._sample
        return sum(
            prod((values[k] ** e for k, e in enumerate(powers) if e), start=arb(c)) for powers, c in p.terms()
        )

    def _grouped(self, p: Polynomial, letters: Sequence[int]) -> dict[tuple[int, ...], Polynomial]:
        groups: dict[tuple[int, ...], dict[tuple[int, ...], int]] = {}
        for powers, c in p.terms():
            rest = tuple(0 if k in letters else e for k, e in enumerate(powers))
            groups.setdefault(tuple(powers[k] for k in letters), {})[rest] = c
        return {powers: self._context.from_dict(terms) for powers, terms in groups.items()}

    def identically(self, p: Polynomial) -> list[Polynomial]:
        """What must vanish for p to vanish at every value of the independent variables."""
        return list(self._grouped(p, self._moving).values())

    @staticmethod
    def used(p: Polynomial) -> list[int]:
        return [k for k, degree in enumerate(p.degrees()) if degree > 0]

    def open_in(self, p: Polynomial) -> list[int]:
        return [k for k in self.used(p) if k < self.open_count]

    def coefficient(self, p: Polynomial, k: int, power: int | None = None) -> Polynomial:
        """The coefficient of a power of letter k; by default of the highest."""
        power = p.degrees()[k] if power is None else power
        return (p // self.letters[k] ** power).subs({k: 0})

    def divide(self, p: Polynomial, by: Polynomial, k: int) -> Divides:
        """Cancel the leading power of letter k again and again."""
        multiplier, quotient = self._context.constant(1), self._context.constant(0)
        whole, degree, pivot = p, by.degrees()[k], self.coefficient(by, k)
        while p.degrees()[k] >= degree:
            lead = self.coefficient(p, k)
            common = lead.gcd(pivot)
            scale, term = pivot / common, lead / common * self.letters[k] ** (p.degrees()[k] - degree)
            multiplier, quotient, p = multiplier * scale, quotient * scale + term, p * scale - term * by
        return Divides(whole, by, multiplier, quotient, p)

    @staticmethod
    def factors(p: Polynomial) -> list[tuple[Polynomial, int]]:
        try:
            return list(p.factor()[1])
        except OverflowError:  # FLINT cannot sort factors with huge coefficients
            return list(p.factor_squarefree()[1])

    def has_no_zeros(self, p: Polynomial) -> bool:
        """A sum of terms of one sign, one of which cannot vanish: 1 + u², eᵘ."""
        positive = [isinstance(atom, sp.exp | sp.cosh) for atom in self.atoms]
        terms = [
            ([(k, e) for k, e in enumerate(powers) if e and not positive[k]], c) for powers, c in p.terms()
        ]
        if len({c > 0 for _, c in terms}) > 1 or any(e % 2 for powers, _ in terms for _, e in powers):
            return False
        return any(all(k >= self.open_count for k, _ in powers) for powers, _ in terms)

    def constant_sign(self, p: Polynomial) -> int | None:
        """1 if p is never negative and −1 if it is never positive, where completing squares shows it."""
        sign = 1 if p.leading_coefficient() > 0 else -1
        if all((c > 0) == (sign > 0) and not any(e % 2 for e in powers) for powers, c in p.terms()):
            return sign
        odd = [factor for factor, count in self.factors(p) if count % 2]
        return sign if all(map(self._is_sum_of_squares, odd)) else None

    def _is_sum_of_squares(self, p: Polynomial) -> bool:
        if any(degree % 2 for degree in p.degrees()):
            return False
        k = next((k for k in self.used(p) if p.degrees()[k] == 2), None)
        if k is None:
            return all(c > 0 and not any(e % 2 for e in powers) for powers, c in p.terms())
        c, b, a = (self.coefficient(p, k, power) for power in range(3))
        return self.constant_sign(a) == 1 and self.constant_sign(b * b - 4 * a * c) == -1
