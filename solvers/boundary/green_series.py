"""A Green's function from power or Frobenius series."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp

from solvers.boundary import series_steps
from solvers.boundary.form import (
    HIGH,
    LOW,
    BoundaryForm,
    boundary_form,
    monic,
    require_smooth_inside,
    why_not,
)
from solvers.boundary.green import figures
from solvers.boundary.narration import plan
from solvers.boundary.numerics.approximation import Approximation, relative_gap
from solvers.boundary.numerics.pieces import Piece, cover
from solvers.boundary.numerics.taylor import Place, critical_factors, radius
from solvers.boundary.solution import as_solution, integral_formula
from solvers.formulas import Equation
from solvers.held import released
from solvers.problem import Options, Problem, Solution
from solvers.trace import GiveUp, Outcome, Step, step

GOOD_ENOUGH = 1e-11
SHOWN_ACCURACY = 1e-7
USELESS = 0.5
USUAL_DEGREES = (12, 16, 24, 32)
RATIOS = (1 / 2, 1 / 3, 1 / 5)
MAX_HALVINGS = 5
MAX_PIECES = 32
LEAST_REFINED_DEGREE = 16  # a user who asks for fewer terms wants one short series, not accuracy
DIGITS_PER_TERM = 0.4  # a longer series that gives fewer is used on shorter pieces
SHOWN_DIGITS = 9
Layout = tuple[list[Piece], int, float]  # the pieces, the degree, and an error that makes them needless


@dataclass(frozen=True)
class Estimate:
    """An approximation, with one of about twice the degree to measure it by."""

    found: Approximation
    better: Approximation

    @property
    def error(self) -> float:
        return relative_gap(self.found.samples, self.better.samples)

    @property
    def solution_error(self) -> float:
        return relative_gap(self.found.solution_samples(), self.better.solution_samples())


def match(problem: Problem) -> BoundaryForm | None:
    return None if problem.parameters else boundary_form(problem)


def mismatch(problem: Problem) -> Step | None:
    return why_not(problem) or step("green-series.parameters", parameters=problem.parameters)


def solve(form: BoundaryForm, options: Options) -> Outcome:
    if form.problem.parameters:
        raise GiveUp(mismatch(form.problem))
    require_smooth_inside(form)
    try:
        estimate, unsolved = _best(form, options.terms, with_solution=True), None
    except GiveUp as failure:
        if form.linear.forcing == 0 or failure.reason in (
            step("green-series.degenerate"),
            step("green-series.too-few-terms"),
        ):
            raise
        estimate, unsolved = _best(form, options.terms, with_solution=False), failure.reason
    found = estimate.found
    left, right = found.branch(HIGH), found.branch(LOW)
    outcome = Outcome(
        (plan(form), *series_steps.construction(found, left, right, estimate.error)),
        status="approximate",
        findings={
            "green": {"left": left, "right": right},
            "centres": [piece.place.centre for piece in found.pieces],
            "radii": [series_steps.shown_radius(piece) for piece in found.pieces],
            "error": series_steps.shown_error(estimate.error),
        },
        summary=series_steps.summary(found, estimate.error),
        figures=figures(form, left, right, sp.S.Zero),
    )
    if unsolved is None:
        return _with_solution(outcome, estimate, SHOWN_ACCURACY if options.terms is None else 0)
    formula = step(
        "green-series.integral-only", Equation(form.problem.y, integral_formula(form)), reason=unsolved
    )
    return replace(outcome, steps=(*outcome.steps, formula), summary=(*outcome.summary, formula))


def _with_solution(outcome: Outcome, estimate: Estimate, accuracy: float) -> Outcome:
    """A formula for each piece. Unless a degree was asked for, it is cut short of what would fill a page."""
    found, form, green = estimate.found, estimate.found.form, outcome.findings["green"]
    error = max(estimate.solution_error, accuracy, 1e-16)
    parts = [
        part.expression(piece.t, piece.reach, error / 10)
        for part, piece in zip(found.solution, found.pieces, strict=True)
    ]
    if accuracy:
        parts = [p.xreplace({c: sp.Float(c, SHOWN_DIGITS) for c in p.atoms(sp.Float)}) for p in parts]
    remark = step("green-series.summary-solution", y=form.problem.y, error=series_steps.shown_error(error))
    solutions = tuple(
        Solution("particular", (Equation(form.problem.y, part),), assuming=(series_steps.range_of(piece),))
        for part, piece in zip(parts, found.pieces, strict=True)
    )
    whole = found.piecewise([released(part) for part in parts], form.x)
    return replace(
        outcome,
        steps=(*outcome.steps, series_steps.solution_step(found, whole, error)),
        solutions=(as_solution(form, sp.S.Zero),) if form.is_homogeneous else solutions,
        findings={**outcome.findings, "solution": whole},
        summary=outcome.summary if form.is_homogeneous else (remark, *outcome.summary),
        figures=figures(form, green["left"], green["right"], whole),
    )


def _best(form: BoundaryForm, terms: int | None, with_solution: bool) -> Estimate:
    """The simplest layout that is accurate enough, or else the most accurate one."""
    tried: list[tuple[float, Estimate]] = []
    for pieces, degree, enough in _layouts(form, terms, with_solution):
        if any(error < enough for error, _ in tried):
            break
        estimate = Estimate(Approximation(form, pieces, degree), Approximation(form, pieces, 2 * degree + 8))
        tried.append((max(estimate.error, estimate.solution_error if with_solution else 0), estimate))
        if tried[-1][0] < GOOD_ENOUGH:
            break
    best = min(tried, key=lambda pair: pair[0])[1]
    if best.error > USELESS:
        raise GiveUp(step("green-series.too-few-terms" if terms else "green-series.degenerate"))
    return best


def _layouts(form: BoundaryForm, terms: int | None, with_solution: bool) -> Iterator[Layout]:
    functions = (
        *monic(form.linear),
        *([form.linear.forcing / form.linear.coefficients[-1]] if with_solution else []),
    )
    critical = critical_factors(functions, form.x)
    usual = cover(form, critical, RATIOS[0])
    degrees = USUAL_DEGREES if terms is None else (max(terms, form.order),)
    for degree in degrees:
        yield from ((pieces, degree, GOOD_ENOUGH) for pieces in (*_about_zero(usual, critical), usual))
    if terms is not None:
        if terms < LEAST_REFINED_DEGREE:
            return
        closer = (cover(form, critical, ratio) for ratio in RATIOS[1:])
        yield from ((pieces, terms, GOOD_ENOUGH) for pieces in closer if pieces != usual)
    enough = GOOD_ENOUGH if terms is None else 10 ** (-DIGITS_PER_TERM * terms)
    for halvings in range(0 if terms is None else 1, MAX_HALVINGS + 1):
        if (pieces := cover(form, critical, RATIOS[1], halvings)) != usual and len(pieces) <= MAX_PIECES:
            yield pieces, degrees[-1], enough


def _about_zero(usual: list[Piece], critical: tuple[sp.Expr, ...]) -> Iterator[list[Piece]]:
    """Powers of x read best, so they are tried first."""
    (piece, *more), origin = usual, Place(usual[0].place.x, sp.S.Zero)
    if not more and not piece.is_singular and piece.place.centre != 0 and piece.low <= 0 <= piece.high:
        moved = replace(piece, place=origin, radius=radius(critical, origin))
        if moved.reach <= RATIOS[0] * moved.radius:
            yield [moved]
