"""Readings that only the whole text can settle: capitals, y^(4), x2, and whether d is a parameter."""

from __future__ import annotations

from solvers.trace import Step, step
from tutor.messages import BadInput
from tutor.reading.punctuation import kinds, primes
from tutor.reading.roles import Roles, nodes_of
from tutor.reading.statements import Parsed, renamed
from tutor.reading.tokens import Token
from tutor.reading.tree import Node, leaf

_BRACKETED_POWER = ("^", "(", "number", ")")


def without_capitals(tokens: list[Token]) -> list[Token]:
    """Y' = 2XY was typed with Caps Lock on. X'' + λX = 0 was not."""
    names = {token.text for token in tokens if token.kind == "name"}
    if "Y" not in names or "y" in names or any(token.text == "[" for token in tokens):
        return tokens
    return renamed(tokens, {"Y": "y"} if "x" in names else {"Y": "y", "X": "x"})


def with_bracketed_orders(tokens: list[Token], text: str) -> tuple[list[Token], list[Step]]:
    """y^(4) is a derivative, except where it is likelier a power, as in y' = y^(2)."""
    found = [
        k
        for k in range(1, len(tokens))
        if tokens[k].text == "^"
        and kinds(tokens, k, 4) == _BRACKETED_POWER
        and tokens[k + 1].text == "("
        and tokens[k + 2].text.isdigit()
        and tokens[k - 1].kind in ("name", "number")
    ]
    if not found:
        return tokens, []
    primed = {tokens[k - 1].text for k, token in enumerate(tokens) if token.kind in ("prime", "dotted")}
    leibniz = any(token.text in ("d", "diff", "mathpar", "∂") or token.kind == "dot" for token in tokens)
    unknown = primed or {next((n for n in "yxuz" if any(tokens[k - 1].text == n for k in found)), "")}
    mine = [k for k in found if tokens[k - 1].text in unknown]
    if not mine or leibniz:
        return tokens, []
    solved_for_lower = kinds(tokens, 0, 3) == ("name", "prime", "relation")
    highest = max(int(tokens[k + 2].text) for k in mine)
    several = not primed and sum(token.kind == "relation" for token in tokens) > 1 and highest < 3
    if several or (primed and (solved_for_lower or highest < 3)):
        first = tokens[mine[0] - 1].span[0], tokens[mine[0] + 3].span[1]
        return tokens, [step("reading.power-not-order", typed=text[first[0] : first[1]])]
    result = list(tokens)
    for k in reversed(mine):
        order = int(tokens[k + 2].text)
        result[k : k + 4] = [primes(order, tokens[k], tokens[k + 3])] if order else []
    return result, []


def has_differentials(statements: list[Node]) -> bool:
    """Whether dx and dy are differentials; in y' = cx + dy, d is a parameter."""
    found = [node.kind for node in nodes_of(statements)]
    compound = any(n.kind == "differential" and n.args[0].kind != "name" for n in nodes_of(statements))
    enough = found.count("differential") > 1 or (compound and len(statements) == 1)
    return enough and not {"prime", "dot", "rate"} & {*found}


def parameter_d(parsed: Parsed, text: str) -> Step | None:
    """The warning for a lone dx, unless it is all that makes the text a differential equation."""
    nodes = nodes_of(parsed.statements)
    lone = next((node for node in nodes if node.kind == "differential"), None)
    if lone is None:
        return None
    if (
        len(parsed.statements) == 1
        and not parsed.named
        and not parsed.statements[0].has("prime", "dot", "rate")
    ):
        raise BadInput("reading.lone-differential", parsed.statements[0].span)
    return step("reading.d-is-parameter", typed=text[slice(*lone.span)][:60])


def refuse_delay(statements: list[Node], roles: Roles) -> None:
    """Beside y'(x), y(x - 1) is no product."""
    nodes = nodes_of(statements)
    applied = [node for node in nodes if node.kind == "applied" and node.letter in roles.unknowns]
    if any(node.args[1].text in roles.variables for node in applied):
        for node in applied:
            if node.args[1].kind != "name" and not node.args[1].names.isdisjoint(roles.variables):
                raise BadInput("reading.shifted-argument", node.span)


def with_flat_powers(statements: list[Node], roles: Roles, text: str) -> tuple[list[Node], list[Step]]:
    """x2 is x², as it comes out of a PDF, where x is in use and there is no x1."""
    names = set().union(*(statement.names for statement in statements))
    moving = {*roles.variables, *roles.unknowns}
    warnings = []

    def raise_digit(node: Node) -> Node | None:
        stem, digit = node.text[:-1], node.text[-1:]
        if node.kind != "name" or stem not in moving or digit not in tuple("23456789"):
            return None
        typed = text[node.span[0] : node.span[1]]
        if node.text in (*moving, *roles.parameters) or f"{stem}1" in names or typed[1:] != digit:
            return None
        warnings.append(step("reading.ambiguous", typed=typed, reading=f"{stem}^{digit}"))
        return Node("power", "", (leaf("name", stem, node.span), leaf("number", digit, node.span)), node.span)

    def in_statement(statement: Node) -> Node:
        labelled = statement.kind == "relation" and statement.args[0].kind == "name"
        kept = statement.args[0] if labelled else None
        return statement.rebuilt(lambda node: node if node is kept else raise_digit(node))

    if not any(name[-1].isdigit() and name[:-1] in moving for name in names):
        return statements, []
    return [in_statement(statement) for statement in statements], warnings
