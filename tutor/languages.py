"""Which language to speak, and what each language's courses teach."""

from __future__ import annotations

import locale
import os
import sys

from tutor.messages import LANGUAGES

NAMES = {"en": "English", "ru": "Русский", "zh": "中文"}
USUAL_VARIANTS = {
    "en": ("linear-factor", "bernoulli-power"),
    "ru": ("linear-uv", "bernoulli-uv"),
    "zh": ("linear-variation", "bernoulli-power"),
}


def language_of(tag: str | None) -> str | None:
    """Ours for a tag such as `ru_RU.UTF-8` or `zh-Hans`, if we have it."""
    primary = (tag or "").lower().replace("_", "-").replace(".", "-").partition("-")[0]
    return primary if primary in LANGUAGES else None


def _system_tags() -> list[str]:
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return value.split(":")
    if sys.platform == "win32":
        import ctypes

        return [locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    return [locale.getlocale()[0] or ""]


def system_language() -> str:
    return next(filter(None, map(language_of, _system_tags())), "en")
