"""Where Δ = 0 there is no Green's function, and a solution exists only under a solvability condition."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.boundary.compact import compact, dot, grouped
from solvers.boundary.form import HIGH, BoundaryForm
from solvers.boundary.kernel import Kernel
from solvers.boundary.narration import determinant_line
from solvers.boundary.properties import Meets
from solvers.boundary.solution import Load, as_solution, claims_of
from solvers.calculus.algebra.products import split_constant
from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_zero
from solvers.claims import Equal, NonZero
from solvers.formulas import Equation
from solvers.held import Product
from solvers.higher_order.algebra.equations import row, solve_linear
from solvers.higher_order.algebra.scalars import constant_value
from solvers.symbols import fresh_constants
from solvers.trace import Claim, GiveUp, Outcome, Step, step


def null_vectors(matrix: Sequence[Sequence[sp.Expr]]) -> list[list[sp.Expr]]:
    unknowns = [sp.Dummy() for _ in matrix[0]]
    solved = solve_linear([row(unknowns, entries) for entries in matrix], unknowns)
    general = [solved.values.get(unknown, unknown) for unknown in unknowns]
    return [
        [value.xreplace({u: sp.Integer(u == free) for u in solved.free}) for value in general]
        for free in solved.free
    ]


def shape_of(expr: sp.Expr, form: BoundaryForm, variable: sp.Symbol) -> sp.Expr:
    """A solution of a homogeneous problem, without its constant factor."""
    top = sp.fraction(sp.together(expr))
    whole = top[0] / split_constant(top[1], variable)[1]
    shape = split_constant(sp.factor_terms(compact(whole, form.given, variable)), variable)[1]
    return -shape if shape.is_Add and all(term.could_extract_minus_sign() for term in shape.args) else shape


def without_green(kernel: Kernel, opening: Sequence[Step]) -> Outcome:
    form = kernel.form
    modes = [shape_of(dot(vector, kernel.functions), form, form.x) for vector in null_vectors(kernel.matrix)]
    claims: list[Claim] = [
        Equal(kernel.delta),
        *(Meets(form, c, (mode, mode)) for mode in modes for c in form.conditions),
    ]
    shown = tuple(Equation(form.problem.y, mode) for mode in modes)
    absent = step(
        "green.absent", determinant_line(kernel.matrix, sp.S.Zero), shown, claims=claims, count=len(modes)
    )
    summary = (step("green.absent-summary", shown, count=len(modes)),)
    outcome = Outcome((*opening, absent), findings={"homogeneous_solutions": modes}, summary=summary)
    constants = fresh_constants(len(modes), form.problem.symbols)
    free = dot(constants, modes)
    tests = [
        _solvability(kernel, weights) for weights in null_vectors(list(zip(*kernel.matrix, strict=True)))
    ]
    load = Load(kernel)
    if form.is_homogeneous:
        return _solved(outcome, form, free, constants)
    outcome = replace(
        outcome,
        steps=(*outcome.steps, step("green.solvability", *(line for line, _ in tests), count=len(tests))),
    )
    if load.primitives is None:
        return _open_question(outcome, form, [line for line, _ in tests])
    totals = load.totals()
    gaps = [compact(dot(weights, totals), form.given) for _, weights in tests]
    values = [
        Equation(line.left, compact(line.right - gap))
        for (line, _), gap in zip(tests, gaps, strict=True)
        if line.left != 0
    ]
    working = [found.step for found in load.integrations if form.linear.forcing != 0]
    if failing := [gap for gap in gaps if not gap.free_symbols and not is_zero(gap)]:
        fails = step("green.unsolvable", *values, steps=working, claims=map(NonZero, failing))
        return replace(
            outcome, steps=(*outcome.steps, fails), status="no-solution", message=step("green.no-solution")
        )
    needed = [Equation(gap) for gap in gaps if not is_zero(gap, form.given)]
    rule = "green.solvable-if" if needed else "green.solvable"
    outcome = replace(outcome, steps=(*outcome.steps, step(rule, *values, *needed, steps=working)))
    unknowns = [sp.Dummy() for _ in kernel.functions]
    solved = solve_linear(
        [row(unknowns, entries, total) for entries, total in zip(kernel.matrix, totals, strict=True)],
        unknowns,
    )
    fixed = [solved.values.get(u, u).xreplace(dict.fromkeys(solved.free, sp.S.Zero)) for u in unknowns]
    particular = grouped(load.particular + dot(fixed, kernel.functions), form.x, form.given)
    kept = (term for term in sp.Add.make_args(particular) if split_constant(term, form.x)[1] not in modes)
    return _solved(outcome, form.assuming(*needed), sp.Add(*kept, free), constants)


def _solvability(kernel: Kernel, weights: list[sp.Expr]) -> tuple[Equation, list[sp.Expr]]:
    """∫ z f dξ = Σ weight·value, where z solves the adjoint problem; and the weights that go with that z."""
    form = kernel.form
    columns = zip(*(each.parts[HIGH] for each in kernel.rows), strict=True)
    adjoint = -2 * dot((dot(weights, column) for column in columns), kernel.b)
    if is_zero(adjoint, form.given):
        raise GiveUp(step("green.condition-count", found=form.order - 1, order=form.order))
    shape = shape_of(adjoint, form, form.xi)
    scale = constant_value(shape / adjoint, form.xi)
    if scale is None:
        shape, scale = adjoint, sp.S.One
    weights, forcing = [tidy(weight * scale) for weight in weights], Load(kernel).forcing
    integrand = shape * forcing if 1 in (shape, forcing) else Product(forcing, shape)
    left = sp.Integral(integrand, (form.xi, *form.ends)) if forcing != 0 else sp.S.Zero
    return Equation(left, compact(dot(weights, (each.value for each in kernel.rows)))), weights


def _open_question(outcome: Outcome, form: BoundaryForm, tests: list[Equation]) -> Outcome:
    """The integrals have no closed form, so the condition itself is the result."""
    summary = (*outcome.summary, step("green.solvability-summary", *tests))
    if form.linear.forcing.has(AppliedUndef):
        return replace(outcome, summary=summary)
    raise GiveUp(step("green.solvability-open"), outcome.steps)


def _solved(
    outcome: Outcome, form: BoundaryForm, value: sp.Expr, constants: tuple[sp.Symbol, ...]
) -> Outcome:
    solution = as_solution(form, value, constants)
    last = step("green.family", solution.equation, claims=claims_of(form, solution))
    return replace(outcome, steps=(*outcome.steps, last), solutions=(solution,))
