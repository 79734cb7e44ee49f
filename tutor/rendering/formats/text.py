"""A solution as plain text, for a terminal."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterator, Sequence

from tutor.messages import translate
from tutor.rendering.document import Display, Document, Math, WordedStep, WordedTable
from tutor.rendering.printing.boxes import Box

INDENT = "    "
WIDEST_LINE = 110
_GAP = Box("constant", text="\0")  # holds the place of something tall


def to_text(document: Document) -> str:
    return "\n\n".join("\n".join(block) for block in _blocks(document) if block) + "\n"


def _blocks(document: Document) -> Iterator[list[str]]:
    lang = document.lang
    if document.problem:
        yield [translate("document.problem", lang), *_indented(_displays(document.problem))]
    yield [f"! {remark_text(warning)}" for warning in document.warnings]
    if document.steps:
        yield [document.steps_heading]
    for number, step in enumerate(document.steps, 1):
        yield step_lines(step, lang, f"{number}. ")
    if document.answer or document.summary:
        yield [translate("document.answer", lang), *_indented(_answer(document))]
    if document.message:
        yield step_lines(document.message, lang)
    if document.alternatives:
        names = _columns([list(each) for each in document.alternatives], "  ")
        yield [translate("document.other-names", lang), *_indented(names)]


def _answer(document: Document) -> Iterator[str]:
    for group in document.answer:
        if group.label:
            yield group.heading(document.lang)
        for line in group.lines:
            *first, last = _displays([line.formula])
            lines = [*first, f"{last}   {line.note}".rstrip()]
            yield from _indented(lines) if group.label else lines
    for remark in document.summary:
        yield from step_lines(remark, document.lang)


def remark_text(remark: WordedStep) -> str:
    """A warning or a message on one line."""
    return " ".join([str(remark.text), *(str(each) for each in remark.math if isinstance(each, Math))])


def step_lines(step: WordedStep, lang: str, mark: str = "") -> list[str]:
    text = translate("document.titled", lang, title=step.title, text=step.text) if step.title else step.text
    inner = [line for each in step.steps for line in step_lines(each, lang, "▸ ")]
    below = [*_indented(_displays(step.math)), *inner]
    return [f"{mark}{text}", *(" " * len(mark) + line for line in below)]


def _indented(lines: Iterator[str] | Sequence[str]) -> list[str]:
    return [INDENT + line for line in lines]


def _displays(displays: Sequence[Display]) -> Iterator[str]:
    for display in displays:
        if isinstance(display, WordedTable):
            yield from _columns(
                [list(map(str, row)) for row in (display.header, *display.rows) if row], " │ "
            )
        else:
            yield from _formula_lines(display)


def _formula_lines(formula: Math) -> list[str]:
    """Matrices, systems and cases take a line for each row, where that fits."""
    tall: list[Box] = []

    def without_tall(box: Box) -> Box:
        if box.kind in ("matrix", "system", "cases") and len(box.parts) > 1:
            tall.append(box)
            return _GAP
        return box._replace(parts=tuple(map(without_tall, box.parts)))

    first, *between = str(formula._replace(box=without_tall(formula.box))).split(_GAP.text)
    blocks = [[first]]
    for box, text in zip(tall, between, strict=True):
        blocks += [_stacked(formula._replace(box=box)), [text]]
    height = max(map(len, blocks))
    padded = [([""] * ((height - len(block)) // 2) + block + [""] * height)[:height] for block in blocks]
    lines = _columns([list(row) for row in zip(*padded, strict=True)], "")
    return lines if len(tall) < 2 or max(map(len, lines)) <= WIDEST_LINE else [str(formula)]


def _stacked(formula: Math) -> list[str]:
    box = formula.box
    rows = (row.parts if row.kind == "row" else (row,) for row in box.parts)
    lines = _columns([[str(formula._replace(box=cell)) for cell in row] for row in rows], "   ")
    left, right = _fences(box, len(lines))
    width = max(map(_width, lines))
    return [f"{a} {_padded(line, width)} {b}".rstrip() for a, line, b in zip(left, lines, right, strict=True)]


def _fences(box: Box, height: int) -> tuple[str, str]:
    left, right = {"(": ("⎛⎜⎝", "⎞⎟⎠"), "|": ("│││", "│││"), "": ("⎧⎪⎩", "   ")}[box.text]
    return left[0] + left[1] * (height - 2) + left[2], right[0] + right[1] * (height - 2) + right[2]


def _width(text: str) -> int:
    return sum(1 + (unicodedata.east_asian_width(c) in "WF") - bool(unicodedata.combining(c)) for c in text)


def _padded(text: str, width: int) -> str:
    return text + " " * (width - _width(text))


def _columns(rows: list[list[str]], separator: str) -> list[str]:
    widths = [max(_width(row[k]) for row in rows if k < len(row)) for k in range(max(map(len, rows)))]
    return [separator.join(map(_padded, row, widths)).rstrip() for row in rows]
