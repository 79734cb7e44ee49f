"""Implicit systems with a parameter: differentiate, name the functions, and reduce as polynomials."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import derivative, total_derivative
from solvers.calculus.zero import is_zero
from solvers.claims import Equal
from solvers.formulas import Determinant, Equation, chain
from solvers.higher_order.algebra.equations import braced
from solvers.overdetermined.algebraic import solutions_of
from solvers.overdetermined.answers import conclude, folded
from solvers.overdetermined.branches import Branch, Work
from solvers.overdetermined.reduction import triangulate
from solvers.overdetermined.ring import Ring
from solvers.problem import Options, Problem
from solvers.symbols import fresh
from solvers.trace import GiveUp, Outcome, Step, step

MAX_ROUNDS = 4


def match(problem: Problem) -> Problem | None:
    rational = all(e.residual.is_rational_function(*problem.unknowns) for e in problem.equations)
    return None if rational else problem


def solve(problem: Problem, options: Options) -> Outcome:
    (t,), unknowns = problem.variables, problem.unknowns
    equations = [e.residual for e in problem.equations]
    steps = [step("overdetermined.implicit", unknowns=unknowns, variable=t)]
    for _ in range(MAX_ROUNDS):
        consequence, shown = _differentiate(equations[: len(unknowns)], equations[-1], problem)
        equations.append(consequence)
        steps.append(shown)
        named, names, naming = _name_functions(equations, problem)
        work = triangulate(named, (*names, *unknowns), (t,), then=lambda branch: Work((), (branch,)))
        if all(_determines(branch, unknowns, names) for branch in work.branches):
            break
    else:
        raise GiveUp(step("overdetermined.not-explicit"), steps)
    lowest = [
        replace(b, rows=tuple(r for r in b.rows if r[0] in unknowns), nonzero=()) for b in work.branches
    ]
    candidates = [solution for branch in lowest for solution in solutions_of(branch, problem)]
    steps += [naming, *folded(work.steps)]
    if candidates:
        steps.append(step("overdetermined.candidates", *(braced(c.equations) for c in candidates)))
    return conclude(problem, steps, candidates)


def _determines(branch: Branch, unknowns: tuple[sp.Symbol, ...], names: list[sp.Symbol]) -> bool:
    """Whether there is a row for each unknown, with none of the new names in it."""
    rows = dict(branch.rows)
    return all(unknown in rows and not rows[unknown].has(*names) for unknown in unknowns)


def _differentiate(base: list[sp.Expr], extra: sp.Expr, problem: Problem) -> tuple[sp.Expr, Step]:
    """The differentiated equations are linear in (u′, 1), so their determinant vanishes."""
    rows, t = [*base, extra], problem.x
    matrix = sp.ImmutableMatrix([[derivative(row, s) for s in (*problem.unknowns, t)] for row in rows])
    determinant = matrix.det(method="berkowitz")
    consequence = sp.S.Zero if is_zero(determinant) else sp.expand(determinant)
    differentiated = [sp.collect(total_derivative(row, t, problem.unknowns), problem.jets) for row in rows]
    lines = (
        braced([Equation(row) for row in differentiated]),
        chain(Determinant(matrix), consequence, sp.S.Zero),
    )
    return consequence, step(
        "overdetermined.eliminate-rate", *lines, claims=[Equal(determinant, consequence)], variable=t
    )


def _name_functions(
    equations: list[sp.Expr], problem: Problem
) -> tuple[list[sp.Expr], list[sp.Symbol], Step]:
    """Each function of the unknowns becomes one more unknown; its identities become equations."""
    ring = Ring(equations, problem.unknowns, problem.variables)
    names: dict[sp.Expr, sp.Symbol] = {}
    for atom in ring.atoms[: ring.unknown_count]:
        if not atom.is_Symbol:
            names[atom] = fresh("v w p q r s", (*problem.symbols, *names.values()))
    letters = [names.get(atom, atom) for atom in ring.atoms]
    polynomials = [
        *(ring.fraction(e)[0] for e in equations),
        *(p for p, k in ring.identities if k < ring.unknown_count),
    ]
    named = [ring.expression(p, letters) for p in polynomials if p != 0]
    meaning = tuple(Equation(name, atom) for atom, name in names.items())
    return (
        named,
        list(names.values()),
        step("overdetermined.name-functions", braced([Equation(e) for e in named]), names=meaning),
    )
