"""The message catalogues. The key `linear.factor` lives in `locales/<language>/linear.po`.

A message has named places, `{divisor}`, and may hold fixed LaTeX between dollar signs. A value named
`count` picks the plural form.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from gettext import c2py
from typing import Any

from tutor.paths import LOCALES

LANGUAGES = ("en", "ru", "zh")
MATH_OR_PLACE = re.compile(r"\$(?P<math>[^$]+)\$|\{(?P<place>\w+)\}")


@cache
def _domain(lang: str, name: str) -> tuple[dict[str, tuple[str, ...]], Any]:
    from babel.messages.pofile import read_po

    path = LOCALES / lang / f"{name}.po"
    if not path.is_file():
        return {}, None
    with path.open("rb") as file:
        catalogue = read_po(file)
    return {_forms(m.id)[0]: _forms(m.string) for m in catalogue if m.id}, c2py(catalogue.plural_expr)


def _forms(text: str | Sequence[str] | None) -> tuple[str, ...]:
    return (text,) if isinstance(text, str) else tuple(text or ())


def has_message(key: str, lang: str) -> bool:
    return key in _domain(lang, key.partition(".")[0])[0]


def template(key: str, lang: str, count: Any = None) -> str:
    """The message with its places unfilled. A missing key is a KeyError."""
    messages, plural = _domain(lang, key.partition(".")[0])
    forms = messages[key]
    return forms[plural(int(count))] if len(forms) > 1 and count is not None else forms[0]


def translate(key: str, lang: str, /, **values: Any) -> str:
    """A message whose values are plain text. For formulas, see `tutor.rendering.wording`."""
    text = template(key, lang, values.get("count"))
    return MATH_OR_PLACE.sub(lambda m: m["math"] or str(values[m["place"]]), text)


class BadInput(ValueError):
    """Something that the user can mend. `span` is the place in their text, where there is one."""

    def __init__(self, key: str, span: tuple[int, int] | None = None, /, **values: Any) -> None:
        super().__init__(key, span)
        self.key, self.span, self.values = key, span, values

    def message(self, lang: str) -> str:
        return translate(self.key, lang, **self.values)

    def __str__(self) -> str:
        return self.message("en")
