"""The grammar of derivatives, differentials and integrals, as books and algebra systems write them."""

from __future__ import annotations

from typing import TYPE_CHECKING

from tutor.messages import BadInput
from tutor.reading import operands
from tutor.reading.limits import check_order
from tutor.reading.tree import Node, joined, leaf

if TYPE_CHECKING:
    from tutor.reading.grammar import Parser


def _order(node: Node) -> int:
    node = node.bare
    if node.kind != "number" or not node.text.isdigit():
        raise BadInput("reading.bad-order", node.span)
    return check_order(int(node.text), node.span)


def _raised_order(parser: Parser) -> int:
    if parser.next.kind != "^" or parser.ahead(1 + (parser.ahead(1).kind == "(")).kind != "number":
        return 1
    parser.take()
    return _order(operands.operand(parser))


def _mark(parser: Parser) -> str | None:
    token = parser.accept("name", "d") or parser.accept("∂")
    return token.text if token else None


def leibniz(parser: Parser) -> Node | None:
    r"""dy/dx, d²y/dx², d/dx (…), ∂²u/∂x∂y, and the same with \frac. Nothing is taken otherwise."""
    if parser.next.text == "D":
        return _operator_d(parser)
    start = parser.position
    node = _leibniz(parser)
    if node is None:
        parser.position = start
    return node


def _leibniz(parser: Parser) -> Node | None:
    first = parser.next
    stacked = bool(parser.accept("frac"))
    if (stacked and not parser.accept("(")) or not (mark := _mark(parser)):
        return None
    flat = parser.take().text if parser.next.text in tuple("2345678") else ""  # d2y/dx2, out of a PDF
    order = int(flat) if flat else _raised_order(parser)
    target = _differentiated(parser)
    if not (parser.accept(")") if stacked else parser.accept("/")):
        return None
    bracketed = bool(parser.accept("("))
    variables: list[Node] = []
    while len(variables) < order and _mark(parser) and parser.next.kind == "name":
        variable = operands.letter(parser)
        if flat and variable.text.endswith(flat):
            variables += [variable._replace(text=variable.text[:-1])] * order
        else:
            variables += [variable] * _raised_order(parser)
    if not variables or (bracketed and not parser.accept(")")):
        return None
    if len(variables) != order:
        raise BadInput("reading.orders-differ", (first.span[0], parser.last.span[1]))
    if target is None:
        target = parser.nested(parser.power)
    return parser.since(first, "rate", target, *variables, text=mark)


def _differentiated(parser: Parser) -> Node | None:
    if parser.next.kind == "(":
        return parser.group()
    return operands.with_suffixes(parser, operands.letter(parser)) if parser.next.kind == "name" else None


def _operator_d(parser: Parser) -> Node | None:
    """Wolfram's D[y[x], x], and Maple's D(y)(0)."""
    first = parser.next
    if parser.ahead(1).text == "[":
        parser.take()
        return _derivative(parser.group())
    if [parser.ahead(k).kind for k in range(1, 5)] == ["(", "name", ")", "("]:
        parser.take()
        return parser.since(first, "prime", parser.group().bare, text="'")
    return None


def differential(parser: Parser) -> Node | None:
    first, after = parser.next, parser.ahead(1)
    if first.text != "d" or not (parser.differentials or parser.in_integral):
        return None
    if after.kind not in ("name", "(", "function") or after.text in ("e", "d", "pi"):
        return None
    parser.take()
    target = (
        operands.letter(parser) if after.kind == "name" else parser.nested(lambda: operands.operand(parser))
    )
    return parser.since(first, "differential", target)


def primed(parser: Parser, node: Node) -> Node:
    """y'; y'_1 is the derivative of y₁, and z'_x and z''_{xy} name their variables."""
    marks = parser.take()
    if node.kind != "name" or not parser.accept("_"):
        return joined("prime", node, text=marks.text)
    index = operands.subscript(parser)
    if index.kind == "number":
        return joined("prime", node._replace(text=node.text + index.text), text=marks.text)
    if index.kind == "list" and index.args[0].kind == "relation":
        return joined("at", joined("prime", node, text=marks.text), index.args[0].args[-1])
    variables = [part for part in index.walk() if part.kind == "name"]
    variables *= len(marks.text) if len(variables) == 1 else 1
    if len(variables) != len(marks.text):
        raise BadInput("reading.orders-differ", (node.span[0], index.span[1]))
    return joined("rate", node, *variables, text="_")


def command(parser: Parser) -> Node:
    """A function that needs its brackets: besselj(0, x), diff(y, x), Eq(a, b)."""
    token = parser.take()
    if parser.next.kind != "(":
        raise parser.unexpected()
    group = parser.group()
    args = group.args
    if token.text == "diff" and len(args) == 1 and args[0].kind == "number" and parser.next.kind == "(":
        return parser.since(token, "prime", parser.group().bare, text="'" * _order(args[0]))
    if token.text == "diff":
        return _derivative(group)
    if token.text == "mathpar":
        return _mathpar(group)
    if token.text == "eq" and len(args) == 2:
        return parser.since(token, "relation", *args, text="=")
    if token.text == "integral" and len(args) == 2:
        variable, *limits = args[1].args if args[1].kind == "list" else args[1:]
        return parser.since(token, "integral", args[0], *limits[:2], text=variable.letter)
    if token.text in ("subs", "limit") and len(args) in (2, 3):
        return parser.since(
            token, "at", args[0], args[-1].args[-1] if args[-1].kind == "relation" else args[-1]
        )
    if token.text == "matrix" and len(args) == 1:
        return args[0]
    return parser.since(token, "call", *args, text=token.text)


def _derivative(group: Node, target: Node | None = None) -> Node:
    """The arguments of diff(y, x, 2), diff(y, x, x), Derivative(y, (x, 2)) or D[y, {x, 2}]."""
    target, *rest = (target, *group.args) if target else group.args
    variables: list[Node] = []
    for arg in (part for item in rest for part in (item.args if item.kind == "list" else (item,))):
        if arg.kind == "name":
            variables.append(arg)
        elif variables:
            variables += [variables.pop()] * _order(arg)
        else:
            raise BadInput("reading.bad-derivative", arg.span)
    check_order(len(variables), group.span)
    if not variables:
        return target if rest else Node("prime", "'", (target,), group.span)
    return Node("rate", "d", (target, *variables), (min(target.span[0], group.span[0]), group.span[1]))


def _mathpar(group: Node) -> Node:
    r"""\d(x) is a differential, \d(y, x, 2) a derivative, and \d(y, x, 0, 1) is y'(0)."""
    if len(group.args) == 1:
        return Node("differential", "", group.args, group.span)
    if len(group.args) == 4:
        target, variable, point, order = group.args
        return joined("at", _derivative(group._replace(args=(target, variable, order))), point)
    return _derivative(group)


def method(parser: Parser, node: Node) -> Node:
    """SymPy's y(x).diff(x) and ….subs(x, 0)."""
    parser.take()
    name, group = parser.take().text, parser.group()
    return _derivative(group, node) if name == "diff" else joined("at", node, group.args[-1])


def large_operator(parser: Parser) -> Node:
    """∫, Σ or lim, with its limits."""
    token = parser.take()
    limits: dict[str, Node] = {}
    while parser.next.kind in ("_", "^") and parser.next.kind not in limits:
        mark = parser.take().kind
        limits[mark] = parser.signed(lambda: _limit(parser)).bare
    if token.kind == "lim" and not limits and parser.next.kind == "(":
        limits["_"] = parser.group()
    if token.kind == "integral":
        return _integral(parser, token.span, [limits[mark] for mark in "_^" if mark in limits])
    start = limits["_"].args[0] if "_" in limits and limits["_"].kind == "list" else None
    if start is None or start.kind != "relation":
        raise BadInput("reading.missing-limits", token.span)
    body = parser.term()
    if token.kind == "lim":
        return parser.since(token, "at", body, start.args[-1])
    ends = joined("list", *start.args[:2], limits.get("^", leaf("name", "oo", token.span)))
    return parser.since(token, "call", body, ends, text="sum")


def _limit(parser: Parser) -> Node:
    if parser.next.kind == "name":
        token = parser.take()
        index = parser.take().text if parser.next.kind == "number" and not parser.next.spaced else ""
        return parser.since(token, "name", text=token.text + index)
    return operands.operand(parser)


def _integral(parser: Parser, sign: tuple[int, int], limits: list[Node]) -> Node:
    outer = parser.in_integral, parser.differentials
    parser.in_integral = parser.differentials = True
    body = parser.sum()
    parser.in_integral, parser.differentials = outer
    found = [node for node in body.walk() if node.kind == "differential"]
    if len(found) != 1 or found[0].args[0].kind != "name":
        raise BadInput("reading.missing-differential", sign)
    integrand = body.rebuilt(lambda node: _without(node, found[0]))
    return Node("integral", found[0].letter, (integrand, *limits), (sign[0], body.span[1]))


def _without(node: Node, differential: Node) -> Node | None:
    if node.kind == "product" and differential in node.args:
        rest = [factor for factor in node.args if factor != differential]
        return joined("product", *rest) if len(rest) > 1 else rest[0]
    return leaf("number", "1", node.span) if node == differential else None
