"""Inequalities, and functions given piece by piece."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, cast

import sympy as sp

from solvers.formulas import Assumption, Between, Relation
from tutor.messages import BadInput
from tutor.reading.functions import Term
from tutor.reading.tree import Node

if TYPE_CHECKING:
    from tutor.reading.meaning import Meaning

_REVERSED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "!=": "!="}


def inequalities(meaning: Meaning, node: Node) -> list[Assumption]:
    """x > 0, 0 < x ≤ 1 or x ∈ (0, 1], with the letter on the left where there is one."""
    signs = node.text.split()
    if signs == ["in"]:
        return _membership(meaning, node)
    if not set(signs) <= _REVERSED.keys():
        raise BadInput("reading.bad-inequality", node.span)
    values = [meaning.term(member).value for member in node.args]
    if len(signs) == 2 and signs[0][0] == signs[1][0] == ">":
        values, signs = values[::-1], [_REVERSED[sign] for sign in signs[::-1]]
    if len(signs) == 2 and signs[0][0] == signs[1][0] == "<":
        return [Between(values[0], values[1], values[2], signs[0] == "<=", signs[1] == "<=")]
    found: list[Assumption] = []
    for left, sign, right in zip(values, signs, values[1:], strict=False):
        if left.is_number or right in meaning.variables:
            left, sign, right = right, _REVERSED[sign], left
        found.append(Relation(left, cast(Any, sign), right))
    return found


def _membership(meaning: Meaning, node: Node) -> list[Assumption]:
    member, where = node.args
    if where.kind == "name" and where.text in ("R", "Z", "N"):
        return []
    if where.kind != "list" or len(where.args) != 2:
        raise BadInput("reading.bad-inequality", node.span)
    low, high = (meaning.term(end).value for end in where.args)
    return [Between(low, meaning.term(member).value, high, where.text[0] == "[", where.text[-1] == "]")]


def _flattened(node: Node) -> Iterator[Node]:
    for item in node.args:
        inner = item.bare
        if inner.kind == "list":
            yield from _flattened(inner)
        elif item.kind == "product" and item.args[-1].text == "otherwise":
            yield from item.args
        else:
            yield item


def piecewise(meaning: Meaning, node: Node) -> Term:
    """In a problem the value is a sum of steps, which is what the methods work with."""
    items = [item for item in _flattened(node) if item.text != "otherwise"]
    values = [meaning.term(item).value for item in items if item.kind != "relation"]
    places = [_relations(meaning, item) for item in items if item.kind == "relation"]
    if not places or len(values) - len(places) not in (0, 1):
        raise BadInput("reading.bad-cases", node.span)
    try:
        tests = [sp.And(*(sp.Rel(r.left, r.right, r.sign) for r in place)) for place in places]
        shown = sp.Piecewise(*zip(values, [*tests, sp.true], strict=False))
    except (TypeError, ValueError) as error:
        raise BadInput("reading.bad-cases", node.span) from error
    if meaning.answering or len(meaning.variables) != 1:
        return Term(shown, shown)
    return Term(shown, _as_steps(values, places, meaning.variables[0]) or shown)


def _relations(meaning: Meaning, node: Node) -> list[Relation]:
    found = inequalities(meaning, node)
    parts = (a.relations if isinstance(a, Between) else (a,) for a in found)
    return [relation for part in parts for relation in part if isinstance(relation, Relation)]


def _as_steps(values: list[sp.Expr], places: list[list[Relation]], x: sp.Symbol) -> sp.Expr | None:
    """None unless every piece is an interval with numeric ends. Outside all pieces the value is zero."""
    relations = [relation for place in places for relation in place]
    if not all(r.left == x and r.right.is_comparable and r.sign != "!=" for r in relations):
        return None
    ends = sorted({r.right for r in relations if r.right.is_finite})
    if not ends:
        return None

    def value_near(point: sp.Expr) -> sp.Expr | None:
        holds = [all(sp.Rel(point, r.right, r.sign) for r in place) for place in places]
        return next((value for value, here in zip(values, [*holds, True], strict=False) if here), None)

    inside = [ends[0] - 1, *((a + b) / 2 for a, b in zip(ends, ends[1:], strict=False)), ends[-1] + 1]
    levels = [value_near(point) for point in inside]
    if levels[0] is None:  # the function starts at the first end, where the problem does
        levels, ends = levels[1:], ends[1:]
    heights = [sp.S.Zero if level is None else level for level in levels]
    jumps = zip(heights, heights[1:], ends, strict=False)
    return heights[0] + sp.Add(*((after - before) * sp.Heaviside(x - end) for before, after, end in jumps))
