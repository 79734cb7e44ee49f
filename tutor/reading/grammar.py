"""The grammar of statements, sums, products and powers, by recursive descent.

Where a product without signs ends (sin 2x cos x, 3/2y, e^2x) depends on spacing and on which letters
are functions, which no context-free grammar can say.
"""

from __future__ import annotations

from collections.abc import Callable

from solvers.trace import Step, step
from tutor.messages import BadInput
from tutor.reading import operands
from tutor.reading.limits import MAX_NESTING, Span
from tutor.reading.tokens import Token
from tutor.reading.tree import Cursor, Node, joined

CallTest = Callable[[Node, tuple[Node, ...]], bool]
SIGNS = ("+", "-", "±", "∓")
_STARTS_OPERAND = frozenset(
    ["number", "name", "function", "call", "(", "frac", "dot", "∂", "integral", "sum", "lim"]
)
_CLOSING = {"(": ")", "[": "]", "{": "}"}


class Parser(Cursor):
    """`is_call` tells y(x) from x(y + 1). Without `differentials`, dx is a product.

    `other` names where the less likely reading is taken: in an "argument", an "exponent" or a "divisor".
    """

    def __init__(
        self, tokens: list[Token], source: str, is_call: CallTest, differentials: bool, other: tuple[str, ...]
    ) -> None:
        super().__init__(tokens, source)
        self.is_call, self.differentials, self.other = is_call, differentials, other
        self.warnings: dict[Span, Step] = {}
        self.depth = self.open_bars = 0
        self.in_integral = False
        # By where they start, so that looking ahead never parses anything twice.
        self._groups: dict[int, tuple[Node, int]] = {}
        self._powers: dict[int, tuple[Node, int]] = {}

    def warn(self, rule: str, span: Span, reading: str) -> None:
        self.warnings[span] = step(rule, typed=self.typed(span), reading=reading)

    def nested(self, parse: Callable[[], Node]) -> Node:
        self.depth += 1
        self.check_depth()
        node = parse()
        self.depth -= 1
        return node

    def check_depth(self, extra: int = 0) -> None:
        if self.depth + extra > MAX_NESTING:
            raise BadInput("reading.limit-nesting", self.next.span, limit=MAX_NESTING)

    def statements(self) -> list[Node]:
        found = []
        while self.next.kind != "end":
            if self.accept(","):
                continue
            naming = self.accept("for")
            if naming and self.next.kind == "end":
                break
            node = self.relation()
            found.append(joined("for", node) if naming and node.kind != "relation" else node)
            if self.next.kind not in (",", "end") and not self._parts_unmarked(node):
                raise self.unexpected()
        return found

    def _parts_unmarked(self, done: Node) -> bool:
        return (done.kind == "list" and done.has("relation")) or self._remark_follows()

    def _remark_follows(self) -> bool:
        """A bracket with a relation in it, as in y' = 1/x (x > 0), is a part of its own."""
        if self.next.kind != "(":
            return False
        items = self.peek_group().args
        return bool(items) and items[0].first.kind == "relation"

    def relation(self) -> Node:
        if self._remark_follows():  # the brace of a system, which nothing multiplies
            return self.group()
        members, signs = [self.sum()], []
        while sign := self.accept("relation"):
            signs.append(sign.text)
            members.append(
                self.group(interval=True) if sign.text == "in" and self.next.kind == "(" else self.sum()
            )
        return joined("relation", *members, text=" ".join(signs)) if signs else members[0]

    def sum(self) -> Node:
        terms = [self.signed(self.term)]
        while self.next.kind in SIGNS and not (self.in_integral and terms[-1].has("differential")):
            terms.append(self.signed(self.term))
        node = joined("sum", *terms) if len(terms) > 1 else terms[0]
        return joined("quotient", node, self.nested(self.sum)) if self.accept("over") else node

    def signed(self, parse: Callable[[], Node]) -> Node:
        if self.next.kind not in SIGNS:
            return parse()
        sign = self.take()
        operand = self.nested(lambda: self.signed(parse)) if self.next.kind in SIGNS else parse()
        return operand if sign.kind == "+" else self.since(sign, "sign", operand, text=sign.kind)

    def term(self) -> Node:
        factors, divisions = [self.power()], 0
        while True:
            if self.accept("/"):
                self.check_depth(divisions := divisions + 1)
                factors = self._divided(factors)
            elif self.in_integral and len(factors) > 1 and factors[-1].kind == "differential":
                break
            elif self.accept("*"):
                factors.append(self.signed(self.power))
            elif self.operand_follows():
                if self.next.kind == "number" and factors[-1].kind == "number":
                    raise BadInput("reading.two-numbers", (factors[-1].span[0], self.next.span[1]))
                factors.append(self.power())
            else:
                break
        return product(factors)

    def operand_follows(self) -> bool:
        if self.next.kind == "|":
            return not self.open_bars and not operands.evaluation_follows(self)
        return self.next.kind in _STARTS_OPERAND and not self._remark_follows()

    def _divided(self, factors: list[Node]) -> list[Node]:
        """3/2y is (3/2)y, and (x + 1)/2yx divides by 2yx."""
        top, below = product(factors), [self.signed(self.power)]
        fraction = factors[-1].kind == below[0].kind == "number"
        joins = fraction == ("divisor" in self.other)
        while joins and not self.next.spaced and (factor := self.factor_if(_joins_divisor(below))):
            below.append(factor)
        quotient = joined("quotient", top, product(below))
        above, under = self.typed(top.span), self.typed(quotient.args[1].span)
        if len(below) > 1:
            self.warn("reading.ambiguous", quotient.span, f"{above}/({under})")
        elif (after := self.peek_factor()) and after.kind != "differential":
            span = (top.span[0], after.span[1])
            self.warn("reading.ambiguous", span, f"({above}/{under})·{self.typed(after.span)}")
        return [quotient]

    def factor_if(self, test: Callable[[Node], bool]) -> Node | None:
        """The next factor of a product without signs, if it is a letter or a bracket and passes the test."""
        if (
            self.next.kind not in ("name", "(", "|")
            and self.next.text != "sqrt"
            or not self.operand_follows()
        ):
            return None
        start = self.position
        if test(factor := self.power()):
            return factor
        self.position = start
        return None

    def peek_factor(self) -> Node | None:
        start = self.position
        factor = self.factor_if(lambda _: True)
        self.position = start
        return factor

    def power(self) -> Node:
        start = self.position
        if start not in self._powers:
            self._powers[start] = self._power(), self.position
        node, self.position = self._powers[start]
        return node

    def _power(self) -> Node:
        node = operands.with_suffixes(self, operands.operand(self))
        if not self.accept("^"):
            return node
        exponent = self.nested(lambda: self.exponent(node))
        is_closed = exponent.kind == "bracket" and not operands.is_coefficient(exponent)
        if "exponent" in self.other and node.text == "e" and not is_closed:
            exponent = operands.run_on(self, "exp", exponent, node.span[0])
        if (
            node.kind in ("name", "prime")
            and self.next.kind == "("
            and self.peek_group().args[0].kind == "name"
        ):
            node = operands.with_suffixes(self, node)  # y^2(x)
        return operands.with_suffixes(self, joined("power", node, exponent))

    def exponent(self, base: Node | None = None) -> Node:
        if self.next.kind == "(":
            group = self.group()
            return joined("power", group, self.nested(self.exponent)) if self.accept("^") else group
        first = self.next
        node = self.signed(lambda: self._bare_exponent(base is not None and base.text in ("e", "E")))
        if node.has("product") and not node.has("call", "bracket") and base is not None:
            span = (base.span[0], node.span[1])
            self.warn("reading.ambiguous", span, f"e^({self.typed((first.span[0], span[1]))})")
        return node

    def _bare_exponent(self, of_e: bool) -> Node:
        """e^2x is e^(2x), and e^kt is e^(kt); but x^2y is x²y."""
        if self.next.kind not in ("number", "name"):
            return self.power()
        factors = [self._raised_atom()]
        if factors[0].text == "1" and self.next.kind == "/" and self.ahead(1).kind == "number":
            self.take()  # nobody writes x^1 to halve it
            root = joined("quotient", factors[0], operands.operand(self))
            self.warn("reading.ambiguous", root.span, f"({self.typed(root.span)})")
            return root
        while (
            of_e and operands.is_constant(factors[-1]) and self.next.kind == "name" and not self.next.spaced
        ):
            if self.next.text in ("d", "e", "C") or self.ahead(1).kind == "prime":
                break
            factors.append(self._raised_atom())
        if (
            of_e
            and self.next.text in operands.VARIABLES
            and not self.next.spaced
            and self.ahead(1).kind != "prime"
        ):
            span = (factors[0].span[0], self.next.span[1])
            reading = f"e^({self.typed(product(factors).span)})·{self.next.text}"
            self.warnings[span] = step("reading.ambiguous", typed=f"e^{self.typed(span)}", reading=reading)
        return product(factors)

    def _raised_atom(self) -> Node:
        atom = operands.operand(self)
        atom = operands.with_suffixes(self, atom) if atom.kind == "name" and self.next.kind == "(" else atom
        return joined("power", atom, self.nested(self.exponent)) if self.accept("^") else atom

    def peek_group(self) -> Node:
        start = self.position
        group = self.group()
        self.position = start
        return group

    def group(self, interval: bool = False) -> Node:
        start = self.position
        if start not in self._groups:
            outer = self.open_bars, self.in_integral
            self.open_bars, self.in_integral = 0, False
            self._groups[start] = self.nested(lambda: self._group(interval)), self.position
            self.open_bars, self.in_integral = outer
        node, self.position = self._groups[start]
        return node

    def _group(self, interval: bool) -> Node:
        opening = self.take()
        rows = self._rows(opening)
        items = [item for row in rows for item in row]
        closing = self.accept(")")
        open_brace = opening.text == "{" and any(item.kind == "relation" for item in items)
        if closing is None and self.next.kind != "end":
            raise self.unexpected()
        if closing is None and not open_brace:
            raise BadInput("reading.unclosed", opening.span, bracket=_CLOSING[opening.text])
        if closing and interval:
            return self.since(opening, "list", *items, text=opening.text + closing.text)
        if closing and closing.text != _CLOSING[opening.text]:
            raise BadInput("reading.mismatched", closing.span, bracket=_CLOSING[opening.text])
        if len(items) == 1 and items[0].kind != "relation":
            return self.since(opening, "bracket", *items, text=opening.text)
        if len(rows) > 1 and not any(item.kind == "relation" for item in items):
            items = [joined("list", *row) for row in rows]
        return self.since(opening, "list", *items, text=opening.text)

    def _rows(self, opening: Token) -> list[list[Node]]:
        rows: list[list[Node]] = [[]]
        while self.next.kind not in (")", "end"):
            rows[-1].append(self.relation())
            if self.accept(",", ";"):
                rows.append([])
            elif not self.accept(",") and not self._parts_unmarked(rows[-1][-1]):
                break
        if not rows[0] and self.next.kind == ")":
            raise BadInput("reading.empty-brackets", (opening.span[0], self.next.span[1]))
        return [row for row in rows if row]


def product(factors: list[Node]) -> Node:
    return joined("product", *factors) if len(factors) > 1 else factors[0]


def _joins_divisor(below: list[Node]) -> Callable[[Node], bool]:
    def test(factor: Node) -> bool:
        base = factor.args[0] if factor.kind == "power" else factor
        if base.kind in ("differential", "prime", "rate") or below[-1].kind == "differential":
            return False
        return base.kind == "bracket" or not below[-1].has("bracket", "call")

    return test
