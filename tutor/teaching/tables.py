"""TOML that a teacher wrote, read so that every mistake is named with its place."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from tutor.messages import LANGUAGES, BadInput

REQUIRED: Any = object()
_SURROGATE = re.compile("[\ud800-\udfff]")  # what a byte from a terminal in another encoding becomes
_KIND_ERRORS = {
    str: "bank.not-text",
    int: "bank.not-integer",
    float: "bank.not-number",
    bool: "bank.not-boolean",
    list: "bank.not-list",
    dict: "bank.not-table",
}

Wording = Mapping[str, str]


class Section:
    """A TOML or JSON table. `where` names it in messages. Without `allowed`, any key may be present."""

    def __init__(self, data: Any, where: str, allowed: tuple[str, ...] = ()) -> None:
        if not isinstance(data, Mapping):
            raise BadInput("bank.not-table", key=where, where=where)
        self.data, self.where = data, where
        for key in data:
            if allowed and key not in allowed:
                raise BadInput("bank.unknown-key", key=key, where=where, known=", ".join(allowed))

    def get(self, key: str, kind: type, default: Any = REQUIRED) -> Any:
        value = self.data.get(key)
        if value is None:
            if default is REQUIRED:
                raise BadInput("bank.missing-key", key=key, where=self.where)
            return default
        return self._checked(key, value, kind)

    def items(self, key: str, kind: type, default: tuple[Any, ...] = ()) -> tuple[Any, ...]:
        return tuple(self._checked(key, item, kind) for item in self.get(key, list, default))

    def text(self, key: str, longest: int) -> str | None:
        """An optional line of text."""
        text = " ".join(self.get(key, str, "").split())
        if len(text) > longest:
            raise BadInput("bank.long-text", key=key, where=self.where, limit=longest)
        return text or None

    def within(self, key: str, low: int, high: int, default: Any = REQUIRED) -> Any:
        value = self.get(key, int, default)
        if value is not None and not low <= value <= high:
            raise BadInput("bank.out-of-range", key=key, where=self.where, low=low, high=high)
        return value

    def one_of(self, key: str, choices: Iterable[str], default: Any = REQUIRED) -> Any:
        value, known = self.get(key, str, default), {choice.lower(): choice for choice in choices}
        if value is None:
            return None
        if value.lower() not in known:
            raise BadInput("bank.not-a-choice", key=key, where=self.where, known=", ".join(known.values()))
        return known[value.lower()]

    def wording(self, key: str, default: Any = REQUIRED) -> Any:
        """A text in each language. A plain string, or the first one given, stands in for those missing."""
        if isinstance(self.data.get(key), str):
            return dict.fromkeys(LANGUAGES, self.data[key])
        if not self.get(key, dict, default) or self.data.get(key) is None:
            return self.get(key, str, default)
        texts = Section(self.data[key], f"{self.where}, {key}", LANGUAGES)
        first = texts.get(next(iter(texts.data)), str)
        return {lang: texts.get(lang, str, first) for lang in LANGUAGES}

    def _checked(self, key: str, value: Any, kind: type) -> Any:
        kinds: Any = {float: (int, float), list: (list, tuple)}.get(kind, kind)
        if not isinstance(value, kinds) or (isinstance(value, bool) and kind is not bool):
            raise BadInput(_KIND_ERRORS[kind], key=key, where=self.where)
        if kind is str and _SURROGATE.search(value):
            raise BadInput("bank.not-unicode", key=key, where=self.where)
        return value


def parse_toml(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise BadInput("bank.not-toml", where=name, detail=str(error)) from error
