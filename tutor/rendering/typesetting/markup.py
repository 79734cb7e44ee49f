"""Sentences and formulas as HTML. On `paper` a formula is an image that only `html_to_pdf` can draw."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from markupsafe import Markup, escape

from tutor.messages import translate
from tutor.rendering.document import Display, Math, Sentence, WordedTable
from tutor.rendering.printing.boxes import walk
from tutor.rendering.typesetting.cutting import PAPER_WIDTH, PHONE_WIDTH, Cutter, Piece
from tutor.rendering.typesetting.matrices import abridged
from tutor.rendering.typesetting.outlines import AXIS, EM, is_tractable, typeset
from tutor.rendering.typesetting.tables import CELL_WIDTH, page_wide

FORMULA_SCHEME = "formula:"
SHRUNK_WIDTH = 20.0  # em; on a phone a piece shrinks to fit, but one wider than this scrolls
_PUNCTUATION = re.compile(r"[.,;:!?)，。；：、）]+")


class _Writer:
    def __init__(self, lang: str, display: bool, paper: bool) -> None:
        self.lang, self.display, self.paper = lang, display, paper

    def pieces(self, pieces: Iterable[Piece]) -> str:
        return "".join(map(self.piece, pieces))

    def piece(self, piece: Piece) -> str:
        if isinstance(piece, str):
            return self._image(piece) if self.paper else self._svg(piece)
        separator = '<span class="bar"><span></span></span>' * (piece.kind == "fraction")
        rows = separator.join(
            f'<span class="row{" cut" * (len(row) > 1)}">{self.pieces(row)}</span>' for row in piece.rows
        )
        return f'<span class="{piece.kind}">{rows}</span>'

    def _svg(self, latex: str) -> str:
        outline = typeset(latex, self.lang, self.display)
        width, height = outline.width, 2 * outline.reach
        svg = (
            f'<svg viewBox="0 {-AXIS - outline.reach:.0f} {width:.0f} {height:.0f}" '
            f'width="{width / EM:.3f}em" height="{height / EM:.3f}em"><path d="{outline.path()}"/></svg>'
        )
        return f'<span class="scroll" tabindex="0">{svg}</span>' if width > SHRUNK_WIDTH * EM else svg

    def _image(self, latex: str) -> str:
        outline = typeset(latex, self.lang, self.display)
        source = f"{FORMULA_SCHEME}{self.lang}/{self.display:d}/{quote(latex, safe='')}"
        size = f"width:{outline.width / EM:.3f}em;vertical-align:{-outline.depth / EM:.3f}em"
        return f'<img src="{source}" style="{size}">'


def _formula(formula: Math, display: bool, paper: bool, tail: str = "", limit: float = PHONE_WIDTH) -> str:
    """`tail` is punctuation that must not wrap away from the formula."""
    writer = _Writer(formula.notation.lang, display, paper)
    *pieces, last = Cutter(formula.notation, limit, display)(formula.box)
    ending = f'<span class="keep">{writer.piece(last)}{escape(tail)}</span>' if tail else writer.piece(last)
    classes = "math cut" if pieces else "math"
    spoken = "" if paper else f' role="img" aria-label="{escape(_speech(formula, display))}"'
    return f'<span class="{classes}"{spoken}>{writer.pieces(pieces)}{ending}</span>'


def _speech(formula: Math, display: bool) -> str:
    latex = formula.latex
    return typeset(latex, formula.notation.lang, display).speech if is_tractable(latex) else str(formula)


def _parts(sentence: Iterable[str | Math], paper: bool, in_cell: bool = False) -> Iterator[str]:
    parts = list(sentence)
    for k, part in enumerate(parts):
        if isinstance(part, str):
            yield escape(part)
            continue
        following = parts[k + 1] if k + 1 < len(parts) else None
        found = _PUNCTUATION.match(following) if isinstance(following, str) else None
        if found:
            parts[k + 1] = found.string[found.end() :]
        limit = CELL_WIDTH if in_cell else PHONE_WIDTH
        yield _formula(part, in_cell or _is_crowded(part), paper, found[0] if found else "", limit)


def _is_crowded(formula: Math) -> bool:
    """A fraction in a fraction is too small to read at the size of running text."""
    return any(
        box.kind == "fraction" and any(inner.kind == "fraction" for side in box.parts for inner in walk(side))
        for box in walk(formula.box)
    )


def inline(content: Sentence | Math | str, paper: bool = False) -> Markup:
    return Markup("".join(_parts(content if isinstance(content, Sentence) else [content], paper)))


def display(content: Display, paper: bool = False) -> Markup:
    if isinstance(content, WordedTable):
        return Markup("".join(_table(part, paper) for part in (page_wide(content) if paper else [content])))
    shown, definitions, wholes = abridged(content, PAPER_WIDTH if paper else SHRUNK_WIDTH)
    limit = PAPER_WIDTH if paper else PHONE_WIDTH
    lines = (
        f'<div class="display">{_formula(f, True, paper, limit=limit)}</div>' for f in (shown, *definitions)
    )
    return Markup("".join((*lines, *(_whole(matrix, paper) for matrix in wholes))))


def _table(table: WordedTable, paper: bool) -> str:
    def row(cells: tuple[Sentence, ...], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{''.join(_parts(c, paper, True))}</{tag}>" for c in cells) + "</tr>"

    head = f"<thead>{row(table.header, 'th')}</thead>" if table.header else ""
    body = "".join(row(cells, "td") for cells in table.rows)
    return f'<div class="table" tabindex="0"><table>{head}<tbody>{body}</tbody></table></div>'


def _whole(matrix: Math, paper: bool) -> str:
    """As text, because the outlines of a large matrix would weigh megabytes."""
    rows, lang = matrix.box.parts, matrix.notation.lang
    size = f"{len(rows)} × {len(rows[0].parts)}"
    if paper:
        return f'<p class="aside">{escape(translate("document.corner", lang, size=size))}</p>'
    cells = (
        "".join(f"<td>{escape(str(matrix._replace(box=cell)))}</td>" for cell in row.parts) for row in rows
    )
    return (
        f'<details class="whole"><summary>{escape(translate("document.whole", lang, size=size))}</summary>'
        f'<div class="table" tabindex="0"><table><tr>{"</tr><tr>".join(cells)}</tr></table></div></details>'
    )
