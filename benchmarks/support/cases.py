"""Problems to measure on: a file of JSON requests, or a draw from the exercise bank."""

from __future__ import annotations

import json
from collections import deque
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path

from tutor.requests import Request
from tutor.teaching.bank import Template, topics


def from_file(path: Path) -> list[Request]:
    """The solve requests among its lines. Other fields, such as an expected answer's, are ignored."""
    rows = (json.loads(line) for line in path.read_text(encoding="utf-8").splitlines() if line.strip())
    names = ("id", "problem", "method", "terms", "max_degree")
    return [
        Request(**{name: row[name] for name in names if name in row}) for row in rows if "answer" not in row
    ]


def from_bank(count: int, named: bool = False) -> list[Request]:
    """Different problems, from each topic and template in turn. They are not vetted by solving them.

    `named` adds those that ask for a particular method, which a peer cannot be asked for.
    """
    by_topic = [[t for t in topic.templates if named or not t.named] for topic in topics()]
    in_turn = [template for row in zip_longest(*by_topic) for template in row if template]
    supplies, drawn = deque(map(_requests, in_turn)), {}
    while supplies and len(drawn) < count:
        supply = supplies.popleft()
        if (request := next(supply, None)) is not None:
            drawn.setdefault(request.problem, request)
            supplies.append(supply)
    return list(drawn.values())


def _requests(template: Template) -> Iterator[Request]:
    from tutor.teaching.exercise import drafts

    method = template.method if template.named else None
    for draft in drafts(template, "benchmark"):
        name = f"{template.topic}/{template.name}"
        yield Request(
            draft.problem, None, method, terms=template.terms, max_degree=template.max_degree, id=name
        )


def choose(path: Path | None, count: int, every: int = 1) -> list[Request]:
    return (from_file(path) if path else from_bank(count))[::every]
