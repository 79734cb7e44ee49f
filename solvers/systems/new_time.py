"""X′ = g(t)·AX + f, such as Euler's system tX′ = AX: the variable s = ∫g dt makes the matrix constant."""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp

from solvers import catalogue
from solvers.calculus.algebra.products import split_constant
from solvers.calculus.derivative import symbols_in
from solvers.calculus.integration import integrate
from solvers.calculus.tidy import tidy, tidy_sum
from solvers.claims import Equal, Solves
from solvers.formulas import Equation, System
from solvers.held import Rate
from solvers.higher_order.algebra.scalars import constant_value, merged, where_real
from solvers.higher_order.basis import JUMPS
from solvers.higher_order.completion import holds_on_both_sides, opened_moduli
from solvers.higher_order.new_variable import in_new_variable
from solvers.linear_form import linear_parts
from solvers.problem import Options, Problem
from solvers.symbols import fresh, jet
from solvers.systems.form import Matrix, Vector, lines_of
from solvers.trace import GiveUp, Outcome, step


@dataclass(frozen=True)
class Scaled:
    problem: Problem
    rate: sp.Expr  # g
    matrix: Matrix
    forcing: Vector


def match(problem: Problem) -> Scaled | None:
    if problem.order != 1 or lines_of(problem) or any(e.has(*JUMPS) for e in problem.equations):
        return None
    t, rows = problem.x, {}
    for equation in problem.equations:
        held = [u for u in problem.unknowns if equation.has(jet(u))]
        parts = linear_parts(equation.residual, (jet(held[0]), *problem.unknowns)) if len(held) == 1 else None
        if parts is None:
            return None
        rows[held[0]] = [-c / parts[0][0] for c in (*parts[0][1:], parts[1])]
    entries = [c for row in rows.values() for c in row[:-1] if t in symbols_in(c)]
    if len(rows) < len(problem.unknowns) or not entries:
        return None
    rate = split_constant(tidy(entries[0]), t)[1]
    matrix = tuple(tuple(constant_value(c / rate, t) for c in rows[u][:-1]) for u in problem.unknowns)
    if any(c is None for row in matrix for c in row):
        return None
    return Scaled(problem, rate, matrix, tuple(rows[u][-1] for u in problem.unknowns))


def solve(found: Scaled, options: Options) -> Outcome:
    problem, t, unknowns = found.problem, found.problem.x, found.problem.unknowns
    s = fresh("s tau w", problem.symbols | options.reserved)
    integral = integrate(found.rate, t, problem.assuming)
    value, side = opened_moduli(integral.value, t, dict(options.start).get(t, sp.S.One))
    assuming = merged(side, integral.assuming, where_real(found.rate))
    change, given = Equation(s, value), merged(problem.assuming, assuming)
    forcing = [in_new_variable(tidy(f / found.rate), t, change, given) for f in found.forcing]
    if not integral.is_closed or any(f is None for f in forcing):
        raise GiveUp
    sums = (sp.Add(*(a * u for a, u in zip(row, unknowns, strict=True))) for row in found.matrix)
    rights = [total + f for total, f in zip(sums, forcing, strict=True)]
    new = Problem(tuple(map(Equation, map(jet, unknowns), rights)), (s,), unknowns, assuming=problem.assuming)
    inner = catalogue.solve_reduced(new, problem, options)
    solutions = tuple(
        replace(
            solution,
            equations=tuple(
                Equation(e.left, tidy_sum(e.right.xreplace({s: value}), solution.constants, given))
                for e in solution.equations
            ),
            assuming=merged(solution.assuming, assuming),
        )
        for solution in inner.solutions
    )
    if holds_on_both_sides((e.right for solution in solutions for e in solution.equations), t):
        solutions = tuple(
            replace(s, assuming=tuple(a for a in s.assuming if a not in side)) for s in solutions
        )
    table = {
        jet(u): found.rate * right.xreplace({s: value}) for u, right in zip(unknowns, rights, strict=True)
    }
    claims = [Equal(e.residual.xreplace(table), given=given) for e in problem.equations]
    shown = System(tuple(Equation(Rate(u, s, 1), right) for u, right in zip(unknowns, rights, strict=True)))
    back = [Solves(solution, problem) for solution in solutions]
    steps = (
        step(
            "new-variable.system",
            shown,
            steps=[integral.step],
            claims=claims,
            factor=found.rate,
            change=change,
        ),
        step("new-variable.solve-system", *(System(e.equations) for e in inner.solutions), steps=inner.steps),
        step("euler.back", *(System(e.equations) for e in solutions), claims=back, back=change),
    )
    return Outcome(steps, solutions)
