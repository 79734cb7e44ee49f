"""Series go ahead of the other methods where those could only give integrals of special functions."""

from __future__ import annotations

from solvers.boundary import green_series
from solvers.boundary.form import BoundaryForm, boundary_form, why_not
from solvers.boundary.fundamental import NoClosedForm, closed_basis
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome, Step


def match(problem: Problem) -> BoundaryForm | None:
    form = boundary_form(problem)
    if form is None or problem.parameters or form.linear.has_constant_coefficients:
        return None
    return form if form.linear.forcing != 0 or form.is_homogeneous else None


def mismatch(problem: Problem) -> Step | None:
    return why_not(problem)


def solve(form: BoundaryForm, options: Options) -> Outcome:
    is_named = "green-series" in options.variants
    if options.depth or (not is_named and _has_closed_form(form, options)):
        raise GiveUp
    return green_series.solve(form, options)


def _has_closed_form(form: BoundaryForm, options: Options) -> bool:
    try:
        closed_basis(form, options)
    except NoClosedForm:
        return False
    return True
