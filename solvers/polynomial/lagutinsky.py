"""Lagutinsky's method: a rational first integral of degree N exists exactly when a determinant vanishes."""

from __future__ import annotations

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import size
from solvers.claims import Equal
from solvers.formulas import Equation, chain
from solvers.held import Quotient, product, terms
from solvers.polynomial.determinant_steps import DeterminantSteps
from solvers.polynomial.determinants import Expansion
from solvers.polynomial.ending import finished, named_integral, not_constant, solutions_from
from solvers.polynomial.factors import Powers, curve_factor
from solvers.polynomial.field import Field, Plane, match
from solvers.polynomial.opening import Effort, PlaneBoard, mismatch, opened
from solvers.polynomial.pencil import Sighting, degrees_up_to, pencil, sighting, simplest_members
from solvers.polynomial.ring import Poly, monomials
from solvers.problem import Options
from solvers.trace import GiveUp, Outcome, step

__all__ = ["match", "mismatch", "solve"]

DEFAULT_DEGREE = 8
HIGHEST_EXPANDED = 4
LONGEST_WORKED = 40  # the size of an integral whose derivative is written out in full


def solve(plane: Plane, options: Options) -> Outcome:
    field, effort = Field(plane), Effort("lagutinsky", options)
    bound = options.max_degree or DEFAULT_DEGREE
    seen = next(filter(None, (sighting(field, degree) for degree in degrees_up_to(bound))), None)
    if seen is None and not effort.is_asked:
        raise GiveUp
    board = opened(plane, options)
    expansion = Expansion(field, monomials(min(seen.degree if seen else bound, HIGHEST_EXPANDED)))
    determinants = DeterminantSteps(board, expansion)
    determinants.introduce()
    determinants.rule_out(seen.degree - 1 if seen else bound)
    if seen is None:
        message = step(
            "lagutinsky.none-generic" if plane.problem.parameters else "lagutinsky.none", degree=bound
        )
        return board.outcome(
            (), status="unsolved", findings={"determinants": determinants.found}, message=message
        )
    members = effort.run(lambda: _integral(determinants, seen))
    if members is None:
        raise GiveUp(step("lagutinsky.too-large", degree=seen.degree), board.steps)
    return _concluded(board, field, *members, determinants.found)


def _integral(determinants: DeterminantSteps, seen: Sighting) -> tuple[Poly, Poly] | None:
    """From the minors if the determinant was expanded, and otherwise from a series."""
    field, expansion = determinants.field, determinants.expansion
    if expansion.leading[-1].is_zero() and not field.ring.radicals:
        return simplest_members(field, *determinants.vanishing(seen.degree))
    if (members := pencil(field, seen)) is None:
        return None
    top, bottom = simplest_members(field, *members)
    determinants.by_series(seen, field.cofactor(top))
    return top, bottom


def _concluded(
    board: PlaneBoard, field: Field, top: Poly, bottom: Poly, determinants: list[dict[str, object]]
) -> Outcome:
    ring, cofactor = field.ring, field.cofactor(top)
    above, below = ring.shortest(top), ring.shortest(bottom)
    integral, name = above / below, board.name("H F U")
    members = tuple(curve_factor(ring, member, cofactor) for member in (top, bottom))
    conditions = not_constant(Powers(ring, members, {0: ring.one, 1: -ring.one}, ring.one))
    board.assume(*conditions)
    rule = "lagutinsky.integral-if" if conditions else "lagutinsky.integral"
    board.write(rule, Equation(name, integral), conditions=tuple(conditions))
    _prove(board, name, above, below, ring.shortest(cofactor) if cofactor else sp.S.Zero)
    poles, zeros = (
        [ring.collected(f) for f, _ in m.factor()[1] if not ring.is_scalar(f)] for m in (bottom, top)
    )
    solutions = solutions_from(board, integral, poles)
    findings = {"first_integral": integral, "determinants": determinants}
    summary = named_integral(name, integral, solutions)
    return finished(board, solutions, findings, summary, [*zeros, *poles])


def _prove(board: PlaneBoard, name: sp.Symbol, top: sp.Expr, bottom: sp.Expr, cofactor: sp.Expr) -> None:
    plane, derived = board.plane, board.derived
    claims = [Equal(plane.derive(member), cofactor * member, board.given) for member in (top, bottom)]
    if bottom == 1:
        parts = (product(rate, derivative(top, v)) for rate, v in ((plane.p, plane.x), (plane.q, plane.y)))
        written = [terms(*parts)] if size(top) <= LONGEST_WORKED else []
        board.write("lagutinsky.proof", chain(derived(name), *written, sp.S.Zero), claims=claims)
        return
    a, b, h = board.name("A U M"), board.name("B V N"), board.name("h k g")
    rule = Quotient(terms(product(b, derived(a)), product(-sp.S.One, a, derived(b))), b**2)
    board.write(
        "lagutinsky.proof-ratio",
        (Equation(derived(a), product(h, a)), Equation(derived(b), product(h, b))),
        Equation(h, cofactor),
        chain(derived(name), rule, sp.S.Zero),
        claims=claims,
        A=a,
        B=b,
        H=name,
    )
