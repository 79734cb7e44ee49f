"""Messages with their places filled by formulas."""

from __future__ import annotations

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from solvers.formulas import Formula, Phrase, Table
from solvers.trace import Step
from tutor.messages import MATH_OR_PLACE, has_message, template
from tutor.rendering.document import Display, Math, Sentence, WordedStep, WordedTable
from tutor.rendering.printing.boxes import Box, Notation
from tutor.rendering.printing.layout import layout


def _notation(lang: str | Notation) -> Notation:
    return Notation(lang) if isinstance(lang, str) else lang


def math(formula: Formula, lang: str | Notation) -> Math:
    return Math(layout(formula), _notation(lang))


@lru_cache(maxsize=4096)
def _cut(text: str) -> tuple[tuple[str, str], ...]:
    """The text as pieces of the kinds `words`, `math` and `place`."""
    kinds = ("words", "math", "place")
    return tuple((kinds[k % 3], piece) for k, piece in enumerate(MATH_OR_PLACE.split(text)) if piece)


def fill(text: str, lang: str | Notation, values: Mapping[str, Any]) -> Sentence:
    """Any text in the manner of a message: with `{places}`, and LaTeX between dollar signs."""
    notation = _notation(lang)
    parts: list[str | Math] = []
    for kind, piece in _cut(text):
        if kind == "place":
            parts += _value(values[piece], notation)
        else:
            parts.append(piece if kind == "words" else Math(Box("fixed", text=piece), notation))
    return Sentence(parts)


def sentence(key: str, lang: str | Notation, /, **values: Any) -> Sentence:
    """A value is a Formula, a Phrase, a Step, a Sentence, plain text, or a tuple of these."""
    notation = _notation(lang)
    return fill(template(key, notation.lang, values.get("count")), notation, values)


def _value(value: Any, notation: Notation) -> Sentence:
    if isinstance(value, Sentence):
        return value
    if isinstance(value, str) or (isinstance(value, int) and value >= 0):
        return Sentence([str(value)])
    if isinstance(value, Math):
        return Sentence([value])
    if isinstance(value, Phrase):
        return sentence(value.key, notation)
    if isinstance(value, Step):
        return sentence(value.rule, notation, **value.values)
    if isinstance(value, (tuple, list)) and all(isinstance(v, (str, Phrase, Step, Sentence)) for v in value):
        separator = template("document.list-separator", notation.lang)
        return Sentence([part for item in value for part in (separator, *_value(item, notation))][1:])
    return Sentence([math(value, notation)])


def _display(formula: Formula, notation: Notation) -> Display:
    if not isinstance(formula, Table):
        return math(formula, notation)

    def cells(row: tuple[Any, ...]) -> tuple[Sentence, ...]:
        return tuple(_value(math(cell, notation) if type(cell) is int else cell, notation) for cell in row)

    return WordedTable(cells(formula.header), tuple(map(cells, formula.rows)))


def word_step(step: Step, lang: str | Notation) -> WordedStep:
    notation = _notation(lang)
    title = f"{step.rule}.title"
    return WordedStep(
        step.rule,
        sentence(title, notation, **step.values) if has_message(title, notation.lang) else Sentence(),
        sentence(step.rule, notation, **step.values),
        tuple(_display(formula, notation) for formula in step.math),
        tuple(word_step(inner, notation) for inner in step.steps),
    )
