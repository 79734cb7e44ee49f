"""Text → a flat list of statements, for problems and answers alike."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solvers.trace import Step
from tutor.messages import BadInput
from tutor.reading.grammar import CallTest, Parser
from tutor.reading.punctuation import punctuated
from tutor.reading.tokens import Token, scan
from tutor.reading.tree import Node


@dataclass(frozen=True)
class Parsed:
    statements: list[Node]
    named: list[Node]  # the unknowns after `for`, or among a solver's arguments
    warnings: tuple[Step, ...]


def tokens_of(text: str, when_empty: str) -> list[Token]:
    tokens = punctuated(scan(text))
    if all(token.kind in (",", "for") for token in tokens):
        raise BadInput(when_empty if not any(map(str.isalpha, text)) else "reading.only-words")
    return tokens


def renamed(tokens: list[Token], names: dict[str, str]) -> list[Token]:
    return [t._replace(text=names[t.text]) if t.kind == "name" and t.text in names else t for t in tokens]


def parse(tokens: list[Token], text: str, is_call: CallTest, differentials: bool) -> Parsed:
    parser = Parser(tokens, text, is_call, differentials)
    statements: list[Node] = []
    named: list[Node] = []
    naming = False
    for node in _unwrapped(parser.statements()):
        if node.kind == "for" or (naming and _is_name(node)):
            naming = True
            listed = node.args[0].bare if node.kind == "for" else node
            named += listed.args if listed.kind == "list" else [listed]
        else:
            naming = False
            statements.append(node)
    for node in named:
        if not _is_name(node):
            raise BadInput("reading.bad-for", node.span)
    return Parsed(statements, named, tuple(parser.warnings.values()))


def _is_name(node: Node) -> bool:
    parts = node.args if node.kind == "applied" else (node,)
    return all(part.kind == "name" for part in parts)


def _unwrapped(nodes: Iterable[Node]) -> Iterator[Node]:
    """Without the braces of a system, and without dsolve(…) and its like."""
    for node in nodes:
        inner = node.bare
        if inner.kind == "call" and inner.text == "solve":
            for k, arg in enumerate(inner.args):
                names = arg.args if arg.kind == "list" else (arg.bare,)
                if k and all(map(_is_name, names)):
                    yield from (Node("for", "", (name,), name.span) for name in names)
                else:
                    yield from _unwrapped(names)
        elif (
            inner.kind == "list" and inner.args[0].bare.kind in ("relation", "list") and inner.has("relation")
        ):
            yield from _unwrapped(inner.args)
        elif inner.kind == "relation":
            yield inner
        else:
            yield node
