"""From an intermediate integral, an equation of lower order with constants in it, to the solutions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import sympy as sp

from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_free_of
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.parameters import special_problems, with_parameter_assumptions
from solvers.problem import Problem, Solution
from solvers.reduction import energy, quadratures
from solvers.reduction.work import Work, at_zero, is_constant, posed, without_intervals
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
        mirrored = (
            i for i in integrals if i.equation.left == left == slope and i.equation.right == -right != right
        )
        if integral in skipped:
            continue
        if (other := next(mirrored, None)) and any(
            p.exp.is_Rational and p.exp.q == 2 for p in right.atoms(sp.Pow)
        ):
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
    if problem.order > 1:
        found = work.solved(posed(problem, work.start), work.constant, work.start)
        work.show(
            "reduction.return", without_intervals(found.steps), found.solutions, equation=problem.equation
        )
        return list(found.solutions)
    general = _general(work, problem)
    work.show("reduction.return", general.steps, general.solutions, equation=problem.equation)
    found = work.fitted(general, problem, work.start)
    work.steps += found.steps
    return list(found.solutions)


def _with_cases(work: Work, problem: Problem, rule: str) -> list[Solution]:
    """The usual solutions, and those for the signs and values of a constant that they leave out."""
    usual = _kept(work, problem, _general(work, problem))
    if rule == "reduction.return" and (quadratures.applies(problem) or energy.square_of_slope(problem)):
        work.steps += usual.steps
    elif usual.solutions:
        work.show(rule, usual.steps, usual.solutions, equation=problem.equation)
    found = list(usual.solutions)
    for condition, case in islice(dict(_cases(work, usual.solutions, problem)).items(), MOST_CASES):
        if (
            case.equation.has(sp.I, sp.nan)
            or case.order < problem.order
            or _is_settled(condition, usual.solutions)
        ):
            continue
        outcome = _kept(work, case, _general(work, case))
        if outcome.solutions:
            values = {"condition": condition, "equation": case.equation}
            work.show("reduction.case", outcome.steps, outcome.solutions, **values)
            found += outcome.solutions
    return found


def _kept(work: Work, problem: Problem, outcome: Outcome) -> Outcome:
    """With what each solution assumes, and without the roots y = g(C₁), which solve only this equation."""
    kept = []
    for solution in outcome.solutions:
        if (
            solution.constants
            or not is_constant(solution, problem)
            or not work.constants_in(solution.equation)
        ):
            assuming = tuple(dict.fromkeys((*problem.assuming, *solution.assuming)))
            kept.append(with_parameter_assumptions(replace(solution, assuming=assuming), problem))
    return replace(outcome, solutions=tuple(kept))


def _cases(
    work: Work, solutions: Sequence[Solution], problem: Problem
) -> Iterator[tuple[Assumption, Problem]]:
    constants = set(work.constants_in(problem.equation))
    for fact in dict.fromkeys(a for s in solutions for a in s.assuming if a not in problem.assuming):
        is_ours = constants & fact.free_symbols and fact.free_symbols <= set(problem.parameters)
        is_region = fact.free_symbols == {work.x} and quadratures.applies(problem)
        if isinstance(fact, Relation) and fact.sign in ("<", ">") and (is_ours or is_region):
            opposite = Relation(fact.left, "<" if fact.sign == ">" else ">", fact.right)
            yield opposite, replace(problem, assuming=(*problem.assuming, opposite))
    yield from (
        (value, case)
        for value, case in special_problems(solutions, problem)
        if constants & value.free_symbols
    )
    for c in sorted(constants, key=str):
        if any(_degenerates(solution, c, work) for solution in solutions if solution.kind == "general"):
            yield Equation(c), work.reduced(at_zero(problem.equation, c), work.x, work.y)


def _degenerates(family: Solution, c: sp.Symbol, work: Work) -> bool:
    """Whether the formula stops being a family of curves where that constant is zero."""
    gap = at_zero(family.equations[-1], c).residual
    needed = [own for own in family.constants if own != c] + [work.y]
    return family.parameter is None and (gap.has(sp.nan) or any(is_free_of(gap, symbol) for symbol in needed))


def _is_settled(condition: Assumption, solutions: Sequence[Solution]) -> bool:
    return any(condition in solution.assuming for solution in solutions)
