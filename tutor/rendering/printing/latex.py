"""Boxes as LaTeX, in the notation of a language's textbooks."""

from __future__ import annotations

import re
from functools import lru_cache

from tutor.rendering.printing import boxes
from tutor.rendering.printing.boxes import ONE, OPERATORS, Box, Notation, split_name
from tutor.rendering.printing.names import GREEK, LETTERS, NUMBERED_ORDER, letter_of, spelling
from tutor.rendering.printing.printer import Printer, rate_order

_COMMANDS = frozenset(
    {"ln", "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth"}
    | {"arcsin", "arccos", "arctan", "max", "min"}
)
_LETTER_COMMANDS = {sign: name for name, sign in GREEK.items()} | {"λ": "lambda", "φ": "varphi"}
_LETTER_COMMANDS["ε"] = "varepsilon"
_TALL = re.compile(r"\\(?:d?frac|int|sum|prod|begin|left|lim|binom)")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")
_FUNCTION_COMMAND = re.compile(r"\\(arc)?(tan|cot|sinh|cosh|tanh|coth)(?![A-Za-z])")


def _letter(letter: str) -> str:
    command = _LETTER_COMMANDS.get(GREEK.get(letter, letter))
    if command:
        return "\\" + command
    return letter if len(letter) == 1 else rf"\mathrm{{{letter}}}"


def _primes(order: int) -> str:
    return "'" * order if order < NUMBERED_ORDER else f"^{{({order})}}"


def _script(text: str) -> str:
    return text if len(text) == 1 else f"{{{text}}}"


def glued(left: str, right: str) -> str:
    return f"{left} {right}" if right[:1].isalpha() and _ENDS_IN_COMMAND.search(left[-16:]) else left + right


@lru_cache(maxsize=2048)
def _name(text: str, notation: Notation) -> str:
    name = split_name(text, notation)
    index = _letter(name.subscript) if name.subscript in GREEK else name.subscript
    for variable in name.partials:
        index = glued(index, _name(variable, notation))
    result = _letter(name.letter) + (f"_{_script(index)}" if index else "") + "^*" * name.star
    if name.primes:
        result = (f"{{{result}}}" if index or name.star else result) + _primes(name.primes)
    return "d" + result if name.differential else result


def fenced(left: str, content: str, right: str) -> str:
    is_tall = _TALL.search(content) or r"\sqrt" in content
    return rf"\left{left}{content}\right{right}" if is_tall else left + content + right


def _is_small(box: Box) -> bool:
    """Whether it reads well on one side of a slash."""
    return all(each.kind in ("name", "number", "constant", "product", "power") for each in boxes.walk(box))


def _stands_alone(factor: Box) -> bool:
    """A function, a bracket, or a power of a bracket that holds a fraction."""
    if factor.kind == "power" and factor.parts[0].kind == "group":
        return any(part.kind == "fraction" for part in boxes.walk(factor.parts[0]))
    return boxes.is_operator(factor) or factor.kind == "group"


def pulled_out(fraction: Box) -> Box | None:
    """½ ln|x| in place of ln|x| over 2."""
    top, bottom = fraction.parts
    factors = list(top.parts) if top.kind == "product" else [top]
    if bottom.kind != "number" or not any(map(_stands_alone, factors)):
        return None
    if len(factors) == 1 and top.kind == "group":
        return None
    number = factors.pop(0) if factors[0].kind == "number" else ONE
    return Box("product", (Box("fraction", (number, bottom)), *factors))


class Latex(Printer):
    SIGNS = {
        "!=": r"\ne",
        "<=": r"\le",
        ">=": r"\ge",
        "approx": r"\approx",
        "equiv": r"\equiv",
        "to": r"\to",
        "±": r"\pm ",
        "∓": r"\mp ",
    }
    CONSTANTS = {"pi": r"\pi", "oo": r"\infty", "...": r"\dots"}
    _in_script = False

    def number(self, box: Box) -> str:
        return box.text.replace(".", "{,}") if self.notation.lang == "ru" else box.text

    def name(self, box: Box) -> str:
        return _name(box.text, self.notation)

    def fixed(self, box: Box) -> str:
        def local(found: re.Match[str]) -> str:
            return self.operator_name("a" * bool(found[1]) + found[2])

        return _FUNCTION_COMMAND.sub(local, box.text)

    def product(self, box: Box) -> str:
        result = self(box.parts[0])
        for before, factor in zip(box.parts, box.parts[1:], strict=False):
            result = glued(result + self.times(before, factor), self(factor))
        return result

    def times(self, before: Box, factor: Box) -> str:
        """What stands between two factors."""
        if boxes.is_differential(factor):
            return r"\,"
        after_open = boxes.is_open(before) and not boxes.is_operator(factor)
        numeric = factor.kind == "fraction" and (before.kind != "group" or self._in_script)
        sloped = self._in_script and before.kind == "fraction"
        if after_open or numeric or sloped or boxes.needs_dot(before, factor):
            return r" \cdot "
        return r"\," if before.kind in ("root", "integral") or boxes.is_differential(before) else ""

    def fraction(self, box: Box) -> str:
        top, bottom = box.parts
        if self._in_script and _is_small(top) and _is_small(bottom) and bottom.kind != "product":
            return f"{self(top)}/{self(bottom)}"
        if not self._in_script and (product := pulled_out(box)):
            return self(product)
        return rf"\frac{{{self(top)}}}{{{self(bottom)}}}"

    def script(self, box: Box) -> str:
        outer, self._in_script = self._in_script, True
        text = self(box)
        self._in_script = outer
        return _script(text)

    def power(self, box: Box) -> str:
        base, exponent = box.parts
        if boxes.is_operator(base):
            return self._operator(base, "^" + self.script(exponent))
        text = self(base)
        if base.kind == "name" and ("'" in text or "^" in text):
            text = f"({text})" if "^" in text else f"{{{text}}}"
        return f"{text}^{self.script(exponent)}"

    def root(self, box: Box) -> str:
        degree = "" if box.text == "2" else f"[{box.text}]"
        return rf"\sqrt{degree}{{{self(box.parts[0])}}}"

    def group(self, box: Box) -> str:
        return fenced("(", self(box.parts[0]), ")")

    def abs(self, box: Box) -> str:
        content = self(box.parts[0])
        plain = not _TALL.search(content) and not re.search(r"^-|\||\\sqrt|^\\", content)
        return f"|{content}|" if plain else rf"\left|{content}\right|"

    def operator_name(self, function: str) -> str:
        name = spelling(function, self.notation.lang)
        word = name.rstrip("'").replace("_", r"\_")
        return ("\\" + word if word in _COMMANDS else rf"\operatorname{{{word}}}") + "'" * name.count("'")

    def operator_sign(self, box: Box) -> str:
        if len(box.parts) == 1:
            return self.operator_name(box.text)
        return r"\lg" if box.parts[1].text == "10" else rf"\log_{self.script(box.parts[1])}"

    def _operator(self, box: Box, exponent: str = "") -> str:
        argument = box.parts[0]
        bare = boxes.is_open(box) or argument.kind in ("abs", "group")
        if self._in_script and argument.kind == "fraction":  # tg y/2 would read as half of tg y
            bare = False
        text = self(argument if bare else boxes.group(argument))
        return self.operator_sign(box) + exponent + " " * text[0].isalnum() + text

    def function(self, box: Box) -> str:
        if box.text in OPERATORS:
            return self._operator(box)
        if box.text in ("factorial", "factorial2"):
            return self(boxes.power(box.parts[0], ONE).parts[0]) + "!" * (1 + box.text.endswith("2"))
        if box.text == "binomial":
            return rf"\binom{{{self(box.parts[0])}}}{{{self(box.parts[1])}}}"
        if box.text == "floor":
            return rf"\left\lfloor {self(box.parts[0])}\right\rfloor"
        if box.text not in LETTERS:
            return self.operator_name(box.text) + fenced("(", self.each(box.parts), ")")
        letter, indices = letter_of(box.text, self.notation.lang)
        index = f"_{self.script(box.parts[0])}" if indices else ""
        return _letter(letter) + index + fenced("(", self.each(boxes.arguments(box)[indices:]), ")")

    def call(self, box: Box) -> str:
        head, *arguments = box.parts
        name = self(head) if head.kind in ("name", "group", "prime") else fenced("(", self(head), ")")
        return name + fenced("(", self.each(arguments), ")")

    def indexed(self, box: Box) -> str:
        return f"{self(box.parts[0])}_{self.script(Box('row', box.parts[1:]))}"

    def prime(self, box: Box) -> str:
        return self(box.parts[0]) + _primes(int(box.text))

    def rate_sign(self, box: Box, operand: str = "") -> str:
        mark = "d" if box.text == "d" else r"\partial "
        order = rate_order(box)
        top = f"{mark.strip()}^{self.script(order)}" if order else mark
        bottom = r"\,".join(mark + self(variable) for variable in box.parts[1:])
        return rf"\frac{{{top}{operand}}}{{{bottom}}}"

    def rate(self, box: Box) -> str:
        operand = box.parts[0]
        if operand.kind in ("name", "call"):
            return self.rate_sign(box, self(operand))
        return self.rate_sign(box) + self(operand if operand.kind == "group" else boxes.group(operand))

    def integral_sign(self, box: Box) -> str:
        ends = [self.script(end) for end in box.parts[2:]]
        return r"\int" + "".join(mark + end for mark, end in zip("_^"[-len(ends) :], ends, strict=False))

    def integral(self, box: Box) -> str:
        body, differential = box.parts[0], "d" + self(box.parts[1])
        if body == ONE:
            return f"{self.integral_sign(box)} {differential}"
        if body.kind == "fraction" and body.parts[0] == ONE and body.parts[1].kind != "number":
            return rf"{self.integral_sign(box)} \frac{{{differential}}}{{{self(body.parts[1])}}}"
        body = boxes.group(body) if body.kind in ("sum", "signed") else body
        return rf"{self.integral_sign(box)} {self(body)}\,{differential}"

    def series_sign(self, box: Box) -> str:
        _, index, first, last = box.parts
        sign = r"\sum" if box.text == "Sum" else r"\prod"
        return f"{sign}_{{{self(index)}={self(first)}}}^{self.script(last)}"

    def series(self, box: Box) -> str:
        return f"{self.series_sign(box)} {self(box.parts[0])}"

    def at(self, box: Box) -> str:
        operand, variable, point = map(self, box.parts)
        return rf"\left.{operand}\right|_{{{variable}={point}}}"

    def limit(self, box: Box) -> str:
        operand, variable, point = box.parts
        operand = boxes.group(operand) if operand.kind in ("sum", "signed") else operand
        return rf"\lim_{{{self(variable)} \to {self(point)}}} {self(operand)}"

    def comma(self, box: Box) -> str:
        if box.text == "Or":
            return r" \;\lor\; "
        decimals = self.notation.lang == "ru" and any(
            "." in b.text for b in boxes.walk(box) if b != boxes.DOTS
        )
        wide = box.text == "," and any(item.kind == "relation" for item in box.parts)
        return (";" if decimals else ",") + (r"\;\; " if wide else r"\ ")

    def list(self, box: Box) -> str:
        return self.each(box.parts, self.comma(box))

    def _rows(self, rows: tuple[Box, ...], separator: str = " & ") -> str:
        """Fractions keep their size in an array, so such rows stand further apart."""
        cells = (row.parts if row.kind == "row" else (row,) for row in rows)
        lines = [separator.join(self._cell(cell) for cell in row) for row in cells]
        return (r" \\[2ex] " if any(r"\displaystyle" in line for line in lines) else r" \\ ").join(lines)

    def _cell(self, box: Box) -> str:
        text = self(box)
        return r"\displaystyle " + text if _TALL.search(text) else text

    def system(self, box: Box) -> str:
        return rf"\begin{{cases}} {self._rows(box.parts)} \end{{cases}}"

    def cases(self, box: Box) -> str:
        return rf"\begin{{cases}} {self._rows(box.parts, ', & ')} \end{{cases}}"

    def matrix(self, box: Box) -> str:
        name = "pmatrix" if box.text == "(" else "vmatrix"
        return rf"\begin{{{name}}} {self._rows(box.parts)} \end{{{name}}}"
