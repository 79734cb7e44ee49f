"""The board for lowering the order: it numbers the constants, and knows the initial values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

import sympy as sp

from solvers import catalogue
from solvers.calculus.derivative import symbols_in
from solvers.calculus.plugging import substituted
from solvers.conditions import constants, first_order
from solvers.conditions.initial import Start, initial_values
from solvers.formulas import Assumption, Between, Equation, Relation
from solvers.operations.board import Board
from solvers.problem import Options, Problem, Solution
from solvers.symbols import At, fresh_constants, jet
from solvers.trace import GiveUp, Outcome, Step


class Work(Board):
    """With a `start`, each constant is found as soon as it appears."""

    def __init__(self, problem: Problem, options: Options, start: Start | None) -> None:
        super().__init__(problem, replace(options, constant=None, start=()))
        self.taken = set(problem.symbols | options.reserved)
        self.constants = fresh_constants(problem.order, self.taken)
        self.general = problem.without_conditions()
        self.start = start
        self.prefer: tuple[str, ...] = ()  # the methods to try first on an equation on the way
        self.spent: set[sp.Symbol] = set()  # the constants of the equations solved so far

    def next_constant(self, used: Iterable[sp.Symbol]) -> sp.Symbol:
        return next(c for c in self.constants if c not in self.spent.union(used))

    def constants_in(self, *parts: Equation | sp.Expr) -> tuple[sp.Symbol, ...]:
        found = set().union(*(part.free_symbols for part in parts)) - self.problem.symbols - self.taken
        return tuple(sorted(found, key=lambda constant: constant.name))

    def reduced(
        self, equation: Equation, x: sp.Symbol, y: sp.Symbol, assuming: Iterable[Assumption] = ()
    ) -> Problem:
        """An equation on the way, under those assumptions that speak of its symbols."""
        known = {x, y, *equation.free_symbols}
        kept = (
            a
            for a in dict.fromkeys((*self.problem.assuming, *self.assumed, *assuming))
            if a.free_symbols <= known
        )
        return Problem((equation,), (x,), (y,), assuming=tuple(kept))

    def inner_options(self, constant: sp.Symbol, start: Start | None = None) -> Options:
        reserved = frozenset(self.taken | {c for c in self.constants if c.name < constant.name})
        return replace(self.options, constant=constant, reserved=reserved, start=tuple((start or {}).items()))

    def solved(self, problem: Problem, constant: sp.Symbol, start: Start | None = None) -> Outcome:
        """The solutions of an equation on the way; `constant` is its own if it is of the first order."""
        options = self.inner_options(constant, start)
        return catalogue.solve_reduced(problem, self.general, options, self.prefer)

    def fitted(self, general: Outcome, problem: Problem, start: Start) -> Outcome:
        """The steps that find the constant of a first-order equation, and its particular solutions."""
        options = self.inner_options(self.constants[0], start)
        found = first_order.fit(replace(general, steps=()), posed(problem, start), options)
        if found.status != "solved" or any(solution.constants for solution in found.solutions):
            raise GiveUp
        return replace(found, steps=without_intervals(found.steps))

    def show(self, rule: str, steps: Iterable[Step], solutions: Iterable[Solution], **values: Any) -> None:
        """The working of an equation on the way, folded under its result."""
        lines = ((*s.equations, *(a for a in s.assuming if self._is_sign_of_constant(a))) for s in solutions)
        self.write(rule, *lines, steps=steps, **values)

    def _is_sign_of_constant(self, fact: Assumption) -> bool:
        return isinstance(fact, Relation) and fact.sign in ("<", ">") and fact.free_symbols <= self.spent


def posed(problem: Problem, start: Start) -> Problem:
    jets = (jet(problem.y, k) for k in range(problem.order))
    return replace(problem, conditions=tuple(Equation(At(s, start[problem.x]), start[s]) for s in jets))


def without_intervals(steps: Iterable[Step]) -> tuple[Step, ...]:
    """The interval of an equation on the way is not that of the answer."""
    return tuple(each for each in steps if not any(isinstance(line, Between) for line in each.math))


def at_zero(equation: Equation, constant: sp.Symbol) -> Equation:
    """With NaN in it, if it makes no sense where the constant is zero."""
    return equation.map(lambda side: substituted(side, {constant: sp.S.Zero}))


def is_constant(solution: Solution, problem: Problem) -> bool:
    """y = const, also as an unsolved equation in y."""
    return solution.parameter is None and problem.x not in symbols_in(solution.equation.residual)


def with_conditions(problem: Problem, options: Options, method: Callable[[Work], list[Solution]]) -> Outcome:
    """Initial conditions are used on the way. Other conditions are fitted to the general solution."""
    if start := initial_values(problem):
        work = Work(problem, options, start)
        try:
            if solutions := method(work):
                return work.outcome(solutions)
        except GiveUp:
            pass  # the initial point is singular for the lowered equation, but the general solution may serve
    work = Work(problem, options, None)
    general = work.outcome(method(work))
    if not any(solution.kind == "general" for solution in general.solutions):
        raise GiveUp
    return constants.fit(general, problem, options) if problem.conditions or problem.bounded_at else general
