"""A run of letters is a word of prose, a function, or a product such as xsinx."""

from __future__ import annotations

import re

from tutor.messages import BadInput
from tutor.reading import vocabulary as known
from tutor.reading.limits import Span

Piece = tuple[str, str, int]  # a token's kind, its text, and how many characters it takes

_LONGEST = max(map(len, (*known.FUNCTIONS, *known.SPELLED)))
_OPENS = re.compile(r" *\}? *(?:\\left)? *[(\[]")
_USUAL_LETTERS = frozenset("xyztuv")
_WHOLE_WORDS = {"lim": ("lim", ""), "in": ("relation", "in"), "int": ("integral", "")}
_NEVER_INSIDE = frozenset(("oo", "inf", "eps", "lam", "chi", "const"))


def keyword_pieces(word: str) -> list[Piece] | None:
    """The tokens of a word that changes the meaning; "bounded" is read as "< ∞"."""
    lower = word.lower()
    if lower in known.FOR_WORDS or lower.endswith("求"):
        return [("for", word, len(word))]
    test = lower.startswith if word.isascii() or "а" <= lower[0] <= "я" else lower.__contains__
    if any(map(test, known.BOUNDED_STEMS)):
        return [("relation", "<", len(word)), ("name", "oo", 0), ("break", "word", 0)]
    if any(map(test, known.OTHERWISE_STEMS)):
        return [("break", "word", len(word)), ("name", "otherwise", 0), ("break", "word", 0)]
    return None


def cyrillic_pieces(found: re.Match[str]) -> list[Piece]:
    word, rest = found[0], found.string[found.end() :]
    preposition = word in "свак" and re.match(r" +[а-я]{4}", rest)
    if all(letter in known.CYRILLIC for letter in word) and not preposition:
        return [("name", known.CYRILLIC[letter], 1) for letter in word]
    return keyword_pieces(word) or [("break", "word", len(word))]


def latin_pieces(found: re.Match[str], span: Span) -> list[Piece]:
    word, text = found[0], found.string
    called = bool(_OPENS.match(text, found.end()))
    if len(word) == 1:
        article = word in "aA" and re.match(r" +(?:solution|constant|particular)", text[found.end() :])
        return [("break", "word", 1) if article else ("name", word, 1)]
    if word in ("log2", "log10"):
        return [("function", "log", 3), ("_", "_", 0), ("number", word[3:], len(word) - 3)]
    is_order = word.lower() == "solve" and text[found.end() :].startswith(" ")  # Solve (x + 1)y' = y
    if called and not is_order and (name := known.CALLS.get(word) or known.CALLS.get(word.lower())):
        return [("call", name, len(word))]
    if word in _WHOLE_WORDS:
        return [(*_WHOLE_WORDS[word], len(word))]
    if pieces := keyword_pieces(word):
        return pieces
    if word.lower() in known.ENGLISH_PROSE and (len(word) > 3 or _stands_apart(found)):
        return [("break", "word", len(word))]
    pieces = _split(word, text)
    if _is_in_sentence(found, pieces):
        return [("break", "word", len(word))]
    _refuse_prose(word, pieces, called, span, "=" not in text or _stands_apart(found))
    return pieces


def _stands_apart(found: re.Match[str]) -> bool:
    """Whether "at" is a word, as in "y = 1 at x = 0", and not a product, as in "y = at + 1" or e^{at}."""
    before, after = found.string[max(found.start() - 12, 0) : found.start()], found.string[found.end() :]
    if re.search(r"\\(?:text|mbox|textrm)\{[a-z ]*$", before):
        return True
    is_joined = before[-1:].isalnum() or re.search(r"(?:[-+*/^={]|\\[a-z]+(?<!quad)) *$", before)
    is_argument = before.rstrip().endswith((*known.FUNCTIONS, "(")) and found[0] in ("at", "as", "an")
    is_factor = found[0] in ("at", "by") and (not before.strip() or re.match(r" +d[a-z]\b", after))
    return not (is_joined or is_argument or is_factor) and bool(re.match(r":|\s+[^\s+*/^=)}]", after))


def _is_in_sentence(found: re.Match[str], pieces: list[Piece]) -> bool:
    """A word that we do not know, beside one that we do: "Use the Laplace transform to solve …"."""
    before, after = found.string[: found.start()], found.string[found.end() :]
    neighbours = re.findall(r"([A-Za-z]+) $", before[-20:]) + re.findall(r"^ ([A-Za-z]+)", after[:20])
    is_word = (
        sum(length == 1 and text not in "xyzd" for _, text, length in pieces) >= 4 and "=" in found.string
    )
    return is_word and any(word.lower() in known.ENGLISH_PROSE for word in neighbours)


def _split(word: str, text: str) -> list[Piece]:
    pieces: list[Piece] = []
    start = 0
    while start < len(word):
        ends = range(min(len(word), start + _LONGEST), start + 1, -1)
        named = (_named(word[start:end], end - start == len(word), text) for end in ends)
        pieces.append(next(filter(None, named), ("name", word[start], 1)))
        start += pieces[-1][2]
    return pieces


def _named(part: str, whole: bool, text: str) -> Piece | None:
    if part in known.SPELLED and (whole or part not in _NEVER_INSIDE):
        mass_times_u = part in ("mu", "nu") and f"{part}'" in text and re.search(r"(?<![mn])u", text)
        return None if mass_times_u else ("name", known.SPELLED[part], len(part))
    name = known.FUNCTIONS.get(part.lower())
    if name is None or (len(part) == 2 and part[1].isupper() and part not in ("LN", "TG")):
        return None
    # Asin x and Ctg x have a constant in front, and so does acos x beside bsin x.
    has_factor = part[0].isupper() and part[1:].islower() or part[0] == "a" and re.search("b(sin|cos)", text)
    return None if has_factor and part[1:] in known.FUNCTIONS else ("function", name, len(part))


def _refuse_prose(word: str, pieces: list[Piece], called: bool, span: Span, apart: bool) -> None:
    loose = [text for kind, text, length in pieces if length == 1]
    unusual = _USUAL_LETTERS.isdisjoint(letter.lower() for letter in loose)
    is_word = "o" in loose or len(loose) >= 7 or (len(loose) >= 4 and (unusual and apart or "i" in loose))
    if not is_word and not (called and unusual and len(loose) >= 3 and word.islower()):
        return
    from difflib import get_close_matches

    if close := get_close_matches(
        word.lower(), [*known.FUNCTIONS, *known.CALLS], 1, 0.66 if called else 0.85
    ):
        raise BadInput("reading.misspelt", span, word=word[:40], suggestion=close[0])
    if is_word:
        raise BadInput("reading.unknown-function" if called else "reading.unknown-word", span, word=word[:40])
