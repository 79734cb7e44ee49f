"""A fundamental system in closed form, written for the interval of a boundary problem."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from solvers.boundary.form import BoundaryForm
from solvers.boundary.liouville import normal_form
from solvers.calculus.tidy import tidy
from solvers.formulas import Relation
from solvers.held import Decimal, released
from solvers.higher_order.algebra.scalars import SignNeeded
from solvers.higher_order.basis import Basis, basis_step, homogeneous
from solvers.higher_order.fundamental import fundamental_system
from solvers.linear_form import LinearForm
from solvers.problem import Options
from solvers.trace import GiveUp, step

MAX_SIGNS = 3
NOT_ELEMENTARY = (
    sp.Integral,
    sp.besselj,
    sp.bessely,
    sp.besseli,
    sp.besselk,
    sp.airyai,
    sp.airybi,
    sp.CRootOf,
)


class NoClosedForm(GiveUp):
    def __init__(self) -> None:
        super().__init__(step("green.no-closed-form"))


def on_interval(form: BoundaryForm) -> LinearForm:
    """The homogeneous equation, knowing where x lies."""
    plain = homogeneous(form.linear)
    assuming = (*form.problem.assuming, *form.assumed, form.inside(form.x))
    return replace(plain, problem=replace(plain.problem, assuming=assuming))


def closed_basis(form: BoundaryForm, options: Options) -> tuple[BoundaryForm, Basis]:
    """Where the form of the solutions depends on a sign that the problem leaves open, it is taken as plus."""
    for _ in range(MAX_SIGNS):
        try:
            basis = fundamental_system(on_interval(form), options)
        except SignNeeded as needed:
            form = form.assuming(Relation(needed.expr, ">"))
            continue
        except GiveUp:
            break
        if any(function.has(Decimal, *NOT_ELEMENTARY) for function in basis.functions):
            break
        functions = tuple(
            tidy(released(f), form.given) if f.has(sp.Abs) else released(f) for f in basis.functions
        )
        new = (a for a in basis.assuming if form.x not in a.free_symbols)
        return form.assuming(*new), replace(basis, functions=functions)
    return form, _by_liouville(form)


def _by_liouville(form: BoundaryForm) -> Basis:
    weight, *others = form.linear.coefficients
    normal = normal_form(form, (sp.S.Zero, *others), weight) if form.order == 2 and weight != 0 else None
    if (
        normal is None
        or not normal.is_elementary
        or not (gap := normal.direction * (1 - normal.threshold)).is_number
    ):
        raise NoClosedForm
    functions = normal.basis(int(sp.sign(gap)), sp.sqrt(abs(gap)))
    return Basis(
        functions, (normal.step(sp.S.One), basis_step("green.liouville-basis", on_interval(form), functions))
    )
