"""Values of expressions in ball arithmetic, so that "not zero" is always a proof.

An odd root of a negative number is real. Outside the real domain the value is NaN. What has no
formula (a symbol, a quadrature, an arbitrary function, a value At a point) is an input.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from typing import Any, TypeAlias

import sympy as sp
from flint import acb, arb, ctx
from sympy.core.function import AppliedUndef

from solvers.held import Held, PartialRate, Prime, Rate, released
from solvers.symbols import At

ctx.prec = 384  # bits
DIGITS = 120
NAN = arb("nan")
NEGLIGIBLE = arb(2) ** -150

Ball: TypeAlias = Any
Point: TypeAlias = dict[sp.Basic, Ball]
_INPUTS = (sp.Symbol, sp.Integral, sp.Derivative, sp.Subs, sp.Sum, AppliedUndef, At, Prime, Rate, PartialRate)


def _method(name: str) -> Callable[..., Ball]:
    return lambda value: getattr(value, name)()


def _bessel(name: str) -> Callable[..., Ball]:
    return lambda order, value: getattr(value, name)(order)


def _compare(test: Callable[[Ball, Ball], bool]) -> Callable[..., Ball]:
    return lambda a, b: arb(int(test(a.real, b.real))) if a.is_finite() and b.is_finite() else NAN


def _piecewise(*parts: Ball) -> Ball:
    return next((value for value, where in zip(parts[::2], parts[1::2], strict=True) if where == 1), NAN)


_SAME_NAME = "exp log sin cos tan cot sec csc asin acos atan sinh cosh tanh coth sech csch asinh acosh atanh"
_FUNCTIONS: dict[Any, Callable[..., Ball]] = {
    **{getattr(sp, name): _method(name) for name in f"{_SAME_NAME} erf erfc erfi gamma floor".split()},
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *factors: reduce(operator.mul, factors),
    sp.Pow: operator.pow,
    sp.Abs: lambda value: type(value)(abs(value)),
    sp.sign: lambda value: value.sgn() if value.is_finite() else NAN,
    sp.acot: lambda value: (1 / value).atan(),
    sp.acoth: lambda value: (1 / value).atanh(),
    sp.asec: lambda value: (1 / value).acos(),
    sp.acsc: lambda value: (1 / value).asin(),
    sp.atan2: lambda top, bottom: arb.atan2(top.real, bottom.real),
    sp.Ei: _method("ei"),
    sp.Si: _method("si"),
    sp.Ci: _method("ci"),
    sp.Shi: _method("shi"),
    sp.Chi: _method("chi"),
    sp.li: _method("li"),
    sp.fresnels: _method("fresnel_s"),
    sp.fresnelc: _method("fresnel_c"),
    sp.factorial: lambda value: (value + 1).gamma(),
    sp.airyai: _method("airy_ai"),
    sp.airybi: _method("airy_bi"),
    sp.airyaiprime: lambda value: value.airy_ai(derivative=1),
    sp.airybiprime: lambda value: value.airy_bi(derivative=1),
    sp.besselj: _bessel("bessel_j"),
    sp.bessely: _bessel("bessel_y"),
    sp.besseli: _bessel("bessel_i"),
    sp.besselk: _bessel("bessel_k"),
    sp.Heaviside: lambda value, *_: (1 + value.real.sgn()) / 2 if value.is_finite() else NAN,
    sp.DiracDelta: lambda value, *_: NAN if value.contains(0) else arb(0),
    sp.Piecewise: _piecewise,
    sp.Lt: _compare(operator.lt),
    sp.Le: _compare(operator.le),
    sp.Gt: _compare(operator.gt),
    sp.Ge: _compare(operator.ge),
    sp.Eq: _compare(lambda a, b: a.overlaps(b)),
    sp.Ne: _compare(operator.ne),
    sp.And: lambda *tests: arb(int(all(test == 1 for test in tests))),
    sp.Or: lambda *tests: arb(int(any(test == 1 for test in tests))),
}


def _rational_power(p: int, q: int) -> Callable[[Ball], Ball]:
    def power(base: Ball) -> Ball:
        if q > 1:
            odd_root_of_negative = q % 2 and base.imag == 0 and base.real < 0
            base = base if base == 0 else -(-base).root(q) if odd_root_of_negative else base.root(q)
        # FLINT's power of a ball that holds zero is NaN.
        return reduce(operator.mul, [base] * p) if p == 2 or (p > 2 and base.contains(0)) else base**p

    return power


def _from_sympy(number: sp.Expr, field: Any) -> Ball:
    parts = number.evalf(DIGITS).as_real_imag()
    if not all(part.is_Number and part.is_finite for part in parts):
        return field(NAN)
    real, imag = (arb(str(part)) * arb(1, f"1e-{DIGITS - 15}") for part in parts)
    return acb(real, imag) if field is acb else real if parts[1] == 0 else NAN


def _through_sympy(expr: sp.Expr, field: Any) -> Callable[..., Ball]:
    """A function that FLINT lacks, by SymPy's own evaluation."""
    symbols = sorted(expr.free_symbols, key=str)

    def compute(*values: Ball) -> Ball:
        if not all(value.is_finite() for value in values):
            return field(NAN)
        floats = [sp.Float(value.real.mid().str(DIGITS, radius=False), DIGITS) for value in values]
        return _from_sympy(expr.xreplace(dict(zip(symbols, floats, strict=True))), field)

    return compute


class Evaluator:
    """Expressions compiled once, to be evaluated at many points. `formal` works over the complex numbers."""

    def __init__(self, exprs: Iterable[sp.Expr], formal: bool = False) -> None:
        self._field = acb if formal else arb
        self._slots: dict[sp.Basic, int] = {}
        self._initial: list[Ball] = []
        self._program: list[tuple[int, Callable[..., Ball], tuple[int, ...]]] = []
        self.inputs: list[sp.Basic] = []
        self._results = [self._compile(expr) for expr in exprs]
        self._input_slots = [self._slots[atom] for atom in self.inputs]

    def __call__(self, point: Mapping[sp.Basic, Ball]) -> list[Ball]:
        values = self._initial.copy()
        for atom, slot in zip(self.inputs, self._input_slots, strict=True):
            values[slot] = self._field(point[atom])
        for slot, function, operands in self._program:
            values[slot] = function(*[values[k] for k in operands])
        return [values[slot] for slot in self._results]

    def _compile(self, expr: sp.Basic) -> int:
        slot = self._slots.get(expr)
        if slot is None:
            slot = self._slots[expr] = self._compile_new(expr)
        return slot

    def _compile_new(self, expr: sp.Basic) -> int:
        if isinstance(expr, _INPUTS):
            if isinstance(expr, sp.Integral) and _is_empty(expr):
                return self._store(self._field(0))
            self.inputs.append(expr)
            return self._store(None)
        if isinstance(expr, Held):
            return self._compile(released(expr))
        if not expr.args or isinstance(expr, sp.CRootOf):
            return self._store(self._constant(expr))
        if expr.is_Pow and expr.exp.is_Rational:
            return self._emit(_rational_power(expr.exp.p, expr.exp.q), [expr.base])
        if isinstance(expr, sp.Piecewise):
            return self._emit(_piecewise, [part for pair in expr.args for part in pair.args])
        if expr.func in _FUNCTIONS:
            return self._emit(_FUNCTIONS[expr.func], expr.args)
        return self._emit(_through_sympy(expr, self._field), sorted(expr.free_symbols, key=str))

    def _constant(self, expr: sp.Basic) -> Ball:
        if expr.is_Rational:
            return self._field(expr.p) / expr.q
        known = {sp.pi: arb.pi, sp.E: arb.const_e, sp.true: lambda: 1, sp.false: lambda: 0}.get(expr)
        return self._field(known()) if known else _from_sympy(expr, self._field)

    def _emit(self, function: Callable[..., Ball], operands: Iterable[sp.Basic]) -> int:
        slots = tuple(map(self._compile, operands))
        slot = self._store(None)
        self._program.append((slot, function, slots))
        return slot

    def _store(self, value: Ball) -> int:
        self._initial.append(value)
        return len(self._initial) - 1


def _is_empty(integral: sp.Integral) -> bool:
    _, *ends = integral.limits[-1]
    return len(ends) == 2 and ends[0] == ends[1]


def is_negligible(value: Ball) -> bool:
    """The ball holds zero and is tight: zero for every practical purpose."""
    return bool(value.is_finite() and value.contains(0) and value.rad() < NEGLIGIBLE)


def is_nonzero(value: Ball) -> bool:
    return bool(value.is_finite() and not value.contains(0))


def number(expr: sp.Expr) -> float | None:
    """The value of a constant expression; None if it has symbols, or no finite real value."""
    evaluate = Evaluator([expr])
    if evaluate.inputs:
        return None
    (value,) = evaluate({})
    return 0.0 if is_negligible(value) else float(value) if value.is_finite() else None
