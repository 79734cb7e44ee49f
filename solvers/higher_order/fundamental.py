"""A fundamental system of a linear equation, by the first method that gives one."""

from __future__ import annotations

from importlib import import_module

from solvers.higher_order import constant_coefficients
from solvers.higher_order.algebra.scalars import SignNeeded
from solvers.higher_order.basis import Basis
from solvers.linear_form import LinearForm
from solvers.problem import Options
from solvers.trace import GiveUp, step

# Each module has recognise(form) and basis_of(found, options). Some import this one, so they are only named.
SOURCES = (
    "euler",
    "airy",
    "bessel",
    "liouville",
    "new_variable",
    "normal_form",
    "stokes",
    "liouville_search",
)


def is_recognised(form: LinearForm) -> bool:
    sources = (import_module(f"{__package__}.{name}") for name in SOURCES)
    return bool(constant_coefficients.with_constants(form)) or any(s.recognise(form) for s in sources)


def fundamental_system(form: LinearForm, options: Options) -> Basis:
    """Of the homogeneous equation. Raises GiveUp, or SignNeeded where a parameter's sign must be given."""
    if constant := constant_coefficients.with_constants(form):
        return constant_coefficients.fundamental(constant)
    for name in SOURCES:
        source = import_module(f"{__package__}.{name}")
        try:
            if found := source.recognise(form):
                basis: Basis = source.basis_of(found, options)
                return basis
        except SignNeeded:
            raise
        except GiveUp:
            continue
    raise GiveUp(step("superposition.no-basis"))
