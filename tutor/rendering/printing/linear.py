"""Boxes as one line of ASCII: for the reader to read back, and for SymPy."""

from __future__ import annotations

from tutor.rendering.printing import boxes
from tutor.rendering.printing.boxes import Box, split_name
from tutor.rendering.printing.names import GREEK, spelling
from tutor.rendering.printing.printer import Printer, rate_order

_SPELLED_OUT = {sign: name for name, sign in GREEK.items()}
_ATOMS = frozenset({"name", "number", "constant", "group", "abs", "function", "call", "indexed"})


class Ascii(Printer):
    """What a person would type."""

    SIGNS = {"approx": "~", "equiv": "=", "to": "->", "±": "+-", "∓": "-+"}
    POWER = "^"

    def name(self, box: Box) -> str:
        name = split_name(box.text, self.notation)
        letter = _SPELLED_OUT.get(name.letter, name.letter)
        index = name.subscript if name.subscript.isdigit() or not name.subscript else "_" + name.subscript
        partials = "_" + "".join(name.partials) if name.partials else ""
        return (
            "d" * name.differential + letter + index + "_p" * name.star + partials + self.primes(name.primes)
        )

    def primes(self, order: int) -> str:
        return "'" * order

    def atom(self, box: Box) -> str:
        return self(box) if box.kind in _ATOMS else f"({self(box)})"

    def product(self, box: Box) -> str:
        return "*".join(f"({self(f)})" if f.kind in ("fraction", "rate") else self(f) for f in box.parts)

    def fraction(self, box: Box) -> str:
        top, bottom = box.parts
        above = f"({self(top)})" if top.kind in ("sum", "signed", "fraction", "rate") else self(top)
        return f"{above}/{self(bottom) if bottom.kind in ('power', 'root') else self.atom(bottom)}"

    def power(self, box: Box) -> str:
        base, exponent = box.parts
        text = f"({self(base)})" if "'" in base.text else self(base)
        if exponent.kind in ("number", "name") and "'" not in exponent.text:
            return text + self.POWER + self(exponent)
        return text + self.POWER + (self(exponent) if exponent.kind == "group" else f"({self(exponent)})")

    def root(self, box: Box) -> str:
        if box.text == "2":
            return f"sqrt({self(box.parts[0])})"
        return f"{self.atom(box.parts[0])}{self.POWER}(1/{box.text})"

    def abs(self, box: Box) -> str:
        return f"abs({self(box.parts[0])})"

    def function(self, box: Box) -> str:
        if box.text == "log" and len(box.parts) > 1:
            argument, base = box.parts
            return f"{'lg' if base.text == '10' else 'log_' + self.atom(base)}({self(argument)})"
        name = spelling(box.text, "en") if box.text in boxes.OPERATORS - {"sign"} else box.text
        return f"{name}({self.each(boxes.arguments(box))})"

    def call(self, box: Box) -> str:
        return f"{self.atom(box.parts[0])}({self.each(box.parts[1:])})"

    def indexed(self, box: Box) -> str:
        return f"{self(box.parts[0])}_({self.each(box.parts[1:])})"

    def prime(self, box: Box) -> str:
        return self(box.parts[0]) + "'" * int(box.text)

    def rate(self, box: Box) -> str:
        operand, *variables = box.parts
        if box.text == "∂" and operand.kind == "name":
            return f"{self(operand)}_{''.join(map(self._repeated, variables))}"
        order = rate_order(box)
        top = f"d^{self.atom(order)}" if order else "d"
        bottom = " ".join("d" + self(variable) for variable in variables)
        if operand.kind == "name":
            return f"{top}{self(operand)}/{bottom}"
        return f"{top}/{bottom}{self(operand if operand.kind == 'group' else boxes.group(operand))}"

    def _repeated(self, variable: Box) -> str:
        is_repeated = variable.kind == "power" and boxes.is_natural(variable.parts[1])
        return self(variable.parts[0]) * int(variable.parts[1].text) if is_repeated else self(variable)

    def integral(self, box: Box) -> str:
        limits = self.each(box.parts[1:])
        return f"Integral({self(box.parts[0])}, {f'({limits})' if len(box.parts) > 2 else limits})"

    def series(self, box: Box) -> str:
        return f"{box.text}({self(box.parts[0])}, ({self.each(box.parts[1:])}))"

    def at(self, box: Box) -> str:
        return f"Subs({self.each(box.parts)})"

    def limit(self, box: Box) -> str:
        return f"Limit({self.each(box.parts)})"

    def list(self, box: Box) -> str:
        return self.each(box.parts, {"And": " & ", "Or": " | "}.get(box.text, ", "))

    def system(self, box: Box) -> str:
        return self.each(box.parts)

    def cases(self, box: Box) -> str:
        return f"Piecewise({', '.join(f'({self(row)})' for row in box.parts)})"

    def matrix(self, box: Box) -> str:
        matrix = f"Matrix([{', '.join(f'[{self(row)}]' for row in box.parts)}])"
        return matrix if box.text == "(" else f"Determinant({matrix})"


class Sympy(Ascii):
    """What `sympify` reads. The derivative y″ is the name y_2."""

    CONSTANTS = {"e": "E", "i": "I"}
    SIGNS = {"±": "+", "∓": "-"}
    POWER = "**"
    _RELATIONS = {"=": "Eq", "equiv": "Eq", "approx": "Eq", "!=": "Ne"}

    def name(self, box: Box) -> str:
        name = super().name(box).replace("lambda", "lam")
        return f"Symbol('{name}')" if name in self.CONSTANTS.values() else name

    def primes(self, order: int) -> str:
        return f"_{order}" if order else ""

    def product(self, box: Box) -> str:
        return self.each(box.parts, "*")

    def power(self, box: Box) -> str:
        base, exponent = box.parts
        if base.kind == "constant" and base.text == "e":
            return f"exp({self(exponent)})"
        return f"{self(base)}**{self.atom(exponent)}"

    def abs(self, box: Box) -> str:
        return f"Abs({self(box.parts[0])})"

    def function(self, box: Box) -> str:
        return f"{box.text}({self.each(box.parts)})"

    def group(self, box: Box) -> str:
        content = box.parts[0]
        return f"({self(content)}{',' * (content.kind == 'list' and len(content.parts) == 1)})"

    def call(self, box: Box) -> str:
        head, argument = box.parts[:2]
        name, order = head.text.rstrip("'"), head.text.count("'")
        if not order:
            return super().call(box)
        if argument.kind == "name":
            return f"Derivative({name}({self(argument)}), ({self(argument)}, {order}))"
        return f"Subs(Derivative({name}(_u), (_u, {order})), _u, {self(argument)})"

    def indexed(self, box: Box) -> str:
        return f"{self(box.parts[0])}({self.each(box.parts[1:])})"

    def rate(self, box: Box) -> str:
        counts = (f"({self.each(v.parts)})" if v.kind == "power" else self(v) for v in box.parts[1:])
        return f"Derivative({self(box.parts[0])}, {', '.join(counts)})"

    def relation(self, box: Box) -> str:
        tests = []
        for left, sign, right in zip(box.parts[::2], box.parts[1::2], box.parts[2::2], strict=False):
            function = self._RELATIONS.get(sign.text)
            sides = (left, right)
            tests.append(
                f"{function}({self.each(sides)})" if function else self.each(sides, f" {sign.text} ")
            )
        return tests[0] if len(tests) == 1 else f"And({', '.join(tests)})"

    def list(self, box: Box) -> str:
        return self.each(box.parts) if box.text == "," else f"{box.text}({self.each(box.parts)})"
