"""Does it solve the equation? Where the formulas have corners or jumps, each piece is tried."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import sympy as sp

from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.numeric import Evaluator, number
from solvers.calculus.sampling import points
from solvers.calculus.zero import Survey, survey
from solvers.formulas import Assumption, Between, Relation
from solvers.problem import Problem
from solvers.symbols import jet
from tutor.checking.family import Family

SMOOTH_SAMPLES = 10
PIECE_SAMPLES = 5
PATIENT_SAMPLES = 48
MOST_PIECES = 12
_BRANCHING = (sp.Abs, sp.sign, sp.asin, sp.acos, sp.atan, sp.acot, sp.asec, sp.acsc, sp.acosh, sp.floor)
_SWITCHES = (sp.Heaviside, sp.DiracDelta, sp.Piecewise)
_NEAR = sp.Integer(3)
_BESIDE = sp.Rational(1, 2**120)


def branches_in(expr: sp.Expr, letters: Iterable[sp.Symbol]) -> bool:
    """Whether it takes a root, a modulus or the like of the letters, and so may hold for one sign only."""
    roots = (p for p in expr.atoms(sp.Pow) if not (p.exp.is_Rational and p.exp.q % 2))
    parts = (*(root.base for root in roots), *expr.atoms(*_BRANCHING))
    wanted = set(letters)
    return any(not wanted.isdisjoint(symbols_in(part)) for part in parts)


def _switch_points(exprs: Iterable[sp.Expr], x: sp.Symbol, kinds: tuple[type, ...]) -> list[sp.Expr]:
    found = set()
    for switch in (atom for expr in exprs for atom in expr.atoms(*kinds)):
        tests = switch.atoms(sp.Rel) if isinstance(switch, sp.Piecewise) else ()
        for inner in [test.lhs - test.rhs for test in tests] or switch.args[:1]:
            slope = derivative(inner, x)
            if slope.is_number and slope != 0:
                found.add(-inner.xreplace({x: sp.S.Zero}) / slope)
    return sorted(found, key=sp.default_sort_key)


def _formulas(family: Family) -> list[sp.Expr]:
    return [*family.values.values(), *family.curves, *(e.residual for e in family.problem.equations)]


def course_domain(problem: Problem) -> tuple[Assumption, ...]:
    """Between the ends of a boundary problem, and from the start of a switched one."""
    ends = problem.condition_points
    if not ends or not all(end.is_comparable for end in ends):
        return ()
    if len(ends) > 1:
        return (Between(min(ends), problem.x, max(ends)),)
    is_switched = any(equation.has(*_SWITCHES) for equation in problem.equations)
    return (Relation(problem.x, ">", ends[0]),) if is_switched and ends[0].is_finite else ()


def surveyed(family: Family, given: Sequence[Assumption] = ()) -> Survey:
    residuals, x = [_with_plain_integrals(r) for r in family.residuals], family.problem.x
    # Zero only where the solution itself is real, which its derivatives may not show.
    residuals += [
        sp.Add(value, -value, evaluate=False) for value in family.values.values() if not value.is_Atom
    ]
    given = (*family.given, *course_domain(family.problem), *given)
    kinked = any(branches_in(expr, symbols_in(expr)) for expr in _formulas(family))
    found = survey(residuals, given, PATIENT_SAMPLES if kinked else SMOOTH_SAMPLES, stop_at_miss=False)
    if found.misses > 3 * found.zeros > 0:  # far out, a remainder such as e^(−x²) passes for zero
        letters = (x, *family.inner, *family.constants, *family.problem.parameters)
        near = (Between(-_NEAR, letter, _NEAR) for letter in letters)
        if not survey(residuals, (*given, *near), PATIENT_SAMPLES, stop_at_miss=False).zeros:
            found = replace(found, zeros=0)
    corners = _switch_points(_formulas(family), x, (*_SWITCHES, sp.Abs, sp.sign))
    ends = sorted(corner for corner in corners if number(corner) is not None)[:MOST_PIECES]
    for low, high in zip((-sp.oo, *ends), (*ends, sp.oo), strict=True) if ends else ():
        piece = survey(residuals, (*given, Between(low, x, high)), PIECE_SAMPLES, stop_at_miss=False)
        if not piece.formal and not found.formal:
            found = Survey(
                found.zeros + piece.zeros, found.misses + piece.misses, found.witness or piece.witness
            )
    return found


def _with_plain_integrals(expr: sp.Expr) -> sp.Expr:
    """A quadrature is sampled as an unknown number, so equal ones must be written alike."""
    table = {}
    for integral in expr.atoms(sp.Integral):
        dummy, *ends = integral.limits[-1]
        if len(integral.limits) == 1:
            name = sp.Symbol("dummy", real=True) if len(ends) == 2 else dummy
            terms = sp.Add.make_args(sp.expand(integral.function.xreplace({dummy: name})))
            parts = (term.as_independent(name, as_Add=False) for term in terms)
            table[integral] = sp.Add(*(factor * sp.Integral(rest, (name, *ends)) for factor, rest in parts))
    return expr.xreplace(table)


def is_doubtful(family: Family) -> bool:
    """Whether a miss may come only from quadratures that are related in a way that sampling cannot see."""
    integrals = {
        i for residual in family.residuals for i in _with_plain_integrals(residual).atoms(sp.Integral)
    }
    hidden = any(len(symbols_in(i.function)) > 1 or not symbols_in(i) for i in integrals)
    return hidden or any(residual.has(sp.Sum, sp.Subs) for residual in family.residuals)


def bad_jump(family: Family) -> sp.Expr | None:
    """A point where the solution breaks, or fails to answer an impulse. Substitution sees neither."""
    problem = family.problem
    if family.curves:
        return None
    for corner in _switch_points(_formulas(family), problem.x, _SWITCHES):
        is_inside = not problem.conditions or not (corner - problem.condition_points[0]).is_nonpositive
        if is_inside and _is_off(_jump_gaps(family, corner), family):
            return corner
    return None


def _jump_gaps(family: Family, corner: sp.Expr) -> list[sp.Expr]:
    problem, x = family.problem, family.problem.x

    def jump(symbol: sp.Symbol) -> sp.Expr:
        after, before = (family.jets[symbol].xreplace({x: corner + side}) for side in (_BESIDE, -_BESIDE))
        return after - before

    orders = {unknown: problem.order_in(unknown) for unknown in problem.unknowns}
    gaps = [jump(jet(unknown, k)) for unknown, order in orders.items() for k in range(order - 1)]
    for equation in problem.equations:
        rise = sum(
            derivative(equation.residual, jet(u, n)) * jump(jet(u, n - 1)) for u, n in orders.items() if n
        )
        gaps.append(
            (rise + impulse_at(equation.residual, x, corner)).xreplace(family.jets).xreplace({x: corner})
        )
    return gaps


def impulse_at(residual: sp.Expr, x: sp.Symbol, corner: sp.Expr) -> sp.Expr:
    """The coefficient of δ(x − corner)."""
    strength, mark = sp.S.Zero, sp.Dummy(real=True)
    for delta in residual.atoms(sp.DiracDelta):
        if _switch_points([delta], x, (sp.DiracDelta,)) == [corner]:
            strength += derivative(residual.xreplace({delta: mark}), mark) / abs(derivative(delta.args[0], x))
    return strength


def _is_off(gaps: list[sp.Expr], family: Family) -> bool:
    evaluate = Evaluator(gaps)
    positive = [Relation(p, ">") for p in family.problem.parameters]
    return any(
        abs(gap) > 1e-15 for point in points(evaluate.inputs, positive, tries=8) for gap in evaluate(point)
    )
