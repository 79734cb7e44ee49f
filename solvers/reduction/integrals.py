"""From an intermediate integral, an equation of lower order with constants in it, to the solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_zero
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.parameters import special_problems, with_parameter_assumptions
from solvers.problem import Problem, Solution
from solvers.reduction import energy, quadratures
from solvers.reduction.work import Work, is_constant
from solvers.symbols import jet
from solvers.trace import Outcome

MOST_CASES = 3


@dataclass(frozen=True)
class Integral:
    equation: Equation
    assuming: tuple[Assumption, ...] = ()
    integers: tuple[sp.Symbol, ...] = ()


def solve_integrals(work: Work, integrals: Sequence[Integral]) -> list[Solution]:
    found: list[Solution] = []
    for index, integral in enumerate(_with_signs_joined(integrals, jet(work.y))):
        work.taken.update(integral.integers)
        problem = work.reduced(integral.equation, work.x, work.y, integral.assuming)
        if work.start:
            found += _particular(work, problem)
        else:
            solutions = _with_cases(work, problem, "reduction.return-again" if index else "reduction.return")
            found += (replace(s, integers=(*s.integers, *integral.integers)) for s in solutions)
    return found


def _with_signs_joined(integrals: Sequence[Integral], slope: sp.Symbol) -> Iterator[Integral]:
    """y′ = √f and y′ = −√f as one equation for y′²."""
    skipped = []
    for integral in integrals:
        left, right = integral.equation.left, integral.equation.right
        mirrored = (i for i in integrals if i.equation.left == left == slope and i.equation.right == -right != right)
        if integral in skipped:
            continue
        if (other := next(mirrored, None)) and any(p.exp.is_Rational and p.exp.q == 2 for p in right.atoms(sp.Pow)):
            skipped.append(other)
            yield replace(integral, equation=Equation(left**2, tidy(right**2)))
        else:
            yield integral


def _general(work: Work, problem: Problem) -> Outcome:
    if quadratures.applies(problem):
        return quadratures.solve(work, problem)
    if energy.square_of_slope(problem) is not None:
        return energy.solve(work, problem)
    used = work.constants_in(problem.equation)
    found = work.solved(problem, work.next_constant(used), work.start)
    return replace(found, solutions=(*found.solutions, *found.special_cases))


def _particular(work: Work, problem: Problem) -> list[Solution]:
    assert work.start is not None
    if quadratures.applies(problem) or energy.square_of_slope(problem) is not None:
        found = _general(work, problem)
        work.steps += found.steps
        return list(found.solutions)
    general = _general(work, problem)
    work.show("reduction.return", general.steps, general.solutions, equation=problem.equation)
    found = work.fitted(general, problem, work.start)
    work.steps += found.steps
    return list(found.solutions)


def _with_cases(work: Work, problem: Problem, rule: str) -> list[Solution]:
    """The usual solutions, and those for the signs and values of a constant that they leave out."""
    constants = set(work.constants_in(problem.equation))
    usual = _kept(work, problem, _general(work, problem))
    if rule == "reduction.return" and quadratures.applies(problem):
        work.steps += usual.steps
    elif usual.solutions:
        work.show(rule, usual.steps, usual.solutions, equation=problem.equation)
    found = list(usual.solutions)
    cases = [(c, p) for c, p in _cases(usual.solutions, problem) if constants & c.free_symbols]
    for condition, case in cases[:MOST_CASES]:
        if case.equation.residual.has(sp.I) or _is_settled(condition, usual.solutions):
            continue
        outcome = _kept(work, case, _general(work, case))
        if outcome.solutions:
            work.show("reduction.case", outcome.steps, outcome.solutions, condition=condition, equation=case.equation)
            found += outcome.solutions
    return found


def _kept(work: Work, problem: Problem, outcome: Outcome) -> Outcome:
    """With what each solution assumes. A constant root of the right side need not solve the problem."""
    solutions = (
        with_parameter_assumptions(replace(s, assuming=tuple(dict.fromkeys((*problem.assuming, *s.assuming)))), problem)
        for s in outcome.solutions
        if not is_constant(s, problem) or (s.constants and is_zero(problem.equation.residual - jet(problem.y, problem.order)))
        or not work.constants_in(s.equation)
    )
    return replace(outcome, solutions=tuple(solutions))


def _cases(solutions: Sequence[Solution], problem: Problem) -> Iterator[tuple[Assumption, Problem]]:
    assumed = dict.fromkeys(a for s in solutions for a in s.assuming if a not in problem.assuming)
    for fact in assumed:
        if isinstance(fact, Relation) and fact.sign in ("<", ">") and fact.free_symbols <= set(problem.parameters):
            opposite = Relation(fact.left, "<" if fact.sign == ">" else ">", fact.right)
            yield opposite, replace(problem, assuming=(*problem.assuming, opposite))
    yield from special_problems(solutions, problem)


def _is_settled(condition: Assumption, solutions: Sequence[Solution]) -> bool:
    return any(condition in solution.assuming for solution in solutions)
