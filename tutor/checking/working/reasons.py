"""Why a line does not follow: the kind of move that it was, and the slip where a known one fits."""

from __future__ import annotations

import sympy as sp

from solvers.formulas import Equation
from solvers.trace import Step, step
from tutor.checking.mistakes import constant_after_exponent
from tutor.checking.repairs import described, repair
from tutor.checking.working.flow import Flow, Test
from tutor.checking.working.letters import Letters
from tutor.checking.working.sides import Sides, awaits_integration, has_integral, has_partials, has_rates


def why(pair: Equation, previous: Sides, flow: Flow, letters: Letters) -> Step:
    rule = _move((pair.left, pair.right), previous, letters)
    return step(rule, steps=_diagnosis(pair, rule, flow, letters))


def _move(sides: Sides, previous: Sides, letters: Letters) -> str:
    if has_partials(sides):
        return "working.derivative"
    if has_rates(sides):
        is_changed = not {*letters.substitutes}.isdisjoint(letters.in_use(sides))
        return "working.substitution" if is_changed else "working.rearranged"
    if has_integral(sides[:1]) and has_integral(sides[1:]):
        return "working.integrals"
    return "working.integration" if has_integral(sides) or awaits_integration(previous) else "working.algebra"


def _diagnosis(pair: Equation, rule: str, flow: Flow, letters: Letters) -> list[Step]:
    def solves(formula: sp.Expr) -> bool:
        return flow.holds(Equation(pair.left, formula), "invariant")

    sides = (pair.left, pair.right)
    is_explicit = rule == "working.algebra" and pair.left.is_Symbol and letters.constants(sides)
    if is_explicit and constant_after_exponent(pair.right, flow.x, solves):
        return [step("mistake.constant-after-exponent")]
    is_identity = has_rates(sides) or (rule == "working.algebra" and len(letters.in_use(sides)) == 1)
    test: Test = "identity" if is_identity else "invariant"
    found = repair(lambda equations: flow.demands(equations[0], test), (pair,))
    return [described(found, (flow.x, flow.y, *letters.substitutes))] if found else []
