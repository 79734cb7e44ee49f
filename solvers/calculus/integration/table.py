"""Table integrals, also of a linear argument."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from solvers.calculus.algebra.powers import logarithm
from solvers.calculus.algebra.products import slope, split_constant
from solvers.calculus.algebra.signs import Given
from solvers.calculus.derivative import symbols_in
from solvers.calculus.integration.task import Task, Worked

Entry = Callable[[sp.Expr, Callable[[sp.Expr], sp.Expr]], sp.Expr]

# (function, power): its integral in u, where ln is ln|·|
_TABLE: dict[tuple[type, int], Entry] = {
    (sp.sin, 1): lambda u, ln: -sp.cos(u),
    (sp.cos, 1): lambda u, ln: sp.sin(u),
    (sp.tan, 1): lambda u, ln: -ln(sp.cos(u)),
    (sp.cot, 1): lambda u, ln: ln(sp.sin(u)),
    (sp.sin, -1): lambda u, ln: ln(sp.tan(u / 2)),
    (sp.cos, -1): lambda u, ln: ln(sp.tan(u) + 1 / sp.cos(u)),
    (sp.sec, 1): lambda u, ln: ln(sp.tan(u) + sp.sec(u)),
    (sp.csc, 1): lambda u, ln: -ln(sp.cot(u) + sp.csc(u)),
    (sp.sin, -2): lambda u, ln: -sp.cot(u),
    (sp.cos, -2): lambda u, ln: sp.tan(u),
    (sp.sinh, 1): lambda u, ln: sp.cosh(u),
    (sp.cosh, 1): lambda u, ln: sp.sinh(u),
    (sp.tanh, 1): lambda u, ln: sp.log(sp.cosh(u)),
    (sp.coth, 1): lambda u, ln: ln(sp.sinh(u)),
    (sp.sinh, -1): lambda u, ln: ln(sp.tanh(u / 2)),
    (sp.cosh, -1): lambda u, ln: sp.atan(sp.sinh(u)),
    (sp.sinh, -2): lambda u, ln: -sp.coth(u),
    (sp.cosh, -2): lambda u, ln: sp.tanh(u),
}
_PAIRS = (
    (sp.sec, sp.cos),
    (sp.csc, sp.sin),
    (sp.tan, sp.cot),
    (sp.sech, sp.cosh),
    (sp.csch, sp.sinh),
    (sp.tanh, sp.coth),
)
_RECIPROCALS = dict(_PAIRS) | {second: first for first, second in _PAIRS}


def growth_rate(expr: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """k, where the expression is a constant times e^(kx), as 2ˣ·e³ˣ is."""
    rates = []
    for factor in sp.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        rate = None if x in symbols_in(base) else slope(exponent, x)
        if rate is None:
            return None
        rates.append(rate if base is sp.E else rate * sp.log(base))
    return sp.Add(*rates) or None


def look_up(integrand: sp.Expr, x: sp.Symbol, given: Given) -> tuple[sp.Expr, sp.Expr] | None:
    """The integral of a constant times a table function, and that function's linear argument."""
    constant, function = split_constant(integrand, x)
    if function == 1:
        return constant * x, x
    if (rate := growth_rate(function, x)) is not None:
        return constant * function / rate, x if function.is_Mul else function.as_base_exp()[1]
    base, power = function.as_base_exp()
    if function.is_Mul or function.is_Add or x in symbols_in(power):
        return None
    if (rate := slope(base, x)) is not None:
        value = logarithm(base, given) if power == -1 else base ** (power + 1)
        return sp.Mul(constant, value, 1 / (rate if power == -1 else rate * (power + 1))), base
    entry = _TABLE.get((base.func, power)) or _TABLE.get((_RECIPROCALS.get(base.func), -power))  # type: ignore[arg-type]
    if entry and (rate := slope(base.args[0], x)) is not None:
        return constant * entry(base.args[0], lambda u: logarithm(u, given)) / rate, base.args[0]
    return None


def by_table(task: Task) -> Worked | None:
    found = look_up(task.integrand, task.x, task.given)
    if found is None:
        return None
    value, argument = found
    rate = slope(argument, task.x)
    if rate == 1:
        return task.done("integral.table", value)
    return task.done("integral.linear-argument", value, argument=argument, slope=rate)
