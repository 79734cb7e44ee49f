"""The verdict on a solution of an ordinary equation or system: one test after another."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.zero import Survey
from solvers.problem import Solution
from solvers.trace import step
from tutor.checking import conditions, general, generality, mistakes, particular, rounding
from tutor.checking.family import Family, without_factors
from tutor.checking.finish import is_never_real, left_undone, says_nothing
from tutor.checking.forms import Unfinished, solutions_in
from tutor.checking.question import Question
from tutor.checking.shapes import is_affine, is_linear
from tutor.checking.substitution import bad_jump, is_doubtful, surveyed
from tutor.checking.verdicts import Verdict, incorrect, undecided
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
    verdict = _judged(found, question)
    if verdict.verdict != "correct" and any(e.has(sp.acot) for solution in found for e in solution.equations):
        other = _judged([_with_other_arccotangent(solution) for solution in found], question)
        return other if other.verdict == "correct" else verdict
    if verdict.verdict == "incorrect" and (exact := rounding.unrounded(answer, question)):
        other = _judged([_with_values(solution, exact) for solution in found], question)
        return undecided(step("check.rounded")) if other.verdict == "incorrect" else other
    return verdict


def _with_values(solution: Solution, values: dict[sp.Expr, sp.Expr]) -> Solution:
    return replace(solution, equations=tuple(equation.xreplace(values) for equation in solution.equations))


def _with_other_arccotangent(solution: Solution) -> Solution:
    """Russian and Chinese books take it between 0 and π, and SymPy between −π/2 and π/2."""

    def changed(side: sp.Expr) -> sp.Expr:
        return side.replace(sp.acot, lambda argument: sp.pi / 2 - sp.atan(argument))

    return replace(solution, equations=tuple(equation.map(changed) for equation in solution.equations))


def _judged(found: list[Solution], question: Question) -> Verdict:
    problem = question.problem
    for solution in found:
        if undone := left_undone(solution, problem):
            return incorrect("not-solved", undone)
    families = [Family(part, problem) for solution in found for part in without_factors(solution, problem)]
    for family in families:
        if letter := mistakes.letter_left(family):
            return incorrect("not-solved", letter)
        if says_nothing(family):
            return incorrect("not-solved", step("check.says-nothing", unknowns=problem.unknowns))
    if not problem.differential and all(family.is_vertical and not family.constants for family in families):
        return incorrect("not-solved", step("check.says-nothing", unknowns=problem.unknowns))
    if len(families) > MOST_SOLUTIONS:
        return undecided()
    tried = [_with_integers(family) for family in families]
    for family, survey in tried:
        if fault := _equation_fault(family, survey, question, several=len(tried) > 1):
            return fault
    judge = particular.judge if problem.conditions or problem.bounded_at else general.judge
    return judge([family for family, _ in tried], [family for family, s in tried if s.misses], question)


def _with_integers(family: Family) -> tuple[Family, Survey]:
    """In y = πk nobody says that k is an integer."""
    survey = surveyed(family)
    letters = tuple(c for c in family.constants if c.name in _INTEGER_LETTERS)
    if (survey.misses or family.problem.conditions) and letters and _is_in_turns(family, letters):
        constants = tuple(c for c in family.constants if c not in letters)
        solution = replace(
            family.solution, constants=constants, integers=(*family.solution.integers, *letters)
        )
        whole = Family(solution, family.problem)
        if (again := surveyed(whole)).zeros >= max(survey.zeros, 1):
            return whole, again
    return family, survey


def _is_in_turns(family: Family, letters: tuple[sp.Symbol, ...]) -> bool:
    products = sp.Tuple(*family.values.values(), *family.curves).atoms(sp.Mul)
    return any(sp.pi in product.args and product.has(*letters) for product in products)


def _equation_fault(family: Family, survey: Survey, question: Question, several: bool) -> Verdict | None:
    which = [step("check.this-one", solution=family.solution.equations)] if several else []
    if any(residual.has(sp.zoo) for residual in family.residuals):
        return incorrect("not-a-solution", *which, step("check.divides-by-zero"))
    if survey.formal and is_never_real(family):
        return incorrect("not-a-solution", *which, step("check.never-real"))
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
