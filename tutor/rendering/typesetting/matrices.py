"""Matrices that are too wide to show whole: a large one shows its corner, a small one names its entries."""

from __future__ import annotations

from typing import NamedTuple

from tutor.rendering.document import Math
from tutor.rendering.printing import boxes
from tutor.rendering.printing.boxes import Box
from tutor.rendering.typesetting.cutting import PAPER_WIDTH, Cutter

MOST_NAMED = 16  # entries
LARGEST_WHOLE = 10  # rows
LARGEST_CORNER = 5
NAMED_WIDTH = 26.0
_ACROSS = Box("fixed", text=r"\cdots")
_DOWN = Box("fixed", text=r"\vdots")
_DIAGONAL = Box("fixed", text=r"\ddots")


class Abridged(NamedTuple):
    formula: Math
    definitions: list[Math]  # of the named entries
    wholes: list[Math]  # the matrices of which it shows a corner


def abridged(formula: Math, corner_width: float = PAPER_WIDTH) -> Abridged:
    if not any(part.kind == "matrix" for part in boxes.walk(formula.box)):
        return Abridged(formula, [], [])
    abridger = _Abridger(formula, corner_width)
    shown = formula._replace(box=abridger.visit(formula.box))
    return Abridged(shown, abridger.definitions, abridger.wholes)


class _Abridger:
    def __init__(self, formula: Math, corner_width: float) -> None:
        self.notation, self.corner_width = formula.notation, corner_width
        self.width = Cutter(formula.notation, PAPER_WIDTH).width
        self.definitions: list[Math] = []
        self.wholes: list[Math] = []
        used = {part.text[:1] for part in boxes.walk(formula.box) if part.kind == "name"}
        self.letters = (letter for letter in "mwhgqlsdkj" if letter not in used)

    def visit(self, box: Box) -> Box:
        if box.kind != "matrix":
            return box._replace(parts=tuple(map(self.visit, box.parts)))
        if len(box.parts) <= LARGEST_WHOLE and self.width(box) <= PAPER_WIDTH:
            return box
        if sum(len(row.parts) for row in box.parts) <= MOST_NAMED and len(box.parts) <= LARGEST_WHOLE:
            return self._named(box)
        self.wholes.append(Math(box, self.notation))
        corners = (_corner(box, size) for size in range(LARGEST_CORNER, 1, -1))
        fitting = (corner for corner in corners if self.width(corner) <= self.corner_width)
        return next(fitting, None) or self._named(_corner(box, 2))

    def _named(self, matrix: Box) -> Box:
        letter = next(self.letters, "m")
        room = NAMED_WIDTH / len(matrix.parts[0].parts)

        def entry(cell: Box, place: str) -> Box:
            if self.width(cell) <= room:
                return cell
            name = Box("name", text=letter + place)
            self.definitions.append(Math(boxes.relation(name, ("=", cell)), self.notation))
            return name

        rows = (
            Box(
                "row",
                tuple(
                    entry(cell, f"{i}{j}" if len(row.parts) > 1 else str(i))
                    for j, cell in enumerate(row.parts, 1)
                ),
            )
            for i, row in enumerate(matrix.parts, 1)
        )
        return matrix._replace(parts=tuple(rows))


def _corner(matrix: Box, size: int) -> Box:
    more_columns = len(matrix.parts[0].parts) > size
    rows = [row.parts[:size] + (_ACROSS,) * more_columns for row in matrix.parts[:size]]
    if len(matrix.parts) > size:
        rows.append((_DOWN,) * (len(rows[0]) - more_columns) + (_DIAGONAL,) * more_columns)
    return matrix._replace(parts=tuple(Box("row", row) for row in rows))
