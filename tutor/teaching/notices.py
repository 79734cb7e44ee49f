"""Something that the teacher should know, though the work went on."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from tutor.messages import translate


@dataclass(frozen=True)
class Notice:
    key: str
    values: dict[str, Any] = field(default_factory=dict)

    def message(self, lang: str) -> str:
        return translate(self.key, lang, **self.values)
