"""Text → tokens. LaTeX's decoration and the prose around a problem go no further than this."""

from __future__ import annotations

import re
from typing import NamedTuple

from tutor.messages import BadInput
from tutor.reading import vocabulary as known
from tutor.reading.characters import normalise
from tutor.reading.limits import MAX_CHARACTERS, MAX_DIGITS, Span, long_number
from tutor.reading.words import cyrillic_pieces, keyword_pieces, latin_pieces


class Token(NamedTuple):
    kind: str
    text: str
    span: Span
    spaced: bool = False  # white space stands before it


_LONG_SIGNS = sorted((s for s in known.SIGNS if len(s) > 1 and not s[1:].isalpha()), key=len, reverse=True)
_FONTS = "mathrm|mathit|mathbf|mathbb|boldsymbol|vec|operatorname|textrm|textit|text|mbox|bar|tilde|hat"
_DIVISOR = re.compile(r" *(?:[0-9(]|[a-zху]\b)[^=<>]*")  # after a colon, as in y = C : x
_PATTERN = re.compile(
    "|".join(
        f"(?P<{name}>{pattern})"
        for name, pattern in {
            "skip": r"\A\s*(?:№ ?\d+\.?|\d+[.)](?= )|[a-zа-е]\)|\(\d\d?\)(?= *[^-+*/^ =].*=))|SPACE *=[^;]*;"
            r"|(?:[a-z](?:\([a-z]\))? *= *)?_{3,}|\\(?:label|tag|hspace)\{[^{}]*\}"
            r"|[ ~\u20d7]+|\\[ ,;:!()\[\]]|\$(?![0-9]\))|(?<![A-Za-z])(?:sp|sympy|np|math)\.(?=[A-Za-z])"
            r"|%(?=[a-z])|(?<![\w')}|∫Σ])_(?=[Cc])|'(?=diff)|ics *="
            r"|(?<=\(0)(?:\^?\+|\^\{\+\})(?=\))",
            "word_index": r"_(?:\{\\text\{[а-я\u4e00-\u9fff. ]+\}\}|\{[а-я\u4e00-\u9fff. ]{2,}\}"
            r"|[а-я]{2,}|\{?[ч\u4e00-\u9fff]\}?|\{1,2\}|\{3,4\})",
            "mark": r"(?<=[A-Za-zСсу])(?:[\u0302-\u0305]|\^\*|\^\{\*\}|\*(?= *(?:[=,;)]|\+ |$)))",
            "fourth": r"(?<=[a-z])(?:\^iv|\^\(iv\)|\^\{iv\}|\^\{\(iv\)\}|(?<=y)IV)(?![A-Za-z])",
            "root": r"∜|(?<![\w)'|}\]])\^\{[0-9]{1,3}\}√",
            "maple": r"\(D@@[0-9]\)\([A-Za-z]\)|(?<=[a-z])\$[0-9](?=\))",
            "number": r"1[eE][-+]?[0-9]{1,3}(?![0-9.^])|[0-9]+\.[0-9]+[eE][-+]?[0-9]{1,3}(?![\w.^])"
            r"|[0-9]+(?:(?:\.|\{,\})[0-9]+)?|(?<![\w)])\.[0-9]+",
            "latin": r"y(?=IV\b)|ode2(?=\()|real_root|log(?:10|2)(?=\()|[A-Za-z]+",
            "cyrillic": r"[А-Яа-яЁё]+",
            "chinese": r"[\u4e00-\u9fff]+",
            "environment": r"\\(?:begin|end) *\{[a-zA-Z*]+\}(?:(?<=array\})\{[lcr| ]*\})?",
            "sized": r"\\(?:left|right)(?![a-z]) *\.?",
            "font": rf"\\(?:{_FONTS}) *\{{(?=[^{{}}]*\}})",
            "row": r"\\\\\[[0-9.]+[a-z]{2}\]",
            "command": r"\\[A-Za-z]+",
            "sign": "|".join([*map(re.escape, _LONG_SIGNS), "(?s:.)"]),
        }.items()
    )
)


class _Scanner:
    def __init__(self, original: str) -> None:
        self.source = normalise(original)
        self.text = self.source.text
        self.tokens: list[Token] = []
        self.spaced = False
        self.silent_braces: set[int] = set()
        self.sized: list[bool] = []  # for each open \left, whether it drew a bracket

    def scan(self) -> list[Token]:
        for found in _PATTERN.finditer(self.text):
            getattr(self, f"_{found.lastgroup}")(found)
        return self.tokens

    def _add(self, kind: str, text: str, start: int, end: int) -> None:
        self.tokens.append(Token(kind, text, self.source.span(start, end), self.spaced))
        self.spaced = False

    def _add_pieces(self, pieces: list[tuple[str, str, int]], start: int) -> None:
        for kind, text, length in pieces:
            self._add(kind, text, start - (not length), start + length)
            start += length

    def _skip(self, found: re.Match[str]) -> None:
        self.spaced = True

    def _mark(self, found: re.Match[str]) -> None:
        """y*, ȳ and C̃ are names of their own, as y_p is."""
        name = "p" if "*" in found[0] else "h" if found[0] in "\u0304\u0305" else "n"
        self._add("_", "_", *found.span())
        self._add("name", name, *found.span())

    def _fourth(self, found: re.Match[str]) -> None:
        for _ in range(4):
            self._add("prime", "'", *found.span())

    def _root(self, found: re.Match[str]) -> None:
        degree = found[0].strip("^{}√").replace("∜", "4")
        self._add_pieces([("function", "root", len(found[0])), ("number", degree, 0)], found.start())

    def _maple(self, found: re.Match[str]) -> None:
        """(D@@2)(y) is y'', and x$2 in diff is x, 2."""
        if found[0].startswith("$"):
            pieces = [(",", ",", 1), ("number", found[0][1], 1)]
        else:
            pieces = [("name", found[0][-2], len(found[0])), *[("prime", "'", 0)] * int(found[0][4])]
        self._add_pieces(pieces, found.start())

    def _number(self, found: re.Match[str]) -> None:
        if sum(map(str.isdigit, found[0])) > MAX_DIGITS:
            raise long_number(self.source.span(*found.span()))
        self._add("number", found[0].replace("{,}", "."), *found.span())

    def _latin(self, found: re.Match[str]) -> None:
        self._add_pieces(latin_pieces(found, self.source.span(*found.span())), found.start())

    def _word_index(self, found: re.Match[str]) -> None:
        """A subscript in words, as Russian and Chinese books name the parts of a solution."""
        self._add("_", "_", found.start(), found.start() + 1)
        self._add("name", "".join(filter(str.isalnum, found[0].replace("\\text", ""))), *found.span())

    def _cyrillic(self, found: re.Match[str]) -> None:
        self._add_pieces(cyrillic_pieces(found), found.start())

    def _chinese(self, found: re.Match[str]) -> None:
        self._add_pieces(keyword_pieces(found[0]) or [("break", "word", len(found[0]))], found.start())

    def _environment(self, found: re.Match[str]) -> None:
        brackets = "[]" if "matrix" in found[0] else "{}"
        self._add(*known.SIGNS[brackets[found[0].startswith(r"\end")]], *found.span())

    def _sized(self, found: re.Match[str]) -> None:
        drawn = not found[0].endswith(".")
        if found[0].startswith(r"\left"):
            self.sized.append(drawn)
        elif self.sized and self.sized.pop() and not drawn:
            self._add(")", "}", *found.span())

    def _font(self, found: re.Match[str]) -> None:
        self.silent_braces.add(self.text.index("}", found.end()))

    def _row(self, found: re.Match[str]) -> None:
        self._add("break", "\\\\", *found.span())

    def _command(self, found: re.Match[str]) -> None:
        name = found[0][1:]
        called = self.text[found.end() :].lstrip().startswith("(")
        if name == "d":
            meaning = ("call", "mathpar") if called else ("name", "d")
        elif found[0] in known.SIGNS:
            meaning = known.SIGNS[found[0]]
        elif name.lower() in known.FUNCTIONS:
            meaning = ("function", known.FUNCTIONS[name.lower()])
        elif name in known.SPELLED or len(name) == 1:
            meaning = ("name", known.SPELLED.get(name, name))
        elif name.lower() in known.CALLS:
            meaning = ("call", known.CALLS[name.lower()])
        elif name in known.SILENT_COMMANDS:
            return
        else:
            raise BadInput("reading.unknown-command", self.source.span(*found.span()), command=found[0])
        self._add(*meaning, *found.span())

    def _sign(self, found: re.Match[str]) -> None:
        sign = found[0]
        if found.start() in self.silent_braces:
            return
        if sign in known.GREEK:
            self._add("name", known.GREEK[sign], *found.span())
        elif sign == ":" and "ics" in self.text:
            self._add("relation", "=", *found.span())
        elif sign == ":" and "=" in self.text[: found.start()] and _DIVISOR.fullmatch(self.text, found.end()):
            self._add("/", "/", *found.span())
        elif sign in known.SIGNS:
            self._add(*known.SIGNS[sign], *found.span())
        else:
            shown = sign if sign.isprintable() else f"U+{ord(sign):04X}"
            raise BadInput("reading.unknown-character", self.source.span(*found.span()), character=shown)


def scan(text: str) -> list[Token]:
    if len(text) > MAX_CHARACTERS:
        raise BadInput("reading.limit-length", (MAX_CHARACTERS, len(text)), limit=MAX_CHARACTERS)
    return _Scanner(text).scan()
