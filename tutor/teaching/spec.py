"""What a teacher asks for: from a TOML file, the command line, a form or Python."""

from __future__ import annotations

import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from tutor.files import read_file
from tutor.messages import BadInput
from tutor.teaching import bank
from tutor.teaching.decoding import decode
from tutor.teaching.stored import MOST_PROBLEMS, OWN_TOPIC, Exercise, Settings, check_size, settings_in
from tutor.teaching.tables import Section, parse_toml

SEEDS = 10**9
_KEYS = ("topics", "problems", "level", "variants", "students", "solutions", "swaps")
_TOPIC = re.compile(r"(?P<name>[\w-]+)(?:\s*[:：]\s*(?P<count>\d{1,6})(?:\s*[:：]\s*(?P<level>\d))?)?")


@dataclass(frozen=True)
class Portion:
    topic: str
    count: int
    level: int | None  # by default the problems rise from the first level to the last


@dataclass(frozen=True)
class Spec:
    portions: tuple[Portion, ...]
    own: tuple[Exercise, ...]
    variants: int
    students: tuple[str, ...]
    settings: Settings
    solutions: bool = False
    swaps: tuple[int, ...] = ()  # a problem's number, once for each time that it was swapped
    salt: str = ""  # a secret that changes the numbers but not the templates, so the seed gives no key away


def read_spec_file(path: Path) -> dict[str, Any]:
    decoded = decode(read_file(path), path.name)
    if decoded.guess:  # a wrong guess would print spoilt names on every sheet
        raise BadInput("file.doubtful-encoding", path=path.name)
    return parse_toml(decoded.text.replace("\r\n", "\n").replace("\r", "\n"), path.name)


def spec_from(data: Mapping[str, Any], where: str = "worksheet", lang: str = "en") -> Spec:
    """`lang` serves if the data names none. Without a seed, a new one is drawn."""
    top = Section(data, where, (*_KEYS, *(each.name for each in fields(Settings))))
    settings = settings_in(top, lang)
    if settings.seed is None:
        settings = replace(settings, seed=secrets.randbelow(SEEDS))
    portions = _portions(data.get("topics") or [], top.within("level", 1, 3, None), where)
    drawn = sum(portion.count for portion in portions)
    own = tuple(_own(row, k, where) for k, row in enumerate(top.get("problems", list, []), drawn + 1))
    students = tuple(filter(None, (" ".join(name.split())[:100] for name in top.items("students", str))))
    variants = top.get("variants", int, len(students) or 1)
    if not portions and not own:
        raise BadInput("worksheet.empty")
    if variants < 1:
        raise BadInput("worksheet.no-variants")
    if variants < len(students):
        raise BadInput("worksheet.few-variants", students=len(students), variants=variants)
    check_size(variants, drawn + len(own))
    return Spec(
        portions,
        own,
        variants,
        students,
        settings,
        top.get("solutions", bool, False),
        top.items("swaps", int),
    )


def _portions(topics: Any, level: int | None, where: str) -> tuple[Portion, ...]:
    """From `"linear:2,exact"`, a list of such parts or of tables, or a table of counts."""
    if isinstance(topics, Mapping):
        topics = [{"name": name, "count": count} for name, count in topics.items()]
    elif not isinstance(topics, list | tuple):
        topics = list(filter(str.strip, re.split("[,;，]", str(topics))))
    rows = (Section(_as_table(each), f"{where}, topics", ("name", "count", "level")) for each in topics)
    return tuple(_portion(row, level) for row in rows)


def _as_table(topic: Any) -> Any:
    if not isinstance(topic, str):
        return topic
    found = _TOPIC.fullmatch(topic.strip())
    if not found:
        raise BadInput("worksheet.bad-topic", text=topic[:60])
    return {key: text if key == "name" else int(text) for key, text in found.groupdict().items() if text}


def _portion(row: Section, level: int | None) -> Portion:
    name = bank.topic(row.get("name", str)).name
    return Portion(name, row.within("count", 1, MOST_PROBLEMS, 1), row.within("level", 1, 3, level))


def _own(data: Any, number: int, where: str) -> Exercise:
    keys = ("problem", "method", "task", "story", "terms", "max_degree")
    row = Section({"problem": data} if isinstance(data, str) else data, f"{where}, problems", keys)
    return Exercise(
        number=number,
        topic=OWN_TOPIC,
        problem=row.get("problem", str).strip(),
        answer="",
        method=row.get("method", str, None),
        task=row.text("task", 300),
        story=row.text("story", 2000),
        terms=row.get("terms", int, None),
        max_degree=row.get("max_degree", int, None),
    )
