"""A fundamental system of a linear equation, by the first method that gives one."""

from __future__ import annotations

from importlib import import_module

from solvers.higher_order import constant_coefficients
from solvers.higher_order.basis import Basis
from solvers.linear_form import LinearForm
from solvers.problem import Options
from solvers.trace import GiveUp, step

# Each has recognise(form) and basis_of(found, options). Some call this module, so they are named, not imported.
METHODS = ("euler",)


def fundamental_system(form: LinearForm, options: Options) -> Basis:
    """The right side is ignored. Raises GiveUp; SignNeeded where a parameter's sign must be given."""
    if constant := constant_coefficients.with_constants(form):
        return constant_coefficients.fundamental(constant)
    for name in METHODS:
        method = import_module(f"{__package__}.{name}")
        if found := method.recognise(form):
            return method.basis_of(found, options)
    raise GiveUp(step("superposition.no-basis"))
