"""Is it the whole solution? The constants must be enough, independent, and reach every solution."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import sympy as sp

from solvers.calculus.numeric import Ball, Evaluator, Point, is_nonzero
from solvers.calculus.sampling import points
from solvers.linear_form import linear_parts
from solvers.problem import Problem
from solvers.symbols import jet
from solvers.trace import step
from tutor.checking.family import Family, state_of
from tutor.checking.inversion import compiled, roots
from tutor.checking.question import Question
from tutor.checking.reach import Reach, fitted_members, is_beyond, is_opaque, reach, satisfies
from tutor.checking.shapes import is_affine, is_linear, positive_parameters
from tutor.checking.verdicts import Verdict, partial, undecided
from tutor.checking.witness import stated

RANK_POINTS = 5
FIRST_ORDER_STATES = 28
HIGHER_ORDER_STATES = 10
FAR = 300  # a constant such as 20 sin C fails only far out


def rank(family: Family) -> int:
    """How many initial values the constants can change independently."""
    state, count = state_of(family.problem), len(family.constants)
    if not count or family.is_vertical:
        return 0
    slopes = [family.rate(family.jets[symbol], constant) for symbol in state for constant in family.constants]
    best = 0
    for formal in (False, True):
        evaluate = Evaluator(slopes, formal)
        values = map(evaluate, points(evaluate.inputs, family.given, formal=formal))
        for entries in islice((v for v in values if all(entry.is_finite() for entry in v)), RANK_POINTS):
            best = max(best, _matrix_rank([entries[k : k + count] for k in range(0, len(entries), count)]))
            if best == min(count, len(state)):
                break
        if best:
            break
    return best


def _matrix_rank(rows: list[list[Ball]]) -> int:
    pivots = [(row, k) for row in rows for k, entry in enumerate(row) if is_nonzero(entry)]
    if not pivots:
        return 0
    pivot, k = max(pivots, key=lambda found: abs(found[0][found[1]]).mid())
    others = (row for row in rows if row is not pivot)
    return 1 + _matrix_rank(
        [[a - b * row[k] / pivot[k] for a, b in zip(row, pivot, strict=True)] for row in others]
    )


def reference(question: Question) -> list[Family]:
    return [turn for solution in question.solutions for turn in Family(solution, question.problem).turns()]


def _states(problem: Problem, far: bool) -> Iterator[Point]:
    """Initial values all over the domain of one equation, each with every highest derivative it allows."""
    top, residual = jet(problem.y, problem.order), problem.equation.residual
    inputs = {problem.x, *problem.parameters, *state_of(problem), *compiled(residual).inputs} - {top}
    for k, point in enumerate(points(inputs, positive_parameters(problem), tries=35)):
        if far and k % 7 == 6:
            point[problem.y] *= FAR
        found = {float(root): root for root in roots(residual, top, point).values}
        yield from ({**point, top: root} for root in islice(found.values(), 3))


def states_on(family: Family, count: int) -> list[Point]:
    """The initial values of random members."""
    evaluate, problem = Evaluator(family.jets.values()), family.problem
    check = Evaluator(family.residuals)
    inputs = {problem.x, *problem.parameters, *evaluate.inputs, *check.inputs}
    found = []
    for point in points(inputs, (*family.given, *positive_parameters(problem)), tries=35):
        values = evaluate(point)
        if all(abs(v) < 1e3 for v in values) and all(abs(gap) < 1e-30 for gap in check(point)):
            kept = {letter: point[letter] for letter in (problem.x, *problem.parameters)}
            found.append({**kept, **dict(zip(family.jets, values, strict=True))})
    return found[:count]


def range_fault(families: Sequence[Family], question: Question) -> Verdict | None:
    """Whether some initial values belong to no member."""
    problem = question.problem
    general = [family for family in families if family.constants]
    if any(map(is_opaque, general)):
        return None
    if problem.is_ode and problem.order == 1:
        return _first_order_fault(families, question)
    if is_linear(problem) and any(map(is_affine, general)):
        return None
    return _higher_order_fault(general, question)


def _first_order_fault(families: Sequence[Family], question: Question) -> Verdict | None:
    far = not any(family.has(sp.pi) for family in families)  # only a few turns of y + 2πk are tried
    states = list(islice(_states(question.problem, far), FIRST_ORDER_STATES))
    failed = [(state, found) for state in states if (found := reach(families, state)) != Reach.YES]
    # What our own solution leaves out, such as x < 0 where it assumed x > 0, nobody is asked for.
    ours = reference(question) if failed else []
    judged = [(state, found, reach(ours, state) if ours else Reach.NOT_FOUND) for state, found in failed]
    proved = [(state, found) for state, found, own in judged if found < Reach.NOT_FOUND <= own]
    near = [pair for pair in proved if abs(pair[0][question.problem.y]) < 9]
    if near or len(proved) > 1:
        return _missed(*(near or proved)[0], families)
    doubts = [state for state, _, own in judged if own == Reach.YES or not ours]
    return undecided(step("check.range-unclear")) if len(doubts) > len(states) / 4 else None


def _missed(state: Point, found: Reach, families: Sequence[Family]) -> Verdict:
    problem = families[0].problem
    shown = [problem.x, *state_of(problem)]
    if (
        problem.is_ode
        and problem.order == 1
        and not linear_parts(problem.equation.residual, (jet(problem.y),))
    ):
        shown.append(jet(problem.y))
    point = tuple(stated(letter, state[letter], 2) for letter in (*shown, *problem.parameters))
    if found == Reach.ASTRAY:
        return partial("wrong-domain", step("check.astray", point=point))
    if not any(_is_real_at(family, state) for family in families if family.constants):
        return partial("wrong-domain", step("check.not-real-at", point=point[0]))
    return partial("lost-solution", step("check.out-of-range", point=point))


def _is_real_at(family: Family, state: Point) -> bool:
    evaluate, x = compiled(*family.values.values(), *family.curves), family.problem.x
    fixed = {letter: state[letter] for letter in (x, *family.problem.parameters)}
    tried = ({**point, **fixed} for point in points(evaluate.inputs, tries=60))
    return satisfies(family.limits, fixed) and any(
        all(v.is_finite() for v in evaluate(point)) for point in tried
    )


def _higher_order_fault(families: Sequence[Family], question: Question) -> Verdict | None:
    """Newton's method proves nothing by failing, so a loss needs more evidence than that."""
    problem = question.problem
    sources = [family for family in reference(question) if len(family.constants) >= len(state_of(problem))]
    samples = [states_on(family, HIGHER_ORDER_STATES) for family in sources if not is_opaque(family)]
    doubt = False
    for states in samples:
        failed = [(state, found) for state in states if (found := reach(families, state)) != Reach.YES]
        for state, found in failed:
            if found == Reach.NO or _needs_wider_constant(families, state):
                return _missed(state, Reach.NO, families)
        if len(samples) > 1 and len(failed) == len(states) > HIGHER_ORDER_STATES / 2:
            return _missed(states[0], Reach.NO, families)
        doubt = doubt or len(failed) > len(states) / 3
    for state in _basic_states(sources):
        if all(is_beyond(family, state) for family in families):
            return _missed(state, Reach.NO, families)
    return undecided(step("check.range-unclear")) if doubt else None


def _basic_states(sources: Sequence[Family]) -> Iterator[Point]:
    """Members with one constant zero. Random values never meet the y = 1 that C1(x + C2) lacks."""
    for family in sources:
        if is_affine(family) and not is_opaque(family):
            for constant in family.constants:
                yield from states_on(family.with_values({constant: sp.S.Zero}), 1)


def _needs_wider_constant(families: Sequence[Family], state: Point) -> bool:
    """Whether the state is reached once C², e^C or sin C may take a value that it cannot."""
    if len(families) > 1:
        return False
    (family,) = families
    for constant in family.constants:
        if widened := _widened(family, constant):
            kernel, wider = widened
            for member in islice(fitted_members(wider, state), 1):
                found = roots(kernel - sp.Rational(float(member[constant])), constant, {})
                if found.complete and not found.values and is_affine(wider):
                    return True
    return False


def _widened(family: Family, constant: sp.Symbol) -> tuple[sp.Expr, Family] | None:
    equations = [equation.map(sp.expand_power_exp) for equation in family.solution.equations]
    parts = (part for e in equations for part in e.residual.atoms(sp.Pow, sp.Function))
    kernels = [part for part in parts if part.free_symbols == {constant}]
    if not kernels:
        return None
    kernel = max(kernels, key=sp.count_ops)
    spare = sp.Dummy(real=True)
    equations = [equation.xreplace({kernel: spare}) for equation in equations]
    if any(equation.has(constant) for equation in equations):
        return None
    wider = replace(family.solution, equations=tuple(e.xreplace({spare: constant}) for e in equations))
    return kernel, Family(wider, family.problem)
