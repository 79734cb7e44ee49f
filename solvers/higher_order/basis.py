"""A fundamental system, a particular solution, and the general solution that they make."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import tidy
from solvers.calculus.zero import is_zero
from solvers.claims import NonZero, Solves
from solvers.formulas import Equation, Formula
from solvers.held import terms
from solvers.higher_order.algebra.determinants import expansion
from solvers.higher_order.algebra.equations import times
from solvers.higher_order.algebra.scalars import Given, constant_value, merged
from solvers.linear_form import LinearForm, linear_form
from solvers.problem import Options, Problem, Solution, ode
from solvers.symbols import fresh_constants, jet, notation, real
from solvers.trace import Outcome, Step, step

JUMPS = (sp.Heaviside, sp.DiracDelta, sp.Piecewise, sp.sign, sp.floor, sp.ceiling)


@dataclass(frozen=True)
class Basis:
    """A fundamental system of the homogeneous equation, with the steps that find it."""

    functions: tuple[sp.Expr, ...]
    steps: tuple[Step, ...]
    assuming: Given = ()
    wronskian: sp.Expr | None = None  # where theory gives it more easily than the determinant does
    digest: tuple[Formula, ...] = ()  # what stays in sight where the steps are routine, and may be folded


@dataclass(frozen=True)
class Particular:
    value: sp.Expr
    steps: tuple[Step, ...]
    assuming: Given = ()


@dataclass(frozen=True)
class Independent:
    """The claim that a Wronskian is not zero."""

    functions: tuple[sp.Expr, ...]
    x: sp.Symbol
    given: Given = ()

    def check(self) -> bool | None:
        rows = [[derivative(f, self.x, k) for f in self.functions] for k in range(len(self.functions))]
        return NonZero(expansion(rows), self.given).check()


def smooth_form(problem: Problem) -> LinearForm | None:
    """The linear form of an equation without jumps, across which a solution would have to be matched."""
    form = linear_form(problem)
    return None if form is None or problem.equation.residual.has(*JUMPS) else form


def left_side(coefficients: Sequence[sp.Expr], y: sp.Symbol) -> sp.Expr:
    return terms(*(times(c, jet(y, k)) for k, c in reversed(list(enumerate(coefficients))) if c != 0))


def equation_of(form: LinearForm) -> Equation:
    return Equation(left_side(form.coefficients, form.problem.y), form.forcing)


def new_form(
    coefficients: Iterable[sp.Expr], forcing: sp.Expr, x: sp.Symbol, y: sp.Symbol, given: Given
) -> LinearForm:
    listed = tuple(coefficients)
    return LinearForm(ode(Equation(left_side(listed, y), forcing), x, y, given), listed, forcing)


def homogeneous(form: LinearForm) -> LinearForm:
    if form.forcing == 0:
        return form
    problem = form.problem
    equation = Equation(left_side(form.coefficients, problem.y))
    return LinearForm(replace(problem, equations=(equation,), written=()), form.coefficients, sp.S.Zero)


def monic(form: LinearForm) -> tuple[sp.Expr, ...]:
    """The coefficients after division by the leading one."""
    return tuple(tidy(c / form.coefficients[-1]) for c in form.coefficients)


def in_proportion(form: LinearForm, pattern: Sequence[sp.Expr]) -> tuple[sp.Expr, tuple[sp.Expr, ...]] | None:
    """A common factor and constants with coefficients[k] = factor · constants[k] · pattern[k]."""
    x = form.problem.x
    top = form.coefficients[-1] / pattern[-1]
    factor = sp.S.One if constant_value(top, x) is not None else top.as_independent(x, as_Add=False)[1]
    constants = []
    for coefficient, shape in zip(form.coefficients, pattern, strict=True):
        if (constant := constant_value(coefficient / shape / factor, x)) is None:
            return None
        constants.append(constant)
    return factor, tuple(constants)


def indexed(symbol: sp.Symbol, index: int) -> sp.Symbol:
    """y₁ for y; for x₂, whose own index is in the way, a letter of its own."""
    return real(f"{symbol.name if symbol.name.isalpha() else 'φ'}{index}")


def solves(function: sp.Expr, form: LinearForm, given: Given = ()) -> Solves:
    return Solves(Solution("particular", (Equation(form.problem.y, function),), assuming=given), form.problem)


def basis_step(
    rule: str,
    form: LinearForm,
    functions: Sequence[sp.Expr],
    given: Given = (),
    steps: Iterable[Step] = (),
    **values: object,
) -> Step:
    """The step that lists a fundamental system, and claims that it is one."""
    problem, plain = form.problem, homogeneous(form)
    listed = tuple(Equation(indexed(problem.y, k), f) for k, f in enumerate(functions, 1))
    independent = Independent(tuple(functions), problem.x, merged(problem.assuming, given))
    lines = (listed[k : k + 4] for k in range(0, len(listed), 4))
    claims = [*(solves(f, plain, given) for f in functions), independent]
    return step(rule, *lines, steps=steps, claims=claims, **values)  # type: ignore[arg-type]


def combination(constants: Sequence[sp.Expr], functions: Sequence[sp.Expr]) -> sp.Expr:
    """Σ Cₖ yₖ with common exponentials, sines and cosines taken out: (C₁ + C₂x)eˣ."""
    groups: dict[sp.Expr, dict[sp.Expr, list[sp.Expr]]] = {}
    for constant, function in zip(constants, functions, strict=True):
        factors = sp.Mul.make_args(function)
        outer = sp.Mul(*(f for f in factors if isinstance(f, sp.exp)))
        swing = sp.Mul(*(f for f in factors if isinstance(f, sp.sin | sp.cos)))
        rest = [f for f in factors if not isinstance(f, sp.exp | sp.sin | sp.cos)]
        groups.setdefault(outer, {}).setdefault(swing, []).append(sp.Mul(constant, *rest))
    inner = {
        outer: sp.Add(*(sp.Add(*p) * swing for swing, p in group.items())) for outer, group in groups.items()
    }
    return sp.Add(*(total * outer for outer, total in inner.items()))


def with_false_hints(outcome: Outcome, problem: Problem) -> Outcome:
    """A warning for each function that the problem calls a solution, and that is not one."""
    if not problem.known or (form := linear_form(problem)) is None:
        return outcome
    rights, given = (sp.S.Zero, form.forcing), problem.assuming
    false = (f for f in problem.known if not any(is_zero(form.apply(f) - g, given) for g in rights))
    return replace(outcome, warnings=tuple(step("superposition.false-hint", function=f) for f in false))


def constants_for(problem: Problem, options: Options, count: int | None = None) -> tuple[sp.Symbol, ...]:
    return fresh_constants(count or problem.order, problem.symbols | options.reserved)


def general_solution(
    form: LinearForm,
    basis: Basis,
    options: Options,
    particular: Particular | None = None,
    constants: tuple[sp.Symbol, ...] = (),
) -> Outcome:
    problem, y = form.problem, form.problem.y
    constants = constants or constants_for(problem, options)
    free = combination(constants, basis.functions)
    assuming = merged(basis.assuming, particular.assuming if particular else ())
    value = free + particular.value if particular else free
    solution = Solution("general", (Equation(y, value),), constants, assuming=assuming)
    claims = [Solves(solution, problem)]
    if particular is None:
        return Outcome(
            (*basis.steps, step("superposition.general", *solution.equations, claims=claims)), (solution,)
        )
    names = {role: notation(role, of=y) for role in ("homogeneous", "particular")}
    plan = Equation(y, terms(*names.values()))
    plain, result = homogeneous(form).problem.equation, Equation(names["homogeneous"], free)
    if basis.digest:
        opening = [
            step(
                "superposition.routine",
                *basis.digest,
                result,
                steps=basis.steps,
                sum=plan,
                equation=plain,
                **names,
            )
        ]
    else:
        opening = [
            step("superposition.plan", plain, sum=plan, **names),
            *basis.steps,
            step("superposition.homogeneous", result),
        ]
    closing = step("superposition.sum", Equation(y, terms(free, particular.value)), claims=claims, sum=plan)
    return Outcome((*opening, *particular.steps, closing), (solution,))
