"""Values put into a problem's text as a person would write them: no `+ -2`, `1x` or `0y`."""

from __future__ import annotations

import re

import sympy as sp

from tutor.rendering.formulas import to_ascii
from tutor.teaching.formulas import Values, evaluate

PLACE = re.compile(r"\{([^{}]+)\}")
_LONE_LETTER = re.compile(r"(?<![\w^'])\(([a-z])$")
_OPENERS = ("", "(", "=", ",", ";", "|")
_CLOSERS = ("", ")", "=", ",", ";", "|", "+", "-")


def filled(text: str, values: Values) -> str:
    while place := PLACE.search(text):
        text = _put(text[: place.start()], evaluate(place[1], values), text[place.end() :])
    return re.sub(r"\s+", " ", text).strip()


def _put(before: str, value: sp.Expr, after: str) -> str:
    head, following = before.rstrip(), after.lstrip()[:1]
    if head.endswith(("^", "/", "*")) and value == 1 and following != "^":
        return head[:-1] + after
    if head[-1:] not in (*_OPENERS, "+", "-") or following == "^":
        bare = _is_plain_factor(value) and not head.endswith(("^", "/")) and following != "^"
        return before + (to_ascii(value) if bare and before[-1:] in " *" else _enclosed(value)) + after
    if head.endswith(("+", "-")):
        head, value = head[:-1].rstrip(), -value if head.endswith("-") else value
    if value == 0:
        return _without_term(head, after)
    return _joined(head, to_ascii(value) + after if following in _CLOSERS else _times(value, after))


def _is_plain_factor(value: sp.Expr) -> bool:
    """A function or a power, which can follow another factor without brackets."""
    return bool(value.is_Function or (value.is_Pow and value.exp.is_positive and not value.base.is_number))


def _enclosed(value: sp.Expr) -> str:
    return to_ascii(value) if value.is_Symbol or (value.is_Integer and value >= 0) else f"({to_ascii(value)})"


def _times(coefficient: sp.Expr, rest: str) -> str:
    if coefficient.is_Add:
        pulled = to_ascii(coefficient).startswith("-") and not to_ascii(-coefficient).startswith("-")
        return f"-{_enclosed(-coefficient)}{rest}" if pulled else _enclosed(coefficient) + rest
    if coefficient.could_extract_minus_sign():
        return "-" + _times(-coefficient, rest)
    if coefficient == 1 and not rest.lstrip().startswith("/"):
        return rest.lstrip(" *")
    text = to_ascii(coefficient)
    if coefficient.is_Integer and rest.lstrip()[:1].isalpha():
        return text + rest.lstrip()
    return (f"({text})" if "/" in re.sub(r"\([^()]*\)", "", text) else text) + rest


def _joined(head: str, term: str) -> str:
    if head[-1:] in _OPENERS:
        return head + ("" if head[-1:] in ("(", "|") else " ") + term
    return f"{head} - {term[1:].lstrip()}" if term.startswith("-") else f"{head} + {term}"


def _without_term(head: str, after: str) -> str:
    depth, end = 0, 0
    while end < len(after) and (depth or after[end] not in ")=,;+-"):
        depth += (after[end] in "({") - (after[end] in ")}")
        end += 1
    rest = after[end:]
    if rest.startswith(")") and (lone := _LONE_LETTER.search(head)):
        return head[: lone.start()] + lone[1] + rest[1:]
    if head[-1:] not in _OPENERS:
        return head + (" " if rest[:1] in "=+-" else "") + rest
    if rest.startswith(("+", "-")):
        return _joined(head, rest[0].strip("+") + rest[1:].lstrip())
    return _joined(head, "0" + (" " if rest.startswith("=") else "") + rest)
