"""A system in matrix form, written out as one equation for each row."""

from __future__ import annotations

from dataclasses import replace

from tutor.messages import BadInput
from tutor.reading.limits import MAX_UNKNOWNS
from tutor.reading.roles import Roles, nodes_of
from tutor.reading.tree import Node, joined, leaf

Grid = list[list[Node]]


def is_matrix(node: Node) -> bool:
    return node.kind == "list" and len(node.text) < 2 and not node.has("relation")


def _literal(node: Node) -> Grid:
    rows = [list(row.bare.args) if row.bare.kind == "list" else [row.bare] for row in node.args]
    if len({len(row) for row in rows}) > 1:
        raise BadInput("reading.matrix-sizes", node.span)
    return rows


def _times(left: Node, right: Node) -> Node | None:
    """The product as a person would write it; None for zero."""
    if left.text == "0" or right.text == "0":
        return None
    if left.kind == "sign" and left.text == "-":
        inner = _times(left.args[0], right)
        return inner and joined("sign", inner, text="-")
    factors = [
        joined("bracket", f, text="(") if f.kind == "sum" else f for f in (left, right) if f.text != "1"
    ]
    return joined("product", *factors) if len(factors) > 1 else (factors or [left])[0]


def _total(terms: list[Node | None], span: tuple[int, int]) -> Node:
    kept = [part for t in terms if t and t.text != "0" for part in (t.args if t.kind == "sum" else (t,))]
    return joined("sum", *kept) if len(kept) > 1 else (kept or [leaf("number", "0", span)])[0]


class _Expansion:
    def __init__(self, vectors: dict[str, list[str]]) -> None:
        self.vectors = vectors

    def grid(self, node: Node) -> Grid | None:
        """The entries of a matrix expression; None for a scalar."""
        if node.kind == "name" and node.text in self.vectors:
            return [[node._replace(text=name)] for name in self.vectors[node.text]]
        if is_matrix(node):
            return _literal(node)
        if node.kind == "call" or not node.args:
            return None
        if node.kind == "product":
            return self._product(node)
        if node.kind == "sum":
            rows = zip(*self.same_size(node) or (), strict=True)
            return [
                [_total(list(cell), node.span) for cell in zip(*row, strict=True)] for row in rows
            ] or None
        inner = self.grid(node.args[0])
        if inner is None or node.kind == "bracket":
            return inner
        if node.kind == "power":
            if node.args[1].bare.text != "T":
                raise BadInput("reading.matrix-sizes", node.span)
            return inner if len(inner[0]) == 1 else [list(column) for column in zip(*inner, strict=True)]
        return [[node._replace(args=(entry, *node.args[1:])) for entry in row] for row in inner]

    def same_size(self, node: Node) -> list[Grid] | None:
        grids = [self.grid(arg) for arg in node.args]
        found = [[[entry] for entry in g[0]] if len(g) == 1 else g for g in grids if g]
        if not found:
            return None
        zeros = [arg for arg, g in zip(node.args, grids, strict=True) if g is None]
        if len({(len(g), len(g[0])) for g in found}) > 1 or any(arg.text != "0" for arg in zeros):
            raise BadInput("reading.matrix-sizes", node.span)
        return found + [[[zero] * len(found[0][0]) for _ in found[0]] for zero in zeros]

    def _product(self, node: Node) -> Grid | None:
        grids = [self.grid(arg) for arg in node.args]
        result, *others = [g for g in grids if g] or [[]]
        for other in others:
            if len(result[0]) != len(other):
                raise BadInput("reading.matrix-sizes", node.span)
            columns = list(zip(*other, strict=True))
            result = [[_total(list(map(_times, row, c)), node.span) for c in columns] for row in result]
        for scalar in (arg for arg, g in zip(node.args, grids, strict=True) if g is None):
            result = [[_total([_times(entry, scalar)], node.span) for entry in row] for row in result]
        return result or None

    def rows(self, statement: Node) -> list[Node]:
        grids = (
            self.same_size(statement) if statement.kind == "relation" and "in" not in statement.text else None
        )
        if grids is None:
            return [statement]
        if len(grids[0][0]) != 1:
            raise BadInput("reading.matrix-sizes", statement.span)
        return [statement._replace(args=tuple(row[0] for row in rows)) for rows in zip(*grids, strict=True)]


def written_out(statements: list[Node], vectors: dict[str, list[str]]) -> list[Node]:
    expansion = _Expansion(vectors)
    return [row for statement in statements for row in expansion.rows(statement)]


def has_matrix(statements: list[Node]) -> bool:
    def found(node: Node) -> bool:
        return is_matrix(node) or (node.kind not in ("call", "list") and any(map(found, node.args)))

    return any(map(found, statements))


def as_system(statements: list[Node], roles: Roles) -> tuple[list[Node], Roles]:
    """In x' = Ax, the unknown x stands for x₁, x₂, …."""
    literals = [node for node in nodes_of(statements) if is_matrix(node)]
    size = max(len(node.args) for node in literals)
    if size > MAX_UNKNOWNS:
        raise BadInput("reading.limit-unknowns", limit=MAX_UNKNOWNS)
    listed = [
        e.letter for node in literals for row in _literal(node) for e in row if e.letter in roles.unknowns
    ]
    if listed or len(roles.unknowns) != 1:
        return written_out(statements, {}), roles
    (name,) = roles.unknowns
    parts = [f"{name.lower()}{k + 1}" for k in range(size)]
    timed = name == "X" and roles.variables == ("x",)
    roles = replace(roles, unknowns=tuple(parts), variables=("t",) if timed else roles.variables)
    return written_out(statements, {name: parts}), roles


def as_solution(statements: list[Node], roles: Roles) -> list[Node]:
    """A vector of formulas, under any name or none, gives one to each unknown."""
    result = []
    for statement in statements:
        is_relation = statement.kind == "relation"
        if has_matrix([statement]) and (not is_relation or statement.args[0].letter):
            names = (leaf("name", name, statement.span) for name in roles.unknowns)
            right = statement.args[-1] if is_relation else statement
            statement = joined("relation", joined("list", *names), right, text="=")
        result.append(statement)
    return written_out(result, {})
