"""Eigenvalues and eigenfunctions: by formulas where there are any, and always as numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import sympy as sp

from solvers.boundary.cases import cases_of, zeros_of
from solvers.boundary.eigenfunctions import (
    IsRoot,
    Mode,
    case_steps,
    described,
    index_for,
    is_attained,
    modes_of,
    parameter_value,
    solution_of,
)
from solvers.boundary.form import boundary_form, require_smooth_inside, why_not, with_positive_parameters
from solvers.boundary.numerics.collocation import as_formula
from solvers.boundary.numerics.spectrum import COUNT, Eigenvalue, Spectrum, first_eigenvalues
from solvers.boundary.numerics.taylor import ball
from solvers.boundary.polynomials import polynomial_modes
from solvers.boundary.spectral import Spectral, spectral_form
from solvers.budget import within
from solvers.calculus.tidy import tidy
from solvers.figures import Graphs
from solvers.formulas import Equation, Formula, Phrase, Table
from solvers.higher_order.basis import indexed
from solvers.problem import Options, Problem
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import substitute

DIGITS = 12
FORMULA_SECONDS = 3.0
CLOSE = 1e-11


def match(problem: Problem) -> Spectral | None:
    return spectral_form(problem)


def mismatch(problem: Problem) -> Step | None:
    return why_not(problem) if boundary_form(problem) is None else step("eigenvalues.no-parameter")


def solve(spectral: Spectral, options: Options) -> Outcome:
    spectral = replace(spectral, form=with_positive_parameters(spectral.form, spectral.parameter))
    if any(end.is_infinite for end in spectral.form.ends):
        raise GiveUp(step("eigenvalues.infinite"))
    numeric = spectral.with_numbers(spectral.sample)
    require_smooth_inside(numeric.form)
    spectrum = first_eigenvalues(numeric)
    if not spectrum.eigenvalues:
        raise GiveUp(step("eigenvalues.none-complex" if spectrum.has_complex else "eigenvalues.none"))
    formulas = within(FORMULA_SECONDS, lambda: _by_formulas(spectral, spectrum, options))
    modes, working = formulas or ([], [step("eigenvalues.no-formula", parameter=spectral.parameter)])
    exact = [_exact(modes, found, spectral) for found in spectrum.eigenvalues]
    table = _table(spectral, spectrum, exact)
    steps = (_opening(spectral), *working, _numbers_step(spectral, spectrum, modes, exact, table))
    solutions = tuple(solution_of(mode, spectral) for mode in modes if mode.case is None)
    roots = [
        step("eigenvalues.summary-roots", m.equation, *described(m, spectral), mu=m.case.mu)
        for m in modes
        if m.case
    ]
    summary = step(
        "eigenvalues.summary-sample" if spectral.others else "eigenvalues.summary",
        table,
        sample=_sample(spectral),
    )
    return Outcome(
        steps,
        solutions,
        findings=_findings(spectral, spectrum, modes, exact),
        summary=(*roots, summary),
        figures=(_figure(numeric, spectrum),),
    )


def _opening(spectral: Spectral) -> Step:
    remarks = [step("green.assumed", assumed=spectral.form.assumed)] if spectral.form.assumed else []
    rule = "eigenvalues.plan" if spectral.power % 2 else "eigenvalues.plan-even"
    return step(rule, steps=remarks, parameter=spectral.parameter, nu=spectral.nu)


def _by_formulas(
    spectral: Spectral, spectrum: Spectrum, options: Options
) -> tuple[list[Mode], list[Step]] | None:
    """Formulas are shown only if they account for every eigenvalue that the numbers give."""
    for attempt in (_by_cases, polynomial_modes):
        try:
            modes, steps = attempt(spectral, options)
        except GiveUp:
            continue
        explained = all(
            _exact(modes, e, spectral) is not None or _root_claims(modes, e, spectral)
            for e in spectrum.eigenvalues
        )
        if explained and all(
            substitute(solution_of(mode, spectral), spectral.form.problem).verdict
            for mode in modes
            if mode.case is None
        ):
            return modes, steps
    return None


def _by_cases(spectral: Spectral, options: Options) -> tuple[list[Mode], list[Step]]:
    cases, steps = cases_of(spectral, options)
    n, modes = index_for(spectral), []
    for case in cases:
        if case.side and case.delta == 0:
            raise GiveUp
        found = [mode for mode in modes_of(case, zeros_of(case, n), n) if is_attained(mode, spectral)]
        modes += found
        steps += case_steps(case, found, spectral)
    return modes, steps


def _exact(modes: Sequence[Mode], found: Eigenvalue, spectral: Spectral) -> sp.Expr | None:
    """The formula for this value of ν, if a mode has one."""
    for mode in (mode for mode in modes if mode.case is None):
        for k in range(1, 4 * COUNT if mode.index else 2):
            value = mode.nu.xreplace({mode.index: sp.Integer(k)}) if mode.index else mode.nu
            if abs(ball(value.xreplace(spectral.sample)) - found.nu) <= CLOSE * (abs(found.nu) + 1e-20):
                return value
    return None


def _root_claims(modes: Sequence[Mode], found: Eigenvalue, spectral: Spectral) -> list[IsRoot]:
    claims = (IsRoot(m.case, m, found.nu, spectral.sample) for m in modes if m.case)
    return [claim for claim in claims if claim.check()]


def _number(found: Eigenvalue, spectral: Spectral) -> sp.Expr:
    value = abs(found.nu).root(spectral.power) * found.nu.sgn() if found.nu != 0 else found.nu
    return sp.Float(value.mid().str(DIGITS + 3, radius=False), DIGITS + 3) if value != 0 else sp.S.Zero


def _sample(spectral: Spectral) -> tuple[Equation, ...]:
    return tuple(Equation(parameter, value) for parameter, value in spectral.sample.items())


def _table(spectral: Spectral, spectrum: Spectrum, exact: Sequence[sp.Expr | None]) -> Table:
    """The exact column is there only where it says more than the decimal one."""
    formulas = [None if nu is None else tidy(parameter_value(spectral, nu, ())) for nu in exact]
    numbers = [_number(found, spectral) for found in spectrum.eigenvalues]
    decimals = [sp.Float(number, DIGITS) if number != 0 else number for number in numbers]
    if None in formulas:
        columns: list[Sequence[Formula]] = [decimals]
    else:
        columns = (
            [formulas] if all(f is not None and f.is_Integer for f in formulas) else [formulas, decimals]
        )
    header = (
        Phrase("eigenvalues.number"),
        spectral.parameter,
        *[Phrase("eigenvalues.decimal")] * (len(columns) - 1),
    )
    return Table(header, tuple((sp.Integer(k), *row) for k, row in enumerate(zip(*columns, strict=True), 1)))


def _numbers_step(
    spectral: Spectral,
    spectrum: Spectrum,
    modes: Sequence[Mode],
    exact: Sequence[sp.Expr | None],
    table: Table,
) -> Step:
    claims = [claim for found in spectrum.eigenvalues for claim in _root_claims(modes, found, spectral)]
    notes = {
        "eigenvalues.method": None in exact,
        "eigenvalues.zeros-counted": spectrum.zeros_counted and None in exact,
        "eigenvalues.downwards": spectrum.direction == -1 and spectral.power % 2 == 1,
        "eigenvalues.both-ways": spectrum.direction == 0 and spectral.power % 2 == 1,
        "eigenvalues.repeated": any(len(found.vectors) > 1 for found in spectrum.eigenvalues),
        "eigenvalues.also-complex": spectrum.has_complex,
    }
    rule = "eigenvalues.first-sample" if spectral.others else "eigenvalues.first"
    return step(
        rule,
        table,
        steps=[step(note) for note, applies in notes.items() if applies],
        claims=claims,
        sample=_sample(spectral),
    )


def _findings(
    spectral: Spectral, spectrum: Spectrum, modes: Sequence[Mode], exact: Sequence[sp.Expr | None]
) -> dict[str, Any]:
    """With other parameters, numbers would hold for the sample only: then there are formulas, or nothing."""
    values = [
        _number(found, spectral) if nu is None else tidy(parameter_value(spectral, nu, ()))
        for found, nu in zip(spectrum.eigenvalues, exact, strict=True)
    ]
    findings: dict[str, Any] = {"eigenvalues": [] if spectral.others and None in exact else values}
    if equations := [mode.equation.residual for mode in modes if mode.equation and mode.case]:
        findings["characteristic"] = equations
    if modes:
        findings["eigenfunctions"] = [function for mode in modes for function in mode.functions]
    return findings


def _figure(numeric: Spectral, spectrum: Spectrum) -> Graphs:
    form = numeric.form
    shapes = (as_formula(found.vectors[0], spectrum.weight, numeric) for found in spectrum.eigenvalues)
    curves = tuple((indexed(form.problem.y, k), shape) for k, shape in enumerate(shapes, 1))
    return Graphs("eigenvalues.figure", form.x, *form.ends, curves)
