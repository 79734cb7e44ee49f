"""The files of a worksheet."""

from __future__ import annotations

from pathlib import Path

from tutor.files import read_file
from tutor.messages import BadInput, translate
from tutor.rendering.pdf import NoPdfEngine
from tutor.teaching import printing
from tutor.teaching.cells import workbook_grids
from tutor.teaching.notices import Notice
from tutor.teaching.progress import Progress
from tutor.teaching.spreadsheets import Cell, Table, to_xlsx
from tutor.teaching.stored import Sheet
from tutor.teaching.worded import keys

FORM = "responses.xlsx"


def files_of(
    sheet: Sheet, solutions: bool, progress: Progress | None = None
) -> tuple[dict[str, bytes], list[Notice]]:
    """By name. On a system that cannot make a PDF, the documents are printable HTML."""
    worded = keys(sheet.exercises, sheet.settings.lang, progress)
    documents = {
        "answers": printing.answer_parts(sheet, worded),  # the longest job starts first
        "worksheet": printing.sheet_parts(
            sheet, {exercise: key.statement for exercise, key in worded.items()}
        ),
        **({"solutions": printing.solution_parts(sheet)} if solutions else {}),
    }
    form, notices = "pdf", []
    try:
        contents = printing.printed(list(documents.values()), form, progress)
    except NoPdfEngine as error:
        form, notices = "html", [Notice(error.key, error.values)]
        contents = printing.printed(list(documents.values()), form, progress)
    files = {f"{name}.{form}": content for name, content in zip(documents, contents, strict=True)}
    return {**files, FORM: blank_form(sheet), "worksheet.json": sheet.to_bytes()}, notices


def spare_filled_form(folder: Path) -> None:
    """Refuse to replace a form that someone has typed answers into: they could not be had again."""
    path = folder / FORM
    try:
        grids = workbook_grids(read_file(path), FORM)
    except BadInput:
        return
    if any(any(row.cells[2:]) or row.formulas for grid in grids for row in grid.rows[1:]):
        raise BadInput("worksheet.form-in-use", path=str(path))


def blank_form(sheet: Sheet) -> bytes:
    lang = sheet.settings.lang
    numbers = sorted({exercise.number for exercise in sheet.exercises})
    header = [translate("marks.student", lang), translate("marks.variant", lang), *map(str, numbers)]
    rows: list[list[Cell]] = [[v.student, v.number, *[None] * len(numbers)] for v in sheet.variants]
    return to_xlsx(
        [Table(translate("marks.responses", lang), header, rows, typed_in=(0, *range(2, len(header))))]
    )
