"""What a worksheet holds, and `worksheet.json`. Every file ever written must stay readable."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from tutor.messages import LANGUAGES, BadInput
from tutor.requests import Request
from tutor.teaching.decoding import decode
from tutor.teaching.tables import Section

SCHEMA = 1
MOST_VARIANTS = 200
MOST_PROBLEMS = 20
MOST_SPACE = 20
PAPERS = ("A4", "Letter")
LAYOUTS = ("page", "compact")
PARTIAL_REASONS = (
    "missing-constant",
    "dependent-constants",
    "lost-solution",
    "wrong-domain",
    "constant-left",
)
OWN_TOPIC = "own"


@dataclass(frozen=True)
class Exercise:
    number: int
    topic: str
    problem: str
    answer: str  # empty for a teacher's own problem that no method solves
    method: str | None = None
    level: int | None = None
    task: str | None = None  # this and the story are in the sheet's language, with LaTeX between dollars
    story: str | None = None
    terms: int | None = None
    max_degree: int | None = None

    def request(self, lang: str) -> Request:
        return Request(self.problem, None, self.method, lang, terms=self.terms, max_degree=self.max_degree)


@dataclass(frozen=True)
class Variant:
    number: int
    problems: tuple[Exercise, ...]
    student: str | None = None


@dataclass(frozen=True)
class Settings:
    """All of a worksheet but its problems. A spec and the stored file name these alike."""

    title: str | None = None
    lang: str = "en"
    group: str | None = None
    paper: str = "A4"
    layout: str = "page"
    space: int | None = None  # centimetres under each problem; by default the page is shared out
    link: str | None = None  # printed as a QR code
    seed: int | None = None
    scores: Mapping[str, float] = field(default_factory=dict)  # by the reason of a partial answer


@dataclass(frozen=True)
class Sheet:
    variants: tuple[Variant, ...]
    settings: Settings = Settings()

    @property
    def exercises(self) -> list[Exercise]:
        return [exercise for variant in self.variants for exercise in variant.problems]

    @property
    def by_numbers(self) -> dict[tuple[int, int], Exercise]:
        """By the number of the variant and that of the problem."""
        return {(v.number, exercise.number): exercise for v in self.variants for exercise in v.problems}

    def to_json(self) -> dict[str, Any]:
        variants = [
            {
                **_given({"number": v.number, "student": v.student}),
                "problems": [_given(asdict(e)) for e in v.problems],
            }
            for v in self.variants
        ]
        return {"schema": SCHEMA, **_given(asdict(self.settings)), "variants": variants}

    def to_bytes(self) -> bytes:
        return (json.dumps(self.to_json(), ensure_ascii=False, indent=1) + "\n").encode()


def _given(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value not in (None, {})}


def settings_in(top: Section, lang: str = "en") -> Settings:
    link = top.text("link", 300)
    if link and not link.startswith(("http://", "https://")):
        raise BadInput("worksheet.bad-link")
    return Settings(
        title=top.text("title", 150),
        lang=top.one_of("lang", LANGUAGES, lang),
        group=top.text("group", 60),
        paper=top.one_of("paper", PAPERS, "A4"),
        layout=top.one_of("layout", LAYOUTS, "page"),
        space=top.within("space", 0, MOST_SPACE, None),
        link=link,
        seed=top.get("seed", int, None),
        scores=checked_scores(top.get("scores", dict, {})),
    )


def checked_scores(scores: Mapping[str, Any]) -> dict[str, float]:
    given = Section(scores, "scores", PARTIAL_REASONS)
    for reason in scores:
        if not 0 <= given.get(reason, float) <= 1:
            raise BadInput("bank.out-of-range", key=reason, where=given.where, low=0, high=1)
    return dict(scores)


def sheet_from_bytes(content: bytes, name: str = "worksheet.json") -> Sheet:
    try:
        return sheet_from_json(json.loads(decode(content, name).text), name)
    except BadInput:
        raise
    except (ValueError, RecursionError) as error:
        raise BadInput("worksheet.not-a-worksheet", path=name) from error


def sheet_from_json(data: Any, name: str = "worksheet.json") -> Sheet:
    """Fields that this version does not know are ignored."""
    if not isinstance(data, dict) or "variants" not in data or type(data.get("schema")) is not int:
        raise BadInput("worksheet.not-a-worksheet", path=name)
    if data["schema"] != SCHEMA:
        raise BadInput("worksheet.newer-schema", path=name, schema=data["schema"])
    top = Section(data, name)
    rows = enumerate(top.items("variants", dict), 1)
    variants = tuple(_variant(Section(row, f"{name}, variants[{k}]")) for k, row in rows)
    _require_numbering([variant.number for variant in variants], "variants", name)
    check_size(len(variants), max(len(variant.problems) for variant in variants))
    return Sheet(variants, settings_in(top))


def check_size(variants: int, problems: int) -> None:
    if variants > MOST_VARIANTS or problems > MOST_PROBLEMS:
        raise BadInput("worksheet.too-large", variants=MOST_VARIANTS, problems=MOST_PROBLEMS)


def _variant(row: Section) -> Variant:
    rows = enumerate(row.items("problems", dict), 1)
    problems = tuple(_exercise(Section(each, f"{row.where}, problems[{k}]")) for k, each in rows)
    _require_numbering([exercise.number for exercise in problems], "problems", row.where)
    return Variant(row.get("number", int), problems, row.get("student", str, None))


def _exercise(row: Section) -> Exercise:
    return Exercise(
        number=row.get("number", int),
        topic=row.get("topic", str, OWN_TOPIC),
        problem=row.get("problem", str),
        answer=row.get("answer", str, ""),
        **{key: row.get(key, str, None) for key in ("method", "task", "story")},
        **{key: row.get(key, int, None) for key in ("level", "terms", "max_degree")},
    )


def _require_numbering(numbers: list[int], key: str, where: str) -> None:
    if not numbers:
        raise BadInput("bank.missing-key", key=key, where=where)
    if len(set(numbers)) < len(numbers):
        raise BadInput("worksheet.repeated-number", key=key, where=where)
