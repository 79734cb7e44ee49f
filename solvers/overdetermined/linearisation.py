"""Linearisation: multiply the equations by monomials, and take each monomial for a new unknown."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from math import prod
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from solvers.calculus.tidy import tidy
from solvers.claims import Equal
from solvers.formulas import Determinant, Equation, Relation, chain
from solvers.higher_order.algebra.equations import braced
from solvers.overdetermined.algebraic import divisors, finish, reduce_and_solve
from solvers.overdetermined.answers import conclude, listed
from solvers.overdetermined.branches import Work
from solvers.overdetermined.jets import Index
from solvers.overdetermined.prolongation import N_H, N_S, counted, numbered
from solvers.overdetermined.reduction import triangulate
from solvers.problem import Options, Problem, Solution
from solvers.trace import GiveUp, Outcome, Step, step
from solvers.verify import substitute

MAX_ROWS = 700
MAX_SYMBOLIC_ROWS = 12
MAX_LISTED = 12


@dataclass(frozen=True)
class Linearised:
    """Rows of coefficients of the monomials, highest first; the last monomial is 1."""

    matrix: DomainMatrix
    monomials: list[sp.Expr]
    multipliers: list[sp.Expr]

    def minor(self, rows: tuple[int, ...], columns: tuple[int, ...]) -> DomainMatrix:
        return self.matrix.extract(list(rows), list(columns))


def match(problem: Problem) -> Problem | None:
    return problem if all(e.residual.is_polynomial(*problem.unknowns) for e in problem.equations) else None


def solve(problem: Problem, options: Options) -> Outcome:
    polys = sp.parallel_poly_from_expr([e.residual for e in problem.equations], *problem.unknowns)[0]
    degrees = tuple(max(0, *(p.degree(u) for p in polys)) for u in problem.unknowns)
    sides = multiplier_box(len(polys), degrees)
    widths = [side + degree for side, degree in zip(sides, degrees, strict=True)]
    counts = counted(N_H, len(polys), *sides), counted(N_S, *widths)
    box = numbered("N", tuple(side - 1 for side in sides))
    steps = [step("overdetermined.multiply", *counts, box=box, unknowns=problem.unknowns)]
    limit = MAX_ROWS if polys[0].domain.is_ZZ or polys[0].domain.is_QQ else MAX_SYMBOLIC_ROWS
    if (rows := len(polys) * prod(sides)) > limit:
        raise GiveUp(step("overdetermined.too-large", rows=rows, columns=prod(widths), limit=limit), steps)
    system = _linearised(polys, sides, widths)
    steps.append(_matrix_step(system, polys))
    if problem.parameters:
        return _with_parameters(system, problem, steps)
    return _with_numbers(system, problem, steps)


def multiplier_box(equations: int, degrees: Index) -> Index:
    """How many powers of each letter to multiply by, for as many equations as monomials at least."""
    sides = [1] * len(degrees)
    while equations * prod(sides) < prod(side + degree for side, degree in zip(sides, degrees, strict=True)):
        sides[
            max(range(len(sides)), key=lambda k: degrees[k] / (sides[k] * (sides[k] + degrees[k] + 1)))
        ] += 1
    return tuple(sides)


def _linearised(polys: list[sp.Poly], sides: Index, widths: list[int]) -> Linearised:
    powers = sorted(product(*map(range, widths)), key=lambda p: (sum(p), p), reverse=True)
    shifts = sorted(product(*map(range, sides)), key=lambda p: (sum(p), p[::-1]))
    column = {p: k for k, p in enumerate(powers)}
    rows = [
        {column[tuple(map(sum, zip(shift, p, strict=True)))]: c for p, c in poly.as_dict(native=True).items()}
        for shift in shifts
        for poly in polys
    ]
    matrix = DomainMatrix(
        {k: row for k, row in enumerate(rows) if row}, (len(rows), len(powers)), polys[0].domain
    )
    monomials, multipliers = ([sp.Mul(*map(pow, polys[0].gens, p)) for p in ps] for ps in (powers, shifts))
    return Linearised(matrix.to_field(), monomials, multipliers)


def _matrix_step(system: Linearised, polys: list[sp.Poly]) -> Step:
    rows, columns = system.matrix.shape
    multipliers = system.multipliers[: 2 if rows > MAX_LISTED else None]
    products = sp.ImmutableMatrix([m * poly.as_expr() for m in multipliers for poly in polys])
    whole = system.matrix[: len(products), :].to_Matrix()
    used = [k for k in range(columns) if rows <= MAX_LISTED or any(whole[:, k])]
    matrix, monomials = whole[:, used].as_immutable(), tuple(system.monomials[k] for k in used)
    claim = Equal(matrix * sp.ImmutableMatrix(monomials), products)
    rule = "overdetermined.matrix-corner" if rows > MAX_LISTED else "overdetermined.matrix"
    values: dict[str, Any] = {"rows": rows, "columns": columns, "multipliers": tuple(multipliers)}
    return step(rule, matrix, claims=[claim], monomials=monomials, **values)


def _with_numbers(system: Linearised, problem: Problem, steps: list[Step]) -> Outcome:
    reduced, pivots = system.matrix.rref()
    last = len(system.monomials) - 1
    if last in pivots:
        steps.append(step("overdetermined.linear-contradiction", rank=len(pivots)))
        return Outcome(tuple(steps), status="no-solution", message=step("overdetermined.inconsistent"))
    rows = {system.monomials[column]: reduced.rep.to_sdm()[k] for k, column in enumerate(pivots)}
    fixed = {m: row for m, row in rows.items() if m in problem.unknowns and len(row.keys() - {last}) == 1}
    ranks: dict[str, Any] = {"rank": len(pivots), "unknowns": last}
    if len(fixed) < len(problem.unknowns):
        return reduce_and_solve(problem, [*steps, step("overdetermined.undetermined", **ranks)])
    field = reduced.domain
    found = [Equation(u, -field.to_sympy(fixed[u].get(last, field.zero))) for u in problem.unknowns]
    steps.append(step("overdetermined.determined", braced(found), **ranks))
    solution = Solution("particular", tuple(found))
    checks = (
        [listed("overdetermined.check", [solution], problem)] if substitute(solution, problem).verdict else []
    )
    return conclude(problem, [*steps, *checks], [solution])


def _with_parameters(system: Linearised, problem: Problem, steps: list[Step]) -> Outcome:
    """The monomial 1 is not zero, so the rank must fall short of the columns: that is the condition."""
    count, width = system.matrix.shape
    columns = tuple(range(width - 1))
    rows = system.minor(tuple(range(count)), columns).transpose().rref()[1]
    if len(rows) < len(columns):
        return reduce_and_solve(
            problem, [*steps, step("overdetermined.undetermined", rank=len(rows), unknowns=width - 1)]
        )
    field, square = system.matrix.domain, system.minor(rows, columns)
    pivot = field.to_sympy(square.det())
    values = square.lu_solve(-system.minor(rows, (width - 1,))).to_Matrix()
    found = [Equation(u, tidy(values[system.monomials.index(u)])) for u in problem.unknowns]
    if count == width:
        determinant = sp.factor(field.to_sympy(system.matrix.det()))
        line = chain(Determinant(system.matrix.to_Matrix().as_immutable()), determinant, sp.S.Zero)
        steps.append(step("overdetermined.determinant", line))
    minor = Relation(sp.factor(pivot), "!=")
    main = _reduced(problem, found, pivot)
    side = triangulate(
        [*(e.residual for e in problem.equations), pivot], problem.unknowns, nonzero=divisors(problem)
    )
    cases = [
        step(
            "overdetermined.case",
            *(b.shown for b in side.branches),
            steps=side.steps,
            case=Equation(minor.left),
        )
    ]
    steps.append(
        step(
            "overdetermined.minor",
            braced(found),
            steps=cases if pivot.free_symbols else (),
            minor=minor,
            rank=len(rows),
        )
    )
    return finish(problem, steps, Work(main.steps, main.branches + side.branches))


def _reduced(problem: Problem, found: list[Equation], pivot: sp.Expr) -> Work:
    """The values found, with what the equations then demand of the parameters."""
    values = {equation.left: equation.right for equation in found}
    rows = [*(e.residual for e in found), *(e.residual.xreplace(values) for e in problem.equations)]
    return triangulate(rows, problem.unknowns, nonzero=[pivot, *divisors(problem)])
