"""A list of explicit solutions of a system: each must satisfy it, and together they must cover ours."""

from __future__ import annotations

import random
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import sympy as sp
from flint import arb
from sympy.core.function import AppliedUndef

from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Evaluator, Point, is_negligible
from solvers.calculus.sampling import points
from solvers.calculus.zero import is_zero
from solvers.formulas import Equation
from solvers.higher_order.algebra.equations import braced
from solvers.higher_order.completion import ENTIRE
from solvers.overdetermined.ansatz import ansatz_of, jacobians
from solvers.overdetermined.jets import Jets
from solvers.problem import Problem, Solution
from solvers.symbols import base_of
from solvers.trace import step, walk
from solvers.verify import substitute
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict, correct, incorrect, partial, undecided
from tutor.messages import BadInput
from tutor.reading import Answer

STARTS = 24
NEWTON_STEPS = 40
PLACES = 6
FIT = 1e-9


def check(question: Question, answer: Answer) -> Verdict:
    problem = question.problem
    if relations := _relations(answer, problem):
        return _implicit(relations, question)
    given = _solutions(answer, problem)
    for solution in given:
        if any(base_of(s) in problem.unknowns for e in solution.equations for s in e.right.free_symbols):
            return incorrect("not-solved", step("overdetermined-check.unknown-left"))
    ours = question.solutions
    is_conditional = False
    for solution in given:
        fault = _fault(solution, problem)
        needs = (
            replace(solution, assuming=(*solution.assuming, *own.assuming))
            for own in ours
            if problem.parameters
        )
        if (
            fault
            and fault.verdict == "incorrect"
            and not solution.assuming
            and any(not _fault(s, problem) for s in needs)
        ):
            is_conditional = True
        elif fault:
            return fault
    if is_conditional:
        return partial("wrong-domain", step("overdetermined-check.conditional"))
    return _completeness(given, question)


def _relations(answer: Answer, problem: Problem) -> list[Solution]:
    """The answer to a differential system in one unknown, if some of it is not solved for that unknown."""
    if len(problem.unknowns) > 1 or not problem.order or ansatz_of(problem):
        return []
    branches = [sides for statement in answer.statements for sides in statement.branches]
    equations = [Equation(*sides) for sides in branches if len(sides) == 2]
    rates = [s for e in equations for s in e.free_symbols if base_of(s) == problem.y != s]
    if rates or len(equations) < len(branches) or not all(e.has(problem.y) for e in equations):
        return []
    if all(e.left == problem.y and not e.right.has(problem.y) for e in equations):
        return []
    letters = (e.free_symbols - problem.symbols - set(answer.integers) for e in equations)
    return [
        Solution("general", (equation,), tuple(sorted(constants, key=str)), integers=answer.integers)
        for equation, constants in zip(equations, letters, strict=True)
    ]


def _implicit(given: Sequence[Solution], question: Question) -> Verdict:
    """One first integral that is defined for every value of the unknown holds our only family."""
    problem = question.problem
    if fault := next(filter(None, (_fault(solution, problem) for solution in given)), None):
        return fault
    ours = Question(problem).outcome.solutions
    is_one_family = [len(own.constants) for own in ours] == [1] and not problem.conditions
    if is_one_family and any(_is_whole_integral(solution, problem.y) for solution in given):
        return correct(step("overdetermined-check.right"))
    return undecided(step("overdetermined-check.maybe-more"))


def _is_whole_integral(solution: Solution, unknown: sp.Symbol) -> bool:
    relation = solution.equation.residual
    parts = (part for part in sp.preorder_traversal(relation) if part.has(unknown) and part != unknown)
    is_entire = all(
        p.is_Add or p.is_Mul or isinstance(p, ENTIRE) or (p.is_Pow and p.exp.is_Integer and p.exp > 0)
        for p in parts
    )
    slopes = [derivative(relation, constant) for constant in solution.constants]
    return is_entire and len(slopes) == 1 and not slopes[0].has(unknown, *solution.constants)


def _unknown_named(head: sp.Expr, problem: Problem) -> sp.Symbol | None:
    """x₁ and x₂ may number the values of x."""
    if not head.is_Symbol or head in problem.unknowns:
        return head if head in problem.unknowns else None
    name = re.sub(r"_?\d+$", "", head.name)
    return next((u for u in problem.unknowns if u.name == name and head not in problem.symbols), None)


def _solutions(answer: Answer, problem: Problem) -> list[Solution]:
    """A new solution begins where an unknown comes again. Signs ± are taken together."""
    groups: list[list[tuple[sp.Expr, Sequence[sp.Expr]]]] = [[]]
    for statement in answer.statements:
        values = [sides[-1] for sides in statement.branches]
        heads = statement.sides[:-1] or (problem.unknowns if len(problem.unknowns) == 1 else ())
        if not heads:
            raise BadInput("overdetermined-check.name-each", statement.span)
        for head in heads:
            head = _unknown_named(head, problem) or head
            if head not in problem.unknowns and not (head.free_symbols | values[0].free_symbols) <= set(
                problem.parameters
            ):
                raise BadInput("overdetermined-check.name-each", statement.span)
            if head in dict(groups[-1]) and set(problem.unknowns) <= set(dict(groups[-1])):
                groups.append([])
            groups[-1].append((head, values))
    found = [
        _solution([(head, values[k]) for head, values in group], problem, answer)
        for group in groups
        for k in (0, -1)
    ]
    return list(dict.fromkeys(found))


def _solution(pairs: list[tuple[sp.Expr, sp.Expr]], problem: Problem, answer: Answer) -> Solution:
    """An unknown that is given no formula is free, if the system is algebraic."""
    values = dict(pairs)
    for _ in pairs:  # y = 2x may use an x that is given beside it
        known = {u: v for u, v in values.items() if u in problem.unknowns and not v.has(*values)}
        values = {head: value.xreplace(known) for head, value in values.items()}
    if len(values) < len(pairs):
        raise BadInput("overdetermined-check.name-each", answer.statements[0].span)
    missing = [u for u in problem.unknowns if u not in values]
    if missing and (problem.order or not any(value.has(*missing) for value in values.values())):
        raise BadInput(
            "overdetermined-check.every-unknown",
            answer.statements[0].span,
            names=", ".join(map(str, missing)),
        )
    free = {unknown: sp.Dummy(unknown.name, real=True) for unknown in missing}
    equations = tuple(Equation(u, values.get(u, u).xreplace(free)) for u in problem.unknowns)
    letters = set().union(*(e.right.free_symbols for e in equations)) - problem.symbols - set(answer.integers)
    conditions = tuple(Equation(head, value) for head, value in pairs if head not in problem.unknowns)
    return Solution("general", equations, tuple(sorted(letters, key=str)), None, conditions, answer.integers)


def _fault(solution: Solution, problem: Problem) -> Verdict | None:
    ansatz = ansatz_of(problem)
    values = {equation.left: equation.right for equation in solution.equations}
    if ansatz and not all(
        is_zero(Jets.of(problem).substituted(m.det(), values))
        for u in values
        for m in jacobians(ansatz, u)[1]
    ):
        return incorrect("conditions-not-met", step("overdetermined-check.other-form", phase=ansatz.phase))
    for equation in (ansatz.rest if ansatz else problem).equations:
        found = substitute(solution, replace(problem, equations=(equation,), conditions=()))
        shown = step("overdetermined-check.fails", braced(solution.equations), equation=equation)
        if found.partly and not problem.order and not problem.variables:
            return incorrect("not-a-solution", shown)
        if found.partly:
            return partial("wrong-domain", step("overdetermined-check.partly", equation=equation))
        if found.verdict is False or (found.verdict and found.formal and not solution.assuming):
            return incorrect("not-a-solution", shown)
        if found.verdict is None:
            return undecided()
    return None


def _completeness(given: Sequence[Solution], question: Question) -> Verdict:
    problem, outcome = question.problem, Question(question.problem).outcome
    are_explicit = all(solution.explicit(problem.unknowns) for solution in outcome.solutions)
    if outcome.status != "solved" or problem.conditions or not are_explicit:
        return undecided(step("overdetermined-check.maybe-more"))
    has_functions = [
        any(e.has(AppliedUndef) for s in side for e in s.equations) for side in (outcome.solutions, given)
    ]
    if any(has_functions):
        same = [s.equations for s in outcome.solutions] == [s.equations for s in given]
        if has_functions == [True, False]:
            return partial("lost-solution", step("overdetermined-check.no-function"))
        return (
            correct(step("overdetermined-check.right"))
            if same
            else undecided(step("overdetermined-check.maybe-more"))
        )
    if any(e.has(sp.Integral) for s in (*outcome.solutions, *given) for e in s.equations):
        return undecided(step("overdetermined-check.maybe-more"))
    lost = [own for own in outcome.solutions if not _is_covered(own, given, problem)]
    if not lost:
        return correct(step("overdetermined-check.right"))
    if any(each.rule == "overdetermined.tanh" for each in walk(outcome.steps)):
        return undecided(step("overdetermined-check.maybe-more"))
    if max(len(own.constants) for own in lost) > max(len(solution.constants) for solution in given):
        return partial("missing-constant", step("overdetermined-check.family"))
    return partial("lost-solution", step("overdetermined-check.lost", count=len(lost)))


def _is_covered(own: Solution, given: Sequence[Solution], problem: Problem) -> bool:
    """Several members of our family must each be one of the answer's solutions, for some of its constants."""
    integers = {k: sp.Symbol(k.name, integer=True) for k in own.integers}
    evaluate = Evaluator(e.right.xreplace(integers) for e in own.equations)
    members = points(
        {*evaluate.inputs, *problem.parameters, *problem.variables}, (*problem.assuming, *own.assuming)
    )
    usable = (point for point in members if all(value.is_finite() for value in evaluate(point)))
    for point, _ in zip(usable, range(5 if own.constants else 1), strict=False):
        places = [p for p in _nearby(point, problem) if all(value.is_finite() for value in evaluate(p))]
        targets = np.array([float(value) for place in places for value in evaluate(place)])
        if not any(_fits(solution, places, targets) for solution in given):
            return False
    return True


def _nearby(point: Point, problem: Problem) -> Iterator[Point]:
    rng = random.Random(1)
    yield point
    for _ in range(PLACES if problem.variables else 0):
        yield {**point, **{x: point[x] + rng.uniform(-0.05, 0.05) for x in problem.variables}}


def _fits(solution: Solution, places: Sequence[Point], targets: np.ndarray) -> bool:
    """By the Gauss–Newton method, from several starts."""
    if not all(
        is_negligible(gap)
        for gap in Evaluator(a.residual for a in solution.assuming if isinstance(a, Equation))(places[0])
    ):
        return False
    letters, formulas = (*solution.constants, *solution.integers), [e.right for e in solution.equations]
    evaluate = Evaluator(e for f in formulas for e in (f, *(derivative(f, c) for c in letters)))
    rng = random.Random(1)
    for start in range(STARTS if letters else 1):
        guess = np.array([rng.uniform(-2, 2) * 3 ** (start % 3) for _ in letters])
        for _ in range(NEWTON_STEPS):
            constants = {letter: arb(value) for letter, value in zip(letters, guess, strict=True)}
            table = np.array([float(v) for p in places for v in evaluate({**p, **constants})]).reshape(
                len(targets), -1
            )
            gaps = table[:, 0] - targets
            if not np.isfinite(gaps).all() or abs(guess).max(initial=0) > 1e5:
                break
            if abs(gaps).max() <= FIT * (abs(targets).max() or 1e-3):
                return True
            if not letters or not np.isfinite(table).all():
                break
            guess = guess - np.linalg.lstsq(table[:, 1:], gaps, rcond=None)[0]
    return False
