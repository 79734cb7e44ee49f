"""A truncated series is right if what it leaves of the equation is no larger than the omitted terms mend."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import sympy as sp
from flint import arb, ctx

from solvers.calculus.derivative import derivative
from solvers.calculus.numeric import Evaluator, is_nonzero
from solvers.held import ELLIPSIS
from solvers.problem import Solution
from solvers.symbols import order_of
from solvers.trace import step
from tutor.checking import general, particular, solutions
from tutor.checking.family import Family, state_of
from tutor.checking.forms import Unfinished, solutions_in
from tutor.checking.question import Question
from tutor.checking.shapes import is_affine, is_linear
from tutor.checking.verdicts import Verdict, correct, incorrect, undecided
from tutor.reading import Answer, Remainder

SUMMED_TERMS = 24
_BITS = 12_000
_HALVINGS = 100  # how close to the centre the orders are measured
_SLACK = 0.1  # a logarithm shifts a measured order a little
_DOTS, _REST = sp.Dummy("dots", real=True), sp.Dummy("rest", real=True)


def is_wanted(question: Question) -> bool:
    return any(word in (question.method or "") for word in ("series", "taylor", "frobenius", "picard"))


def check_unmarked(question: Question, answer: Answer) -> Verdict:
    """A series was asked for, and the answer has no O(…): it is exact, or it left the dots out."""
    exact = solutions.check(question, answer)
    if exact.reason != "not-a-solution":
        return exact
    series = check(question, answer)
    return exact if series.verdict == "undecided" else series


def check(question: Question, answer: Answer) -> Verdict:
    problem = question.problem
    try:
        found = solutions_in(answer, problem)
    except Unfinished as unfinished:
        return incorrect("not-solved", unfinished.why)
    if question.method and not is_wanted(question):
        return incorrect("not-solved", step("truncated.not-wanted"))
    if len(problem.condition_points) > 1 or not all(s.explicit(problem.unknowns) for s in found):
        return undecided()
    marked = [_with_marks(solution) for solution in found]
    if any(solution.equation.has(sp.Sum) for solution in marked):
        return undecided()
    families = [Family(solution, problem) for solution in marked]
    kept = [family.with_values({_DOTS: sp.S.Zero, _REST: sp.S.Zero}) for family in families]
    with _precision(_BITS):
        faults = [_order_fault(family, question) for family in families]
    if problem.conditions:
        faults += map(particular.condition_fault, kept)
    else:
        faults.append(general.count_fault(kept, len(state_of(problem))))
    return next(filter(None, faults), correct(step("truncated.right")))


@contextmanager
def _precision(bits: int) -> Iterator[None]:
    usual, ctx.prec = ctx.prec, bits
    try:
        yield
    finally:
        ctx.prec = usual


def _with_marks(solution: Solution) -> Solution:
    """O(x³) becomes a marked multiple of x³, and an endless sum its first terms and dots."""

    def marked(side: sp.Expr) -> sp.Expr:
        side = side.replace(lambda part: isinstance(part, sp.Sum), _first_terms)
        return side.replace(Remainder, lambda size: _REST * size).xreplace({ELLIPSIS: _DOTS})

    constants = tuple(c for c in solution.constants if c != ELLIPSIS)
    return replace(solution, equations=tuple(e.map(marked) for e in solution.equations), constants=constants)


def _first_terms(total: sp.Sum) -> sp.Expr:
    index, start, end = total.limits[-1]
    if len(total.limits) > 1 or not start.is_Integer or end != sp.oo or abs(start) > SUMMED_TERMS:
        return total
    return sp.Add(*(total.function.xreplace({index: start + k}) for k in range(SUMMED_TERMS))) + _DOTS


def _centre(family: Family) -> sp.Expr:
    problem, x = family.problem, family.problem.x
    if problem.condition_points:
        return problem.condition_points[0]
    bases = (power.base for formula in family.values.values() for power in formula.atoms(sp.Pow))
    return next((x - base for base in bases if base.is_Add and (x - base).is_number), sp.S.Zero)


def _order(expr: sp.Expr, x: sp.Symbol, centre: sp.Expr) -> float:
    """The power of x − centre that the expression behaves like there; infinity for zero."""
    evaluate, middle = Evaluator([expr]), Evaluator([centre])
    letters = sorted({*evaluate.inputs, *middle.inputs}, key=str)
    point = {letter: arb(k + 2).log() for k, letter in enumerate(letters)}
    near, nearer = (
        evaluate({**point, x: middle(point)[0] + arb(2) ** -n})[0] for n in (_HALVINGS, _HALVINGS + 1)
    )
    if not near.is_finite() or not nearer.is_finite():
        return math.nan
    return float((near / nearer).abs_upper().log() / arb(2).log()) if is_nonzero(nearer) else math.inf


def _parts(family: Family) -> list[tuple[Family, bool]]:
    """In a linear problem each constant has a series of its own, which solves the homogeneous equation."""
    if not family.constants or not is_linear(family.problem) or not is_affine(family):
        return [(family, True)]
    zeros = dict.fromkeys(family.constants, sp.S.Zero)
    parts = [(family.with_values(zeros), True)]
    for constant in family.constants:
        equations = tuple(replace(e, right=derivative(e.right, constant)) for e in family.solution.equations)
        parts.append(
            (Family(replace(family.solution, equations=equations, constants=()), family.problem), False)
        )
    return parts


def _first_omitted(formula: sp.Expr, whole: sp.Expr, x: sp.Symbol, centre: sp.Expr) -> float:
    """The lowest power that the answer does not claim to give."""
    stated = (derivative(expr, _REST) for expr in (formula, whole))
    if (rest := next((size for size in stated if size != 0), None)) is not None:
        return _order(rest, x, centre)
    h = sp.Dummy(positive=True)
    terms = sp.Add.make_args(sp.expand(formula.xreplace({x: centre + h, _DOTS: sp.S.Zero})))
    orders = [_order(term, h, sp.S.Zero) for term in terms if term != 0]
    if not orders and formula != whole:
        return _first_omitted(whole, whole, x, centre)
    return max(orders, default=0) + 1


def _order_fault(family: Family, question: Question) -> Verdict | None:
    problem, x, centre = family.problem, family.problem.x, _centre(family)
    for part, forced in _parts(family):
        kept = part.with_values({_DOTS: sp.S.Zero, _REST: sp.S.Zero})
        omitted = min(_first_omitted(part.values[u], family.values[u], x, centre) for u in problem.unknowns)
        reached = _first_wrong(kept, forced, centre)
        if math.isnan(reached) or math.isnan(omitted):
            return undecided()
        if reached < omitted - _SLACK:
            power = (x - centre) ** sp.Rational(round(reached * 6), 6)
            return incorrect("not-a-solution", step("truncated.wrong", power=power))
    highest = max(_first_omitted(formula, formula, x, centre) for formula in family.values.values())
    wanted = question.terms if question.terms is not None else problem.order
    whole = family.with_values({_DOTS: sp.S.Zero, _REST: sp.S.Zero})
    # Beside a pole, the terms are counted from the leading power.
    enough = wanted + 1 - _SLACK + min(0, *(_order(formula, x, centre) for formula in whole.values.values()))
    if highest < enough and _first_wrong(whole, True, centre) < enough:
        return incorrect("not-solved", step("truncated.too-short", power=(x - centre) ** wanted))
    return None


def _first_wrong(family: Family, forced: bool, centre: sp.Expr) -> float:
    """The lowest power whose coefficient must change for the equations to hold."""
    problem, x, found = family.problem, family.problem.x, []
    for equation, residual in zip(problem.equations, family.residuals, strict=True):
        if not forced:
            residual -= equation.residual.xreplace(dict.fromkeys(problem.jets, sp.S.Zero))
        slopes = {s: derivative(equation.residual, s).xreplace(family.jets) for s in problem.jets}
        # A term of order n changes the residual at order n + lag.
        lag = min(_order(slope, x, centre) - order_of(s) for s, slope in slopes.items())
        found.append(_order(residual, x, centre) - lag)
    return math.nan if any(map(math.isnan, found)) else min(found)
