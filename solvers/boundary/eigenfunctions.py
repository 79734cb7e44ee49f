"""What each case of the spectral parameter yields: eigenvalues, eigenfunctions, and the steps to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from solvers.boundary.cases import Case, Zeros, characteristic_equation
from solvers.boundary.compact import cofactor, dot
from solvers.boundary.ends import limit_at
from solvers.boundary.form import HIGH, LOW
from solvers.boundary.narration import combined, determinant_line
from solvers.boundary.numerics.taylor import ball
from solvers.boundary.resonance import null_vectors, shape_of
from solvers.boundary.spectral import Spectral
from solvers.calculus.algebra.powers import root
from solvers.calculus.numeric import Ball, Evaluator, number
from solvers.calculus.tidy import expanded, tidy
from solvers.claims import Equal, Solves
from solvers.formulas import Equation, Relation, System
from solvers.held import product, terms
from solvers.problem import Solution
from solvers.symbols import fresh, fresh_constants
from solvers.trace import Step, step

MOST_SKIPPED = 200
NUDGE = 1e-5  # a value counts as zero if it is this small against its value that far from the root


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


def _factored_angles(expr: sp.Expr) -> sp.Expr:
    return expr.xreplace({wave: wave.func(sp.factor(wave.args[0])) for wave in expr.atoms(sp.sin, sp.cos)})


def _exact_mode(case: Case, value: sp.Expr, n: sp.Symbol) -> Mode:
    form, mu = case.form, case.mu
    whole = sp.Symbol(n.name, integer=True, positive=True)
    matrix = [[_at(entry, mu, value, n).xreplace({n: whole}) for entry in row] for row in case.matrix]
    functions = [tidy(f.xreplace({mu: value}), form.given) for f in case.functions]
    vectors = ([entry.xreplace({whole: n}) for entry in vector] for vector in null_vectors(matrix))
    shapes = tuple(_factored_angles(shape_of(dot(v, functions), form, form.x)) for v in vectors)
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


def described(mode: Mode, spectral: Spectral) -> tuple[Equation, ...]:
    """The parameter and the eigenfunctions. Where μ is the parameter itself, it needs no line."""
    problem = spectral.form.problem
    constants = fresh_constants(len(mode.functions), problem.symbols)
    value = parameter_value(spectral, mode.nu, [mode.index] if mode.index else [])
    is_itself = mode.case is not None and mode.case.mu == spectral.parameter
    function = Equation(problem.y, sp.Add(*map(sp.Mul, constants, mode.functions)))
    return (function,) if is_itself else (Equation(spectral.parameter, value), function)


def is_attained(mode: Mode, spectral: Spectral) -> bool:
    """An even power of the parameter is never negative."""
    return spectral.power % 2 == 1 or (number(mode.nu) or 0) >= 0


def _index_range(mode: Mode, spectral: Spectral) -> list[Relation]:
    if mode.index is None:
        return []
    members = (
        replace(mode, nu=mode.nu.xreplace({mode.index: sp.Integer(k)})) for k in range(1, MOST_SKIPPED)
    )
    start = next((k for k, member in enumerate(members, 1) if is_attained(member, spectral)), 1)
    return [Relation(mode.index, ">=", start)]


def solution_of(mode: Mode, spectral: Spectral) -> Solution:
    """For a mode whose eigenvalue has a formula."""
    form, (value, function) = spectral.form, described(mode, spectral)
    *assumed, interval = form.validity
    assuming = (
        *([mode.equation] if mode.equation else []),
        value,
        *_index_range(mode, spectral),
        *assumed,
        *([interval] if sp.Tuple(*form.ends).free_symbols else []),
    )
    constants = fresh_constants(len(mode.functions), form.problem.symbols)
    return Solution("general", (function,), constants, None, assuming, (mode.index,) if mode.index else ())


def case_steps(case: Case, modes: Sequence[Mode], spectral: Spectral) -> list[Step]:
    form, names = case.form, fresh_constants(len(case.functions), case.form.problem.symbols)
    general = Equation(form.problem.y, terms(*map(product, names, case.functions)))
    system = System(tuple(Equation(combined(row, names)) for row in case.matrix))
    is_renamed = case.side and case.mu != spectral.parameter
    if is_renamed:
        rule = "eigenvalues.case-mu" if modes else "eigenvalues.case-mu-empty"
    else:
        rule = "eigenvalues.case" if modes else "eigenvalues.case-empty"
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
    lines = described(mode, spectral)
    if mode.case is not None:
        return step("eigenvalues.transcendental", mode.equation, *lines, mu=mode.case.mu)
    claims = [Solves(solution_of(mode, spectral), spectral.form.problem)]
    if mode.equation is not None:
        return step("eigenvalues.conditional", mode.equation, lines[-1], claims=claims, value=lines[0])
    if mode.index is not None:
        return step(
            "eigenvalues.family",
            (lines[0], *_index_range(mode, spectral)),
            *lines[1:],
            claims=claims,
            n=mode.index,
        )
    return step("eigenvalues.single", *lines, claims=claims)


@dataclass(frozen=True)
class IsRoot:
    """The claim that an eigenvalue found by numbers solves a mode's equation, and has its eigenfunction."""

    case: Case
    mode: Mode
    nu: Ball
    numbers: dict[sp.Symbol, sp.Expr]

    def check(self) -> bool | None:
        case, form, (function,) = self.case, self.case.form, self.mode.functions
        scale, power = case.offset.xreplace(self.numbers).as_coeff_exponent(case.mu)
        share = (self.nu - ball(case.threshold.xreplace(self.numbers))) / ball(scale)
        if not share > 0 or self.mode.equation is None:
            return False
        regular = (
            c for c in form.conditions if c.value is not None and not any(map(form.is_singular, c.sides))
        )
        gaps = [
            sp.Add(*(limit_at(c.part(side, function, form.x), form, side) for side in c.sides))
            for c in regular
        ]
        inner = function.xreplace({form.x: (7 * form.ends[LOW] + 12 * form.ends[HIGH]) / 19})
        evaluate = Evaluator(e.xreplace(self.numbers) for e in (inner, self.mode.equation.residual, *gaps))
        here, beside = (evaluate({case.mu: share.root(int(power)) * factor}) for factor in (1, 1 + NUDGE))
        vanish = [not abs(a) > abs(b) * NUDGE for a, b in zip(here, beside, strict=True)]
        return all(value.is_finite() for value in here) and not vanish[0] and all(vanish[1:])
