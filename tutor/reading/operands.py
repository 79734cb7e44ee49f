"""The grammar of what a product is made of: letters, functions, fractions, bars and their suffixes."""

from __future__ import annotations

from math import gcd
from typing import TYPE_CHECKING

from tutor.messages import BadInput
from tutor.reading import calculus
from tutor.reading.tree import Node, joined, leaf

if TYPE_CHECKING:
    from tutor.reading.grammar import Parser
    from tutor.reading.tokens import Token

VARIABLES = frozenset(("x", "y", "z", "t", "u", "v", "theta", "phi", "xi"))
_ROOTS = ("sqrt", "cbrt", "root")
_INVERTIBLE = frozenset(["sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"])


def is_constant(node: Node) -> bool:
    """Whether it looks like a coefficient: 2, k, ω, C₁."""
    return node.kind == "number" or (node.kind == "name" and node.text.rstrip("0123456789") not in VARIABLES)


def operand(parser: Parser) -> Node:
    token = parser.next
    match token.kind:
        case "number":
            return leaf("number", token.text, parser.take().span)
        case "name" | "∂":
            return calculus.leibniz(parser) or calculus.differential(parser) or letter(parser)
        case "(":
            return parser.group()
        case "frac":
            return calculus.leibniz(parser) or parser.nested(lambda: _fraction(parser))
        case "function":
            return parser.nested(lambda: _function(parser))
        case "call":
            return calculus.command(parser)
        case "|":
            return parser.nested(lambda: _modulus(parser))
        case "dot":
            parser.take()
            dotted = parser.nested(lambda: argument(parser)).bare
            return parser.since(token, "dot", _subscripted(parser, dotted), text="'" * int(token.text))
        case "integral" | "sum" | "lim":
            return parser.nested(lambda: calculus.large_operator(parser))
    raise parser.unexpected()


def letter(parser: Parser) -> Node:
    if parser.next.kind != "name":
        raise parser.unexpected()
    token = parser.take()
    node = leaf("name", token.text, token.span)
    index = parser.next
    if index.kind == "number" and not index.spaced and index.text.isdigit() and token.text not in ("e", "pi"):
        return parser.since(token, "name", text=token.text + parser.take().text)
    if (
        token.text == "C"
        and index.text == "["
        and parser.ahead(1).text.isdigit()
        and parser.ahead(2).text == "]"
    ):
        return parser.since(token, "name", text="C" + parser.group().bare.text)
    return _subscripted(parser, node)


def _subscripted(parser: Parser, base: Node) -> Node:
    """x_1 is the name x1. Any other subscript is kept apart: u_x, y_p, u_{2π}."""
    if base.kind != "name" or not parser.accept("_"):
        return base
    index = subscript(parser)
    span = (base.span[0], parser.last.span[1])
    if index.kind == "number" and index.text.isdigit():
        return leaf("name", base.text + index.text, span)
    if index.kind == "list" and index.args[0].kind == "relation":
        return Node("at", "", (base, index.args[0].args[-1]), span)
    return Node("indexed", base.text, (index,), span)


def subscript(parser: Parser) -> Node:
    if parser.next.kind == "(":
        return parser.group().bare
    if parser.next.kind not in ("name", "number"):
        raise parser.unexpected()
    parts = [parser.take()]
    while parts[0].text in "xyzt" and parser.next.text in tuple("xyzt") and not parser.next.spaced:
        parts.append(parser.take())
    nodes = [leaf(part.kind, part.text, part.span) for part in parts]
    return joined("product", *nodes) if len(nodes) > 1 else nodes[0]


def argument(parser: Parser) -> Node:
    r"""What a LaTeX command takes: a group, or one character, as in \frac12."""
    token = parser.next
    if token.kind == "number" and len(token.text) > 1 and token.text.isdigit():
        start, end = token.span
        parser.tokens[parser.position] = token._replace(text=token.text[1:], span=(start + 1, end))
        return leaf("number", token.text[0], (start, start + 1))
    return leaf("name", token.text, parser.take().span) if token.kind == "name" else operand(parser)


def _fraction(parser: Parser) -> Node:
    first = parser.take()
    return parser.since(first, "quotient", argument(parser), argument(parser))


def _modulus(parser: Parser) -> Node:
    bar = parser.take()
    parser.open_bars += 1
    inside = parser.sum()
    parser.open_bars -= 1
    if not parser.accept("|"):
        raise BadInput("reading.unclosed", bar.span, bracket="|")
    return parser.since(bar, "call", inside, text="abs")


def _function(parser: Parser) -> Node:
    token = parser.take()
    name, extra = token.text, []
    if name == "log" and parser.accept("_"):
        extra = [subscript(parser)]
    elif name == "root":
        extra = [operand(parser)]
    elif name == "sqrt" and parser.next.text == "[" and parser.typed(token.span).startswith("\\"):
        name, extra = "root", [parser.group()]
    exponent = _function_power(parser) if parser.accept("^") else None
    if (
        exponent
        and name in _INVERTIBLE
        and parser.typed(exponent.bare.span).replace(" ", "") in ("-1", "−1", "⁻¹")
    ):
        name, exponent = "a" + name, None
    if parser.next.kind == "(":
        is_loose = parser.next.spaced and parser.next.text == "("
        group = parser.group()
        args = group.args[::-1] if name == "log" and group.text == "[" else group.args
        if group.kind == "bracket" and (is_loose or is_coefficient(group)):
            wide = _widened(parser, name, group, token.span[0])
            args = args if wide is group else (wide,)
    else:
        args = (_widened(parser, name, _bare_argument(parser, name, token.span[0]), token.span[0]),)
    call = parser.since(token, "call", *args, *extra, text=name)
    return Node("power", "", (call, exponent), call.span) if exponent else call


def is_coefficient(node: Node) -> bool:
    return VARIABLES.isdisjoint(name.rstrip("0123456789") for name in node.names)


def _widened(parser: Parser, name: str, inside: Node, start: int) -> Node:
    if "argument" not in parser.other or name in _ROOTS or inside.text == "abs":
        return inside
    return run_on(parser, name, inside, start)


def run_on(parser: Parser, name: str, inside: Node, start: int) -> Node:
    """The other reading of tg x/2, cos(√3/2)x and e^x/2, in which the argument goes on."""
    node = inside
    if parser.next.kind == "/" and not parser.next.spaced and _may_divide(name, inside, parser.ahead(1)):
        parser.take()
        node = joined("quotient", node, parser.power())
    if is_coefficient(node) and (factor := _next_in_argument(parser, node)):
        node = joined("product", node, factor)
    if node is not inside:
        head = parser.typed((start, node.span[0])).strip()
        parser.warnings = {span: said for span, said in parser.warnings.items() if span[0] < start}
        parser.warn("reading.ambiguous", (start, node.span[1]), f"{head}({parser.typed(node.span)})")
    return node


def _may_divide(name: str, inside: Node, divisor: Token) -> bool:
    """Nobody means sin x by sin 2x/2, or ln(x/2) by ln x/2."""
    if divisor.kind != "number":
        return divisor.kind == "name"
    unsigned = inside.args[0] if inside.kind == "sign" else inside
    factor = unsigned.args[0].text if unsigned.kind == "product" else "1"
    cancels = factor.isdigit() and divisor.text.isdigit() and gcd(int(factor), int(divisor.text)) > 1
    return name != "log" and not cancels


def _function_power(parser: Parser) -> Node:
    return parser.signed(lambda: parser.group() if parser.next.kind == "(" else operand(parser))


def _bare_argument(parser: Parser, name: str, start: int) -> Node:
    """sin 2x cos x is sin(2x)·cos(x); √2x is x√2."""
    if parser.next.kind == "|":
        return operand(parser)
    factors = [parser.signed(parser.power)]
    is_root = name in _ROOTS
    while not is_root and (factor := _next_in_argument(parser, factors[-1])):
        factors.append(factor)
    node = joined("product", *factors) if len(factors) > 1 else factors[0]
    runs_on = is_root and parser.next.kind == "name" and parser.next.text != "d"
    halved = parser.next.kind == "/" and parser.ahead(1).kind in ("number", "name") and name != "log"
    # A root of 1, 4 or x² alone would not be written, so the sum after it may belong under the sign.
    is_square = node.kind == "power" or node.text in ("1", "4", "9", "16", "25")
    summed = name == "sqrt" and is_square and parser.next.kind in ("+", "-")
    if summed or ((runs_on or (halved and not is_root)) and not parser.next.spaced):
        end = parser.ahead(int(halved or summed)).span[1]
        head, inside = parser.typed((start, node.span[0])).strip(), parser.typed(node.span)
        parser.warn("reading.ambiguous", (start, end), f"{head}({inside}){parser.typed((node.span[1], end))}")
    return node


def _next_in_argument(parser: Parser, last: Node) -> Node | None:
    plain = last.args[0] if last.kind == "sign" else last
    is_compound = plain.kind in ("quotient", "bracket") or plain.text == "sqrt"
    coefficient = is_constant(plain) or (is_compound and is_coefficient(plain))
    if not coefficient and (parser.next.spaced or not (last.kind == "name" or last.kind == "power")):
        return None

    is_joined = not parser.next.spaced

    def belongs(factor: Node) -> bool:
        base = factor.args[0] if factor.kind == "power" else factor
        if base.kind == "name":
            return base.text != "e" and (coefficient or base.text in VARIABLES)
        if base.text == "sqrt" and is_joined and is_coefficient(base):  # cos x√2
            return True
        return coefficient and (base.kind in ("bracket", "call") or (base.kind == "prime" and is_joined))

    return parser.factor_if(belongs)


def evaluation_follows(parser: Parser) -> bool:
    """y|_{x=0}, y|x=0 or y|(x=0)."""
    if parser.next.kind != "|":
        return False
    k = 1 + (parser.ahead(1).kind == "(")
    return parser.ahead(1).kind == "_" or (
        not parser.open_bars and parser.ahead(k).kind == "name" and parser.ahead(k + 1).text == "="
    )


def _evaluation_point(parser: Parser) -> Node:
    parser.take()
    parser.accept("_")
    if parser.next.kind == "(":
        place = parser.group().args[0]
        return place.args[-1] if place.kind == "relation" else place
    if parser.next.kind == "name" and parser.ahead(1).text == "=":
        parser.position += 2
    return parser.nested(lambda: parser.signed(parser.term))


def with_suffixes(parser: Parser, node: Node) -> Node:
    """y', y(0), y|_{x=0}, n! and y(x).diff(x)."""
    count = 0
    while longer := _suffixed(parser, node):
        parser.check_depth(count := count + 1)
        node = longer._replace(span=(node.span[0], parser.last.span[1]))
    return node


def _suffixed(parser: Parser, node: Node) -> Node | None:
    token = parser.next
    if token.kind == "prime":
        return calculus.primed(parser, node)
    if parser.accept("dotted"):
        return joined("dot", _subscripted(parser, node), text="'" * int(token.text))
    if parser.accept("!"):
        return joined("call", node, text="factorial")
    if token.kind == ".":
        return calculus.method(parser, node)
    if evaluation_follows(parser):
        return joined("at", node, _evaluation_point(parser))
    if (
        token.kind == "("
        and token.text != "{"
        and node.letter
        and node.kind not in ("applied", "differential")
    ):
        args = parser.peek_group().args
        if args[0].kind != "relation" and parser.is_call(node, args):
            return joined("applied", node, *parser.group().args)
    return None
