"""The first terms of the Taylor series of an initial value problem, linear or not."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp

from solvers.calculus.derivative import total_derivative
from solvers.calculus.tidy import expanded, size, tidy
from solvers.calculus.zero import survey
from solvers.claims import Equal
from solvers.conditions.initial import Start, initial_values
from solvers.formulas import Equation
from solvers.held import ELLIPSIS, Quotient, Terms, product
from solvers.linear_form import linear_parts
from solvers.problem import Options, Problem, Solution
from solvers.series.expansion import Expansion, NotAnalytic, derivative_of, plain, variable_about
from solvers.series.shown import highest_power, power_of, rising
from solvers.symbols import At, fresh_constants, jet
from solvers.trace import Outcome, Step, step

SHOWN_DERIVATIVES = 3
LONGEST_SHOWN = 70
LONGEST_COEFFICIENT = 40  # in the hint for an unsolved problem


@dataclass(frozen=True)
class Posed:
    problem: Problem
    rate: sp.Expr  # the highest derivative in terms of the lower ones
    start: Start


@dataclass(frozen=True)
class Agrees:
    """The claim that a polynomial satisfies an equation as far as its terms can."""

    coefficients: tuple[sp.Expr, ...]
    problem: Problem
    point: sp.Expr

    def check(self) -> bool | None:
        problem, known = self.problem, list(self.coefficients)
        jets = {jet(problem.y, k): derivative_of(known, k) for k in range(problem.order + 1)}
        expansion = Expansion({problem.x: variable_about(self.point), **jets})
        gaps = expansion.first(problem.equation.residual, len(known) - problem.order)
        return not any(gaps) or survey(gaps).verdict


def _rate(problem: Problem) -> sp.Expr | None:
    parts = linear_parts(problem.equation.residual, (jet(problem.y, problem.order),))
    return None if parts is None else -parts[1] / parts[0][0]


def _expansion(problem: Problem, start: Start) -> tuple[Expansion, list[sp.Expr]]:
    found = [start[jet(problem.y, k)] / sp.factorial(k) for k in range(problem.order)]
    jets = {jet(problem.y, k): derivative_of(found, k) for k in range(problem.order)}
    return Expansion({problem.x: variable_about(start[problem.x]), **jets}), found


def _posed(problem: Problem, start: Start | None) -> Posed | None:
    rate = start and _rate(problem)
    if not start or rate is None:
        return None
    try:
        _expansion(problem, start)[0](rate, 0)
    except NotAnalytic:
        return None
    return Posed(problem, rate, start)


def match(problem: Problem) -> Posed | None:
    return _posed(problem, initial_values(problem))


def coefficients(posed: Posed, highest: int) -> list[sp.Expr]:
    order = posed.problem.order
    expansion, found = _expansion(posed.problem, posed.start)
    for k in range(highest + 1 - order):
        found.append(plain(expansion(posed.rate, k) / sp.ff(k + order, order)))
    return found[: highest + 1]


def solve(posed: Posed, options: Options) -> Outcome:
    problem, highest = posed.problem, highest_power(options)
    found = coefficients(posed, highest)
    point = posed.start[problem.x]
    series = Equation(problem.y, rising(found, problem.x - point))
    claim = Agrees(tuple(found), problem, point)
    result = step("series.taylor-result", series, claims=[claim], count=highest)
    steps = (_formula(posed), *_derivatives(posed, found), result)
    return Outcome(steps, (Solution("particular", (series,)),), "approximate")


def _formula(posed: Posed) -> Step:
    problem, point = posed.problem, posed.start[posed.problem.x]
    values = [At(jet(problem.y, k), point) for k in range(4)]
    values[2:] = (Quotient(values[k], sp.factorial(k, evaluate=False)) for k in (2, 3))
    parts = (product(value, power_of(problem.x - point, k)) for k, value in enumerate(values))
    series = Equation(problem.y, Terms(*parts, ELLIPSIS))
    return step("series.taylor", series, point=Equation(problem.x, point))


def _derivatives(posed: Posed, found: list[sp.Expr]) -> list[Step]:
    problem, point = posed.problem, posed.start[posed.problem.x]
    values = {jet(problem.y, k): plain(c * sp.factorial(k)) for k, c in enumerate(found)}
    formula = tidy(posed.rate)
    steps: list[Step] = []
    later: list[Equation] = []
    for symbol, value in list(values.items())[problem.order :]:
        there = Equation(At(symbol, point), value)
        if later or len(steps) > SHOWN_DERIVATIVES or (steps and size(formula) > LONGEST_SHOWN):
            later.append(there)
            continue
        claim = Equal(formula.xreplace({problem.x: point, **values}), value)
        rule = "series.differentiate" if steps else "series.from-equation"
        steps.append(step(rule, Equation(symbol, formula), there, claims=[claim], x=problem.x))
        formula = expanded(total_derivative(formula, problem.x, [problem.y]))
    return [*steps, step("series.further", tuple(later))] if later else steps


def first_terms(problem: Problem, options: Options) -> Step | None:
    """What can still be said of an unsolved problem. Without conditions, the initial values are arbitrary."""
    if not problem.is_ode or (problem.conditions and not initial_values(problem)):
        return None
    symbols = [jet(problem.y, k) for k in range(problem.order)]
    free = dict(zip(symbols, fresh_constants(problem.order, problem.symbols), strict=True))
    starts = (
        [initial_values(problem)]
        if problem.conditions
        else [{problem.x: sp.Integer(k), **free} for k in (0, 1)]
    )
    for posed in filter(None, (_posed(problem, start) for start in starts)):
        highest = highest_power(options) if problem.conditions or options.terms else problem.order + 2
        try:
            found = coefficients(posed, highest)
        except NotAnalytic:
            continue
        short = next((k for k, c in enumerate(found) if size(c) > LONGEST_COEFFICIENT), len(found))
        found, point = found[: max(short, problem.order + 1)], posed.start[problem.x]
        return step(
            "series.first-terms",
            Equation(problem.y, rising(found, problem.x - point)),
            claims=[Agrees(tuple(found), problem, point)],
            conditions=tuple(Equation(At(symbol, point), posed.start[symbol]) for symbol in symbols),
        )
    return None
