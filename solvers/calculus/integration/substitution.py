"""Substitution: of an inner function whose derivative is there, or of one that can be inverted."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, reduce

import sympy as sp

from solvers.calculus.algebra.factoring import compact, fraction
from solvers.calculus.algebra.powers import logarithm, real_power
from solvers.calculus.algebra.products import (
    coefficients,
    expanded,
    is_rational_in,
    merged,
    parts_with,
    size,
    slope,
    split_constant,
)
from solvers.calculus.algebra.signs import Given, absolute, known_sign
from solvers.calculus.algebra.trigonometry import in_simple_angles
from solvers.calculus.derivative import derivative, symbols_in
from solvers.calculus.integration.table import look_up
from solvers.calculus.integration.task import Task, Worked, quadrature
from solvers.calculus.tidy import tidy, tidy_inside
from solvers.claims import Equal
from solvers.formulas import Between, Equation, Formula, Relation
from solvers.held import product
from solvers.symbols import differential
from solvers.trace import step

Choice = tuple[int, int, int, sp.Expr, sp.Expr]  # three ranks, the inner function and the new integrand
TRIES = (3, 1, 1, 0)  # by the number of substitutions already made
_INVERSES = {sp.log: sp.exp, sp.asin: sp.sin, sp.acos: sp.cos, sp.atan: sp.tan}
_RANGES = {sp.asin: (-sp.pi / 2, sp.pi / 2), sp.atan: (-sp.pi / 2, sp.pi / 2), sp.acos: (sp.S.Zero, sp.pi)}


def replaced(expr: sp.Expr, old: sp.Expr, new: sp.Expr, x: sp.Symbol) -> sp.Expr:
    """With `new` for `old`, and for its whole powers: x⁶ is (x²)³, and e^(2x + 1) is e·(eˣ)²."""
    if expr == old:
        return new
    if x not in symbols_in(expr):
        return expr
    (base, exponent), (old_base, old_exponent) = expr.as_base_exp(), old.as_base_exp()
    if base == old_base and old_exponent != 1:
        is_growing = x in symbols_in(old_exponent)
        n = derivative(exponent, x) / derivative(old_exponent, x) if is_growing else exponent / old_exponent
        n = n if n.is_Atom else compact(n)
        if n.is_Integer and n != 0 and x not in symbols_in(left := expanded(exponent - n * old_exponent)):
            return new**n * base**left
    if base == old_base and x in symbols_in(old_exponent) and exponent.is_Add:
        return merged(replaced(base**term, old, new, x) for term in exponent.args)
    if not expr.args or isinstance(expr, sp.Integral | sp.Derivative | sp.Subs | sp.Piecewise):
        return expr
    args = tuple(replaced(arg, old, new, x) for arg in expr.args)
    return expr if args == expr.args else real_power(*args) if expr.is_Pow else expr.func(*args)


def _inverted(inner: sp.Expr, value: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr] | None:
    """The next part of `inner` and its value, where inner = value."""
    if inner.is_Pow and inner.exp.is_Rational and abs(inner.exp.p) == 1:
        return inner.base, value ** (1 / inner.exp)
    if inner.func in _INVERSES and not isinstance(inner.args[0], sp.Abs):
        return inner.args[0], _INVERSES[inner.func](value)
    varying = [term for term in sp.Add.make_args(inner) if x in symbols_in(term)]
    scale, core = split_constant(varying[0], x)
    if len(varying) == 1 and core != inner:
        return core, (value - (inner - varying[0])) / scale
    if inner != x and is_rational_in(inner, x):
        top, bottom = fraction(inner)
        found = coefficients(top - value * bottom, x)
        return (x, compact(-found[0] / found[1])) if found and len(found) == 2 else None
    return None


@lru_cache(maxsize=2048)
def _in_new_variable(
    integrand: sp.Expr, inner: sp.Expr, t: sp.Symbol, x: sp.Symbol, invert: bool
) -> sp.Expr | None:
    """The integrand over the derivative of `inner`, in t = inner alone."""
    rate = replaced(derivative(inner, x), inner, t, x)
    if rate == 0:
        return None
    result = merged((replaced(integrand, inner, t, x), 1 / rate))
    if x in symbols_in(result) and any(part.is_Add for part in parts_with(rate, x)):
        result = compact(result)
    result = replaced(result, inner, t, x)
    known: tuple[sp.Expr, sp.Expr] | None = (inner, t)
    inverted = False
    while invert and x in symbols_in(result) and known and (known := _inverted(*known, x)):
        result, inverted = replaced(result, *known, x), True
    if x in symbols_in(result) or result.has(sp.nan, sp.zoo):
        return None
    return compact(result) if inverted and result.has(sp.Add) else result


def _inner_functions(integrand: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    found = [factor for factor in sp.Mul.make_args(integrand) if factor.is_Add]
    for part in parts_with(integrand, x):
        if part.is_Pow:
            found += [part.exp, part] if x in symbols_in(part.exp) else [part.base]
        elif part.is_Function or isinstance(part, sp.Integral):
            found += [part, part.args[0]] if part.is_Function else [part]
    kept = (f for f in found if f != x and x in symbols_in(f) and not isinstance(f, sp.Abs))
    return list(dict.fromkeys(kept))


def _common_measures(integrand: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    """The root, power of x or exponential of which all the others are whole powers."""
    shares: dict[tuple[sp.Expr, sp.Expr], list[sp.Expr]] = {}
    for part in parts_with(integrand, x):
        base, exponent = part.as_base_exp()
        if exponent.is_Rational and exponent.q > 1:
            shares.setdefault((base, sp.S.One), [sp.S.One]).append(exponent)
        elif x not in symbols_in(base) and (rate := slope(exponent, x)) is not None:
            share, unit = rate.as_coeff_Mul(rational=True)
            shares.setdefault((base, unit * x), []).append(share)
    for (base, unit), found in shares.items():
        measure = abs(reduce(sp.Rational.gcd, found))
        yield base ** (unit * (-measure if all(share < 0 for share in found) else measure))
    if (power := common_power(integrand, x)) is not None:
        yield power


def common_power(integrand: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """xᵏ, where x times the integrand may be a function of it."""
    exponents = {part.exp for part in parts_with(x * integrand, x) if part.is_Pow and part.base == x}
    if len(exponents) == 1 or (exponents and all(n.is_Integer for n in exponents)):
        measure = reduce(sp.gcd, exponents)
        return x**measure if measure != 1 and x not in symbols_in(measure) else None
    return None


def restored(expr: sp.Expr, t: sp.Symbol, inner: sp.Expr, given: Given) -> sp.Expr:
    """Back in the old variable, with only the absolute values that are needed there."""
    if expr == t or t not in symbols_in(expr):
        return inner if expr == t else expr
    if isinstance(expr, sp.log):
        argument = expr.args[0].args[0] if isinstance(expr.args[0], sp.Abs) else expr.args[0]
        if isinstance(inner, sp.tan) and argument == 1 + t**2:
            return -2 * logarithm(sp.cos(inner.args[0]), given)
        return logarithm(restored(argument, t, inner, given), given)
    args = [restored(arg, t, inner, given) for arg in expr.args]
    if isinstance(expr, sp.atan) and isinstance(args[0], sp.tan):
        return args[0].args[0]  # they differ by a constant between the poles
    if isinstance(expr, sp.Abs):
        return absolute(args[0], given)
    if expr.is_Pow and isinstance(args[0], sp.tan) and args[1].is_Integer and args[1] < 0:
        return sp.cot(*args[0].args) ** -args[1]
    if isinstance(expr, sp.sign):
        return sp.S(known_sign(args[0], given) or sp.sign(args[0]))
    return real_power(*args) if expr.is_Pow else expr.func(*args)


def substituted(
    task: Task, inner: sp.Expr, new: sp.Expr, *shown: Formula, rule: str = "integral.substitute"
) -> Worked | None:
    """The integral by t = inner, which turns the integrand into `new`. t is the task's next letter."""
    t, rate = task.letter(), derivative(inner, task.x)
    sign = known_sign(inner, task.given)
    facts: Given = (Relation(t, ">=" if sign > 0 else "<="),) if sign else ()
    if inner.func in _RANGES:
        facts = (Between(_RANGES[inner.func][0], t, _RANGES[inner.func][1]),)
    changed = task.about(tidy_inside(new, (*task.given, *facts)), t, facts)
    worked = changed.worked()
    if worked is None:
        return None
    assuming = tuple(fact.xreplace({t: inner}) for fact in worked.assuming)
    value = in_simple_angles(worked.value, (sp.sin(t),)) if inner.func in _RANGES else worked.value
    value = restored(value, t, inner, (*task.given, *assuming))
    change = step(
        rule,
        *(shown or [Equation(differential(t), product(tidy(rate, task.given), differential(task.x)))]),
        Equation(task.shown, quadrature(changed.integrand, t)),
        claims=[Equal(changed.integrand * rate, task.integrand, (Equation(t, inner), *task.given))],
        substitution=Equation(t, inner),
    )
    working = Worked(value, (change, *worked.steps), assuming)
    return task.done("integral.back", value, after=[working], substitution=Equation(t, inner))


def by_inner_function(task: Task) -> Worked | None:
    """f(g)·g′ with f in the table."""
    t = task.letter()
    found: list[Choice] = []
    for inner in _inner_functions(task.integrand, task.x):
        new = None if slope(inner, task.x) else _in_new_variable(task.integrand, inner, t, task.x, False)
        if new is not None and look_up(new, t, ()):
            found.append((not new.has(t), size(new) + new.could_extract_minus_sign(), len(found), inner, new))
    return substituted(task, *min(found)[3:]) if found else None


def by_power_of_x(task: Task) -> Worked | None:
    """A rational function of high degree, in xᵏ; or a polynomial over a high power of ax + b."""
    x, t = task.x, task.letter()
    if not is_rational_in(task.integrand, x):
        return None
    powers = [factor.as_base_exp() for factor in task.factors]
    high = [base for base, n in powers if base.is_Add and abs(n) > 2 and slope(base, x)]
    if len(high) == 1 and all(n > 0 or base == high[0] for base, n in powers):
        inner = high[0]
    else:
        inner = common_power(task.integrand, x)
        if inner is None or len(coefficients(fraction(task.integrand)[1], x) or ()) < 5:
            return None
    new = _in_new_variable(task.integrand, inner, t, x, True)
    return None if new is None else substituted(task, inner, new)


def by_substitution(task: Task) -> Worked | None:
    x, t = task.x, task.letter()
    found: list[Choice] = []
    tries = TRIES[min(task.changes, len(TRIES) - 1)]
    if not tries or is_rational_in(task.integrand, x):
        return None
    for inner in dict.fromkeys((*_common_measures(task.integrand, x), *_inner_functions(task.integrand, x))):
        new = _in_new_variable(task.integrand, inner, t, x, True)
        if new is None or (slope(inner, x) and size(new) > size(task.integrand) + 1):
            continue
        hard = sum(
            not is_rational_in(part, t) for part in parts_with(new, t) if not (part.is_Add or part.is_Mul)
        )
        found.append((hard, size(new) + 4 * inner.is_Add, len(found), inner, new))
    return next(filter(None, (substituted(task, *row[3:]) for row in sorted(found)[:tries])), None)
