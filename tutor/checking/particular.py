"""The verdict on solutions of an equation that has conditions too."""

from __future__ import annotations

import sympy as sp

from solvers.problem import Problem
from solvers.trace import Step, step
from tutor.checking import conditions, generality, lost, mistakes
from tutor.checking.family import Family, state_of
from tutor.checking.general import count_fault, may_be_restricted, wrong_domain
from tutor.checking.question import Question
from tutor.checking.reach import Reach, is_opaque, reach
from tutor.checking.shapes import is_linear
from tutor.checking.verdicts import Verdict, correct, incorrect, partial, undecided
from tutor.checking.witness import witness


def condition_fault(family: Family) -> Verdict | None:
    problem, gaps = family.problem, conditions.gaps_of(family)
    if gaps is None:
        return undecided()
    closed = [conditions.is_closed(gap, problem) for gap in gaps]
    parameter = family.solution.parameter
    if all(closed) or (
        parameter and not family.constants and conditions.can_close(gaps, (parameter,), problem)
    ):
        return None
    letters = (*family.constants, *family.solution.integers, *([parameter] if parameter else ()))
    possible = conditions.can_close(gaps, letters, problem) if letters else False
    if family.constants and possible is not False and (False in closed or possible):
        return partial(
            "constant-left",
            step("check.constant-left", constants=family.constants, count=len(family.constants)),
        )
    if False not in closed or possible is not False:
        return undecided()
    return incorrect(
        "conditions-not-met", *mistakes.in_conditions(family), _unmet(gaps[closed.index(False)], family)
    )


def _unmet(gap: conditions.Gap, family: Family) -> Step:
    if family.constants:
        return step("check.unmet-for-any")
    if not gap.values or gap.left.has(sp.oo, -sp.oo, sp.zoo, sp.I):
        return step("check.unmet", condition=gap.condition)
    return step("check.unmet-values", condition=gap.condition, values=gap.values)


def judge(families: list[Family], partly: list[Family], question: Question) -> Verdict:
    faults = [fault for family in families if (fault := condition_fault(family))]
    if len(families) > 1 and not families[-1].constants and all(f.reason == "constant-left" for f in faults):
        faults = []  # the general solution, and then the particular one
        families = [family for family in families if not condition_fault(family)]
    if faults:
        return min(faults, key=lambda fault: ("incorrect", "undecided", "partial").index(fault.verdict))
    for family in partly:
        if fault := _domain_fault(family, question):
            return fault
    if not _is_unique(question.problem) and (fault := _others_fault(families, question)):
        return fault
    return correct(step("check.right-particular"), *([step("check.restrict")] if partly else []))


def _domain_fault(family: Family, question: Question) -> Verdict | None:
    """For a solution that meets the conditions, and solves the equation in places only."""
    problem = question.problem
    at_start = conditions.holds_at_start(family)
    is_switched = any(
        equation.has(sp.Heaviside, sp.DiracDelta, sp.Piecewise) for equation in problem.equations
    )
    if at_start is False or is_switched:
        return incorrect("not-a-solution", *mistakes.in_equation(family), *witness(family))
    if at_start and family.curves or may_be_restricted(family, question):
        return None if at_start or len(problem.condition_points) > 1 else undecided()
    return wrong_domain(family) if question.solutions or is_linear(problem) else undecided()


def _is_unique(problem: Problem) -> bool:
    """A regular linear problem with all its conditions at one point."""
    if len(problem.conditions) != len(state_of(problem)) or len(problem.condition_points) != 1:
        return False
    return conditions.is_regular_start(problem)


def _others_fault(families: list[Family], question: Question) -> Verdict | None:
    """Where the conditions leave several solutions, or a free constant, all are wanted."""
    problem = question.problem
    ours = generality.reference(question)
    spare = len(state_of(problem)) - len(problem.conditions) - len(problem.bounded_at)
    needed = max((generality.rank(own) for own in ours), default=spare)
    if needed > 0 and (fault := count_fault(families, needed)):
        return fault
    if any(map(is_opaque, (*ours, *families))) or any(
        family.constants or family.curves for family in families
    ):
        return None
    for own in ours:
        states = [] if own.curves else generality.states_on(own, lost.PLACES)
        if len(ours) > 1 and states and all(reach(families, state) != Reach.YES for state in states):
            return partial("lost-solution", step("check.another-solution"))
    return None
