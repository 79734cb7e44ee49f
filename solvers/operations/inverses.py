"""Undoing one layer of an equation over the reals, with every branch, and the zeros that this finds."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp

from solvers.calculus.algebra import powers
from solvers.calculus.derivative import symbols_in
from solvers.calculus.numeric import number
from solvers.calculus.tidy import factored, known_sign, size, tidy
from solvers.calculus.zero import is_real_somewhere, is_zero, sign_of
from solvers.formulas import Assumption, Between, Equation, Relation
from solvers.operations.powers import factors_of, in_one_kernel, kernels, power_terms

TURN = sp.Symbol("@turn", integer=True)  # any integer, in a periodic family
MAX_LAYERS = 8
QUARTER = sp.pi / 2


@dataclass(frozen=True)
class Branches:
    """The equation holds where `left` is one of the values, and `needs` holds."""

    left: sp.Expr
    values: tuple[sp.Expr, ...]
    needs: tuple[Assumption, ...] = ()

    @property
    def is_single(self) -> bool:
        return len(self.values) == 1 and not self.values[0].has(TURN)


def unwrap(equation: Equation, y: sp.Symbol) -> Branches | None:
    """One move towards y alone on the left."""
    left, right = equation.left, equation.right
    if y not in symbols_in(right) and left != y and (inverted := _invert(left, right, y)):
        return inverted
    if (alone := _one_factor(equation.residual, y)) and (alone.left, *alone.values) != (left, right):
        return alone
    found = in_one_kernel(equation.residual, y)
    if found is None:
        return _squared(equation.residual, y)
    kernel, terms = found
    degree = max(terms)
    if len(terms) == 2:
        value = -terms[0] / terms[degree]
        return None if (kernel**degree, value) == (left, right) else Branches(kernel**degree, (value,))
    if len(terms) == 3 and degree % 2 == 0 and degree // 2 in terms:
        return Branches(
            kernel ** (degree // 2), _quadratic_roots(terms[degree], terms[degree // 2], terms[0])
        )
    return None


def _one_factor(expr: sp.Expr, y: sp.Symbol) -> Branches | None:
    """a·(y + 1)³ + b = 0 as (y + 1)³ = −b/a, where multiplying out would hide the power."""
    rest, term = expr.as_independent(y, as_Add=True)
    scale, factor = term.as_independent(y, as_Add=False)
    is_power_of_sum = factor.is_Pow and factor.base.is_Add and factor.exp.is_Integer and abs(factor.exp) > 1
    return Branches(factor, (-rest / scale,)) if is_power_of_sum and rest != 0 else None


def _quadratic_roots(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> tuple[sp.Expr, ...]:
    centre = tidy(-b / (2 * a))
    spread = root(tidy(centre**2 - c / a), 2)
    return (centre + spread, centre - spread)


def root(value: sp.Expr, degree: sp.Expr | int) -> sp.Expr:
    """A real root; one of even degree is meant up to its sign, so whole powers come out from under it."""
    exponent = sp.S.One / degree
    if not exponent.is_Rational or exponent.is_Integer or value == 0:
        return value**exponent
    top, bottom = sp.fraction(factored(value))
    if 2 * size(factored(value)) < size(value):
        value = factored(value)
    if top.is_Rational and top < 0 and not bottom.is_number:
        top, bottom = -top, -bottom
    apart = exponent.q % 2 or top.is_Rational or known_sign(bottom) == 1
    if bottom.is_number or not apart:
        return powers.root(value, exponent, any_sign=True)
    return powers.root(top, exponent, any_sign=True) / powers.root(bottom, exponent, any_sign=True)


def _invert(left: sp.Expr, value: sp.Expr, y: sp.Symbol) -> Branches | None:
    if left.is_Pow:
        return _invert_power(left.base, left.exp, value, y)
    if not isinstance(left, sp.Function) or len(left.args) != 1:
        return None
    (inner,) = left.args
    if isinstance(left, sp.sin | sp.cos | sp.tan | sp.cot):
        return Branches(inner, _angles(left.func, value))
    if isinstance(left, sp.sec | sp.csc):
        return Branches((sp.cos if isinstance(left, sp.sec) else sp.sin)(inner), (1 / value,))
    if isinstance(left, sp.Abs | sp.cosh):
        positive = value if isinstance(left, sp.Abs) else sp.acosh(value)
        return Branches(inner, tuple(dict.fromkeys((positive, -positive))), (Relation(value, ">="),))
    if left.func not in _ONE_TO_ONE:
        return None
    inverse, low, high = _ONE_TO_ONE[left.func]
    needs = () if low is None else (Between(low, value, high, left.func != sp.atan, left.func != sp.atan),)
    return Branches(inner, (inverse(value),), needs)


_ONE_TO_ONE = {
    sp.exp: (sp.log, None, None),
    sp.log: (sp.exp, None, None),
    sp.sinh: (sp.asinh, None, None),
    sp.asinh: (sp.sinh, None, None),
    sp.tanh: (sp.atanh, None, None),
    sp.atanh: (sp.tanh, None, None),
    sp.acosh: (sp.cosh, sp.S.Zero, sp.oo),
    sp.asin: (sp.sin, -QUARTER, QUARTER),
    sp.acos: (sp.cos, sp.S.Zero, sp.pi),
    sp.atan: (sp.tan, -QUARTER, QUARTER),
}


def _invert_power(base: sp.Expr, exponent: sp.Expr, value: sp.Expr, y: sp.Symbol) -> Branches | None:
    if y in symbols_in(exponent):
        return None if y in symbols_in(base) else Branches(exponent, (sp.log(value) / sp.log(base),))
    if exponent.is_Rational and exponent < 0:
        return Branches(base**-exponent, (1 / value,))
    result = root(value, exponent)
    if not exponent.is_Rational:
        return Branches(base, (result,))
    if exponent.q % 2 == 0:
        return Branches(base, (result,), (Relation(value, ">="),))
    return Branches(base, (result,) if exponent.p % 2 or value == 0 else (result, -result))


def _angles(function: type, value: sp.Expr) -> tuple[sp.Expr, ...]:
    half_turns, turns = sp.pi * TURN, 2 * sp.pi * TURN
    if function in (sp.tan, sp.cot):
        return ((sp.atan(value) if function is sp.tan else QUARTER - sp.atan(value)) + half_turns,)
    angle = sp.asin(value) if function is sp.sin else sp.acos(value)
    if value == 0:
        return (angle + half_turns,)
    if value in (1, -1):
        return (angle + turns,)
    return (angle + turns, (sp.pi - angle if function is sp.sin else -angle) + turns)


def _root_alone(expr: sp.Expr, y: sp.Symbol) -> Equation | None:
    """expr = 0 as √f = g, where there is one square root and f and g are rational in y."""
    radicals = [k for k in kernels(expr, y) if k != y]
    if len(radicals) != 1 or not (radicals[0].is_Pow and radicals[0].exp == sp.S.Half):
        return None
    t = sp.Dummy("t")
    terms = power_terms(expr.xreplace({radicals[0]: t}), t)
    if terms is None or set(terms) != {0, 1}:
        return None
    return Equation(radicals[0], -terms[sp.S.Zero] / terms[sp.S.One])


def _squared(expr: sp.Expr, y: sp.Symbol) -> Branches | None:
    """y + √(y² + 1) = a and its like, where squaring leaves y in the first degree."""
    alone = _root_alone(expr, y)
    found = None if alone is None else in_one_kernel(sp.expand(alone.right**2 - alone.left**2), y)
    if alone is None or found is None or found[0] != y or set(found[1]) != {0, 1}:
        return None
    value = -found[1][0] / found[1][1]
    return Branches(y, (value,), (Relation(tidy(alone.right.xreplace({y: value})), ">="),))


@dataclass
class Zeros:
    """Where an expression vanishes: values (a periodic family holds `TURN`), and factors left unsolved."""

    values: list[sp.Expr] = field(default_factory=list)
    unsolved: list[sp.Expr] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.values or self.unsolved)


def real_zeros(expr: sp.Expr, y: sp.Symbol) -> Zeros:
    """The real y at which expr vanishes, in terms of the other symbols."""
    found = Zeros()
    _collect(expr, y, found, MAX_LAYERS)
    found.values = list(dict.fromkeys(found.values))
    return found


def _collect(expr: sp.Expr, y: sp.Symbol, found: Zeros, layers: int) -> None:
    for base, exponent in factors_of(expr if _one_factor(expr, y) else factored(expr)):
        if y in symbols_in(base) and not exponent.is_negative and not isinstance(base, sp.exp):
            _follow(Equation(base), y, found, layers)


def _follow(equation: Equation, y: sp.Symbol, found: Zeros, layers: int) -> None:
    if equation.left == y and y not in symbols_in(equation.right):
        found.values.append(tidy(equation.right))
        return
    branches = unwrap(equation, y) if layers else None
    if branches is None:
        if (values := _zeros_by_squaring(equation.residual, y) if layers else None) is not None:
            found.values += values
        elif sign_of(equation.residual) is None or _touches_zero(equation.residual, y):
            found.unsolved.append(equation.residual.as_content_primitive()[1])
    elif all(map(may_hold, branches.needs)):
        for value in filter(_may_be_real, branches.values):
            if branches.left.is_Add or branches.left.is_Mul:
                _collect(branches.left - value, y, found, layers - 1)
            else:
                _follow(Equation(branches.left, value), y, found, layers - 1)


def _zeros_by_squaring(expr: sp.Expr, y: sp.Symbol) -> list[sp.Expr] | None:
    """The zeros of √f − g among those of f − g²; None unless each is plainly true or plainly false."""
    alone = _root_alone(expr, y)
    if alone is None or kernels(square := alone.right**2 - alone.left**2, y) != {y}:
        return None
    zeros = real_zeros(square, y)
    sides = {value: tidy(alone.right.xreplace({y: value})) for value in zeros.values}
    signs = {value: 1 if is_zero(side) else sign_of(side) for value, side in sides.items()}
    if zeros.unsolved or None in signs.values():
        return None
    return [value for value, sign in signs.items() if sign == 1]


def _touches_zero(expr: sp.Expr, y: sp.Symbol) -> bool:
    return is_zero(expr.xreplace({y: sp.S.Zero}))


def _may_be_real(value: sp.Expr) -> bool:
    value = value.xreplace({TURN: sp.S.Zero})
    if value.has(sp.I, sp.zoo, sp.nan, sp.oo, -sp.oo):
        return False
    return value.is_Atom or is_real_somewhere(value)


def may_hold(assumption: Assumption) -> bool:
    """False only for a relation between numbers that fails."""
    if isinstance(assumption, Between):
        return all(map(may_hold, assumption.relations))
    gap = number(assumption.left - assumption.right)
    if gap is None:
        return True
    sign = "==" if isinstance(assumption, Equation) else assumption.sign
    outcomes = {"==": gap == 0, "!=": gap != 0, "<": gap < 0, "<=": gap <= 0, ">": gap > 0, ">=": gap >= 0}
    return outcomes.get(sign, True)
