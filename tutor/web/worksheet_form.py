"""The fields of the worksheet page as a spec. They carry all that is needed to make the same sheet again."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from tutor.messages import BadInput, translate
from tutor.teaching import bank
from tutor.teaching.spec import Spec, spec_from

MOST_SWAPS = 200
_TEXTS = ("title", "group", "paper", "layout", "link")
_NUMBERS = ("level", "variants", "space", "seed")


def spec_from_form(form: Mapping[str, str], lang: str) -> Spec:
    counts = {topic.name: _number(form, f"count-{topic.name}") for topic in bank.topics()}
    data: dict[str, Any] = {
        **{name: form.get(name) or None for name in _TEXTS},
        **{name: _number(form, name) for name in _NUMBERS},
        "topics": {name: count for name, count in counts.items() if count},
        "problems": _lines(form.get("problems", "")),
        "students": _lines(form.get("students", "")),
        "solutions": bool(form.get("solutions")),
        "swaps": [int(number) for number in re.findall("[0-9]{1,2}", form.get("swaps", ""))][:MOST_SWAPS],
        "lang": form.get("sheet-lang") or lang,
    }
    if data["students"]:
        data["variants"] = max(data["variants"] or 0, len(data["students"]))
    return spec_from(data, translate("worksheet.page-title", lang))


def _lines(text: str) -> list[str]:
    return list(filter(None, map(str.strip, text.splitlines())))


def _number(form: Mapping[str, str], name: str) -> int | None:
    text = form.get(name, "").strip()
    if text and not re.fullmatch(r"-?\d{1,18}", text):
        raise BadInput("worksheet.not-a-number", text=text[:40])
    return int(text) if text else None
