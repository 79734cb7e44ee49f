"""A solution as a LaTeX source file."""

from __future__ import annotations

from tutor.rendering.document import Display, Math, Sentence


def _cell(cell: Sentence) -> str:
    return "".join(part.latex if isinstance(part, Math) else rf"\text{{{part}}}" for part in cell)


def display_latex(display: Display) -> str:
    if isinstance(display, Math):
        return display.latex
    rows = [" & ".join(map(_cell, row)) for row in (display.header, *display.rows) if row]
    columns = "l" * max(map(len, (display.header, *display.rows)))
    return rf"\begin{{array}}{{{columns}}} " + r" \\ ".join(rows) + r" \end{array}"
