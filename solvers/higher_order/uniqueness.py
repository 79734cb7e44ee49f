"""A homogeneous linear equation with zero initial data has only the zero solution."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.numeric import number
from solvers.claims import Solves
from solvers.formulas import Equation
from solvers.higher_order.basis import smooth_form
from solvers.problem import Options, Problem, Solution
from solvers.symbols import jet
from solvers.trace import Outcome, Step, step
from solvers.verify import stated_values


def match(problem: Problem) -> Problem | None:
    form = smooth_form(problem)
    if form is None or form.forcing != 0 or len(problem.condition_points) != 1:
        return None
    (start,) = problem.condition_points
    if stated_values(problem) != {(jet(problem.y, k), start): sp.S.Zero for k in range(form.order)}:
        return None
    values = [number(c.xreplace({problem.x: start})) for c in form.coefficients]
    return problem if start.is_finite and None not in values and values[-1] != 0 else None


def mismatch(problem: Problem) -> Step:
    return step("uniqueness.mismatch")


def solve(problem: Problem, options: Options) -> Outcome:
    zero = Solution("particular", (Equation(problem.y),))
    steps = (
        step("uniqueness.zero", zero.equation, claims=[Solves(zero, problem)]),
        step("uniqueness.only", start=Equation(problem.x, problem.condition_points[0])),
    )
    return Outcome(steps, (zero,))
