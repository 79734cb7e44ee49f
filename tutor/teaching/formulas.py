"""The formulas of a template: the usual notation, with the template's names and a few operations.

Names and operations are swapped for plain letters, and the reader reads the rest.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import TypeAlias

import sympy as sp

from solvers.calculus.derivative import derivative
from solvers.calculus.tidy import tidy
from solvers.symbols import real
from tutor.messages import BadInput
from tutor.reading import read_expression

Values: TypeAlias = Mapping[str, sp.Expr]
Compiled: TypeAlias = Callable[[Values], sp.Expr]


def _expand(expr: sp.Expr) -> sp.Expr:
    return sp.Add(*map(sp.powsimp, sp.Add.make_args(sp.expand(expr, power_exp=False, log=False))))


def _at(expr: sp.Expr, *pairs: sp.Expr) -> sp.Expr:
    return expr.xreplace(dict(zip(pairs[::2], pairs[1::2], strict=True)))


OPERATIONS: dict[str, Callable[..., sp.Expr]] = {
    "diff": lambda expr, x, order=1: derivative(expr, x, int(order)),
    "at": _at,
    "expand": _expand,
    "factor": sp.factor,
    "cancel": sp.cancel,
    "tidy": tidy,
    "numerator": lambda expr: sp.fraction(sp.together(expr))[0],
    "denominator": lambda expr: sp.fraction(sp.together(expr))[1],
    "gcd": lambda *exprs: sp.gcd_list(exprs),
}
_COMPARISONS = {
    "!=": operator.ne,
    "==": operator.eq,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_COMPARISON = re.compile(f"({'|'.join(_COMPARISONS)})")
_WORD = re.compile(r"([A-Za-z][A-Za-z0-9]*)('*)")


def evaluate(text: str, values: Values) -> sp.Expr:
    return _compiled(text, frozenset(values))(values)


def holds(requirement: str, values: Values) -> bool:
    """Whether a comparison, or a chain of them such as `0 < a < b`, is true."""
    parts = _COMPARISON.split(requirement)
    sides = [evaluate(side, values) for side in parts[::2]]
    links = list(zip(parts[1::2], sides, sides[1:], strict=False))
    if not links or any(sign not in ("==", "!=") and not (a - b).is_comparable for sign, a, b in links):
        raise BadInput("bank.bad-requirement", text=requirement)
    return all(_COMPARISONS[sign](sp.expand(a - b), 0) for sign, a, b in links)


@lru_cache(maxsize=8192)
def _compiled(text: str, names: frozenset[str]) -> Compiled:
    if re.fullmatch(r"\s*-?\d{1,9}\s*", text):
        return lambda values: sp.Integer(int(text))
    parts: dict[sp.Symbol, Compiled] = {}
    plain, position = "", 0
    while word := _WORD.search(text, position):
        plain += text[position : word.start()]
        part, position = _part(word, names)
        if part is None:
            plain += word[0]
            continue
        stand_in = real(f"w{len(parts) + 10}")
        parts[stand_in] = part
        plain += f"{stand_in.name}{'*' if text[position:].lstrip().startswith('(') else ''}"
    try:
        expr = read_expression(plain + text[position:])
    except BadInput as error:
        raise BadInput("bank.bad-formula", text=text) from error
    for symbol in expr.free_symbols - set(parts):
        if symbol.name in names:  # written without a space, as in `ax`
            parts[symbol] = operator.itemgetter(symbol.name)
    return lambda values: expr.xreplace({symbol: part(values) for symbol, part in parts.items()})


def _part(word: re.Match[str], names: frozenset[str]) -> tuple[Compiled | None, int]:
    """What a word stands for, if it is not the reader's, and where it ends."""
    name, order = word[1], len(word[2])
    if name in OPERATIONS and word.string.startswith("(", word.end()):
        texts, end = _arguments(word.string, word.end())
        arguments = [_compiled(text, names) for text in texts]
        return lambda values: _apply(name, [argument(values) for argument in arguments], word.string), end
    if name in names:
        return lambda values: _primed(values[name], order), word.end()
    return (
        (lambda values: real(word[0])) if order and len(name.rstrip("0123456789")) == 1 else None
    ), word.end()


def _primed(expr: sp.Expr, order: int) -> sp.Expr:
    return derivative(expr, real("t" if expr.has(real("t")) else "x"), order) if order else expr


def _apply(name: str, arguments: list[sp.Expr], text: str) -> sp.Expr:
    try:
        return OPERATIONS[name](*arguments)
    except (TypeError, ValueError, sp.PolynomialError) as error:
        raise BadInput("bank.bad-formula", text=text) from error


def _arguments(text: str, opening: int) -> tuple[list[str], int]:
    arguments, depth, start = [], 0, opening + 1
    for position in range(opening, len(text)):
        depth += (text[position] == "(") - (text[position] == ")")
        if depth == 0 or (depth == 1 and text[position] == ","):
            arguments.append(text[start:position])
            start = position + 1
        if depth == 0:
            return arguments, start
    raise BadInput("bank.bad-formula", text=text)
