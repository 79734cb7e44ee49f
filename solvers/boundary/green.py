"""A boundary problem by its Green's function, in closed form."""

from __future__ import annotations

import sympy as sp

from solvers.boundary import narration
from solvers.boundary.ends import condition_rows
from solvers.boundary.form import (
    HIGH,
    LOW,
    BoundaryForm,
    boundary_form,
    require_smooth_inside,
    why_not,
    with_positive_parameters,
)
from solvers.boundary.fundamental import NoClosedForm, closed_basis
from solvers.boundary.kernel import Kernel
from solvers.boundary.resonance import without_green
from solvers.boundary.solution import solve_with
from solvers.calculus.zero import is_zero, sign_of
from solvers.claims import audit
from solvers.figures import Figure, Graphs, HeatMap
from solvers.formulas import Relation
from solvers.problem import Options, Problem, Solution
from solvers.trace import GiveUp, Outcome, Step, step

PLOTTED_SPAN = 5


def match(problem: Problem) -> BoundaryForm | None:
    return boundary_form(problem)


def mismatch(problem: Problem) -> Step | None:
    return why_not(problem)


def solve(form: BoundaryForm, options: Options) -> Outcome:
    require_smooth_inside(form)
    if any(map(form.is_singular, (LOW, HIGH))):
        form = with_positive_parameters(form)
    try:
        form, basis = closed_basis(form, options)
    except NoClosedForm:
        if "green" not in options.variants:
            raise
        from solvers.boundary import green_series

        return green_series.solve(form, options)
    steps = [narration.plan(form), narration.fundamental_step(form, basis)]
    try:
        rows, singular = condition_rows(form, basis.functions)
    except GiveUp as failure:
        raise GiveUp(failure.reason, [*steps, *failure.evidence]) from failure
    kernel = Kernel(form, basis.functions, rows)
    if is_zero(kernel.delta, form.given):
        return without_green(kernel, [*steps[1:], *singular])
    steps += [
        narration.wronskian_step(kernel),
        narration.b_step(kernel),
        *singular,
        *narration.a_steps(kernel),
    ]
    lines = narration.green_lines(kernel)
    steps += [step("green.branches", *lines), narration.check_step(kernel)]
    if audit(steps[-1:]).failed:
        raise GiveUp(step("solve.refuted"))
    try:
        solution, working = solve_with(kernel)
    except GiveUp as failure:
        raise GiveUp(failure.reason, steps) from failure
    if (form.problem.bounded_at or not solution) and audit(working[-1:]).failed:
        raise GiveUp(step("green.unbounded"), steps)
    summary = [step("green.summary", *lines), *_remarks(kernel, solution, working)]
    return Outcome(
        (*steps, *working),
        (solution,) if solution else (),
        findings={"green": {"left": kernel.left, "right": kernel.right}},
        summary=tuple(summary),
        figures=figures(form, kernel.left, kernel.right, solution.equation.right if solution else sp.S.Zero),
    )


def _remarks(kernel: Kernel, solution: Solution | None, working: list[Step]) -> list[Step]:
    form = kernel.form
    needs = (
        *form.assumed,
        *(
            [Relation(kernel.delta, "!=")]
            if kernel.delta.free_symbols and not sign_of(kernel.delta, form.given)
            else []
        ),
    )
    remarks = [step("green.summary-assumed", assumed=needs)] if needs else []
    return remarks if solution else [*remarks, step("green.summary-integral", working[-1].math[-1])]


def figures(form: BoundaryForm, left: sp.Expr, right: sp.Expr, value: sp.Expr) -> tuple[Figure, ...]:
    """An infinite interval is cut; a formula with parameters is not drawn."""
    low, high = form.ends
    if low.is_infinite:
        low = -sp.Integer(PLOTTED_SPAN) + (0 if high.is_infinite else high)
    if high.is_infinite:
        high = PLOTTED_SPAN + (low if form.ends[LOW].is_finite else sp.S.Zero)
    drawn: list[Figure] = []
    if not sp.Tuple(left, right, low, high).free_symbols - {form.x, form.xi}:
        drawn.append(HeatMap(form.x, form.xi, low, high, left, right))
        if value.free_symbols == {form.x} and not value.has(sp.Integral):
            drawn.append(Graphs("green.solution-figure", form.x, low, high, ((form.problem.y, value),)))
    return tuple(drawn)
