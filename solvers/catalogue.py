"""The catalogue of methods: it picks one, fits the conditions, and lets no unverified answer out."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import sympy as sp

from solvers import (
    boundary,
    first_order,
    higher_order,
    laplace,
    overdetermined,
    polynomial,
    reduction,
    series,
    systems,
)
from solvers.budget import within
from solvers.claims import audit
from solvers.method import Method, Tier
from solvers.operations.check import check_step
from solvers.operations.parameters import special_problems, with_parameter_assumptions
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome, Trace, step
from solvers.unsolved import by_any, by_named_method
from solvers.verify import stated_values, substitute

FAMILIES = (
    overdetermined,
    first_order,
    higher_order,
    systems,
    laplace,
    reduction,
    boundary,
    polynomial,
    series,
)
METHODS: tuple[Method, ...] = tuple(
    sorted((method for family in FAMILIES for method in family.METHODS), key=lambda method: method.tier)
)
MAX_DEPTH = 4
MOST_TOP_STEPS = 10  # with the check; past this, the work on the conditions is folded
MAX_SPECIAL_CASES = 4
SPECIAL_CASE_SECONDS = 0.4

log = logging.getLogger(__name__)


def method_names() -> tuple[str, ...]:
    """Every name that `solve` takes: each family, then its variants."""
    lines = (method for family in FAMILIES for method in family.METHODS)
    return tuple(dict.fromkeys(n for m in lines for n in (m.name, *(f"{m.name}-{v}" for v in m.variants))))


def solve(problem: Problem, method: str | None = None, options: Options | None = None) -> Trace:
    """Solve by the named method, or else by the first that works."""
    options = replace(options or Options(), start=_start_of(problem))
    offered = [m for m in METHODS if m.tier not in (Tier.SEARCH, Tier.LAST)]
    matches = dict(_matching(offered, problem))
    applying = tuple(dict.fromkeys(m.name for m in matches))
    if method is None:
        chosen = [m for m in METHODS if m.tier != Tier.ON_REQUEST]
    else:
        chosen = [m for m in METHODS if method in (m.name, *(f"{m.name}-{v}" for v in m.variants))]
        options = replace(options, variants=(method, *options.variants))
    failures: list[tuple[Method, GiveUp]] = []
    for candidate in chosen:
        form = matches.get(candidate) if candidate in offered else _match(candidate, problem)
        if form is None:
            continue
        try:
            outcome = _attempt(candidate, form, problem, options)
        except GiveUp as failure:
            failures.append((candidate, failure))
            continue
        names = applying if candidate.name in applying else (candidate.name, *applying)
        return Trace(problem, method or candidate.name, names, _completed(outcome, problem, options))
    outcome = (
        by_named_method(problem, chosen, failures) if method else by_any(problem, chosen, failures, options)
    )
    return Trace(problem, None, applying, outcome)


def solve_reduced(
    problem: Problem, parent: Problem, options: Options, prefer: tuple[str, ...] = ()
) -> Outcome:
    """Solve the problem that `parent` was reduced to, trying the preferred methods first.

    The outcome is solved and verified, and has no closing check; otherwise this raises GiveUp.
    """
    if options.depth >= MAX_DEPTH:
        raise GiveUp
    inner = replace(options, depth=options.depth + 1, reserved=options.reserved | parent.symbols)
    allowed = [m for m in METHODS if m.tier <= Tier.SEARCH or m.name in prefer]
    allowed.sort(key=lambda m: prefer.index(m.name) if m.name in prefer else len(prefer))
    for candidate, form in _matching(allowed, problem):
        try:
            outcome = _attempt(candidate, form, problem, inner)
        except GiveUp:
            continue
        if outcome.status == "solved":
            return outcome
    raise GiveUp(step("solve.reduced-unsolved", *problem.equations))


def _start_of(problem: Problem) -> tuple[tuple[sp.Symbol, sp.Expr], ...]:
    if len(problem.condition_points) != 1 or not problem.variables:
        return ()
    values = ((symbol, value) for (symbol, _), value in stated_values(problem).items())
    return ((problem.x, problem.condition_points[0]), *values)


def _completed(outcome: Outcome, problem: Problem, options: Options) -> Outcome:
    """With the closing check, and the special values of the parameters."""
    if outcome.status != "solved" or not outcome.solutions or not (problem.is_ode or problem.is_system):
        return outcome
    partly = any(warning.rule == "solve.partly" for warning in outcome.warnings)
    outcome = replace(outcome, steps=(*outcome.steps, check_step(outcome.solutions[0], problem, partly)))
    if not problem.parameters:
        return outcome
    solutions = tuple(with_parameter_assumptions(solution, problem) for solution in outcome.solutions)
    steps, cases = list(outcome.steps), list(outcome.special_cases)
    for value, special in islice(special_problems(solutions, problem), 0 if cases else MAX_SPECIAL_CASES):
        if found := within(SPECIAL_CASE_SECONDS, partial(_special_case, special, options)):
            steps.append(step("solve.special", *special.equations, steps=found.steps, value=value))
            cases += (replace(s, assuming=(value, *s.assuming)) for s in found.solutions)
    return replace(outcome, steps=tuple(steps), solutions=solutions, special_cases=tuple(cases))


def _special_case(problem: Problem, options: Options) -> Outcome | None:
    try:
        found = solve_reduced(problem, problem, replace(options, reserved=frozenset()))
    except GiveUp:
        return None
    return replace(found, solutions=tuple(with_parameter_assumptions(s, problem) for s in found.solutions))


def _match(method: Method, problem: Problem) -> Any:
    try:
        return method.match(problem)
    except Exception:
        log.exception("The test for the method %s broke", method.name)
        return None


def _matching(methods: list[Method], problem: Problem) -> Iterator[tuple[Method, Any]]:
    return ((m, form) for m in methods if (form := _match(m, problem)) is not None)


def _attempt(method: Method, form: Any, problem: Problem, options: Options) -> Outcome:
    try:
        outcome = method.solve(form, options)
        if (
            (problem.conditions or problem.bounded_at)
            and not method.uses_conditions
            and outcome.status == "solved"
        ):
            outcome = _fitted(outcome, problem, options)
        return _verified(outcome, problem, method)
    except GiveUp:
        raise
    except Exception as error:
        log.exception("The method %s broke", method.name)
        raise GiveUp from error


def _fitted(general: Outcome, problem: Problem, options: Options) -> Outcome:
    if problem.is_ode and problem.order == 1 and not problem.bounded_at:
        from solvers.conditions.first_order import fit
    else:
        from solvers.conditions.constants import fit
    fitted, known = fit(general, problem, options), len(general.steps)
    added = fitted.steps[known:]
    if len(fitted.steps) < MOST_TOP_STEPS or len(added) < 3 or fitted.status != "solved":
        return fitted
    results = (solution.equations for solution in fitted.solutions)
    folded = step("solve.conditions", *results, steps=added)
    return replace(fitted, steps=(*fitted.steps[:known], folded))


def _verified(outcome: Outcome, problem: Problem, method: Method) -> Outcome:
    """Exact solutions are substituted back. Any other result stands or falls with its steps' claims."""
    if outcome.status != "solved" or not outcome.solutions:
        if failed := audit(outcome.steps).failed:
            log.warning("The method %s made a false claim in %s", method.name, failed)
            raise GiveUp(step("solve.refuted"))
        return outcome
    surveys = [substitute(solution, problem) for solution in outcome.solutions]
    if not all(found.verdict or found.partly for found in surveys):
        log.warning("An answer by the method %s failed substitution", method.name)
        raise GiveUp(step("solve.refuted"))
    doubts = {
        "solve.partly": any(found.partly for found in surveys),
        "solve.formal": any(found.formal for found in surveys),
    }
    known = {warning.rule for warning in outcome.warnings}
    added = tuple(step(rule) for rule, raised in doubts.items() if raised and rule not in known)
    return replace(outcome, warnings=outcome.warnings + added)
