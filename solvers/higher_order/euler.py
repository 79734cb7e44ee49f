"""Euler's equation, Σ aₖ (ax + b)ᵏ y⁽ᵏ⁾ = f: powers of ax + b solve it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import sympy as sp

from solvers.calculus.algebra.products import parts_with, slope
from solvers.calculus.algebra.signs import domain_of
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.tidy import absolute, expanded, size, tidy_sum
from solvers.claims import Equal, Follows
from solvers.formulas import Equation
from solvers.held import Power, Rate, Terms, product, terms
from solvers.higher_order import undetermined, variation
from solvers.higher_order.algebra.equations import times
from solvers.higher_order.algebra.quasi import Quasi, Term, Wave, quasi, single, wave_terms
from solvers.higher_order.algebra.roots import Root, find_roots, polynomial
from solvers.higher_order.algebra.scalars import Given, constant_value, merged, positive, simple
from solvers.higher_order.basis import (
    Basis,
    Particular,
    basis_step,
    equation_of,
    general_solution,
    in_proportion,
    new_form,
    smooth_form,
    solves,
    with_false_hints,
)
from solvers.higher_order.cases import by_cases
from solvers.higher_order.constant_coefficients import root_step, root_symbol, roots_step
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import fresh, jet, notation
from solvers.trace import GiveUp, Outcome, Step, step


@dataclass(frozen=True)
class Euler:
    form: LinearForm  # with the coefficients aₖ·baseᵏ
    base: sp.Expr
    constants: tuple[sp.Expr, ...]
    factor: sp.Expr  # what the typed equation was divided by

    @property
    def characteristic(self) -> tuple[sp.Expr, ...]:
        """The coefficients of Σ aₖ aᵏ r(r − 1)…(r − k + 1), by Horner's rule."""
        result: list[sp.Expr] = []
        for k, weight in reversed(list(enumerate(self.weights))):
            result = [a - k * b for a, b in zip([weight, *result], [*result, sp.S.Zero], strict=True)]
        return tuple(map(simple, result))

    @property
    def equation(self) -> Equation:
        y, orders = self.form.problem.y, reversed(list(enumerate(self.constants)))
        parts = (times(c, product(self.base**k, jet(y, k))) for k, c in orders if c != 0)
        return Equation(terms(*parts), self.form.forcing)

    @property
    def weights(self) -> list[sp.Expr]:
        rate = derivative(self.base, self.form.problem.x)
        return [c * rate**k for k, c in enumerate(self.constants)]


def match(problem: Problem) -> Problem | None:
    form = smooth_form(problem)
    return problem if form and recognise(form) else None


def mismatch(problem: Problem) -> Step:
    form = smooth_form(problem)
    return (
        step("euler.mismatch", equation_of(form), x=problem.x) if form else step("superposition.not-linear")
    )


@lru_cache(maxsize=16)
def recognise(form: LinearForm) -> Euler | None:
    problem, x = form.problem, form.problem.x
    base = None if form.has_constant_coefficients else _base(form)
    if base is None or not (found := in_proportion(form, [base**k for k in range(form.order + 1)])):
        return None
    factor, constants = found
    forcing = form.forcing if factor == 1 else tidy_sum(form.forcing / factor)
    standard = new_form(
        (c * base**k for k, c in enumerate(constants)), forcing, x, problem.y, problem.assuming
    )
    return Euler(standard, base, constants, factor)


def _base(form: LinearForm) -> sp.Expr | None:
    """ax + b, from the ratio of two coefficients, which is a multiple of its power."""
    x = form.problem.x
    lower = [(k, c) for k, c in enumerate(form.coefficients[:-1]) if c != 0]
    if not lower:
        return None
    ratio = form.coefficients[-1] / lower[-1][1]
    rate = derivative(ratio, x)
    centre = None if rate == 0 else constant_value(x - (form.order - lower[-1][0]) * ratio / rate, x)
    if centre is None or centre.has(sp.nan, sp.zoo):
        return None
    typed = (
        part for c in form.coefficients[::-1] for part in parts_with(c, x) if part.is_Add and slope(part, x)
    )
    bases = [part.as_content_primitive()[1] for part in typed if simple(part.xreplace({x: centre})) == 0]
    base = bases[0] if bases else (x - centre).as_numer_denom()[0]
    return -base if all(term.could_extract_minus_sign() for term in sp.Add.make_args(base)) else base


def solve(problem: Problem, options: Options) -> Outcome:
    return with_false_hints(by_cases(problem, lambda case: _solve_case(case, options)), problem)


def _solve_case(problem: Problem, options: Options) -> Outcome:
    typed = smooth_form(problem)
    found = recognise(typed) if typed else None
    if found is None:
        raise GiveUp
    form, t = found.form, fresh("t s z", problem.symbols | options.reserved)
    forcing = _in_logarithm(found, t)
    basis = fundamental(found, one_side=forcing is None)
    if form.forcing == 0 or forcing is None:
        outcome = variation.completed(form, basis, options)
    else:
        outcome = general_solution(form, basis, options, _particular(found, forcing, t, basis, options))
    standard = found.equation
    rule = "euler.recognise" if found.factor == 1 else "euler.multiply"
    first = step(
        rule, standard, claims=[Follows(standard, problem.equation)], base=found.base, factor=1 / found.factor
    )
    return replace(outcome, steps=(first, *outcome.steps))


def fundamental(found: Euler, one_side: bool = False) -> Basis:
    """With |ax + b|, so on either side of its zero. `one_side` allows ax + b > 0 to be assumed instead."""
    form, base, coefficients = found.form, found.base, found.characteristic
    r = root_symbol(form.problem)
    roots = find_roots(coefficients, r, form.problem.assuming)
    rates = [root.real for root in roots.roots]
    assuming = roots.assuming
    undecided = isinstance(_modulus(found, ()), sp.Abs)
    if undecided and (any(map(symbols_in, rates)) or one_side and not all(rate.is_Integer for rate in rates)):
        assuming = (*assuming, positive(base))
    modulus = _modulus(found, assuming)
    groups = [(root, _functions_of(root, base, modulus)) for root in roots.roots]
    functions = tuple(f for _, group in groups for f in group)
    falling = (product(*(Terms(r, -j) if j else r for j in range(k))) for k in range(form.order + 1))
    raw = terms(*reversed([times(w, f) for w, f in zip(found.weights, falling, strict=True) if w != 0]))
    characteristic = polynomial(coefficients, r)
    lines = dict.fromkeys([Equation(raw), Equation(characteristic)])
    trial = Equation(form.problem.y, Power(base, r))
    rule = "euler.basis-modulus" if any(f.has(sp.Abs) for f in functions) else "euler.basis"
    each = [root_step(root, group, sp.log(modulus)) for root, group in groups]
    steps = (
        step(
            "euler.characteristic",
            *lines,
            claims=[Equal(raw, characteristic)],
            trial=trial,
            power=trial.right,
        ),
        roots_step("roots.found", roots, coefficients, r, form.problem.assuming),
        basis_step(
            rule,
            form,
            functions,
            assuming,
            each,
            base=base,
            logarithm=sp.log(modulus),
            power=Power(modulus, r),
        ),
    )
    return Basis(
        functions, steps, assuming, digest=(Equation(characteristic), *steps[1].math[bool(roots.factored) :])
    )


def _modulus(found: Euler, assuming: Given) -> sp.Expr:
    return absolute(found.base, merged(found.form.problem.assuming, domain_of(found.form.forcing), assuming))


def _functions_of(root: Root, base: sp.Expr, modulus: sp.Expr) -> tuple[sp.Expr, ...]:
    terms_in_t = wave_terms(Wave(root.real, root.imaginary), range(root.multiplicity))
    return tuple(_in_x(single(term), base, modulus) for term in terms_in_t)


def _in_x(function: Quasi, base: sp.Expr, modulus: sp.Expr) -> sp.Expr:
    """A quasi-polynomial in t = ln|base|. A whole power needs no bars: its sign is the same throughout."""
    t, parts = sp.Dummy(real=True), []
    for rate in dict.fromkeys(term.wave.rate for term in function.terms):
        level = Quasi(
            (Term(term.wave._replace(rate=sp.S.Zero), *term[1:]), c)
            for term, c in function
            if term.wave.rate == rate
        )
        parts.append(
            level.expression(t).xreplace({t: sp.log(modulus)})
            * (base if rate.is_Integer else modulus) ** rate
        )
    return sp.Add(*parts)


def _in_logarithm(found: Euler, t: sp.Symbol) -> Quasi | None:
    """The right side at base = eᵗ, if that makes it a quasi-polynomial."""
    x, base, forcing = found.form.problem.x, found.base, found.form.forcing
    if _moduli_outside_logarithms(forcing):
        return None
    inverse = (sp.exp(t) - base.xreplace({x: sp.S.Zero})) / derivative(base, x)
    changed = forcing.xreplace({x: inverse})
    return quasi(sp.expand_log(changed) if changed.has(sp.log) else changed, t)


def _moduli_outside_logarithms(expr: sp.Expr) -> set[sp.Expr]:
    """With these, the two sides of the zero would differ."""
    return expr.xreplace({log: sp.Dummy() for log in expr.atoms(sp.log)}).atoms(sp.Abs)


def _particular(found: Euler, forcing: Quasi, t: sp.Symbol, basis: Basis, options: Options) -> Particular:
    problem, base = found.form.problem, found.base
    changed = new_form(found.characteristic, forcing.expression(t), t, problem.y, problem.assuming)
    inner = undetermined.particular(changed, replace(options, reserved=options.reserved | problem.symbols))
    modulus = _modulus(found, basis.assuming)
    in_t = quasi(inner.value, t)
    if in_t is None:
        raise GiveUp
    value = _in_x(in_t, base, modulus)
    if base.is_Add and value.is_polynomial(problem.x):
        value = min(value, expanded(value), key=size)
    name, assuming = notation("particular", of=problem.y), merged(basis.assuming, inner.assuming)
    steps = (
        step(
            "euler.change",
            equation_of(changed),
            steps=[_chain_rule(found, t)],
            change=Equation(base, sp.exp(t)),
            t=t,
        ),
        step("euler.particular", Equation(name, inner.value), steps=inner.steps),
        step(
            "euler.back",
            Equation(name, value),
            claims=[solves(value, found.form, assuming)],
            back=Equation(t, sp.log(modulus)),
        ),
    )
    return Particular(value, steps, assuming)


def _chain_rule(found: Euler, t: sp.Symbol) -> Step:
    """xᵏy⁽ᵏ⁾ is D(D − 1)…(D − k + 1)y, where D is d/dt."""
    problem, lines = found.form.problem, []
    for k in (k for k, c in enumerate(found.constants) if k and c != 0):
        weights = replace(found, constants=(*[sp.S.Zero] * k, sp.S.One)).characteristic
        rates = (times(weights[j], Rate(problem.y, t, j)) for j in range(k, 0, -1))
        lines.append(Equation(product(found.base**k, jet(problem.y, k)), terms(*rates)))
    return step("euler.derivatives", *lines)


def basis_of(found: Euler, options: Options) -> Basis:
    return fundamental(found, one_side=found.form.forcing != 0)
