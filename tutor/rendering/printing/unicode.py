"""Boxes as a line of Unicode, for a terminal."""

from __future__ import annotations

from tutor.rendering.printing import boxes
from tutor.rendering.printing.boxes import ONE, OPERATORS, Box, split_name
from tutor.rendering.printing.fixed import latex_as_text, lowered, raised
from tutor.rendering.printing.latex import Latex
from tutor.rendering.printing.names import GREEK, LETTERS, NUMBERED_ORDER, letter_of, spelling
from tutor.rendering.printing.printer import Printer, rate_order

_ATOMS = frozenset({"name", "number", "constant", "group", "abs", "call", "indexed"})
_ROOTS = {"2": "√", "3": "∛", "4": "∜"}


def _primes(order: int) -> str:
    return ("", "′", "″", "‴")[order] if order < NUMBERED_ORDER else raised(f"({order})")


def _trails(box: Box) -> bool:
    """Whether what is written next would seem to belong to it."""
    if box.kind == "product":
        return _trails(box.parts[-1])
    return boxes.is_open(box) and _is_bare(box) or box.kind in ("series", "limit")


def _is_bare(operator: Box) -> bool:
    return boxes.is_monomial((operator.parts[0] if operator.kind == "power" else operator).parts[0])


class Unicode(Printer):
    SIGNS = {"-": "−", "!=": "≠", "<=": "≤", ">=": "≥", "approx": "≈", "equiv": "≡", "to": "→"}
    CONSTANTS = {"pi": "π", "oo": "∞", "...": "…"}

    def number(self, box: Box) -> str:
        return box.text.replace(".", ",") if self.notation.lang == "ru" else box.text

    def name(self, box: Box) -> str:
        name = split_name(box.text, self.notation)
        index = GREEK.get(name.subscript, name.subscript) + "".join(GREEK.get(v, v) for v in name.partials)
        letter = "d" * name.differential + GREEK.get(name.letter, name.letter)
        subscript = f"_{index}" if name.partials else lowered(index)
        return letter + subscript + "*" * name.star + _primes(name.primes)

    def fixed(self, box: Box) -> str:
        return latex_as_text(Latex(self.notation).fixed(box))

    def atom(self, box: Box) -> str:
        closed = box.kind in _ATOMS or (box.kind == "function" and not _trails(box))
        return self(box) if closed else f"({self(box)})"

    def product(self, box: Box) -> str:
        texts = [f"({self(f)})" if f.kind in ("fraction", "rate") else self(f) for f in box.parts]
        result = texts[0]
        for k, factor in enumerate(box.parts[1:]):
            result += self._times(box.parts[k], texts[k], factor) + texts[k + 1]
        return result

    def _times(self, before: Box, printed: str, factor: Box) -> str:
        spaced = boxes.is_operator(factor) or boxes.is_differential(factor)
        like_power = factor.kind == "root" and factor.text not in _ROOTS
        like_call = factor.kind in ("fraction", "rate") and before.kind in ("name", "power")
        if boxes.needs_dot(before, factor) or like_power or like_call or (_trails(before) and not spaced):
            return "·"
        loose = before.kind in ("root", "integral") or (
            before.kind in ("power", "name", "indexed") and ("^" in printed or "_" in printed)
        )
        return " " if spaced or loose or factor.kind in ("function", "integral", "series") else ""

    def fraction(self, box: Box) -> str:
        top, bottom = box.parts
        above, below = self(top), self(bottom)
        last = top.parts[-1] if top.kind == "product" else top
        in_exponent = last.kind == "power" and above[-2:-1] == "^"
        if top.kind in ("sum", "signed", "fraction", "rate") or _trails(top) or in_exponent:
            above = f"({above})"
        return f"{above}/{below if bottom.kind in _ATOMS | {'power', 'root', 'function'} else f'({below})'}"

    def power(self, box: Box) -> str:
        base, exponent = box.parts
        script = raised(self(exponent).replace(" − ", "−").replace(" + ", "+"))
        if boxes.is_operator(base):
            return self._operator(base, script)
        return (f"({self(base)})" if base.text.count("'") >= NUMBERED_ORDER else self(base)) + script

    def root(self, box: Box) -> str:
        return (_ROOTS.get(box.text) or raised(box.text) + "√") + self.atom(box.parts[0])

    def abs(self, box: Box) -> str:
        return f"|{self(box.parts[0])}|"

    def _operator(self, box: Box, exponent: str = "") -> str:
        argument, *base = box.parts
        name = spelling(box.text, self.notation.lang)
        if base:
            name = "lg" if base[0].text == "10" else "log" + lowered(self(base[0]))
        name += exponent
        if _is_bare(box):
            return name + " " * (not exponent or boxes.starts_with_digit(argument)) + self(argument)
        return name + self(argument if argument.kind in ("abs", "group") else boxes.group(argument))

    def function(self, box: Box) -> str:
        if box.text in OPERATORS:
            return self._operator(box)
        if box.text in ("factorial", "factorial2"):
            return self.atom(box.parts[0]) + "!" * (1 + box.text.endswith("2"))
        if box.text not in LETTERS:
            return f"{spelling(box.text, self.notation.lang)}({self.each(box.parts)})".replace("'", "′")
        letter, indices = letter_of(box.text, self.notation.lang)
        index = lowered(self.each(box.parts[:indices]))
        return f"{GREEK.get(letter, letter)}{index}({self.each(boxes.arguments(box)[indices:])})"

    def call(self, box: Box) -> str:
        return f"{self.atom(box.parts[0])}({self.each(box.parts[1:])})"

    def indexed(self, box: Box) -> str:
        return self(box.parts[0]) + lowered(self.each(box.parts[1:]).replace(" ", ""))

    def prime(self, box: Box) -> str:
        return self(box.parts[0]) + _primes(int(box.text))

    def rate(self, box: Box) -> str:
        operand, *variables = box.parts
        order = rate_order(box)
        top = box.text + (raised(self(order)) if order else "")
        bottom = "".join(box.text + self(variable) for variable in variables)
        if operand.kind in ("name", "call"):
            return f"{top}{self(operand)}/{bottom}"
        return f"{top}/{bottom} {self(operand if operand.kind == 'group' else boxes.group(operand))}"

    def integral(self, box: Box) -> str:
        body, variable, *ends = box.parts
        differential = Box("name", text=f"d {variable.text}")
        if body == ONE:
            body = differential
        elif body.kind == "fraction" and body.parts[0] == ONE:
            body = Box("fraction", (differential, body.parts[1]))
        else:
            body = boxes.product([boxes.group(body) if body.kind == "signed" else body, differential])
        limits = "".join(
            script(self(e)) for script, e in zip((lowered, raised)[-len(ends) :], ends, strict=False)
        )
        return f"∫{limits} {self(body)}"

    def series(self, box: Box) -> str:
        term, index, first, last = map(self, box.parts)
        return f"{'Σ' if box.text == 'Sum' else 'Π'}[{index} = {first}…{last}] {term}"

    def at(self, box: Box) -> str:
        return f"{self.atom(box.parts[0])}|[{self.each(box.parts[1:], ' = ')}]"

    def limit(self, box: Box) -> str:
        return f"lim[{self.each(box.parts[1:], ' → ')}] {self.atom(box.parts[0])}"

    def list(self, box: Box) -> str:
        return self.each(box.parts, " ∨ " if box.text == "Or" else Latex(self.notation).comma(box)[0] + " ")

    def system(self, box: Box) -> str:
        return f"{{ {self.each(box.parts, '; ')} }}"

    cases = system

    def matrix(self, box: Box) -> str:
        return f"{'det' * (box.text == '|')}[{self.each(box.parts, '; ')}]"
