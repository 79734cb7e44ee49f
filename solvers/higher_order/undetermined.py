"""Undetermined coefficients: a particular solution in the form of the right side."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import count, islice

import sympy as sp

from solvers.claims import Equal, Follows
from solvers.formulas import Equation
from solvers.held import product, terms
from solvers.higher_order import constant_coefficients
from solvers.higher_order.algebra.equations import Row, braced, row, satisfied, solve_linear, times
from solvers.higher_order.algebra.quasi import Quasi, Term, Wave, combined, growth, quasi, single, wave_terms
from solvers.higher_order.algebra.roots import Root
from solvers.higher_order.algebra.scalars import merged, nonzero
from solvers.higher_order.basis import Particular, general_solution, new_form, solves
from solvers.higher_order.constant_coefficients import constant_form, fundamental, solve_constant
from solvers.linear_form import LinearForm
from solvers.problem import Options, Problem
from solvers.symbols import base_of, jet, notation, real
from solvers.trace import GiveUp, Outcome, Step, step

LETTERS = "ABDEFGHLMNPQ"  # C is kept for the constants of integration
ZERO = sp.S.Zero


def match(problem: Problem) -> Problem | None:
    form = constant_form(problem)
    return problem if form and quasi(form.forcing, problem.x) else None


def mismatch(problem: Problem) -> Step:
    form = constant_form(problem)
    if form is None:
        return constant_coefficients.mismatch(problem)
    if form.forcing == 0:
        return step("superposition.unforced")
    return step("undetermined-coefficients.not-special", forcing=form.forcing)


def solve(problem: Problem, options: Options) -> Outcome:
    return solve_constant(problem, lambda form: solve_form(form, options))


def solve_form(form: LinearForm, options: Options, constants: tuple[sp.Symbol, ...] = ()) -> Outcome:
    """Any equation with constant coefficients whose right side is a quasi-polynomial, zero too."""
    basis = fundamental(form)
    forced = particular(form, options) if form.forcing != 0 else None
    return general_solution(form, basis, options, forced, constants)


def by_wave(forcing: Quasi) -> dict[Wave, Quasi]:
    waves = sorted({term.wave for term, _ in forcing}, key=lambda wave: sp.default_sort_key(wave[::-1]))
    return {wave: Quasi(pair for pair in forcing if pair[0].wave == wave) for wave in waves}


def particular(form: LinearForm, options: Options) -> Particular:
    """By superposition: one trial function for each exponent on the right side."""
    x, y = form.problem.x, form.problem.y
    forcing = quasi(form.forcing, x)
    if forcing is None:
        raise GiveUp
    parts = by_wave(forcing)
    shown = [part.expression(x) for part in parts.values()]
    claims = [Equal(terms(*shown), form.forcing)]
    if len(parts) < 2:
        rewritten = form.forcing.atoms(sp.Function) != terms(*shown).atoms(sp.Function)
        found = (
            _for_wave(form, forcing, notation("particular", of=y), options) if parts else Particular(ZERO, ())
        )
        rewrite = step(
            "undetermined-coefficients.rewrite", Equation(form.forcing, terms(*shown)), claims=claims
        )
        return Particular(found.value, (rewrite,) * rewritten + found.steps, found.assuming)
    names = [notation("particular", k, y) for k in range(1, len(parts) + 1)]
    pieces = [_for_wave(form, part, name, options) for part, name in zip(parts.values(), names, strict=True)]
    listed = tuple(Equation(real(f"f{k}"), f) for k, f in enumerate(shown, 1))
    whole = Equation(notation("particular", of=y), terms(*names))
    steps = [step("undetermined-coefficients.split", listed, claims=claims, sum=whole)]
    for f, name, piece in zip(shown, names, pieces, strict=True):
        steps.append(
            step("undetermined-coefficients.part", Equation(name, piece.value), steps=piece.steps, forcing=f)
        )
    return Particular(sp.Add(*(p.value for p in pieces)), tuple(steps), merged(*(p.assuming for p in pieces)))


def multiplicity(wave: Wave, coefficients: Sequence[sp.Expr]) -> int:
    """Of the wave's exponent as a characteristic root: the lowest power of x that the operator spares."""
    return next(k for k in count() if single(Term(wave, k)).operated(coefficients))


def letters(number: int, taken: Iterable[sp.Symbol]) -> list[sp.Symbol]:
    used = {base_of(symbol).name for symbol in taken}
    names = [name for name in LETTERS if name not in used]
    if number > len(names):
        names = list(islice((f"A{k}" for k in count(1) if f"A{k}" not in used), number))
    return [real(name) for name in names[:number]]


def _for_wave(form: LinearForm, forcing: Quasi, name: sp.Symbol, options: Options) -> Particular:
    problem, x = form.problem, form.problem.x
    wave, degree = next(iter(forcing.terms)).wave, max(term.power for term in forcing.terms)
    shift = multiplicity(wave, form.coefficients)
    shapes = wave_terms(wave, range(degree + shift, shift - 1, -1))
    unknowns = letters(len(shapes), problem.symbols | options.reserved)
    images = [single(term).operated(form.coefficients) for term in shapes]
    rows = compared(unknowns, images, forcing)
    solved = solve_linear(rows, unknowns)
    if solved.free or solved.contradictions:
        raise GiveUp
    assuming = nonzero([solved.determinant], problem.assuming)
    value = Quasi((term, solved.values[u]) for term, u in zip(shapes, unknowns, strict=True)).expression(x)
    trial = Equation(name, trial_function(shapes, unknowns, x, shift))
    own = new_form(form.coefficients, forcing.expression(x), x, problem.y, problem.assuming)
    steps = [
        _trial_step(wave, degree, shift, trial, x),
        _substitution_step(own, name, shapes, unknowns, images),
    ]
    system = [r.equation for r in rows]
    claim = satisfied(system, solved.values, assuming)
    if solved.steps:
        lines = (braced(system), solved.equations)
        working = solved.steps if len(rows) > 1 else ()
        steps.append(step("undetermined-coefficients.compare", *lines, steps=working, claims=[claim]))
    elif steps[-1].math[-1] != system[0]:
        steps.append(step("undetermined-coefficients.compare", solved.equations, claims=[claim]))
    result = step(
        "undetermined-coefficients.result", Equation(name, value), claims=[solves(value, own, assuming)]
    )
    return Particular(value, (*steps, result), assuming)


def _substitution_step(
    form: LinearForm, name: sp.Symbol, shapes: list[Term], unknowns: list[sp.Symbol], images: list[Quasi]
) -> Step:
    x, y = form.problem.x, form.problem.y
    trial, formulas = Quasi(zip(shapes, unknowns, strict=True)), []
    for _ in range(form.order + 1):
        formulas.append(trial.expression(x))
        trial = trial.derivative()
    result = Equation(combined(unknowns, images).expression(x), form.forcing)
    claim = Follows(result, form.problem.equation, {jet(y, k): f for k, f in enumerate(formulas)})
    derivatives = (Equation(jet(name, k), f) for k, f in enumerate(formulas) if k)
    return step("undetermined-coefficients.substitute", *derivatives, result, claims=[claim])


def compared(unknowns: Sequence[sp.Symbol], images: Sequence[Quasi], target: Quasi) -> list[Row]:
    """Σ unknown · image = target, as one equation for each term, the highest powers first."""
    present = {term for part in (*images, target) for term in part.terms}
    ordered = sorted(present, key=lambda term: (-term.power, term.sine))
    return [row(unknowns, (i.terms.get(t, ZERO) for i in images), target.terms.get(t, ZERO)) for t in ordered]


def trial_function(
    shapes: Sequence[Term], unknowns: Sequence[sp.Symbol], x: sp.Symbol, shift: int = 0
) -> sp.Expr:
    """xˢ e^(ax) ((Ax + B) cos bx + (Dx + E) sin bx), in that order."""
    wave = shapes[0].wave
    swings = []
    for sine in dict.fromkeys(term.sine for term in shapes):
        pairs = ((u, t) for u, t in zip(unknowns, shapes, strict=True) if t.sine == sine)
        polynomial = terms(*(times(u, x ** (t.power - shift)) for u, t in pairs))
        swings.append(product(polynomial, single(Term(wave._replace(rate=ZERO), 0, sine)).expression(x)))
    if len(shapes) == 1:
        return product(unknowns[0], x**shift, growth(wave.rate, x))
    if wave.frequency == 0:
        return product(x**shift, *swings, growth(wave.rate, x))
    return product(x**shift, growth(wave.rate, x), terms(*swings))


def _trial_step(wave: Wave, degree: int, shift: int, trial: Equation, x: sp.Symbol) -> Step:
    kind = "polynomial" if degree else "constant"
    kind = "wave" if wave.frequency != 0 else "exponential" if wave.rate != 0 else kind
    rule = f"undetermined-coefficients.{'resonant' if shift else 'trial'}-{kind}"
    root = Root(wave.rate, wave.frequency).shown
    return step(rule, trial, degree=degree, root=root, multiplicity=shift, factor=x**shift)
