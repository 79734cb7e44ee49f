"""The exercise bank: one TOML file a topic. docs/exercises.md describes the format."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from tutor.messages import BadInput
from tutor.paths import EXERCISES
from tutor.teaching.tables import Section, Wording, parse_toml

LEVELS = (1, 2, 3)
OWN_FOLDER = "ODE_TUTOR_EXERCISES"
_RANGE = re.compile(r"\s*(±|\+-)?\s*(-?\d{1,3})\s*\.\.\s*(-?\d{1,3})\s*")
_SHARED = ("method", "named", "easier", "task", "terms", "max_degree", "longest_answer", "largest_number")
_TOPIC_KEYS = ("title", "order", "example", "template", *_SHARED)
_TEMPLATE_KEYS = ("name", "level", "choose", "let", "require", "problem", "story", *_SHARED)


@dataclass(frozen=True)
class Choice:
    """Names that get their formulas together, from one of the rows."""

    names: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Template:
    topic: str
    name: str
    level: int
    problem: str
    choices: tuple[Choice, ...]
    definitions: Mapping[str, str]
    requirements: tuple[str, ...]
    story: Wording | None
    task: Wording | None
    method: str
    named: bool
    easier: tuple[str, ...]
    terms: int | None
    max_degree: int | None
    longest_answer: int
    largest_number: int


@dataclass(frozen=True)
class Example:
    problem: str
    method: str | None  # only where the solver would not pick it unasked


@dataclass(frozen=True)
class Topic:
    name: str
    title: Wording
    order: int
    examples: tuple[Example, ...]
    templates: tuple[Template, ...]

    def at_level(self, level: int) -> tuple[Template, ...]:
        """The templates of that level, or else of the nearest level that has any."""
        nearest = min((t.level for t in self.templates), key=lambda other: (abs(other - level), other))
        return tuple(t for t in self.templates if t.level == nearest)


def topic_files() -> dict[str, Path]:
    """A teacher's own folder adds topics, and replaces those of the same name."""
    folders = [EXERCISES, *map(Path, filter(None, [os.environ.get(OWN_FOLDER)]))]
    return {path.stem: path for folder in folders for path in sorted(folder.glob("*.toml"))}


def topics() -> tuple[Topic, ...]:
    """Every topic, in the order of a course."""
    return tuple(sorted(map(load_topic, topic_files().values()), key=lambda each: (each.order, each.name)))


def topic(name: str) -> Topic:
    files = topic_files()
    if name not in files:
        raise BadInput("bank.unknown-topic", name=name, known=", ".join(each.name for each in topics()))
    return load_topic(files[name])


def load_topic(path: Path) -> Topic:
    return _load(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=256)
def _load(path: Path, _changed: int) -> Topic:
    data = parse_toml(path.read_text(encoding="utf-8-sig", errors="replace"), path.name)
    top = Section(data, path.name, _TOPIC_KEYS)
    shared = {key: data[key] for key in _SHARED if key in data}
    templates = tuple(
        _template(path.stem, Section({**shared, **row}, f"{path.name}, [[template]] {k}", _TEMPLATE_KEYS))
        for k, row in enumerate(top.items("template", dict), 1)
    )
    if not templates:
        raise BadInput("bank.missing-key", key="[[template]]", where=path.name)
    names = [template.name for template in templates]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise BadInput("bank.repeated-name", name=repeated[0], where=path.name)
    rows = (
        Section(row, f"{path.name}, [[example]]", ("problem", "method")) for row in top.items("example", dict)
    )
    examples = tuple(Example(row.get("problem", str), row.get("method", str, None)) for row in rows)
    return Topic(path.stem, top.wording("title"), top.get("order", int, 1000), examples, templates)


def _template(topic_name: str, row: Section) -> Template:
    return Template(
        topic=topic_name,
        name=row.get("name", str),
        level=row.within("level", LEVELS[0], LEVELS[-1]),
        problem=row.get("problem", str),
        choices=tuple(_choice(key, value, row.where) for key, value in row.get("choose", dict, {}).items()),
        definitions={name: str(value) for name, value in row.get("let", dict, {}).items()},
        requirements=row.items("require", str),
        story=row.wording("story", None),
        task=row.wording("task", None),
        method=row.get("method", str, topic_name),
        named=row.get("named", bool, False),
        easier=row.items("easier", str),
        terms=row.get("terms", int, None),
        max_degree=row.get("max_degree", int, None),
        longest_answer=row.get("longest_answer", int, 70),
        largest_number=row.get("largest_number", int, 60),
    )


def _choice(key: str, offered: Any, where: str) -> Choice:
    names = tuple(name.strip() for name in key.split(","))
    rows: list[tuple[str, ...]] = []
    for item in offered if isinstance(offered, list) else [offered]:
        if isinstance(item, list):
            rows.append(tuple(map(str, item)))
        else:
            rows.extend((value,) for value in _spread(str(item)))
    if not rows or any(len(row) != len(names) for row in rows):
        raise BadInput("bank.bad-choice", key=key, where=where)
    return Choice(names, tuple(rows))


def _spread(text: str) -> list[str]:
    """The integers of a range such as 1..4 or ±1..4; any other text is one formula."""
    found = _RANGE.fullmatch(text)
    if not found:
        return [text]
    numbers = range(int(found[2]), int(found[3]) + 1)
    return [str(n) for n in dict.fromkeys(s * n for n in numbers for s in ((1, -1) if found[1] else (1,)))]
