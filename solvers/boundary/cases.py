"""The cases of the spectral parameter: in each, a fundamental system, the determinant, and its zeros."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import permutations

import sympy as sp

from solvers.boundary.compact import compact, determinant
from solvers.boundary.ends import condition_rows
from solvers.boundary.form import BoundaryForm
from solvers.boundary.fundamental import NoClosedForm, closed_basis
from solvers.boundary.liouville import normal_form
from solvers.boundary.narration import listed
from solvers.boundary.numerics.taylor import ball, plain_number
from solvers.boundary.spectral import Spectral
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import expanded, factors, tidy
from solvers.calculus.zero import is_zero, sign_of
from solvers.formulas import Assumption, Equation, Relation
from solvers.operations.inverses import TURN, real_zeros
from solvers.problem import Options
from solvers.symbols import fresh
from solvers.trace import Step, step

SIGNS = (-1, 0, 1)
FAMILY_PROBES = range(-2, 4)


@dataclass(frozen=True)
class Case:
    """ν = threshold + offset, with the offset a multiple of a power of μ > 0; or ν = threshold itself."""

    form: BoundaryForm
    threshold: sp.Expr
    offset: sp.Expr
    mu: sp.Symbol
    side: int  # of the threshold
    functions: tuple[sp.Expr, ...]
    matrix: list[tuple[sp.Expr, ...]]
    delta: sp.Expr
    steps: tuple[Step, ...]

    @property
    def nu(self) -> sp.Expr:
        return self.threshold + self.offset

    def condition(self, nu: sp.Expr) -> Assumption:
        return (
            Relation(nu, ">" if self.side > 0 else "<", self.threshold)
            if self.side
            else Equation(nu, self.threshold)
        )


@dataclass(frozen=True)
class Zeros:
    """The positive zeros of a determinant: formulas in n = 1, 2, …; single values; and a factor left over."""

    families: tuple[sp.Expr, ...] = ()
    singles: tuple[sp.Expr, ...] = ()
    rest: sp.Expr | None = None


def cases_of(spectral: Spectral, options: Options) -> tuple[list[Case], list[Step]]:
    """Raises NoClosedForm where the solutions have no formula in μ."""
    form, operators = spectral.form, spectral.operators
    if len(operators) != 2 or sum(c != 0 for c in operators[1]) != 1:
        raise NoClosedForm
    if form.order == 2 and operators[1][0] != 0:
        return _second_order(spectral)
    return _higher_order(spectral, options), []


def _mu(spectral: Spectral, is_parameter: bool) -> sp.Symbol:
    return spectral.parameter if is_parameter else fresh("mu k omega s", spectral.form.problem.symbols)


def _allowed(spectral: Spectral, threshold: sp.Expr, side: int) -> bool:
    """An even power of the parameter is never negative."""
    sign = 0 if threshold == 0 else sign_of(threshold, spectral.form.given)
    return spectral.power % 2 == 1 or side > 0 or sign in (1, None) or (sign, side) == (0, 0)


def _second_order(spectral: Spectral) -> tuple[list[Case], list[Step]]:
    normal = normal_form(spectral.form, spectral.operators[0], spectral.operators[1][0])
    if normal is None:
        raise NoClosedForm
    mu = _mu(spectral, spectral.power == 2 and normal.threshold == 0)
    cases = []
    for sign in SIGNS:
        side = sign * normal.direction
        if _allowed(spectral, normal.threshold, side):
            form = spectral.at(normal.threshold + side * mu**2).assuming(Relation(mu, ">"))
            cases.append(_case(form, normal.threshold, side * mu**2, mu, side, normal.basis(sign, mu), ()))
    return cases, [] if spectral.form.linear.has_constant_coefficients else [normal.step(spectral.nu)]


def _higher_order(spectral: Spectral, options: Options) -> list[Case]:
    """Constant coefficients with two terms, such as y⁗ = λy and y⁗ + λy″ = 0."""
    form, plain = spectral.form, spectral.operators[0]
    lowest = next(k for k, c in enumerate(spectral.operators[1]) if c != 0)
    if not form.linear.has_constant_coefficients or any(
        c != 0 for k, c in enumerate(plain[:-1]) if k != lowest
    ):
        raise NoClosedForm
    degree, ratio = form.order - lowest, tidy(-plain[-1] / spectral.operators[1][lowest])
    threshold, direction = tidy(-plain[lowest] / spectral.operators[1][lowest]), sign_of(ratio, form.given)
    if direction is None:
        raise NoClosedForm
    mu, cases = _mu(spectral, spectral.power == degree and threshold == 0 and ratio == 1), []
    for sign in SIGNS:
        if _allowed(spectral, threshold, sign * direction):
            offset = sign * ratio * mu**degree * (4 if (sign, degree) == (-1, 4) else 1)
            case, basis = closed_basis(spectral.at(threshold + offset).assuming(Relation(mu, ">")), options)
            functions, steps = _hyperbolic(basis.functions), [*basis.steps]
            if functions != basis.functions:
                steps.append(step("eigenvalues.hyperbolic", listed(case, functions)))
            cases.append(_case(case, threshold, offset, mu, sign * direction, functions, steps))
    return cases


def _hyperbolic(functions: Sequence[sp.Expr]) -> tuple[sp.Expr, ...]:
    """e⁻ᵘ and eᵘ give way to cosh u and sinh u, which are simple at 0."""
    replaced = []
    for function in functions:
        growth = next(iter(function.atoms(sp.exp)), None)
        if growth is not None and function.xreplace({growth: 1 / growth}) in functions:
            u = growth.args[0]
            function = function.xreplace({growth: sp.cosh(u) if u.could_extract_minus_sign() else sp.sinh(u)})
        replaced.append(function)
    return tuple(replaced)


def _case(
    form: BoundaryForm,
    threshold: sp.Expr,
    offset: sp.Expr,
    mu: sp.Symbol,
    side: int,
    functions: tuple[sp.Expr, ...],
    steps: Sequence[Step],
) -> Case:
    rows, singular = condition_rows(form, functions)
    matrix = [row.whole for row in rows]
    delta = compact(determinant(matrix), form.given)
    return Case(
        form,
        threshold,
        offset,
        mu,
        side,
        functions,
        matrix,
        sp.S.Zero if is_zero(delta, form.given) else delta,
        (*steps, *singular),
    )


def zeros_of(case: Case, n: sp.Symbol) -> Zeros:
    """Half angles are tried where whole ones leave a factor: 2 − 2cos μ − μ sin μ has sin(μ/2) in it."""
    whole = _zeros(case.delta, case, n)
    angles = {wave.args[0] for wave in case.delta.atoms(sp.sin, sp.cos) if wave.has(case.mu)}
    if whole.rest is not None and not whole.families and len(angles) == 1:
        (u,) = angles
        s, c = sp.sin(u / 2), sp.cos(u / 2)
        for cosine in (1 - 2 * s**2, 2 * c**2 - 1):
            halves = _zeros(case.delta.xreplace({sp.sin(u): 2 * s * c, sp.cos(u): cosine}), case, n)
            if halves.families:
                return halves
    return whole


def _zeros(delta: sp.Expr, case: Case, n: sp.Symbol) -> Zeros:
    families, singles, rest = [], [], []
    for factor in (f for f, power in factors(delta)[1] if power > 0 and f.free_symbols):
        is_elementary = factor.has(case.mu) and not factor.has(sp.besselj, sp.besseli)
        found = real_zeros(factor, case.mu) if is_elementary else None
        if found is None or found.unsolved or not found.values:
            rest += [] if _keeps_sign(factor, case) else [factor]
            continue
        for value in found.values:
            if value.has(TURN):
                families.append(_from_one(value, n, case))
            elif value != 0 and (sign := sign_of(value, case.form.given)) != -1:
                singles.append(_recognised(value)) if sign else rest.append(factor)
    left_over = sp.Mul(*dict.fromkeys(rest)) if rest else None
    return Zeros(_interleaved(list(dict.fromkeys(families)), n), tuple(dict.fromkeys(singles)), left_over)


def _recognised(value: sp.Expr) -> sp.Expr:
    """arcosh(cosh ½) is ½."""
    near = value if value.free_symbols else plain_number(ball(value))
    return near if near.is_Rational else value


def _interleaved(families: list[sp.Expr], n: sp.Symbol) -> tuple[sp.Expr, ...]:
    """Two progressions that alternate evenly are one."""
    for first, second in permutations(families, 2):
        if is_zero(first.xreplace({n: n + sp.S.Half}) - second):
            both = sp.factor(first.xreplace({n: (n + 1) / 2}))
            return _interleaved([both, *(f for f in families if f not in (first, second))], n)
    return tuple(families)


def _keeps_sign(factor: sp.Expr, case: Case) -> bool:
    """A factor with a sine may touch zero without crossing, unless a growing function outweighs it."""
    may_touch = factor.has(sp.sin, sp.cos, sp.besselj) and not factor.has(sp.sinh, sp.cosh, sp.exp)
    return not may_touch and sign_of(factor, case.form.given) is not None


def _from_one(value: sp.Expr, n: sp.Symbol, case: Case) -> sp.Expr:
    """The positive members of a + b·k, k ∈ ℤ, numbered from 1."""
    given = case.form.given
    if sign_of(derivative(value, TURN), given) == -1:
        value = value.xreplace({TURN: -TURN})
    for k in FAMILY_PROBES:
        if sign_of(value.xreplace({TURN: sp.Integer(k)}), given) == 1:
            return sp.factor(value.xreplace({TURN: n + k - 1}))
    raise NoClosedForm


def characteristic_equation(rest: sp.Expr, mu: sp.Symbol) -> Equation:
    """A·sin θ + B·cos θ = 0 is written with a tangent or a cotangent, where the division loses no root."""
    opened = expanded(rest)
    for sine, cosine, tan, cot in ((sp.sin, sp.cos, sp.tan, sp.cot), (sp.sinh, sp.cosh, sp.tanh, sp.coth)):
        angles = {wave.args[0] for wave in opened.atoms(sine, cosine) if wave.has(mu)}
        if len(angles) == 1:
            (u,) = angles
            a, b = opened.coeff(sine(u)), opened.coeff(cosine(u))
            if a != 0 and b != 0 and expanded(a * sine(u) + b * cosine(u)) == opened:
                if not a.is_Add and not a.has(sp.sin, sp.cos):
                    return Equation(tan(u), tidy(-b / a))
                if not (b := sp.factor(b)).is_Add and not b.has(sp.sin, sp.cos):
                    return Equation(a + b * cot(u))
    moving, fixed = opened.as_independent(mu, as_Add=True)[::-1]
    if fixed.is_Number and fixed != 0 and not moving.is_Add:
        scale, shape = moving.as_coeff_Mul()
        return Equation(shape, -fixed / scale)
    return Equation(rest)
