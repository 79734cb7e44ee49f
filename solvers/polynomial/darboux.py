"""Darboux's method: invariant algebraic curves, multiplied into a first integral or an integrating factor."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Any

from solvers.formulas import Equation, Relation
from solvers.polynomial.completion import exponential_factor
from solvers.polynomial.curve_steps import CurveSteps
from solvers.polynomial.curves import CurveSearch
from solvers.polynomial.ending import finished, named_integral, solutions_from
from solvers.polynomial.exponent_steps import ExponentSteps
from solvers.polynomial.factors import Factor, Powers, first_integral, integrating_factor, real_factors
from solvers.polynomial.field import Plane, match
from solvers.polynomial.opening import Effort, mismatch, opened
from solvers.polynomial.prospect import room_for_curves
from solvers.polynomial.quadrature import Answer, integrated, singular_curves
from solvers.problem import Options
from solvers.trace import GiveUp, Outcome, step

__all__ = ["match", "mismatch", "solve"]

DEFAULT_DEGREE = 4


@dataclass(frozen=True)
class Products:
    """What the curves found so far give: at least one of the two."""

    integral: Powers | None
    factor: Powers | None


def solve(plane: Plane, options: Options) -> Outcome:
    bound, effort = options.max_degree or DEFAULT_DEGREE, Effort("darboux", options)
    search = CurveSearch(plane, bound)
    found = effort.run(lambda: _search(search, bound, is_thorough=effort.is_asked))
    if found is None and not effort.is_asked:
        raise GiveUp
    curves = CurveSteps(opened(plane, options), search)
    curves.introduce()
    for stage in search.stages:
        curves.stage(stage)
    factors, pairs = real_factors(search.field, search.curves)
    for pair in pairs:
        curves.pair(pair)
    if found is None:
        return _unsolved(curves, factors, bound)
    outcome = _combined(ExponentSteps(curves), found)
    return _with_other_sign(outcome, plane, options)


def _search(search: CurveSearch, bound: int, is_thorough: bool) -> Products | None:
    field = search.field
    room = cache(lambda: None if is_thorough else room_for_curves(field, bound))
    for degree in range(1, bound + 1):
        used = sum(stage.degree * len(stage.curves) for stage in search.stages)
        if degree > 1 and (total := room()) is not None and total - used < degree:
            break
        if (search.advance().curves or degree == 1) and (found := _products(search)):
            return found
    return None


def _products(search: CurveSearch) -> Products | None:
    field = search.field
    factors, _ = real_factors(field, search.curves)
    integral, factor = first_integral(field, factors), integrating_factor(field, factors)
    if not integral and not factor and (exponential := exponential_factor(field, factors, field.divergence)):
        factor = integrating_factor(field, [*factors, exponential])
    return Products(integral, factor) if integral or factor else None


def _combined(steps: ExponentSteps, found: Products) -> Outcome:
    board, plane = steps.board, steps.board.plane
    if found.integral:
        integral = steps.first_integral(found.integral)
        factor = (
            steps.integrating_factor(found.factor)
            if found.factor
            else steps.factor_from_integral(found.integral)
        )
        solutions = solutions_from(board, integral, singular_curves(found.integral))
        answer = Answer(integral, solutions, found.integral.factors)
    elif found.factor:
        if found.factor.factors and found.factor.factors[-1].kind == "exponential":
            steps.exponential(found.factor.factors[-1], for_integral=False)
        factor = steps.integrating_factor(found.factor, is_alone=True)
        answer = integrated(steps, found.factor)
    else:
        raise GiveUp
    findings = _findings(steps.curves, answer.factors)
    if plane.is_system:
        factor *= plane.multiplier
    findings |= {"integrating_factor": factor, "inverse_integrating_factor": 1 / factor}
    summary = [step("field.integrating-factor", Equation(steps.mu, factor))]
    if answer.integral is not None:
        findings["first_integral"] = answer.integral
        summary += named_integral(steps.integral, answer.integral, answer.solutions)
    return _shown(steps.curves, answer, findings, summary)


def _findings(curves: CurveSteps, factors: tuple[Factor, ...]) -> dict[str, Any]:
    plane, ring = curves.board.plane, curves.ring
    scale = plane.multiplier if plane.is_system else 1
    listed = (factor for factor in factors if factor.kind == "curve")
    return {"curves": [{"curve": f.base, "cofactor": ring.collected(f.cofactor) / scale} for f in listed]}


def _shown(curves: CurveSteps, answer: Answer, findings: dict[str, Any], summary: list[Any]) -> Outcome:
    algebraic = [factor for factor in answer.factors if factor.kind == "curve"]
    if algebraic:
        equations = tuple(Equation(factor.base) for factor in algebraic)
        summary = [step("darboux.found", *equations, count=len(equations)), *summary]
    return finished(
        curves.board, answer.solutions, findings, summary, [b for f in algebraic for b in f.branches]
    )


def _unsolved(curves: CurveSteps, factors: list[Factor], bound: int) -> Outcome:
    reached = len(curves.search.stages)
    message = (
        step("darboux.too-few", degree=bound)
        if reached == bound
        else step("darboux.out-of-time", degree=reached + 1)
    )
    outcome = _shown(curves, Answer(None, [], tuple(factors)), _findings(curves, tuple(factors)), [])
    return replace(outcome, status="unsolved", message=message)


def _with_other_sign(outcome: Outcome, plane: Plane, options: Options) -> Outcome:
    """Where the answer assumes the sign of one expression in the parameters, solve for the other too."""
    parameters = set(plane.problem.parameters)
    assumed = outcome.solutions[0].assuming if outcome.solutions else ()
    signs = [
        a for a in assumed if isinstance(a, Relation) and a.sign in "<>" and a.free_symbols <= parameters
    ]
    if len(signs) != 1 or options.depth or plane.problem.conditions:
        return outcome
    other = Relation(signs[0].left, "<" if signs[0].sign == ">" else ">", signs[0].right)
    problem = replace(plane.problem, assuming=(*plane.problem.assuming, other))
    try:
        second = solve(replace(plane, problem=problem), replace(options, depth=1))
    except GiveUp:
        return outcome
    added = [
        replace(s, assuming=(other, *s.assuming)) for s in second.solutions if s not in outcome.solutions
    ]
    if not added:
        return outcome
    folded = step("darboux.other-sign", *(s.equation for s in added), steps=second.steps[1:], condition=other)
    return replace(outcome, steps=(*outcome.steps, folded), solutions=(*outcome.solutions, *added))
