"""The verdict on solutions of an equation without conditions: are they all of its solutions?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from solvers.formulas import Assumption, Relation
from solvers.trace import step
from tutor.checking import generality, lost, mistakes
from tutor.checking.family import Family, state_of
from tutor.checking.question import Question
from tutor.checking.shapes import is_linear, positive_parameters
from tutor.checking.substitution import branches_in, surveyed
from tutor.checking.verdicts import Verdict, correct, partial
from tutor.checking.witness import witness


def wrong_domain(family: Family) -> Verdict:
    return partial("wrong-domain", step("check.partly"), *witness(family))


def may_be_restricted(family: Family, question: Question) -> bool:
    """Books give y = sin(x + C) for y' = √(1 − y²), and assume x > 0, without a word."""
    problem = question.problem
    if any(branches_in(equation.residual, problem.jets) for equation in problem.equations):
        return True
    if is_linear(problem) and any(e.has(sp.Abs, sp.sign) for e in problem.equations):
        return False
    if problem.parameters and not surveyed(family, positive_parameters(problem)).misses:
        return True
    for own in generality.reference(question):
        limits = _limits_on(own, {problem.x, *problem.parameters})
        if surveyed(Family(replace(own.solution, assuming=limits), problem)).misses:
            return True
        if limits and not (found := surveyed(family, limits)).misses and not found.formal:
            return True
    return False


def _limits_on(family: Family, letters: set[sp.Symbol]) -> tuple[Assumption, ...]:
    unequal = (a for a in family.solution.assuming if not (isinstance(a, Relation) and a.sign == "!="))
    return tuple(a for a in unequal if a.free_symbols <= letters)


def count_fault(families: Sequence[Family], needed: int) -> Verdict | None:
    """Too few constants, or too few independent ones."""
    ranks = {family: generality.rank(family) for family in families}
    if max(ranks.values()) >= needed:
        return None
    best = max(families, key=lambda family: (ranks[family], len(family.constants)))
    known = mistakes.in_constants(best)
    if len(best.constants) >= needed:
        return partial(
            "dependent-constants", *known, step("check.dependent", constants=best.constants, count=needed)
        )
    rule = "check.too-few-constants" if best.constants else "check.no-constant"
    return partial("missing-constant", *known, step(rule, count=needed))


def judge(families: list[Family], partly: list[Family], question: Question) -> Verdict:
    problem = question.problem
    for family in partly:
        if not may_be_restricted(family, question):
            return wrong_domain(family)
    if fault := count_fault(families, _freedom(question, families)):
        return fault
    turns = [turn for family in families for turn in family.turns()]
    out_of_range = generality.range_fault(turns, question)
    if out_of_range and out_of_range.verdict == "partial":
        return out_of_range
    if missing := lost.lost_solution(turns, question):
        return partial("lost-solution", missing)
    notes = [step("check.restrict")] if partly else []
    if any(family.has(sp.I) for family in families):
        notes.append(step("check.real-form"))
    if lost.needs_our_solution(turns, question) and not question.solutions:
        notes.append(step("check.lost-unnoticed"))
    return out_of_range or correct(
        step("check.right-system" if problem.is_system else "check.right-general"), *notes
    )


def _freedom(question: Question, families: Sequence[Family]) -> int:
    """The order; but a system that cannot be solved for its highest derivatives has fewer constants."""
    problem = question.problem
    order = len(state_of(problem))
    if problem.is_system and max(map(generality.rank, families)) < order and question.solutions:
        return min(order, max(len(solution.constants) for solution in question.solutions))
    return order
