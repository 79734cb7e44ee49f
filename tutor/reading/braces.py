"""Brackets that only lay a formula out: the spare braces of formula editors, and those in (d/dx)."""

from __future__ import annotations

from tutor.reading.tokens import Token

_TAKES_A_GROUP = frozenset(("frac", "^", "_", "function", "dot", ")", "|"))
_SIMPLE = (["name"], ["name", "^", "number"], ["name", "^", "(", "number", ")"])


def without_spare_brackets(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    opened: list[tuple[int, int]] = []  # where each open bracket stands, and where the last one inside it did
    for k, token in enumerate(tokens):
        if token.kind == ")" and opened:
            start, inner = opened.pop()
            after = tokens[k + 1].kind if k + 1 < len(tokens) else ""
            is_wrapper = inner == start + 1 and result[-1].kind == ")"
            if opened:
                opened[-1] = (opened[-1][0], start)
            if _is_spare(result, start, is_wrapper, after) and token.text != "]":
                del result[start]
                continue
        elif token.kind == "(":
            opened.append((len(result), -1))
        result.append(token)
    return result


def _is_spare(done: list[Token], start: int, is_wrapper: bool, after: str) -> bool:
    opening, inside = done[start], done[start + 1 : start + 7]
    if opening.text == "(":
        return [token.text for token in inside[:3]] == ["d", "/", "d"] and len(inside) == 4
    is_argument = start > 0 and done[start - 1].kind in _TAKES_A_GROUP
    if is_wrapper:
        return inside[0].text == "{" or (inside[0].text == "(" and not is_argument)
    shape = [token.kind for token in inside]
    is_whole = shape == ["name"] or after not in ("prime", "^")
    return opening.text == "{" and not is_argument and shape in _SIMPLE and is_whole
