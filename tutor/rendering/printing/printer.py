"""What the printers share. Each has a method for every kind of box."""

from __future__ import annotations

from collections.abc import Iterable

from tutor.rendering.printing.boxes import Box, Notation, total

DEFAULT_NOTATION = Notation()


class Printer:
    SIGNS: dict[str, str] = {}
    CONSTANTS: dict[str, str] = {}

    def __init__(self, notation: Notation = DEFAULT_NOTATION) -> None:
        self.notation = notation

    def __call__(self, box: Box) -> str:
        printed: str = getattr(self, box.kind)(box)
        return printed

    def each(self, boxes: Iterable[Box], separator: str = ", ") -> str:
        return separator.join(map(self, boxes))

    def number(self, box: Box) -> str:
        return box.text

    def constant(self, box: Box) -> str:
        return self.CONSTANTS.get(box.text, box.text)

    def sign(self, box: Box) -> str:
        return self.SIGNS.get(box.text, box.text)

    def signed(self, box: Box) -> str:
        return self.sign(box) + self(box.parts[0])

    def sum(self, box: Box) -> str:
        return self(box.parts[0]) + "".join(map(self.next_term, box.parts[1:]))

    def next_term(self, term: Box) -> str:
        if term.kind == "signed":
            return f" {self.sign(term).strip()} {self(term.parts[0])}"
        return f" + {self(term)}"

    def relation(self, box: Box) -> str:
        return self.each(box.parts, " ")

    def group(self, box: Box) -> str:
        return f"({self(box.parts[0])})"

    def row(self, box: Box) -> str:
        return self.each(box.parts)


def rate_order(rate: Box) -> Box | None:
    """The 2 of d²y/dx²; None for a first derivative."""
    orders = [each.parts[1] if each.kind == "power" else Box("number", text="1") for each in rate.parts[1:]]
    if any(order.kind != "number" for order in orders):
        return total(orders)
    order = sum(int(order.text) for order in orders)
    return Box("number", text=str(order)) if order > 1 else None
