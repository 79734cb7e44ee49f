"""Series go ahead of the other methods where those could only give integrals of special functions."""

from __future__ import annotations

import sympy as sp

from solvers.boundary import green_series
from solvers.boundary.form import BoundaryForm
from solvers.boundary.fundamental import NoClosedForm, closed_basis, on_interval
from solvers.calculus.algebra.combination import combination
from solvers.calculus.algebra.products import is_rational_in
from solvers.higher_order.completion import HIGHEST_GUESSED_DEGREE
from solvers.higher_order.fundamental import fundamental_system
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome, Step


def match(problem: Problem) -> BoundaryForm | None:
    form = green_series.match(problem)
    if form is None or form.linear.has_constant_coefficients:
        return None
    return form if form.linear.forcing != 0 or form.is_homogeneous else None


def mismatch(problem: Problem) -> Step | None:
    return green_series.mismatch(problem)


def solve(form: BoundaryForm, options: Options) -> Outcome:
    is_named = "green-series" in options.variants
    if options.depth or (not is_named and _has_closed_form(form, options)):
        raise GiveUp
    return green_series.solve(form, options)


def _has_closed_form(form: BoundaryForm, options: Options) -> bool:
    try:
        closed_basis(form, options)
    except NoClosedForm:
        return _has_special_answer(form, options)
    return True


def _has_special_answer(form: BoundaryForm, options: Options) -> bool:
    """Whether Bessel or Airy functions, with a polynomial, give the solution without a quadrature."""
    from solvers.catalogue import solve_reduced

    if form.linear.forcing != 0 and not _has_polynomial_solution(form.linear, form.x):
        return False
    try:
        if any(f.has(sp.Integral) for f in fundamental_system(on_interval(form), options).functions):
            return False
        found = solve_reduced(form.problem, form.problem, options)
    except GiveUp:
        return False
    return not any(solution.equation.has(sp.Integral) for solution in found.solutions)


def _has_polynomial_solution(linear: LinearForm, x: sp.Symbol) -> bool:
    if not all(is_rational_in(part, x) for part in (*linear.coefficients, linear.forcing)):
        return False
    images = [linear.apply(x**k) for k in range(HIGHEST_GUESSED_DEGREE + 1)]
    return combination(linear.forcing, images, [x]) is not None
