"""A particular solution of X′ = AX + f or X″ = AX + f."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import sympy as sp

from solvers.calculus.algebra.signs import domain_of
from solvers.claims import Solves
from solvers.formulas import Equation, System
from solvers.held import product, terms
from solvers.higher_order import variation
from solvers.higher_order.algebra.equations import braced, satisfied, solve_linear
from solvers.higher_order.algebra.quasi import Quasi, Wave, quasi, single, wave_terms
from solvers.higher_order.algebra.roots import Root
from solvers.higher_order.algebra.scalars import Given, merged, nonzero
from solvers.higher_order.undetermined import by_wave, compared, multiplicity, trial_function
from solvers.problem import Options, Solution
from solvers.symbols import notation, real
from solvers.systems.form import NormalForm, Vector, column, entry_names
from solvers.trace import GiveUp, Step, step


@dataclass(frozen=True)
class Forced:
    values: Vector
    steps: tuple[Step, ...]
    assuming: Given


def particular(
    form: NormalForm, modes: Sequence[Sequence[Quasi]], characteristic: Sequence[sp.Expr], options: Options
) -> Forced:
    """By undetermined coefficients where the right side allows, or else by variation of parameters."""
    t = form.problem.x
    parts = [part for f in form.forcing if (part := quasi(f, t)) is not None]
    if len(parts) < len(form.forcing):
        return _varied(form, modes, options)
    split = [by_wave(part) for part in parts]
    waves = list(dict.fromkeys(wave for found in split for wave in found))
    pieces = [
        _for_wave(form, wave, [found.get(wave, Quasi()) for found in split], characteristic, options)
        for wave in waves
    ]
    if len(pieces) == 1:
        return pieces[0]
    steps = []
    for wave, piece in zip(waves, pieces, strict=True):
        own = column(found.get(wave, Quasi()).expression(t) for found in split)
        steps.append(step("systems.part", _named(form, piece.values), steps=piece.steps, forcing=own))
    values = tuple(sp.Add(*(piece.values[k] for piece in pieces)) for k in range(len(parts)))
    return Forced(values, tuple(steps), merged(*(piece.assuming for piece in pieces)))


def _named(form: NormalForm, values: Sequence[sp.Expr]) -> System:
    names = (notation("particular", of=unknown) for unknown in form.problem.unknowns)
    return System(tuple(map(Equation, names, values)))


def _solves(form: NormalForm, values: Vector, given: Given) -> Solves:
    solution = Solution("particular", tuple(map(Equation, form.problem.unknowns, values)), assuming=given)
    return Solves(solution, replace(form.problem, equations=form.equations, written=()))


def _for_wave(
    form: NormalForm, wave: Wave, targets: list[Quasi], characteristic: Sequence[sp.Expr], options: Options
) -> Forced:
    problem, t = form.problem, form.problem.x
    extra = multiplicity(wave, characteristic)
    degree = extra + max(term.power for target in targets for term in target.terms)
    shapes = wave_terms(wave, range(degree, -1, -1))
    letters = entry_names(len(targets), problem.symbols | options.reserved)
    names = [[real(f"{a.name}{k + 1}") for k in range(len(shapes))] if shapes[1:] else [a] for a in letters]
    unknowns = [name for group in names for name in group]
    rows = [
        row
        for line, target in zip(form.lines, targets, strict=True)
        for row in compared(
            unknowns, [single(s).operated(p or [sp.S.Zero]) for p in line.operators for s in shapes], target
        )
    ]
    solved = solve_linear(rows, unknowns)
    if solved.contradictions:
        raise GiveUp
    zeros = dict.fromkeys(solved.free, sp.S.Zero)
    found = {u: solved.values.get(u, u).xreplace(zeros) for u in unknowns}
    values = tuple(Quasi(zip(shapes, map(found.get, group), strict=True)).expression(t) for group in names)
    assuming, system = nonzero([solved.determinant], problem.assuming), [row.equation for row in rows]
    trial = _named(form, [trial_function(shapes, group, t) for group in names])
    own = replace(form, forcing=tuple(target.expression(t) for target in targets))
    listed = [Equation(u, value) for u, value in found.items()]
    steps = (
        step(
            "systems.trial-resonant" if extra else "systems.trial",
            trial,
            root=Root(*wave[:2]).shown,
            extra=extra,
        ),
        step(
            "systems.compare-free" if zeros else "systems.compare",
            braced(system),
            *(tuple(listed[k : k + 4]) for k in range(0, len(listed), 4)),
            steps=solved.steps,
            claims=[satisfied(system, found, assuming)],
            choice=tuple(map(Equation, zeros)),
        ),
        step(
            "undetermined-coefficients.result", _named(form, values), claims=[_solves(own, values, assuming)]
        ),
    )
    return Forced(values, steps, assuming)


def _varied(form: NormalForm, modes: Sequence[Sequence[Quasi]], options: Options) -> Forced:
    problem, t = form.problem, form.problem.x
    if problem.order > 1:
        raise GiveUp(step("eigenvectors.no-modes"))
    given = merged(problem.assuming, *map(domain_of, form.forcing))
    rows = [[f.expression(t) for f in row] for row in zip(*modes, strict=True)]
    names = variation.function_names(len(rows), problem.symbols | options.reserved)
    ansatz = terms(*(product(u, real(f"X{k}")) for k, u in enumerate(names, 1)))
    system = braced(variation.rate_equations(rows, names, form.forcing))
    varied = variation.vary(rows, names, form.forcing, t, given)
    values = tuple(variation.summed(varied.values, row, t, given) for row in rows)
    result = step(
        "variation-of-parameters.result",
        _named(form, values),
        claims=[_solves(form, values, varied.assuming)],
    )
    return Forced(
        values, (step("systems.vary", system, ansatz=ansatz, t=t), *varied.steps, result), varied.assuming
    )
