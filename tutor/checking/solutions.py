"""The verdict on a solution of an ordinary equation or system: one test after another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp

from solvers.calculus.zero import Survey
from solvers.formulas import Assumption, Relation
from solvers.problem import Problem
from solvers.trace import Step, step
from tutor.checking import conditions, generality, lost, mistakes
from tutor.checking.family import Family, state_of, without_factors
from tutor.checking.finish import left_undone, says_nothing
from tutor.checking.forms import Unfinished, solutions_in
from tutor.checking.question import Question
from tutor.checking.reach import Reach, is_opaque, reach
from tutor.checking.shapes import is_affine, is_linear, positive_parameters
from tutor.checking.substitution import bad_jump, branches_in, is_doubtful, surveyed
from tutor.checking.verdicts import Verdict, correct, incorrect, partial, undecided
from tutor.checking.witness import witness
from tutor.reading import Answer

MOST_SOLUTIONS = 24
_INTEGER_LETTERS = frozenset("knm")


def check(question: Question, answer: Answer) -> Verdict:
    problem = question.problem
    try:
        found = solutions_in(answer, problem)
    except Unfinished as unfinished:
        return incorrect("not-solved", unfinished.why)
    for solution in found:
        if undone := left_undone(solution, problem):
            return incorrect("not-solved", undone)
    families = [Family(part, problem) for solution in found for part in without_factors(solution, problem)]
    for family in families:
        if letter := mistakes.letter_left(family):
            return incorrect("not-solved", letter)
        if says_nothing(family):
            return incorrect("not-solved", step("check.says-nothing", unknowns=problem.unknowns))
    if len(families) > MOST_SOLUTIONS:
        return undecided()
    tried = [_with_integers(family) for family in families]
    for family, survey in tried:
        if fault := _equation_fault(family, survey, question, several=len(tried) > 1):
            return fault
    judge = _with_conditions if problem.conditions or problem.bounded_at else _general
    return judge([family for family, _ in tried], [family for family, s in tried if s.misses], question)


def _with_integers(family: Family) -> tuple[Family, Survey]:
    """In y = πk nobody says that k is an integer."""
    survey = surveyed(family)
    letters = tuple(c for c in family.constants if c.name in _INTEGER_LETTERS)
    if survey.misses and letters and family.has(sp.pi):
        constants = tuple(c for c in family.constants if c not in letters)
        solution = replace(
            family.solution, constants=constants, integers=(*family.solution.integers, *letters)
        )
        whole = Family(solution, family.problem)
        if (again := surveyed(whole)).zeros > survey.zeros:
            return whole, again
    return family, survey


def _equation_fault(family: Family, survey: Survey, question: Question, several: bool) -> Verdict | None:
    which = [step("check.this-one", solution=family.solution.equations)] if several else []
    if survey.misses and not survey.zeros:
        if is_doubtful(family):
            return undecided()
        if family.problem.conditions and conditions.holds_at_start(family):
            return None
        evidence = witness(family) or [step("check.not-real" if survey.formal else "check.not-a-solution")]
        return incorrect("not-a-solution", *which, *mistakes.in_equation(family), *evidence)
    if survey.formal and not _may_be_formal(family, question):
        return undecided(step("check.complex" if family.has(sp.I) else "check.no-real-points"))
    if not survey.zeros or not survey.misses and not survey.verdict:
        return undecided()
    if (corner := bad_jump(family)) is not None:
        return incorrect("not-a-solution", *which, step("check.jump", x=family.problem.x, corner=corner))
    return None


def _may_be_formal(family: Family, question: Question) -> bool:
    """Whether to trust a substitution that was made with complex values."""
    if family.has(sp.I):
        return is_linear(family.problem) and is_affine(family)
    if family.problem.conditions and conditions.holds_at_start(family):
        return True
    return any(surveyed(own).formal for own in generality.reference(question))


def _wrong_domain(family: Family) -> Verdict:
    return partial("wrong-domain", step("check.partly"), *witness(family))


def _may_be_restricted(family: Family, question: Question) -> bool:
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


def _general(families: list[Family], partly: list[Family], question: Question) -> Verdict:
    problem = question.problem
    for family in partly:
        if not _may_be_restricted(family, question):
            return _wrong_domain(family)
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


def _with_conditions(families: list[Family], partly: list[Family], question: Question) -> Verdict:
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
    if at_start and family.curves or _may_be_restricted(family, question):
        return None if at_start or len(problem.condition_points) > 1 else undecided()
    return _wrong_domain(family) if question.solutions or is_linear(problem) else undecided()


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
