"""A request to solve or to check, with every field validated. This module does not need SymPy."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any

from tutor.jobs import DEFAULT_SECONDS, MAX_SECONDS
from tutor.messages import LANGUAGES, BadInput

MOST_TERMS = 50
HIGHEST_DEGREE = 50
LONGEST_NAME = 60


@dataclass(frozen=True)
class Request:
    """With an `answer` it asks for a check. A bad field raises BadInput; the texts are read in a worker."""

    problem: str
    answer: str | None = None
    method: str | None = None
    lang: str = "en"
    timeout: float = DEFAULT_SECONDS
    terms: int | None = None
    max_degree: int | None = None
    audit: bool = False
    id: Any = None

    def __post_init__(self) -> None:
        if self.lang not in LANGUAGES:
            raise BadInput("request.language", languages=", ".join(LANGUAGES))
        _require_text("problem", self.problem)
        for name in ("answer", "method"):
            if getattr(self, name) is not None:
                _require_text(name, getattr(self, name))
        if type(self.timeout) not in (int, float) or not 0 < self.timeout <= MAX_SECONDS:
            raise BadInput("request.timeout", most=f"{MAX_SECONDS:g}")
        _require_count("terms", self.terms, MOST_TERMS)
        _require_count("max_degree", self.max_degree, HIGHEST_DEGREE)
        if not isinstance(self.audit, bool):
            raise BadInput("request.not-boolean", field="audit")

    @classmethod
    def from_json(cls, data: Any, lang: str) -> Request:
        """From a JSON object. A null is a field left out, and `lang` is the language if it names none."""
        if not isinstance(data, Mapping):
            raise BadInput("request.not-object")
        known = [field.name for field in fields(cls)]
        given = {name: data[name] for name in known if data.get(name) is not None}
        if "problem" not in given:
            raise BadInput("request.no-problem")
        _refuse_misspelt([name for name in data if name not in known], [n for n in known if n not in data])
        return cls(**{"lang": lang, **given})

    @classmethod
    def from_query(cls, query: Mapping[str, str], lang: str) -> Request:
        """From a page's address or form, where all is text and an empty field is one left out."""
        counts = {name: _count_in(query.get(name, "")) for name in ("terms", "max_degree")}
        return cls(query.get("problem", ""), query.get("answer"), query.get("method") or None, lang, **counts)

    @property
    def affinity(self) -> str:
        """Jobs with the same key go to the worker that has the trace, if it is free."""
        return self.problem


def decode(text: bytes) -> Any:
    """The JSON value of a request's body or line."""
    try:
        data = json.loads(text.decode("utf-8-sig"))
        json.dumps(data, ensure_ascii=False, allow_nan=False).encode()  # or its echo would not be JSON
    except UnicodeError as error:
        raise BadInput("request.not-utf8") from error
    except (ValueError, RecursionError) as error:
        raise BadInput("request.not-json") from error
    return data


def _require_text(name: str, value: Any) -> None:
    if not isinstance(value, str):
        raise BadInput("request.not-text", field=name)


def _require_count(name: str, value: Any, most: int) -> None:
    if value is not None and (type(value) is not int or not 1 <= value <= most):
        raise BadInput("request.not-in-range", field=name, least=1, most=most)


def _count_in(text: str) -> Any:
    text = text.strip()
    return int(text) if text.isdecimal() and len(text) < LONGEST_NAME else text or None


def _refuse_misspelt(unknown: list[str], unused: list[str]) -> None:
    """Other fields are the caller's own, but `anwser` must not turn a check into a solve."""
    for name in unknown:
        meant = get_close_matches(name[:LONGEST_NAME].lower(), unused, n=1, cutoff=0.8)
        if meant:
            raise BadInput("request.misspelt", field=name[:LONGEST_NAME], meant=meant[0])
