"""One Jinja set-up, for the pages and for the documents that are made without a server."""

from __future__ import annotations

from functools import cache
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, pass_context
from jinja2.runtime import Context

from tutor.languages import NAMES
from tutor.messages import translate
from tutor.paths import TEMPLATES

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


def equip(jinja: Environment) -> Environment:
    """Add what every template may use. `t(key, …)` is a plain message in the context's `lang`."""
    jinja.globals.update(t=_message, language_names=NAMES)
    return jinja


@cache
def environment() -> Environment:
    return equip(Environment(loader=FileSystemLoader(TEMPLATES), **OPTIONS))
