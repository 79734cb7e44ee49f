"""Antiderivatives over the reals, with the steps that find them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra.products import merged, size
from solvers.calculus.algebra.signs import domain_of
from solvers.calculus.derivative import symbols_in
from solvers.calculus.integration import (
    fractions,
    parts,
    quadratics,
    roots,
    substitution,
    sums,
    switches,
    trigonometric,
)
from solvers.calculus.integration.cancelling import by_cancelling
from solvers.calculus.integration.last_resort import by_sympy
from solvers.calculus.integration.table import by_table
from solvers.calculus.integration.task import Rule, Search, Task, Worked
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.formulas import Assumption
from solvers.held import released
from solvers.trace import Step

# In the order in which a teacher would think of them. Only the first two see a constant factor.
RULES: tuple[Rule, ...] = (
    by_table,
    sums.by_constant_factor,
    sums.by_terms,
    switches.by_switches,
    quadratics.by_quadratic_table,
    sums.by_easy_powers,
    parts.by_lowering_the_degree,
    parts.by_returning_parts,
    substitution.by_inner_function,
    quadratics.by_splitting_the_numerator,
    quadratics.by_lowering_the_power,
    substitution.by_power_of_x,
    fractions.by_logarithmic_derivatives,
    fractions.by_partial_fractions,
    trigonometric.by_products_to_sums,
    trigonometric.by_secant_reduction,
    trigonometric.by_one_sine,
    parts.by_removing_an_inverse,
    sums.by_simplifying,
    sums.by_easy_brackets,
    trigonometric.by_pythagoras,
    trigonometric.by_halving_under_a_root,
    roots.by_root_table,
    substitution.by_substitution,
    trigonometric.by_trigonometric_substitution,
    trigonometric.by_halving_below,
    trigonometric.by_definitions,
    roots.by_sine_or_tangent,
    roots.by_quadratic_root,
    roots.by_chebyshev,
    sums.by_opening_roots,
    switches.by_signs,
    sums.by_multiplying_out,
    by_cancelling,
    parts.by_any_parts,
)


@dataclass(frozen=True)
class Integration:
    value: sp.Expr  # without a constant; a part with no closed form stays as Integral(f, x)
    step: Step  # shows ∫f dx = value, with the working folded under it
    assuming: tuple[Assumption, ...] = ()  # what was assumed of parameters, or of the variable

    @property
    def is_closed(self) -> bool:
        return not self.value.has(sp.Integral)


@lru_cache(maxsize=512)
def integrate(
    integrand: sp.Expr,
    x: sp.Symbol,
    given: tuple[Assumption, ...] = (),
    taken: frozenset[sp.Symbol] = frozenset(),
) -> Integration:
    """Never fails: what cannot be integrated stays as a quadrature. Other symbols are constants.

    The steps give no new meaning to a letter that is `taken`.
    """
    integrand = merged((released(integrand),))
    in_use = taken.union(symbols_in(integrand), {x}, *(fact.free_symbols for fact in given))
    task = Task(integrand, x, (*given, *domain_of(integrand)), in_use, Search(RULES), may_stay_open=True)
    worked = task.worked() or by_sympy(task)
    worked = task.folded(_tidied(task, worked) if worked else sums.left_open(task))
    return Integration(worked.value, worked.steps[0], worked.assuming)


def _tidied(task: Task, worked: Worked) -> Worked:
    """Without a constant term, and in the shorter form where the working left a long one."""
    if len(worked.steps) == 1:
        return worked
    value = sp.Add(*filter(task.has_x, sp.Add.make_args(worked.value)))
    if worked.steps[-1].rule != "integral.collect" and size(value) > 12:
        shorten = tidy_sum if value.is_Add else tidy
        value = min(value, shorten(value, given=(*task.given, *worked.assuming)), key=size)
    if value == worked.value:
        return worked
    closing = task.stated("integral.tidy", value, assuming=worked.assuming)
    return replace(worked, value=value, steps=(*worked.steps, closing))
