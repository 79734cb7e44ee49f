"""A table too wide for paper, parted into several. Widths are in em."""

from __future__ import annotations

from collections.abc import Iterator

from tutor.rendering.document import Math, Sentence, WordedTable
from tutor.rendering.typesetting.cutting import Cutter

CELL_WIDTH = 9.0  # a wider formula wraps in its cell
TABLE_WIDTH = 40.0
PADDING = 1.0
LETTER_WIDTH = 0.6


def _least_width(cell: Sentence) -> float:
    def width(part: str | Math) -> float:
        if isinstance(part, Math):
            return Cutter(part.notation, CELL_WIDTH).width(part.box)
        return LETTER_WIDTH * max(map(len, part.split()), default=0)

    return min(max(map(width, cell), default=0), 1.3 * CELL_WIDTH) + PADDING


def page_wide(table: WordedTable) -> Iterator[WordedTable]:
    """Each part repeats the first column."""
    rows = (table.header, *table.rows)
    count = max(map(len, rows))
    widths = [max(_least_width(row[k]) for row in rows if k < len(row)) for k in range(count)]
    groups = [[0]]
    for k in range(1, count):
        if sum(widths[j] for j in (*groups[-1], k)) > TABLE_WIDTH:
            groups.append([0])
        groups[-1].append(k)
    for group in groups:
        header, *body = (tuple(row[k] for k in group if k < len(row)) for row in rows)
        yield WordedTable(header, tuple(body))
