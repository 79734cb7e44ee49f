"""What a step asserts, in forms that a program can test. Making a claim costs nothing; `audit` tests them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import survey
from solvers.formulas import Assumption, Equation
from solvers.held import released
from solvers.problem import Problem, Solution
from solvers.trace import Step, walk
from solvers.verify import substitute


@dataclass(frozen=True)
class Equal:
    """Two expressions, or two matrices, agree wherever both are real and the assumptions hold."""

    left: sp.Expr
    right: sp.Expr = sp.S.Zero
    given: tuple[Assumption, ...] = ()

    def check(self) -> bool | None:
        if isinstance(self.left, sp.MatrixBase):
            return survey(list(self.left - self.right), self.given).verdict
        return survey([Equation(self.left, self.right).residual], self.given).verdict


@dataclass(frozen=True)
class NonZero:
    """An expression is not identically zero."""

    expr: sp.Expr
    given: tuple[Assumption, ...] = ()

    def check(self) -> bool | None:
        vanishes = survey([self.expr], self.given).verdict
        return None if vanishes is None else not vanishes


@dataclass(frozen=True)
class Antiderivative:
    primitive: sp.Expr
    integrand: sp.Expr
    variable: sp.Symbol
    given: tuple[Assumption, ...] = ()

    def check(self) -> bool | None:
        return Equal(derivative(released(self.primitive), self.variable), self.integrand, self.given).check()


@dataclass(frozen=True)
class Follows:
    """Whatever satisfies `new` satisfies `old`, once `substitution` is made in `old`.

    So a step may lose solutions, which its divisors record, but never gain one.
    """

    new: Equation
    old: Equation
    substitution: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    given: tuple[Assumption, ...] = ()

    def check(self) -> bool | None:
        return survey([self.old.residual.xreplace(self.substitution)], (self.new, *self.given)).verdict


@dataclass(frozen=True)
class Solves:
    """A solution satisfies a problem's equations, and its conditions too. `partly` allows a sub-domain."""

    solution: Solution
    problem: Problem
    partly: bool = False

    def check(self) -> bool | None:
        found = substitute(self.solution, self.problem)
        return True if self.partly and found.partly else found.verdict


@dataclass(frozen=True)
class Audit:
    checked: int
    failed: tuple[str, ...]  # the rules of the steps
    undecided: tuple[str, ...]


def audit(steps: Iterable[Step]) -> Audit:
    verdicts = [(each.rule, claim.check()) for each in walk(steps) for claim in each.claims]
    failed = tuple(rule for rule, verdict in verdicts if verdict is False)
    return Audit(len(verdicts), failed, tuple(rule for rule, verdict in verdicts if verdict is None))
