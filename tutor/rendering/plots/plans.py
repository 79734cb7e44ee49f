"""Which figures a solution has, and their captions. This runs with every solve, so it computes little."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.numeric import number
from solvers.figures import Figure, Graphs, HeatMap, PhasePortrait
from solvers.formulas import Assumption, Between, Equation, Relation
from solvers.problem import Problem, Solution
from solvers.symbols import At, jet
from solvers.trace import Trace
from tutor.rendering.document import Drawing, Sentence
from tutor.rendering.printing.boxes import Notation
from tutor.rendering.printing.order import delay_of
from tutor.rendering.sentences import sentence

SAMPLES = (*map(sp.Integer, (1, 2, 3)), sp.S.Half, *map(sp.Integer, (-1, -2, 5)))
_SIGNS = {"!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}


@dataclass(frozen=True)
class SlopeField:
    """Of residual(x, y, y′) = 0, with the solutions that were found."""

    x: sp.Symbol
    y: sp.Symbol
    residual: sp.Expr
    start: tuple[sp.Expr, sp.Expr] | None
    solutions: tuple[Solution, ...]


@dataclass(frozen=True)
class Plan:
    figure: Figure | SlopeField
    values: dict[sp.Symbol, sp.Expr]  # of the parameters


def drawings(trace: Trace, notation: Notation) -> tuple[Drawing, ...]:
    found = []
    for figure in _figures(trace):
        formulas, own = _contents(figure)
        if any(formula.has(AppliedUndef) for formula in formulas):
            continue
        free = set().union(*(formula.free_symbols for formula in formulas)) - set(own)
        values = _sample_values(sorted(free, key=lambda symbol: symbol.name), formulas, trace)
        if values is not None:
            found.append(Drawing(_caption(figure, values, notation), pickle.dumps(Plan(figure, values))))
    return tuple(found)


def _figures(trace: Trace) -> Iterator[Figure | SlopeField]:
    problem, outcome = trace.problem, trace.outcome
    yield from outcome.figures
    if problem.is_ode and problem.order == 1:
        if not any(isinstance(figure, PhasePortrait) for figure in outcome.figures):
            exact = outcome.solutions if outcome.status == "solved" else ()
            yield SlopeField(problem.x, problem.y, problem.equation.residual, _start(problem), exact)
    elif (problem.is_ode or problem.is_system) and not outcome.figures and outcome.status == "solved":
        yield from _graph_of_answer(problem, outcome.solutions)


def _start(problem: Problem) -> tuple[sp.Expr, sp.Expr] | None:
    for condition in problem.conditions:
        value, height = condition.left, condition.right
        if isinstance(value, At) and value.args[0] == problem.y and not height.has(At, sp.oo, -sp.oo):
            return None if value.args[1].is_infinite else (value.args[1], height)
    return None


def _graph_of_answer(problem: Problem, solutions: tuple[Solution, ...]) -> Iterator[Graphs]:
    """The one function that meets the conditions: between their points, or on from the only one."""
    formulas = solutions[0].explicit(problem.unknowns) if len(solutions) == 1 else None
    points = [point for point in problem.condition_points if point.is_finite]
    if not formulas or not points or solutions[0].constants:
        return
    if any(formula.has(sp.Integral, sp.Sum, sp.DiracDelta) for formula in formulas.values()):
        return
    ends = sorted(points, key=lambda point: (number(point) is None, number(point) or 0))
    low, high = ends[0], ends[-1] if len(ends) > 1 else ends[0] + _span(list(formulas.values()), problem.x)
    yield Graphs("figure.answer", problem.x, low, high, tuple(formulas.items()))


def _span(formulas: list[sp.Expr], x: sp.Symbol) -> int:
    """Long enough to show a few swings, and short where growth would flatten all but the end."""
    rates = [number(e.args[0].coeff(x)) for formula in formulas for e in formula.atoms(sp.exp)]
    last_switch = max((delay_of(h) for formula in formulas for h in formula.atoms(sp.Heaviside)), default=0)
    swings = any(formula.has(sp.sin, sp.cos, sp.Piecewise) for formula in formulas)
    return round(max(last_switch, 0)) + (
        2 if any(rate and rate > 0 for rate in rates) else 10 if swings else 5
    )


def _contents(figure: Figure | SlopeField) -> tuple[list[sp.Expr], tuple[sp.Symbol, ...]]:
    """The figure's formulas, and the symbols in them that are not parameters."""
    if isinstance(figure, SlopeField):
        return [figure.residual, *(figure.start or ())], (figure.x, figure.y, jet(figure.y))
    if isinstance(figure, PhasePortrait):
        return [figure.p, figure.q, *figure.curves, *map(sp.S, figure.start or ())], (figure.x, figure.y)
    ends = [sp.S(figure.low), sp.S(figure.high)]
    if isinstance(figure, HeatMap):
        return [figure.left, figure.right, *ends], (figure.x, figure.xi)
    return [*(curve for _, curve in figure.curves), *ends], (figure.x,)


def _sample_values(
    parameters: list[sp.Symbol], formulas: list[sp.Expr], trace: Trace
) -> dict[sp.Symbol, sp.Expr] | None:
    """Small numbers at which the first solution holds; None if these few tries find none."""
    if not parameters:
        return {}
    first = trace.outcome.solutions[:1]
    assumed = [*trace.problem.assuming, *(each for solution in first for each in solution.assuming)]
    powers = (power for formula in formulas for power in formula.atoms(sp.Pow) if power.exp.is_negative)
    assumed += (Relation(power.base, "!=") for power in powers if power.free_symbols <= set(parameters))
    for stride in (1, -1, 2):
        for shift in range(len(SAMPLES)):
            values = {p: SAMPLES[(shift + stride * k) % len(SAMPLES)] for k, p in enumerate(parameters)}
            if all(_may_hold(each.xreplace(values)) for each in assumed):
                return values
    return None


def _may_hold(assumption: Assumption) -> bool:
    if isinstance(assumption, Between):
        return all(map(_may_hold, assumption.relations))
    gap = number(assumption.left - assumption.right) if not assumption.free_symbols else None
    allowed = (0,) if isinstance(assumption, Equation) else _SIGNS.get(assumption.sign, (-1, 0, 1))
    return gap is None or (gap > 0) - (gap < 0) in allowed


def _caption(figure: Figure | SlopeField, values: dict[Any, Any], notation: Notation) -> Sentence:
    if isinstance(figure, SlopeField):
        text = sentence("figure.slope-field", notation)
    elif isinstance(figure, PhasePortrait):
        text = sentence("figure.phase-portrait", notation, x=figure.x, y=figure.y)
    elif isinstance(figure, HeatMap):
        text = sentence("figure.green", notation, x=figure.x, xi=figure.xi)
    else:
        text = sentence(figure.caption, notation)
    if not values:
        return text
    chosen = tuple(Equation(parameter, value) for parameter, value in values.items())
    return sentence("figure.with-values", notation, caption=text, values=chosen)
