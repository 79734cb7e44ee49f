"""SymPy's integrator, for the few shapes where it may find what the rules did not."""

from __future__ import annotations

import sympy as sp

from solvers.budget import within
from solvers.calculus.algebra.powers import logarithm
from solvers.calculus.algebra.products import is_rational_in, parts_with
from solvers.calculus.algebra.trigonometry import CIRCULAR, HYPERBOLIC
from solvers.calculus.integration.task import Task, Worked

SECONDS = 0.3
LARGEST = 60  # nodes
_ELEMENTARY = (sp.exp, sp.log, sp.asin, sp.acos, sp.atan, sp.Abs, *CIRCULAR, *HYPERBOLIC)


def _is_elementary(expr: sp.Expr) -> bool:
    unusual = expr.has(sp.I, sp.Integral, sp.RootSum, sp.Derivative, sp.nan, sp.zoo)
    return not unusual and all(isinstance(function, _ELEMENTARY) for function in expr.atoms(sp.Function))


def _may_be_a_quotient_rule(task: Task) -> bool:
    """What the rules miss is the derivative of a quotient with a transcendental sum below, squared."""
    powers = (factor.as_base_exp() for factor in task.factors)
    below = (base for base, n in powers if base.is_Add and n.is_Integer and n < -1)
    is_small = sum(1 for _ in parts_with(task.integrand, task.x)) < LARGEST
    return is_small and any(not is_rational_in(base, task.x) for base in below)


def by_sympy(task: Task) -> Worked | None:
    if not _is_elementary(task.integrand) or not _may_be_a_quotient_rule(task):
        return None
    try:
        value = within(SECONDS, lambda: sp.integrate(task.integrand, task.x, conds="none", meijerg=False))
    except (NotImplementedError, ValueError, TypeError, sp.PolynomialError):
        return None
    if value is None or not _is_elementary(value):
        return None
    worked = task.done("integral.found", value.replace(sp.log, lambda u: logarithm(u, task.given)))
    return worked if all(claim.check() for claim in worked.steps[0].claims) else None
