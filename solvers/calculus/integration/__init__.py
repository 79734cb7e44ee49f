"""Antiderivatives over the reals, with the steps that find them."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.budget import within
from solvers.claims import Antiderivative
from solvers.formulas import Assumption, Equation
from solvers.trace import Step, step


@dataclass(frozen=True)
class Integration:
    value: sp.Expr  # without a constant; a part with no closed form stays as Integral(f, x)
    step: Step  # shows ∫f dx = value, with the working folded under it
    assuming: tuple[Assumption, ...] = ()  # what was assumed of parameters, or of the variable

    @property
    def is_closed(self) -> bool:
        return not self.value.has(sp.Integral)


def integrate(integrand: sp.Expr, x: sp.Symbol, given: tuple[Assumption, ...] = ()) -> Integration:
    """Never fails: what cannot be integrated stays as a quadrature. Other symbols are constants."""
    whole = sp.Integral(integrand, x)
    value = within(2, lambda: sp.integrate(integrand, x, conds="none")) or (whole if integrand else sp.S.Zero)
    value = value.replace(sp.log, lambda u: sp.log(sp.Abs(u)))
    claim = Antiderivative(value, integrand, x, given)
    return Integration(value, step("integral.result", Equation(whole, value), claims=[claim]))
