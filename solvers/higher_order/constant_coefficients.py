"""Linear equations with constant coefficients: the characteristic equation gives a fundamental system."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import sympy as sp

from solvers.calculus.tidy import tidy
from solvers.claims import Equal, Follows
from solvers.formulas import Equation, Formula, chain
from solvers.higher_order.algebra.quasi import Wave, single, wave_terms
from solvers.higher_order.algebra.roots import Root, RootOf, Roots, find_roots, polynomial
from solvers.higher_order.algebra.scalars import Given, simple
from solvers.higher_order.basis import (
    Basis,
    basis_step,
    equation_of,
    general_solution,
    in_proportion,
    new_form,
    smooth_form,
    with_false_hints,
)
from solvers.higher_order.cases import by_cases
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import base_of, fresh, notation, real
from solvers.trace import GiveUp, Outcome, Step, step


def match(problem: Problem) -> Problem | None:
    form = constant_form(problem)
    return problem if form and form.forcing == 0 else None


def mismatch(problem: Problem) -> Step:
    form = smooth_form(problem)
    if form is None:
        return step("superposition.not-linear")
    if constant_form(problem) is None:
        return step("constant-coefficients.variable", equation_of(form))
    return step("constant-coefficients.forced", forcing=form.forcing)


def solve(problem: Problem, options: Options) -> Outcome:
    return solve_constant(problem, lambda form: general_solution(form, fundamental(form), options))


def constant_form(problem: Problem) -> LinearForm | None:
    """The equation with constant coefficients, after any common factor of them is divided out."""
    form = smooth_form(problem)
    return with_constants(form) if form else None


@lru_cache(maxsize=16)
def with_constants(form: LinearForm) -> LinearForm | None:
    if form.has_constant_coefficients:
        coefficients = tuple(map(simple, form.coefficients))
        return replace(form, coefficients=coefficients) if coefficients[-1] != 0 else None
    if (found := in_proportion(form, [sp.S.One] * (form.order + 1))) is None:
        return None
    problem = form.problem
    return new_form(found[1], tidy(form.forcing / found[0]), problem.x, problem.y, problem.assuming)


def solve_constant(problem: Problem, finish: Callable[[LinearForm], Outcome]) -> Outcome:
    """Bring the equation to its standard form, and finish it in each case of its parameters."""

    def one_case(case: Problem) -> Outcome:
        if (form := constant_form(case)) is None:
            raise GiveUp
        outcome = finish(form)
        return replace(outcome, steps=(*_standard_form(case, form), *outcome.steps))

    return with_false_hints(by_cases(problem, one_case), problem)


def _standard_form(problem: Problem, form: LinearForm) -> list[Step]:
    typed, standard = problem.equation, equation_of(form)
    if typed.right == form.forcing and typed.residual == standard.residual:
        return []
    return [step("superposition.standard", standard, claims=[Follows(standard, typed)])]


def root_symbol(problem: Problem) -> sp.Symbol:
    """Each language's own letter, unless the problem uses one of those."""
    is_taken = any(base_of(symbol).name in ("r", "lam") for symbol in problem.symbols)
    return fresh("k m mu s", problem.symbols) if is_taken else notation("root")


def fundamental(form: LinearForm) -> Basis:
    x, given = form.problem.x, form.problem.assuming
    r = root_symbol(form.problem)
    found = find_roots(form.coefficients, r, given)
    trial = Equation(form.problem.y, sp.exp(r * x, evaluate=False))
    characteristic = Equation(polynomial(form.coefficients, r))
    groups = [(root, functions_of(root, x)) for root in found.roots]
    functions = tuple(f for _, group in groups for f in group)
    if form.order == 2:
        kind = "distinct" if len(groups) == 2 else "double" if found.roots[0].is_real else "complex"
        kind = "imaginary" if kind == "complex" and found.roots[0].real == 0 else kind
        listing = basis_step(f"constant-coefficients.{kind}", form, functions, found.assuming, x=x)
    else:
        each = [root_step(root, group, x) for root, group in groups]
        listing = basis_step("constant-coefficients.basis", form, functions, found.assuming, each)
    steps = (
        step("constant-coefficients.characteristic", characteristic, trial=trial),
        roots_step("roots.found", found, form.coefficients, r, given),
        listing,
    )
    return Basis(
        functions, steps, found.assuming, digest=(characteristic, *steps[1].math[bool(found.factored) :])
    )


def functions_of(root: Root, x: sp.Symbol) -> tuple[sp.Expr, ...]:
    terms = wave_terms(Wave(root.real, root.imaginary), range(root.multiplicity))
    return tuple(single(term).expression(x) for term in terms)


def root_step(root: Root, functions: tuple[sp.Expr, ...], factor: sp.Expr) -> Step:
    """What one root gives; `factor` is what each repetition of it multiplies by."""
    if root.multiplicity == 1:
        return step("roots.gives-real" if root.is_real else "roots.gives-pair", functions, root=root.shown)
    rule = "roots.gives-repeated" if root.is_real else "roots.gives-repeated-pair"
    return step(rule, functions, root=root.shown, multiplicity=sp.Integer(root.multiplicity), factor=factor)


def roots_step(
    rule: str, found: Roots, coefficients: tuple[sp.Expr, ...], r: sp.Symbol, given: Given
) -> Step:
    """The factors and the numbered roots, with the working folded."""
    listed: list[Formula] = []
    count = 0
    for root in found.roots:
        width = 1 if root.is_real else 2
        starts = range(count + 1, count + 1 + width * root.multiplicity, width)
        names = (_numbered(r, str(k) if root.is_real else f"{k},{k + 1}") for k in starts)
        listed.append(chain(*names, root.shown))
        count += width * root.multiplicity
    claims: list[RootOf | Equal] = [RootOf(root, coefficients, given) for root in found.roots]
    lines: list[Formula] = [tuple(listed[k : k + 3]) for k in range(0, len(listed), 3)]
    if found.factored:
        claims.append(Equal(found.factored.left, polynomial(coefficients, r)))
        lines.insert(0, found.factored)
    remarks = [step("roots.assumed", found.assuming)] if found.assuming else []
    return step(rule, *lines, steps=[*found.steps, *remarks], claims=claims)


def _numbered(r: sp.Symbol, index: str) -> sp.Symbol:
    return notation("root", index) if r == notation("root") else real(f"{r.name}_{{{index}}}")
