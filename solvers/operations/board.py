"""The blackboard on which a method works: its steps, what it has assumed, and what it has divided by."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import sympy as sp

from solvers.calculus.algebra.signs import domain_of
from solvers.calculus.derivative import symbols_in
from solvers.calculus.integration import Integration, integrate
from solvers.calculus.numeric import number
from solvers.calculus.tidy import exponential, tidy
from solvers.calculus.zero import sign_of
from solvers.formulas import Assumption, Formula, Relation
from solvers.operations.constants import without_signs
from solvers.operations.inverses import Zeros, real_zeros
from solvers.operations.powers import factors_of
from solvers.problem import Options, Problem, Solution
from solvers.symbols import fresh, fresh_constants
from solvers.trace import Claim, Outcome, Step, step


def simple_domain(exprs: Iterable[sp.Expr]) -> tuple[Assumption, ...]:
    """What the expressions take for granted of one symbol: x > 0 for ln x, 1 − y² ≥ 0 for a root."""
    found = dict.fromkeys(assumption for expr in exprs for assumption in domain_of(expr))
    return tuple(assumption for assumption in found if len(assumption.free_symbols) == 1)


class Board:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem, self.options = problem, options
        self.x, self.y = problem.x, problem.y
        self.steps: list[Step] = []
        self.assumed: tuple[Assumption, ...] = ()
        self.chosen: list[Relation] = []  # the signs assumed for want of knowing them
        self.divisors: dict[sp.Expr, Zeros] = {}
        self.taken = set(problem.symbols | options.reserved)
        self.constant = options.constant or fresh_constants(1, self.taken)[0]
        self.taken.add(self.constant)
        self._domain = (*problem.assuming, *simple_domain(e.residual for e in problem.equations))

    @property
    def given(self) -> tuple[Assumption, ...]:
        return (*self._domain, *self.assumed)

    def write(
        self,
        rule: str,
        /,
        *math: Formula,
        steps: Iterable[Step] = (),
        claims: Iterable[Claim] = (),
        **values: Any,
    ) -> None:
        """Add a step. Its message may always use the places `x` and `y`."""
        self.steps.append(
            step(rule, *math, steps=steps, claims=claims, **{"x": self.x, "y": self.y, **values})
        )

    def name(self, preferred: str) -> sp.Symbol:
        symbol = fresh(preferred, self.taken)
        self.taken.add(symbol)
        return symbol

    def tidy(self, expr: sp.Expr) -> sp.Expr:
        return tidy(expr, self.given)

    def assume(self, *assumptions: Assumption) -> None:
        self.assumed = tuple(dict.fromkeys((*self.assumed, *assumptions)))

    def sign_at_start(self, expr: sp.Expr) -> int | None:
        value = number(expr.xreplace(dict(self.options.start))) if self.options.start else None
        return None if not value else 1 if value > 0 else -1

    def choose_sign(self, expr: sp.Expr) -> int:
        """The sign of expr; where it varies, the one at the initial point, or else plus, is assumed."""
        known = sign_of(expr, self.given)
        if known is not None:
            return known
        sign = self.sign_at_start(expr) or 1
        self.chosen.append(Relation(expr, ">" if sign > 0 else "<"))
        self.assume(self.chosen[-1])
        return sign

    def exponential(self, exponent: sp.Expr) -> sp.Expr:
        """e to that power, up to a constant factor: without absolute values, where need be on one side."""
        factors = factors_of(without_signs(exponential(exponent)))
        return sp.Mul(*(self._opened(base) ** power for base, power in factors))

    def _opened(self, base: sp.Expr) -> sp.Expr:
        return self.choose_sign(base.args[0]) * base.args[0] if isinstance(base, sp.Abs) else base

    def integrate(self, integrand: sp.Expr, variable: sp.Symbol) -> Integration:
        found = integrate(integrand, variable, self.given, frozenset(self.taken))
        self.assume(*found.assuming)
        return found

    def divide(self, divisor: sp.Expr) -> sp.Expr | None:
        """Record a divisor, whose zeros are tried later as lost solutions.

        Returns the part of it that can vanish, for the step to mention.
        """
        vanishing = []
        for base, exponent in factors_of(divisor):
            if (
                self.y in symbols_in(base)
                and not exponent.is_negative
                and (zeros := real_zeros(base, self.y))
            ):
                self.divisors.setdefault(base, zeros)
                vanishing.append(base)
        return sp.Mul(*vanishing) if vanishing else None

    def outcome(self, solutions: Iterable[Solution], **rest: Any) -> Outcome:
        return Outcome(tuple(self.steps), tuple(solutions), **rest)
