"""What tables and slips call a verdict, its reason or a known mistake. The words are the checker's."""

from __future__ import annotations

from tutor.messages import has_message, translate

_WITHOUT_VERDICT = {
    "blank": "marks.state-blank",
    "marking": "marks.state-marking",
    "undecided": "marks.state-undecided",
}


def label_key(name: str) -> str:
    """For a verdict, a reason, or the state of a problem that has no verdict yet."""
    return _WITHOUT_VERDICT.get(name, f"verdict.{name}")


def mistake_key(mistake: str | None, reason: str | None) -> str | None:
    """The known mistake, if this version has a name for it, or else the verdict's reason."""
    keys = (f"{mistake}.title", f"verdict.{reason}")
    return next((key for key in keys if has_message(key, "en")), None)


def capitalised(key: str, lang: str) -> str:
    words = translate(key, lang)
    return words[:1].upper() + words[1:]


def label(name: str, lang: str) -> str:
    return capitalised(label_key(name), lang)
