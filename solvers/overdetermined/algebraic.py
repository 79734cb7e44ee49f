"""Polynomial systems, by degree reduction."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp

from solvers.calculus.sampling import relations_in
from solvers.formulas import Equation
from solvers.higher_order.algebra.equations import braced
from solvers.overdetermined.answers import as_equations, conclude, distinct, folded, listed
from solvers.overdetermined.branches import Branch, Work, solved_for
from solvers.overdetermined.reduction import triangulate
from solvers.overdetermined.roots import back_substitute, restrictions
from solvers.problem import Options, Problem, Solution
from solvers.symbols import fresh_constants
from solvers.trace import GiveUp, Outcome, Step, step


def match(problem: Problem) -> Problem | None:
    rational = all(e.residual.is_rational_function(*problem.unknowns) for e in problem.equations)
    return problem if rational else None


def solve(problem: Problem, options: Options) -> Outcome:
    return reduce_and_solve(problem, [step("overdetermined.polynomial", unknowns=problem.unknowns)])


def reduce_and_solve(problem: Problem, opening: Sequence[Step]) -> Outcome:
    equations, squares = _without_sums_of_squares([e.residual for e in problem.equations])
    try:
        work = triangulate(equations, problem.unknowns, problem.variables, divisors(problem))
    except GiveUp as failure:
        raise GiveUp(failure.reason, opening) from failure
    return finish(problem, [*opening, *squares], work)


def divisors(problem: Problem) -> list[sp.Expr]:
    """What the problem itself takes to be non-zero."""
    powers = set().union(*(side.atoms(sp.Pow) for e in problem.equations for side in (e.left, e.right)))
    typed = [a.left - a.right for a in relations_in(problem.assuming) if a.sign in ("!=", "<", ">")]
    return [*sorted((p.base for p in powers if p.exp.is_negative), key=sp.default_sort_key), *typed]


def finish(problem: Problem, opening: Sequence[Step], work: Work) -> Outcome:
    steps = [*opening, *folded(work.steps, *(b.shown for b in work.branches if b.equations))]
    found = [solution for branch in work.branches for solution in solutions_of(branch, problem)]
    solutions = distinct(found, problem)
    if conditions := next((branch.conditions for branch in work.branches[:1]), ()):
        steps.append(step("overdetermined.consistency", *map(Equation, conditions), count=len(conditions)))
    if solutions:
        steps.append(listed(_closing_rule(solutions, problem), solutions, problem))
    elif work.branches:
        steps.append(step("overdetermined.no-real-roots", *(branch.shown for branch in work.branches)))
    return conclude(problem, steps, solutions, **({"consistency": list(conditions)} if conditions else {}))


def _closing_rule(solutions: Sequence[Solution], problem: Problem) -> str:
    if any(solution.constants for solution in solutions):
        return "overdetermined.free-unknowns"
    if any(solution.assuming for solution in solutions):
        return "overdetermined.collect"
    return "overdetermined.back-substitute" if len(problem.unknowns) > 1 else "overdetermined.last-equation"


def solutions_of(branch: Branch, problem: Problem) -> list[Solution]:
    """An unknown that no row determines is an arbitrary constant."""
    free = [u for u in problem.unknowns if u not in dict(branch.rows)]
    constants = fresh_constants(len(free), problem.symbols)
    solutions = []
    try:
        roots = back_substitute(branch, dict(zip(free, constants, strict=True)))
    except GiveUp:
        return [_as_it_stands(branch, problem)]
    for root in roots:
        pivots = restrictions(branch.nonzero, root.values, set(problem.parameters))
        assuming = (*root.assuming, *pivots, *restrictions(divisors(problem), root.values, set(constants)))
        equations = as_equations(problem.unknowns, root.values)
        solutions.append(
            Solution("general" if free else "particular", equations, constants, assuming=assuming)
        )
    return solutions


def _as_it_stands(branch: Branch, problem: Problem) -> Solution:
    """A row of high degree with letters in it has no formula: the triangular system is then the answer."""
    pivots = restrictions(branch.nonzero, {}, {*problem.parameters, *problem.unknowns})
    equations = tuple(solved_for(expr, letter) for letter, expr in reversed(branch.rows))
    return Solution("particular", equations, assuming=(*map(Equation, reversed(branch.conditions)), *pivots))


def _without_sums_of_squares(residuals: list[sp.Expr]) -> tuple[list[sp.Expr], list[Step]]:
    equations, steps = [], []
    for residual in residuals:
        parts = [term.as_coeff_Mul() for term in sp.Add.make_args(residual)]
        are_squares = all(square.is_Pow and square.exp.is_even and square.exp > 0 for _, square in parts)
        if len(parts) > 1 and are_squares and len({weight > 0 for weight, _ in parts}) == 1:
            bases = [square.base for _, square in parts]
            steps.append(step("overdetermined.squares", braced([Equation(b) for b in bases]), sum=residual))
            equations += bases
        else:
            equations.append(residual)
    return equations, steps
