"""Statements → an answer: what it says, in the problem's letters, before anyone judges it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import sympy as sp
from sympy.core.function import AppliedUndef

from solvers.formulas import Assumption, Chain, Equation, Formula
from solvers.problem import Problem
from solvers.symbols import real
from solvers.trace import Step
from tutor.messages import BadInput
from tutor.reading import guesses, matrices
from tutor.reading.limits import Span
from tutor.reading.meaning import Meaning
from tutor.reading.pieces import inequalities
from tutor.reading.roles import Roles, always_call, function_letters, nodes_of, with_subscripts_settled
from tutor.reading.statements import parse, renamed, tokens_of
from tutor.reading.tree import Node, leaf

_NO_SOLUTION = re.compile(
    r"\W*(?:(?:answer|ответ|答案?)\W+)?"
    r"(?:(?:there (?:is|are) |(?:the|this) [a-z -]{3,30} has )?no solutions?(?: exists?)?|none"
    r"|(?:the |a )?solution does not exist|(?:(?:краевая )?задача )?(?:неразрешима|решени[йя] не имеет"
    r"|решени[йя] нет|нет решени[йя]|не имеет решени[йя]|решени[йя] не существует)"
    r"|(?:此|该|原)?(?:[边初]值)?(?:问题|方程组?)?(?:无解|没有解|解不存在)|∅"
    r"|\\emptyset|\\varnothing)[\s.!。$]*",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Statement:
    """a = b = c, or a bare expression with one side."""

    sides: tuple[sp.Expr, ...]
    span: Span
    lower: tuple[sp.Expr, ...] | None = None  # the sides again with the lower signs, if it has ±
    where: tuple[Assumption, ...] = ()  # the inequalities that follow it

    @property
    def branches(self) -> tuple[tuple[sp.Expr, ...], ...]:
        return (self.sides, self.lower) if self.lower else (self.sides,)


@dataclass(frozen=True)
class Answer:
    statements: tuple[Statement, ...]  # none where the answer is that there is no solution
    integers: tuple[sp.Symbol, ...] = ()  # k ∈ Z, or n = 1, 2, …
    written: tuple[Formula, ...] = ()  # as typed, in held expressions
    warnings: tuple[Step, ...] = ()


def read_answer(
    text: str, problem: Problem, functions: Iterable[str] | None = None, other: tuple[str, ...] = ()
) -> Answer:
    """Raises BadInput. For a line of working, `functions` names the letters that also vary, such as u.

    `other` asks for less likely readings, as in `Parser`.
    """
    if _NO_SOLUTION.fullmatch(text[:100]):
        return Answer(())
    roles = _roles_of(problem, tuple(functions or ()))
    if functions is not None:  # I is an integrating factor or an integral there
        roles = replace(roles, parameters=roles.parameters | {"I"})
    statements, roles, warnings = _statements(text, roles, functions is not None, other)
    meaning = Meaning(roles, answering=True)
    found: list[Statement] = []
    written: list[Formula] = []
    leading: list[Assumption] = []
    for node in statements:
        if _integer_name(node):
            continue
        if node.kind == "relation" and set(node.text.split()) != {"="}:
            limits = inequalities(meaning, node)
            written += limits
            if found:
                found[-1] = replace(found[-1], where=(*found[-1].where, *limits))
            else:
                leading += limits
        else:
            statement, shown = _statement(node, meaning)
            found.append(statement if found else replace(statement, where=tuple(leading)))
            written.append(shown)
    if not found and functions is None:
        raise BadInput("reading.empty-answer")
    integers = tuple(real(name) for name in map(_integer_name, statements) if name)
    return Answer(tuple(found), integers, tuple(written), (*warnings, *meaning.warnings))


def read_expression(text: str) -> sp.Expr:
    """The value of one formula, in which every letter is a real symbol."""
    statements = parse(tokens_of(text, "reading.empty"), text, Roles().is_call, False).statements
    if len(statements) != 1:
        raise BadInput("reading.list", (0, len(text)))
    return Meaning(Roles()).term(with_subscripts_settled(statements, partials=False)[0]).value


def _roles_of(problem: Problem, varying: tuple[str, ...]) -> Roles:
    given = {f.func.__name__ for e in problem.equations for f in e.residual.atoms(AppliedUndef)}
    return Roles(
        tuple(x.name for x in problem.variables),
        (*(y.name for y in problem.unknowns), *varying),
        frozenset(given),
        frozenset(symbol.name for symbol in problem.parameters),
    )


def _statements(
    text: str, roles: Roles, working: bool, other: tuple[str, ...]
) -> tuple[list[Node], Roles, list[Step]]:
    own = {*roles.variables, *roles.unknowns}
    capitals = {name.upper(): name for name in own & {"x", "y"} if name.upper() not in own | roles.parameters}
    tokens = tokens_of(text, "reading.empty-answer")
    if not any(token.text in own for token in tokens if token.kind == "name"):
        tokens = renamed(tokens, capitals)
    names = {token.text for token in tokens if token.kind == "name"}
    if names & {"e", "D"}:  # beside these, E is one more constant
        roles = replace(roles, parameters=roles.parameters | {"E"})
    differentials = "d" not in own | roles.parameters
    parsed = parse(tokens, text, always_call, differentials, other)
    nodes = nodes_of(parsed.statements)
    differentials = differentials and (working or guesses.has_differentials(parsed.statements))
    if any(node.kind in ("applied", "differential") for node in nodes):
        found = function_letters(nodes, roles.variables, roles.unknowns) | _labels(parsed.statements, roles)
        roles = replace(roles, functions=roles.functions | (found - (roles.parameters - {"I"})))
        parsed = parse(tokens, text, roles.is_call, differentials, other)
    statements = with_subscripts_settled(_without_counting(parsed.statements), len(roles.variables) > 1)
    if matrices.has_matrix(statements):
        statements = matrices.as_solution(statements, roles)
    statements, flat = guesses.with_flat_powers(statements, roles, text)
    return statements, roles, [*parsed.warnings, *flat]


def _labels(statements: list[Node], roles: Roles) -> set[str]:
    """Letters that head a statement, as in Y(s) = …."""
    heads = (s.args[0] for s in statements if s.kind == "relation" and s.args[0].kind == "applied")
    named = {head.letter for head in heads if all(arg.kind == "name" for arg in head.args)}
    return named - {*roles.unknowns, *roles.variables}


def _without_counting(statements: list[Node]) -> list[Node]:
    """n = 1, 2, … and n ∈ N become n ∈ Z, n ≥ 1. With ± in the list there is no least value."""
    result: list[Node] = []
    for node in statements:
        last = max((k for k, s in enumerate(result) if s.kind == "relation"), default=None)
        if _integer_name(node) and node.args[1].text == "N":
            result += [node, node._replace(text=">=", args=(node.args[0], leaf("number", "1", node.span)))]
        elif node.text != "...":
            result.append(node)
        elif last is not None and result[last].args[0].text in tuple("nkmj"):
            first, is_two_way = result[last], any(s.has("sign") for s in result[last:])
            whole = first._replace(text="in", args=(first.args[0], node._replace(text="Z")))
            result[last:] = [whole] if is_two_way else [whole, first._replace(text=">=", args=first.args[:2])]
    return result


def _integer_name(node: Node) -> str:
    is_integer = node.kind == "relation" and node.text == "in" and node.args[1].text in ("Z", "N")
    return node.args[0].text if is_integer and node.args[0].kind == "name" else ""


def _statement(node: Node, meaning: Meaning) -> tuple[Statement, Formula]:
    members = node.args if node.kind == "relation" else (node,)
    shown, sides = zip(*map(meaning.term, members), strict=True)
    lower = None
    if any(part.text in ("±", "∓") for part in node.walk()):
        meaning.lower_sign = True
        lower = tuple(meaning.term(member).value for member in members)
        meaning.lower_sign = False
    written = shown[0] if len(shown) == 1 else Equation(*shown) if len(shown) == 2 else Chain(shown)
    return Statement(sides, node.span, lower), written
