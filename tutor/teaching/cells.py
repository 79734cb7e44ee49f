"""The rows of a CSV or XLSX file, as text."""

from __future__ import annotations

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from tutor.messages import BadInput

DELIMITERS = ",;\t|"
MOST_UNPACKED_MEGABYTES = 100
MOST_ROWS = 100_000
MOST_COLUMNS = 200
DATE = "#DATE!"  # stands for what a spreadsheet turned into a date, in the manner of its own errors
_OTHER_FORMATS = (b"\xd0\xcf\x11\xe0", b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b")


@dataclass(frozen=True)
class Row:
    number: int
    cells: tuple[str, ...]
    formulas: dict[int, str] = field(default_factory=dict)  # by column, where no text came of them

    def __getitem__(self, column: int) -> str:
        return self.cells[column].strip() if column < len(self.cells) else ""


@dataclass(frozen=True)
class Grid:
    """A sheet without its empty rows."""

    rows: tuple[Row, ...]
    name: str = ""
    delimiter: str = ""


def is_workbook(content: bytes, name: str) -> bool:
    if content.startswith(_OTHER_FORMATS):
        raise BadInput("responses.other-format", path=name)
    return content.startswith(b"PK\x03\x04")


def text_grid(text: str, delimiter: str) -> Grid:
    text = text.replace("\0", "").rstrip("\x1a")
    dialect: dict[str, Any] = {"delimiter": delimiter, "skipinitialspace": f'{delimiter} "' in text}
    try:
        records = list(csv.reader(io.StringIO(text, newline=""), **dialect, strict=True))
    except csv.Error:
        records = list(_by_lines(text, dialect))
    rows = (Row(number, tuple(cells)) for number, cells in enumerate(records, 1))
    return Grid(tuple(row for row in rows if any(map(str.strip, row.cells))), delimiter=delimiter)


def _by_lines(text: str, dialect: dict[str, Any]) -> Iterator[list[str]]:
    """So that one stray quotation mark does not swallow the rows after it."""
    for line in io.StringIO(text, newline=None):
        try:
            yield next(csv.reader([line.rstrip("\n")], **dialect))
        except csv.Error:
            yield line.rstrip("\n").split(dialect["delimiter"])


def workbook_grids(content: bytes, name: str) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_MEGABYTES * 2**20:
                raise BadInput("file.large", path=name, limit=MOST_UNPACKED_MEGABYTES)
        with warnings.catch_warnings(action="ignore"):
            shown, typed = _workbook(content, values=True), _workbook(content, values=False)
            return [
                Grid(tuple(_rows(sheet, typed[sheet.title], name)), sheet.title) for sheet in shown.worksheets
            ]
    except BadInput:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a damaged file
        raise BadInput("responses.other-format", path=name) from error


def _workbook(content: bytes, values: bool) -> Any:
    from openpyxl import load_workbook

    return load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _rows(shown: Any, typed: Any, name: str) -> Iterator[Row]:
    shown.reset_dimensions()  # some services record a size of one cell
    typed.reset_dimensions()
    pairs = zip(shown.iter_rows(values_only=True), typed.iter_rows(values_only=True), strict=True)
    for number, (values, sources) in enumerate(pairs, 1):
        cells = tuple(map(_text, values[:MOST_COLUMNS]))
        formulas = {
            column: str(getattr(source, "text", source))
            for column, (value, source) in enumerate(zip(values[:MOST_COLUMNS], sources, strict=False))
            if source != value and (not isinstance(value, str) or value.startswith("#"))
        }
        if any(map(str.strip, cells)) or formulas:
            if number > MOST_ROWS:
                raise BadInput("responses.many-rows", path=name, limit=MOST_ROWS)
            yield Row(number, cells, formulas)


def _text(value: Any) -> str:
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return DATE
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    return "" if value is None else str(value)
