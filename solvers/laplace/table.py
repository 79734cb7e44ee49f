"""The table of transforms, read in both directions."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.factoring import compact, fraction
from solvers.calculus.algebra.powers import root
from solvers.calculus.algebra.products import coefficients, expanded
from solvers.calculus.algebra.signs import Given, assumed_sign
from solvers.calculus.derivative import derivative
from solvers.calculus.zero import survey
from solvers.higher_order.algebra.quasi import Quasi, Term, quasi, single


@dataclass(frozen=True)
class Transforms:
    """The claim that N/D is the image of f, tested without the table.

    It is so when f solves the equation whose characteristic polynomial is D, with initial values that give N.
    """

    original: sp.Expr
    image: sp.Expr
    t: sp.Symbol
    s: sp.Symbol
    given: Given = ()

    def check(self) -> bool | None:
        top, bottom = fraction(self.image)
        weights = coefficients(bottom, self.s) or ()
        rates = [derivative(self.original, self.t, k) for k in range(len(weights))]
        starts = [rate.xreplace({self.t: sp.S.Zero}) for rate in rates]
        motion = sp.Add(*(weight * rate for weight, rate in zip(weights, rates, strict=True)))
        initial = sp.Add(
            *(w * self.s ** (k - 1 - j) * starts[j] for k, w in enumerate(weights) for j in range(k))
        )
        return survey([motion, initial - top], self.given).verdict


def _term_image(term: Term, s: sp.Symbol) -> sp.Expr:
    rate, frequency, phase = term.wave
    u, cosine, sine = s - rate, sp.cos(phase), sp.sin(phase)
    if frequency == 0:
        return sp.factorial(term.power) / u ** (term.power + 1)
    top = sine * u + cosine * frequency if term.sine else cosine * u - sine * frequency
    image = top / (u**2 + frequency**2)
    return compact((-1) ** term.power * derivative(image, s, term.power)) if term.power else image


def images(function: sp.Expr, t: sp.Symbol, s: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    """Each term of a quasi-polynomial with its image."""
    found = quasi(function, t) or Quasi()
    return [(single(term, c).expression(t), c * _term_image(term, s)) for term, c in found]


def original(
    numerator: tuple[sp.Expr, ...], factor: sp.Expr, power: int, t: sp.Symbol, s: sp.Symbol, given: Given
) -> tuple[sp.Expr, Given]:
    """The original of a partial fraction, and what it assumes. The numerator has its highest power first."""
    *lower, leading = coefficients(factor, s) or ()
    centre, scale = compact(-lower[-1] / leading / len(lower)), leading**-power
    growth = sp.exp(centre * t)
    if len(lower) == 1:
        return compact(numerator[0] * scale / sp.factorial(power - 1)) * t ** (power - 1) * growth, ()
    rest = compact(lower[0] / leading - centre**2)
    sign, assuming = assumed_sign(rest, given)
    frequency = root(sign * rest, sp.S.Half, (*given, *assuming), any_sign=True)
    sin, cos = (sp.sin, sp.cos) if sign > 0 else (sp.sinh, sp.cosh)
    odd, even = sin(frequency * t) / frequency, cos(frequency * t)  # of 1/Qᵏ and of (s − centre)/Qᵏ
    for k in range(1, power):
        odd, even = ((2 * k - 1) * odd - t * derivative(odd, t)) / (2 * k * rest), t * odd / (2 * k)
    weights = (compact(numerator[0] * scale), compact((numerator[1] + numerator[0] * centre) * scale))
    return expanded(weights[0] * even + weights[1] * odd) * growth, assuming
