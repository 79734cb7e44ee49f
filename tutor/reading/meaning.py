"""Tree → expression, twice over: held as it was typed, and as a value."""

from __future__ import annotations

from functools import reduce

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers import held
from solvers.calculus.derivative import along, derivative, symbols_in
from solvers.symbols import At, base_of, differential, jet, order_of, partial, real
from solvers.trace import Step, step
from tutor.messages import BadInput
from tutor.reading import pieces
from tutor.reading.functions import Remainder, Term, called, plain, raised
from tutor.reading.limits import MAX_DIGITS, check_order, check_value, long_number
from tutor.reading.roles import STEP_LETTERS, Roles
from tutor.reading.tree import Node

_CONSTANTS = {"e": sp.E, "pi": sp.pi, "oo": sp.oo, "...": held.ELLIPSIS}
_BESSEL = {"J": "besselj", "Y": "bessely", "I": "besseli", "K": "besselk"}
_BY_LETTER = {"delta": "diracdelta", "Gamma": "gamma"}


class Meaning:
    """`lower_sign` reads ± as minus. `answering` allows what only an answer has: i, O(x³), branches."""

    def __init__(self, roles: Roles, answering: bool = False) -> None:
        self.roles, self.answering = roles, answering
        self.variables = tuple(map(real, roles.variables))
        self.unknowns = tuple(map(real, roles.unknowns))
        self.lower_sign = False
        self.warnings: list[Step] = []

    def term(self, node: Node) -> Term:
        """The meaning of a node whose own brackets need not be shown."""
        return self._term(node.bare)

    def _term(self, node: Node) -> Term:
        found: Term = getattr(self, f"_{node.kind}")(node)
        if node.args:
            check_value(found.value, node.span)
        return found

    def _number(self, node: Node) -> Term:
        digits, _, exponent = node.text.lower().partition("e")
        whole, _, fraction = digits.partition(".")
        value = sp.Rational(int(whole + fraction), 10 ** len(fraction))
        shown = held.Decimal(value, len(fraction)) if fraction else value
        if not exponent:
            return Term(shown, check_value(value, node.span))
        if abs(int(exponent)) >= MAX_DIGITS:
            raise long_number(node.span)
        return Term(
            held.Product(shown, held.Power(10, int(exponent))), value * sp.Integer(10) ** int(exponent)
        )

    def _name(self, node: Node) -> Term:
        name, roles = node.text, self.roles
        if name == "otherwise":
            raise BadInput("reading.bad-cases", node.span)
        is_free = name not in (*roles.unknowns, *roles.variables, *roles.parameters)
        if is_free and (name == "E" or (self.answering and name in ("i", "I"))):
            return plain(sp.E if name == "E" else sp.I)
        return plain(_CONSTANTS.get(name) or real(name))

    def _indexed(self, node: Node) -> Term:
        parts = [part.text for part in node.args[0].walk() if part.kind in ("name", "number")]
        if node.args[0].has("sum", "sign", "quotient", "power", "call"):
            raise BadInput("reading.bad-subscript", node.span)
        return plain(real(node.text + "_" * (not parts[0].isdigit()) + "".join(parts).replace(".", "")))

    def _sum(self, node: Node) -> Term:
        shown, values = zip(*map(self._term, node.args), strict=True)
        return Term(held.Terms(*shown), sp.Add(*values))

    def _product(self, node: Node) -> Term:
        shown, values = zip(*map(self._term, node.args), strict=True)
        return Term(held.Product(*shown), sp.Mul(*values))

    def _sign(self, node: Node) -> Term:
        shown, value = self._term(node.args[0])
        if node.text == "-":
            return Term(held.Negative(shown), -value)
        either = held.PlusMinus(shown if node.text == "±" else held.Negative(shown))
        return Term(either, -value if self.lower_sign == (node.text == "±") else value)

    def _quotient(self, node: Node) -> Term:
        top, bottom = map(self.term, node.args)
        if bottom.value == 0:
            raise BadInput("reading.undefined", node.span)
        return Term(held.Quotient(top.shown, bottom.shown), top.value / bottom.value)

    def _power(self, node: Node) -> Term:
        base = node.args[0].bare
        is_e = base.kind == "name" and base.text == "E" and "E" not in self.roles.unknowns
        exponent = self.term(node.args[1])
        is_e = is_e and not (exponent.value.is_Integer and "E" in self.roles.parameters)
        return raised(plain(sp.E) if is_e else self.term(base), exponent, node.span)

    def _bracket(self, node: Node) -> Term:
        shown, value = self.term(node)
        needless = node.text == "{" or node.bare.kind in ("quotient", "name", "number", "rate")
        return Term(shown if needless else held.Bracket(shown), value)

    def _list(self, node: Node) -> Term:
        if not node.has("relation"):
            raise BadInput("reading.list", node.span)
        return pieces.piecewise(self, node)

    def _relation(self, node: Node) -> Term:
        raise BadInput("reading.relation-inside", node.span)

    def _call(self, node: Node) -> Term:
        if node.text == "piecewise":
            return pieces.piecewise(self, node)
        if node.text == "sum" and len(node.args) == 2 and len(node.args[1].args) == 3:
            body, (index, *ends) = self.term(node.args[0]), map(self.term, node.args[1].args)
            if index.value.is_Symbol:
                return plain(sp.Sum(body.value, (index.value, *(end.value for end in ends))))
        return called(node.text, [self.term(arg) for arg in node.args], node.span)

    def _applied(self, node: Node) -> Term:
        head, *rest = node.args
        args = [self.term(arg) for arg in rest]
        if node.letter in self.roles.unknowns:
            if all(arg.value in self.variables for arg in args):
                return self.term(head)
            if len(args) > 1 or len(self.variables) > 1:
                raise BadInput("reading.partial-condition", node.span)
            return self._value_at(self.term(head), args[0], node)
        if head.bare.kind in ("prime", "dot") and len(args) == 1:
            return plain(_function_rate(node.letter, args[0].value, len(head.bare.text)))
        if head.bare.kind == "rate":
            return self._rate(
                head.bare._replace(args=(node._replace(args=(head.bare.args[0], *rest)), *head.bare.args[1:]))
            )
        return self._special(head.bare, args, node) or plain(_function(node.letter)(*(a.value for a in args)))

    def _special(self, head: Node, args: list[Term], node: Node) -> Term | None:
        """A function known by one letter: u(t - 1), u₂(t), δ(t), J₀(x), O(x³)."""
        stem = head.text.rstrip("0123456789")
        if len(args) > 1 or len(self.variables) > 1:
            return None
        index = self.term(head.args[0]) if head.kind == "indexed" else None
        index = index or (plain(sp.Integer(head.text[len(stem) :])) if stem != head.text else None)
        if stem in _BESSEL and index:
            return called(_BESSEL[stem], [index, *args], node.span)
        if self.answering and head.text in ("O", "o", "W"):
            if head.text == "W":
                return called("lambertw", args, node.span)
            extra = sp.Mul(*symbols_in(args[0].value) & {*self.variables}) if head.text == "o" else 1
            return Term(_function(head.text)(args[0].shown), Remainder(args[0].value * extra))
        if stem not in STEP_LETTERS and stem not in _BY_LETTER:
            return None
        if index:
            args = [Term(held.Terms(args[0].shown, held.Negative(index.shown)), args[0].value - index.value)]
        if stem in STEP_LETTERS and args[0].value.is_Symbol:
            self.warnings.append(step("reading.step-function", function=_function(head.text)(args[0].value)))
        return called(_BY_LETTER.get(stem, "heaviside"), args, node.span)

    def _at(self, node: Node) -> Term:
        return self._value_at(self.term(node.args[0]), self.term(node.args[1]), node)

    def _value_at(self, term: Term, point: Term, node: Node) -> Term:
        if len(self.variables) != 1:
            raise BadInput(
                "reading.partial-condition" if self.variables else "reading.no-equation", node.span
            )
        if point.value.has(*self.variables, *self.unknowns):
            raise BadInput("reading.moving-point", node.span)
        values = {s: At(s, point.value) for s in symbols_in(term.value) if base_of(s) in self.unknowns}
        if term.value.has(sp.Derivative, sp.Integral, sp.Sum):
            raise BadInput("reading.bad-derivative", node.span)
        value = term.value.xreplace({**values, self.variables[0]: point.value})
        if value is sp.nan or (point.value.is_infinite and term.value.has(*self.variables)):
            raise BadInput("reading.moving-point", node.span)
        return plain(value)

    def derivative(self, value: sp.Expr, variable: sp.Symbol, node: Node) -> sp.Expr:
        several = len(self.variables) > 1
        rates = {variable: sp.S.One}
        for symbol in symbols_in(value):
            if base_of(symbol) in self.unknowns:
                check_order(order_of(symbol) + 1, node.span)
                rates[symbol] = partial(symbol, variable) if several else jet(symbol)
        if value.has(At):
            raise BadInput("reading.bad-derivative", node.span)
        return rates[value] if value in rates else along(value, rates)

    def _prime(self, node: Node) -> Term:
        if len(self.variables) != 1:
            raise BadInput("reading.prime-of-partial" if self.variables else "reading.no-unknown", node.span)
        shown, value = self.term(node.args[0])
        if value.is_Symbol and base_of(value) not in (*self.unknowns, *self.variables):
            if not self.answering:
                raise BadInput("reading.not-an-unknown", node.span, name=value.name)
            return plain(jet(value, len(node.text)))
        for _ in node.text:
            value = self.derivative(value, self.variables[0], node)
        simple = shown.is_Symbol and value.is_Symbol
        return Term(value if simple else held.Prime(shown, len(node.text)), value)

    _dot = _prime

    def _rate(self, node: Node) -> Term:
        shown, value = self.term(node.args[0])
        variables = [real(arg.text) for arg in node.args[1:]]
        if not all(arg.kind == "name" for arg in node.args[1:]):
            raise BadInput("reading.bad-derivative", node.span)
        is_partial = self.answering and node.text != "d" and value not in self.unknowns
        if self.answering and value.is_Symbol and base_of(value) not in (*self.unknowns, *self.variables):
            ordinary = not is_partial and {*variables} <= {*self.variables}
            value = jet(value, len(variables)) if ordinary else partial(value, *variables)
        elif is_partial or (self.answering and isinstance(value, AppliedUndef)):
            value = reduce(derivative, variables, value)
        elif variables[0] in self.unknowns and len(variables) == len(self.variables) == 1:
            value = self.derivative(value, self.variables[0], node) / jet(variables[0])
        else:
            value = reduce(lambda expr, by: self.derivative(expr, by, node), variables, value)
        if node.text == "_" and value.is_Symbol:
            return plain(value)
        if is_partial or len(self.variables) > 1 or len(set(variables)) > 1:
            return Term(held.PartialRate(shown, *variables), value)
        return Term(held.Rate(shown, variables[0], len(variables)), value)

    def _differential(self, node: Node) -> Term:
        shown, value = self.term(node.args[0])
        if value.is_Symbol:
            return plain(differential(value))
        moving = {s: differential(s) for s in symbols_in(value) if s in (*self.variables, *self.unknowns)}
        return Term(_function("d")(shown), along(value, moving))

    def _integral(self, node: Node) -> Term:
        if not node.text or node.text in _CONSTANTS:
            raise BadInput("reading.missing-differential", node.span)
        body, *ends = map(self.term, node.args)
        limits = (real(node.text), *(end.value for end in ends))
        return plain(sp.Integral(body.value, limits))


def _function(name: str) -> type[AppliedUndef]:
    function: type[AppliedUndef] = sp.Function(name, real=True)
    return function


def _function_rate(name: str, argument: sp.Expr, order: int) -> sp.Expr:
    if argument.is_Symbol:
        return sp.Derivative(_function(name)(argument), (argument, order))
    s = real("s")
    return sp.Subs(sp.Derivative(_function(name)(s), (s, order)), s, argument)
