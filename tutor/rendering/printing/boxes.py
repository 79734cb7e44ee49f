"""A formula laid out for print: plain data, with its terms in order and its brackets in place.

kind          text                  parts
number        digits
name          a symbol's name
constant      e, i, pi, oo, ...
fixed         LaTeX of a message
sum, product                        the terms; the factors
signed        - or ±                the operand
fraction                            top, bottom
power                               base, exponent
root          the degree            the radicand
group, abs                          the content
function      SymPy's name          the arguments
call                                the function's name, the arguments
indexed                             base, indices
prime         the order             the operand
rate          d or ∂                the operand, each variable or its power
integral                            integrand, variable, up to two limits
series        Sum or Product        term, index, first, last
at                                  the operand, variable, point
limit                               the operand, variable, point
relation                            members, with a `sign` box between each two
list          , or And or Or        the items
system, row                         the rows; the cells
cases                               rows of a value and its condition
matrix        ( or |                rows
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple


class Box(NamedTuple):
    kind: str
    parts: tuple[Box, ...] = ()
    text: str = ""


ZERO = Box("number", text="0")
ONE = Box("number", text="1")
DOTS = Box("constant", text="...")

# Written without brackets round a simple argument, and with a power on the name: sin²x.
OPERATORS = frozenset(
    {"log", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch"}
    | {"asin", "acos", "atan", "acot", "asec", "acsc", "asinh", "acosh", "atanh", "acoth", "sign"}
)
_SHORT_FUNCTIONS = frozenset({"ch", "sh", "th", "tg", "ln", "lg"})
_CONSTANT = re.compile(r"C\d*")
_CLOSED = frozenset({"name", "constant", "number", "group", "abs", "call", "indexed", "matrix"})


def group(box: Box) -> Box:
    return Box("group", (box,))


def minus(box: Box) -> Box:
    return Box("signed", (group(box) if box.kind in ("sum", "signed") else box,), "-")


def product(factors: list[Box]) -> Box:
    """The factors side by side, bracketed where needed; a sign of the first is the product's."""
    if len(factors) < 2:
        return factors[0] if factors else ONE
    first, *rest = factors
    if first.kind == "signed":
        return first._replace(parts=(product([first.parts[0], *rest]),))
    parts: list[Box] = []
    for factor in factors:
        if factor.kind == "product":
            parts += factor.parts
        else:
            parts.append(group(factor) if factor.kind in ("sum", "signed") else factor)
    return Box("product", tuple(parts))


def total(terms: list[Box]) -> Box:
    parts = tuple(part for term in terms for part in (term.parts if term.kind == "sum" else (term,)))
    return Box("sum", parts) if len(parts) > 1 else parts[0]


def power(base: Box, exponent: Box) -> Box:
    on_name = base.kind == "function" and (base.text not in OPERATORS or is_natural(exponent))
    closed = base.kind in _CLOSED and not is_differential(base)
    return Box("power", (base if closed or on_name else group(base), exponent))


def relation(first: Box, *rest: tuple[str, Box]) -> Box:
    return Box("relation", (first, *(part for sign, box in rest for part in (Box("sign", text=sign), box))))


def is_natural(box: Box) -> bool:
    return box.kind == "number" and box.text.isdigit()


def is_differential(box: Box) -> bool:
    return box.kind == "name" and box.text.startswith("d ")


def is_operator(box: Box) -> bool:
    """sin x or sin²x."""
    inner = box.parts[0] if box.kind == "power" else box
    return inner.kind == "function" and inner.text in OPERATORS


def is_monomial(box: Box) -> bool:
    """x or 2x: an argument that needs no brackets."""
    if box.kind == "product":
        return len(box.parts) == 2 and box.parts[0].kind == "number" and box.parts[1].kind == "name"
    return box.kind in ("name", "number", "constant")


def is_open(box: Box) -> bool:
    """Whether a factor written next would seem to continue it: sin x, d/dx f, a sum sign."""
    if is_operator(box):
        argument = (box.parts[0] if box.kind == "power" else box).parts[0]
        if argument.kind == "fraction":  # sin(½√3 ln x) is set as a product, and needs its brackets
            return not any(is_operator(part) or part.kind == "group" for part in walk(argument))
        return is_monomial(argument) or argument.kind == "root" or is_operator(argument)
    return box.kind in ("series", "limit")


def arguments(function: Box) -> tuple[Box, ...]:
    """Those that people write: a step's value at zero is for SymPy alone."""
    return function.parts[:1] if function.text == "Heaviside" else function.parts


def starts_with_digit(box: Box) -> bool:
    return starts_with_digit(box.parts[0]) if box.kind in ("power", "product") else box.kind == "number"


def needs_dot(before: Box, factor: Box) -> bool:
    """0·a, x·2, 6x·x and (x + 5)·C, which would be misread side by side."""
    first, second = (box.parts[0] if box.kind == "power" else box for box in (before, factor))
    is_late_constant = before.kind == "group" and second.kind == "name" and _CONSTANT.fullmatch(second.text)
    is_repeated = first.kind == "name" and first == second
    is_misread = is_repeated or bool(is_late_constant) or _spells_function(before, factor)
    return before == ZERO or starts_with_digit(factor) or is_misread


def _spells_function(before: Box, factor: Box) -> bool:
    """Whether two letters would read as a function: c·h, t·g, l·n."""
    second = factor.parts[0] if factor.kind == "power" else factor
    return before.kind == second.kind == "name" and before.text + second.text in _SHORT_FUNCTIONS


def walk(box: Box) -> Iterator[Box]:
    yield box
    for part in box.parts:
        yield from walk(part)


class Notation(NamedTuple):
    """Whose conventions to follow, and the letter that y_c and y_p are written with."""

    lang: str = "en"
    unknown: str = "y"


class Name(NamedTuple):
    letter: str
    subscript: str = ""
    star: bool = False
    partials: tuple[str, ...] = ()
    primes: int = 0
    differential: bool = False


_NAME = re.compile(r"(d )?(@?[^\W\d_]+)(\*?)_?\{?([^|'*}]*)\}?(\*?)((?:\|[^|']+)*)('*)")
_OWNER = re.compile(r":(\w+)")
_ROLES = {
    "@root": {"en": "r", "ru": "lam", "zh": "r"},
    "@bernoulli": {"en": "v", "ru": "z", "zh": "z"},
    "@laplace": {"en": "s", "ru": "p", "zh": "s"},
    "@homogeneous": {"en": "{y}_c", "ru": "{y}_0", "zh": "{Y}"},
    "@particular": {"en": "{y}_p", "ru": "{y}*", "zh": "{y}*"},
}


@lru_cache(maxsize=2048)
def split_name(name: str, notation: Notation) -> Name:
    """The parts of a name of `solvers.symbols`, with a role replaced by the language's letter."""
    if owner := _OWNER.search(name):
        return split_name(name.replace(owner[0], ""), notation._replace(unknown=owner[1]))
    found = _NAME.fullmatch(name)
    if not found:
        return Name(name)
    differential, letter, star, index, late_star, partials, primes = found.groups()
    if letter in _ROLES:
        y = notation.unknown if len(notation.unknown) == 1 else "y"
        role = split_name(_ROLES[letter][notation.lang].format(y=y, Y=y.upper()), notation)
        letter, index, star = role.letter, role.subscript + index, "*" * role.star
    variables = tuple(partials.split("|")[1:])
    return Name(letter, index, bool(star or late_star), variables, len(primes), bool(differential))
