"""Rows as CSV or XLSX. Text stays text: nothing that a user wrote becomes a formula."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

Cell: TypeAlias = str | int | float | None

LONGEST_CELL = 32_767
_FORMULA_START = re.compile(r"\s*[-=+@＝＋－＠]|[\t\r]")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    typed_in: Sequence[int] = ()  # columns that people will fill, kept as text so that `-x + C` survives
    percent: Sequence[int] = ()


def to_csv(rows: Iterable[Sequence[Cell]]) -> bytes:
    """UTF-8 with a byte-order mark, which Excel needs."""
    text = io.StringIO()
    csv.writer(text).writerows([_for_csv(cell) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _for_csv(cell: Cell) -> Cell:
    if isinstance(cell, float):
        return f"{cell:g}"
    return f"'{cell}" if isinstance(cell, str) and _FORMULA_START.match(cell) else cell


def to_xlsx(tables: Iterable[Table]) -> bytes:
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    workbook.properties.creator = "ODE Tutor"
    for table in tables:
        _fill(workbook.create_sheet(table.title), table)
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    for column in range(len(table.header)):
        dimension = sheet.column_dimensions[get_column_letter(column + 1)]
        dimension.width = _width(table, column)
        if column in table.typed_in:
            dimension.number_format = "@"
    sheet.freeze_panes = "B2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    header = [_cell(sheet, heading) for heading in table.header]
    for cell in header:
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="E8EDF4")
        cell.alignment = Alignment(horizontal="center")
    sheet.append(header)
    wrapped = Alignment(vertical="top", wrap_text=True)
    for row in table.rows:
        cells = [_cell(sheet, value) for value in row]
        for column, cell in enumerate(cells):
            cell.alignment = wrapped
            if column in table.typed_in or column in table.percent:
                cell.number_format = "@" if column in table.typed_in else "0%"
        sheet.append(cells)


def _cell(sheet: Any, value: Cell) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, str) or not value:
        return WriteOnlyCell(sheet, None if value == "" else value)
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value)[:LONGEST_CELL])
    cell.data_type = "s"
    if _FORMULA_START.match(value):
        cell.quotePrefix = True  # so that it stays text after the teacher edits it
    return cell


def _width(table: Table, column: int) -> int:
    texts = [table.header[column], *(str(row[column] or "")[:80] for row in table.rows[:500])]
    longest = max(sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text) for text in texts)
    return min(max(longest + 3, 28 if column in table.typed_in else 7), 64)
