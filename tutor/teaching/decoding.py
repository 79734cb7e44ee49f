"""Text from the bytes of a file, in the encodings that our users' programs save."""

from __future__ import annotations

import codecs
import re
from collections.abc import Callable
from dataclasses import dataclass

from tutor.messages import BadInput

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SURE_MARGIN = 0.2
_SIGNS = "№–—‘’“”«»°±²³·×÷…\xa0"
_RUSSIAN_WORD = re.compile(r"[А-ЯЁ]?[а-яё]+")
_VOWEL = re.compile(r"[аеёиоуыэюя]", re.IGNORECASE)


@dataclass(frozen=True)
class Decoded:
    text: str
    guess: str | None = None  # the encoding, where it fits badly, or another fits almost as well


def decode(content: bytes, name: str, encoding: str | None = None) -> Decoded:
    """`name` is the file's, for messages."""
    declared = encoding or _marked(content)
    try:
        return Decoded(content.decode(declared or "utf-8").replace("\ufeff", ""))
    except LookupError as error:
        raise BadInput("responses.unknown-encoding", encoding=encoding) from error
    except UnicodeError as error:
        if declared:
            raise BadInput("responses.wrong-encoding", path=name, encoding=declared) from error
    text = content.decode("utf-8", "replace")
    spoilt = text.count("\ufffd")
    if sum(not letter.isascii() for letter in text) > 4 * spoilt:  # UTF-8 but for a stray byte
        return Decoded(text, "utf-8")
    return _by_likeness(content)


def _marked(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if content.count(0) * 8 > len(content):
        return "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    return None


def _by_likeness(content: bytes) -> Decoded:
    """The code page in which the words look most like words.

    A responses file is nearly all formulas, with a few names: too little for a statistical detector.
    """
    readings = [(content.decode(encoding, "replace"), encoding) for encoding in _CODE_PAGES]
    scored = [(_likeness(text, _CODE_PAGES[encoding]), text, encoding) for text, encoding in readings]
    best, text, encoding = max(scored, key=lambda each: each[0])
    rival = max((score for score, other, _ in scored if other != text), default=0)
    return Decoded(text, None if best - max(rival, 0.5) >= SURE_MARGIN else encoding)


def _likeness(text: str, rate: Callable[[str], float]) -> float:
    pieces = re.findall(rf"[^\W\d_²³]+|[^\x00-\x7f{_SIGNS}]", text[:200_000])
    foreign = [piece for piece in pieces if not piece.isascii()]
    return sum(map(rate, foreign)) / len(foreign) if foreign else 1


def _russian(word: str) -> float:
    if re.fullmatch(r"[хуеСсХУa-zA-Z]{1,4}", word):  # a formula typed on a Russian keyboard
        return 0.9
    if re.fullmatch(r"[А-ЯЁ]", word):
        return 0.8
    if not _VOWEL.search(word):
        return 0
    return 1 if _RUSSIAN_WORD.fullmatch(word) else 0.85 if re.fullmatch("[А-ЯЁ]+", word) else 0


def _chinese(word: str) -> float:
    """GB 2312 puts punctuation and the common characters in its first 55 rows."""
    codes = [letter.encode("gb2312", "replace") for letter in word if not letter.isascii()]
    return sum(0 if len(code) < 2 else 1 if code[0] < 0xD8 else 0.3 for code in codes) / len(codes)


def _western(word: str) -> float:
    accented = sum(not letter.isascii() for letter in word)
    return float(word.isalpha() and 2 * accented < len(word) + (word[1:].islower() and len(word) > 2))


_CODE_PAGES: dict[str, Callable[[str], float]] = {
    "windows-1251": _russian,
    "gb18030": _chinese,
    "windows-1252": _western,
    "cp866": _russian,
}
