"""A solution as a LaTeX source file: for pdfLaTeX in English and Russian, and for XeLaTeX in Chinese."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from tutor.messages import translate
from tutor.rendering.document import Display, Document, Math, Sentence, WordedStep, WordedTable
from tutor.rendering.printing.boxes import Box, walk
from tutor.rendering.printing.names import GREEK

LINE_WIDTH = 36.0  # em
DEEPEST_INDENT = 3  # LaTeX nests only so many lists
_OPENINGS = {
    "en": "\\documentclass[a4paper]{article}\n\\usepackage[T1]{fontenc}\n\\usepackage{lmodern}",
    "ru": "\\documentclass[a4paper]{article}\n\\usepackage[T2A]{fontenc}\n\\usepackage[russian]{babel}",
    "zh": "% !TeX program = xelatex\n\\documentclass[a4paper]{ctexart}",
}
_PREAMBLE = r"""\usepackage{amsmath,amssymb,graphicx}
\usepackage[margin=2cm]{geometry}
\setcounter{MaxMatrixCols}{100}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.5ex}
\sloppy
% \fit shrinks what is too wide for the line; a longmath formula wraps.
\newcommand{\fit}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
\newenvironment{longmath}{\par\raggedright\lineskiplimit=4pt\lineskip=4pt\medskip}{\par\medskip}
\newenvironment{work}{\list{}{\leftmargin=1.2em\topsep=0.5ex}\item\relax\small}{\endlist}"""
_ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    '"': r"\textquotedbl{}",
    "\u00a0": "~",
}
_IN_MATH = {"′": "'", "″": "''", "‴": "'''", "−": "-", "≠": r"\ne", "≤": r"\le", "≥": r"\ge", "→": r"\to"}
_IN_MATH |= {"∞": r"\infty", "≈": r"\approx", "√": r"\surd", "∫": r"\int", "∂": r"\partial"}
_IN_MATH |= {sign: "\\" + name for name, sign in GREEK.items() if name != "lam"}
_IN_MATH |= {sign: f"{{}}_{k}" for k, sign in enumerate("₀₁₂₃₄₅₆₇₈₉")}
_IN_MATH |= {sign: f"{{}}^{k}" for k, sign in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
_SPECIAL = re.compile("|".join(map(re.escape, (*_ESCAPES, *_IN_MATH))))


def to_latex(document: Document) -> str:
    body = "\n\n".join(filter(None, _sections(document)))
    return f"{_OPENINGS[document.lang]}\n{_PREAMBLE}\n\n\\begin{{document}}\n\n{body}\n\n\\end{{document}}\n"


def _sections(document: Document) -> Iterator[str]:
    def heading(text: str) -> str:
        return rf"\subsection*{{{_escaped(text)}}}"

    if document.problem:
        yield heading(translate("document.problem", document.lang))
    yield from map(_display, document.problem)
    yield from (_step(warning, document.lang) for warning in document.warnings)
    if document.steps:
        items = "\n\n".join(rf"\item\relax {_step(step, document.lang)}" for step in document.steps)
        yield f"{heading(document.steps_heading)}\n\\begin{{enumerate}}\n{items}\n\\end{{enumerate}}"
    if document.is_answered:
        yield heading(translate("document.answer", document.lang))
    for group in document.answer:
        yield _escaped(group.heading(document.lang))
        yield from (f"{_display(line.formula)}\n{_sentence(line.note)}".strip() for line in group.lines)
    yield from (_step(each, document.lang) for each in (document.message, *document.summary) if each)


def _escaped(text: str) -> str:
    return _SPECIAL.sub(lambda found: _ESCAPES.get(found[0]) or rf"\({_IN_MATH[found[0]]}\)", text)


def _sentence(sentence: Iterable[str | Math]) -> str:
    return "".join(_escaped(part) if isinstance(part, str) else _inline(part) for part in sentence)


def _pieces(formula: Math, display: bool) -> list[str]:
    from tutor.rendering.typesetting.cutting import Cutter

    return list(map(str, Cutter(formula.notation, LINE_WIDTH, display, blocks=False)(formula.box)))


def _inline(formula: Math) -> str:
    return r"\allowbreak".join(rf"\({piece}\)" for piece in _pieces(formula, False))


def _step(step: WordedStep, lang: str, depth: int = 0) -> str:
    title = rf"\textbf{{{_sentence(step.title)}{translate('document.stop', lang)}}} " if step.title else ""
    inner = "\n\n".join(_step(each, lang, depth + 1) for each in step.steps)
    work = (
        f"\\begin{{work}}\n{inner}\n\\end{{work}}"
        if inner and depth < DEEPEST_INDENT
        else inner and "\n" + inner
    )
    return "\n".join(filter(None, [title + _sentence(step.text), *map(_display, step.math), work]))


def _display(display: Display) -> str:
    if isinstance(display, WordedTable):
        return rf"\[ \fit{{$\renewcommand{{\arraystretch}}{{1.6}}{display_latex(display)}$}} \]"
    from tutor.rendering.typesetting.matrices import abridged

    shown, definitions, wholes = abridged(display)
    lines = [_lines(formula) for formula in (shown, *definitions)]
    for matrix in wholes:
        size = f"{len(matrix.box.parts)} × {len(matrix.box.parts[0].parts)}"
        lines.append(_escaped(translate("document.corner", display.notation.lang, size=size)))
    return "\n".join(lines)


def _lines(formula: Math) -> str:
    pieces = _pieces(formula, True)
    if len(pieces) == 1 and not any(map(_is_rigid, walk(formula.box))):
        return rf"\[ {pieces[0]} \]"
    wrapping = "\\allowbreak\n".join(rf"\fit{{$\displaystyle {piece}$}}" for piece in pieces)
    return f"\\begin{{longmath}}\n{wrapping}\n\\end{{longmath}}"


def _is_rigid(box: Box) -> bool:
    return box.kind == "matrix" and len(box.parts[0].parts) > 4


def _cell(cell: Sentence) -> str:
    return "".join(part.latex if isinstance(part, Math) else rf"\text{{{_escaped(part)}}}" for part in cell)


def display_latex(display: Display) -> str:
    """One formula, whole; a table is an array."""
    if isinstance(display, Math):
        return display.latex
    rows = [" & ".join(map(_cell, row)) for row in (display.header, *display.rows) if row]
    columns = "l" * max(map(len, (display.header, *display.rows)))
    return rf"\begin{{array}}{{{columns}}} " + r" \\ ".join(rows) + r" \end{array}"
