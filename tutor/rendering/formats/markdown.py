"""A solution as Markdown, with formulas between dollar signs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from tutor.messages import translate
from tutor.rendering.document import Display, Document, Math, Sentence, WordedStep

_SPECIAL = re.compile(r"[\\`*_\[\]<>|$&#~]")


def to_markdown(document: Document) -> str:
    return "\n\n".join(filter(None, _blocks(document))) + "\n"


def _blocks(document: Document) -> Iterator[str]:
    lang = document.lang
    if document.problem:
        yield f"## {translate('document.problem', lang)}"
    yield from map(_display, document.problem)
    yield from (_step(warning, lang, "> ", "> ") for warning in document.warnings)
    if document.steps:
        yield f"## {document.steps_heading}"
    for number, step in enumerate(document.steps, 1):
        yield _step(step, lang, f"{number}. ", " " * len(f"{number}. "))
    if document.is_answered:
        yield f"## {translate('document.answer', lang)}"
    for group in document.answer:
        yield group.heading(lang)
        for line in group.lines:
            yield from (_display(line.formula), _sentence(line.note))
    yield from (_step(each, lang) for each in (document.message, *document.summary) if each)


def _sentence(sentence: Iterable[str | Math]) -> str:
    parts = (_SPECIAL.sub(r"\\\g<0>", p) if isinstance(p, str) else f"${p.latex.strip()}$" for p in sentence)
    return re.sub(r"(?<!\\)\$\$", " ", "".join(parts))  # two formulas side by side must not open a display


def _step(step: WordedStep, lang: str, mark: str = "", indent: str = "") -> str:
    title = f"**{_sentence(step.title)}**{translate('document.stop', lang)} " if step.title else ""
    inner = (_step(each, lang, "- ", "  ") for each in step.steps)
    text = "\n\n".join([title + _sentence(step.text), *map(_display, step.math), *inner])
    first, *rest = text.split("\n")
    return "\n".join([mark + first, *((indent + line).rstrip() for line in rest)])


def _display(display: Display) -> str:
    if isinstance(display, Math):
        return f"$$\n{display.latex}\n$$"

    def row(cells: Iterable[Sentence]) -> str:
        return "| " + " | ".join(re.sub(r"(?<!\\)\|", r"\\vert{}", _sentence(cell)) for cell in cells) + " |"

    header = display.header or (Sentence(),) * len(display.rows[0])
    return "\n".join([row(header), "|" + " --- |" * len(header), *map(row, display.rows)])
