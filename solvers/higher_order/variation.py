"""Variation of parameters: the constants of the homogeneous solution become functions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy as sp

from solvers.calculus.algebra.products import split_constant, terms_of
from solvers.calculus.algebra.signs import domain_of
from solvers.calculus.algebra.trigonometry import in_sines
from solvers.calculus.derivative import derivative
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import size, tidy, tidy_sum
from solvers.claims import Equal
from solvers.formulas import Determinant, Equation, chain
from solvers.held import Quotient, product, terms
from solvers.higher_order.algebra.determinants import determinant, expansion, replaced_column
from solvers.higher_order.algebra.equations import braced, times
from solvers.higher_order.algebra.quasi import collected, quasi
from solvers.higher_order.algebra.scalars import Given, merged
from solvers.higher_order.basis import Basis, Particular, general_solution, solves
from solvers.linear_form import LinearForm
from solvers.problem import Options
from solvers.symbols import fresh, jet, notation, real
from solvers.trace import Claim, Outcome, Step, step


@dataclass(frozen=True)
class Varied:
    """The functions that stand for the constants, and the steps from their equations to their values."""

    values: tuple[sp.Expr, ...]
    steps: tuple[Step, ...]
    assuming: Given


def completed(form: LinearForm, basis: Basis, options: Options) -> Outcome:
    """The general solution, from a fundamental system."""
    forced = particular(form, basis, options) if form.forcing != 0 else None
    return general_solution(form, basis, options, forced)


def function_names(count: int, taken: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    letter = fresh("u v w z", [real(symbol.name.rstrip("0123456789'") or "_") for symbol in taken])
    return [real(f"{letter.name}{k}") for k in range(1, count + 1)]


def particular(form: LinearForm, basis: Basis, options: Options) -> Particular:
    problem, x, functions = form.problem, form.problem.x, basis.functions
    given = merged(problem.assuming, basis.assuming, domain_of(form.forcing))
    names = function_names(form.order, problem.symbols | options.reserved)
    rows = [list(functions)]
    for _ in functions[1:]:
        rows.append([collected(derivative(f, x), x) for f in rows[-1]])
    leading = form.coefficients[-1]
    right = [*[sp.S.Zero] * (form.order - 1), tidy(form.forcing / leading) if leading != 1 else form.forcing]
    name = notation("particular", of=problem.y)
    ansatz = Equation(name, terms(*map(times, names, functions)))
    rule = "variation-of-parameters.system" if leading == 1 else "variation-of-parameters.system-divided"
    setup = step(
        rule,
        braced(rate_equations(rows, names, right)),
        ansatz=ansatz,
        names=tuple(names),
        x=x,
        leading=leading,
    )
    varied = vary(rows, names, right, x, given, basis.wronskian)
    written = terms(
        *(times(u, f) if u.is_Add else u * f for u, f in zip(varied.values, functions, strict=True))
    )
    whole = summed(varied.values, functions, x, given)
    value, dropped = without_homogeneous(whole, functions, x)
    if (shorter := without_homogeneous(_shortened(value, functions, x), functions, x)[0]) != value:
        value, dropped = shorter, tidy(whole - shorter)
    assuming = merged(basis.assuming, varied.assuming)
    claims: list[Claim] = [Equal(written, whole, given), solves(value, form, assuming)]
    forms = [whole] if set(written.args) == set(whole.args) else [written, whole]
    steps = [
        setup,
        *varied.steps,
        step("variation-of-parameters.result", chain(name, *forms), claims=claims),
    ]
    if dropped != 0:
        steps.append(step("variation-of-parameters.absorb", Equation(name, value), dropped=dropped))
    return Particular(value, tuple(steps), assuming)


def rate_equations(
    rows: Sequence[Sequence[sp.Expr]], names: Sequence[sp.Symbol], right: Sequence[sp.Expr]
) -> list[Equation]:
    lefts = (
        terms(*(_rate_term(entry, jet(u)) for entry, u in zip(row, names, strict=True) if entry != 0))
        for row in rows
    )
    return [Equation(left, value) for left, value in zip(lefts, right, strict=True)]


def _rate_term(entry: sp.Expr, rate: sp.Symbol) -> sp.Expr:
    """2u′ cos x, since cos x·u′ would read as the cosine of a product."""
    number, function = entry.as_coeff_Mul()
    return times(number, product(rate, function))


def vary(
    rows: Sequence[Sequence[sp.Expr]],
    names: Sequence[sp.Symbol],
    right: Sequence[sp.Expr],
    x: sp.Symbol,
    given: Given,
    wronskian: sp.Expr | None = None,
) -> Varied:
    """Solve rows · u′ = right by Cramer's rule, and integrate."""
    whole = determinant(rows, x) if wronskian is None else wronskian
    tops = [replaced_column(rows, k, right, x) for k in range(len(names))]
    rates = [tidy(top / whole, given) for top in tops]
    working = [_determinant_step("variation-of-parameters.wronskian", real("W"), rows, whole, given)]
    lines = []
    for k, (name, top, rate) in enumerate(zip(names, tops, rates, strict=True)):
        changed = [[*row[:k], value, *row[k + 1 :]] for row, value in zip(rows, right, strict=True)]
        working.append(
            _determinant_step("variation-of-parameters.column", real(f"W{k + 1}"), changed, top, given, k + 1)
        )
        lines.append(chain(jet(name), Quotient(real(f"W{k + 1}"), real("W")), rate))
    products = (sp.Add(*(entry * rate for entry, rate in zip(row, rates, strict=True))) for row in rows)
    claims = [Equal(left, value, given) for left, value in zip(products, right, strict=True)]
    integrals = [integrate(rate, x, given) for rate in rates]
    values = tuple(integral.value for integral in integrals)
    steps = (
        step(
            "variation-of-parameters.cramer",
            *lines,
            steps=working,
            claims=claims,
            wronskian=Equation(real("W"), whole),
        ),
        step(
            "variation-of-parameters.integrate",
            *map(Equation, names, values),
            steps=[integral.step for integral, rate in zip(integrals, rates, strict=True) if rate != 0],
        ),
    )
    return Varied(values, steps, merged(*(integral.assuming for integral in integrals)))


def _determinant_step(
    rule: str,
    name: sp.Symbol,
    rows: Sequence[Sequence[sp.Expr]],
    value: sp.Expr,
    given: Given,
    column: int = 0,
) -> Step:
    claim = Equal(expansion(rows), value, given)
    return step(
        rule, chain(name, Determinant(sp.ImmutableMatrix(rows)), value), claims=[claim], column=column
    )


def summed(values: Sequence[sp.Expr], functions: Sequence[sp.Expr], x: sp.Symbol, given: Given) -> sp.Expr:
    """Σ uₖ yₖ, with like terms gathered."""
    total = sp.Add(*(u * f for u, f in zip(values, functions, strict=True)))
    whole = quasi(total, x)
    if whole is not None:
        return whole.expression(x)
    total = tidy_sum(total, given=given)
    if not total.has(sp.tan, sp.cot):
        return total
    parts = (min(term, tidy(in_sines(term), given), key=size) for term in sp.Add.make_args(total))
    return tidy_sum(sp.Add(*parts), given=given)


def without_homogeneous(
    value: sp.Expr, functions: Sequence[sp.Expr], x: sp.Symbol
) -> tuple[sp.Expr, sp.Expr]:
    """The value without its terms that are multiples of the fundamental solutions, and those terms."""
    shapes = {split_constant(f, x)[1] for f in functions}
    parts = terms_of(value)
    dropped = [term for term in parts if split_constant(term, x)[1] in shapes]
    if not dropped:
        return value, sp.S.Zero
    return collected(sp.Add(*(term for term in parts if term not in dropped)), x), sp.Add(*dropped)


def _shortened(value: sp.Expr, functions: Sequence[sp.Expr], x: sp.Symbol) -> sp.Expr:
    """A multiple of sin x can hide in a fraction: 2 cos x cot x − 1/sin x is 1/sin x − 2 sin x."""
    waves = [f for f in functions if isinstance(f, sp.sin | sp.cos)]
    parts = terms_of(value)
    if not waves or len(parts) > 2 or value.has(sp.log, sp.Integral) or quasi(value, x) is not None:
        return value
    weights = dict.fromkeys(side * split_constant(part, x)[0] for part in parts for side in (1, -1))
    return min(value, *(tidy(value + weight * f) for f in waves for weight in weights), key=size)
