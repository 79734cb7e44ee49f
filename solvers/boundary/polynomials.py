"""Operators that keep the degree of a polynomial, as Legendre's does, have polynomial eigenfunctions."""

from __future__ import annotations

import sympy as sp

from solvers.boundary.eigenfunctions import Mode, solution_of
from solvers.boundary.numerics.spectrum import COUNT
from solvers.boundary.resonance import null_vectors
from solvers.boundary.spectral import Spectral
from solvers.calculus.algebra.products import coefficients
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import cancelled, expanded
from solvers.claims import Solves
from solvers.formulas import Equation
from solvers.problem import Options
from solvers.symbols import fresh
from solvers.trace import GiveUp, Step, step


def polynomial_modes(spectral: Spectral, options: Options) -> tuple[list[Mode], list[Step]]:
    """The first few of them. Raises GiveUp for any other operator."""
    form, x = spectral.form, spectral.form.x
    if len(spectral.operators) != 2 or any(spectral.operators[1][1:]) or spectral.others:
        raise GiveUp
    operator = [cancelled(-c / spectral.operators[1][0]) for c in spectral.operators[0]]
    tables = [coefficients(c, x) for c in operator]
    if any(table is None or len(table) > k + 1 for k, table in enumerate(tables)):
        raise GiveUp
    n = fresh("n m j", form.problem.symbols)
    formula = sp.factor(
        sum(expanded(c).coeff(x, k) * sp.expand_func(sp.ff(n, k)) for k, c in enumerate(operator))
    )
    modes = [_mode(operator, x, degree, formula.xreplace({n: sp.Integer(degree)})) for degree in range(COUNT)]
    solutions = [solution_of(mode, spectral) for mode in modes]
    lines = [(solution.assuming[0], solution.equation) for solution in solutions]
    claims = [Solves(solution, form.problem) for solution in solutions]
    return modes, [
        step("eigenvalues.polynomials", Equation(spectral.nu, formula), *lines, claims=claims, n=n)
    ]


def _mode(operator: list[sp.Expr], x: sp.Symbol, degree: int, nu: sp.Expr) -> Mode:
    powers = [x**j for j in range(degree + 1)]
    images = [expanded(sum(c * derivative(p, x, k) for k, c in enumerate(operator)) - nu * p) for p in powers]
    vector = null_vectors([[image.coeff(x, j) for image in images] for j in range(degree + 1)])[-1]
    return Mode(nu, (sp.Add(*map(sp.Mul, vector, powers)).as_content_primitive()[1],))
