"""`tutor.worksheet` and `tutor.grade`."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from tutor.files import read_file, write_files
from tutor.languages import system_language
from tutor.messages import LANGUAGES, BadInput
from tutor.results import Destination, Json, notebook_frame, save
from tutor.teaching import printing, reports
from tutor.teaching.folder import files_of, spare_filled_form
from tutor.teaching.generating import generate
from tutor.teaching.grading import grade_responses, with_marking
from tutor.teaching.marks import Marks
from tutor.teaching.notices import Notice
from tutor.teaching.progress import Progress
from tutor.teaching.spec import read_spec_file, spec_from
from tutor.teaching.stored import Sheet, sheet_from_bytes, sheet_from_json

_DOCUMENTS: dict[str, Callable[[Sheet], list[printing.Part]]] = {
    "worksheet": printing.sheet_parts,
    "answers": printing.answer_parts,
    "solutions": printing.solution_parts,
}


class Worksheet:
    """`document` is `worksheet`, `answers` or `solutions`. It is also written to any `path` given."""

    def __init__(self, sheet: Sheet, notices: list[Notice], solutions: bool) -> None:
        self._sheet, self._solutions = sheet, solutions
        self.seed, self.notices = sheet.settings.seed, notices

    def to_json(self) -> Json:
        return self._sheet.to_json()

    def to_html(self, path: Destination = None, document: str = "worksheet") -> str:
        return str(save(self._printed(document, "html").decode(), path))

    def to_pdf(self, path: Destination = None, document: str = "worksheet") -> bytes:
        return bytes(save(self._printed(document, "pdf"), path))

    def save(self, folder: str | os.PathLike[str], progress: Progress | None = None) -> list[Path]:
        """Write the sheets, the key, the blank form and worksheet.json, and give their paths."""
        spare_filled_form(Path(folder))
        files, notices = files_of(self._sheet, self._solutions, progress)
        contents = {Path(folder, name): files[name] for name in sorted(files, reverse=True)}
        write_files(contents)
        stale = [Path(folder, f"{name}.{form}") for name in _DOCUMENTS for form in ("pdf", "html")]
        notices += [
            Notice("worksheet.stale", {"path": str(p)}) for p in stale if p not in contents and p.exists()
        ]
        self.notices += [notice for notice in notices if notice not in self.notices]
        return list(contents)

    def _printed(self, document: str, form: str) -> bytes:
        if document not in _DOCUMENTS:
            raise BadInput(
                "bank.not-a-choice", key="document", where="worksheet", known=", ".join(_DOCUMENTS)
            )
        return printing.printed([_DOCUMENTS[document](self._sheet)], form)[0]

    def _repr_html_(self) -> str:
        return notebook_frame(self.to_html())

    def __repr__(self) -> str:
        variants = self._sheet.variants
        return f"<worksheet: {len(variants)} × {len(variants[0].problems)}, seed {self.seed}>"


def worksheet(spec: Any = None, /, *, progress: Progress | None = None, **options: Any) -> Worksheet:
    """Make a worksheet. The options are the keys of a spec, and override those of `spec`.

    `spec` is the path of a TOML file, a dict of the same keys, or just the topics.

    >>> tutor.worksheet(topics="separable:2,linear:3", variants=30, seed=1).save("quiz")
    """
    where = "worksheet"
    if isinstance(spec, os.PathLike) or (isinstance(spec, str) and spec.lower().endswith(".toml")):
        spec, where = read_spec_file(Path(spec)), Path(spec).name
    elif not isinstance(spec, Mapping):
        spec = {"topics": spec}
    given = {name: value for name, value in options.items() if value is not None}
    wanted = spec_from({**spec, **given}, where, system_language())
    return Worksheet(*generate(wanted, progress), wanted.solutions)


class Grades:
    """Each form is also written to `path`, if that is given."""

    def __init__(self, marks: Marks) -> None:
        self._marks, self.notices = marks, list(marks.notices)

    def to_json(self) -> Json:
        return reports.to_json(self._marks)

    def to_html(self, path: Destination = None) -> str:
        return str(save(reports.report(self._marks, "html").decode(), path))

    def to_pdf(self, path: Destination = None) -> bytes:
        return bytes(save(reports.report(self._marks, "pdf"), path))

    def to_csv(self, path: Destination = None) -> bytes:
        return bytes(save(reports.report(self._marks, "csv"), path))

    def save(self, path: str | os.PathLike[str], progress: Progress | None = None) -> None:
        """In the form that the name ends with: csv, xlsx, pdf or html."""
        save(reports.report(self._marks, reports.form_of(Path(path)), progress), path)

    def summary(self, lang: str = "en") -> str:
        return reports.summary(self._marks, lang)

    def _repr_html_(self) -> str:
        return notebook_frame(self.to_html())

    def __repr__(self) -> str:
        return f"<{self.summary()}>"


def grade(
    worksheet: Worksheet | Mapping[str, Any] | str | os.PathLike[str],
    responses: str | os.PathLike[str],
    *,
    lang: str | None = None,
    scores: Mapping[str, float] | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
) -> Grades:
    """Mark a CSV or XLSX file of answers to a worksheet: the object, its JSON, its file or its folder.

    The feedback is in the worksheet's language, unless `lang` names another.

    >>> tutor.grade("quiz/worksheet.json", "answers.xlsx", scores={"lost-solution": 1}).save("marks.xlsx")
    """
    if lang not in (None, *LANGUAGES):
        raise BadInput("request.language", languages=", ".join(LANGUAGES))
    sheet, path = with_marking(_sheet_of(worksheet), lang, scores or {}), Path(responses)
    return Grades(grade_responses(sheet, read_file(path), path.name, encoding, progress))


def _sheet_of(given: Worksheet | Mapping[str, Any] | str | os.PathLike[str]) -> Sheet:
    if isinstance(given, Worksheet | Mapping):
        return sheet_from_json(given.to_json() if isinstance(given, Worksheet) else dict(given))
    path = Path(given, "worksheet.json") if Path(given).is_dir() else Path(given)
    return sheet_from_bytes(read_file(path), path.name)
