"""The syntax tree, and the cursor over tokens that the grammar builds it with."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from tutor.messages import BadInput
from tutor.reading.limits import Span
from tutor.reading.tokens import Token


class Node(NamedTuple):
    """kind        text                      args
    number, name   as typed
    indexed        the letter                the subscript
    sum, product                             the terms, the factors
    sign           - ± ∓                     the operand
    quotient, power                          two
    bracket        ( [ {                     one
    list           the bracket               the items; rows are lists
    call           the function              its arguments
    applied                                  a letter or a derivative, and its arguments: y(0), f(x)
    prime, dot     the primes                the operand
    rate           d or ∂                    the operand, and a variable for each order
    differential                             the operand
    at                                       the operand and the point
    integral       the variable              the integrand and the limits
    relation       the signs, with spaces    the members
    for                                      the unknowns that it names
    """

    kind: str
    text: str
    args: tuple[Node, ...]
    span: Span

    def walk(self) -> Iterator[Node]:
        pending = [self]
        while pending:
            node = pending.pop()
            yield node
            pending += node.args[::-1]

    def has(self, *kinds: str) -> bool:
        return any(node.kind in kinds for node in self.walk())

    def rebuilt(self, change: Callable[[Node], Node | None]) -> Node:
        """The tree with each outermost node that `change` gives a replacement for replaced."""
        return change(self) or self._replace(args=tuple(arg.rebuilt(change) for arg in self.args))

    @property
    def names(self) -> set[str]:
        return {node.text for node in self.walk() if node.kind == "name"}

    @property
    def bare(self) -> Node:
        """Without the brackets around it."""
        return self.args[0].bare if self.kind == "bracket" else self

    @property
    def first(self) -> Node:
        """The first item inside any brackets."""
        return self.args[0].first if self.kind in ("bracket", "list") and self.args else self

    @property
    def letter(self) -> str:
        """y for y, y'', y(x), y'(0) and dy/dx; empty for anything compound."""
        if self.kind in ("prime", "dot", "applied", "bracket", "rate", "differential"):
            return self.args[0].letter
        return self.text if self.kind in ("name", "indexed") else ""


def joined(kind: str, *args: Node, text: str = "") -> Node:
    return Node(kind, text, args, (min(a.span[0] for a in args), max(a.span[1] for a in args)))


def leaf(kind: str, text: str, span: Span) -> Node:
    return Node(kind, text, (), span)


class Cursor:
    def __init__(self, tokens: list[Token], source: str) -> None:
        end = len(source.rstrip())
        self.tokens = [*tokens, *[Token("end", "", (max(end - 1, 0), end))] * 6]
        self.source = source
        self.position = 0

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    @property
    def last(self) -> Token:
        return self.tokens[self.position - 1]

    def ahead(self, count: int) -> Token:
        return self.tokens[self.position + count]

    def take(self) -> Token:
        self.position += 1
        return self.last

    def accept(self, kind: str, text: str | None = None) -> Token | None:
        token = self.tokens[self.position]
        return self.take() if token.kind == kind and text in (None, token.text) else None

    def typed(self, span: Span) -> str:
        return self.source[span[0] : span[1]][:60]

    def since(self, first: Token, kind: str, *args: Node, text: str = "") -> Node:
        return Node(kind, text, args, (first.span[0], self.last.span[1]))

    def unexpected(self) -> BadInput:
        token = self.next
        after_sign = self.position and self.last.kind not in ("number", "name", ")", "prime", ",")
        if after_sign and token.kind in ("end", ",", ")", "relation"):
            return BadInput("reading.missing-after", self.last.span, sign=self.typed(self.last.span))
        if token.kind == ")":
            return BadInput("reading.unopened", token.span, bracket=self.typed(token.span))
        if token.kind in ("relation", "*", "/", "^", "prime"):
            return BadInput("reading.missing-before", token.span, sign=self.typed(token.span))
        return BadInput("reading.unexpected", token.span, text=self.typed(token.span))
