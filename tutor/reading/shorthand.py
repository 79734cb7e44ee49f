"""Statements that stand for others: a definition (k = 2), or a condition in two parts (y = 1 at x = 0)."""

from __future__ import annotations

from itertools import pairwise

from tutor.messages import BadInput
from tutor.reading.limits import MAX_CHARACTERS
from tutor.reading.roles import CONSTANTS, Roles
from tutor.reading.tree import Node, joined


def _defines(statement: Node, others: list[Node], roles: Roles) -> bool:
    if statement.kind != "relation" or statement.text != "=":
        return False
    left, right = statement.args
    parts = left.args if left.kind == "applied" else (left,)
    if not all(part.kind == "name" for part in parts) or left.letter in right.names:
        return False
    taken = (*roles.unknowns, *roles.variables, *CONSTANTS)
    used = any(left.letter in other.names for other in others)
    return used and left.letter not in taken and not right.has("prime", "dot", "rate", "differential")


def _substituted(statement: Node, definition: Node) -> Node:
    left, right = definition.args
    formal = [arg.text for arg in left.args[1:]]

    def change(node: Node) -> Node | None:
        if node.kind == "applied" and node.args[0].kind == "name" and node.letter == left.letter:
            actual = dict(zip(formal, node.args[1:], strict=False))
            body = right.rebuilt(lambda part: actual.get(part.text) if part.kind == "name" else None)
            return Node("bracket", "{", (body,), node.span)
        is_use = node.kind == "name" and node.text == left.letter
        return Node("bracket", "{", (right,), node.span) if is_use else None

    result = statement.rebuilt(change)
    if any(count > MAX_CHARACTERS for count, _ in enumerate(result.walk())):
        raise BadInput("reading.limit-length", definition.span, limit=MAX_CHARACTERS)
    return result


def with_definitions_used(statements: list[Node], roles: Roles) -> list[Node]:
    """y' = ky, k = 2 is y' = 2y. So too for f(t) = … and for a matrix A = …."""
    for k, statement in enumerate(statements):
        others = statements[:k] + statements[k + 1 :]
        if roles.variables and _defines(statement, others, roles):
            return with_definitions_used([_substituted(other, statement) for other in others], roles)
    return statements


def _states(statement: Node, names: tuple[str, ...], roles: Roles) -> bool:
    """Whether it gives a constant value, or a bound, to one of the names or to a derivative of it."""
    if statement.kind != "relation" or len(statement.args) != 2:
        return False
    left, right = statement.args
    left = left.args[0] if left.text == "abs" else left
    bounded = statement.text == "<" and right.text == "oo"
    moving = {*roles.unknowns, *roles.variables}
    is_fixed = left.kind == "applied" and left.args[1].text not in roles.variables
    constant = right.names.isdisjoint(moving) and (bounded or statement.text in ("=", "->"))
    return constant and left.letter in names and not is_fixed


def _without_zero_index(statements: list[Node], roles: Roles) -> list[Node]:
    """x₀ = 0, y₀ = 1, y₀' = 2, as Russian books give a condition."""
    plain = {f"{name}0": name for name in (*roles.variables, *roles.unknowns)}
    starts = [s for s in statements[1:] if s.kind == "relation" and s.args[0].letter in plain]
    if not any(s.args[0].letter == f"{roles.variables[0]}0" for s in starts):
        return statements

    def drop(node: Node) -> Node | None:
        return node._replace(text=plain[node.text]) if node.kind == "name" and node.text in plain else None

    return [s.rebuilt(drop) if s in starts else s for s in statements]


def with_places_joined(statements: list[Node], roles: Roles) -> list[Node]:
    """y = 1 when x = 0; y → 0 as x → ∞; y is bounded at 0."""
    if len(roles.variables) != 1:
        return statements
    statements = _without_zero_index(statements, roles)
    places = {k: s.args[1] for k, s in enumerate(statements) if k and _states(s, roles.variables, roles)}
    for k, (before, statement) in enumerate(pairwise(statements), 1):
        if statement.kind != "relation" and statement.names <= CONSTANTS and "oo" in before.names:
            places[k] = statement
    values = [k for k, s in enumerate(statements) if _states(s, roles.unknowns, roles)]
    values = [k for k in values if k >= len(roles.unknowns)]
    if not places or not values:
        return statements
    place_first = min(places) < values[0]
    result = list(statements)
    for k in values:
        near = [p for p in places if (p < k) == place_first] or list(places)
        point = places[min(near, key=lambda p: abs(p - k))]
        left, right = statements[k].args
        sign = statements[k].text.replace("->", "=")
        result[k] = statements[k]._replace(args=(joined("at", left, point), right), text=sign)
    return [statement for k, statement in enumerate(result) if k not in places]
