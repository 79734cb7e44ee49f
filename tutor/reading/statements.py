"""Text → a flat list of statements, for problems and answers alike."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solvers.trace import Step
from tutor.messages import BadInput
from tutor.reading.braces import without_spare_brackets
from tutor.reading.grammar import CallTest, Parser
from tutor.reading.limits import MAX_CHARACTERS
from tutor.reading.punctuation import punctuated, without_asides
from tutor.reading.tokens import Token, scan
from tutor.reading.tree import Node

# "(C is an arbitrary constant)", "где C₁, C₂ — произвольные постоянные", "C为任意常数"
_NAME = r"[A-Za-zСс][_{]*[0-9₀-₉]?\}?"
_REMARK = re.compile(
    rf"(?:[(（]|(?<=[,;，；\s中])){_NAME}(?:(?: ?[,，、] ?| and | и ){_NAME}){{0,8}} *"
    r"(?:[-–—=] *(?:const|any |an? arb|arb|произвольн|постоянн|конст|люб|цел)"
    r"|(?:is|are) (?=an? |const|arb|any|real|int)|均?[为是](?=任意|常数|整数|实数))"
    r"(?:[^\W\d]| (?![a-z] ?=))*[)）]?"
)


@dataclass(frozen=True)
class Parsed:
    statements: list[Node]
    named: list[Node]  # the unknowns after `for`, or among a solver's arguments
    warnings: tuple[Step, ...]


def tokens_of(text: str, when_empty: str) -> list[Token]:
    tokens = punctuated(without_spare_brackets(without_asides(scan(_without_remarks(text)))))
    if all(token.kind in (",", "for") for token in tokens):
        raise BadInput(when_empty if not any(map(str.isalpha, text)) else "reading.only-words")
    return tokens


def _without_remarks(text: str) -> str:
    return _REMARK.sub(_blank, text) if len(text) <= MAX_CHARACTERS else text


def _blank(remark: re.Match[str]) -> str:
    """Spaces in its place. But y = const is an answer, and so is x² + y = const."""
    before = remark.string[: remark.start()].rstrip()
    is_formula = "=" in remark[0] and (remark[0].lstrip("(（")[0] in "xyz" or before[-1:] not in ",;，；ер")
    return remark[0] if is_formula and remark[0][0] not in "(（" else " " * len(remark[0])


def renamed(tokens: list[Token], names: dict[str, str]) -> list[Token]:
    return [t._replace(text=names[t.text]) if t.kind == "name" and t.text in names else t for t in tokens]


def parse(
    tokens: list[Token], text: str, is_call: CallTest, differentials: bool, other: tuple[str, ...] = ()
) -> Parsed:
    parser = Parser(tokens, text, is_call, differentials, other)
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
