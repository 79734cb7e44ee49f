"""A two-branch answer is tested for each property that defines the Green's function."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.boundary import properties
from solvers.boundary.form import HIGH, LOW, BoundaryForm, boundary_form, with_positive_parameters
from solvers.boundary.narration import G
from solvers.calculus.numeric import number
from solvers.calculus.tidy import tidy
from solvers.claims import Equal
from solvers.formulas import Equation, Relation
from solvers.operations.inverses import may_hold
from solvers.trace import Claim, step
from tutor.checking import solutions
from tutor.checking.boundary import approximate
from tutor.checking.question import Question
from tutor.checking.verdicts import Verdict, correct, incorrect, undecided
from tutor.messages import BadInput
from tutor.reading import Answer
from tutor.reading.answers import Statement

_NAME = re.compile(r"[Gg]_?\{?(?:(?P<left>L|l|1|left)|(?P<right>R|r|2|right))?\}?")


def check(question: Question, answer: Answer) -> Verdict | None:
    form = boundary_form(question.problem)
    if form is None:
        return None
    parts = [statement for statement in answer.statements if _is_part_of_green(statement, form)]
    rest = replace(answer, statements=tuple(s for s in answer.statements if s not in parts))
    if question.method == "green-series":
        return approximate.check(question, form, _branches(parts, form) if parts else None, rest)
    if not parts:
        is_asked = question.method == "green" and (
            form.is_homogeneous or form.linear.forcing.has(AppliedUndef)
        )
        has_one = is_asked and "green" in question.outcome.findings
        return incorrect("not-solved", step("green-check.missing")) if has_one else None
    form = with_positive_parameters(form) if any(map(form.is_singular, (LOW, HIGH))) else form
    verdict = _by_properties(form, _branches(parts, form))
    if verdict.verdict != "correct" or not rest.statements:
        return verdict
    if any(side.has(sp.Integral) for statement in rest.statements for side in statement.sides):
        return verdict  # y = ∫G f dξ only says what G is for
    found = solutions.check(question, rest)
    return replace(found, feedback=(*verdict.feedback, *found.feedback))


def _label(statement: Statement) -> re.Match[str] | None:
    head = statement.sides[0]
    name = head.func.__name__ if isinstance(head, AppliedUndef) else head.name if head.is_Symbol else ""
    return _NAME.fullmatch(name) if len(statement.sides) > 1 else None


def _sources(statements: Sequence[Statement], form: BoundaryForm) -> set[sp.Symbol]:
    used = (part for s in statements for part in (s.sides[-1], *s.where))
    return set().union(*(part.free_symbols for part in used)) - form.problem.symbols


def _is_part_of_green(statement: Statement, form: BoundaryForm) -> bool:
    """Named G, or a bare formula that holds on one side of a second variable."""
    if label := _label(statement):
        return not any(symbol.name == label.string for symbol in form.problem.symbols)
    is_split = any(
        a.free_symbols - form.problem.symbols and form.x in a.free_symbols for a in statement.where
    )
    return len(statement.sides) == 1 and (is_split or statement.sides[0].has(form.xi))


def _branches(parts: Sequence[Statement], form: BoundaryForm) -> tuple[sp.Expr, sp.Expr]:
    """The formulas for x ≤ ξ and for x ≥ ξ, whatever the source point is called."""
    sources = _sources(parts, form)
    if len(sources) > 1:
        raise BadInput("green-check.two-sources", parts[0].span, names=", ".join(sorted(map(str, sources))))
    renamed = dict.fromkeys(sources, form.xi)
    found = []
    for side in (LOW, HIGH):
        point = _point(form, side)
        chosen = [part for k, part in enumerate(parts) if _applies(part, k, len(parts), side, renamed, point)]
        if len(chosen) != 1:
            raise BadInput("green-check.two-branches", parts[0].span, x=form.x.name)
        found.append(_resolved(chosen[0].sides[-1].xreplace(renamed), point))
    return found[LOW], found[HIGH]


def _point(form: BoundaryForm, side: int) -> dict[sp.Symbol, sp.Expr]:
    """Numbers for the parameters, with x on that side of ξ."""
    ordered = form.assuming(Relation(form.x, ">" if side else "<", form.xi))
    return properties.sample_point(ordered, {form.x, form.xi})


def _applies(
    part: Statement,
    place: int,
    count: int,
    side: int,
    renamed: dict[sp.Symbol, sp.Symbol],
    point: dict[sp.Symbol, sp.Expr],
) -> bool:
    if part.where:
        return all(may_hold(a.xreplace(renamed).xreplace(point)) for a in part.where)
    label = _label(part)
    if label and label.lastgroup:
        return label.lastgroup == ("left", "right")[side]
    return count == 1 or place == side


def _resolved(expr: sp.Expr, point: dict[sp.Symbol, sp.Expr]) -> sp.Expr:
    """Without the cases, moduli and steps that only tell on which side of ξ the point is."""
    if isinstance(expr, sp.Piecewise):
        chosen = next((value for value, where in expr.args if where.xreplace(point) == sp.true), sp.nan)
        return _resolved(chosen, point)
    if isinstance(expr, sp.Min | sp.Max):
        values = sorted(expr.args, key=lambda arg: number(arg.xreplace(point)) or 0)
        return values[0 if isinstance(expr, sp.Min) else -1]
    if isinstance(expr, sp.Abs | sp.sign | sp.Heaviside) and len(expr.free_symbols & set(point)) > 1:
        inner = _resolved(expr.args[0], point)
        sign = 1 if (number(inner.xreplace(point)) or 0) > 0 else -1
        return {sp.Abs: sign * inner, sp.sign: sp.Integer(sign)}.get(expr.func, sp.Integer(sign > 0))
    return expr.func(*(_resolved(arg, point) for arg in expr.args)) if expr.args else expr


def _tests(form: BoundaryForm, left: sp.Expr, right: sp.Expr) -> Iterator[tuple[Claim, Verdict]]:
    x, xi = form.x, form.xi
    for branch, sign in ((left, "<"), (right, ">")):
        fault = step("green-check.equation", where=Relation(x, sign, xi), equation=Equation(form.operator))  # type: ignore[arg-type]
        yield properties.solves_equation(form, branch), incorrect("not-a-solution", fault)
    for order, claim in enumerate(properties.is_smooth(form, left, right)):
        gap = tidy(properties.joint(form, left, right, order))
        rule = "green-check.smoothness" if order else "green-check.continuity"
        yield claim, incorrect("not-a-solution", step(rule, gap=gap, order=order, joint=Equation(x, xi)))
    jump, required = (
        tidy(properties.joint(form, left, right, form.order - 1)),
        tidy(properties.required_jump(form)),
    )
    faults = [step("green-check.jump", found=jump, required=required, order=form.order - 1)]
    if Equal(jump, -required, form.given).check():
        faults.append(step("green-check.opposite-sign"))
    yield properties.jumps(form, left, right), incorrect("not-a-solution", *faults)
    for condition in form.conditions:
        fault = step("green-check.condition", condition=form.shown(condition, G, homogeneous=True))
        yield properties.Meets(form, condition, (left, right)), incorrect("conditions-not-met", fault)


def _by_properties(form: BoundaryForm, branches: tuple[sp.Expr, sp.Expr]) -> Verdict:
    is_sure = True
    for claim, verdict in _tests(form, *branches):
        holds = claim.check()
        if holds is False:
            return verdict
        is_sure = is_sure and bool(holds)
    return correct(step("green-check.right")) if is_sure else undecided()
