"""From a Formula to boxes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import lru_cache, singledispatch

import sympy as sp
from mpmath.libmp import prec_to_dps, to_str
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from solvers import formulas, held
from solvers.formulas import Formula
from solvers.symbols import At
from tutor.rendering.printing.boxes import DOTS, ONE, Box, group, minus, power, product, relation, total
from tutor.rendering.printing.order import ordered_factors, ordered_terms

E = Box("constant", text="e")
_CONSTANTS = {
    sp.E: E,
    sp.I: Box("constant", text="i"),
    sp.pi: Box("constant", text="pi"),
    sp.oo: Box("constant", text="oo"),
    sp.zoo: Box("constant", text="oo"),
    -sp.oo: minus(Box("constant", text="oo")),
    held.ELLIPSIS: DOTS,
}
_HIGHEST_ROOT = 9
_GUARD_DIGITS = 20
_MOST_DIGITS = 12


def layout(formula: Formula) -> Box:
    return _cached(formula) if isinstance(formula, sp.Basic) else _layout(formula)


@lru_cache(maxsize=8192)
def _cached(expr: sp.Basic) -> Box:
    return _CONSTANTS.get(expr) or _layout(expr)


def _each(parts: Iterable[Formula]) -> tuple[Box, ...]:
    return tuple(map(layout, parts))


@singledispatch
def _layout(formula: Formula) -> Box:
    """Any other SymPy object is written as a function of its arguments."""
    if not isinstance(formula, sp.Basic):
        raise TypeError(f"not a formula: {formula!r}")
    if hasattr(formula, "exact"):  # an atom that stands for a costly constant
        return layout(formula.exact)
    if not formula.args:
        return Box("name", text=str(formula))
    return Box("function", _each(formula.args), type(formula).__name__)


def _rule(*types: type) -> Callable[[Callable[..., Box]], Callable[..., Box]]:
    def register(function: Callable[..., Box]) -> Callable[..., Box]:
        for each in types:
            _layout.register(each, function)
        return function

    return register


def _digits(text: str) -> Box:
    number = Box("number", text=text.lstrip("-"))
    return minus(number) if text.startswith("-") else number


@_rule(int, sp.Integer)
def _integer(number: int) -> Box:
    return _digits(str(int(number)))


@_rule(float, sp.Float)
def _float(number: float | sp.Float) -> Box:
    """With the digits that it has, up to a dozen."""
    value = sp.Float(number, precision=getattr(number, "_prec", 53))
    text = to_str(
        value._mpf_, min(prec_to_dps(value._prec), _MOST_DIGITS), min_fixed=-5, max_fixed=_MOST_DIGITS
    )
    digits, _, exponent = text.partition("e")
    digits = digits.removesuffix(".0")
    scale = [power(_integer(10), _integer(int(exponent)))] if exponent else []
    return product([_digits(digits), *scale])


@_rule(held.Decimal)
def _decimal(decimal: held.Decimal) -> Box:
    exact, places = held.released(decimal.args[0]), int(decimal.args[1])
    value = exact if exact.is_Rational else sp.Rational(exact.evalf(places + _GUARD_DIGITS, chop=True))
    digits = str((2 * abs(value.p) * 10**places + value.q) // (2 * value.q)).zfill(places + 1)
    return _digits("-" * (value.p < 0) + (f"{digits[:-places]}.{digits[-places:]}" if places else digits))


@_rule(sp.Symbol, sp.IndexedBase, sp.MatrixSymbol)
def _symbol(symbol: sp.Symbol) -> Box:
    return Box("name", text=symbol.name)


@_rule(sp.Add)
def _add(expr: sp.Add) -> Box:
    return total([layout(term) for term in ordered_terms(expr.args)])


@_rule(sp.Mul, sp.Pow, sp.Rational)
def _multiply(expr: sp.Expr) -> Box:
    top: list[Box] = []
    bottom: list[Box] = []
    negative = False
    for factor in ordered_factors(expr.args) if expr.is_Mul else [expr]:
        if factor.is_Rational:
            negative ^= factor.p < 0
            top += [_integer(abs(factor.p))] * (abs(factor.p) != 1)
            bottom += [_integer(factor.q)] * (factor.q != 1)
        elif not factor.is_Pow:
            top.append(layout(factor))
        elif factor.exp.is_Rational and factor.exp.p < 0:
            bottom.append(_raised(factor.base, -factor.exp))
        else:
            top.append(_raised(factor.base, factor.exp))
    box = _fraction(top, bottom) if bottom else product(top)
    if negative and box.kind == "signed" and box.text == "-" and expr.is_Mul and len(top) > 1:
        return box.parts[0]
    return minus(box) if negative else box


def _fraction(top: list[Box], bottom: list[Box]) -> Box:
    """An integral or a sum stands after the fraction, and so does the dx of a long numerator."""
    after: list[Box] = []
    while top and (top[-1].kind in ("integral", "series") or (len(top) > 1 and top[-1].text[:2] == "d ")):
        after.insert(0, top.pop())
    above = product(top)
    if above.kind == "signed":
        return product([above._replace(parts=(Box("fraction", (*above.parts, product(bottom))),)), *after])
    return product([Box("fraction", (above, product(bottom))), *after])


def _raised(base: sp.Expr, exponent: sp.Expr) -> Box:
    if exponent is sp.S.One:
        return layout(base)
    if exponent.is_Rational and exponent.p == 1 and exponent.q <= _HIGHEST_ROOT:
        return Box("root", (layout(base),), str(exponent.q))
    return power(layout(base), layout(exponent))


@_rule(held.Power)
def _held_power(expr: held.Power) -> Box:
    base, exponent = expr.args
    return power(layout(base), ONE) if exponent is sp.S.One else _raised(base, exponent)


@_rule(sp.Derivative)
def _derivative(expr: sp.Derivative) -> Box:
    function, *counts = expr.args
    if isinstance(function, AppliedUndef) and function.args == (counts[0][0],) and counts[0][1].is_Integer:
        return Box("call", (Box("name", text=function.name + "'" * int(counts[0][1])), layout(counts[0][0])))
    return _rate("d" if len(function.free_symbols) < 2 else "∂", function, counts)


@_rule(sp.Subs)
def _substituted(expr: sp.Subs) -> Box:
    box = layout(expr.expr)
    for variable, point in zip(_each(expr.variables), _each(expr.point), strict=True):
        is_call = box.kind == "call" and box.parts[1:] == (variable,)
        box = Box("call", (box.parts[0], point)) if is_call else Box("at", (box, variable, point))
    return box


def _rate(mark: str, operand: sp.Expr, counts: Iterable[tuple[sp.Expr, sp.Expr | int]]) -> Box:
    below = (layout(x) if order == 1 else power(layout(x), layout(order)) for x, order in counts)
    return Box("rate", (layout(operand), *below), mark)


@_rule(held.PartialRate)
def _partial_rate(expr: held.PartialRate) -> Box:
    operand, *variables = expr.args
    return _rate("∂", operand, [(x, variables.count(x)) for x in dict.fromkeys(variables)])


@_rule(held.Prime)
def _prime(expr: held.Prime) -> Box:
    operand, order = layout(expr.args[0]), int(expr.args[1]) if len(expr.args) > 1 else 1
    if operand.kind == "name" and "'" not in operand.text:
        return operand._replace(text=operand.text + "'" * order)
    return Box("prime", (operand if operand.kind == "group" else group(operand),), str(order))


@_rule(sp.Integral)
def _integral(expr: sp.Integral) -> Box:
    box = layout(expr.function)
    for limits in expr.limits:
        box = Box("integral", (box, *_each(limits)))
    return box


@_rule(sp.Sum, sp.Product)
def _series(expr: sp.Sum) -> Box:
    box = layout(expr.function)
    for limits in expr.limits:
        term = group(box) if box.kind in ("sum", "signed") else box
        box = Box("series", (term, *_each(limits)), type(expr).__name__)
    return box


@_rule(sp.Piecewise)
def _piecewise(expr: sp.Piecewise) -> Box:
    """x < 1, x < 2 and "otherwise" are written x < 1, 1 ≤ x < 2 and x ≥ 2."""
    rows: list[Box] = []
    earlier: list[sp.Basic] = []
    for value, condition in expr.args:
        if condition is sp.true:
            where = layout(sp.And(*(sp.Not(each).to_nnf(simplify=False) for each in earlier)))
        elif earlier and _continues(earlier[-1], condition):
            where = _both(~earlier.pop(), condition)
        else:
            where = layout(condition)
        rows.append(Box("row", (layout(value), where)))
        earlier.append(condition)
    return Box("cases", tuple(rows))


def _continues(before: sp.Basic, after: sp.Basic) -> bool:
    if not (_is_inequality(before) and _is_inequality(after)):
        return False
    return any(a == b and a.is_Symbol for a, b in ((before.lts, after.lts), (before.gts, after.gts)))


def _is_inequality(condition: sp.Basic) -> bool:
    return isinstance(condition, Relational) and condition.rel_op not in ("==", "!=")


def _both(first: sp.Basic, second: sp.Basic) -> Box:
    if _is_inequality(first) and _is_inequality(second):
        for low, high in ((first, second), (second, first)):
            if low.gts == high.lts and low.gts.free_symbols:
                signs = ("<" + "=" * ("=" in each.rel_op) for each in (low, high))
                return relation(layout(low.lts), *zip(signs, _each((low.gts, high.gts)), strict=True))
    return Box("list", _each((first, second)), "And")


@_rule(sp.MatrixBase, sp.ImmutableMatrix)
def _matrix(matrix: sp.MatrixBase) -> Box:
    return Box("matrix", tuple(Box("row", _each(row)) for row in matrix.tolist()), "(")


@_rule(formulas.Between)
def _between(interval: formulas.Between) -> Box:
    if len(interval.relations) == 1:
        return layout(interval.relations[0])
    low, middle, high = _each((interval.low, interval.middle, interval.high))
    return relation(low, ("<" + "=" * interval.with_low, middle), ("<" + "=" * interval.with_high, high))


@_rule(formulas.Cases)
def _cases(cases: formulas.Cases) -> Box:
    rows = Box("cases", tuple(Box("row", _each(row)) for row in cases.rows))
    return relation(layout(cases.left), ("=", rows))


def _joined(left: Formula, sign: str, *others: Formula) -> Box:
    return relation(layout(left), *((sign, layout(other)) for other in others))


def _plus_minus(expr: held.PlusMinus) -> Box:
    operand = layout(expr.args[0])
    if operand.kind == "signed" and operand.text == "-":
        return operand._replace(text="∓")
    return minus(operand)._replace(text="±")


_SHORT_RULES: dict[type, Callable[..., Box]] = {
    held.Terms: lambda e: total(list(_each(e.args))),
    held.Product: lambda e: product(list(_each(e.args))),
    held.Quotient: lambda e: Box("fraction", _each(e.args)),
    held.Negative: lambda e: minus(layout(e.args[0])),
    held.Bracket: lambda e: group(layout(e.args[0])),
    held.PlusMinus: _plus_minus,
    held.Rate: lambda e: _rate("d", e.args[0], [(e.args[1], e.args[2] if len(e.args) > 2 else 1)]),
    sp.exp: lambda e: power(E, layout(e.args[0])),
    sp.Abs: lambda e: Box("abs", _each(e.args)),
    sp.Heaviside: lambda e: Box("function", _each(e.args[: 1 + (e.args[1] == 0)]), "Heaviside"),
    sp.Order: lambda e: Box("function", (layout(e.expr),), "Order"),
    sp.Limit: lambda e: Box("limit", _each(e.args[:3])),
    sp.Indexed: lambda e: Box("indexed", _each(e.args)),
    sp.UnevaluatedExpr: lambda e: layout(e.args[0]),
    sp.Poly: lambda e: layout(e.as_expr()),
    sp.And: lambda e: _both(*e.args) if len(e.args) == 2 else Box("list", _each(e.args), "And"),
    sp.Or: lambda e: Box("list", _each(e.args), "Or"),
    sp.Tuple: lambda e: group(Box("list", _each(e.args), ",")),
    AppliedUndef: lambda e: Box("call", (Box("name", text=e.name), *_each(e.args))),
    At: lambda e: Box("call", _each(e.args)),
    Relational: lambda e: _joined(e.lhs, e.rel_op.replace("==", "="), e.rhs),
    formulas.Equation: lambda e: _joined(e.left, "=", e.right),
    formulas.Relation: lambda e: _joined(e.left, e.sign, e.right),
    formulas.Chain: lambda e: _joined(e.members[0], "=", *e.members[1:]),
    formulas.System: lambda e: Box("system", _each(e.rows)),
    formulas.Determinant: lambda e: _matrix(e.matrix)._replace(text="|"),
    tuple: lambda items: layout(items[0]) if len(items) == 1 else Box("list", _each(items), ","),
    list: lambda items: layout(tuple(items)),
}
for _type, _function in _SHORT_RULES.items():
    _layout.register(_type, _function)
