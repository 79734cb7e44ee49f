"""Lagutinsky's method: a rational first integral of degree N exists exactly when a determinant vanishes."""

from __future__ import annotations

import sympy as sp

from solvers.budget import within
from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import size
from solvers.claims import Equal
from solvers.formulas import Equation, chain
from solvers.held import Quotient, product, terms
from solvers.polynomial.curves import CurveSearch
from solvers.polynomial.determinant_steps import DeterminantSteps
from solvers.polynomial.determinants import Expansion
from solvers.polynomial.ending import finished, named_integral, not_constant, solutions_from
from solvers.polynomial.factors import Factor, Powers, first_integral, real_factors
from solvers.polynomial.field import Field, Plane, match
from solvers.polynomial.opening import Effort, PlaneBoard, mismatch, opened
from solvers.polynomial.pencil import Sighting, degrees_up_to, pencil, sighting, simplest_members
from solvers.polynomial.ring import Poly, monomials
from solvers.problem import Options
from solvers.trace import GiveUp, Outcome, step

__all__ = ["match", "mismatch", "solve"]

DEFAULT_DEGREE = 8
HIGHEST_EXPANDED = 4
HIGHEST_FACTOR = 3
FACTORING_SECONDS = 0.7
LONGEST_UNFACTORED = 16  # terms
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
    is_hidden = field.ring.radicals and sum(map(len, members)) > LONGEST_UNFACTORED
    factored = within(FACTORING_SECONDS, lambda: _as_product_of_curves(plane)) if is_hidden else None
    return _concluded(board, factored or _as_ratio(field, *members), determinants.found)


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


def _as_ratio(field: Field, top: Poly, bottom: Poly) -> Powers:
    ring, factors = field.ring, []
    for member in (top, bottom):
        branches = tuple(ring.collected(f) for f, _ in member.factor()[1] if not ring.is_scalar(f))
        factors.append(
            Factor("curve", member, ring.one, field.cofactor(top), ring.shortest(member), branches)
        )
    return Powers(ring, tuple(factors), {0: ring.one, 1: -ring.one}, ring.one)


def _as_product_of_curves(plane: Plane) -> Powers | None:
    """FLINT does not factor over radicals, but the factors are invariant curves, and small ones are found."""
    search = CurveSearch(plane, HIGHEST_FACTOR)
    for _ in range(HIGHEST_FACTOR):
        search.advance()
        curves = [f for f in real_factors(search.field, search.curves)[0] if f.kind == "curve"]
        if found := first_integral(search.field, curves):
            return found if found.is_rational else None
    return None


def _concluded(board: PlaneBoard, powers: Powers, determinants: list[dict[str, object]]) -> Outcome:
    ring, used, name = powers.ring, powers.used, board.name("H F U")
    above, below = (sp.Mul(*(f.base ** abs(k) for f, k in used if k * sign > 0)) for sign in (1, -1))
    integral, conditions = above / below, not_constant(powers)
    board.assume(*conditions)
    rule = "lagutinsky.integral-if" if conditions else "lagutinsky.integral"
    board.write(rule, Equation(name, integral), conditions=tuple(conditions))
    cofactor = sum((int(k) * f.cofactor for f, k in used if k > 0), ring.zero)
    _prove(board, name, above, below, ring.shortest(cofactor))
    solutions = solutions_from(board, integral, [curve for f, k in used if k < 0 for curve in f.branches])
    findings = {"first_integral": integral, "determinants": determinants}
    summary = named_integral(name, integral, solutions)
    return finished(board, solutions, findings, summary, [curve for f, _ in used for curve in f.branches])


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
