"""What a comma, a line break, a prime or a digit means depends on its neighbours. This settles it."""

from __future__ import annotations

from itertools import dropwhile, takewhile

from tutor.reading.limits import check_order
from tutor.reading.tokens import Token

_WANTS_MORE = frozenset(("+", "-", "*", "/", "^", "±", "∓", "relation", "(", ",", "function"))
_NEEDS_LEFT = frozenset(("relation", ")", ",", "*", "/"))
_ENDS_OPERAND = frozenset(("number", "name", ")", "prime", "|"))
_ROMAN = {"II": 2, "III": 3, "IV": 4, "V": 5, "VI": 6, "VII": 7, "VIII": 8, "IX": 9}


def punctuated(tokens: list[Token]) -> list[Token]:
    """The tokens with one kind of separator, whole decimals, and derivative marks as primes."""
    return _separated(_with_decimals(_with_primes(_with_matrix_commas(tokens))))


def without_asides(tokens: list[Token]) -> list[Token]:
    """The brackets and the dash go with the words in "y = 0 (singular)" and "y = 0 — особое решение"."""
    result = list(tokens)
    for k, token in enumerate(tokens):
        if token.kind not in ("(", "-"):
            continue
        end = k + 1
        while end < len(tokens) and tokens[end][:2] == ("break", "word"):
            end += 1
        following = kinds(tokens, end, 1)
        closed = following == (")",) if token.kind == "(" else following in ((), (",",), (".",), ("break",))
        if end > k + 1 and closed:
            for place in (k, end) if token.kind == "(" else (k,):
                result[place] = tokens[place]._replace(kind="break", text="word")
    return result


def kinds(tokens: list[Token], start: int, count: int) -> tuple[str, ...]:
    return tuple(token.kind for token in tokens[max(start, 0) : start + count])


def primes(order: int, first: Token, last: Token) -> Token:
    span = (first.span[0], last.span[1])
    return Token("prime", "'" * check_order(order, span), span)


def _with_matrix_commas(tokens: list[Token]) -> list[Token]:
    """In [1 2; 3 -4] a space parts the entries."""
    result = list(tokens)
    for start in reversed([k for k, token in enumerate(tokens) if token.text == "["]):
        inside = list(takewhile(lambda token: token.kind in ("number", "-", "/", ","), tokens[start + 1 :]))
        if not any(token.text == ";" for token in inside):
            continue
        for k in reversed(range(start + 2, start + 1 + len(inside))):
            if tokens[k].spaced and tokens[k - 1].kind == "number" and tokens[k].kind in ("number", "-"):
                result.insert(k, tokens[k]._replace(kind=",", text=","))
    return result


def _with_primes(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    k = 0
    while k < len(tokens):
        token, order, taken = tokens[k], 0, 1
        if token.kind == "^" and result:
            order, taken = _raised_order(tokens, k + 1)
        elif token.kind == "prime":
            order = 1
        if order and result and result[-1].kind == "prime":
            result[-1] = primes(order + len(result[-1].text), result[-1], tokens[k + taken - 1])
        else:
            result.append(primes(order, token, tokens[k + taken - 1]) if order else token)
        k += taken
    return result


def _raised_order(tokens: list[Token], start: int) -> tuple[int, int]:
    r"""The order in ^{\prime\prime}, ^IV or ^{(4)}, and how many tokens it takes with the caret."""
    k = start
    while k < len(tokens) and tokens[k].kind == "(":
        k += 1
    brackets, first = k - start, k
    while k < len(tokens) and (tokens[k].kind == "prime" or tokens[k].text in ("I", "V", "X")):
        k += 1
    marks = "".join(token.text for token in tokens[first:k])
    order = _ROMAN.get(marks, 0) if marks.strip("'") else len(marks)
    opening = [token.text for token in tokens[start:first]]
    if (
        not marks
        and opening == ["{", "("]
        and kinds(tokens, k, 1) == ("number",)
        and tokens[k].text.isdigit()
    ):
        order, k = int(tokens[k].text) * (tokens[start - 2].kind == "name"), k + 1
    closed = kinds(tokens, k, brackets) == (")",) * brackets
    return (order, k + brackets - start + 1) if order and closed else (0, 1)


def _with_decimals(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    listing = [False]  # for each open bracket, whether its commas part a list
    skip = False
    for k, token in enumerate(tokens):
        if skip:
            skip = False
        elif token.text == "," and not listing[-1] and _is_decimal_comma(result, tokens, k):
            whole, fraction = result[-1], tokens[k + 1]
            span = (whole.span[0], fraction.span[1])
            result[-1], skip = whole._replace(text=f"{whole.text}.{fraction.text}", span=span), True
        else:
            if token.kind == "(":
                listing.append(_opens_list(tokens, k, listing[-1]))
            elif token.kind == ")" and len(listing) > 1:
                listing.pop()
            result.append(token)
    return result


def _opens_list(tokens: list[Token], k: int, in_list: bool) -> bool:
    before = tokens[k - 1] if k else Token("", "", (0, 0))
    if before.kind == "call":
        return before.text != "solve"
    if before.kind == "_" or before.text == "in" or (in_list and before.kind in ("(", ",")):
        return True
    only_numbers = kinds(tokens, k + 1, 4) in [("number", ",", "number", end) for end in ",)"]
    if only_numbers and kinds(tokens, k - 2, 2) == ("name", "number") and tokens[k - 2].text in "Cc":
        return True
    if only_numbers and "T" in (token.text for token in tokens[k + 6 : k + 8]):  # (1,2)^T
        return True
    vector = only_numbers and before.text == "=" and kinds(tokens, k + 5, 1) not in (("name",), ("*",))
    return vector or (tokens[k].text == "[" and before.kind not in ("name", "prime", "function"))


def _is_decimal_comma(done: list[Token], tokens: list[Token], k: int) -> bool:
    """0,5 is a number, unless the comma stands between two equations: x + y = 2,3x - y = 1."""
    if kinds(tokens, k - 1, 3) != ("number", ",", "number") or tokens[k].spaced or tokens[k + 1].spaced:
        return False
    if not done[-1].text.isdigit() or not tokens[k + 1].text.isdigit():
        return False
    if kinds(tokens, k + 2, 2) == (",", "number") and not tokens[k + 3].spaced and done[-1].text != "0":
        return False
    if done[-1].text == "0" and kinds(tokens, k - 2, 1) != ("relation",) or not _has_relation(done[::-1]):
        return True
    return not _has_relation(tokens[k + 1 :], "=")


def _has_relation(tokens: list[Token], sign: str | None = None) -> bool:
    """Whether a relation comes before the first separator, at the depth where the tokens begin."""
    depth = 0
    for k, token in enumerate(tokens):
        depth += (token.kind == "(") - (token.kind == ")")
        if depth == 0 and (token.kind in (",", "break", "for") or _starts_condition(tokens, k)):
            return False
        if depth == 0 and token.kind == "relation" and sign in (None, token.text):
            return True
    return False


def _starts_condition(tokens: list[Token], k: int) -> bool:
    """y(0) = … after a space, where the comma was left out."""
    if not (k and tokens[k].spaced and tokens[k].kind == "name" and tokens[k - 1].kind in _ENDS_OPERAND):
        return False
    k += kinds(tokens, k + 1, 1) == ("prime",)
    return kinds(tokens, k + 1, 4) == ("(", "number", ")", "relation")


def _separated(tokens: list[Token]) -> list[Token]:
    result: list[Token] = []
    depth = 0
    for k, token in enumerate(tokens):
        depth += (token.kind == "(") - (token.kind == ")")
        last = result[-1].kind if result else ","
        if token.kind == "for" and not depth:
            result += [token._replace(kind=",")] * (last != ",") + [token]
        elif token.kind in ("break", "&", "for") or (token.kind == "." and not _is_method(tokens, k)):
            if last not in _WANTS_MORE and last != "for" and _parts_here(result, tokens, k, depth):
                result.append(token._replace(kind=",", text=";" if token.text == "\\\\" else ","))
            elif last == "for" and token.text == "word" and not _names_follow(tokens, k):
                result.pop()
        elif token.kind == "," and last in (",", "for"):
            continue
        else:
            if _starts_condition(tokens, k) and _has_relation(result[::-1]):
                result.append(token._replace(kind=",", text=","))
            result.append(token)
    return result


def _is_method(tokens: list[Token], k: int) -> bool:
    return kinds(tokens, k + 1, 1) == ("call",) and tokens[k + 1].text in ("diff", "subs")


def _names_follow(tokens: list[Token], k: int) -> bool:
    return not _has_relation([t for t in tokens[k:] if t.kind != "break"])


def _parts_here(done: list[Token], tokens: list[Token], k: int, depth: int) -> bool:
    """Whether a line break, an & or a word ends a part, or only lays out a long one."""
    rest = list(dropwhile(lambda token: token.kind in ("break", "&"), tokens[k + 1 :]))
    if not rest or rest[0].kind in _NEEDS_LEFT:
        return False
    if depth or tokens[k].text == "word" or tokens[k].kind == ".":
        return True
    if rest[0].kind in ("+", "-") and not _has_relation(rest):
        return False
    return tokens[k].text == "\\\\" or _has_relation(done[::-1])
