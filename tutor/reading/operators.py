"""The operator D of English courses: (D² + 3D + 2)y = eˣ."""

from __future__ import annotations

from tutor.reading.limits import check_order
from tutor.reading.roles import DERIVATIVES
from tutor.reading.tree import Node, joined


def with_operators_applied(statements: list[Node]) -> list[Node]:
    """Only where the equation has no other derivative; otherwise D is a parameter."""
    if "D" not in statements[0].names or statements[0].has(*DERIVATIVES):
        return statements
    return [statement.rebuilt(_applied) for statement in statements]


def _applied(node: Node) -> Node | None:
    if node.kind != "product" or "D" not in node.names or node.args[-1].letter not in tuple("xyzuvw"):
        return None
    operator = joined("product", *node.args[:-1])
    check_order(_order(operator), node.span)
    return _apply(operator, node.args[-1])


def _count(power: Node) -> int:
    exponent = power.args[1].bare.text
    return int(exponent) if exponent.isdigit() else 0


def _order(operator: Node) -> int:
    if operator.kind == "power":
        return _order(operator.args[0]) * _count(operator)
    orders = [_order(arg) for arg in operator.args] or [int(operator.text == "D")]
    return sum(orders) if operator.kind == "product" else max(orders)


def _apply(operator: Node, target: Node) -> Node:
    operator = operator.bare
    grouped = joined("bracket", target, text="(") if target.kind in ("sum", "sign") else target
    if operator.text == "1":
        return grouped
    if operator.kind == "sign":
        return operator._replace(args=(_apply(operator.args[0], grouped),))
    if operator.text == "D":
        base, marks = (target.args[0], target.text) if target.kind == "prime" else (target, "")
        return joined("prime", base, text=marks + "'")
    if not _order(operator) or operator.kind not in ("sum", "product", "power"):
        factor = joined("bracket", operator, text="(") if operator.kind == "sum" else operator
        return joined("product", factor, grouped)
    if operator.kind == "sum":
        return operator._replace(args=tuple(_apply(arg, target) for arg in operator.args))
    for factor in operator.args[::-1] if operator.kind == "product" else operator.args[:1] * _count(operator):
        target = _apply(factor, target)
    return target
