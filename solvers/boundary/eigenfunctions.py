"""What each case of the spectral parameter yields: eigenvalues, eigenfunctions, and the steps to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import sympy as sp

from solvers.boundary.cases import Case, Zeros, characteristic_equation
from solvers.boundary.compact import cofactor, dot
from solvers.boundary.narration import combined, determinant_line
from solvers.boundary.resonance import null_vectors, shape_of
from solvers.boundary.spectral import Spectral
from solvers.calculus.algebra.powers import root
from solvers.calculus.tidy import expanded, tidy
from solvers.claims import Equal, Solves
from solvers.formulas import Assumption, Equation, Relation, System
from solvers.held import product, terms
from solvers.problem import Solution
from solvers.symbols import fresh, fresh_constants
from solvers.trace import Step, step


@dataclass(frozen=True)
class Mode:
    """Eigenfunctions for one value of ν, for a family numbered by `index`, or for each root of `equation`."""

    nu: sp.Expr
    functions: tuple[sp.Expr, ...]
    index: sp.Symbol | None = None
    equation: Equation | None = None
    case: Case | None = (
        None  # of the equation, if its roots are values of μ; else it is a condition on parameters
    )


def index_for(spectral: Spectral) -> sp.Symbol:
    return fresh("n m j", spectral.form.problem.symbols)


def parameter_value(spectral: Spectral, nu: sp.Expr, positive: Sequence[sp.Symbol]) -> sp.Expr:
    """The parameter as it was typed: the non-negative root of ν, where only an even power occurs."""
    if spectral.power == 1:
        return nu
    if spectral.power % 2 and nu.could_extract_minus_sign():
        return -parameter_value(spectral, -nu, positive)
    given = (*spectral.form.given, *(Relation(s, ">=", 1) for s in positive))
    return tidy(root(nu, sp.Rational(1, spectral.power), given), given)


def _at(expr: sp.Expr, mu: sp.Symbol, value: sp.Expr, n: sp.Symbol) -> sp.Expr:
    """With μ put in, and the sines and cosines of multiples of π/2 worked out."""
    whole = sp.Dummy(integer=True, positive=True)
    placed = expr.xreplace({mu: value.xreplace({n: whole})})
    waves = {wave: wave.func(expanded(wave.args[0])) for wave in placed.atoms(sp.sin, sp.cos)}
    return placed.xreplace(waves).xreplace({whole: n})


def _exact_mode(case: Case, value: sp.Expr, n: sp.Symbol) -> Mode:
    form, mu = case.form, case.mu
    whole = sp.Symbol(n.name, integer=True, positive=True)
    matrix = [[_at(entry, mu, value, n).xreplace({n: whole}) for entry in row] for row in case.matrix]
    functions = [tidy(f.xreplace({mu: value}), form.given) for f in case.functions]
    vectors = ([entry.xreplace({whole: n}) for entry in vector] for vector in null_vectors(matrix))
    shapes = tuple(shape_of(dot(vector, functions), form, form.x) for vector in vectors)
    return Mode(case.threshold + tidy(case.offset.xreplace({mu: value})), shapes, n if value.has(n) else None)


def general_shape(case: Case) -> sp.Expr:
    """A solution that meets all conditions but one; it meets that one too where Δ = 0."""
    places = range(len(case.functions))
    choices = ([cofactor(case.matrix, dropped, k) for k in places] for dropped in reversed(places))
    return shape_of(dot(next(filter(any, choices)), case.functions), case.form, case.form.x)


def modes_of(case: Case, zeros: Zeros, n: sp.Symbol) -> list[Mode]:
    if case.delta == 0 and not case.side:
        return [_exact_mode(case, sp.S.Zero, n)]
    modes = [_exact_mode(case, value, n) for value in (*zeros.singles, *zeros.families)]
    if zeros.rest is not None:
        equation = characteristic_equation(zeros.rest, case.mu)
        modes.append(Mode(case.nu, (general_shape(case),), None, equation, case if case.side else None))
    return modes


def solution_of(mode: Mode, spectral: Spectral) -> Solution:
    problem, case = spectral.form.problem, mode.case
    constants = fresh_constants(len(mode.functions), problem.symbols)
    assuming: list[Assumption] = []
    if mode.equation is not None:
        assuming += [mode.equation, *([Relation(case.mu, ">")] if case else [])]
    if case is None or case.mu != spectral.parameter:
        assuming.append(
            Equation(
                spectral.parameter, parameter_value(spectral, mode.nu, [mode.index] if mode.index else [])
            )
        )
    if mode.index is not None:
        assuming.append(Relation(mode.index, ">=", 1))
    equations = (
        Equation(problem.y, sp.Add(*(c * f for c, f in zip(constants, mode.functions, strict=True)))),
    )
    return Solution(
        "general",
        equations,
        constants,
        assuming=(*assuming, *spectral.form.assumed),
        integers=(mode.index,) if mode.index else (),
    )


def case_steps(case: Case, modes: Sequence[Mode], spectral: Spectral) -> list[Step]:
    form, names = case.form, fresh_constants(len(case.functions), case.form.problem.symbols)
    general = Equation(form.problem.y, terms(*map(product, names, case.functions)))
    system = System(tuple(Equation(combined(row, names)) for row in case.matrix))
    is_renamed = case.side and case.mu != spectral.parameter
    rule = ("eigenvalues.case-mu" if is_renamed else "eigenvalues.case") + ("" if modes else "-empty")
    opening = step(
        rule,
        general,
        determinant_line(case.matrix, case.delta),
        steps=[*case.steps, step("eigenvalues.conditions", system)],
        claims=[Equal(form.linear.apply(function), given=form.given) for function in case.functions],
        case=case.condition(spectral.nu),
        change=Equation(spectral.nu, case.nu),
        positive=Relation(case.mu, ">"),
    )
    return [opening, *(_mode_step(mode, spectral) for mode in modes)]


def _mode_step(mode: Mode, spectral: Spectral) -> Step:
    solution, case = solution_of(mode, spectral), mode.case
    claims = [Solves(solution, spectral.form.problem)]
    value = tuple(a for a in solution.assuming if isinstance(a, Equation) and a.left == spectral.parameter)
    if mode.equation is None:
        rule = "eigenvalues.family" if mode.index else "eigenvalues.single"
        return step(rule, *value, solution.equation, claims=claims, n=mode.index or 1)
    if case is None:
        return step("eigenvalues.conditional", mode.equation, solution.equation, claims=claims, value=value)
    return step(
        "eigenvalues.transcendental", mode.equation, *value, solution.equation, claims=claims, mu=case.mu
    )
