"""Students' answers from a table, wide or long. A row that cannot be used is reported, never just dropped."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from tutor.messages import BadInput
from tutor.teaching.cells import DELIMITERS, MOST_ROWS, Grid, Row, is_workbook, text_grid, workbook_grids
from tutor.teaching.decoding import decode
from tutor.teaching.headings import Columns, columns_of, plain
from tutor.teaching.notices import Notice
from tutor.teaching.stored import Variant

HEADER_DEPTH = 50  # non-empty rows that may stand above the header
_SPREADSHEET_ERROR = re.compile(r"#[^\W\d_]{2,}[/0]*[?!]|#(N/A|Н/Д)|#{3,}|(Err|Ошибка|错误)[:：] ?\d{3}")
_SPREADSHEET_FUNCTION = re.compile(r"(?:_xlfn\.)?\b(A?(?:SIN|COS|TAN|COT)H?|SEC|CSC|EXP|LN|LOG|SQRT|ABS)\(")


@dataclass(frozen=True)
class Response:
    student: str
    variant: int
    problem: int
    answer: str

    @property
    def is_destroyed(self) -> bool:
        """The spreadsheet kept only its own error, such as #NAME?, in place of the answer."""
        return bool(_SPREADSHEET_ERROR.fullmatch(self.answer))


def read_responses(
    content: bytes, name: str, variants: tuple[Variant, ...], encoding: str | None = None
) -> tuple[list[Response], list[Notice]]:
    collector = _Collector({variant.number: variant for variant in variants})
    if is_workbook(content, name):
        grids = [grid for grid in workbook_grids(content, name) if grid.rows]
    else:
        decoded = decode(content, name, encoding)
        grids = [_delimited(decoded.text, name)]
        if decoded.guess:
            collector.notices.append(Notice("responses.guessed-encoding", {"encoding": decoded.guess}))
    if not any(map(_header, grids)):
        raise BadInput("responses.no-header", path=name)
    for grid in grids:
        collector.add(grid, f" ({grid.name})" if len(grids) > 1 else "")
    if not collector.responses and not collector.notices:
        raise BadInput("responses.no-rows", path=name)
    return collector.responses, collector.notices


def _delimited(text: str, name: str) -> Grid:
    if text.count("\n") > MOST_ROWS:
        raise BadInput("responses.many-rows", path=name, limit=MOST_ROWS)

    def known_columns(delimiter: str) -> int:
        header = _header(text_grid(text[:100_000], delimiter))
        return len(header[1].roles) + len(header[1].answers) if header else 0

    return text_grid(text, max(DELIMITERS, key=known_columns))


def _header(grid: Grid) -> tuple[int, Columns] | None:
    """The first row that reads as a header. One with a variant column beats a title that happens to."""
    found = [
        (k, columns) for k, row in enumerate(grid.rows[:HEADER_DEPTH]) if (columns := columns_of(row.cells))
    ]
    return next((each for each in found[:3] if each[1].of("variant")), found[0] if found else None)


def _whole_number(text: str) -> int | None:
    """3 from `3`, `3.0`, `3,00`, `Variant 3` or `第三卷`."""
    if re.fullmatch(r"\d([.,]\d+)?[Ee]\+?0?\d", text):
        text = f"{float(text.replace(',', '.')):f}"
    found = re.fullmatch(r"\D*(\d{1,6})(?: 0+)?\D*", plain(text))
    return int(found[1]) if found and not text.startswith(("-", "−")) else None


def _typed(row: Row, column: int) -> str:
    """The answer as the student typed it, before a spreadsheet took it for a formula."""
    text = re.sub(r"^'(?=[-=+@])", "", row.formulas.get(column) or row[column]).replace("\xa0", " ")
    if not text.startswith("="):
        return text
    if quoted := re.fullmatch(r'="([^"]*)"', text):
        return quoted[1]
    return _SPREADSHEET_FUNCTION.sub(lambda found: f"{found[1].lower()}(", text[1:].lstrip("+ "))


def _first(row: Row, columns: list[int]) -> str:
    return next((" ".join(row[column].split()) for column in columns if row[column]), "")


class _Unusable(Exception):
    def __init__(self, key: str, **values: object) -> None:
        self.key, self.values = key, values


@dataclass
class _Collector:
    variants: dict[int, Variant]
    responses: list[Response] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    _places: dict[tuple[str, int, int], str] = field(default_factory=dict)
    _people: dict[tuple[str, int], dict[str, str]] = field(default_factory=dict)

    def add(self, grid: Grid, sheet: str) -> None:
        header = _header(grid)
        if header is None:
            self.notices.append(Notice("responses.skipped-sheet", {"sheet": grid.name}))
            return
        start, columns = header
        self._report_columns(columns, f"{grid.rows[start].number}{sheet}")
        headings, person = list(map(plain, grid.rows[start].cells)), None
        for row in grid.rows[start + 1 :]:
            if plain(row[0]) == headings[0] and list(map(plain, row.cells)) == headings:
                continue  # two files were joined
            place = f"{row.number}{sheet}"
            try:
                row = _aligned(row, columns, grid.delimiter)
                continued, person = person if columns.is_long else None, None
                person = self._person(row, columns, place, continued)
                if person is not None:
                    self._take(*person, list(self._answers(row, columns, self.variants[person[1]])), place)
            except _Unusable as fault:
                self.notices.append(Notice(fault.key, {"row": place, **fault.values}))

    def _report_columns(self, columns: Columns, place: str) -> None:
        if columns.is_long:
            return
        expected = {exercise.number for variant in self.variants.values() for exercise in variant.problems}
        for number in sorted(expected - set(columns.answers.values())):
            self.notices.append(Notice("responses.missing-column", {"row": place, "problem": number}))
        for number in sorted(set(columns.answers.values()) - expected):
            self.notices.append(Notice("responses.extra-column", {"row": place, "problem": number}))
        for number in columns.repeated:
            self.notices.append(Notice("responses.repeated-column", {"row": place, "problem": number}))

    def _person(
        self, row: Row, columns: Columns, place: str, above: tuple[str, int] | None
    ) -> tuple[str, int] | None:
        """The student and the variant; None for a line of the blank form that nobody used."""
        parts = (_first(row, columns.of(role)) for role in ("family", "given"))
        name = " ".join(filter(None, parts)) or _first(row, columns.of("student"))
        identity, written = _first(row, columns.of("identity")), _first(row, columns.of("variant"))
        name = re.sub(r"^'(?=[-=+@])", "", name or identity)
        if not name and not any(_typed(row, c) for c in (*columns.answers, *columns.of("answer"))):
            return None
        if not name and above and (not written or _whole_number(written) == above[1]):
            return above  # merged cells, or a name written once for several rows
        variant = self._variant(written, name or "?")
        if not name:
            self.notices.append(Notice("responses.no-name", {"row": place}))
            return f"? {place}", variant
        # Two students of one name and variant stay two if the file tells them apart.
        tag = identity or _first(row, columns.of("group"))
        known = self._people.setdefault((name.casefold(), variant), {})
        return known.setdefault(tag.casefold(), f"{name} ({tag})" if known and tag else name), variant

    def _variant(self, written: str, name: str) -> int:
        if written:
            number = _whole_number(written)
            if number is None or number not in self.variants:
                raise _Unusable("responses.unknown-variant", student=name, variant=written[:40])
            return number
        listed = [
            n
            for n, variant in self.variants.items()
            if variant.student and plain(variant.student) == plain(name)
        ]
        if len(possible := listed or list(self.variants)) != 1:
            raise _Unusable("responses.no-variant", student=name)
        return possible[0]

    def _answers(self, row: Row, columns: Columns, variant: Variant) -> Iterator[tuple[int, str]]:
        numbers = [exercise.number for exercise in variant.problems]
        if not columns.is_long:
            yield from ((n, _typed(row, column)) for column, n in columns.answers.items() if n in numbers)
            return
        written = _first(row, columns.of("problem"))
        number = numbers[0] if len(numbers) == 1 and not written else _whole_number(written)
        if number is None or number not in numbers:
            raise _Unusable("responses.unknown-problem", problem=written[:40], variant=variant.number)
        yield number, _typed(row, columns.of("answer")[0])

    def _take(self, student: str, variant: int, answers: list[tuple[int, str]], place: str) -> None:
        keys = [(student.casefold(), variant, number) for number, _ in answers]
        if earlier := next((self._places[key] for key in keys if key in self._places), None):
            raise _Unusable("responses.duplicate", student=student, first=earlier)
        self._places.update(dict.fromkeys(keys, place))
        self.responses.extend(Response(student, variant, number, answer) for number, answer in answers)


def _aligned(row: Row, columns: Columns, delimiter: str) -> Row:
    """A row of text with more cells than headings has a delimiter inside an answer that lacks quotes."""
    last = columns.width - 1
    if not delimiter or not any(map(str.strip, row.cells[columns.width :])):
        return row
    if columns.is_long and columns.of("answer")[0] == last:
        return Row(row.number, (*row.cells[:last], delimiter.join(row.cells[last:]).rstrip(f"{delimiter} ")))
    raise _Unusable("responses.extra-cells")
