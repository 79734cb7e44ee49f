"""Which letters are unknowns, which are variables, and which are functions."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from tutor.messages import BadInput
from tutor.reading.limits import MAX_UNKNOWNS
from tutor.reading.tree import Node

CONSTANTS = frozenset(("e", "pi", "oo", "...", "otherwise"))
STEP_LETTERS = frozenset(("u", "H", "U", "theta", "Theta", "eta", "chi"))
_FUNCTION_LETTERS = frozenset(("f", "F", "phi", "psi", "Phi", "Psi"))
_ANSATZ_LETTERS = frozenset("ghwvGHSUVW")
_SPECIAL_LETTERS = frozenset(("delta", "O", "o", "Gamma", "J", "Y", "I", "K", "W"))
_LIKELY_VARIABLES = ("t", "x", "theta", "phi", "tau", "s", "r", "y", "z")
_USUAL_VARIABLES = {"r": ("theta", "phi"), "rho": ("theta", "phi"), "w": ("z",)}
_LIKELY_UNKNOWNS = "yxzuvw"
_PARTIAL_LETTERS = frozenset(("x", "y", "z", "t", "r", "s", "theta", "phi", "xi", "eta"))
DERIVATIVES = ("prime", "dot", "rate", "differential")


@dataclass(frozen=True)
class Roles:
    variables: tuple[str, ...] = ()
    unknowns: tuple[str, ...] = ()
    functions: frozenset[str] = frozenset()  # letters that take an argument: f(x - t), u(t - 1)
    parameters: frozenset[str] = frozenset()  # letters with no other meaning, even E or i
    conditions: tuple[tuple[int, int], ...] = ()  # the spans in which y(…) is a value at a point
    named: bool = False  # the text says which the unknowns are

    def is_call(self, head: Node, args: tuple[Node, ...]) -> bool:
        if head.letter in self.functions:
            return True
        if head.letter not in self.unknowns:  # G(x, ξ) is a function, and C(1, 2) a multiple of a vector
            return len(args) > 1 and head.letter[0] not in "Cc" and all(arg.kind == "name" for arg in args)
        arg = args[0]
        if len(args) > 1:
            return True
        is_value = any(start <= head.span[0] < end for start, end in self.conditions)
        return is_value or arg.kind == "number" or (arg.kind == "name" and arg.text in self.variables)


def always_call(head: Node, args: tuple[Node, ...]) -> bool:
    """For a first reading, which only gathers evidence."""
    return head.letter not in CONSTANTS


def nodes_of(statements: Iterable[Node]) -> list[Node]:
    return [node for statement in statements for node in statement.walk()]


def index_letters(node: Node) -> list[str]:
    """x, x, y for u_xxy; nothing if the subscript is not just letters."""
    index = node.args[0]
    parts = index.args if index.kind == "product" else (index,)
    return [part.text for part in parts] if all(part.kind == "name" for part in parts) else []


def _is_partial(node: Node) -> bool:
    letters = index_letters(node)
    usual = all(name.rstrip("123456789") in _PARTIAL_LETTERS for name in letters)
    return bool(letters) and usual and node.text not in letters


def with_subscripts_settled(statements: list[Node], partials: bool = True) -> list[Node]:
    """u_x becomes a derivative, and y_p or v_x (beside v_x') a name."""
    ordinary = any(n.kind in DERIVATIVES and n.text not in ("∂", "_") for n in nodes_of(statements))

    def settle(node: Node) -> Node | None:
        if node.kind != "indexed":
            return None
        base = Node("name", node.text, (), node.span)
        if partials and not ordinary and _is_partial(node):
            return Node("rate", "_", (base, *(base._replace(text=v) for v in index_letters(node))), node.span)
        is_step = node.text in ("u", "H") and node.args[0].names <= {"pi", "a", "b", "c"}
        if (letters := index_letters(node)) and not is_step and node.text not in "JYIK":
            return base._replace(text=f"{node.text}_{''.join(letters)}")
        return None

    return [statement.rebuilt(settle) for statement in statements]


def _ordered(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(filter(None, names)))


def function_letters(
    nodes: list[Node], variables: tuple[str, ...], unknowns: tuple[str, ...]
) -> frozenset[str]:
    """Letters that always stand before a bracket, and look like functions there."""
    applied = [node for node in nodes if node.kind == "applied"]
    heads = {part.span for node in applied for part in node.args[0].walk()}
    bare = {node.text for node in nodes if node.kind == "name" and node.span not in heads}
    moving = {*variables, *unknowns}
    found = set()
    for node in applied:
        name, arg = node.letter, node.args[1]
        stem = name.rstrip("0123456789")
        special = stem in STEP_LETTERS or stem in _SPECIAL_LETTERS
        shifted = special and not arg.names.isdisjoint(variables) and arg.names.isdisjoint(unknowns)
        of_variable = arg.kind == "name" and arg.text in moving and len(node.args) == 2
        is_ansatz = len(variables) > 1 and name in _ANSATZ_LETTERS and not arg.names.isdisjoint(variables)
        if of_variable or shifted or is_ansatz or name in _FUNCTION_LETTERS or name == "Gamma":
            found.add(name)
    if not any(name[0] in "CcI" for name in bare | found):  # K₂(x + 1) is a constant's, not Bessel's
        found -= {name for name in found if name[0] == "K"}
    if "f" in found:
        found |= {"g", "h"} & {node.letter for node in applied}
    return frozenset(found - bare - moving - CONSTANTS)


def find_roles(statements: list[Node], named: list[Node]) -> Roles:
    """From a first reading of the statements, and the part `for x(t)`."""
    nodes = nodes_of(statements)
    if any(node.kind in DERIVATIVES for node in nodes):
        roles = _differential_roles(statements, nodes, named)
    else:
        roles = _algebraic_roles(nodes, named)
    if len(roles.unknowns) > MAX_UNKNOWNS:
        raise BadInput("reading.limit-unknowns", limit=MAX_UNKNOWNS)
    conditions = tuple(s.span for s in statements if roles.variables and _is_condition(s, roles))
    functions = function_letters(nodes, roles.variables, roles.unknowns)
    parameters = frozenset(statements[0].names - {*roles.unknowns, *roles.variables})
    return replace(
        roles, functions=functions, conditions=conditions, parameters=parameters, named=bool(named)
    )


def _is_condition(statement: Node, roles: Roles) -> bool:
    """Every unknown in it is taken at a point."""
    moving = {*roles.unknowns, *roles.variables}

    def fixed(node: Node) -> bool:
        if node.kind == "applied" and node.letter in roles.unknowns:
            return any(moving.isdisjoint(arg.names) for arg in node.args[1:])
        return node.kind == "at" or (node.text not in roles.unknowns and all(map(fixed, node.args)))

    return fixed(statement) and not statement.names.isdisjoint(roles.unknowns)


def _stated_variables(named: list[Node]) -> tuple[str, ...]:
    return _ordered(arg.letter for node in named if node.kind == "applied" for arg in node.args[1:])


def _algebraic_roles(nodes: list[Node], named: list[Node]) -> Roles:
    if named:
        return Roles(_stated_variables(named), _ordered(node.letter for node in named))
    names = sorted({node.text for node in nodes if node.kind == "name"} - CONSTANTS)
    likely = [name for name in names if name.rstrip("0123456789") in tuple(_LIKELY_UNKNOWNS)]
    return Roles((), tuple(likely or names))


def _entries(node: Node) -> list[Node]:
    """The entries of a vector, or else the node itself."""
    return [e for arg in node.bare.args for e in _entries(arg)] if node.bare.kind == "list" else [node]


def _differential_roles(statements: list[Node], nodes: list[Node], named: list[Node]) -> Roles:
    marks = [node for node in nodes if node.kind in DERIVATIVES]
    stated = _ordered(v.text for node in marks if node.kind == "rate" for v in node.args[1:])
    letters = _ordered(part.letter for node in marks for part in _entries(node.args[0]))
    if not stated and not named and any(node.kind == "differential" for node in marks):
        letters = _ordered([*letters, *(n for m in marks for n in sorted(m.names & set("xyt")))])
        stated = (next((v for v in _LIKELY_VARIABLES if v in letters), None) or min(letters, default="x"),)
    if {"x", "y"} <= set(stated) & set(letters) and len(stated) == 2:
        stated = ("x",)  # dy/dx beside dx/dy
    variables = _stated_variables(named) or stated
    unknowns = _ordered(n.letter for n in named if n.kind == "applied" or n.letter not in variables)
    if named and not variables and any(node.kind == "differential" for node in marks):
        variables = tuple(name for name in letters if name not in unknowns)[:1]
    elif named and not variables and len(named) > 1 and unknowns[-1] not in letters:
        unknowns, variables = unknowns[:-1], unknowns[-1:]
    unknowns = unknowns or _differentiated(
        statements, marks, [n for n in letters if n not in variables], variables
    )
    if not unknowns:
        raise BadInput("reading.no-unknown", marks[0].span)
    variables = variables or (_implied_variable(statements, nodes, unknowns),)
    if len(variables) > 1:
        variables = tuple(sorted(variables, key=lambda name: (name == "t", name)))
    return Roles(variables, _with_partners(unknowns, statements, variables) if not named else unknowns)


def _differentiated(
    statements: list[Node], marks: list[Node], letters: list[str], variables: tuple[str, ...]
) -> tuple[str, ...]:
    letters = [name for name in letters if name not in CONSTANTS]
    if not letters:  # only (xy)' and the like
        inside = set().union(*(mark.names for mark in marks)) - {*variables}
        return tuple(name for name in _LIKELY_UNKNOWNS if name in inside)[:1]
    equations = sum(len(s.args) - 1 for s in statements if s.has(*DERIVATIVES) and s.kind == "relation")
    usual = [name for name in letters if name[0] in _LIKELY_UNKNOWNS]
    given = {"f", "g", "h", "p", "q", "a", "b", "phi", "psi"}
    if usual and len(letters) > equations:  # y' + f'(x) y = 0
        return tuple(name for name in letters if name not in given)
    return tuple(letters)


def _with_partners(
    unknowns: tuple[str, ...], statements: list[Node], variables: tuple[str, ...]
) -> tuple[str, ...]:
    """Add an unknown that has an equation but no derivative: x' = y, x + y = t."""
    names = set().union(*(statement.names for statement in statements))
    coupled = [
        s
        for s in statements
        if s.text == "=" and not s.names.isdisjoint(unknowns) and not s.has("applied", "at")
    ]
    spare = [name for name in _LIKELY_UNKNOWNS if name in names and name not in (*unknowns, *variables)]
    return (*unknowns, *spare[: max(len(coupled) - len(unknowns), 0)])


def _implied_variable(statements: list[Node], nodes: list[Node], unknowns: tuple[str, ...]) -> str:
    for node in statements[0].walk():
        if node.kind == "applied" and node.letter in unknowns and node.args[1].kind == "name":
            name = node.args[1].text
            likely = name in _LIKELY_VARIABLES or (node.args[0].kind != "name" and name not in CONSTANTS)
            if likely and name not in unknowns:
                return name
    names = {node.text for node in nodes if node.kind == "name"} - {*unknowns}
    if any(node.kind == "dot" for node in nodes) and "t" not in unknowns:
        return "t"
    if unknowns == ("x",):  # x' = x + y², with x as a function of y
        return "y" if "t" not in names and sum("y" in s.names for s in statements) == 1 else "t"
    if any(name.rstrip("0123456789") == "x" for name in unknowns) and "t" not in unknowns:
        return "t"
    usual = [variable for name in unknowns for variable in _USUAL_VARIABLES.get(name, ())]
    present = [variable for variable in ("x", "t", *usual) if variable in names]
    return next(variable for variable in (*present, *"xtsrpqn") if variable not in unknowns)
