"""The verdict on a first integral, an integrating factor or an orbit: any valid one is right."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.derivative import derivative
from solvers.calculus.plugging import substituted
from solvers.calculus.tidy import size, tidy
from solvers.calculus.zero import Survey, is_zero, survey
from solvers.formulas import Assumption, Equation
from solvers.held import Prime, Rate
from solvers.polynomial.field import Plane, match, rates_of
from solvers.problem import Problem
from solvers.symbols import order_of
from solvers.trace import step
from solvers.verify import stated_values
from tutor.checking.question import Question
from tutor.checking.shapes import is_linear
from tutor.checking.verdicts import Verdict, correct, incorrect, partial, undecided
from tutor.reading import Answer

Role = Literal["integral", "factor", "any", "curve", "working"]
SAMPLES = 24
LONGEST_SHOWN = 60
_ROLES: dict[str, Role] = {
    **dict.fromkeys(("C", "c", "H", "F", "U", "Phi"), "integral"),
    **dict.fromkeys(("mu", "M"), "factor"),
    "f": "curve",
    **dict.fromkeys(("h", "k", "alpha"), "working"),
}


@dataclass(frozen=True)
class Entry:
    """One statement. A `curve` stands for formula = 0."""

    role: Role
    formula: sp.Expr
    is_named: bool  # given as μ = … or H = …, and so not as a solution
    where: tuple[Assumption, ...]


def check(question: Question, answer: Answer) -> Verdict | None:
    problem, rates = question.problem, rates_of(question.problem)
    if rates is None:
        return None
    x, y = problem.unknowns if problem.is_system else (problem.x, problem.y)
    plane, entries = Plane(problem, x, y, *rates, sp.S.One), list(_entries(answer, problem, (x, y)))
    if not _is_of_this_kind(question, entries):
        return None
    verdicts = [_judged(plane, entry) for entry in entries if entry.role != "working"]
    if (
        problem.is_ode
        and not question.method
        and not entries[0].is_named
        and verdicts[0].verdict != "correct"
    ):
        return None  # more likely a solution that lacks its equals sign
    faults = [v for kind in ("incorrect", "undecided") for v in verdicts if v.verdict == kind]
    faults += [verdict for verdict in verdicts if verdict.reason == "wrong-domain"]
    right = [verdict for verdict in verdicts if verdict.verdict == "correct"]
    return next(iter((*faults, *reversed(right), *verdicts)))


def _entries(answer: Answer, problem: Problem, plane: tuple[sp.Symbol, sp.Symbol]) -> Iterator[Entry]:
    named: dict[sp.Expr, sp.Expr] = {}
    for statement in answer.statements:
        for sides in statement.branches:
            label, rest = sides[0], [side.xreplace(named) for side in sides[1:]]
            name = _name_of(label, problem) if rest else None
            if name is None:
                rest.insert(0, label.xreplace(named))
            is_level = len(rest) > 1 and _name_of(rest[-1], problem) and not rest[-2].has(rest[-1])
            if is_level:
                yield Entry("integral", rest[-2], False, statement.where)
            elif name is not None and (len(rest) == 1 or rest[-1].has(*plane)):
                named[label] = rest[-1]
                is_named = name not in "Cc" and not rest[-1].has(label)
                yield Entry(_ROLES.get(name, "any"), rest[-1], is_named, statement.where)
            elif len(rest) == 1:
                yield Entry("any", rest[0], False, statement.where)
            else:
                yield Entry("curve", rest[0] - rest[-1], False, statement.where)


def _name_of(expr: sp.Expr, problem: Problem) -> str | None:
    """The letter of a name that the student gave to something, without its index."""
    if isinstance(expr, AppliedUndef) or (
        expr.is_Symbol and (expr not in problem.symbols or expr.name == "mu")
    ):
        return str(expr.name).rstrip("0123456789_")
    return None


def _is_of_this_kind(question: Question, entries: list[Entry]) -> bool:
    problem, formulas = question.problem, sp.Tuple(*(entry.formula for entry in entries))
    is_unfinished = formulas.has(sp.Integral, Prime, Rate, AppliedUndef) or any(
        map(order_of, formulas.free_symbols)
    )
    if is_unfinished or all(entry.role == "working" for entry in entries):
        return False
    if problem.is_ode:
        return not problem.conditions and not any(_may_be_solution(entry, question) for entry in entries)
    if formulas.has(problem.x):
        return False
    if any(entry.is_named for entry in entries):
        return True
    is_at_rest = len(entries) > 1 and not any(
        set(problem.unknowns) <= e.formula.free_symbols for e in entries
    )
    return not is_at_rest and (bool(question.method) or not is_linear(problem))


def _may_be_solution(entry: Entry, question: Question) -> bool:
    """Whether to leave it to the checker of solutions, as F = C is unless an integral was asked for."""
    is_family = not entry.formula.free_symbols <= question.problem.symbols
    if entry.is_named and (entry.role == "factor" or (question.method and not is_family)):
        return False
    is_integral = (
        entry.is_named or entry.role == "any" or (entry.role == "integral" and bool(question.method))
    )
    return not (is_integral and entry.formula.has(question.problem.y))


def _judged(plane: Plane, entry: Entry) -> Verdict:
    given = (*plane.problem.assuming, *entry.where)
    if entry.role == "curve":
        return _curve(plane, entry.formula, given)
    as_integral = None if entry.role == "factor" else _integral(plane, entry.formula, given)
    # Only a name makes a constant an integrating factor.
    if entry.role == "integral" or (as_integral and as_integral.reason != "not-a-solution"):
        return as_integral or undecided()
    return _factor(plane, entry, given)


def _surveyed(expr: sp.Expr, given: tuple[Assumption, ...]) -> Survey:
    return survey([expr], given, SAMPLES, stop_at_miss=False)


def _doubt(found: Survey) -> Verdict | None:
    """The verdict where an identity was neither confirmed nor refuted everywhere."""
    if found.formal or not (found.verdict or found.misses):
        return undecided()
    return partial("wrong-domain", step("integrals.partly")) if found.partly else None


def _integral(plane: Plane, formula: sp.Expr, given: tuple[Assumption, ...]) -> Verdict:
    if all(is_zero(derivative(formula, v), given) for v in (plane.x, plane.y)):
        return incorrect("not-solved", step("integrals.constant"))
    rate = plane.derive(formula)
    found = _surveyed(rate, given)
    if doubt := _doubt(found):
        return doubt
    if found.misses:
        shown = tidy(rate, given) if size(rate) <= 4 * LONGEST_SHOWN else rate
        is_short = size(shown) <= LONGEST_SHOWN
        return incorrect(
            "not-a-solution", step("integrals.changes-by", shown) if is_short else step("integrals.changes")
        )
    if plane.problem.conditions:
        return partial("constant-left", step("integrals.level-left"))
    return correct(step("integrals.right-integral"))


def _factor(plane: Plane, entry: Entry, given: tuple[Assumption, ...]) -> Verdict:
    """An equation may be multiplied as it was typed, or once its denominators are cleared."""
    factor = entry.formula
    if is_zero(factor, given):
        return incorrect("not-solved", step("integrals.zero"))
    planes = [plane, *filter(None, [match(plane.problem)] if plane.problem.is_ode else [])]
    direct, inverse = (
        [_surveyed(p.derive(factor) + sign * p.divergence * factor, given) for p in planes]
        for sign in (1, -1)
    )
    is_direct, is_inverse = (
        any(found.verdict and not found.formal for found in s) for s in (direct, inverse)
    )
    if is_inverse and not is_direct and entry.role == "factor":
        return incorrect("not-a-solution", step("integrals.reciprocal"))
    if (is_direct or is_inverse) and plane.problem.conditions:
        return incorrect("not-solved", step("integrals.orbit-left"))
    if is_direct or is_inverse:
        return correct(step("integrals.right-factor" if is_direct else "integrals.right-inverse"))
    doubts = filter(None, map(_doubt, direct if entry.role == "factor" else direct + inverse))
    fault = step("integrals.not-factor" if entry.role == "factor" else "integrals.neither")
    return next(doubts, None) or incorrect("not-a-solution", fault)


def _curve(plane: Plane, formula: sp.Expr, given: tuple[Assumption, ...]) -> Verdict:
    """One invariant curve, or with a constant in it a family of them."""
    constants = formula.free_symbols - plane.problem.symbols
    slopes = derivative(formula, plane.x) ** 2 + derivative(formula, plane.y) ** 2
    if is_zero(slopes, given):
        return incorrect("not-solved", step("integrals.constant"))
    on_curve = (Equation(formula), *given)
    found = _surveyed(plane.derive(formula), on_curve)
    if (
        found.formal
        and formula.is_polynomial()
        and found.verdict
        and not constants
        and not plane.problem.conditions
    ):
        return partial("missing-constant", step("integrals.one-curve"))  # it has complex points only
    if doubt := _doubt(found):
        return doubt
    if found.misses:
        return incorrect("not-a-solution", step("integrals.not-invariant", curve=Equation(formula)))
    spread = sp.Add(*(derivative(formula, constant) ** 2 for constant in constants)) if constants else 1
    if not _surveyed(slopes * spread, on_curve).misses:  # a squared equation, or C times one
        return undecided()
    if plane.problem.conditions:
        return (
            partial("constant-left", step("integrals.level-left"))
            if constants
            else _through_start(plane, formula)
        )
    return (
        correct(step("integrals.right-orbits"))
        if constants
        else partial("missing-constant", step("integrals.one-curve"))
    )


def _through_start(plane: Plane, formula: sp.Expr) -> Verdict:
    problem = plane.problem
    start = {symbol: value for (symbol, _), value in stated_values(problem).items()}
    if len(problem.condition_points) != 1 or set(start) != {plane.x, plane.y}:
        return undecided()
    meets = survey([substituted(formula, start)], problem.assuming).verdict
    if meets is None:
        return undecided()
    return (
        correct(step("integrals.right-orbit"))
        if meets
        else incorrect("conditions-not-met", step("integrals.other-orbit"))
    )
