"""The eigenvalue method for X′ = AX + f, and the normal modes of X″ = AX + f."""

from __future__ import annotations

import sympy as sp

from solvers.claims import Equal, Solves
from solvers.formulas import Equation, System
from solvers.held import product, released, terms
from solvers.higher_order.algebra.quasi import weighted
from solvers.higher_order.algebra.scalars import merged
from solvers.higher_order.basis import constants_for
from solvers.higher_order.cases import by_cases
from solvers.problem import Options, Problem, Solution
from solvers.symbols import jet, real
from solvers.systems import equilibrium, forcing
from solvers.systems.form import NormalForm, column, lines_of, normal_form
from solvers.systems.modes import modes_of, written
from solvers.trace import GiveUp, Outcome, Step, step


def match(problem: Problem) -> Problem | None:
    return problem if normal_form(problem) else None


def mismatch(problem: Problem) -> Step:
    return step("systems.not-constant" if lines_of(problem) is None else "eigenvectors.not-normal")


def solve(problem: Problem, options: Options) -> Outcome:
    return by_cases(problem, lambda case: _solve_case(case, options))


def _solve_case(problem: Problem, options: Options) -> Outcome:
    form = normal_form(problem)
    if form is None:
        raise GiveUp
    t, unknowns = problem.x, problem.unknowns
    constants = constants_for(problem, options, len(unknowns) * problem.order)
    modes = modes_of(form, options)
    free = [weighted(constants, parts, t) for parts in zip(*modes.solutions, strict=True)]
    in_vectors = terms(
        *(product(c, written(mode, t)) for c, mode in zip(constants, modes.solutions, strict=True))
    )
    steps, assuming = [*_matrix_steps(form), *modes.steps], modes.assuming
    values, rule, lines = free, "eigenvectors.general", [Equation(column(unknowns), in_vectors)]
    if any(f != 0 for f in form.forcing):
        found = forcing.particular(form, modes.solutions, modes.characteristic, options)
        steps += [step("eigenvectors.homogeneous", in_vectors), *found.steps]
        values, assuming = (
            [a + b for a, b in zip(free, found.values, strict=True)],
            merged(assuming, found.assuming),
        )
        rule, lines = "eigenvectors.sum", []
    solution = Solution("general", tuple(map(Equation, unknowns, values)), constants, assuming=assuming)
    steps.append(step(rule, *lines, System(solution.equations), claims=[Solves(solution, problem)]))
    return equilibrium.with_equilibrium(Outcome(tuple(steps), (solution,)), form, modes.spaces)


def _matrix_steps(form: NormalForm) -> list[Step]:
    problem, steps = form.problem, []
    highest = [equation.left for equation in form.equations]
    if any(e.left not in highest or e.right.has(*highest) for e in problem.equations):
        table = {e.left: released(e.right) for e in form.equations}
        claims = [Equal(e.residual.xreplace(table), sp.S.Zero, problem.assuming) for e in problem.equations]
        steps.append(step("systems.normal", System(form.equations), claims=claims))
    named = [
        Equation(real("X"), column(problem.unknowns)),
        Equation(real("A"), sp.ImmutableMatrix(form.matrix)),
    ]
    right = [product(real("A"), real("X"))]
    if any(f != 0 for f in form.forcing):
        named.append(Equation(real("F"), column(form.forcing)))
        right.append(real("F"))
    rule = "eigenvectors.matrix" if problem.order == 1 else "eigenvectors.matrix-second"
    return [*steps, step(rule, tuple(named), system=Equation(jet(real("X"), problem.order), terms(*right)))]
