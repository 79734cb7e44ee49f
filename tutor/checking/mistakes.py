"""Known mistakes, each a rule that is tried once an answer is wrong. None changes the verdict.

A rule undoes the mistake that it knows, and speaks only if the answer then becomes right.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from solvers.budget import within
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.zero import is_free_of, is_zero, survey
from solvers.formulas import Assumption, Equation
from solvers.linear_form import LinearForm, linear_form, linear_parts
from solvers.problem import Problem
from solvers.symbols import jet, real
from solvers.trace import Step, step
from tutor.checking import conditions
from tutor.checking.family import Family
from tutor.checking.repairs import Test, described, passes, repair
from tutor.checking.substitution import course_domain

DIAGNOSIS_SECONDS = 0.6
_SUBSTITUTES = tuple(map(real, "uzvtw"))
Rule = Callable[[Family], Step | None]

log = logging.getLogger(__name__)


def _test(family: Family) -> Test:
    def test(equations: tuple[Equation, ...]) -> tuple[Sequence[sp.Expr], Sequence[Assumption]]:
        changed = Family(replace(family.solution, equations=equations), family.problem)
        if len(changed.curves) != len(changed.inner) or changed.is_vertical:
            return [sp.S.One], ()
        return changed.residuals, (*changed.given, *course_domain(family.problem))

    return test


def _solves(family: Family, formula: sp.Expr) -> bool:
    return passes(_test(family), (Equation(family.problem.y, formula),))


def _linear(family: Family) -> tuple[LinearForm, sp.Expr] | None:
    """A linear equation, and an explicit answer to it."""
    form = linear_form(family.problem)
    return (form, family.values[family.problem.y]) if form and not family.curves else None


def _terms(formula: sp.Expr) -> tuple[sp.Expr, ...]:
    return tuple(sp.Add.make_args(sp.expand_mul(formula)))


def constant_after_exponent(formula: sp.Expr, x: sp.Symbol, solves: Callable[[sp.Expr], bool]) -> bool:
    """Whether f(x) + C is right as C·f(x)."""
    added, rest = formula.as_independent(x, as_Add=True)
    terms, factor = sp.Add.make_args(rest), sp.Dummy(real=True)
    letters = [term for term in sp.Add.make_args(added) if not term.is_number]
    kept = added - (letters[-1] if letters else added)
    return added != 0 and any(solves(kept + rest + (factor - 1) * term) for term in terms if term != 0)


def _constant_added_late(family: Family) -> Step | None:
    problem = family.problem
    if not problem.is_ode or problem.order > 1 or family.curves:
        return None
    is_late = constant_after_exponent(family.values[problem.y], problem.x, partial(_solves, family))
    return step("mistake.constant-after-exponent") if is_late else None


def _factor_sign(family: Family) -> Step | None:
    if not (found := _linear(family)) or found[0].order != 1 or found[0].coefficients[0] == 0:
        return None
    form, formula = found
    flipped = replace(form, coefficients=(-form.coefficients[0], form.coefficients[1]))
    parts = [derivative(formula, constant) for constant in family.constants]
    if is_zero(flipped.apply(formula) - form.forcing) or any(is_zero(flipped.apply(part)) for part in parts):
        return step("mistake.factor-sign") if form.forcing != 0 else None
    return None


def _missed_resonance(family: Family) -> Step | None:
    if not (found := _linear(family)) or not found[0].has_constant_coefficients or found[0].order < 2:
        return None
    (form, formula), x = found, family.problem.x
    left = sp.expand_mul(form.forcing - form.apply(formula))
    waves = (
        sp.Mul(*(f for f in sp.Mul.make_args(term) if not f.is_polynomial(x)))
        for term in _terms(form.forcing)
    )
    resonant = [wave for wave in waves if is_zero(form.apply(wave))]
    tried = [term for term in _terms(formula) if not term.has(*family.constants) and family.constants]
    if resonant and any(is_zero(form.apply(term)) and (term.has(x) or 1 in resonant) for term in tried):
        return step("mistake.resonance", x=x) if not is_zero(left) else None
    return None


def _only_homogeneous(family: Family) -> Step | None:
    problem = family.problem
    parts = [linear_parts(equation.residual, problem.jets) for equation in problem.equations]
    if family.curves or None in parts:
        return None
    unforced = [residual - part[1] for residual, part in zip(family.residuals, parts, strict=True) if part]
    is_trivial = all(formula == 0 for formula in family.values.values())
    return step("mistake.homogeneous-only") if not is_trivial and survey(unforced).verdict else None


def _potential_incomplete(family: Family) -> Step | None:
    problem = family.problem
    if not problem.is_ode or problem.order > 1 or len(family.curves) != 1 or family.solution.parameter:
        return None
    x, y, curve = problem.x, problem.y, family.curves[0]
    parts = linear_parts(problem.equation.residual, (jet(y),))
    if parts is None:
        return None
    wanted = {x: parts[1], y: parts[0][0]}
    for sign in (1, -1):
        for done, other in ((x, y), (y, x)):
            rest = wanted[other] - sign * derivative(curve, other)
            if is_zero(wanted[done] - sign * derivative(curve, done)) and is_free_of(rest, done):
                alone = [term for term in _terms(curve) if term.has(other) and not term.has(done)]
                if not alone and wanted[done].has(other):
                    return step("mistake.potential", done=done, phi=sp.Function("phi")(other))
    return None


def _wrong_root(family: Family) -> Step | None:
    if not (found := _linear(family)) or not found[0].has_constant_coefficients or found[0].order < 2:
        return None
    form, formula = found
    for constant in family.constants:
        part = derivative(formula, constant)
        if part.has(sp.exp, sp.sin, sp.cos) and not is_zero(form.apply(part)):
            return step("mistake.root", term=part)
    return None


def _other_variable(family: Family) -> Step | None:
    problem = family.problem
    if not any(constant.name in ("x", "t") for constant in family.constants):
        return None
    functions = tuple(sp.Function(unknown.name)(problem.x) for unknown in problem.unknowns)
    return step("mistake.variable", functions=functions)


def _one_term(family: Family) -> Step | None:
    found = repair(_test(family), family.solution.equations)
    if found and found.factor == 0 and found.term.has(*family.constants or [sp.nan]):
        return None
    return found and described(found, (family.problem.x, *family.inner))


def _repeated_root(family: Family) -> Step | None:
    form = linear_form(family.problem)
    if form is None or form.order < 2 or family.curves or not family.constants:
        return None
    x, formula = family.problem.x, family.values[family.problem.y]
    for part in (derivative(formula, constant) for constant in family.constants):
        rule, extra = (
            ("mistake.repeated-root", x)
            if form.has_constant_coefficients
            else ("mistake.repeated-power", sp.log(x))
        )
        is_new = not any(is_free_of(derivative(formula, c) / (extra * part), x) for c in family.constants)
        if is_new and is_zero(form.apply(extra * part)):
            return step(rule, x=x)
    return None


def _meets(family: Family, formula: sp.Expr) -> bool:
    changed = Family(
        replace(family.solution, equations=(Equation(family.problem.y, formula),)), family.problem
    )
    return all(conditions.is_closed(gap, family.problem) for gap in conditions.gaps_of(changed) or ())


def _fitted_too_early(family: Family) -> Step | None:
    if not (found := _linear(family)) or found[0].forcing == 0 or family.constants:
        return None
    form, formula = found
    free = sp.Add(*(term for term in _terms(formula) if is_zero(form.apply(term))))
    return step("mistake.fitted-early") if free != 0 and _meets(family, free) else None


def _wrong_branch(family: Family) -> Step | None:
    if family.curves or not family.problem.is_ode:
        return None
    formula = family.values[family.problem.y]
    radicals = (p for p in formula.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q == 2 and symbols_in(p))
    flipped = (formula.xreplace({radical: -radical}) for radical in radicals)
    return step("mistake.branch") if any(_meets(family, other) for other in flipped) else None


def letter_left(family: Family) -> Step | None:
    """The letter of a substitution stands where the unknown should."""
    problem = family.problem
    letter = next((s for s in _SUBSTITUTES if s in family.constants), None)
    if letter is None or not problem.is_ode or family.solution.parameter:
        return None
    if not family.is_vertical and not _in_terms_of_ratio(family, letter, problem):
        return None
    return step("mistake.substitution-left", letter=letter, y=problem.y, x=problem.x)


def _in_terms_of_ratio(family: Family, letter: sp.Symbol, problem: Problem) -> bool:
    equations = tuple(e.xreplace({letter: problem.y / problem.x}) for e in family.solution.equations)
    return not passes(_test(family), family.solution.equations) and passes(_test(family), equations)


def _first(rules: Iterable[Rule], family: Family) -> list[Step]:
    try:
        found = within(DIAGNOSIS_SECONDS, lambda: next(filter(None, (rule(family) for rule in rules)), None))
    except Exception:  # the verdict stands without a diagnosis
        log.exception("A rule for a known mistake broke")
        return []
    return [found] if found else []


def in_equation(family: Family) -> list[Step]:
    if family.is_vertical:
        return []
    special = (
        _missed_resonance,
        _only_homogeneous,
        _constant_added_late,
        _factor_sign,
        _potential_incomplete,
    )
    return _first((_other_variable, *special, _wrong_root, _one_term), family)


def in_constants(family: Family) -> list[Step]:
    return _first((_repeated_root,), family)


def in_conditions(family: Family) -> list[Step]:
    return _first((_fitted_too_early, _wrong_branch), family)
