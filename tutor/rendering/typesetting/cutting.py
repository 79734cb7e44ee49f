"""A long formula cut into pieces that wrap: first at =, then at + and −, then inside brackets.

Widths are in em.
"""

from __future__ import annotations

import math
from typing import NamedTuple, TypeAlias

from tutor.rendering.printing import boxes
from tutor.rendering.printing.boxes import ONE, Box, Notation
from tutor.rendering.printing.latex import Latex, glued, pulled_out
from tutor.rendering.typesetting.outlines import EM, is_tractable, typeset

PHONE_WIDTH = 15.0
PAPER_WIDTH = 32.0
LONGEST_STACK = 200.0  # a fraction cannot run over a page, so a longer one is written with a slash
SHORT_PIECE = 20  # characters of LaTeX; shorter pieces are joined
SHORT_FACTOR = 2.5  # it stays with its neighbour
DIGITS = 12  # in a piece of a long number


class Block(NamedTuple):
    """A `fraction` of two rows, the rows of a `brace`, or a `run` of one row that wraps only if it must."""

    kind: str
    rows: tuple[list[Piece], ...]


Piece: TypeAlias = str | Block


def _preceded(text: str, pieces: list[Piece]) -> list[Piece]:
    first, *rest = pieces
    return [glued(text, first), *rest] if isinstance(first, str) else [text + "{}", *pieces]


def _followed(pieces: list[Piece], text: str) -> list[Piece]:
    *rest, last = pieces
    return [*rest, glued(last, text)] if isinstance(last, str) else [*pieces, text]


def _packed(pieces: list[Piece]) -> list[Piece]:
    packed: list[Piece] = []
    for piece in pieces:
        last = packed[-1] if packed else None
        if isinstance(last, str) and isinstance(piece, str) and len(last + piece) <= SHORT_PIECE:
            packed[-1] = glued(last, piece.removeprefix("{}"))
        else:
            packed.append(piece)
    return packed


def _wrapping(pieces: list[Piece]) -> str:
    return r"\allowbreak".join(rf"\(\displaystyle {piece}\)" for piece in pieces)


class Cutter:
    """Without `blocks` every piece is LaTeX, for a source file."""

    def __init__(self, notation: Notation, limit: float, display: bool = True, blocks: bool = True) -> None:
        self.print = Latex(notation)
        self.limit, self.display, self.blocks = limit, display, blocks

    def width(self, box: Box) -> float:
        latex = self.print(box)
        if not is_tractable(latex):
            return math.inf
        return typeset(latex, self.print.notation.lang, self.display).width / EM

    def __call__(self, box: Box) -> list[Piece]:
        cut = getattr(self, f"_{box.kind}", None)
        latex = self.print(box)
        if cut is None or len(latex) <= SHORT_PIECE or self.width(box) <= self.limit:
            return [latex]
        return _packed(cut(box))

    def _run(self, pieces: list[Piece], box: Box) -> list[Piece]:
        together = self.blocks and len(pieces) > 1 and self.width(box) <= PAPER_WIDTH
        return [Block("run", (pieces,))] if together else pieces

    def _relation(self, box: Box) -> list[Piece]:
        pieces = self(box.parts[0])
        for sign, member in zip(box.parts[1::2], box.parts[2::2], strict=True):
            side = _preceded(f"{{}}{self.print(sign)} ", self(member))
            pieces += side if len(pieces) == 1 and member is box.parts[2] else self._run(side, member)
        return pieces

    def _sum(self, box: Box) -> list[Piece]:
        pieces = self(box.parts[0])
        for term in box.parts[1:]:
            sign, operand = (self.print.sign(term), term.parts[0]) if term.kind == "signed" else ("+", term)
            pieces += _preceded("{}" + sign, self(operand))
        return pieces

    def _number(self, box: Box) -> list[Piece]:
        return [
            self.print(box._replace(text=box.text[k : k + DIGITS])) for k in range(0, len(box.text), DIGITS)
        ]

    def _signed(self, box: Box) -> list[Piece]:
        return _preceded(self.print.sign(box), self(box.parts[0]))

    def _product(self, box: Box) -> list[Piece]:
        """A dot stands wherever the line may break between factors."""
        factors = [boxes.group(each) if self._is_slashed(each) else each for each in box.parts]
        chunks = [factors[:1]]
        for factor in factors[1:]:
            if self.width(Box("product", (*chunks[-1], factor))) <= self.limit:
                chunks[-1].append(factor)
            else:
                chunks.append([factor])
        parts = [Box("product", tuple(chunk)) if len(chunk) > 1 else chunk[0] for chunk in chunks]
        pieces = self(parts[0])
        for before, chunk, part in zip(chunks, chunks[1:], parts[1:], strict=False):
            times = self.print.times(before[-1], chunk[0])
            if self.width(part) <= SHORT_FACTOR:
                pieces = _followed(pieces, times + self.print(part))
            elif self.width(Box("product", tuple(before))) <= SHORT_FACTOR and isinstance(pieces[-1], str):
                pieces[-1:] = _preceded(pieces[-1] + times, self(part))
            else:
                pieces += _preceded(r"{}\cdot ", self(part))
        return pieces

    def _list(self, box: Box) -> list[Piece]:
        comma = self.print.comma(box) + "{}"
        items = [_followed(self(item), comma) for item in box.parts[:-1]] + [self(box.parts[-1])]
        return [piece for item, part in zip(items, box.parts, strict=True) for piece in self._run(item, part)]

    def _fenced(self, left: str, content: Box, right: str) -> list[Piece]:
        tall = self.display and any(part.kind in ("fraction", "integral") for part in boxes.walk(content))
        size = r"\bigg" if tall else r"\big"
        return _followed(_preceded(f"{size}l{left}", self(content)), f"{size}r{right}")

    def _group(self, box: Box) -> list[Piece]:
        return self._fenced("(", box.parts[0], ")")

    def _abs(self, box: Box) -> list[Piece]:
        return self._fenced("|", box.parts[0], "|")

    def _prime(self, box: Box) -> list[Piece]:
        return _followed(self(box.parts[0]), "'" * int(box.text))

    def _rate(self, box: Box) -> list[Piece]:
        operand = box.parts[0] if box.parts[0].kind == "group" else boxes.group(box.parts[0])
        return _preceded(self.print.rate_sign(box), self(operand))

    def _power(self, box: Box) -> list[Piece]:
        base, exponent = box.parts
        if base.kind == "constant" and base.text == "e":
            return _preceded(r"\exp", self._fenced("(", exponent, ")"))
        if self.width(exponent) > 1.3 * PAPER_WIDTH:
            return _followed(self(base), r"{}^{\wedge}") + self._fenced("(", exponent, ")")
        if self.width(base) < self.limit / 2:
            return [self.print(box)]
        closed = base if base.kind in ("group", "abs") else boxes.group(base)
        return _followed(self(closed), "^" + self.print.script(exponent))

    def _root(self, box: Box) -> list[Piece]:
        if self.width(box) <= 1.25 * self.limit:
            return [self.print(box)]
        return _followed(self._fenced("(", box.parts[0], ")"), f"^{{1/{box.text}}}")

    def _function(self, box: Box) -> list[Piece]:
        if box.text not in boxes.OPERATORS:
            arguments = Box("list", box.parts, ",")
            return _preceded(self.print.operator_name(box.text), self._fenced("(", arguments, ")"))
        argument = box.parts[0] if box.parts[0].kind in ("abs", "group") else boxes.group(box.parts[0])
        return _preceded(self.print.operator_sign(box), self(argument))

    def _call(self, box: Box) -> list[Piece]:
        return _preceded(self.print(box.parts[0]), self._fenced("(", Box("list", box.parts[1:], ","), ")"))

    def _integral(self, box: Box) -> list[Piece]:
        body = boxes.group(box.parts[0]) if box.parts[0].kind in ("sum", "signed") else box.parts[0]
        pieces = _preceded(self.print.integral_sign(box) + " ", self(body))
        return _followed(pieces, r"\,d" + self.print(box.parts[1]))

    def _series(self, box: Box) -> list[Piece]:
        return _preceded(self.print.series_sign(box) + " ", self(box.parts[0]))

    def _is_slashed(self, box: Box) -> bool:
        longest = LONGEST_STACK if self.blocks else self.limit
        return box.kind == "fraction" and not pulled_out(box) and self.width(box) > longest

    def _fraction(self, box: Box) -> list[Piece]:
        top, bottom = box.parts
        if product := pulled_out(box):
            return self._product(product)
        if not self._is_slashed(box):
            return [Block("fraction", (self(top), self(bottom)))]
        above, below = (boxes.group(side) if side.kind in ("sum", "signed") else side for side in box.parts)
        inverse = Box("fraction", (ONE, bottom))
        if self.width(inverse) < self.limit / 2:
            return self._product(Box("product", (inverse, above)))
        return self(above) + _preceded(r"\big/", self(below if below.kind == "group" else boxes.group(below)))

    def _system(self, box: Box) -> list[Piece]:
        rows = tuple(self._row(row) for row in box.parts)
        if self.blocks:
            return [Block("brace", rows)]
        lines = (rf"\parbox{{{self.limit - 3}em}}{{\raggedright {_wrapping(row)}\smallskip}}" for row in rows)
        return [r"\begin{cases}" + r" \\[2ex] ".join(lines) + r"\end{cases}"]

    _cases = _system

    def _row(self, row: Box) -> list[Piece]:
        if row.kind != "row":
            return self(row)
        value, condition = row.parts
        return _followed(self(value), r",\quad{}") + self._run(self(condition), condition)
