"""The lines of the method for exact equations: F = ∫P dx = … + φ(y), and ∂F/∂x = P."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero
from solvers.symbols import variables_of
from solvers.trace import Step, step
from tutor.checking.working.flow import Flow, function_letter
from tutor.checking.working.letters import Letters
from tutor.checking.working.sides import Sides, antiderivatives, has_integral, has_rates


def _added_function(side: sp.Expr, flow: Flow) -> sp.Expr | None:
    added = (term for term in (side.args if side.is_Add else ()) if flow.is_new(term))
    return next((term for term in added if term.args in ((flow.x,), (flow.y,))), None)


def _spelt_out(expr: sp.Expr, flow: Flow) -> sp.Expr:
    """With P for its formula, but with each integral left as it is."""
    return expr.xreplace({name: flow.value(name) for name in expr.atoms(sp.Symbol, AppliedUndef)})


def integrated_in(sides: Sides, previous: Sides, letters: Letters) -> sp.Symbol | None:
    """The variable of ∫P(x, y) dx, or of the integration that left φ(y); None for any other line."""
    flow = letters.flow
    if letters.exact is None or has_rates(sides):
        return None
    function = _added_function(sides[-1], flow)
    if function is not None and (not flow.knows(function_letter(function)) or has_integral(previous)):
        return flow.y if function.args == (flow.x,) else flow.x
    for integral in antiderivatives(sides):
        (variable,) = integral.limits[-1]
        if variable in (flow.x, flow.y) and not has_rates([integral.function]):
            integrand = _spelt_out(integral.function, flow)
            if integrand.has(flow.x) and integrand.has(flow.y):
                return variable
    return None


def potential_fault(sides: Sides, variable: sp.Symbol, letters: Letters) -> Step | None:
    """Each member must have P as its derivative. If so, φ is whatever makes the other derivative Q."""
    flow, label = letters.flow, letters.label(sides[0])
    members = [side for side in sides[bool(label) :] if not letters.is_about_constants([side])]
    for letter in letters.new(members):
        letters.assume_usual(letter, sides)
    function = _added_function(members[-1], flow)
    parts = [_spelt_out(member.xreplace({function: sp.S.Zero}), flow) for member in members]
    wanted = dict(zip((flow.x, flow.y), letters.exact or (), strict=True))

    def fits(sign: int) -> bool:
        return all(
            is_zero(derivative(part, variable) - sign * wanted[variable], flow.given) for part in parts
        )

    sign = next(filter(fits, (1, -1)), None)
    if sign is None:
        return step("working.potential", variable=variable)
    if function is not None:
        (argument,) = function.args
        flow.define_by_slope(
            function_letter(function), argument, sign * wanted[argument] - derivative(parts[-1], argument)
        )
    if label and not has_integral(members[-1:]):
        flow.means[label] = flow.value(members[-1])
    return None


def gradient(side: sp.Expr, letters: Letters) -> sp.Expr | None:
    """What ∂F/∂x has to be, before F is known."""
    by = side.variables if isinstance(side, sp.Derivative) else variables_of(side) if side.is_Symbol else ()
    coefficients = zip(((letters.flow.x,), (letters.flow.y,)), letters.exact or (), strict=False)
    return dict(coefficients).get(tuple(by))
