"""One Jinja set-up, for the pages and for the documents that are made without a server."""

from __future__ import annotations

from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from markupsafe import Markup

from tutor.languages import NAMES
from tutor.messages import translate
from tutor.paths import TEMPLATES
from tutor.teaching.labels import label

OPTIONS: dict[str, Any] = {
    "autoescape": True,
    "undefined": StrictUndefined,
    "trim_blocks": True,
    "lstrip_blocks": True,
    "auto_reload": False,
}


@pass_context
def _message(context: Context, key: str, /, **values: Any) -> str:
    return translate(key, context["lang"], **values)


@pass_context
def _label(context: Context, name: str) -> str:
    return label(name, context["lang"])


@pass_context
def _inline(context: Context, content: Any) -> Markup:
    from tutor.rendering.typesetting.markup import inline

    return inline(content, bool(context.get("paper")))


@pass_context
def _display(context: Context, content: Any) -> Markup:
    from tutor.rendering.typesetting.markup import display

    return display(content, bool(context.get("paper")))


def equip(jinja: Environment) -> Environment:
    """Add what every template may use. `t(key, …)` is a plain message in the context's `lang`.

    `label_of` names a verdict or its reason.
    The filter `inline` typesets a Sentence, and `display` a formula or a table on its own lines.
    """
    jinja.globals.update(t=_message, label_of=_label, language_names=NAMES)
    jinja.filters.update(inline=_inline, display=_display)
    return jinja


@cache
def environment() -> Environment:
    return equip(Environment(loader=FileSystemLoader(TEMPLATES), **OPTIONS))
