"""Overdetermining by monomial multipliers: each product of the unknowns and their rates is a new unknown."""

from __future__ import annotations

from dataclasses import replace
from math import prod

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.claims import Equal
from solvers.formulas import Equation
from solvers.held import PartialRate
from solvers.higher_order.algebra.equations import braced
from solvers.overdetermined import ansatz
from solvers.overdetermined.jets import Jets
from solvers.overdetermined.linearisation import multiplier_box
from solvers.overdetermined.prolongation import N_H, N_S, counted, first_order
from solvers.problem import Options, Problem
from solvers.symbols import fresh, real
from solvers.trace import GiveUp, Outcome, Step, step


def _determined(problem: Problem) -> Problem:
    form = ansatz.match(problem)
    return form.rest if form else problem


def match(problem: Problem) -> Problem | None:
    rest = _determined(problem)
    is_polynomial = all(e.residual.is_polynomial(*rest.jets) for e in rest.equations)
    return problem if is_polynomial and len(rest.equations) == len(rest.unknowns) else None


def solve(problem: Problem, options: Options) -> Outcome:
    """The construction finds no solutions itself; an ansatz, if there is one, goes on to them."""
    steps = _construction(_determined(problem))
    if (form := ansatz.match(problem)) is None:
        raise GiveUp(step("overdetermined.only-construction"), steps)
    outcome = ansatz.solve(form, options)
    return replace(outcome, steps=(*steps, *outcome.steps))


def _construction(problem: Problem) -> list[Step]:
    system = first_order([e.residual for e in problem.equations], problem)
    *space, time = problem.variables
    names: dict[sp.Symbol, sp.Symbol] = {}
    for rate in (system.jets.raised(u, x) for u in system.jets.depends for x in problem.variables):
        names[rate] = fresh("U V W P R", (*problem.symbols, *system.jets.depends, *names.values()))
    letters = (*system.jets.depends, *names.values())
    jets = Jets(problem.variables, dict.fromkeys(letters, problem.variables))
    algebraic = [equation.xreplace(names) for equation in system.equations]
    links = []
    for u in system.jets.depends:
        rate = names[jets.raised(u, time)]
        links += [Equation(jets.raised(names[jets.raised(u, x)], time), jets.raised(rate, x)) for x in space]
        links.append(Equation(jets.raised(u, time), rate))
    rows = [*map(Equation, algebraic), *links]
    degrees = tuple(max(1, *(sp.degree(e, letter) for e in algebraic)) for letter in letters)
    sides = multiplier_box(len(rows), tuple(map(int, degrees)))
    widths = [side + int(degree) for side, degree in zip(sides, degrees, strict=True)]
    top = sp.Mul(*(letter ** (side - 1) for letter, side in zip(letters, sides, strict=True)))
    meaning = tuple(
        Equation(new, old) for old, new in (*((o, n) for n, o in system.names.items()), *names.items())
    )
    return [
        step("overdetermined.name-rates", braced(rows), names=meaning),
        step("overdetermined.multipliers", counted(N_H, len(rows), *sides), counted(N_S, *widths), top=top),
        _sample(algebraic, letters, jets),
    ]


def _sample(algebraic: list[sp.Expr], letters: tuple[sp.Symbol, ...], jets: Jets) -> Step:
    """The equations for one multiplier, the first unknown, in the names Q of the monomials."""
    u, time = letters[0], jets.variables[-1]
    rate = letters[len(letters) // (len(jets.variables) + 1) + len(jets.variables) - 1]
    names: dict[sp.Symbol, sp.Expr] = {}

    def linear(expr: sp.Expr) -> sp.Expr:
        parts = []
        for powers, coefficient in sp.Poly(expr, *letters).terms():
            name = real("Q_" + "".join(map(str, powers)))
            names[name] = prod(map(pow, letters, powers))
            parts.append(coefficient * name)
        return sp.Add(*parts)

    rows = [Equation(linear(u * equation)) for equation in algebraic]
    claims = [
        Equal(row.left.xreplace(names), u * equation) for row, equation in zip(rows, algebraic, strict=True)
    ]
    rows.append(Equation(PartialRate(linear(u**2), time), linear(derivative(u**2, u) * rate)))
    meaning = tuple(Equation(name, monomial) for name, monomial in names.items())
    return step("overdetermined.sample", braced(rows), claims=claims, multiplier=u, names=meaning)
