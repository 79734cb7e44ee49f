"""Is it finished? No derivative, no table integral and no helper letter may be left in it."""

from __future__ import annotations

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.budget import within
from solvers.calculus.derivative import derivative
from solvers.calculus.zero import is_zero
from solvers.problem import Problem, Solution
from solvers.symbols import DIFFERENTIAL_MARK, At, order_of
from solvers.trace import Step, step
from tutor.checking.family import Family

INTEGRATING_SECONDS = 1.5
_ELEMENTARY = ("sympy.functions.elementary",)


def left_undone(solution: Solution, problem: Problem) -> Step | None:
    whole = sp.Tuple(*(side for equation in solution.equations for side in (equation.left, equation.right)))
    if any(order_of(s) or s.name.startswith(DIFFERENTIAL_MARK) for s in whole.free_symbols):
        return step("check.derivative-left")
    given = {f.func for equation in problem.equations for f in equation.residual.atoms(AppliedUndef)}
    for function in whole.atoms(AppliedUndef, At):
        if function.func not in given:
            return step("check.function-left", function=function)
    for integral in sorted(whole.atoms(sp.Integral), key=sp.default_sort_key):
        if _is_elementary(integral, problem):
            return step("check.integral-left", integral=integral)
    return None


def _is_elementary(integral: sp.Integral, problem: Problem) -> bool:
    from solvers.calculus.integration import integrate

    found = within(
        INTEGRATING_SECONDS, lambda: integrate(integral.function, integral.limits[0][0], problem.assuming)
    )
    if found is None or not found.is_closed:
        return False
    return all(str(f.func.__module__).startswith(_ELEMENTARY) for f in found.value.atoms(sp.Function))


def is_never_real(family: Family) -> bool:
    """ln(−x²), √(−1 − x²) or x² + y² = −1, where the signs prove it."""
    whole = sp.Tuple(*family.values.values(), *family.curves)
    even_roots = (power for power in whole.atoms(sp.Pow) if power.exp.is_Rational and power.exp.q % 2 == 0)
    return (
        any(logarithm.args[0].is_nonpositive for logarithm in whole.atoms(sp.log))
        or any(root.base.is_negative for root in even_roots)
        or any(curve.is_positive or curve.is_negative for curve in family.curves)
    )


def says_nothing(family: Family) -> bool:
    """y = y, C = C, or sin²y + cos²y = 1."""
    if len(family.curves) != len(family.inner) or any(value.is_infinite for value in family.values.values()):
        return True
    if family.is_vertical:
        return family.problem.order > 1 or is_zero(derivative(family.curves[0], family.problem.x))
    return any(all(is_zero(derivative(curve, letter)) for curve in family.curves) for letter in family.inner)
