"""Fronts and pulses: solutions of an autonomous equation that are polynomials in T = tanh kz.

Since T′ = k(1 − T²), the equation becomes an overdetermined polynomial system for the coefficients.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import expanded, size, tidy
from solvers.calculus.zero import is_zero
from solvers.claims import Solves
from solvers.formulas import Equation
from solvers.higher_order.algebra.equations import braced
from solvers.overdetermined.algebraic import solutions_of
from solvers.overdetermined.reduction import triangulate
from solvers.problem import Problem, Solution
from solvers.symbols import fresh, jet
from solvers.trace import Step, step

MAX_DEGREE = 4


def hyperbolic_waves(problem: Problem, taken: Iterable[sp.Symbol]) -> tuple[list[Solution], list[Step]]:
    residual, f, z = problem.equation.residual, problem.y, problem.x
    if not problem.is_ode or residual.has(z) or not residual.is_polynomial(*problem.jets):
        return [], []
    used = {*taken, *problem.symbols}
    t, k = fresh("T S", used), fresh("k m", used)
    letter = next(c for c in "abcdg" if not any(s.name.startswith(c) for s in used))
    for degree in range(1, MAX_DEGREE + 1):
        unknowns = [fresh(f"{letter}{power}", used) for power in range(degree + 1)]
        values = [sp.Add(*(a * t**power for power, a in enumerate(unknowns)))]
        for _ in range(problem.order):
            values.append(expanded(k * (1 - t**2) * derivative(values[-1], t)))
        rows = sp.Poly(residual.xreplace({jet(f, n): v for n, v in enumerate(values)}), t).coeffs()
        system = Problem(tuple(map(Equation, rows)), (), (*reversed(unknowns), k))
        work = triangulate(rows, system.unknowns, nonzero=[unknowns[-1], k], then=None)
        shape = values[0].xreplace({t: sp.tanh(k * z)})
        found = [s for branch in work.branches for s in solutions_of(branch, system)]
        if profiles := _profiles(found, shape, f):
            claims = [Solves(profile, problem) for profile in profiles]
            return profiles, [
                step(
                    "overdetermined.tanh",
                    braced(system.equations),
                    shape=Equation(f, values[0]),
                    name=Equation(t, sp.tanh(k * z)),
                    rate=Equation(jet(t), k * (1 - t**2)),
                ),
                step(
                    "overdetermined.tanh-solved",
                    *(p.equation for p in profiles),
                    steps=work.steps,
                    claims=claims,
                ),
            ]
    return [], []


def _profiles(coefficients: list[Solution], shape: sp.Expr, f: sp.Symbol) -> list[Solution]:
    """Changing the sign of k gives the same profile again; each is kept once."""
    profiles: list[Solution] = []
    for solution in coefficients:
        value = shape.xreplace({e.left: e.right for e in solution.equations})
        if not any(is_zero(value - other.equation.right) for other in profiles):
            profiles.append(replace(solution, equations=(Equation(f, min(value, tidy(value), key=size)),)))
    return profiles
